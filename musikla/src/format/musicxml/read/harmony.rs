//! Chord symbols: the `<harmony>` element.

use std::collections::BTreeMap;

use musikla_syntax::document::{ChordSymbol, Sign};
use musikla_syntax::rules::pitch::SpelledPitch;
use musikla_syntax::tables::chords::{self, Tone};
use roxmltree::Node;

use super::draft::{MeasureDraft, PartSettings, letter_step, placement, semitones};
use super::tree::{Element, XmlNotices, leave_out};
use crate::format::musicxml::chord_kinds::{CHORD_KINDS, ChordKind, added_semitones, tones_of};

/// A tone that a `<degree>` adds, alters or takes away.
struct ChordDegree<'a> {
    /// From 1 for the root.
    value: i8,
    alteration: i8,
    action: &'a str,
    is_hidden: bool,
}

pub(super) fn read(
    harmony: Node<'_, '_>,
    settings: &mut PartSettings<'_>,
    measure: &mut MeasureDraft<'_>,
    notices: &mut XmlNotices,
) {
    if harmony.is_hidden() {
        return;
    }
    let Some(symbol) = symbol(harmony) else {
        return notices.skip(harmony.offset(), "a chord symbol with no root is not kept");
    };
    let second_chord = harmony.named("root").nth(1);
    let unheld = harmony.named("frame").chain(second_chord);
    unheld.for_each(|element| leave_out(element, notices));
    let at = measure.now + settings.shift(harmony).unwrap_or_default();
    let sign = Sign::Symbol(symbol.moved(|pitch| settings.retransposed(pitch)));
    measure.add(
        at,
        settings.staff_of(harmony, notices),
        placement(harmony),
        sign,
    );
}

fn symbol(harmony: Node<'_, '_>) -> Option<ChordSymbol> {
    if harmony.text_of("kind") == Some("none") {
        return Some(ChordSymbol {
            root: None,
            suffix: "".into(),
            bass: None,
        });
    }
    let pitch = |name, letter, alter| {
        let element = harmony.child(name)?;
        Some(SpelledPitch {
            step: letter_step(element.text_of(letter)?)?,
            alteration: element.decimal_of(alter).map_or(0, semitones).clamp(-2, 2),
        })
    };
    Some(ChordSymbol {
        root: Some(pitch("root", "root-step", "root-alter")?),
        suffix: suffix(harmony).into(),
        bass: pitch("bass", "bass-step", "bass-alter"),
    })
}

/// The file's own text where that says it all, or else our name for the tones, or else the kind
/// with each degree after it.
fn suffix(harmony: Node<'_, '_>) -> String {
    let name = match harmony.text_of("kind").unwrap_or("major") {
        // Not in the standard, but written by several programs.
        "dominant-seventh" => "dominant",
        "half-diminished-seventh" => "half-diminished",
        "minor-major" => "major-minor",
        name => name,
    };
    let kind = CHORD_KINDS.iter().find(|kind| kind.name == name);
    let text = harmony
        .child("kind")
        .and_then(|kind| kind.attribute("text"));
    let text = text.map(str::trim).filter(|text| !text.is_empty());
    let degrees: Vec<_> = harmony.named("degree").filter_map(degree).collect();
    let tones = kind
        .filter(|_| !degrees.is_empty())
        .map(|kind| tones(kind, &degrees));
    let complete = tones.and_then(|tones| match text {
        Some(text) => (tones_of(text)? == tones).then_some(text),
        None => Some(chords::SUFFIXES.iter().rfind(|(_, own)| *own == tones)?.0),
    });
    if let Some(name) = complete {
        return name.to_owned();
    }
    let unnamed = if name == "other" { "" } else { name };
    let stem = text.or(kind.map(|kind| kind.suffix)).unwrap_or(unnamed);
    let printed = degrees.iter().filter(|degree| !degree.is_hidden);
    printed.fold(stem.to_owned(), |suffix, degree| {
        match (&*suffix, degree.text()) {
            // `Cb5` would be read as a chord on C flat.
            ("", text) if text.starts_with(['b', '#']) => format!("({text})"),
            (_, text) => suffix + &text,
        }
    })
}

fn degree<'a>(element: Node<'a, '_>) -> Option<ChordDegree<'a>> {
    Some(ChordDegree {
        value: element
            .number_of("degree-value")
            .filter(|value| (1..=15).contains(value))?,
        alteration: element
            .decimal_of("degree-alter")
            .map_or(0, semitones)
            .clamp(-2, 2) as i8,
        action: element.text_of("degree-type")?,
        is_hidden: element.is_hidden(),
    })
}

fn tones(kind: &ChordKind, degrees: &[ChordDegree<'_>]) -> Vec<Tone> {
    let mut tones: BTreeMap<i8, i8> = kind.tones.iter().copied().chain([(0, 0)]).collect();
    for degree in degrees {
        let steps = degree.value - 1;
        let own = kind
            .tones
            .iter()
            .find(|tone| tone.0 == steps && degree.action == "alter");
        let plain = own.map_or(added_semitones(steps), |tone| tone.1);
        match degree.action {
            "subtract" => tones.remove(&steps),
            _ => tones.insert(steps, plain + degree.alteration),
        };
    }
    tones.into_iter().collect()
}

impl ChordDegree<'_> {
    fn text(&self) -> String {
        let prefix = match (self.action, self.alteration) {
            ("subtract", _) => "no",
            ("add", 1) if self.value == 7 => "maj",
            (_, 0) => "add",
            (_, ..=-2) => "bb",
            (_, -1) => "b",
            (_, 1) => "#",
            (_, 2..) => "##",
        };
        format!("{prefix}{}", self.value)
    }
}
