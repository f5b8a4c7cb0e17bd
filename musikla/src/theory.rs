//! The values that music is made of. Each type holds only valid values.
//!
//! ```
//! use musikla::theory::{Chord, Interval, Pitch};
//!
//! let root: Pitch = "F#4".parse()?;
//! assert_eq!(root.transpose(Interval::MAJOR_THIRD)?.to_string(), "A#4");
//! assert_eq!(Chord::from_suffix(root, "m")?.to_string(), "F#4 A4 C#5");
//! # Ok::<(), musikla::Error>(())
//! ```

mod chord;
mod dynamic;
mod fraction;
mod instrument;
mod interval;
mod key;
mod levels;
mod meter;
mod number;
mod pitch;
mod scale;
mod tempo;
mod time;
mod tuning;

pub use chord::{Chord, ChordQuality};
pub use dynamic::Dynamic;
pub use fraction::Fraction;
pub use instrument::Instrument;
pub use interval::{Interval, IntervalQuality};
pub use key::{Key, Mode};
pub use levels::{Bend, Control, Octave, Program, Velocity};
pub use meter::Meter;
pub use number::{Integer, Numeric};
pub use pitch::{Letter, Pitch};
pub use scale::Scale;
pub use tempo::Tempo;
pub use time::{Length, Time};
pub use tuning::{Stop, Tuning};
