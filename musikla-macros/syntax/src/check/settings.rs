//! The settings in force and the voices that change them, as far as they are known.
//!
//! Velocity is left out, since nothing that is checked depends on it.

use std::ops::Deref;
use std::rc::Rc;

use super::site::{Doubt, Obstacle, Site};
use super::{Argument, Value};
use crate::rules::Fraction;
use crate::rules::pitch::{KeySignature, Register};
use crate::rules::timing::{DEFAULT_TEMPO, Meter};
use crate::tables::limits::{DEFAULT_OCTAVE, DRUM_BANK, PROGRAM};
use crate::tables::{players::PlayerId, programs, ranges};
use crate::tree::{Level, Modifier};

/// One setting. Under a doubt its value is a stand-in.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Setting<T> {
    pub value: T,
    /// Where it is set; `None` for a default.
    pub site: Option<Site>,
    pub doubt: Option<Doubt>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Instrument {
    /// A General MIDI program, counted from 1.
    Program(u8),
    /// A singer or an instrument that shares its program.
    Player(PlayerId),
    /// Some instrument other than the drums.
    Melodic,
    Drums,
}

impl Instrument {
    /// The name of its voice, and its lowest and highest key.
    pub fn name_and_range(self) -> Option<(&'static str, (u8, u8))> {
        match self {
            Self::Program(program) => Some((
                programs::NAMES[usize::from(program - 1)],
                ranges::of_program(program),
            )),
            Self::Player(player) => Some((player.get().voice, player.get().range)),
            Self::Melodic | Self::Drums => None,
        }
    }
}

impl<T: PartialEq> Setting<T> {
    const fn new(value: T, site: Option<Site>) -> Self {
        Self {
            value,
            site,
            doubt: None,
        }
    }

    /// The value, unless it is in doubt.
    pub fn known(&self) -> Option<&T> {
        self.doubt.is_none().then_some(&self.value)
    }

    /// Whether nothing has set it.
    pub fn is_default(&self) -> bool {
        self.site.is_none() && self.doubt.is_none()
    }

    pub fn agrees(&self, other: &Self) -> bool {
        self.value == other.value && self.doubt == other.doubt
    }
}

macro_rules! settings {
    ($($field:ident: $type:ty = $default:expr,)*) => {
        /// Some of the settings. It changes only those that it names.
        #[derive(Clone, Debug, Default, PartialEq)]
        pub struct Voice {
            /// Set if it may change any setting besides those that it names.
            pub(super) others: Option<Doubt>,
            $(pub(super) $field: Option<Setting<$type>>,)*
        }

        #[derive(Clone, Debug)]
        pub(super) struct Values {
            $(pub $field: Setting<$type>,)*
            pub is_legacy: bool,
            pub whole_time: Fraction,
            pub unit_time: Fraction,
        }

        impl Voice {
            /// `:default`.
            pub fn reset() -> Self {
                Self { others: None, $($field: Some(Setting::new($default, None)),)* }
            }

            /// Adds the settings of another voice. Where both name one, `other` wins.
            #[must_use]
            pub fn with(mut self, other: &Self) -> Self {
                if let Some(doubt) = &other.others {
                    doubt.add_to(&mut self.others);
                    $(self.$field.iter_mut().for_each(|own| doubt.add_to(&mut own.doubt));)*
                }
                Self { others: self.others, $($field: other.$field.clone().or(self.$field),)* }
            }

            /// The same settings, each of them a stand-in.
            pub(super) fn doubted(mut self, doubt: &Doubt) -> Self {
                $(self.$field.iter_mut().for_each(|own| doubt.add_to(&mut own.doubt));)*
                self
            }

            /// What is certain when it is not known which of two voices is used.
            pub(super) fn or(&self, other: &Self, obstacle: &Obstacle) -> Self {
                Self {
                    others: self.others.clone().or_else(|| other.others.clone()),
                    $($field: match (&self.$field, &other.$field) {
                        (Some(one), Some(two)) if one.agrees(two) => Some(one.clone()),
                        (one, two) => one.clone().or_else(|| two.clone()).map(|setting| Setting {
                            doubt: Some(obstacle.doubt()),
                            ..setting
                        }),
                    },)*
                }
            }

            /// Only those of its settings that another voice names too.
            pub(super) fn limited_to(self, other: &Self) -> Self {
                Self {
                    others: other.others.clone(),
                    $($field: other.$field.as_ref().and(self.$field),)*
                }
            }
        }

        impl Settings {
            /// Those at the start of a piece.
            pub fn defaults(is_legacy: bool) -> Self {
                Self::settle(Values {
                    $($field: Setting::new($default, None),)*
                    is_legacy,
                    whole_time: Fraction::ZERO,
                    unit_time: Fraction::ZERO,
                })
            }

            #[must_use]
            pub fn with(&self, voice: &Voice) -> Self {
                let mut values = Values::clone(self);
                if let Some(doubt) = &voice.others {
                    // The tempo may be another unknown one, which cannot be compared with the last.
                    values.tempo.doubt = None;
                    $(doubt.add_to(&mut values.$field.doubt);)*
                }
                $(voice.$field.iter().for_each(|setting| values.$field = setting.clone());)*
                Self::settle(values)
            }

            /// The voice that names every setting.
            pub fn voice(&self) -> Voice {
                Voice { others: None, $($field: Some(self.$field.clone()),)* }
            }
        }
    };
}

