//! Reads the measures of one part, and makes a part of a document from them.

use musikla_syntax::document::{
    Bar, Clef, ClefSign, DEFAULT_VELOCITY, Entry, NoteValue, Part, Sign, Staff, Wholes,
};
use roxmltree::Node;

use super::barlines::BarLineReader;
use super::draft::{MeasureDraft, PartSettings, XmlPartDraft};
use super::instruments::ScoreInstruments;
use super::tree::{Element, XmlNotices, leave_out, one_line};
use super::{attributes, directions, harmony, notes, spans, tablature, voices};

/// `entry` is the part's `<score-part>`.
pub(super) fn read<'a>(
    entry: Option<Node<'a, '_>>,
    measures: &[Node<'a, '_>],
    notices: &mut XmlNotices,
) -> XmlPartDraft<'a> {
    let text = |name| one_line(entry?.text_of(name)?);
    let instruments = entry.map(ScoreInstruments::of).unwrap_or_default();
    let mut draft = XmlPartDraft {
        part: Part {
            name: text("part-name"),
            abbreviation: text("part-abbreviation"),
            program: instruments.usual.program,
            ..Part::default()
        },
        measures: Vec::with_capacity(measures.len()),
        settings: PartSettings::new(instruments),
    };
    let (mut lines, mut velocity) = (BarLineReader::default(), DEFAULT_VELOCITY);
    for &content in measures {
        let mut measure = read_measure(content, &mut draft, &mut lines, notices);
        velocity = set_velocities(&mut measure, velocity);
        draft.measures.push(measure);
    }
    draft
}

fn read_measure<'a>(
    content: Node<'a, '_>,
    draft: &mut XmlPartDraft<'a>,
    lines: &mut BarLineReader,
    notices: &mut XmlNotices,
) -> MeasureDraft<'a> {
    let settings = &mut draft.settings;
    let mut measure = MeasureDraft::new(content.offset(), settings);
    // In a time-wise score, the measure holds the part.
    measure.label = content
        .ancestors()
        .find_map(|node| node.attribute("number"));
    measure.bar.form = lines.opening_form();
    for element in content.elements() {
        let duration = || settings.duration(element).unwrap_or_default();
        match element.name() {
            "note" => notes::read(element, settings, &mut measure, notices),
            "backup" => measure.now = (measure.now - duration()).max(Wholes::ZERO),
            "forward" => measure.advance(duration()),
            "attributes" => attributes::read(
                element,
                settings,
                &mut draft.part.strings,
                &mut measure,
                notices,
            ),
            "direction" => directions::read(element, settings, &mut measure, notices),
            "sound" => directions::read_sound(element, measure.now, None, settings, &mut measure),
            "harmony" => harmony::read(element, settings, &mut measure, notices),
            "barline" => {
                let before = draft.measures.last_mut().map(|before| &mut before.bar);
                lines.read(element, &mut measure.bar, before, notices);
            }
            "figured-bass" => leave_out(element, notices),
            _ => {}
        }
    }
    measure
}

/// Gives each note its velocity, and returns the one in force at the end of the measure.
fn set_velocities(measure: &mut MeasureDraft<'_>, opening: u8) -> u8 {
    for chord in &mut measure.chords {
        let marked = measure.velocities.range(..=chord.entry.offset).next_back();
        let marked = marked.map_or(opening, |(_, velocity)| *velocity);
        for (head, own) in chord
            .entry
            .heads
            .iter_mut()
            .zip(std::mem::take(&mut chord.own_velocities))
        {
            head.velocity = own.unwrap_or(marked);
        }
    }
    measure
        .velocities
        .last_key_value()
        .map_or(opening, |(_, velocity)| *velocity)
}

