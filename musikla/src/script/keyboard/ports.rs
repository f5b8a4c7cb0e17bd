//! Listening to MIDI ports.

use std::sync::atomic::Ordering::Relaxed;

use super::{performances::port_name, presets::in_voice};
use crate::{
    Error, ErrorKind, Music, Result, Var,
    keyboard::{Feed, Input, Keyboard, MidiInput, Performance},
    script::{Datum, FromDatum, failure, library::measure, machine::Machine},
};

/// What each reading has heard, so that a later playing does not listen again.
#[derive(Default)]
struct Heard(Var<Vec<Music>>);

struct Ports(Vec<MidiInput>);

impl Input for Ports {
    fn start(&mut self, feed: Feed) -> Result<()> {
        self.0
            .iter_mut()
            .try_for_each(|port| port.start(feed.clone()))
    }
}

/// What is played on a port, a list of them or all, up to the cut-off phrase.
pub(in crate::script) fn read_port(
    machine: &Machine,
    port: Datum,
    cutoff: Option<Music>,
) -> Result<Music> {
    let ports = match port {
        Datum::Bool(true) => vec![
            port_name(&machine.realm)
                .map(MidiInput::named)
                .unwrap_or_default(),
        ],
        Datum::Text(name) => vec![MidiInput::named(&*name)],
        Datum::List(_) if port.is_true() => Vec::<String>::from_datum(port, machine)?
            .into_iter()
            .map(MidiInput::named)
            .collect(),
        other => return Err(other.mismatch("`true`, a port's name or an array of names")),
    };
    let cutoff = cutoff.unwrap_or_default().fixed(machine.context.clone());
    measure(machine, &cutoff)?;
    if cutoff.notes()?.is_empty() {
        return Err(failure("reading from a port needs notes that end it")
            .with_help("add `cutoff_sequence = C,, C,, C,,`"));
    }
    let (realm, heard) = (&machine.realm, machine.state::<Heard>());
    if !realm.engine().allows_files {
        let error = Error::new(
            ErrorKind::Io,
            "this script is not allowed to read MIDI ports",
        );
        return Err(error.with_help("the host can allow it with `Engine::allow_files`"));
    }
    let number = realm.keys().port_reads.fetch_add(1, Relaxed);
    let known = heard.0.update(|heard| heard.get(number).cloned());
    if let Some(music) = known
        .filter(|_| realm.is_replay)
        .or(realm.engine().is_dry_run.then(Music::empty))
    {
        return Ok(music);
    }
    let keyboard = in_voice(machine, Keyboard::midi());
    let music = Performance::listen(Ports(ports), &cutoff)?.to_music([keyboard])?;
    heard.0.update(|heard| heard.push(music.clone()));
    Ok(music)
}
