//! What may stand on the right of an operator.

use std::time::Duration;

use self::sealed::{Count, Measured, Multiply, Transpose};
use super::{Extent, Music, Position, Var, node::Node, shift::Shift};
use crate::{
    Error, Result,
    theory::{Fraction, Interval, Length, Numeric, Time},
};

/// What music can be transposed by: semitones as any integer, an [`Interval`], or a [`Var`] of
/// either, which is read each time the stream reaches the music.
#[diagnostic::on_unimplemented(
    message = "music cannot be transposed by `{Self}`",
    label = "this is not a number of semitones or an interval",
    note = "write `a + 7`, `a + $interval` or `transpose(a; \"M3\")`; to play one phrase after another, write `a b`"
)]
pub trait Transposition: Transpose {}

/// How often music can be repeated: an integer, `true` for ever, `false` for not at all, or a
/// [`Var`] of one of those. A negative number plays nothing.
#[diagnostic::on_unimplemented(
    message = "music cannot be repeated `{Self}` times",
    label = "this is not a whole number, `true` or `false`"
)]
pub trait Times: Count {}

/// What may follow `*`: [`Times`] to repeat, or [`Music`] as the pattern of an arpeggio.
#[diagnostic::on_unimplemented(
    message = "music cannot be multiplied by `{Self}`",
    label = "this is neither a number of repeats nor an arpeggio pattern",
    note = "write `a * 3` to repeat, `a * true` to loop, `[Am] * (C D E)` for an arpeggio, or `a ** 1.5` to stretch"
)]
pub trait Multiplier: Multiply {}

/// How long something lasts: a [`Time`] or [`Duration`], a [`Length`], a number of whole notes, or
/// as long as some [`Music`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a length of music",
    label = "this is not a number of whole notes, a `Length`, a `Time` or music",
    note = "write `a ** 2` for two whole notes, or `a ** b` for the length of `b`"
)]
pub trait Span: Measured {}

#[derive(Clone, Debug)]
pub enum Measure {
    Time(Time),
    Length(Length),
    Music(Music),
}

impl Measure {
    /// Replaces music by the time that it lasts when played at `at`.
    pub(crate) fn settled(self, at: &Position) -> Result<Self> {
        match self {
            Self::Music(music) => at.walk_apart(&music).duration().map(Self::Time),
            settled => Ok(settled),
        }
    }

    pub(super) fn is_zero(&self) -> bool {
        match self {
            Self::Time(time) => *time == Time::ZERO,
            Self::Length(length) => *length == Length::ZERO,
            Self::Music(_) => false,
        }
    }
}

mod sealed {
    use super::{Measure, Music, Result};

    pub trait Transpose {
        fn transposed(self, music: Music, down: bool) -> Music;
    }

    pub trait Count {
        fn repeated(self, music: Music) -> Music;
    }

    pub trait Multiply {
        fn multiplied(self, music: Music) -> Music;
    }

    pub trait Measured {
        fn measure(self) -> Result<Measure>;
    }
}

fn shifted(music: Music, shift: Shift, down: bool) -> Music {
    let extent = music.extent();
    Music::new(
        Node::Transposed(music.grouped(), if down { -shift } else { shift }),
        extent,
    )
}

fn counted(music: Music, times: Option<u64>) -> Music {
    match (times, music.extent()) {
        (Some(0), _) => Music::empty(),
        (Some(_), extent) => Music::new(Node::Repeat(music, times), extent),
        (None, _) => Music::new(Node::Repeat(music, None), Extent::Endless),
    }
}

fn number(wholes: impl Numeric) -> Result<Measure> {
    wholes.fraction()?.measure()
}

macro_rules! integers {
    ($($type:ty)*) => {$(
        impl Transposition for $type {}
        impl Transpose for $type {
            fn transposed(self, music: Music, down: bool) -> Music {
                shifted(music, Shift::semitones(i64::try_from(self as i128).unwrap_or(i64::MAX)), down)
            }
        }

        impl Times for $type {}
        impl Count for $type {
            fn repeated(self, music: Music) -> Music {
                counted(music, Some(u64::try_from(self as i128).unwrap_or(0)))
            }
        }

        impl Span for $type {}
        impl Measured for $type {
            fn measure(self) -> Result<Measure> {
                number(self)
            }
        }
    )*};
}

integers!(i8 i16 i32 i64 isize u8 u16 u32 u64 usize);

impl Transposition for Interval {}
impl Transpose for Interval {
    fn transposed(self, music: Music, down: bool) -> Music {
        shifted(
            music,
            Shift::interval((self.steps(), self.semitones())),
            down,
        )
    }
}

impl<T: Transposition + Clone + Send + 'static> Transposition for Var<T> {}
impl<T: Transposition + Clone + Send + 'static> Transpose for Var<T> {
    fn transposed(self, music: Music, down: bool) -> Music {
        let extent = music.extent();
        Music::lazy(move |_| self.get().transposed(music.clone(), down)).with_extent(extent)
    }
}

impl Times for bool {}
impl Count for bool {
    fn repeated(self, music: Music) -> Music {
        counted(music, if self { None } else { Some(0) })
    }
}

impl<T: Times + Clone + Send + 'static> Times for Var<T> {}
impl<T: Times + Clone + Send + 'static> Count for Var<T> {
    fn repeated(self, music: Music) -> Music {
        Music::lazy(move |_| self.get().repeated(music.clone()))
    }
}

#[diagnostic::do_not_recommend]
impl<T: Times> Multiplier for T {}
impl<T: Times> Multiply for T {
    fn multiplied(self, music: Music) -> Music {
        self.repeated(music)
    }
}

impl Multiplier for Music {}
impl Multiply for Music {
    fn multiplied(self, music: Music) -> Music {
        music.arpeggio(self)
    }
}

impl Multiplier for &Music {}
impl Multiply for &Music {
    fn multiplied(self, music: Music) -> Music {
        music.arpeggio(self)
    }
}

impl Multiplier for Var<Music> {}
impl Multiply for Var<Music> {
    fn multiplied(self, music: Music) -> Music {
        music.arpeggio(self)
    }
}

macro_rules! spans {
    ($($type:ty: |$value:ident| $measure:expr;)*) => {$(
        impl Span for $type {}
        impl Measured for $type {
            fn measure(self) -> Result<Measure, Error> {
                let $value = self;
                Ok($measure)
            }
        }
    )*};
}

spans! {
    Time: |time| Measure::Time(time);
    Duration: |duration| Measure::Time(duration.into());
    Length: |length| Measure::Length(length);
    Fraction: |wholes| Measure::Length(wholes.try_into()?);
    f32: |wholes| number(wholes)?;
    f64: |wholes| number(wholes)?;
    Music: |music| Measure::Music(music);
    &Music: |music| Measure::Music(music.clone());
}
