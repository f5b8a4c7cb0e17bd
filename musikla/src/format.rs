//! Reading and writing files.
//!
//! [`Music::save`](crate::Music::save) is the short way to write one.

#[cfg(feature = "flac")]
mod flac;
mod kind;
mod midi_writer;
mod notes;
mod paper;
mod pcm;
mod piece;
mod print;
#[cfg_attr(not(feature = "import"), path = "format/no_read.rs")]
mod read;
mod save;
#[cfg(feature = "score")]
mod scores;
mod sheet;
mod staged;
mod summary;
mod wav;

pub use kind::Format;
pub use paper::Paper;
pub use piece::{LoadOptions, Part, Piece};
pub use print::Dialect;
pub use save::{FileOutput, SaveOptions};
pub(crate) use sheet::Performance;
pub(crate) use staged::Staged;

use crate::{Event, Result, Warning, theory::Time};

/// Writes one format into a file that [`FileOutput`] stages and publishes.
trait Writer: Send {
    fn write(&mut self, event: &Event, file: &mut Staged) -> Result<()>;

    fn finish(&mut self, end: Time, file: &mut Staged) -> Result<Vec<Warning>>;
}
