//! The settings in force at a point in the music.

use std::{
    fmt,
    sync::{Arc, LazyLock},
};

use musikla_syntax::rules::pitch::Register;

use super::Voice;
use crate::theory::{
    Dynamic, Fraction, Instrument, Key, Length, Meter, Octave, Tempo, Time, Velocity,
};

/// Every setting in force where an event is played. Cloning it is cheap.
///
/// ```
/// use musikla::{Context, theory::*};
///
/// let context = Context::default().with(Tempo::new(120)?);
/// assert_eq!(context.time_of(Length::QUARTER), Time::from_millis(500));
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Debug, Eq)]
pub struct Context(Arc<Settings>);

/// What only the page shows takes no part.
impl PartialEq for Context {
    fn eq(&self, other: &Self) -> bool {
        let page = other.0.page;
        self.is(other)
            || Settings {
                page,
                ..Settings::clone(&self.0)
            } == *other.0
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Settings {
    part: Part,
    tempo: Tempo,
    unit: Length,
    velocity: Velocity,
    octave: Octave,
    meter: Meter,
    key: Option<Key>,
    legacy: bool,
    whole_time: Time,
    unit_time: Time,
    register: Register,
    page: PageSettings,
}

/// Where the page differs from the settings that are heard.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct PageSettings {
    /// The tempo that is marked, while a fermata or a gradual change departs from it.
    marked_tempo: Option<Tempo>,
    /// The key signature, if the music was transposed together with its `K`.
    moved_key: Option<Key>,
    /// Whether the key came with stored music, and differs from the one where it is played.
    is_key_stored: bool,
    /// The mark that has set the velocity, if one has.
    dynamic: Option<Dynamic>,
}

/// What makes events one track, channel or staff: the voice's name and the instrument.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Part {
    pub name: Option<Arc<str>>,
    pub instrument: Instrument,
}

impl Context {
    /// The defaults of the Python version: `C` is key 48, and a compound beat is half as long.
    #[cfg(feature = "script")]
    pub(crate) fn legacy() -> Self {
        Self::settle(Settings {
            legacy: true,
            ..Settings::clone(&Self::default().0)
        })
    }

    fn settle(mut settings: Settings) -> Self {
        let (tempo, meter) = (settings.tempo.beats_per_minute(), settings.meter.figures());
        settings.whole_time = Time::clamped(Fraction(meter.whole_time(tempo.0, settings.legacy)));
        settings.register = match settings.part.instrument.is_percussion() {
            true => Register::DRUMS,
            false => {
                let key = settings.key.unwrap_or_default().signature();
                Register::new(settings.octave.get(), key, settings.legacy)
            }
        };
        settings.unit_time = settings.whole_time * settings.unit.whole_notes();
        Self(Arc::new(settings))
    }

    /// These settings, changed by those that a voice names.
    #[must_use]
    pub fn with(&self, voice: impl Into<Voice>) -> Self {
        let (voice, old) = (voice.into(), &*self.0);
        let new = Settings {
            part: old.part.with(voice.name, voice.instrument),
            tempo: voice.tempo.unwrap_or(old.tempo),
            unit: voice.unit.unwrap_or(old.unit),
            velocity: voice.velocity.unwrap_or(old.velocity),
            octave: voice.octave.unwrap_or(old.octave),
            meter: voice.meter.unwrap_or(old.meter),
            key: voice.key.unwrap_or(old.key),
            page: PageSettings {
                marked_tempo: old.page.marked_tempo.filter(|_| voice.tempo.is_none()),
                dynamic: voice.velocity.map_or(old.page.dynamic, |_| voice.dynamic),
                ..if voice.key.is_none() {
                    old.page
                } else {
                    PageSettings::default()
                }
            },
            ..*old
        };
        if new == *old {
            self.clone()
        } else {
            Self::settle(new)
        }
    }

