//! Cutting voices into bars of notes, chords and rests.

use musikla_syntax::document::{Entry, Mark, Measure, Staff, Wholes};

use super::{
    as_written,
    bar_map::{BarMap, BarSpan},
    draft::{StaffDraft, VoiceDraft},
    entries,
    placed::{PlacedNote, PlacedRest},
    rhythm::{NoteOrRest, Rhythm},
};
use crate::score::layout::voices_by_height;

/// A staff in the order of playing. `holds` are the starts and ends of rests under a fermata.
/// `clashes` gets the positions where a note had to give way to another of the same pitch.
pub(super) fn staff(
    draft: StaffDraft,
    holds: &[(Wholes, Wholes)],
    map: &BarMap,
    clashes: &mut Vec<Wholes>,
) -> Staff {
    let empty = Measure {
        clef: draft.clef,
        voices: Vec::new(),
    };
    let mut measures = vec![empty; map.bars.len()];
    let stems: Vec<_> = draft.voices.iter().map(|voice| voice.stem).collect();
    let is_filed = draft.notes().any(PlacedNote::is_intact);
    for (index, voice) in draft.voices.into_iter().enumerate() {
        for (bar, entries) in cut_voice(voice, holds, map, clashes) {
            measures[bar].voices.resize_with(index, Vec::new);
            measures[bar].voices.push(entries);
        }
    }
    for (measure, bar) in measures.iter_mut().zip(&map.bars) {
        let order = voices_by_height(measure);
        for (rank, &index) in order.iter().enumerate().filter(|_| order.len() > 1) {
            // Only the outer voices have room for their rests.
            let is_inner = rank != 0 && rank + 1 != order.len() && !is_filed;
            for entry in &mut measure.voices[index] {
                entry.stem = stems[index].filter(|_| entry.grace.is_none());
                entry.is_hidden |= is_inner && entry.heads.is_empty() && entry.tuplet.is_none();
            }
        }
        match measure.voices.first_mut() {
            None => measure.voices.push(silence(bar, holds)),
            Some(first) if first.is_empty() => {
                first.extend(entries::gap(Wholes::ZERO, bar.length()))
            }
            Some(_) => {}
        }
    }
    Staff {
        measures,
        has_stated_clefs: false,
    }
}

/// Takes the rests out of a bar whose only notes have crossed over from another staff.
pub(super) fn clear_for_crossings(staves: &mut [Staff], map: &BarMap) {
    let mut crossed = Vec::new();
    for (staff, measures) in staves.iter().enumerate() {
        for (bar, measure) in measures.measures.iter().enumerate() {
            let heads = measure.entries().flat_map(|entry| &entry.heads);
            let crossings = heads.filter(|head| head.crossing != 0);
            crossed.extend(
                crossings.map(|head| (staff.wrapping_add_signed(head.crossing.into()), bar)),
            );
        }
    }
    crossed.dedup();
    for (staff, bar) in crossed {
        let span = &map.bars[bar];
        if let Some(measure) = staves.get_mut(staff).map(|staff| &mut staff.measures[bar])
            && measure.voices == [silence(span, &[])]
        {
            measure.voices[0] = Vec::from_iter(entries::gap(Wholes::ZERO, span.length()));
        }
    }
}

/// The entries of each bar in which a voice has any.
fn cut_voice(
    voice: VoiceDraft,
    holds: &[(Wholes, Wholes)],
    map: &BarMap,
    clashes: &mut Vec<Wholes>,
) -> Vec<(usize, Vec<Entry>)> {
    let (graces, mut notes): (Vec<_>, Vec<_>) =
        voice.notes.into_iter().partition(PlacedNote::is_grace);
    notes.sort_by_key(|note| (note.start, note.end));
    untangle(&mut notes, clashes);
    let mut rests = voice.rests;
    rests.sort_by_key(|rest| rest.start);
    let mut graces: Vec<_> = (graces.chunk_by(as_written::is_one_chord))
        .filter_map(|chord| filed_grace(chord, map))
        .collect();
    graces.sort_by_key(|(bar, _)| *bar);
    let mut graces = graces.into_iter().peekable();
    let mut cutter = VoiceCutter {
        waiting: &notes,
        rests: &rests,
        sounding: Vec::new(),
        holds,
    };
    let cut = |(index, bar): (usize, &BarSpan)| {
        let mut entries = cutter.cut(bar);
        while let Some((_, grace)) = graces.next_if(|(at, _)| *at == index) {
            insert_grace(&mut entries, grace, bar);
        }
        (!entries.is_empty()).then_some((index, entries))
    };
    map.bars.iter().enumerate().filter_map(cut).collect()
}

