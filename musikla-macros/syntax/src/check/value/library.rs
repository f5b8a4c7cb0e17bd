//! The methods, constructors and constants of the library's types.

use std::rc::Rc;

use super::Value;
use crate::check::phrase::Node;
use crate::check::settings::Instrument;
use crate::check::{Leak, Obstacle, Phrase, Site, Times, Voice};
use crate::rules::pitch::{KeySignature, SpelledPitch};
use crate::rules::{Fraction, timing::Meter};
use crate::tables::limits::is_meter;
use crate::templates;
use crate::tree::{Level, Modifier, Operator};

const LENGTHS: [(&str, i64); 5] = [
    ("WHOLE", 1),
    ("HALF", 2),
    ("QUARTER", 4),
    ("EIGHTH", 8),
    ("SIXTEENTH", 16),
];

const INTERVALS: [(&str, &str); 14] = [
    ("UNISON", "P1"),
    ("MINOR_SECOND", "m2"),
    ("MAJOR_SECOND", "M2"),
    ("MINOR_THIRD", "m3"),
    ("MAJOR_THIRD", "M3"),
    ("PERFECT_FOURTH", "P4"),
    ("AUGMENTED_FOURTH", "A4"),
    ("DIMINISHED_FIFTH", "d5"),
    ("PERFECT_FIFTH", "P5"),
    ("MINOR_SIXTH", "m6"),
    ("MAJOR_SIXTH", "M6"),
    ("MINOR_SEVENTH", "m7"),
    ("MAJOR_SEVENTH", "M7"),
    ("OCTAVE", "P8"),
];

/// The setting that a type of the library stands for, if it is one number.
fn level(type_name: &str) -> Option<Level> {
    Some(match type_name {
        "Tempo" => Level::Tempo,
        "Velocity" => Level::Velocity,
        "Octave" => Level::Octave,
        "Program" => Level::Program,
        _ => return None,
    })
}

impl Value {
    /// An unknown value of one of the library's types.
    pub fn of_type(name: &str, site: Site, obstacle: &Obstacle) -> Option<Self> {
        let setting = |example| Self::voice(Voice::of_unknown_modifier(example, obstacle, site));
        let Meter { upper, lower } = Meter::DEFAULT;
        Some(match name {
            "Music" => Self::Music(Phrase::unknown(obstacle, Leak::Rarely)),
            "Pitch" | "Chord" => Self::Pitches(None, site),
            "Meter" => setting(Modifier::Meter(upper, lower)),
            "Key" => setting(Modifier::Key(KeySignature::default())),
            "Instrument" => setting(Modifier::Program(1)),
            "Dynamic" => Self::voice(Voice::default()),
            "Player" | "Track" | "Layers" => Self::Player,
            _ => Self::voice(Voice::of_unknown_level(level(name)?, obstacle, site)),
        })
    }

    /// A constant such as `Length::QUARTER`.
    pub fn constant(type_name: &str, name: &str, site: Site) -> Option<Self> {
        Some(match (type_name, name) {
            ("Length", "ZERO") => Self::Length(Fraction::ZERO, site),
            ("Length", _) => {
                let (_, parts) = LENGTHS.iter().find(|(known, _)| *known == name)?;
                Self::Length(Fraction::ratio(1, *parts), site)
            }
            ("Interval", _) => {
                let (_, short) = INTERVALS.iter().find(|(known, _)| *known == name)?;
                Self::Interval(templates::interval(short).ok()?)
            }
            // Nothing that is checked depends on the velocity.
            ("Dynamic", _) => Self::voice(Voice::default()),
            ("Pitch", "MIDDLE_C") => {
                let pitch = SpelledPitch {
                    step: 0,
                    alteration: 0,
                };
                Self::Pitches(Some(Rc::new([pitch])), site)
            }
            _ => return None,
        })
    }

    /// The result of an associated function such as `Music::note`, which is called at `site`.
    pub fn construct(
        (type_name, name): (&str, &str),
        arguments: &[Self],
        site: Site,
        obstacle: &Obstacle,
    ) -> Option<Self> {
        let unknown = || Self::of_type(type_name, site, obstacle);
        let setting = |modifier| Self::voice(Voice::of_modifier(modifier, site));
        Some(match (type_name, name, arguments) {
            ("Music", ..) => Self::Music(music(name, arguments, site, obstacle)?),
            ("Voice", "new" | "default", []) => Self::voice(Voice::default()),
            ("Voice", "reset", []) => Self::voice(Voice::reset()),
            ("Voice", "from", [setting]) => Self::voice(setting.clone().into_voice(obstacle)),
            ("Length", "new", [top, bottom]) => {
                let length = top.fraction()?.checked_div(bottom.fraction()?)?;
                Self::Length(length, site).wrapped()
            }
            ("Time", "from_secs", [count]) => Self::Time(count.fraction()?),
            ("Time", "from_millis", [count]) => Self::Time(count.fraction()?.scaled(1, 1000)),
            ("Meter", "new", [upper, lower]) => match upper.integer().zip(lower.integer()) {
                Some((upper, lower)) if is_meter(upper, lower) => {
                    setting(Modifier::Meter(upper as u8, lower as u8)).wrapped()
                }
                _ => unknown()?.wrapped(),
            },
            ("Instrument", "named", [name]) => {
                let voice = name.text().and_then(|name| Voice::predefined(name, site));
                voice.map(Self::voice).or_else(unknown)?.wrapped()
            }
            ("Instrument", "kit", [_]) => {
                Self::voice(Voice::playing(Instrument::Drums, Some(site)))
            }
            ("Pitch" | "Chord" | "Key", "new" | "from_midi" | "from_suffix" | "from_sharps", _) => {
                unknown()?.wrapped()
            }
            (_, "new", [number]) => {
                let level = level(type_name)?;
                let modifier = number
                    .fraction()
                    .and_then(|number| level.modifier(number).ok());
                modifier.map(setting).or_else(unknown)?.wrapped()
            }
            _ => return None,
        })
    }