/// The bars must have their final lengths.
pub(super) fn finish(
    mut draft: XmlPartDraft<'_>,
    notices: &mut XmlNotices,
) -> Result<Part, String> {
    tablature::merge(&mut draft);
    let XmlPartDraft {
        mut part,
        mut measures,
        settings,
    } = draft;
    keep_within_bars(&mut measures, notices);
    spans::pair_slurs(&mut measures, notices);
    spans::pair_hairpins(&mut measures, notices);
    part.staves = voices::arrange(&mut measures, settings.staff_count)?;
    part.bars = measures.into_iter().map(|measure| measure.bar).collect();
    part.transposition = settings
        .first_transposition
        .unwrap_or(settings.transposition);
    for bar in &mut part.bars {
        bar.directions.sort_by_key(|direction| direction.offset);
    }
    settle_clefs_and_keys(&mut part.bars, &mut part.staves);
    Ok(part)
}

/// Cuts surplus rests, and moves a sign that is shifted past its bar into the next.
fn keep_within_bars(measures: &mut [MeasureDraft<'_>], notices: &mut XmlNotices) {
    let (mut carried, count) = (Vec::new(), measures.len());
    for (index, measure) in measures.iter_mut().enumerate() {
        let length = measure.bar.length;
        // A whole rest may stand for a shorter bar.
        let overruns = |entry: &Entry| entry.end() > length && entry.offset > Wholes::ZERO;
        if measure
            .chords
            .iter()
            .any(|chord| chord.entry.heads.is_empty() && overruns(&chord.entry))
        {
            notices.skip(measure.place, "rests that overrun their bar are cut short");
        }
        measure
            .chords
            .retain(|chord| !chord.entry.heads.is_empty() || chord.entry.offset < length);
        measure
            .chords
            .iter_mut()
            .for_each(|chord| fit(&mut chord.entry, length));
        let directions = &mut measure.bar.directions;
        let is_last = index + 1 == count;
        let late: Vec<_> = directions
            .extract_if(.., |each| each.offset > length && !is_last)
            .collect();
        directions.splice(..0, std::mem::replace(&mut carried, late));
        directions
            .iter_mut()
            .for_each(|each| each.offset = each.offset.min(length));
        carried
            .iter_mut()
            .for_each(|each| each.offset = each.offset - length);
    }
}

/// A whole rest may stand for any bar. What has no true value takes the one that its length has.
fn fit(entry: &mut Entry, bar_length: Wholes) {
    let is_rest = entry.heads.is_empty();
    if is_rest && entry.end() > bar_length {
        (entry.length, entry.value, entry.tuplet) = (bar_length - entry.offset, None, None);
    }
    entry.value = match entry.value {
        None
        | Some(NoteValue {
            halvings: 0,
            dots: 0,
        }) if is_rest && entry.length == bar_length => None,
        None if !entry.is_gap() => NoteValue::of_length(entry.length),
        value => value,
    };
}

/// Gives each bar its opening key and clefs, and leaves as directions only the changes within it.
fn settle_clefs_and_keys(bars: &mut [Bar], staves: &mut [Staff]) {
    let (mut key, mut clefs) = (None, vec![Clef::TREBLE; staves.len()]);
    for (index, bar) in bars.iter_mut().enumerate() {
        let (mut opening_key, mut opening_clefs) = (key, clefs.clone());
        bar.directions.retain(|direction| {
            let (staff, is_opening) = (direction.staff, direction.offset == Wholes::ZERO);
            let is_change = match direction.sign {
                Sign::Key(new) => {
                    opening_key = if is_opening { Some(new) } else { opening_key };
                    key.replace(new) != Some(new)
                }
                Sign::Clef(new) if new.sign == ClefSign::Tab => false,
                Sign::Clef(new) => {
                    staves[staff].has_stated_clefs = true;
                    if is_opening {
                        opening_clefs[staff] = new;
                    }
                    std::mem::replace(&mut clefs[staff], new) != new
                }
                _ => return true,
            };
            is_change && !is_opening && direction.offset < bar.length
        });
        bar.key = opening_key;
        for (staff, clef) in staves.iter_mut().zip(opening_clefs) {
            staff.measures[index].clef = clef;
        }
    }
}
