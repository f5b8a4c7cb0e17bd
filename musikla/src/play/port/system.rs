//! The system's MIDI ports, through midir.

use std::{
    fmt, thread,
    time::{Duration, Instant},
};

use midir::{MidiOutput, MidiOutputConnection, MidiOutputPort, SendError};

use super::Transmit;
use crate::{Error, ErrorKind, Result, play::find_named};

const CLIENT: &str = "Musikla";
/// JACK makes a connection, and empties midir's queue, only on its next cycle.
const LONGEST_CYCLE: Duration = Duration::from_millis(100);
/// That queue holds 2047 messages, and more corrupt it. Two stints can meet in one cycle.
const MOST_IN_A_STINT: u32 = 1000;

struct Connection {
    port: MidiOutputConnection,
    /// When the current stint began, and the messages in it so far.
    stint: (Instant, u32),
}

impl Connection {
    fn send(&mut self, bytes: &[u8]) -> Result<(), SendError> {
        let (start, count) = self.stint;
        if count == MOST_IN_A_STINT {
            thread::sleep(LONGEST_CYCLE.saturating_sub(start.elapsed()));
        }
        self.stint = match start.elapsed() < LONGEST_CYCLE {
            true => (start, count + 1),
            false => (Instant::now(), 1),
        };
        self.port.send(bytes).or_else(|_| {
            // midir opens ALSA without blocking, so a receiver that is only behind gives an error.
            thread::sleep(LONGEST_CYCLE);
            self.port.send(bytes)
        })
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        // Closing the port would drop the last releases.
        thread::sleep(LONGEST_CYCLE);
    }
}

pub(super) fn names() -> Result<Vec<String>> {
    Ok(ports(&client()?).1)
}

pub(super) fn open(wanted: &str) -> Result<Transmit> {
    let client = client()?;
    let (ports, names) = ports(&client);
    let index = find_named(&names, wanted, "MIDI port")?;
    let name = &names[index];
    let connection = client
        .connect(&ports[index], "out")
        .map_err(|cause| failure("open", name, cause))?;
    if cfg!(feature = "jack") {
        thread::sleep(LONGEST_CYCLE);
    }
    Ok(transmit(connection, name))
}

#[cfg(unix)]
pub(super) fn create(name: &str) -> Result<Transmit> {
    use midir::os::unix::VirtualOutput;

    if name.is_empty() || name.contains('\0') {
        return Err(Error::value(format!(
            "{name:?} cannot be the name of a MIDI port"
        )));
    }
    let connection = client()?
        .create_virtual(name)
        .map_err(|cause| failure("create", name, cause))?;
    Ok(transmit(connection, name))
}

#[cfg(not(unix))]
pub(super) fn create(_: &str) -> Result<Transmit> {
    Err(Error::new(
        ErrorKind::Unsupported,
        "this system has no virtual MIDI ports",
    )
    .with_help("make a port with a loopback driver, and open it by name"))
}

fn client() -> Result<MidiOutput> {
    MidiOutput::new(CLIENT).map_err(|cause| {
        Error::new(
            ErrorKind::Device,
            format!("cannot reach the system's MIDI service: {cause}"),
        )
    })
}

fn ports(client: &MidiOutput) -> (Vec<MidiOutputPort>, Vec<String>) {
    let named = |port| client.port_name(&port).ok().map(|name| (port, name));
    client.ports().into_iter().filter_map(named).unzip()
}

fn transmit(port: MidiOutputConnection, name: &str) -> Transmit {
    let stint = (Instant::now(), 0);
    let (mut connection, name) = (Connection { port, stint }, name.to_owned());
    Box::new(move |bytes| {
        connection
            .send(bytes)
            .map_err(|cause| failure("send to", &name, cause))
    })
}

fn failure(verb: &str, name: &str, cause: impl fmt::Display) -> Error {
    Error::new(
        ErrorKind::Device,
        format!("cannot {verb} the MIDI port `{name}`: {cause}"),
    )
}
