//! The measures of one part: attributes, directions and voices.

use super::note::{Place, Voice};
use crate::{
    format::xml::{Xml, tag},
    score::{Bar, Clef, Direction, Hairpin, Part, Score, Sign, common_multiple},
    theory::{Fraction, Time, Tuning},
};

pub(super) struct Measures<'a> {
    score: &'a Score,
    part: &'a Part,
    number: usize,
    /// The steps in a quarter note, which readers like best if it never changes.
    usual_divisions: i64,
    divisions: i64,
    directions: &'a [Direction],
}

impl<'a> Measures<'a> {
    pub fn new(score: &'a Score, part: &'a Part, number: usize) -> Self {
        let needs = (0..score.bars.len()).map(|index| divisions(part, index));
        let marks = part
            .directions
            .iter()
            .map(|direction| direction.at.scaled(4, 1).denominator());
        let all = needs
            .chain(marks)
            .fold(1, |all, need| common_multiple(all, need).min(1 << 40));
        Self {
            score,
            part,
            number,
            usual_divisions: if all < 1 << 24 { all } else { 48 },
            divisions: 0,
            directions: &part.directions,
        }
    }

    pub fn write(&mut self, xml: &mut Xml, index: usize) {
        let bar = &self.score.bars[index];
        let is_last = index + 1 == self.score.bars.len();
        let implicit = (bar.number == 0).then_some("yes");

        xml.parent(
            tag("measure")
                .with("number", bar.number)
                .with_some("implicit", implicit),
            |xml| {
                self.attributes(xml, index);
                self.voices(xml, index);
                if is_last {
                    self.directions(xml, bar, bar.end, bar.end + Fraction::ONE);
                    xml.parent(tag("barline").with("location", "right"), |xml| {
                        xml.leaf("bar-style", "light-heavy")
                    });
                }
            },
        );
    }

    fn attributes(&mut self, xml: &mut Xml, index: usize) {
        let (bar, staves) = (&self.score.bars[index], &self.part.staves);
        let before = index.checked_sub(1);
        let differs = |differs: &dyn Fn(&Bar) -> bool| {
            before.is_none_or(|before| differs(&self.score.bars[before]))
        };
        let divisions = common_multiple(self.usual_divisions, divisions(self.part, index));
        let new_divisions = std::mem::replace(&mut self.divisions, divisions) != divisions;
        let new_key =
            differs(&|before| before.key != bar.key) && !self.part.instrument.is_percussion();
        let new_meter = differs(&|before| before.meter != bar.meter);
        let clefs = (1..).zip(staves).filter_map(|(number, staff)| {
            let clef = staff.measures[index].clef;
            before
                .is_none_or(|before| staff.measures[before].clef != clef)
                .then_some((number, clef))
        });
        let clefs: Vec<_> = clefs.collect();
        if !new_divisions && !new_key && !new_meter && clefs.is_empty() {
            return;
        }
        xml.parent("attributes", |xml| {
            if new_divisions {
                xml.leaf("divisions", divisions);
            }
            if new_key {
                xml.parent("key", |xml| {
                    xml.leaf("fifths", bar.key.sharps());
                    xml.leaf("mode", bar.key.mode());
                });
            }
            if new_meter {
                xml.parent("time", |xml| {
                    xml.leaf("beats", bar.meter.upper());
                    xml.leaf("beat-type", bar.meter.lower());
                });
            }
            if index == 0 && staves.len() > 1 {
                xml.leaf("staves", staves.len());
                if self.part.tuning.is_some() {
                    xml.leaf("part-symbol", "bracket");
                }
            }
            clefs
                .iter()
                .copied()
                .for_each(|(number, sign)| clef(xml, number, sign));
            if let Some(tuning) = self.part.tuning.as_ref().filter(|_| index == 0) {
                strings(xml, staves.len(), tuning);
            }
        });
    }

    fn voices(&mut self, xml: &mut Xml, index: usize) {
        let (bar, part) = (&self.score.bars[index], self.part);
        let mut is_first = true;
        for (staff, measures) in part.staves.iter().enumerate() {
            let measure = &measures.measures[index];
            for (voice, entries) in measure
                .voices
                .iter()
                .enumerate()
                .filter(|(_, entries)| !entries.is_empty())
            {
                if !is_first {
                    xml.parent("backup", |xml| {
                        xml.leaf("duration", steps(bar.length(), self.divisions))
                    });
                }
                let place = Place {
                    part: self.number,
                    staff: (part.staves.len() > 1).then_some(staff + 1),
                    // Notation programs count four voices to a staff.
                    voice: if voice < 4 {
                        4 * staff + voice + 1
                    } else {
                        4 * (staff + 1) + voice + 1
                    },
                    divisions: self.divisions,
                    is_tab: measure.clef == Clef::Tab,
                };
                let voice = Voice { place, entries };
                for (index, entry) in entries.iter().enumerate() {
                    if is_first {
                        self.directions(xml, bar, entry.start, entry.end());
                    }
                    voice.write(xml, index);
                }
                is_first = false;
            }
        }
    }

