//! What `$name`, a call or a Rust block may give.

use musikla_syntax::tree::Level;

use crate::theory::{
    Dynamic, Instrument, Key, Length, Meter, Numeric, Octave, Program, Tempo, Velocity,
};
use crate::{Music, Result, Var, Voice};

/// A value that can stand among notes.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not music",
    label = "this stands among notes, but cannot be played",
    note = "music, a pitch, a chord, a voice or a setting such as a tempo can be played, and so can a list of them",
    note = "a number needs an operator before it: `C + $n` transposes, `C * $n` repeats, `C ** $n` stretches, and `T$n` sets the tempo"
)]
pub trait Item {
    fn into_music(self) -> Music;
}

pub fn item(value: impl Item) -> Music {
    value.into_music()
}

#[diagnostic::do_not_recommend]
impl<T: Into<Music>> Item for T {
    fn into_music(self) -> Music {
        self.into()
    }
}

/// A block that is only run for its effect.
#[diagnostic::do_not_recommend]
impl Item for () {
    fn into_music(self) -> Music {
        Music::empty()
    }
}

macro_rules! lists {
    ($([$($size:tt)*] $list:ty,)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Item, $($size)*> Item for $list {
            fn into_music(self) -> Music {
                Music::sequence(self.into_iter().map(item))
            }
        }
    )*};
}

lists! {
    [] Option<T>,
    [] Vec<T>,
    [const N: usize] [T; N],
}

#[diagnostic::do_not_recommend]
impl<T: Item + Clone> Item for &[T] {
    fn into_music(self) -> Music {
        self.to_vec().into_music()
    }
}

macro_rules! settings {
    ($($setting:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Item for $setting {
            fn into_music(self) -> Music {
                Voice::from(self).into()
            }
        }

        #[diagnostic::do_not_recommend]
        impl Item for Result<$setting> {
            fn into_music(self) -> Music {
                self.map(Voice::from).into()
            }
        }

        #[diagnostic::do_not_recommend]
        impl Item for Var<$setting> {
            fn into_music(self) -> Music {
                modifier(self)
            }
        }
    )*};
}

settings!(Dynamic Instrument Key Length Meter Octave Program Tempo Velocity);

/// A value that can be used as a voice.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a voice",
    label = "this is neither a `Voice` nor a setting such as an instrument or a tempo",
    note = "make a voice with `voice!(:violin V90)`; to play music, write `$name` with no colon"
)]
pub trait Setting: Sized {
    fn into_voice(self) -> Voice;

    fn into_modifier(self) -> Music {
        self.into_voice().into()
    }
}

pub fn voice(setting: impl Setting) -> Voice {
    setting.into_voice()
}

pub fn modifier(setting: impl Setting) -> Music {
    setting.into_modifier()
}

#[diagnostic::do_not_recommend]
impl<T: Into<Voice>> Setting for T {
    fn into_voice(self) -> Voice {
        self.into()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Into<Voice> + Clone + Send + 'static> Setting for Var<T> {
    fn into_voice(self) -> Voice {
        self.get().into()
    }

    fn into_modifier(self) -> Music {
        Music::lazy::<Voice>(move |_| self.get().into()).with_extent(crate::music::Extent::Finite)
    }
}

/// What may follow `T`, `V`, `O` or `I`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a number",
    label = "a modifier takes a number, or a `Var` of one",
    note = "a `Tempo` or a `Velocity` is a modifier by itself: leave out the letter"
)]
pub trait Amount {
    fn setting(self, level: Level) -> Music;
}

pub fn computed(level: Level, amount: impl Amount) -> Music {
    amount.setting(level)
}

#[diagnostic::do_not_recommend]
impl<T: Numeric> Amount for T {
    fn setting(self, level: Level) -> Music {
        let number = self.fraction();
        number
            .and_then(|number| Voice::of_level(level, number))
            .into()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Numeric + Clone + Send + 'static> Amount for Var<T> {
    fn setting(self, level: Level) -> Music {
        Music::lazy(move |_| self.get().setting(level)).with_extent(crate::music::Extent::Finite)
    }
}