    /// The result of one of the library's methods, which is called at `site`.
    pub fn library_method(
        &self,
        name: &str,
        arguments: &[Self],
        site: Site,
        obstacle: &Obstacle,
    ) -> Option<Self> {
        Some(match (self, name, arguments) {
            (Self::Music(phrase), ..) => {
                Self::Music(phrase.clone().method(name, arguments, site, obstacle)?)
            }
            (Self::Voice(voice), "with", [other]) => {
                Self::voice(Voice::clone(voice).with(&other.clone().into_voice(obstacle)))
            }
            (Self::Voice(voice), "named", [name]) => {
                let naming = Voice::default().named(name.text().unwrap_or_default(), site);
                Self::voice(Voice::clone(voice).with(&match name.text() {
                    Some(_) => naming,
                    None => naming.doubted(&obstacle.doubt()),
                }))
            }
            (Self::Length(length, _), "dotted", []) => Self::Length(length.scaled(3, 2), site),
            _ => return None,
        })
    }
}

/// An associated function of `Music`.
fn music(name: &str, arguments: &[Value], site: Site, obstacle: &Obstacle) -> Option<Phrase> {
    let lasting = |pitches, length: &Value| match length {
        Value::Length(length, _) => Phrase::new(Node::Pitches(pitches, Some(*length), site)),
        _ => Phrase::unknown(length.obstacle().unwrap_or(obstacle), Leak::Never),
    };
    Some(match (name, arguments) {
        ("empty" | "default", []) => Phrase::sequence(Vec::new()),
        ("from" | "sequence", [parts]) => parts.clone().into_phrase(obstacle),
        ("parallel", [parts]) => parts.together(obstacle),
        ("note" | "chord", [Value::Pitches(pitches, _), length]) => {
            lasting(pitches.clone(), length)
        }
        ("note" | "chord", [_, length]) => lasting(None, length),
        ("rest", [length]) | ("custom", [_, length]) => lasting(Some(Rc::new([])), length),
        _ => return None,
    })
}

impl Value {
    /// The items of a list, all played at once.
    pub(in crate::check) fn together(&self, otherwise: &Obstacle) -> Phrase {
        if let Some(items) = self.items() {
            let parts = items.iter().map(|item| item.clone().into_phrase(otherwise));
            return Phrase::parallel(parts.collect());
        }
        let (item, obstacle) = self.any_item(otherwise);
        let others = Phrase::unknown(&obstacle, Leak::Never);
        Phrase::parallel(vec![item.into_phrase(&obstacle), others])
    }
}

impl Phrase {
    fn method(
        self,
        name: &str,
        arguments: &[Value],
        site: Site,
        obstacle: &Obstacle,
    ) -> Option<Self> {
        let phrase = |value: &Value| value.clone().into_phrase(obstacle);
        let span = |value: &Value| Some(value.clone().or_unknown(obstacle));
        let operator = match (name, arguments) {
            ("then", [next]) => return Some(self.then(phrase(next))),
            ("with", [voice]) => {
                let voice = Self::set(voice.clone().into_voice(obstacle));
                return Some(Self::sequence(vec![voice, self]).grouped());
            }
            ("grouped", []) => return Some(self.grouped()),
            ("titled" | "composed_by", [_]) => return Some(self),
            ("forever", []) => return Some(self.repeated(Times::Forever)),
            ("repeat", [Value::Unknown(obstacle)]) => {
                return Some(self.repeated(Times::Unknown(obstacle.clone())));
            }
            ("arpeggio", [pattern]) => {
                return Some(Self::new(Node::Arpeggio(self, phrase(pattern), site)));
            }
            ("take", [to]) => return Some(Self::new(Node::Window(self, None, span(to)))),
            ("skip", [from]) => return Some(Self::new(Node::Window(self, span(from), None))),
            ("slice", [range]) => {
                let end = |name| span(&range.field(name).unwrap_or(Value::Nothing));
                return Some(Self::new(Node::Window(self, end("start"), end("end"))));
            }
            ("map_notes", [_]) => return Some(Self::new(Node::Repitched(self))),
            // Their closures may drop or move anything, but the music is played where it stands.
            ("map" | "flat_map" | "filter", [_]) => {
                let unknown = Self::unknown(obstacle, Leak::Never);
                return Some(Self::new(Node::Repitched(Self::sequence(vec![
                    self, unknown,
                ]))));
            }
            ("alongside", [_]) => Operator::Parallel,
            ("repeat", [_]) => Operator::Multiply,
            ("transpose", [_]) => Operator::Add,
            ("stretch", [_]) => Operator::Power,
            _ => return None,
        };
        Some(self.operate(operator, arguments[0].clone(), site, obstacle))
    }
}
