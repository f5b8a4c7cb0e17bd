//! What every format that is written provides.

use super::staged::Staged;
use crate::{Event, Result, Warning, theory::Time};

/// Writes one format into a file that `FileOutput` stages and publishes.
pub(super) trait FormatWriter: Send {
    fn write(&mut self, event: &Event, file: &mut Staged) -> Result<()>;

    fn finish(&mut self, end: Time, file: &mut Staged) -> Result<Vec<Warning>>;
}
