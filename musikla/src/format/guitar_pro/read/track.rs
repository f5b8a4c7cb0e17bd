//! Turns the beats of one track into a part.

use musikla_syntax::document::{
    Bar, Direction, Entry, Grace, Head, Marks, Measure, MidiProgram, NoteValue, Part, Sign, Staff,
    Wholes, dynamic_velocity,
};
use musikla_syntax::{notices::Notices, rules::pitch::SpelledPitch, templates::DYNAMICS};

use super::beats::{FrettedNote, MIX, TrackBeat, mix};
use super::effects::NoteTransition;
use super::fields::{FieldStream, Read, Version};
use super::header::TrackHeader;
use super::lines::{OPEN_SLUR, bracket_tuplets, join_notes};
use crate::format::reading::FilePlace;

const VOICES: usize = 2;

pub(super) struct TrackReader {
    header: TrackHeader,
    measures: Vec<Measure>,
    /// The track's own, bar by bar.
    directions: Vec<Vec<Direction>>,
    /// The sound at the end of the last bar.
    program: MidiProgram,
    /// By voice and string, the last fret, which a tied note takes.
    frets: [[Option<u8>; 7]; VOICES],
    dynamic: Option<u8>,
    /// The ottava of the last note, with the bar and offset at which that note ends.
    ottava: (i8, usize, Wholes),
}

/// The beats of one voice in one bar, each at its offset.
type PlacedBeats = Vec<(Wholes, TrackBeat)>;

impl TrackReader {
    pub fn new(header: TrackHeader) -> Self {
        Self {
            program: header.part.program,
            header,
            measures: Vec::new(),
            directions: Vec::new(),
            frets: Default::default(),
            dynamic: None,
            ottava: (0, 0, Wholes::ZERO),
        }
    }

    /// Tells where the notes end. Signs for all tracks are added to `shared`.
    pub fn read_bar(
        &mut self,
        fields: &mut FieldStream<'_>,
        shared: &mut Bar,
        notices: &mut Notices<FilePlace>,
    ) -> Read<Wholes> {
        let is_five = fields.since(Version::Five);
        let voices = (0..if is_five { VOICES } else { 1 }).map(|_| self.beats(fields, notices));
        let voices: Vec<_> = voices.collect::<Read<_>>()?;
        // The line break, which the last bar may lack.
        fields.skip_if(is_five && !fields.is_at_end(), 1)?;

        self.add_signs(&voices, shared);
        let sharps = shared.key.map_or(0, |key| key.sharps);
        let mut measure = Measure::default();
        for (voice, beats) in voices.iter().enumerate() {
            let mut entries = Vec::new();
            for (offset, beat) in beats {
                self.add_entries(voice, *offset, beat, sharps, &mut entries, notices);
            }
            bracket_tuplets(&mut entries);
            measure.voices.push(entries);
        }
        self.set_programs(&voices, &mut measure);
        self.measures.push(measure);
        // Rests that run past the bar line take no time.
        let beats = voices.iter().flatten();
        let sounding = beats.filter(|(_, beat)| !beat.is_placeholder && !beat.notes.is_empty());
        let ends = sounding.map(|(offset, beat)| *offset + beat.length());
        Ok(ends.max().unwrap_or_default())
    }

    /// `bars` are those of the song, whose directions only the first part takes.
    pub fn finish(mut self, bars: &[Bar], is_first: bool) -> Part {
        self.set_ottava(0, Wholes::ZERO);
        let own_bar = |(bar, own): (&Bar, Vec<Direction>)| {
            let shared = bar.directions.iter().filter(|_| is_first).cloned();
            let mut directions: Vec<_> = shared.chain(own).collect();
            for direction in &mut directions {
                direction.offset = direction.offset.min(bar.length);
            }
            directions.sort_by_key(|direction| direction.offset);
            Bar { directions, ..*bar }
        };
        for (measure, bar) in self.measures.iter_mut().zip(bars) {
            for voice in &mut measure.voices {
                voice.retain(|entry| !entry.heads.is_empty() || entry.end() <= bar.length);
            }
            measure.voices.pop_if(|last| last.is_empty());
        }
        for voice in 0..VOICES {
            let measures = self.measures.iter_mut();
            let entries = measures.filter_map(|measure| measure.voices.get_mut(voice));
            join_notes(entries.flatten(), voice as u32 + 1);
        }
        Part {
            bars: bars.iter().zip(self.directions).map(own_bar).collect(),
            staves: vec![Staff {
                measures: self.measures,
                has_stated_clefs: false,
            }],
            ..self.header.part
        }
    }

    fn beats(
        &self,
        fields: &mut FieldStream<'_>,
        notices: &mut Notices<FilePlace>,
    ) -> Read<PlacedBeats> {
        let mut end = Wholes::ZERO;
        let count = fields.count("beats")?;
        let place = |_| {
            let beat = TrackBeat::read(fields, self.header.string_count, notices)?;
            let offset = end;
            if !beat.is_placeholder {
                end += beat.length();
            }
            Ok((offset, beat))
        };
        (0..count).map(place).collect()
    }