    fn with_page(&self, page: PageSettings) -> Self {
        if page == self.0.page {
            return self.clone();
        }
        Self(Arc::new(Settings {
            page,
            ..Settings::clone(&self.0)
        }))
    }

    /// At the tempo of a fermata or a gradual change, which gets no metronome mark.
    pub(crate) fn in_passing(&self, tempo: Tempo) -> Self {
        self.with(tempo).with_page(PageSettings {
            marked_tempo: Some(self.marked_tempo()),
            ..self.0.page
        })
    }

    /// The tempo that the page states.
    pub(crate) fn marked_tempo(&self) -> Tempo {
        self.0.page.marked_tempo.unwrap_or(self.0.tempo)
    }

    /// Whether a fermata or a gradual change has set the tempo.
    pub(crate) fn is_in_passing(&self) -> bool {
        self.0.page.marked_tempo.is_some()
    }

    /// The key that the page shows.
    pub(crate) fn signature(&self) -> Option<Key> {
        self.0.page.moved_key.or(self.0.key)
    }

    /// Whether the key came with stored or transposed music, which may be a passing quotation.
    #[cfg(feature = "score")]
    pub(crate) fn has_borrowed_key(&self) -> bool {
        self.0.page.is_key_stored || self.0.page.moved_key.is_some()
    }

    /// The settings of music that was transposed together with its `K`.
    pub(super) fn with_signature(&self, key: Key) -> Self {
        self.with_page(PageSettings {
            moved_key: Some(key).filter(|key| Some(*key) != self.0.key),
            ..self.0.page
        })
    }

    /// These stored settings, where they are played within `outer` ones.
    #[inline]
    pub(super) fn stored_within(self, outer: &Self) -> Self {
        if outer.0.key.is_none() || self.0.key == outer.0.key && !outer.0.page.is_key_stored {
            return self;
        }
        self.with_page(PageSettings {
            is_key_stored: true,
            ..self.0.page
        })
    }

    /// The mark of a `V[p]` that is in force.
    pub(crate) fn dynamic(&self) -> Option<Dynamic> {
        self.0.page.dynamic
    }

    /// The name of the voice, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.0.part.name.as_deref()
    }

    /// The name of the voice, or else that of its instrument, such as `cello`.
    pub fn voice_name(&self) -> &str {
        self.0.part.voice_name()
    }

    /// Whether a name chooses this voice, as `--voice` does.
    ///
    /// An instrument's name also chooses the part that is called after it.
    ///
    /// ```
    /// use musikla::{compose::pizzicato, music};
    ///
    /// let notes = music! { :cello C, pizzicato(G,) :soprano c }.notes()?;
    /// let chosen = |name| notes.iter().filter(|note| note.context.is_voice(name)).count();
    /// assert_eq!((chosen("cello"), chosen("soprano"), chosen("flute")), (2, 1, 0));
    /// # Ok::<(), musikla::Error>(())
    /// ```
    pub fn is_voice(&self, name: &str) -> bool {
        self.0.part.is_voice(name)
    }

    /// The instrument: `I`.
    pub fn instrument(&self) -> &Instrument {
        &self.0.part.instrument
    }

    /// The tempo: `T`.
    pub fn tempo(&self) -> Tempo {
        self.0.tempo
    }

    /// The unit length: `L`.
    pub fn unit(&self) -> Length {
        self.0.unit
    }

    /// The velocity that notes get: `V`.
    pub fn velocity(&self) -> Velocity {
        self.0.velocity
    }

    /// The octave: `O`.
    pub fn octave(&self) -> Octave {
        self.0.octave
    }

    /// The meter: `S`.
    pub fn meter(&self) -> Meter {
        self.0.meter
    }

    /// The key, if `K` has set one. Without one, notes are read as in C major.
    pub fn key(&self) -> Option<Key> {
        self.0.key
    }

    /// How long a written length lasts at this tempo.
    pub fn time_of(&self, length: Length) -> Time {
        self.0.whole_time * length.whole_notes()
    }

    /// The written length that lasts so long at this tempo.
    pub fn length_of(&self, time: Time) -> Length {
        Length::clamped(time.over(self.0.whole_time))
    }

    pub(crate) fn part(&self) -> &Part {
        &self.0.part
    }

    /// How long a whole note lasts. Unlike the tempo, it does not depend on the meter.
    pub(crate) fn whole_time(&self) -> Time {
        self.0.whole_time
    }

    pub(crate) fn unit_time(&self) -> Time {
        self.0.unit_time
    }

    #[cfg(feature = "script")]
    pub(crate) fn is_legacy(&self) -> bool {
        self.0.legacy
    }

    /// What written notes stand for.
    #[inline]
    pub(crate) fn register(&self) -> Register {
        self.0.register
    }

    /// A quick test for equality that may miss equal settings.
    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// `T60 L1 V127 O4 S4/4 I1`, with no key.
