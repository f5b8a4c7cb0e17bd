//! The `<note>` elements of one voice in one measure.

use musikla_syntax::document::{Entry, Grace, Head, Mark, Marks, Notehead, Stem};

use super::instruments::PartInstruments;
use super::notations;
use super::spans::{MOST_SPANS, SpanNumbers, moment_of};
use super::units::{self, Divisions, letter, line_ends, note_value, octave};
use crate::format::musicxml::vocabulary::{FORTE, ORNAMENTS};
use crate::format::xml::{Xml, rounded, tag};

pub(super) struct XmlVoiceWriter<'a> {
    pub instruments: &'a PartInstruments,
    pub entries: &'a [Entry],
    pub bar: usize,
    pub staff: usize,
    pub staff_count: usize,
    /// Its index on its staff.
    pub voice: usize,
    pub divisions: Divisions,
    /// The part's staff of tablature.
    pub tab_staff: Option<usize>,
}

impl XmlVoiceWriter<'_> {
    pub fn write(&self, xml: &mut Xml, index: usize, slurs: &mut SpanNumbers) {
        let entry = &self.entries[index];
        if entry.is_gap() && entry.slurs.is_empty() && entry.lyrics.is_empty() {
            return xml.parent("forward", |xml| {
                xml.leaf("duration", self.divisions.count(entry.length));
                xml.leaf("voice", self.number());
                self.staff(xml, 0);
            });
        }
        let is_hidden = entry.is_hidden || self.is_tab() && entry.heads.is_empty();
        let marks = chord_marks(entry);
        for position in 0..entry.heads.len().max(1) {
            let (head, is_first) = (entry.heads.get(position), position == 0);
            let loudness =
                head.map(|head| rounded(f64::from(head.velocity) * 100.0 / f64::from(FORTE)));
            let note = tag("note").with_some("dynamics", loudness);
            xml.parent(
                note.with_some("print-object", is_hidden.then_some("no")),
                |xml| {
                    self.sound(xml, entry, head, is_first);
                    self.shape(xml, entry, head);
                    if is_first && !self.is_tab() {
                        self.beams(xml, index);
                    }
                    xml.parent_if_filled("notations", |xml| {
                        head.iter().for_each(|head| self.head_signs(xml, head));
                        if is_first {
                            self.lines(xml, index, slurs);
                        }
                        if !self.is_tab() {
                            notations::marks(xml, head_marks(head, marks, is_first));
                        }
                    });
                    if is_first && !self.is_tab() {
                        entry
                            .lyrics
                            .iter()
                            .for_each(|syllable| notations::lyric(xml, syllable));
                    }
                },
            );
        }
    }

    fn is_tab(&self) -> bool {
        self.tab_staff == Some(self.staff)
    }

    /// Notation programs count four voices to a staff. Any more come after all of those.
    fn number(&self) -> usize {
        match self.voice {
            ..4 => 4 * self.staff + self.voice + 1,
            voice => voice * self.staff_count + self.staff + 1,
        }
    }

    fn staff(&self, xml: &mut Xml, crossing: i8) {
        if self.staff_count > 1 {
            let drawn_on = self.staff.saturating_add_signed(crossing.into());
            xml.leaf("staff", self.staff_count.min(drawn_on + 1));
        }
    }

    /// What is played, and by which voice.
    fn sound(&self, xml: &mut Xml, entry: &Entry, head: Option<&Head>, is_first: bool) {
        if let Some(grace) = entry.grace {
            xml.empty(tag("grace").with_some("slash", (grace == Grace::Slashed).then_some("yes")));
        }
        if !is_first {
            xml.empty("chord");
        }
        match head {
            Some(head) => pitch(xml, head),
            None => {
                let fills_bar = entry.value.is_none() && self.entries.len() == 1;
                xml.empty(tag("rest").with_some("measure", fills_bar.then_some("yes")));
            }
        }
        if entry.grace.is_none() {
            xml.leaf("duration", self.divisions.count(entry.length));
        }
        if let Some(head) = head {
            line_ends(xml, tag("tie"), head.tie);
            if let Some(id) = self.instruments.id_for(head) {
                xml.empty(tag("instrument").with("id", id));
            }
        }
        xml.leaf("voice", self.number());
    }

    /// What is drawn, and on which staff.
    fn shape(&self, xml: &mut Xml, entry: &Entry, head: Option<&Head>) {
        if let Some(value) = entry.value {
            note_value(xml, ["type", "dot"], value);
        }
        if let Some(head) = head.filter(|head| head.shows_accidental && !self.is_tab()) {
            let names = ["flat-flat", "flat", "natural", "sharp", "double-sharp"];
            xml.leaf(
                "accidental",
                names[(head.pitch.alteration.clamp(-2, 2) + 2) as usize],
            );
        }
        if let Some(tuplet) = entry.tuplet {
            xml.parent("time-modification", |xml| {
                xml.leaf("actual-notes", tuplet.actual);
                xml.leaf("normal-notes", tuplet.normal);
                if entry.value != Some(tuplet.unit) {
                    note_value(xml, ["normal-type", "normal-dot"], tuplet.unit);
                }
            });
        }
        match entry.stem {
            _ if head.is_none() => {}
            _ if self.is_tab() => xml.leaf("stem", "none"),
            Some(Stem::Up) => xml.leaf("stem", "up"),
            Some(Stem::Down) => xml.leaf("stem", "down"),
            None => {}
        }
        match head.and_then(|head| head.drum).map(|drum| drum.notehead) {
            Some(Notehead::Cross) => xml.leaf("notehead", "x"),
            Some(Notehead::CircledCross) => xml.leaf("notehead", "circle-x"),
            Some(Notehead::Round) | None => {}
        }
        self.staff(xml, head.map_or(0, |head| head.crossing));
    }

    fn beams(&self, xml: &mut Xml, index: usize) {
        let entry = &self.entries[index];
        let is_alike = |other: &&Entry| other.grace.is_some() == entry.grace.is_some();
        let before = self.entries[..index]
            .iter()
            .rfind(is_alike)
            .filter(|before| before.is_beamed_to_next);
        let after = self.entries[index + 1..]
            .iter()
            .find(is_alike)
            .filter(|_| entry.is_beamed_to_next);
        for level in 1..=entry.beam_count().min(8) {
            let reaches =
                |other: Option<&Entry>| other.is_some_and(|other| other.beam_count() >= level);
            let role = match (reaches(before), reaches(after)) {
                (true, true) => "continue",
                (true, false) => "end",
                (false, true) => "begin",
                (false, false) if before.is_some() => "backward hook",
                (false, false) if after.is_some() => "forward hook",
                (false, false) => return,
            };
            xml.leaf(tag("beam").with("number", level), role);
        }
    }

    fn head_signs(&self, xml: &mut Xml, head: &Head) {
        line_ends(xml, tag("tied"), head.tie);
        // Beside tablature, the plain staff need not repeat the strings.
        if let Some(string) = head
            .string
            .filter(|_| self.is_tab() || self.tab_staff.is_none())
        {
            xml.parent("technical", |xml| {
                xml.leaf("string", string);
                head.fret.iter().for_each(|fret| xml.leaf("fret", fret));
            });
        }
    }

    /// The ends of the tuplets, slurs and slides that meet a chord.
    fn lines(&self, xml: &mut Xml, index: usize, slurs: &mut SpanNumbers) {
        let entry = &self.entries[index];
        if let Some(tuplet) = entry.tuplet {
            notations::tuplet(xml, tuplet, tuplet.is_shown && !self.is_tab());
        }
        if !self.is_tab() {
            notations::slurs(xml, entry, moment_of(self.bar, self.entries, index), slurs);
            let number = self.number().min(MOST_SPANS.into());
            line_ends(
                xml,
                tag("glissando").with("number", number),
                entry.glissando,
            );
        }
    }
}