    fn add_signs(&mut self, voices: &[PlacedBeats], shared: &mut Bar) {
        let mut own = Vec::new();
        if self.directions.is_empty() {
            let levels = MIX.into_iter().zip(self.header.mix);
            for ((controller, _), step) in levels.filter(|((_, usual), step)| step != usual) {
                own.push(Direction::new(Wholes::ZERO, mix(controller, step)));
            }
        }
        for (offset, beat) in voices.iter().flatten() {
            for sign in &beat.signs {
                let direction = Direction::new(*offset, sign.clone());
                match direction.is_shared {
                    true => shared.directions.push(direction),
                    false => own.push(direction),
                }
            }
        }
        self.directions.push(own);
        // A staff has one dynamic and one ottava at a time, so the first voice with notes leads.
        let has_notes = |(_, beat): &&(Wholes, TrackBeat)| !beat.notes.is_empty();
        let leader = voices
            .iter()
            .find(|beats| beats.iter().any(|b| has_notes(&b)));
        for (offset, beat) in leader.into_iter().flatten().filter(has_notes) {
            let struck = beat.notes.iter().filter(|note| !note.is_tied);
            if let Some(dynamic) = struck.map(|note| note.dynamic).max()
                && self.dynamic.replace(dynamic) != Some(dynamic)
            {
                self.add_sign(*offset, Sign::Dynamic(dynamic_name(dynamic).into()));
            }
            self.set_ottava(beat.ottava, *offset);
            let bar = self.directions.len() - 1;
            self.ottava = (beat.ottava, bar, *offset + beat.length());
        }
    }

    fn add_sign(&mut self, offset: Wholes, sign: Sign) {
        if let Some(directions) = self.directions.last_mut() {
            directions.push(Direction::new(offset, sign));
        }
    }

    fn set_ottava(&mut self, octaves: i8, offset: Wholes) {
        let (last, bar, end) = self.ottava;
        if octaves != last && last != 0 {
            self.directions[bar].push(Direction::new(end, Sign::OttavaEnd));
        }
        if octaves != last && octaves != 0 {
            self.add_sign(offset, Sign::OttavaStart(octaves));
        }
    }

    /// A change of sound in either voice holds for both.
    fn set_programs(&mut self, voices: &[PlacedBeats], measure: &mut Measure) {
        let beats = voices.iter().flatten();
        let mut changes: Vec<_> = beats
            .filter_map(|(offset, beat)| Some((*offset, beat.program?)))
            .collect();
        changes.sort_by_key(|(offset, _)| *offset);
        for entry in measure.voices.iter_mut().flatten() {
            let before = changes.partition_point(|(offset, _)| *offset <= entry.offset);
            if let Some((_, number)) = changes[..before].last() {
                (entry.heads.iter_mut()).for_each(|head| head.program.number = *number);
            }
        }
        self.program.number = changes.last().map_or(self.program.number, |last| last.1);
    }

    /// The beat's chord or rest, after its grace notes.
    fn add_entries(
        &mut self,
        voice: usize,
        offset: Wholes,
        beat: &TrackBeat,
        sharps: i8,
        entries: &mut Vec<Entry>,
        notices: &mut Notices<FilePlace>,
    ) {
        let mut chord = Entry {
            offset,
            length: beat.length(),
            value: Some(beat.value),
            tuplet: beat.tuplet,
            ..Entry::default()
        };
        let mut grace = Entry {
            offset,
            value: Some(NoteValue::plain(3)),
            grace: Some(Grace::Slashed),
            ..Entry::default()
        };
        for note in &beat.notes {
            let last_fret = &mut self.frets[voice][note.string];
            if note.is_tied && last_fret.is_none() {
                notices.fault(note.place, "a note that is tied to nothing is skipped");
                continue;
            }
            let fret = *last_fret.insert(last_fret.filter(|_| note.is_tied).unwrap_or(note.fret));
            let Some(mut head) = self.head(note, fret, sharps) else {
                notices.fault(note.place, "a note above MIDI key 127 is skipped");
                continue;
            };
            (head.tie.stops, head.continues_string) = (note.is_tied, note.is_tied);
            head.marks = note.effects.marks;
            add_head(&mut chord, head, note.effects.transition);
            if let Some((fret, transition)) = note.effects.grace
                && let Some(head) = self.head(note, fret, sharps)
            {
                add_head(&mut grace, head, transition);
            }
        }
        if !chord.heads.is_empty() {
            chord.marks = beat.marks;
            share_marks(&mut chord);
        }
        entries.extend((!grace.heads.is_empty()).then_some(grace));
        entries.extend((!chord.heads.is_empty() || !beat.is_placeholder).then_some(chord));
    }

    fn head(&self, note: &FrettedNote, fret: u8, sharps: i8) -> Option<Head> {
        // Drum tracks have no tuning: the fret is the drum.
        let strings = self.header.part.strings.as_ref();
        let open = strings.and_then(|strings| Some(strings.keys.get(note.string)? + strings.capo));
        let key = Some(open.unwrap_or(0).saturating_add(fret)).filter(|key| *key < 128)?;
        Some(Head {
            velocity: dynamic_velocity(dynamic_name(note.dynamic))?,
            string: open.map(|_| note.string as u8 + 1),
            ..Head::new(SpelledPitch::in_key(key, sharps), self.program)
        })
    }
}

fn dynamic_name(step: u8) -> &'static str {
    DYNAMICS[usize::from(step) - 1]
}

fn add_head(entry: &mut Entry, head: Head, transition: NoteTransition) {
    let lower = |other: &Head| other.pitch.key() < head.pitch.key();
    entry.heads.insert(entry.heads.partition_point(lower), head);
    entry.glissando.starts |= transition.slides;
    if transition.is_slurred {
        entry.slurs = vec![OPEN_SLUR];
    }
}

/// A sign that all notes of a chord have is printed once.
fn share_marks(chord: &mut Entry) {
    let is_on_all = |mark: &_| chord.heads.iter().all(|head| head.marks.has(*mark));
    let shared: Marks = chord.all_marks().iter().filter(is_on_all).collect();
    chord.marks = chord.marks.union(shared);
    for head in &mut chord.heads {
        head.marks = shared.iter().fold(head.marks, Marks::without);
    }
}
