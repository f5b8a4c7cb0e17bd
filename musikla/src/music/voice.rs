//! Settings that music can be played with.

use std::sync::Arc;

use musikla_syntax::rules::dynamics::DynamicMark;

use crate::theory::{Dynamic, Instrument, Key, Length, Meter, Octave, Program, Tempo, Velocity};

/// Some of the settings that music is played with. It changes only those that it names.
///
/// Each single setting converts into a voice, so `music.with(tempo)` works too.
///
/// ```
/// use musikla::{Music, Voice, theory::*};
///
/// let lead = Voice::from(Instrument::named("violin")?)
///     .named("lead")
///     .with(Velocity::new(90)?);
/// let tune = Music::from(Pitch::MIDDLE_C).with(lead);
/// assert_eq!(tune.notes()?[0].context.name(), Some("lead"));
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[must_use]
pub struct Voice {
    /// `Some(None)` takes the name away.
    pub(crate) name: Option<Option<Arc<str>>>,
    pub(crate) instrument: Option<Instrument>,
    pub(crate) tempo: Option<Tempo>,
    pub(crate) unit: Option<Length>,
    pub(crate) velocity: Option<Velocity>,
    /// The mark that `velocity` comes from, if it does.
    pub(crate) dynamic: Option<Dynamic>,
    /// A hairpin, `sfz` or `fp` that starts where the voice does.
    pub(crate) gesture: Option<DynamicMark>,
    pub(crate) octave: Option<Octave>,
    pub(crate) meter: Option<Meter>,
    /// `Some(None)` leaves the key for a score to infer.
    pub(crate) key: Option<Option<Key>>,
}

impl Voice {
    /// A voice that changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// The voice that puts every setting back to its default: `:default` in the notation.
    pub fn reset() -> Self {
        Self {
            name: Some(None),
            instrument: Some(Instrument::default()),
            tempo: Some(Tempo::default()),
            unit: Some(Length::WHOLE),
            velocity: Some(Velocity::default()),
            octave: Some(Octave::default()),
            meter: Some(Meter::default()),
            key: Some(None),
            ..Self::default()
        }
    }

    /// The voice that the notation predefines under a name.
    #[cfg(feature = "script")]
    pub(crate) fn predefined(name: &str) -> crate::Result<Self> {
        if name == musikla_syntax::tables::programs::DEFAULT {
            return Ok(Self::reset());
        }
        Instrument::named(name).map(Self::from)
    }

    /// `V[…]`.
    pub(crate) fn of_mark(mark: DynamicMark) -> Self {
        let level = match mark {
            DynamicMark::Level(index) => return Dynamic::ALL[usize::from(index)].into(),
            DynamicMark::FortePiano => Dynamic::P.into(),
            _ => Self::new(),
        };
        Self {
            gesture: Some(mark),
            ..level
        }
    }

    /// The marks that it puts on the page, in order.
    pub(super) fn marks(&self) -> impl Iterator<Item = DynamicMark> + use<> {
        let level = (self.dynamic).filter(|_| self.gesture != Some(DynamicMark::FortePiano));
        let level = level.map(|level| DynamicMark::Level(level as u8));
        level.into_iter().chain(self.gesture)
    }

    /// Gives the voice a name, which makes it a part of its own in MIDI files and scores.
    pub fn named(self, name: impl Into<Arc<str>>) -> Self {
        Self {
            name: Some(Some(name.into())),
            ..self
        }
    }

    /// Only those of its settings that another voice names too.
    pub(super) fn limited_to(self, other: &Self) -> Self {
        Self {
            name: other.name.as_ref().and(self.name),
            instrument: other.instrument.as_ref().and(self.instrument),
            tempo: other.tempo.and(self.tempo),
            unit: other.unit.and(self.unit),
            velocity: other.velocity.and(self.velocity),
            octave: other.octave.and(self.octave),
            meter: other.meter.and(self.meter),
            key: other.key.and(self.key),
            ..Self::default()
        }
    }

    /// Adds a setting, or all those of another voice. Where both name one, `other` wins.
    pub fn with(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        Self {
            name: other.name.or(self.name),
            instrument: other.instrument.or(self.instrument),
            tempo: other.tempo.or(self.tempo),
            unit: other.unit.or(self.unit),
            velocity: other.velocity.or(self.velocity),
            dynamic: other.velocity.map_or(self.dynamic, |_| other.dynamic),
            gesture: other.gesture.or(self.gesture),
            octave: other.octave.or(self.octave),
            meter: other.meter.or(self.meter),
            key: other.key.or(self.key),
        }
    }
}

macro_rules! settings {
    ($($(#[$doc:meta])* $type:ty => $field:ident,)*) => {$(
        $(#[$doc])*
        impl From<$type> for Voice {
            fn from(setting: $type) -> Self {
                Self { $field: Some(setting.into()), ..Self::default() }
            }
        }
    )*};
}

settings! {
    Instrument => instrument,
    Program => instrument,
    Tempo => tempo,
    /// Sets the unit length, as `L` does.
    Length => unit,
    Velocity => velocity,
    Octave => octave,
    Meter => meter,
    Key => key,
}

/// Sets the velocity and prints the mark, as `V[p]` does.
impl From<Dynamic> for Voice {
    fn from(dynamic: Dynamic) -> Self {
        Self {
            dynamic: Some(dynamic),
            ..dynamic.velocity().into()
        }
    }
}

impl From<&Voice> for Voice {
    fn from(voice: &Voice) -> Self {
        voice.clone()
    }
}
