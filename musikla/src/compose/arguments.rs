//! What the vocabulary's functions accept, and checks of their numbers.

use musikla_syntax::rules::arguments::Range;

use super::{drums, line::Onset};
use crate::{
    Error, Music, Position, Result, Transposition, Voice,
    music::{Extent, Measure},
    theory::{Fraction, Instrument, Interval, Key, Numeric, Pitch, Program, Scale, Time, Tuning},
};

/// Whatever music can be [transposed](Transposition) by, or the name of an interval, such as `"m3"`.
#[diagnostic::on_unimplemented(message = "`{Self}` is neither semitones nor an interval")]
pub trait IntoInterval: sealed::IntoInterval {}

/// A list of phrases, or one piece of [`Music`] whose notes, chords and rests are the phrases.
#[diagnostic::on_unimplemented(message = "`{Self}` is neither music nor a list of music")]
pub trait IntoPhrases: sealed::IntoPhrases {}

/// A [`Scale`], a [`Key`], or text for [`Scale::named`], such as `"dorian"` or `"D major"`.
#[diagnostic::on_unimplemented(message = "`{Self}` is neither a scale nor the name of one")]
pub trait IntoScale: sealed::IntoScale {}

/// [`Music`], or the names of drums as [`drums`] takes them.
#[diagnostic::on_unimplemented(message = "`{Self}` is neither music nor the name of a drum")]
pub trait IntoSound: sealed::IntoSound {}

/// A [`Tuning`], or text that parses as one, such as `"drop_d capo 2"`.
#[diagnostic::on_unimplemented(message = "`{Self}` is neither a tuning nor the name of one")]
pub trait IntoTuning: sealed::IntoTuning {}

/// A [`Voice`], an [`Instrument`], a [`Program`], or the name of an instrument.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is neither a voice nor the name of an instrument"
)]
pub trait IntoVoice: sealed::IntoVoice {}

mod sealed {
    use super::{Music, Phrases, Result, ScaleOn, Tuning, Voice};

    pub trait IntoInterval {
        fn applied_to(self, music: Music) -> Music;
    }

    pub trait IntoPhrases {
        fn phrases(self) -> Phrases;
    }

    pub trait IntoScale {
        fn scale(self) -> ScaleOn;
    }

    pub trait IntoSound {
        fn sound(self) -> Music;
    }

    pub trait IntoTuning {
        fn tuning(self) -> Result<Tuning>;
    }

    pub trait IntoVoice {
        fn voice(self) -> Result<Voice>;
    }
}

macro_rules! accept {
    ($trait:ident::$method:ident -> $result:ty { $($($type:ty),+ => $convert:expr;)* }) => {$($(
        impl $trait for $type {}
        impl sealed::$trait for $type {
            #[allow(clippy::useless_conversion, clippy::useless_asref, reason = "one closure serves several types")]
            fn $method(self) -> $result {
                let convert: fn($type) -> $result = $convert;
                convert(self)
            }
        }
    )+)*};
}

accept!(IntoPhrases::phrases -> Phrases {
    Music, &Music => |music| Phrases::NotesOf(music.into());
});

accept!(IntoScale::scale -> ScaleOn {
    &str, &String => |name| ScaleOn::Named(name.into());
    String => ScaleOn::Named;
    Scale => ScaleOn::Fixed;
    &Scale => |scale| ScaleOn::Fixed(scale.clone());
    Key => |key| ScaleOn::Fixed(key.into());
});

accept!(IntoSound::sound -> Music {
    &str, &String, String => |names| drums(names);
    Music, &Music, Pitch => |music| music.into();
});

accept!(IntoTuning::tuning -> Result<Tuning> {
    &str, &String, String => |text| text.parse();
    Tuning => Ok;
    &Tuning => |tuning| Ok(tuning.clone());
});

accept!(IntoVoice::voice -> Result<Voice> {
    &str, &String, String => |name| Instrument::named(name.as_ref()).map(Voice::from);
    Voice, &Voice, Instrument, Program => |voice| Ok(voice.into());
});

#[diagnostic::do_not_recommend]
impl<T: Transposition> IntoInterval for T {}
impl<T: Transposition> sealed::IntoInterval for T {
    fn applied_to(self, music: Music) -> Music {
        music.transpose(self)
    }
}

impl IntoInterval for &str {}
impl sealed::IntoInterval for &str {
    fn applied_to(self, music: Music) -> Music {
        self.parse().map(|by: Interval| music.transpose(by)).into()
    }
}

#[diagnostic::do_not_recommend]
impl<I: IntoIterator<Item: Into<Music>>> IntoPhrases for I {}
impl<I: IntoIterator<Item: Into<Music>>> sealed::IntoPhrases for I {
    fn phrases(self) -> Phrases {
        Phrases::List(self.into_iter().map(Into::into).collect())
    }
}

#[derive(Clone, Debug)]
pub enum Phrases {
    NotesOf(Music),
    List(Vec<Music>),
}

impl IntoPhrases for Phrases {}
impl sealed::IntoPhrases for Phrases {
    fn phrases(self) -> Self {
        self
    }
}

impl Phrases {
    /// The music that `join` makes of the phrases, of which there is at least one.
    pub(super) fn joined(
        self,
        extent: Extent,
        join: impl Fn(Vec<Music>, &Position) -> Result<Music> + Send + Sync + 'static,
    ) -> Music {
        let make = move |at: &Position| {
            let phrases = match &self {
                Self::NotesOf(music) => Onset::all(music, at)?.iter().map(Onset::music).collect(),
                Self::List(phrases) => phrases.clone(),
            };
            if phrases.is_empty() {
                return Err(Error::value("this list holds no music"));
            }
            join(phrases, at)
        };
        Music::lazy(make).with_extent(extent)
    }
}

/// A scale that may still lack its tonic.
#[derive(Clone, Debug)]
pub enum ScaleOn {
    Named(String),
    Fixed(Scale),
}

impl ScaleOn {
    pub(super) fn on(&self, tonic: Pitch) -> Result<Scale> {
        match self {
            Self::Named(name) => Scale::named(tonic, name),
            Self::Fixed(scale) => Ok(scale.clone()),
        }
    }
}

impl Voice {
    /// Only the settings that tell who plays.
    pub(super) fn player(&self) -> Self {
        Self {
            name: self.name.clone(),
            instrument: self.instrument.clone(),
            ..Self::new()
        }
    }

    pub(super) fn is_percussion(&self) -> bool {
        self.instrument
            .as_ref()
            .is_some_and(Instrument::is_percussion)
    }
}

/// The number, if it lies in a range.
pub(super) fn within(number: impl Numeric, range: &Range) -> Result<Fraction> {
    let number = number.fraction()?;
    range.check(number.to_f64())?;
    Ok(number)
}

/// A number of things to make.
pub(super) fn count(number: i32, range: &Range) -> Result<usize> {
    within(number, range).map(|_| number as usize)
}

/// How long a span lasts at a place.
pub(super) fn time_of(span: &Result<Measure>, at: &Position) -> Result<Time> {
    match span.clone()? {
        Measure::Time(time) => Ok(time),
        Measure::Length(length) => Ok(at.context().time_of(length)),
        Measure::Music(music) => at.walk_apart(&music).duration(),
    }
}
