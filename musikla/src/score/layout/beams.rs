//! Beaming by the meter.

use musikla_syntax::document::{Bar, Entry, NoteValue, Wholes};

use crate::score::pulse::Pulse;

const EIGHTH: NoteValue = NoteValue::plain(3);

/// Joins the short notes of each beat or tuplet, four plain eighths that fill half a bar, and
/// grace notes that stand together.
pub(super) fn join(voice: &mut [Entry], bar: &Bar) {
    let have_beams = |a: &Entry, b: &Entry| a.beam_count() > 0 && b.beam_count() > 0;
    for index in 1..voice.len() {
        let (before, after) = (&voice[index - 1], &voice[index]);
        voice[index - 1].is_beamed_to_next =
            before.grace.and(after.grace).is_some() && have_beams(before, after);
    }
    let mut entries: Vec<_> = voice
        .iter_mut()
        .filter(|entry| entry.grace.is_none())
        .collect();
    let pulse = Pulse::of_bar(bar.meter, bar.lead_in + bar.length);
    let beat = |entry: &Entry| pulse.beat_at(bar.lead_in + entry.offset).start;
    for index in 1..entries.len() {
        let (before, after) = (&entries[index - 1], &entries[index]);
        let is_one_group = match before.tuplet {
            Some(tuplet) if !tuplet.bracket.stops => true,
            _ => beat(before) == beat(after),
        };
        entries[index - 1].is_beamed_to_next = is_one_group && have_beams(before, after);
    }
    if !pulse.is_binary() || pulse.length() < Wholes::ONE {
        return;
    }
    let is_plain = |entry: &&mut Entry| {
        entry.value == Some(EIGHTH) && entry.tuplet.is_none() && !entry.heads.is_empty()
    };
    for index in 0..entries.len().saturating_sub(3) {
        let opens_half = (bar.lead_in + entries[index].offset).denominator() <= 2;
        if opens_half && entries[index..index + 4].iter().all(is_plain) {
            entries[index + 1].is_beamed_to_next = true;
        }
    }
}