    /// Writes the directions before `until`, from the point `now`.
    fn directions(&mut self, xml: &mut Xml, bar: &Bar, now: Fraction, until: Fraction) {
        while let Some((direction, later)) = self
            .directions
            .split_first()
            .filter(|(first, _)| first.at < until)
        {
            self.directions = later;
            let offset = |xml: &mut Xml| {
                if direction.at > now {
                    xml.leaf(
                        tag("offset").with("sound", "yes"),
                        steps(direction.at - now, self.divisions),
                    );
                }
            };
            let sound = match direction.sign {
                Sign::Tempo { whole_time, .. } => Some(
                    tag("sound").with("tempo", (240e6 / whole_time.as_secs_f64()).round() / 1e6),
                ),
                _ => None,
            };
            if let (
                Sign::Tempo {
                    is_printed: false, ..
                },
                Some(sound),
            ) = (&direction.sign, &sound)
            {
                xml.parent(sound.clone(), offset);
                continue;
            }
            let is_above = matches!(
                direction.sign,
                Sign::Tempo { .. } | Sign::Rehearsal(_) | Sign::Words(_)
            );
            xml.parent(
                tag("direction").with("placement", if is_above { "above" } else { "below" }),
                |xml| {
                    xml.parent("direction-type", |xml| sign(xml, &direction.sign, bar));
                    offset(xml);
                    if self.part.staves.len() > 1 {
                        xml.leaf("staff", 1);
                    }
                    sound.iter().for_each(|sound| xml.empty(sound.clone()));
                },
            );
        }
    }
}

/// The fewest steps in a quarter note that measure a bar of a part.
fn divisions(part: &Part, index: usize) -> i64 {
    let entries = part
        .staves
        .iter()
        .flat_map(|staff| &staff.measures[index].voices)
        .flatten();
    entries
        .map(|entry| entry.length.scaled(4, 1).denominator())
        .fold(1, common_multiple)
}

pub(super) fn steps(length: Fraction, divisions: i64) -> i64 {
    (length.scaled(4, 1) * divisions.into()).in_steps(1)
}

fn clef(xml: &mut Xml, number: usize, clef: Clef) {
    let (sign, line) = match clef {
        Clef::Treble | Clef::LowTreble => ("G", 2),
        Clef::Alto => ("C", 3),
        Clef::Bass | Clef::LowBass => ("F", 4),
        Clef::Percussion => ("percussion", 2),
        Clef::Tab => ("TAB", 5),
    };
    xml.parent(tag("clef").with("number", number), |xml| {
        xml.leaf("sign", sign);
        xml.leaf("line", line);
        if clef.is_low() {
            xml.leaf("clef-octave-change", -1);
        }
    });
}

fn strings(xml: &mut Xml, staff: usize, tuning: &Tuning) {
    xml.parent(tag("staff-details").with("number", staff), |xml| {
        xml.leaf("staff-type", "alternate");
        xml.leaf("staff-lines", tuning.strings().len());
        for (line, pitch) in (1..).zip(tuning.strings()) {
            xml.parent(tag("staff-tuning").with("line", line), |xml| {
                xml.leaf("tuning-step", pitch.letter());
                if pitch.alteration() != 0 {
                    xml.leaf("tuning-alter", pitch.alteration());
                }
                xml.leaf("tuning-octave", pitch.octave().max(0));
            });
        }
        if tuning.capo() > 0 {
            xml.leaf("capo", tuning.capo());
        }
    });
}

fn sign(xml: &mut Xml, sign: &Sign, bar: &Bar) {
    match sign {
        Sign::Tempo { whole_time, .. } => metronome(xml, *whole_time, bar),
        Sign::Rehearsal(name) => xml.leaf("rehearsal", name),
        Sign::Words(words) => xml.leaf(tag("words").with("font-style", "italic"), words),
        Sign::Dynamic(dynamic) => xml.parent("dynamics", |xml| {
            xml.empty(
                musikla_syntax::templates::DYNAMICS
                    .iter()
                    .copied()
                    .find(|name| *name == dynamic.as_ref())
                    .unwrap_or("sfz"),
            )
        }),
        Sign::HairpinStart(Hairpin::Opening) => xml.empty(tag("wedge").with("type", "crescendo")),
        Sign::HairpinStart(Hairpin::Closing) => xml.empty(tag("wedge").with("type", "diminuendo")),
        Sign::HairpinEnd(_) => xml.empty(tag("wedge").with("type", "stop")),
    }
}

fn metronome(xml: &mut Xml, whole_time: Time, bar: &Bar) {
    let (beat, per_minute) = bar.metronome(whole_time);
    xml.parent("metronome", |xml| {
        xml.leaf("beat-unit", super::note::type_name(beat));
        if beat.is_dotted {
            xml.empty("beat-unit-dot");
        }
        xml.leaf("per-minute", per_minute);
    });
}
