//! Cutting voices into bars of notes, chords and rests.

use super::{
    Bar, Clef, Drum, Entry, Head, Joint, Measure, Staff, Stem, Tone, accidentals, beams, clefs,
    rhythm::{Filling, Rhythm},
    staves::Draft,
};
use crate::{Mark, theory::Fraction};

/// A staff, and the places where a note had to give way to another of the same pitch.
pub(super) fn staff(draft: Draft, bars: &[Bar]) -> (Staff, Vec<Fraction>) {
    let empty = Measure {
        clef: draft.clef,
        voices: Vec::new(),
    };
    let mut measures = vec![empty; bars.len()];
    let mut clashes = Vec::new();
    for (index, mut tones) in draft.voices.into_iter().enumerate() {
        tones.sort_by_key(|tone| (tone.start, tone.end));
        untangle(&mut tones, &mut clashes);
        let mut cutter = Cutter {
            waiting: &tones,
            sounding: Vec::new(),
            is_drums: draft.clef == Clef::Percussion,
        };
        for (measure, bar) in measures.iter_mut().zip(bars) {
            if let Some(entries) = cutter.cut(bar) {
                measure.voices.resize_with(index, Vec::new);
                measure.voices.push(entries);
            }
        }
        let voice = measures
            .iter_mut()
            .filter_map(|measure| measure.voices.get_mut(index));
        let mut notes: Vec<_> = voice
            .flatten()
            .filter(|entry| !entry.heads.is_empty())
            .collect();
        join(&mut notes);
    }
    clefs::change(&mut measures, draft.clef);
    for (measure, bar) in measures.iter_mut().zip(bars) {
        complete(measure, bar);
    }
    if draft.clef != Clef::Percussion {
        accidentals::show(&mut measures, bars);
    }
    (Staff { measures }, clashes)
}

/// Ends a note where its pitch is struck again, since one stem cannot hold both.
fn untangle(tones: &mut Vec<Tone>, clashes: &mut Vec<Fraction>) {
    let mut latest = [None::<usize>; 128];
    for index in 0..tones.len() {
        let (start, key) = (tones[index].start, tones[index].note.pitch.midi());
        let earlier = latest[usize::from(key)].replace(index);
        if let Some(earlier) = earlier.filter(|earlier| tones[*earlier].end > start) {
            tones[earlier].end = start;
            clashes.push(start);
        }
    }
    tones.retain(|tone| tone.end > tone.start);
}

/// Goes through one voice bar by bar.
struct Cutter<'a> {
    waiting: &'a [Tone],
    sounding: Vec<&'a Tone>,
    is_drums: bool,
}

impl Cutter<'_> {
    /// The next bar, unless the voice is silent in it.
    fn cut(&mut self, bar: &Bar) -> Option<Vec<Entry>> {
        let count = self
            .waiting
            .iter()
            .take_while(|tone| tone.start < bar.end)
            .count();
        let mut struck = self.waiting.split_off(..count)?;
        if struck.is_empty() && self.sounding.is_empty() {
            return None;
        }
        let tones = struck.iter().chain(self.sounding.iter().copied());
        let edges = tones
            .flat_map(|tone| [tone.start, tone.end])
            .chain([bar.start, bar.end]);
        let mut edges: Vec<_> = edges.map(|edge| edge.clamp(bar.start, bar.end)).collect();
        edges.sort();
        edges.dedup();
        let rhythm = Rhythm::new(bar, edges.iter().copied());
        let mut entries = Vec::new();
        for pair in edges.windows(2) {
            let (start, end) = (pair[0], pair[1]);
            let count = struck.iter().take_while(|tone| tone.start == start).count();
            self.sounding.extend(struck.split_off(..count)?);
            self.sounding.sort_by_key(|tone| tone.note.pitch);
            self.spell(&rhythm, start, end, end == bar.end, &mut entries);
            self.sounding.retain(|tone| tone.end > end);
        }
        close_brackets(&mut entries);
        beams::join(&mut entries, bar);
        Some(entries)
    }

    fn spell(
        &self,
        rhythm: &Rhythm,
        mut start: Fraction,
        end: Fraction,
        ends_bar: bool,
        entries: &mut Vec<Entry>,
    ) {
        let filling = match &self.sounding[..] {
            [] => Filling::Rest,
            tones if ends_bar && tones.iter().any(|tone| tone.end > end) => Filling::TiedNote,
            _ => Filling::Note,
        };
        let head = |note| Head {
            drum: self
                .is_drums
                .then(|| Drum::of_key(Head::new(note).pitch().midi())),
            ..Head::new(note)
        };
        for piece in rhythm.spell(start, end, filling) {
            let tied = |tone: &&Tone| Head {
                tie: Joint {
                    stops: tone.start < start,
                    starts: tone.end > start + piece.length,
                },
                ..head(tone.note)
            };
            let struck = self.sounding.iter().filter(|tone| tone.start == start);
            entries.push(Entry {
                start,
                length: piece.length,
                value: Some(piece.value),
                tuplet: piece.tuplet,
                heads: self.sounding.iter().map(tied).collect(),
                graces: struck
                    .flat_map(|tone| &tone.graces)
                    .copied()
                    .map(head)
                    .collect(),
                ..Entry::default()
            });
            start = start + piece.length;
        }
    }
}

