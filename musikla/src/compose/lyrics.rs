//! Words under the notes.

use std::collections::HashSet;

use musikla_syntax::{
    document::{Form, MOST_PASSES, Syllable},
    templates::{self, VerseStep},
};

use super::onsets::as_a_whole;
use crate::{
    Error, Event, Mark, Music, Result,
    music::{Line, PassCounter},
    theory::Time,
};

/// Sets a verse under the music: a syllable to each printed note or chord of its first line.
///
/// The body of a repeat counts once. Rests, grace notes, and the notes that a tie or a slur leads to
/// take none. In the text, `-` parts syllables, `_` holds one over a note, `*` skips a note, `~`
/// joins two on one note, and `\-` is a hyphen. A wrong count is an error.
///
/// Apply it again for the next verse, which is sung on the next pass of a repeat.
#[doc = example!(r#"lyrics(G c2 e/2 c/2 e2; "A-ma-zing _ grace")"#, "G c2 e/2 c/2 e2")]
pub fn lyrics(music: impl Into<Music>, verse: impl AsRef<str>) -> Music {
    let sung = |steps: Vec<VerseStep>| {
        as_a_whole(music.into(), move |events, _| set_verse(events, &steps))
    };
    let steps = templates::verse(verse.as_ref());
    steps.map(sung).map_err(Error::from).into()
}

/// One playing of a note or chord of the first line.
struct SungNote {
    /// The index of the event that carries its lyrics.
    event: usize,
    /// Its index among those on the page.
    printed: usize,
    pass: u8,
    is_slurred: bool,
}

fn set_verse(events: &mut [Event], steps: &[VerseStep]) -> Result<()> {
    let notes = sung_notes(events);
    let mut slurred = Vec::new();
    for note in &notes {
        slurred.extend((note.printed == slurred.len()).then_some(note.is_slurred));
    }
    let count = slurred.iter().filter(|is_slurred| !**is_slurred).count();
    templates::fit_verse(steps, count)?;
    let verse = next_verse(notes.iter().map(|note| &events[note.event]))?;
    let page = underlay(&slurred, steps, verse);
    for note in notes {
        let Some(Some(syllable)) = page.get(note.printed) else {
            continue;
        };
        let notation = events[note.event].notation_mut();
        notation.lyrics.extend(syllable.clone());
        notation.verses |= Form::pass(verse.into());
        notation.sing_pass(note.pass);
    }
    Ok(())
}

fn next_verse<'a>(notes: impl Iterator<Item = &'a Event>) -> Result<u8> {
    let syllables = notes
        .filter_map(Event::notation)
        .flat_map(|each| &each.lyrics);
    match syllables.map(|syllable| syllable.verse).max().unwrap_or(0) {
        last if last < MOST_PASSES => Ok(last + 1),
        _ => Err(Error::value(format!(
            "music holds at most {MOST_PASSES} verses"
        ))),
    }
}

/// For each printed note, nothing if it is skipped, and else the syllable that starts on it, if any.
fn underlay(slurred: &[bool], steps: &[VerseStep], verse: u8) -> Vec<Option<Option<Syllable>>> {
    let (mut page, mut steps) = (Vec::<Option<Option<Syllable>>>::new(), steps.iter());
    for &is_slurred in slurred {
        let step = if is_slurred { None } else { steps.next() };
        let entry = match (step, page.last_mut()) {
            (Some(VerseStep::Sing(text, hyphen)), _) => Some(Some(Syllable {
                verse,
                text: text.as_str().into(),
                hyphen: *hyphen,
                is_held: false,
            })),
            (Some(VerseStep::Skip), _) | (_, None | Some(None)) => None,
            (_, Some(Some(before))) => {
                // Within a word the hyphen shows how long a syllable lasts.
                (before.iter_mut()).for_each(|held| held.is_held = !held.hyphen.starts);
                Some(None)
            }
        };
        page.push(entry);
    }
    page
}

/// The line of a printed note, with its staff and voice if it is from a file.
fn written_voice(event: &Event) -> Option<(Line, usize, usize)> {
    let is_main = event.note().is_some_and(|note| !note.has(Mark::Grace));
    let figure = event.notation().and_then(|each| each.figures.first());
    let (staff, voice) = figure.map_or((0, 0), |figure| (figure.staff, figure.voice));
    (is_main && event.is_printed() && event.written_duration() > Time::ZERO)
        .then_some((event.line, staff, voice))
}

fn sung_notes(events: &[Event]) -> Vec<SungNote> {
    let Some(first) = events.iter().filter_map(written_voice).min() else {
        return Vec::new();
    };
    // The repeats of a line below are not those of the tune.
    let is_sign = |event: &Event| event.page_sign().is_some() && event.line <= first.0;
    let mut order: Vec<_> = (0..events.len())
        .filter(|&index| is_sign(&events[index]) || written_voice(&events[index]) == Some(first))
        .collect();
    let place = |index: &usize| {
        (
            events[*index].written_start(),
            events[*index].note().is_some(),
        )
    };
    order.sort_by_key(place);
    let (mut passes, mut slurs) = (PassCounter::default(), OpenSlurs::default());
    let mut notes = Vec::new();
    for group in order.chunk_by(|one, other| place(one) == place(other)) {
        let chord = group.iter().map(|&index| &events[index]);
        if events[group[0]].note().is_none() {
            chord.for_each(|sign| passes.follow(sign));
            continue;
        }
        let (printed, pass) = passes.advance();
        let carrier = group.iter().find(|&&index| events[index].is_sung());
        notes.push(SungNote {
            event: *carrier.unwrap_or(&group[0]),
            printed,
            pass,
            is_slurred: slurs.lead_to(chord),
        });
    }
    notes
}

#[derive(Default)]
struct OpenSlurs {
    /// The end of the last chord, if `legato` joins it to the next.
    legato_at: Option<Time>,
    /// The numbers of a file's slurs.
    numbered: HashSet<u32>,
}

impl OpenSlurs {
    /// Passes a chord, and tells whether a slur leads to it.
    fn lead_to<'a>(&mut self, chord: impl Iterator<Item = &'a Event>) -> bool {
        let (mut is_slurred, legato_at) = (!self.numbered.is_empty(), self.legato_at.take());
        for event in chord {
            is_slurred |= legato_at == Some(event.written_start());
            if event.note().is_some_and(|note| note.has(Mark::Legato)) {
                self.legato_at = Some(event.written_end());
            }
            let figures = event.notation().into_iter().flat_map(|each| &*each.figures);
            for slur in figures.flat_map(|figure| &figure.entry.slurs) {
                match slur.is_start {
                    true => self.numbered.insert(slur.number),
                    false => self.numbered.remove(&slur.number),
                };
            }
        }
        is_slurred
    }
}
