//! Notes, chords and rests: their lengths, their ties and the range of the keyboard.

use std::rc::Rc;

use super::trace::{Note, NoteOrigin};
use super::{Player, Transposition};
use crate::check::settings::{Instrument, Settings};
use crate::check::{Finding, Site, SourceId, Voice};
use crate::rules::Fraction;
use crate::rules::pitch::{KeySignature, Register, SpelledPitch, tied_pitches};
use crate::tree::{ExprKind, Node, Sound, Tie, Tones};
use crate::{Mistake, Span};

/// What the sounds between two bar checks or modifiers share, worked out once for them all.
struct Stretch {
    origin: Rc<NoteOrigin>,
    /// `None` if it is in doubt.
    register: Option<Register>,
}

fn resolved(tones: &Tones, register: Register) -> Vec<SpelledPitch> {
    let mut pitches = Vec::new();
    tones.for_each(|pitch| pitches.push(register.resolve(pitch.step, pitch.accidental)));
    pitches
}

impl Player<'_> {
    pub(super) fn run(&mut self, source: SourceId, items: &[Node]) {
        if !self.checker.spend(items.len()) {
            return;
        }
        let mut stretch = None;
        for item in items {
            if self.follow_conductor() {
                stretch = None;
            }
            match &item.kind {
                ExprKind::Sound(sound) => {
                    let current = stretch.get_or_insert_with(|| self.stretch_here(source));
                    self.sound(sound, current);
                    if sound.ties.is_empty() {
                        continue;
                    }
                }
                ExprKind::Modifier(modifier) => {
                    self.modify(&Voice::of_modifier(*modifier, source.at(item.span)))
                }
                ExprKind::BarCheck { may_be_last } => {
                    self.check_bar(source.at(item.span), *may_be_last)
                }
                _ => {}
            }
            stretch = None;
        }
    }

    fn stretch_here(&mut self, source: SourceId) -> Stretch {
        self.doubt_unit();
        let settings = &self.at.settings;
        Stretch {
            register: settings.knows_pitches().then(|| settings.register()),
            origin: self.origin(source, settings),
        }
    }

    pub(super) fn origin(&self, source: SourceId, settings: &Settings) -> Rc<NoteOrigin> {
        let count = &self.at.count;
        Rc::new(NoteOrigin {
            source,
            settings: settings.clone(),
            splices: self.splices.clone(),
            counter: count.is_numbered.then(|| *count.counter()),
        })
    }

    /// Notes that what follows is measured in a unit length that may not be known.
    fn doubt_unit(&mut self) {
        if let Some(doubt) = &self.at.settings.unit.doubt {
            self.at.count.add_doubt(doubt);
            self.trace.unknown(self.at.now, doubt);
        }
    }

    pub(super) fn advance(&mut self, duration: Fraction) {
        let start = self.at.now;
        self.at.now = start + duration;
        self.trace.sound(start, self.at.now, &self.at.settings);
    }

    fn sound(&mut self, sound: &Sound, stretch: &Stretch) {
        let (mut start, mut first_note) = (self.at.now, self.trace.notes.len());
        let mut size = self.tones(&sound.tones, stretch);
        let unit_time = self.at.settings.unit_time;
        let mut before = &sound.tones;
        for tie in &sound.ties {
            self.tie(before, tie, stretch);
            before = &tie.tones;
        }
        self.advance(unit_time * sound.length);
        for tie in &sound.ties {
            if let Some(span) = tie.bar_check {
                self.check_bar(stretch.origin.source.at(span), false);
                self.doubt_unit();
            }
            if tie.only.is_some() {
                // The whole chord stands in for the notes that are struck.
                self.end_chord(first_note, size, start);
                self.trace.has_gaps = true;
                (start, first_note) = (self.at.now, self.trace.notes.len());
                size = self.tones(&tie.tones, stretch);
            }
            self.advance(unit_time * tie.length);
        }
        self.end_chord(first_note, size, start);
    }

    /// Checks the notes of a chord that starts now, and counts them.
    fn tones(&mut self, tones: &Tones, stretch: &Stretch) -> usize {
        let (mut anchor, mut size) = (None, 0);
        tones.for_each(|written| {
            let pitch = stretch
                .register
                .map(|register| register.resolve(written.step, written.accidental));
            anchor = anchor.or(pitch);
            size += 1;
            self.note(pitch.zip(anchor), written.span, &stretch.origin);
        });
        size
    }

    /// A note, chord or rest that Rust has made.
    pub(super) fn pitches(
        &mut self,
        pitches: Option<&[SpelledPitch]>,
        length: Option<Fraction>,
        site: Site,
    ) {
        if length.is_none() {
            self.doubt_unit();
        }
        let settings = self.at.settings.clone();
        let (start, first_note) = (self.at.now, self.trace.notes.len());
        let origin = self.origin(site.source, &settings);
        let octaves = i32::from(settings.register().octaves);
        let moved = |pitch: SpelledPitch| pitch.moved((7 * octaves, 12 * octaves));
        self.trace.has_gaps |= pitches.is_none();
        let is_unknown_note = pitches.is_none();
        let pitches = pitches.unwrap_or_default();
        for pitch in pitches {
            let known = settings
                .knows_pitches()
                .then(|| (moved(*pitch), moved(pitches[0])));
            self.note(known, site.span, &origin);
        }
        self.advance(length.map_or(settings.unit_time, |length| length * settings.whole_time));
        self.end_chord(first_note, pitches.len(), start);
        if is_unknown_note {
            let note = self.tune_note(start..self.at.now, &settings, site);
            self.trace.form.tune.extend(note);
        }
    }

    /// Checks a note that starts now, and keeps it if anything will look at it.
    fn note(
        &mut self,
        pitch: Option<(SpelledPitch, SpelledPitch)>,
        span: Span,
        origin: &Rc<NoteOrigin>,
    ) {
        let is_on_keyboard = pitch.is_none_or(|(pitch, _)| pitch.midi().is_some());
        if is_on_keyboard
            && !self.keeps_notes
            && !matches!(self.at.transposition, Transposition::By(..))
        {
            return;
        }
        let mut note = Note {
            start: self.at.now,
            end: self.at.now,
            pitch,
            chord_size: 0,
            instrument: origin.settings.instrument.known().copied(),
            span,
            counted_at: self.at.now,
            origin: Rc::clone(origin),
        };
        self.check_range(&mut note, None);
        self.transpose(&mut note);
        if self.keeps_notes {
            self.trace.notes.push(note);
        }
    }

    fn end_chord(&mut self, first_note: usize, size: usize, start: Fraction) {
        if start == self.at.now {
            self.trace.has_gaps |= size > 0;
        }
        if let Some(chord @ [_, ..]) = self.trace.notes.get_mut(first_note..) {
            chord[0].chord_size = size;
            chord.iter_mut().for_each(|note| note.end = self.at.now);
        }
        if let Some(first) = self
            .trace
            .notes
            .get(first_note)
            .filter(|_| self.is_in_lyrics)
        {
            let note = self.tune_note(start..self.at.now, &first.origin.settings, first.site());
            self.trace.form.tune.extend(note);
        }
    }

    /// Applies the transposition in force.
    pub(super) fn transpose(&mut self, note: &mut Note) {
        let (shift, site) = match (self.at.transposition, note.instrument) {
            (Transposition::None, _) | (_, Some(Instrument::Drums)) => return,
            (Transposition::By(shift, site), Some(_)) => (shift, site),
            _ => return note.pitch = None,
        };
        if let Some((pitch, anchor)) = note.pitch {
            let interval = shift.spelled_from(anchor, note.origin.settings.key.value);
            note.pitch = Some((pitch.moved(interval), anchor.moved(interval)));
            self.check_range(note, Some(site));
        }
    }

    /// Reports a note that is off the keyboard, at the place that has `moved` it if one has.
    pub(super) fn check_range(&mut self, note: &mut Note, moved: Option<Site>) {
        let Some((pitch, _)) = note.pitch.take_if(|(pitch, _)| pitch.midi().is_none()) else {
            return;
        };
        let help = match (moved, pitch.key() < 0) {
            (Some(_), _) => "move it by less, or start from another octave",
            (None, true) => "move it up with its octave marks or with `O`",
            (None, false) => "move it down with its octave marks or with `O`",
        };
        let mut error = self.error_about(
            note,
            moved.unwrap_or(note.site()),
            Mistake::new(pitch.fault(), help),
        );
        if moved.is_some() {
            error = error.note(
                format!("the note is {}", self.checker.quote(note.site())),
                Some(note.site()),
            );
        }
        self.add_fault(note.origin.splices.explain(error, self.checker), note.start);
    }

    pub(super) fn error_about(&self, note: &Note, site: Site, mut mistake: Mistake) -> Finding {
        if self.checker.is_thorough {
            mistake.message += &note.passage().to_string();
        }
        Finding::new(site, mistake)
    }

    fn tie(&mut self, first: &Tones, tie: &Tie, stretch: &Stretch) {
        let settings = &stretch.origin.settings;
        let under = |register| {
            tied_pitches(
                &resolved(first, register),
                tie.only,
                &resolved(&tie.tones, register),
            )
        };
        let Err(mistake) = under(settings.register()) else {
            return;
        };
        let key = |sharps| KeySignature {
            sharps,
            ..KeySignature::default()
        };
        let holds_in =
            |sharps| under(Register::new(settings.octave.value, key(sharps), false)).is_ok();
        let is_key_known = settings.key.doubt.is_none() && settings.instrument.doubt.is_none();
        if !is_key_known && (-7..=7).any(holds_in) {
            return;
        }
        let here = Note {
            start: self.at.now,
            end: self.at.now,
            pitch: None,
            chord_size: 0,
            instrument: None,
            span: tie.span,
            counted_at: self.at.now,
            origin: Rc::clone(&stretch.origin),
        };
        let error = self.error_about(&here, here.site(), mistake);
        self.add_fault(self.splices.explain(error, self.checker), self.at.now);
    }
}
