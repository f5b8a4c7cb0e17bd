//! Small numbers with a fixed range.

use std::fmt;

use musikla_syntax::rules::arguments::{self, Range};
use musikla_syntax::tables::limits::DEFAULT_OCTAVE;

use crate::{Error, Result};

/// The number, if it lies in a range. The message names the range, so it needs no help.
pub(super) fn checked<T: Copy + Into<f64>>(value: T, range: &Range) -> Result<T> {
    match range.check(value.into()) {
        Ok(()) => Ok(value),
        Err(mistake) => Err(Error::value(mistake.message)),
    }
}

macro_rules! level {
    ($(#[$doc:meta])* $type:ident($inner:ty), $noun:literal, $range:expr, default $default:expr) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $type($inner);

        impl $type {
            #[doc = concat!("The ", $noun, " with this number.")]
            ///
            /// # Errors
            /// If the number is out of range.
            pub fn new(value: i32) -> Result<Self> {
                checked(value, &$range).map(|value| Self::clamped(value.into()))
            }

            /// The nearest valid value.
            pub(crate) const fn clamped(value: i64) -> Self {
                let (least, most) = ($range.least as i64, $range.most as i64);
                Self(if value < least { least } else if value > most { most } else { value } as $inner)
            }

            /// The number.
            pub const fn get(self) -> $inner {
                self.0
            }
        }

        impl Default for $type {
            fn default() -> Self {
                Self($default)
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

level! {
    /// How hard a note is played, from 0 (silent) to 127, the default.
    Velocity(u8), "velocity", arguments::VELOCITY, default 127
}

level! {
    /// A General MIDI program, from 1 (piano, the default) to 128.
    Program(u8), "program", arguments::PROGRAM, default 1
}

level! {
    /// The octave of upper-case notes, from 0 to 9. In 4, the default, `C` is middle C.
    Octave(u8), "octave", arguments::OCTAVE, default DEFAULT_OCTAVE
}

level! {
    /// A position of the pitch wheel, from -8192 to 8191: two semitones each way.
    Bend(i16), "bend", arguments::BEND, default 0
}

/// A MIDI control change.
///
/// ```
/// use musikla::theory::Control;
///
/// let pedal_down = Control::new(64, 127)?;
/// assert_eq!(pedal_down.controller(), 64);
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Control {
    controller: u8,
    value: u8,
}

impl Control {
    /// The controller of the sustain pedal.
    pub(crate) const SUSTAIN: u8 = 64;
    pub(crate) const EXPRESSION: u8 = 11;

    /// Sets `controller` to `value`.
    ///
    /// # Errors
    /// If either is outside 0-127.
    pub fn new(controller: i32, value: i32) -> Result<Self> {
        Ok(Self {
            controller: checked(controller, &arguments::CONTROLLER)? as u8,
            value: checked(value, &arguments::CONTROLLER_VALUE)? as u8,
        })
    }

    /// Which controller changes.
    pub const fn controller(self) -> u8 {
        self.controller
    }

    /// Its new value.
    pub const fn value(self) -> u8 {
        self.value
    }
}
