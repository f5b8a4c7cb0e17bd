//! Scripts: the notation with variables, functions, loops and modules, run without a rebuild.
//!
//! An [`Engine`] says what scripts may use, and runs them. A [`Script`] gives the music, the
//! variables and the functions of one that has run.
//!
//! ```
//! use musikla::{Music, Var, script::Engine};
//!
//! let shift = Var::new(0);
//! let script = Engine::new().set("shift", shift.clone()).run(
//!     "fun up($m) => $m + 12;
//!      $motif = L/8 C E G;
//!      while true { $motif + $shift; up($motif) }",
//! )?;
//! assert_eq!(script.get::<Music>("motif")?.notes()?.len(), 3);
//! assert!(script.music().events().nth(1000).is_some());
//! # Ok::<(), musikla::Error>(())
//! ```
//!
//! A script cannot touch files unless the engine allows it, and its work and memory are bounded.

mod call;
mod code;
mod collections;
mod compile;
mod convert;
mod datum;
mod display;
mod engine;
mod files;
mod heap;
mod host;
pub(crate) mod included;
mod keyboard;
mod library;
mod limits;
mod lint;
mod machine;
mod members;
mod module;
mod name;
mod operators;
mod realm;
mod rehearsal;
mod scope;
mod session;
mod source;
mod table;
mod value;

use std::sync::{Mutex, MutexGuard, PoisonError};

use call::{Call, Callback};
use convert::{Expression, FromDatum, Rest};
use datum::{Closure, Datum, Native, Reference, failure, noun};
pub use engine::Engine;
#[cfg(feature = "terminal")]
pub(crate) use engine::Printer;
pub use host::{Arguments, HostFunction};
pub use session::Script;
use table::{Builtin, builtins};
pub use value::{FromValue, Handle, Value};

/// A panic in the host's code must not stop the tracks that share a script's values.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
