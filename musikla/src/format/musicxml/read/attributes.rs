//! Divisions, keys, meters, clefs, transpositions and tunings: the `<attributes>` element.

use std::collections::BTreeMap;

use musikla_syntax::document::{Clef, ClefSign, Interval, Sign, Strings, Wholes};
use musikla_syntax::rules::{pitch::KeySignature, pitch::Mode, timing::Meter};
use roxmltree::Node;

use super::draft::{MeasureDraft, PartSettings, semitones, spelled};
use super::tree::{Element, XmlNotices, decimal, leave_out, meaning};
use crate::format::musicxml::vocabulary::CLEF_SIGNS;

const MOST_STRINGS: u8 = 64;

pub(super) fn read(
    attributes: Node<'_, '_>,
    settings: &mut PartSettings<'_>,
    strings: &mut Option<Strings>,
    measure: &mut MeasureDraft<'_>,
    notices: &mut XmlNotices,
) {
    let key_before = (settings.key, settings.transposition);
    for element in attributes.elements() {
        let place = element.offset();
        match element.name() {
            "divisions" => match element.content().and_then(decimal) {
                Some(count) if count > Wholes::ZERO => {
                    settings.division = Wholes::ratio(1, 4).over(count)
                }
                _ => notices.fault(place, "<divisions> must hold a positive number"),
            },
            "key" => match key(element) {
                Some(key) => settings.key = Some(key),
                None => notices.skip(place, "a key signature of its own making is not kept"),
            },
            "time" => time(element, settings, measure, notices),
            "staves" => _ = settings.staff(element.content(), place, notices),
            "clef" => {
                let staff = settings.staff(element.attribute("number"), place, notices);
                let Some(clef) = clef(element) else {
                    notices.skip(place, "this clef is not kept");
                    continue;
                };
                settings
                    .tab_staves
                    .extend((clef.sign == ClefSign::Tab).then_some(staff));
                measure.add(measure.now, staff, None, Sign::Clef(clef));
            }
            "transpose" => {
                settings.transposition = transposition(element);
                if settings.retransposition() != Interval::default() {
                    notices.skip(
                        place,
                        "a part is written in its first transposition throughout",
                    );
                }
            }
            "staff-details" => tuning(element, settings.transposition, strings),
            "measure-style" => (element.elements())
                .filter(|style| style.name() != "multiple-rest")
                .for_each(|style| leave_out(style, notices)),
            "directive" => leave_out(element, notices),
            _ => {}
        }
    }
    if let Some(key) = settings
        .key
        .filter(|_| key_before != (settings.key, settings.transposition))
    {
        measure.add(
            measure.now,
            0,
            None,
            Sign::Key(settings.retransposition().key(key)),
        );
    }
}

fn key(element: Node<'_, '_>) -> Option<KeySignature> {
    let mode = match element.text_of("mode") {
        Some("aeolian") => Some(Mode::Minor),
        name => Mode::ALL.into_iter().find(|mode| Some(mode.name()) == name),
    };
    Some(KeySignature {
        sharps: element.number_of("fifths")?,
        mode: mode.unwrap_or_default(),
    })
}

fn clef(element: Node<'_, '_>) -> Option<Clef> {
    let sign = meaning(&CLEF_SIGNS, element.text_of("sign")?)?;
    let usual = match sign {
        ClefSign::G => Clef::TREBLE,
        ClefSign::F => Clef::BASS,
        ClefSign::C => Clef::ALTO,
        ClefSign::Percussion => return Some(Clef::PERCUSSION),
        ClefSign::Tab => return Some(Clef::TAB),
    };
    let line = element.number_of("line").unwrap_or(usual.line);
    let octaves = element.number_of("clef-octave-change").unwrap_or(0);
    ((1..=5).contains(&line) && (-2..=2).contains(&octaves)).then_some(Clef {
        sign,
        line,
        octaves,
    })
}

fn transposition(element: Node<'_, '_>) -> Interval {
    let number = |name| element.decimal_of(name).map(semitones);
    let (chromatic, octaves) = (
        number("chromatic").unwrap_or(0),
        number("octave-change").unwrap_or(0),
    );
    let diatonic = number("diatonic").unwrap_or(Interval::of_semitones(chromatic).steps);
    Interval {
        steps: diatonic + 7 * octaves,
        semitones: chromatic + 12 * octaves,
    }
}

/// A meter that is stated after the start of a bar holds from the next.
fn time(
    time: Node<'_, '_>,
    settings: &mut PartSettings<'_>,
    measure: &mut MeasureDraft<'_>,
    notices: &mut XmlNotices,
) {
    let sum = |node: Node<'_, '_>| {
        let terms = node.content()?.split('+');
        terms
            .map(|term| term.trim().parse::<u16>().ok().map(i64::from))
            .sum()
    };
    let (mut length, mut lower) = (Wholes::ZERO, 0);
    for (beats, kind) in time.named("beats").zip(time.named("beat-type")) {
        if let (Some(beats), Some(kind)) = (sum(beats), sum(kind)) {
            length += Wholes::ratio(beats, kind);
            lower = kind.max(lower);
        }
    }
    if length > Wholes::ZERO {
        settings.full_length = length;
    }
    match Meter::new((length * lower.into()).in_steps(1), lower) {
        Some(meter) => settings.meter = meter,
        None => notices.skip(time.offset(), "this meter is not kept"),
    }
    let symbol = time.attribute("symbol").unwrap_or("normal");
    let figures = (settings.meter.upper, settings.meter.lower);
    settings.has_meter_symbol = matches!((symbol, figures), ("common", (4, 4)) | ("cut", (2, 2)));
    if symbol != "normal" && !settings.has_meter_symbol {
        notices.skip(
            time.offset(),
            "this meter is printed as two figures, and not as its symbol",
        );
    }
    if measure.now == Wholes::ZERO {
        (measure.bar.meter, measure.full_length) = (settings.meter, settings.full_length);
        measure.bar.has_meter_symbol = settings.has_meter_symbol;
    }
}

fn tuning(details: Node<'_, '_>, transposition: Interval, strings: &mut Option<Strings>) {
    let string = |tuning: Node<'_, '_>| {
        let written = spelled(tuning, ["tuning-step", "tuning-alter", "tuning-octave"])?;
        let line = tuning
            .attribute("line")?
            .parse()
            .ok()
            .filter(|line| *line < MOST_STRINGS)?;
        Some((line, transposition.pitch(written)?.midi()?))
    };
    // Lines count from the bottom of the staff, and strings from the top.
    let by_line: BTreeMap<u8, u8> = details.named("staff-tuning").filter_map(string).collect();
    if !by_line.is_empty() {
        strings.get_or_insert_default().keys = by_line.into_values().rev().collect();
    }
    if let (Some(strings), Some(capo)) = (strings, details.number_of("capo")) {
        strings.capo = capo;
    }
}
