//! The `<note>` elements of one voice in one measure.

use super::{instrument_id, measure::steps};
use crate::{
    Mark,
    format::xml::{Tag, Xml, rounded, tag},
    score::{Entry, Head, Joint, Shape, Stem, Value},
    theory::Letter,
};

const ARTICULATIONS: [(Mark, &str); 4] = [
    (Mark::Accent, "accent"),
    (Mark::Marcato, "strong-accent"),
    (Mark::Staccato, "staccato"),
    (Mark::Tenuto, "tenuto"),
];

#[derive(Clone, Copy)]
pub(super) struct Place {
    pub part: usize,
    pub staff: Option<usize>,
    pub voice: usize,
    pub divisions: i64,
    pub is_tab: bool,
}

pub(super) struct Voice<'a> {
    pub place: Place,
    pub entries: &'a [Entry],
}

impl Voice<'_> {
    pub fn write(&self, xml: &mut Xml, index: usize) {
        let entry = &self.entries[index];
        for head in &entry.graces {
            self.grace(xml, head, entry.graces.len() == 1);
        }
        if entry.heads.is_empty() {
            let is_hidden = entry.is_hidden || self.place.is_tab;
            xml.parent(
                if is_hidden {
                    tag("note").with("print-object", "no")
                } else {
                    tag("note")
                },
                |xml| {
                    xml.empty(if entry.value.is_some() {
                        tag("rest")
                    } else {
                        tag("rest").with("measure", "yes")
                    });
                    self.body(xml, index, None, true);
                },
            );
        }
        for (count, head) in entry.heads.iter().enumerate() {
            // MusicXML measures velocity in hundredths of 90.
            let dynamics = rounded(f64::from(head.note.velocity.get()) / 0.9);
            xml.parent(tag("note").with("dynamics", dynamics), |xml| {
                if count > 0 {
                    xml.empty("chord");
                }
                pitch(xml, head);
                self.body(xml, index, Some(head), count == 0);
            });
        }
    }

    fn grace(&self, xml: &mut Xml, head: &Head, is_alone: bool) {
        xml.parent("note", |xml| {
            xml.empty(if is_alone {
                tag("grace").with("slash", "yes")
            } else {
                tag("grace")
            });
            pitch(xml, head);
            xml.leaf("voice", self.place.voice);
            xml.leaf("type", if is_alone { "eighth" } else { "16th" });
            self.accidental(xml, head);
            if self.place.is_tab {
                xml.leaf("stem", "none");
            }
            self.place
                .staff
                .iter()
                .for_each(|staff| xml.leaf("staff", staff));
            if self.place.is_tab {
                xml.parent("notations", |xml| fret(xml, head));
            }
        });
    }

    /// Everything after the pitch. The first head of a chord carries what concerns them all.
    fn body(&self, xml: &mut Xml, index: usize, head: Option<&Head>, is_first: bool) {
        let (entry, place) = (&self.entries[index], self.place);
        xml.leaf("duration", steps(entry.length, place.divisions));
        if let Some(head) = head {
            joint(xml, "tie", head.tie);
            if head.drum.is_some() {
                xml.empty(
                    tag("instrument")
                        .with("id", instrument_id(place.part, Some(head.pitch().midi()))),
                );
            }
        }
        xml.leaf("voice", place.voice);
        if let Some(value) = entry.value {
            xml.leaf("type", type_name(value));
            if value.is_dotted {
                xml.empty("dot");
            }
        }
        head.iter().for_each(|head| self.accidental(xml, head));
        if let Some(tuplet) = entry.tuplet {
            xml.parent("time-modification", |xml| {
                xml.leaf("actual-notes", tuplet.actual);
                xml.leaf("normal-notes", tuplet.normal);
                if entry.value != Some(tuplet.unit) {
                    xml.leaf("normal-type", type_name(tuplet.unit));
                }
            });
        }
        match entry.stem {
            _ if head.is_none() => {}
            _ if place.is_tab => xml.leaf("stem", "none"),
            Some(Stem::Up) => xml.leaf("stem", "up"),
            Some(Stem::Down) => xml.leaf("stem", "down"),
            None => {}
        }
        match head.and_then(|head| head.drum).map(|drum| drum.shape) {
            Some(Shape::Cross) => xml.leaf("notehead", "x"),
            Some(Shape::CircledCross) => xml.leaf("notehead", "circle-x"),
            Some(Shape::Round) | None => {}
        }
        place
            .staff
            .iter()
            .for_each(|staff| xml.leaf("staff", staff));
        if is_first && !place.is_tab {
            self.beams(xml, index);
        }
        xml.parent_if_filled("notations", |xml| {
            self.notations(xml, entry, head, is_first)
        });
    }

    fn accidental(&self, xml: &mut Xml, head: &Head) {
        let name = match head.pitch().alteration() {
            ..=-2 => "flat-flat",
            -1 => "flat",
            0 => "natural",
            1 => "sharp",
            2.. => "double-sharp",
        };
        if head.shows_accidental && !self.place.is_tab {
            xml.leaf("accidental", name);
        }
    }

    fn beams(&self, xml: &mut Xml, index: usize) {
        let entry = &self.entries[index];
        let before = self.entries[..index]
            .last()
            .filter(|before| before.is_beamed_to_next);
        let after = self
            .entries
            .get(index + 1)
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

    fn notations(&self, xml: &mut Xml, entry: &Entry, head: Option<&Head>, is_first: bool) {
        if let Some(head) = head {
            joint(xml, "tied", head.tie);
            if self.place.is_tab {
                fret(xml, head);
            } else if entry.shows(Mark::Strum) {
                xml.empty("arpeggiate");
            }
        }
        if !is_first {
            return;
        }
        if let Some(tuplet) = entry.tuplet {
            if tuplet.bracket.starts {
                let tab = self.place.is_tab;
                xml.empty(
                    tag("tuplet")
                        .with("type", "start")
                        .with_some("bracket", tab.then_some("no"))
                        .with_some("show-number", tab.then_some("none")),
                );
            }
            if tuplet.bracket.stops {
                xml.empty(tag("tuplet").with("type", "stop"));
            }
        }
        if self.place.is_tab {
            return;
        }
        let number = self.place.voice.min(16);
        joint(xml, tag("slur").with("number", number), entry.slur);
        joint(
            xml,
            tag("glissando").with("number", number),
            entry.glissando,
        );
        if entry.shows(Mark::Fermata) {
            xml.empty("fermata");
        }
        if entry.shows(Mark::Trill) {
            xml.parent("ornaments", |xml| xml.empty("trill-mark"));
        }
        xml.parent_if_filled("articulations", |xml| {
            let shown = ARTICULATIONS.iter().filter(|(mark, _)| entry.shows(*mark));
            shown.for_each(|(_, name)| xml.empty(*name));
        });
    }
}

