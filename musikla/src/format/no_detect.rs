//! Stands in for the readers when the `import` feature is off.

use super::load::{InputFormat, LoadOptions, LoadedFile};
use crate::{Error, Result};

pub(super) fn source_of(_: &[u8]) -> Option<InputFormat> {
    None
}

pub(super) fn contents(_: &[u8], _: Option<InputFormat>, _: &LoadOptions) -> Result<LoadedFile> {
    Err(Error::missing_feature("reading music files", "import"))
}
