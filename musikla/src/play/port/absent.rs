//! What stands in for the system's MIDI ports without the `live` feature.

use super::Transmit;
use crate::{Result, play::needs_live};

pub(super) fn names() -> Result<Vec<String>> {
    Err(needs_live("MIDI ports"))
}

pub(super) fn open(_: &str) -> Result<Transmit> {
    Err(needs_live("MIDI ports"))
}

pub(super) use open as create;
