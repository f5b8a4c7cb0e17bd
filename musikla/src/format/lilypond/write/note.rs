//! One note, chord or rest, with its marks and ties.

use musikla_syntax::document::{Entry, Head, Mark, NoteValue, Wholes};

use super::{
    drums::drum_name,
    words::{absolute_pitch, drawn_value, duration, multiplier},
};

/// What the heads of a staff stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum StaffKind {
    Pitched,
    Drums,
    Tablature,
}

/// The most entries that a tie may pass over, as in a written-out arpeggio.
const FARTHEST_TIE: usize = 16;

/// An entry among those of its voice, to which alone LilyPond can tie it.
#[derive(Clone, Copy)]
pub(super) struct EntryInVoice<'a> {
    before: &'a [&'a Entry],
    entry: &'a Entry,
    after: &'a [&'a Entry],
}

fn grace_value(entry: &Entry) -> NoteValue {
    entry.value.unwrap_or(NoteValue::plain(3))
}

/// The written length of some grace notes.
pub(super) fn grace_length<'a>(graces: impl Iterator<Item = &'a Entry>) -> Wholes {
    graces.fold(Wholes::ZERO, |sum, entry| sum + grace_value(entry).length())
}

/// The share of their written time that things last in the entry's tuplet.
pub(super) fn tuplet_ratio(entry: &Entry) -> Wholes {
    entry
        .tuplet
        .map_or(Wholes::from(1), |tuplet| tuplet.ratio())
}

/// The first note of this pitch among some entries.
fn same_key<'a>(entries: impl Iterator<Item = &'a &'a Entry>, head: &Head) -> Option<&'a Head> {
    let mut heads = entries.take(FARTHEST_TIE).flat_map(|entry| &entry.heads);
    heads.find(|other| other.pitch.key() == head.pitch.key())
}

impl<'a> EntryInVoice<'a> {
    pub fn new(entries: &'a [&'a Entry], index: usize) -> Self {
        Self {
            before: &entries[..index],
            entry: entries[index],
            after: &entries[index + 1..],
        }
    }

    fn is_tied(&self, head: &Head) -> bool {
        head.tie.starts && same_key(self.after.iter(), head).is_some_and(|next| next.tie.stops)
    }

    /// Whether a tie starts here that passes over the next entry.
    pub fn has_waiting_tie(&self) -> bool {
        let waits =
            |head| self.is_tied(head) && same_key(self.after.iter().take(1), head).is_none();
        self.entry.heads.iter().any(waits)
    }

    /// Whether a tie starts here that does not end in this voice.
    pub fn has_open_tie(&self) -> bool {
        (self.entry.heads.iter()).any(|head| head.tie.starts && !self.is_tied(head))
    }

    pub fn text(&self, kind: StaffKind) -> String {
        let entry = self.entry;
        let is_all_tied = entry.heads.iter().all(|head| self.is_tied(head));
        let name = |head: &Head| match kind {
            StaffKind::Drums => drum_name(head.pitch.key()),
            _ => absolute_pitch(head.pitch),
        };
        let mut text = match &entry.heads[..] {
            [] if entry.is_hidden => format!("s{}", self.duration()),
            [] => format!("r{}", self.duration()),
            [head] => name(head) + &self.duration() + &self.head_events(head, kind, true),
            heads => {
                let tone = |head| name(head) + &self.head_events(head, kind, !is_all_tied);
                let tones: Vec<_> = heads.iter().map(tone).collect();
                let tie = if is_all_tied { "~" } else { "" };
                format!("<{}>{}{tie}", tones.join(" "), self.duration())
            }
        };
        text.extend(entry.all_marks().iter().map(post_event));
        if entry.glissando.starts
            && self
                .after
                .first()
                .is_some_and(|next| !next.heads.is_empty())
        {
            text += r"\glissando";
        }
        text
    }

    fn head_events(&self, head: &Head, kind: StaffKind, shows_tie: bool) -> String {
        let string = head.string.filter(|_| kind == StaffKind::Tablature);
        let mut text = string.map_or_else(String::new, |string| format!(r"\{string}"));
        if head.tie.stops
            && !same_key(self.before.iter().rev(), head).is_some_and(|last| last.tie.starts)
        {
            text += r"\repeatTie";
        }
        match self.is_tied(head) {
            true if shows_tie => text + "~",
            false if head.tie.starts => text + r"\laissezVibrer",
            _ => text,
        }
    }

    fn duration(&self) -> String {
        let entry = self.entry;
        let written = entry.length.over(tuplet_ratio(entry));
        let drawn = match entry.value {
            _ if entry.grace.is_some() => drawn_value(grace_value(entry)),
            Some(value) => drawn_value(value) + &multiplier(written.over(value.length())),
            None => duration(written),
        };
        let strokes = Mark::TREMOLOS.iter().rposition(|mark| entry.shows(*mark));
        match strokes.filter(|_| !entry.heads.is_empty()) {
            Some(strokes) => format!("{drawn}:{}", 8 << (strokes as i32 + entry.beam_count())),
            None => drawn,
        }
    }
}

/// The signs that stand between a note and the next.
pub(super) fn pause_after(entry: &Entry) -> Option<&'static str> {
    let caesura = entry.shows(Mark::Caesura).then_some(r"\caesura");
    caesura.or(entry.shows(Mark::Breath).then_some(r"\breathe"))
}

pub(super) fn post_event(mark: Mark) -> &'static str {
    match mark {
        Mark::Staccato => "-.",
        Mark::Staccatissimo => "-!",
        Mark::Tenuto => "--",
        Mark::Portato => "-_",
        Mark::Accent => "->",
        Mark::Marcato => "-^",
        Mark::Fermata => r"\fermata",
        Mark::Trill => r"\trill",
        Mark::Mordent => r"\mordent",
        Mark::InvertedMordent => r"\prall",
        Mark::Turn => r"\turn",
        Mark::InvertedTurn => r"\reverseturn",
        Mark::Arpeggio => r"\arpeggio",
        Mark::UpBow => r"\upbow",
        Mark::DownBow => r"\downbow",
        Mark::Harmonic => r"\flageolet",
        // These follow the note, or are a part of its duration.
        Mark::Breath | Mark::Caesura | Mark::Tremolo1 | Mark::Tremolo2 | Mark::Tremolo3 => "",
    }
}