fn joint(xml: &mut Xml, tag: impl Into<Tag> + Clone, joint: Joint) {
    for (is_here, end) in [(joint.stops, "stop"), (joint.starts, "start")] {
        if is_here {
            xml.empty(tag.clone().into().with("type", end));
        }
    }
}

fn pitch(xml: &mut Xml, head: &Head) {
    if let Some(drum) = head.drum {
        return xml.parent("unpitched", |xml| {
            xml.leaf("display-step", Letter::of_step(drum.step));
            xml.leaf("display-octave", drum.step.div_euclid(7) + 4);
        });
    }
    let pitch = head.pitch();
    // MusicXML has no octave below 0, but an alteration may be as large as it likes.
    let below = pitch.octave().min(0);
    xml.parent("pitch", |xml| {
        xml.leaf("step", pitch.letter());
        if pitch.alteration() != 0 || below != 0 {
            xml.leaf("alter", pitch.alteration() + 12 * below);
        }
        xml.leaf("octave", pitch.octave() - below);
    });
}

fn fret(xml: &mut Xml, head: &Head) {
    if let Some(stop) = head.stop {
        xml.parent("technical", |xml| {
            xml.leaf("string", stop.string);
            xml.leaf("fret", stop.fret);
        });
    }
}

pub(super) fn type_name(value: Value) -> &'static str {
    const NAMES: [&str; 12] = [
        "breve", "whole", "half", "quarter", "eighth", "16th", "32nd", "64th", "128th", "256th",
        "512th", "1024th",
    ];
    NAMES[(value.halvings + 1).clamp(0, 11) as usize]
}