/// A file's grace note or chord, and the index of its bar. One that follows its note may end a bar.
fn filed_grace(chord: &[PlacedNote], map: &BarMap) -> Option<(usize, Entry)> {
    let (start, file_values) = (chord[0].start, chord[0].file_values.as_ref()?);
    let index =
        (map.bar_with(start, file_values.figure().entry.offset)).unwrap_or(map.bar_index(start));
    let bar_start = map.bars[index].start;
    let mut entry = entries::as_filed(file_values, start - bar_start);
    (chord.iter()).for_each(|note| entries::add_note(&mut entry, note, bar_start));
    Some((index, entry))
}

fn insert_grace(voice: &mut Vec<Entry>, mut grace: Entry, bar: &BarSpan) {
    if voice.is_empty() {
        voice.extend(entries::gap(Wholes::ZERO, bar.length()));
    }
    let place = voice.partition_point(|entry| {
        entry.offset < grace.offset || entry.offset == grace.offset && entry.grace.is_some()
    });
    grace.offset = voice.get(place).map_or(bar.length(), |next| next.offset);
    // The main note is struck again, so only the page has this tie.
    let tied: Vec<_> = grace
        .heads
        .iter()
        .filter(|head| head.tie.starts)
        .map(|head| head.pitch)
        .collect();
    for head in voice
        .get_mut(place)
        .into_iter()
        .flat_map(|main| &mut main.heads)
    {
        head.tie.stops |= tied.contains(&head.pitch);
    }
    voice.insert(place, grace);
}

/// Ends a note where its pitch is struck again, since one stem cannot hold both.
fn untangle(notes: &mut Vec<PlacedNote>, clashes: &mut Vec<Wholes>) {
    let mut latest = [None::<usize>; 128];
    for index in 0..notes.len() {
        let (start, key) = (notes[index].start, notes[index].note.pitch.midi());
        let earlier = latest[usize::from(key)].replace(index);
        let is_unison = |earlier: usize| {
            notes[index].is_intact() && as_written::is_one_chord(&notes[earlier], &notes[index])
        };
        if let Some(earlier) =
            earlier.filter(|earlier| notes[*earlier].end > start && !is_unison(*earlier))
        {
            let note = &mut notes[earlier];
            note.end = start;
            note.file_values
                .iter_mut()
                .for_each(|file_values| file_values.is_intact = false);
            clashes.push(start);
        }
    }
    notes.retain(|note| note.end > note.start);
}

/// Goes through one voice bar by bar.
#[derive(Default)]
struct VoiceCutter<'a> {
    waiting: &'a [PlacedNote],
    rests: &'a [PlacedRest],
    sounding: Vec<&'a PlacedNote>,
    holds: &'a [(Wholes, Wholes)],
}

impl<'a> VoiceCutter<'a> {
    /// The next bar, which is empty if the voice is silent in it.
    fn cut(&mut self, bar: &BarSpan) -> Vec<Entry> {
        let (struck, rests);
        (struck, self.waiting) =
            (self.waiting).split_at(self.waiting.partition_point(|note| note.start < bar.end));
        (rests, self.rests) =
            (self.rests).split_at(self.rests.partition_point(|rest| rest.start < bar.end));
        let is_silent = struck.is_empty() && self.sounding.is_empty();
        if is_silent && rests.is_empty() {
            return Vec::new();
        }
        let is_filed = self.sounding.is_empty()
            && struck
                .iter()
                .all(|note| note.is_intact() && note.graces.is_empty());
        let mut entries = match is_filed
            .then(|| as_written::bar(struck, rests, bar))
            .flatten()
        {
            Some(entries) => entries,
            None if is_silent => return Vec::new(),
            None => self.spell_bar(struck, bar),
        };
        close_brackets(&mut entries);
        entries
    }

