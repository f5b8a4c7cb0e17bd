//! Stands in for the readers when the `import` feature is off.

use super::load::{Contents, InputFormat, LoadOptions};
use crate::{Error, Result};

pub(super) fn source_of(_: &[u8]) -> Option<InputFormat> {
    None
}

pub(super) fn contents(_: &[u8], _: Option<InputFormat>, _: &LoadOptions) -> Result<Contents> {
    Err(Error::missing_feature("reading music files", "import"))
}
