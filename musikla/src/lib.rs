//! A music language embedded in Rust.
//!
//! [`music!`] reads ABC-like notation when your program compiles, and gives a [`Music`]: an
//! immutable value that is cheap to clone, may be endless, and yields its [`Event`]s lazily.
//!
//! ```
//! use musikla::prelude::*;
//!
//! let motif = music! { C D E C || };
//! let piece = music! { T120 L/4 :flute ($motif * 2 | r4 ($motif + 12)) };
//! assert_eq!(piece.notes()?.len(), 12);
//! # let folder = tempfile::tempdir()?;
//! # std::env::set_current_dir(&folder)?;
//! piece.save("round.mid")?; // the extension picks the format
//! # Ok::<(), musikla::Error>(())
//! ```
//!
//! A wrong note, a misspelt voice or a bar of the wrong length is a compile error, and
//! [`#[musikla::checked]`](checked) follows bars through variables and functions:
//!
//! ```compile_fail
//! musikla::music! { S3/4 L/4 C D E F || };
//! ```
//!
//! # Where to look
//!
//! | to | see |
//! | --- | --- |
//! | write notes | [`music!`], or [`Music`] in plain Rust |
//! | add harmony, drums and expression | [`compose`], [`theory`] |
//! | make music follow a game | [`play`], [`Var`] |
//! | choose fonts, samples and effects | [`synth`] |
//! | read and write files and scores | [`Music::save`], [`mod@format`] |
//! | play by hand | [`keyboard`], [`studio`] |
//! | change music without a rebuild | `script`, [`studio`] |
//!
//! # Features
//!
//! `decode`, `flac`, `import`, `score`, `script` and `terminal` are on by default, and need no
//! system library. `live` adds sound cards and MIDI ports, `jack` ports through JACK,
//! `global-keys` keys from every window, and `pdf` PDF scores; `rodio` and `kira` fit the player
//! into those crates. With no feature a game keeps the macro, the synthesizer and the detached
//! player.

#![forbid(unsafe_code)]

pub mod compose;
mod error;
pub mod format;
pub mod keyboard;
mod macros;
mod music;
pub mod play;
pub mod prelude;
mod score;
#[cfg(feature = "script")]
pub mod script;
pub mod studio;
pub mod synth;
pub mod theory;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

pub use error::{Error, ErrorKind, Result, Warning};
pub use music::{
    Annotation, Context, CustomEvent, Event, EventKind, Events, Lyric, Mark, Multiplier, Music,
    Note, Output, Position, Span, Times, Transposition, Var, Voice, bend, cc, setinstrument,
};
/// Checks the bars, ties and pitches of the music in a function, an `impl` block or an inline module,
/// under the settings where each phrase is played.
///
/// A bare [`music!`] cannot see behind `$name` or into a call. This attribute follows variables, the
/// library's functions and the item's own, `if` and loops. It adds nothing but errors and warnings.
///
/// ```
/// use musikla::{compose::*, prelude::*};
///
/// #[musikla::checked]
/// fn piece() -> Music {
///     let call = music! { C D E || };
///     let answer = music! { staccato(G F E) || };
///     music! { S3/4 L/4 $call * 2 ($answer + 12) }
/// }
/// # assert_eq!(piece().notes()?.len(), 9);
/// # Ok::<(), musikla::Error>(())
/// ```
///
/// A wrong bar is an error at its `||`:
///
/// ```compile_fail
/// # use musikla::prelude::*;
/// #[musikla::checked]
/// fn piece() -> Music {
///     let call = music! { C D E || }; // this bar is 1 beat too long
///     music! { S2/4 L/4 $call }
/// }
/// ```
///
/// A `||` that depends on what only running the program tells gets a warning that names the obstacle.
/// So does music that plays, but hardly as it was meant. Warnings show as uses of a deprecated
/// constant, whose name is that of the lint.
///
/// Music that the item returns, saves or plays starts from the default settings. For returned music,
/// the attribute can state those that its caller sets. `allow(…)` turns lints off:
///
/// ```
/// # use musikla::prelude::*;
/// #[musikla::checked(S3/4 L/8, allow(out_of_range))]
/// fn verse() -> Music {
///     music! { :piccolo C2 E2 G2 || c6 || }
/// }
/// ```
pub use musikla_macros::checked;