    /// Finds the note values by the meter.
    fn spell_bar(&mut self, mut struck: &'a [PlacedNote], bar: &BarSpan) -> Vec<Entry> {
        let holds = holds_in(self.holds, bar);
        let notes = struck.iter().chain(self.sounding.iter().copied());
        let spans: Vec<_> = notes.map(|note| (note.start, note.end)).collect();
        let is_in_silence = |at: &Wholes| !spans.iter().any(|(start, end)| start < at && at < end);
        let edges = (spans.iter().flat_map(|(start, end)| [*start, *end]))
            .chain(
                holds
                    .iter()
                    .flat_map(|(start, end)| [*start, *end])
                    .filter(is_in_silence),
            )
            .chain([bar.start, bar.end]);
        let mut edges: Vec<_> = edges.map(|edge| edge.clamp(bar.start, bar.end)).collect();
        edges.sort();
        edges.dedup();
        let rhythm = Rhythm::new(bar, edges.iter().copied());
        let mut entries = Vec::new();
        for pair in edges.windows(2) {
            let (start, end) = (pair[0], pair[1]);
            let chord;
            (chord, struck) = struck.split_at(struck.partition_point(|note| note.start <= start));
            entries.extend(
                chord
                    .iter()
                    .flat_map(|note| entries::graces(note, start - bar.start)),
            );
            self.sounding.extend(chord);
            self.spell(&rhythm, start, end, bar, &mut entries);
            if let Some(rest) = entries.last_mut().filter(|entry| entry.heads.is_empty())
                && holds
                    .iter()
                    .any(|hold| hold.0 <= start && hold.1.min(bar.end) == end)
            {
                rest.marks = rest.marks.with(Mark::Fermata);
            }
            self.sounding.retain(|note| note.end > end);
        }
        entries
    }

    fn spell(
        &self,
        rhythm: &Rhythm,
        start: Wholes,
        end: Wholes,
        bar: &BarSpan,
        entries: &mut Vec<Entry>,
    ) {
        let filling = match &self.sounding[..] {
            [] => NoteOrRest::Rest,
            notes if end == bar.end && notes.iter().any(|note| note.end > end) => {
                NoteOrRest::TiedNote
            }
            _ => NoteOrRest::Note,
        };
        let mut offset = start - bar.start;
        for piece in rhythm.spell(start, end, filling) {
            let mut entry = Entry {
                offset,
                length: piece.length,
                value: Some(piece.value),
                tuplet: piece.tuplet,
                ..Entry::default()
            };
            for note in &self.sounding {
                entries::add_note(&mut entry, note, bar.start);
            }
            offset = entry.end();
            entries.push(entry);
        }
    }
}

fn holds_in<'a>(holds: &'a [(Wholes, Wholes)], bar: &BarSpan) -> &'a [(Wholes, Wholes)] {
    let from = holds.partition_point(|(start, _)| *start < bar.start);
    &holds[from..holds.partition_point(|(start, _)| *start < bar.end)]
}

/// Gives every run of tuplet notes both ends of its bracket, which a bar line or a gap may have cut.
fn close_brackets(entries: &mut [Entry]) {
    let ratio = |entry: &Entry| entry.tuplet.map(|tuplet| (tuplet.actual, tuplet.normal));
    let mut timed: Vec<_> = entries
        .iter_mut()
        .filter(|entry| entry.grace.is_none())
        .collect();
    let is_one = |a: &&mut Entry, b: &&mut Entry| {
        let is_cut = a.tuplet.is_some_and(|tuplet| tuplet.bracket.stops)
            || b.tuplet.is_some_and(|tuplet| tuplet.bracket.starts);
        ratio(a) == ratio(b) && !is_cut
    };
    for run in timed.chunk_by_mut(is_one) {
        let last = run.len() - 1;
        run[0]
            .tuplet
            .iter_mut()
            .for_each(|tuplet| tuplet.bracket.starts = true);
        run[last]
            .tuplet
            .iter_mut()
            .for_each(|tuplet| tuplet.bracket.stops = true);
    }
}

/// The rests of a bar without notes.
fn silence(bar: &BarSpan, holds: &[(Wholes, Wholes)]) -> Vec<Entry> {
    let holds = holds_in(holds, bar);
    let is_all_held = matches!(holds, [(start, end)] if *start == bar.start && *end >= bar.end);
    let is_spellable = super::super::pulse::is_writable(bar.length());
    if (bar.is_full() || !is_spellable) && (holds.is_empty() || is_all_held) {
        return vec![Entry {
            length: bar.length(),
            marks: is_all_held.then_some(Mark::Fermata).into_iter().collect(),
            ..Entry::default()
        }];
    }
    let mut cutter = VoiceCutter {
        holds,
        ..VoiceCutter::default()
    };
    let mut entries = cutter.spell_bar(&[], bar);
    close_brackets(&mut entries);
    entries
}