settings! {
    tempo: Fraction = DEFAULT_TEMPO,
    unit: Fraction = Fraction::ONE,
    meter: Meter = Meter::DEFAULT,
    key: KeySignature = KeySignature::default(),
    octave: u8 = DEFAULT_OCTAVE,
    instrument: Instrument = Instrument::Program(1),
    name: Option<Rc<str>> = None,
}

impl Voice {
    /// A voice that may change any setting.
    pub fn unknown(obstacle: &Obstacle) -> Self {
        Self {
            others: Some(obstacle.doubt()),
            ..Self::default()
        }
    }

    /// The voice of one modifier.
    pub fn of_modifier(modifier: Modifier, site: Site) -> Self {
        let (mut voice, site) = (Self::default(), Some(site));
        match modifier {
            Modifier::Tempo(tempo) => voice.tempo = Some(Setting::new(tempo, site)),
            Modifier::Length(unit) => voice.unit = Some(Setting::new(unit, site)),
            Modifier::Meter(upper, lower) => {
                voice.meter = Some(Setting::new(Meter { upper, lower }, site));
            }
            Modifier::Key(key) => voice.key = Some(Setting::new(key, site)),
            Modifier::Octave(octave) => voice.octave = Some(Setting::new(octave, site)),
            Modifier::Program(program) => return Self::playing(Instrument::Program(program), site),
            Modifier::Velocity(_) | Modifier::Dynamic(_) => {}
        }
        voice
    }

    /// The voice of a modifier whose value is not known. `example` tells which setting it is.
    pub fn of_unknown_modifier(example: Modifier, obstacle: &Obstacle, site: Site) -> Self {
        Self::of_modifier(example, site).doubted(&obstacle.doubt())
    }

    /// The same for `T$tempo` and its like.
    pub fn of_unknown_level(level: Level, obstacle: &Obstacle, site: Site) -> Self {
        let example = match level {
            Level::Tempo => Modifier::Tempo(DEFAULT_TEMPO),
            Level::Velocity => Modifier::Velocity(0),
            Level::Octave => Modifier::Octave(DEFAULT_OCTAVE),
            Level::Program => return Self::playing(Instrument::Melodic, Some(site)),
        };
        Self::of_unknown_modifier(example, obstacle, site)
    }

    /// The voice that the notation predefines under a name.
    pub fn predefined(name: &str, site: Site) -> Option<Self> {
        let instrument = match name {
            programs::DEFAULT => return Some(Self::reset()),
            programs::DRUMS => Instrument::Drums,
            _ if let Some(player) = PlayerId::named(name) => Instrument::Player(player),
            _ => Instrument::Program(programs::program(name)?),
        };
        Some(Self::playing(instrument, Some(site)))
    }