impl Default for Context {
    fn default() -> Self {
        static DEFAULT: LazyLock<Context> = LazyLock::new(|| {
            Context::settle(Settings {
                part: Part::default(),
                tempo: Tempo::default(),
                unit: Length::WHOLE,
                velocity: Velocity::default(),
                octave: Octave::default(),
                meter: Meter::default(),
                key: None,
                legacy: false,
                whole_time: Time::ZERO,
                unit_time: Time::ZERO,
                register: Register::DRUMS,
                page: PageSettings::default(),
            })
        });
        DEFAULT.clone()
    }
}

/// The voice that names every setting.
impl From<&Context> for Voice {
    fn from(context: &Context) -> Self {
        let settings = &*context.0;
        Self {
            name: Some(settings.part.name.clone()),
            instrument: Some(settings.part.instrument.clone()),
            tempo: Some(settings.tempo),
            unit: Some(settings.unit),
            velocity: Some(settings.velocity),
            octave: Some(settings.octave),
            meter: Some(settings.meter),
            key: Some(settings.key),
            ..Self::default()
        }
    }
}

impl Part {
    /// An instrument such as `soprano` lends its name to a part with none, for as long as it plays.
    fn with(&self, name: Option<Option<Arc<str>>>, instrument: Option<Instrument>) -> Self {
        if name.is_none() && instrument.is_none() {
            return self.clone();
        }
        let is_own = |name: &Arc<str>| Some(&**name) != self.instrument.title();
        let name = name.unwrap_or_else(|| self.name.clone().filter(is_own));
        let instrument = instrument.unwrap_or_else(|| self.instrument.clone());
        Self {
            name: name.or_else(|| instrument.title().map(Arc::from)),
            instrument,
        }
    }

    pub(crate) fn voice_name(&self) -> &str {
        self.name.as_deref().unwrap_or(self.instrument.voice_name())
    }

    /// A plucked `cello` and a `soprano` have their instrument's title for a name.
    pub(crate) fn is_voice(&self, name: &str) -> bool {
        let is_title = |own: &str| {
            Instrument::named(name)
                .is_ok_and(|named| named.voice_name() == name && named.to_string() == own)
        };
        self.voice_name() == name || self.name.as_deref().is_some_and(is_title)
    }

    /// Parts that share this are one player's, who changes the sound.
    pub(crate) fn player(&self) -> (String, bool) {
        (self.to_string(), self.instrument.is_percussion())
    }

    /// Whether a score takes both for one part, as it does a violin's bowed and plucked notes.
    pub(super) fn shares_staff(&self, other: &Self) -> bool {
        match (&self.name, &other.name) {
            (Some(one), Some(two)) => one == two,
            (None, None) => self.instrument == other.instrument,
            _ => self.to_string() == other.to_string(),
        }
    }
}

/// The voice's name, or else the instrument's.
impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.name {
            Some(name) => f.pad(name),
            None => self.instrument.fmt(f),
        }
    }
}
