//! `--list`.

use std::io::{Write, stdout};

use anyhow::Result;
use musikla::keyboard::MidiInput;
use musikla::play::{MidiPort, Player};
use musikla::theory::Tuning;
use musikla_syntax::tables::programs;

use crate::arguments::Listing;
use crate::report;
use crate::session::Session;

pub fn print(listing: Listing, session: &Session) -> Result<()> {
    let lines = match listing {
        Listing::Devices => Player::devices()?,
        Listing::Ports => MidiPort::list()?,
        Listing::Inputs => MidiInput::list()?,
        Listing::Tunings => Tuning::library()
            .iter()
            .map(|(name, tuning)| format!("{name:<24} {tuning}"))
            .collect(),
        Listing::Instruments => instruments(),
        Listing::Functions => session.engine().start()?.names(),
    };
    if lines.is_empty() {
        report::note("none were found");
    }
    let mut out = stdout().lock();
    Ok(lines.iter().try_for_each(|line| writeln!(out, "{line}"))?)
}

fn instruments() -> Vec<String> {
    let line = |program| {
        let names = programs::all().filter(|(_, number)| *number == program);
        names.fold(format!("I{program:<4}"), |line, (name, _)| {
            format!("{line} :{name}")
        })
    };
    (1..=128)
        .map(line)
        .chain([format!("      :{}", programs::DRUMS)])
        .collect()
}