    /// What a call of `setinstrument` sets.
    pub(super) fn of_setinstrument(
        arguments: &[Argument],
        site: Site,
        obstacle: &Obstacle,
    ) -> Self {
        let given = |index: usize| {
            let value = arguments.get(index).map(|argument| &argument.value);
            value.filter(|value| !matches!(value, Value::Nothing))
        };
        let voice = |instrument| Self::playing(instrument, Some(site));
        match (
            given(0).and_then(Value::integer),
            given(1).map_or(Some(0), Value::integer),
        ) {
            (_, None) => voice(Instrument::Melodic).doubted(&obstacle.doubt()),
            (_, Some(bank)) if bank == DRUM_BANK.into() => voice(Instrument::Drums),
            (Some(program), Some(0)) if given(2).is_none() && PROGRAM.contains(&program) => {
                voice(Instrument::Program(program as u8))
            }
            _ => voice(Instrument::Melodic),
        }
    }

    pub(super) fn playing(instrument: Instrument, site: Option<Site>) -> Self {
        Self {
            instrument: Some(Setting::new(instrument, site)),
            ..Self::default()
        }
    }

    /// Makes it a part of its own.
    #[must_use]
    pub fn named(self, name: &str, site: Site) -> Self {
        Self {
            name: Some(Setting::new(Some(name.into()), Some(site))),
            ..self
        }
    }
}

/// Every setting. Clones share one value.
#[derive(Clone, Debug)]
pub(super) struct Settings(Rc<Values>);

impl Deref for Settings {
    type Target = Values;

    #[inline(always)]
    fn deref(&self) -> &Values {
        &self.0
    }
}

impl Settings {
    fn settle(mut values: Values) -> Self {
        values.whole_time = (values.meter.value).whole_time(values.tempo.value, values.is_legacy);
        values.unit_time = values.whole_time * values.unit.value;
        Self(Rc::new(values))
    }

    /// Whether both are clones of one value.
    pub fn is(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// What is certain when it is not known which of two settings are in force.
    pub fn or(&self, other: &Self, obstacle: &Obstacle) -> Self {
        match self.is(other) {
            true => self.clone(),
            false => self.with(&self.voice().or(&other.voice(), obstacle)),
        }
    }

    /// Whether times under both settings can be compared: their tempos are known, or are
    /// multiples of the same unknown one.
    pub fn shares_clock(&self, other: &Self) -> bool {
        self.tempo.doubt == other.tempo.doubt && self.meter.doubt == other.meter.doubt
    }

    /// Whether a whole note lasts as long under both.
    pub fn has_pace_of(&self, other: &Self) -> bool {
        self.is(other) || self.whole_time == other.whole_time && self.shares_clock(other)
    }

    /// What written notes stand for, with stand-ins for what is in doubt.
    pub fn register(&self) -> Register {
        match self.instrument.value {
            Instrument::Drums => Register::DRUMS,
            _ => Register::new(self.octave.value, self.key.value, self.is_legacy),
        }
    }

    /// Whether [`register`](Self::register) is certain.
    pub fn knows_pitches(&self) -> bool {
        match self.instrument.known() {
            Some(Instrument::Drums) => true,
            Some(_) => self.octave.doubt.is_none() && self.key.doubt.is_none(),
            None => false,
        }
    }

    /// The name of the voice, or else of the instrument.
    pub fn part(&self) -> Option<String> {
        Some(match (self.name.known()?, self.instrument.known()) {
            (Some(name), _) => name.to_string(),
            (None, Some(Instrument::Drums)) => programs::DRUMS.to_owned(),
            (None, Some(Instrument::Program(program))) => {
                programs::NAMES[usize::from(program - 1)].to_owned()
            }
            (None, Some(Instrument::Player(player))) => player.get().title.to_owned(),
            (None, _) => return None,
        })
    }
}