/// A short bar may hold only a part of a tuplet.
fn close_brackets(entries: &mut [Entry]) {
    if let Some(tuplet) = entries.first_mut().and_then(|entry| entry.tuplet.as_mut()) {
        tuplet.bracket.starts = true;
    }
    if let Some(tuplet) = entries.last_mut().and_then(|entry| entry.tuplet.as_mut()) {
        tuplet.bracket.stops = true;
    }
}

/// Draws slurs and slides between the notes of a voice that follow each other.
fn join(notes: &mut [&mut Entry]) {
    let mut is_slurred = false;
    for index in 0..notes.len() {
        let goes_on = notes
            .get(index + 1)
            .is_some_and(|next| next.start == notes[index].end());
        let entry = &mut *notes[index];
        let has = |mark| goes_on && entry.heads.iter().any(|head| head.note.has(mark));
        let is_tied = entry.heads.iter().all(|head| head.tie.starts);
        let (slurs, slides) = (has(Mark::Legato), has(Mark::Glissando) && !is_tied);
        entry.slur = Joint {
            starts: slurs && !is_slurred,
            stops: is_slurred && !slurs,
        };
        is_slurred = slurs;
        if slides {
            entry.glissando.starts = true;
            notes[index + 1].glissando.stops = true;
        }
    }
}

/// Adds what depends on all the voices of a bar: bar rests and stems.
fn complete(measure: &mut Measure, bar: &Bar) {
    let height = |voice: &Vec<Entry>| {
        let steps: Vec<_> = voice
            .iter()
            .flat_map(|entry| &entry.heads)
            .map(Head::step)
            .collect();
        16 * steps.iter().sum::<i32>() / steps.len().max(1) as i32
    };
    let is_drums = measure.clef == Clef::Percussion;
    let mut active: Vec<_> = measure
        .voices
        .iter_mut()
        .filter(|voice| !voice.is_empty())
        .zip(0..)
        .collect();
    // Voices that cross for a moment keep their stems.
    active.sort_by_cached_key(|(voice, order)| 2 * 16 * order - height(voice));
    let count = active.len();
    let heights: Vec<_> = active.iter().map(|(voice, _)| height(voice)).collect();
    // The middle one of three has its stems down, unless there is far more room above.
    let upward = match heights[..] {
        [top, middle, bottom] if top - middle < 2 * (middle - bottom) => 1,
        _ => count.div_ceil(2),
    };
    for (rank, (voice, _)) in active.into_iter().enumerate() {
        let stem = if rank < upward { Stem::Up } else { Stem::Down };
        for entry in voice {
            entry.stem = (count > 1 || is_drums).then_some(stem);
            // Only the outer voices have room for their rests.
            entry.is_hidden =
                entry.heads.is_empty() && entry.tuplet.is_none() && rank != 0 && rank + 1 != count;
        }
    }
    measure
        .voices
        .resize_with(measure.voices.len().max(1), Vec::new);
    if measure.voices[0].is_empty() {
        measure.voices[0] = silence(bar, count > 0);
    }
}

/// The rests of a bar without notes.
pub(crate) fn silence(bar: &Bar, is_hidden: bool) -> Vec<Entry> {
    let whole = Entry {
        start: bar.start,
        length: bar.length(),
        is_hidden,
        ..Entry::default()
    };
    if bar.is_full() {
        return vec![whole];
    }
    let cutter = Cutter {
        waiting: &[],
        sounding: Vec::new(),
        is_drums: false,
    };
    let mut entries = Vec::new();
    let rhythm = Rhythm::new(bar, [bar.start, bar.end].into_iter());
    cutter.spell(&rhythm, bar.start, bar.end, true, &mut entries);
    close_brackets(&mut entries);
    entries
        .iter_mut()
        .for_each(|entry| entry.is_hidden = is_hidden);
    entries
}
