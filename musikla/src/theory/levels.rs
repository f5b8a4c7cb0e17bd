//! Small numbers with a fixed range.

use std::{fmt, ops::RangeInclusive};

use musikla_syntax::tables::limits;

use crate::{Error, Result};

fn checked(noun: &str, value: i32, range: RangeInclusive<i64>) -> Result<i32> {
    if range.contains(&value.into()) {
        return Ok(value);
    }
    let (least, most) = range.into_inner();
    let to = if least < 0 { " to " } else { "-" };
    Err(Error::value(format!(
        "{noun} {value} is outside {least}{to}{most}"
    )))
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
                checked($noun, value, $range).map(|value| Self::clamped(value.into()))
            }

            /// The nearest valid value.
            pub(crate) const fn clamped(value: i64) -> Self {
                let (least, most) = (*$range.start(), *$range.end());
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
    Velocity(u8), "velocity", limits::VELOCITY, default 127
}

level! {
    /// A General MIDI program, from 1 (piano, the default) to 128.
    Program(u8), "program", limits::PROGRAM, default 1
}

level! {
    /// The octave of upper-case notes, from 0 to 9. In 4, the default, `C` is middle C.
    Octave(u8), "octave", limits::OCTAVE, default limits::DEFAULT_OCTAVE
}

level! {
    /// A position of the pitch wheel, from -8192 to 8191: two semitones each way.
    Bend(i16), "bend", RangeInclusive::new(-8192_i64, 8191), default 0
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

    /// Sets `controller` to `value`.
    ///
    /// # Errors
    /// If either is outside 0-127.
    pub fn new(controller: i32, value: i32) -> Result<Self> {
        Ok(Self {
            controller: checked("controller", controller, 0..=127)? as u8,
            value: checked("controller value", value, 0..=127)? as u8,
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
