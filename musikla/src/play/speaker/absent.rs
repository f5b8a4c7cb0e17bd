//! What stands in for sound cards without the `live` feature.

use std::{env, path::Path, sync::Arc};

use super::{Settings, hub::Hub};
use crate::{Error, ErrorKind, Result};

pub(super) enum Speaker {}

impl Speaker {
    pub fn open(_: Settings) -> Result<(Arc<Hub>, Self)> {
        Err(needs_live("sound cards"))
    }

    pub fn reopen(&mut self, _: &Hub, _: Option<&str>) -> Result<()> {
        match *self {}
    }

    pub fn check(&mut self, _: &Hub) {}

    pub fn drain(&mut self, _: &Hub) {}
}

pub(super) fn names() -> Result<Vec<String>> {
    Err(needs_live("sound cards"))
}

/// The error for `things` that need the `live` feature, with the command that turns it on.
pub(crate) fn needs_live(things: &str) -> Error {
    let program = env::current_exe().unwrap_or_default();
    let name = program.file_stem().unwrap_or_default().to_string_lossy();
    let is_example = program
        .parent()
        .and_then(Path::file_name)
        .is_some_and(|folder| folder == "examples");
    let command = if is_example {
        format!("cargo run --release --features musikla/live --example {name}")
    } else if name == "musikla" {
        "cargo install --path musikla/cli --features live".to_owned()
    } else {
        "cargo add musikla --features live".to_owned()
    };
    let mut help = format!("run `{command}`");
    if cfg!(target_os = "linux") {
        help += ", after `sudo apt install pkg-config libasound2-dev` or its like";
    }
    if name == "musikla" {
        help += "; files need no feature, as with `-o song.wav`";
    }
    Error::new(
        ErrorKind::Unsupported,
        format!("{things} need the `live` feature"),
    )
    .with_help(help)
}