/// The marks of a chord as a whole. An ornament stays on its own note, unless every note has it.
fn chord_marks(entry: &Entry) -> Marks {
    let is_shared = |&mark: &Mark| {
        let is_ornament = ORNAMENTS.iter().any(|(ornament, _)| *ornament == mark);
        !is_ornament || entry.marks.has(mark) || entry.heads.iter().all(|head| head.marks.has(mark))
    };
    entry.all_marks().iter().filter(is_shared).collect()
}

/// The first head carries the marks of its chord, but an arpeggio is on each.
fn head_marks(head: Option<&Head>, of_chord: Marks, is_first: bool) -> Marks {
    let own = head.map_or(Marks::NONE, |head| head.marks).iter();
    let shared = of_chord
        .iter()
        .filter(|mark| is_first || *mark == Mark::Arpeggio);
    own.filter(|mark| !of_chord.has(*mark))
        .chain(shared)
        .collect()
}

fn pitch(xml: &mut Xml, head: &Head) {
    match head.drum {
        Some(drum) => xml.parent("unpitched", |xml| {
            xml.leaf("display-step", letter(drum.step));
            xml.leaf("display-octave", octave(drum.step));
        }),
        None => xml.parent("pitch", |xml| {
            units::pitch(xml, ["step", "alter", "octave"], head.pitch)
        }),
    }
}
