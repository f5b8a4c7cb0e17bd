//! Stands in for the readers when the `import` feature is off.

use super::piece::{Contents, LoadOptions, Source};
use crate::{Error, Result};

pub(super) fn source_of(_: &[u8]) -> Option<Source> {
    None
}

pub(super) fn contents(_: &[u8], _: Option<Source>, _: &LoadOptions) -> Result<Contents> {
    Err(Error::missing_feature("reading music files", "import"))
}
