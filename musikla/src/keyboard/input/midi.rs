//! MIDI instruments as an input.

use std::fmt;

use super::{Feed, Input};
use crate::Result;

/// The keys, pedals and controllers of a MIDI instrument. It needs the `live` feature.
///
/// ```no_run
/// use musikla::{keyboard::*, studio::Studio};
///
/// Studio::new().keyboard(Keyboard::midi()).input(MidiInput::named("Keystation")).play()?;
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct MidiInput {
    port: Port,
    #[cfg(feature = "live")]
    connections: Vec<midir::MidiInputConnection<()>>,
}

#[derive(Clone, Debug, Default)]
#[cfg_attr(
    not(feature = "live"),
    allow(dead_code, reason = "no port can be opened")
)]
enum Port {
    #[default]
    All,
    Named(String),
    Own(String),
}

impl MidiInput {
    /// Every port that there is when it starts, but the system's loop-back ports.
    pub fn new() -> Self {
        Self::default()
    }

    /// The port with this name, or else the only one whose name holds it.
    pub fn named(name: impl Into<String>) -> Self {
        Self::of(Port::Named(name.into()))
    }

    /// A port of its own, to which other programs can connect. Windows has none.
    pub fn create(name: impl Into<String>) -> Self {
        Self::of(Port::Own(name.into()))
    }

    fn of(port: Port) -> Self {
        Self {
            port,
            #[cfg(feature = "live")]
            connections: Vec::new(),
        }
    }

    /// The names of the ports.
    ///
    /// # Errors
    /// If the system has no MIDI service, or the `live` feature is off.
    pub fn list() -> Result<Vec<String>> {
        #[cfg(feature = "live")]
        return Ok(ports::list()?.into_iter().map(|(name, _)| name).collect());
        #[cfg(not(feature = "live"))]
        Err(crate::play::needs_live("MIDI ports"))
    }
}

impl Input for MidiInput {
    #[cfg(feature = "live")]
    fn start(&mut self, feed: Feed) -> Result<()> {
        self.connections = ports::open(&self.port, &feed)?;
        Ok(())
    }

    #[cfg(not(feature = "live"))]
    fn start(&mut self, _: Feed) -> Result<()> {
        Self::list().map(drop)
    }
}

impl fmt::Debug for MidiInput {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("MidiInput").field(&self.port).finish()
    }
}

#[cfg(feature = "live")]
mod ports {
    use std::{fmt::Display, sync::mpsc, thread};

    use midir::{MidiInput, MidiInputConnection, MidiInputPort};

    use super::{Feed, Port};
    use crate::{Error, ErrorKind, Result, Warning, keyboard::InputEvent, play::find_named};

    fn failed(cause: impl Display) -> Error {
        Error::new(
            ErrorKind::Device,
            format!("cannot open a MIDI input: {cause}"),
        )
    }

    fn client() -> Result<MidiInput> {
        let help = match cfg!(feature = "jack") {
            true => "the `jack` feature needs a running JACK server",
            false => "Linux needs ALSA's sequencer: `sudo modprobe snd-seq`",
        };
        MidiInput::new("musikla-in").map_err(|cause| failed(cause).with_help(help))
    }

    pub fn list() -> Result<Vec<(String, MidiInputPort)>> {
        let client = client()?;
        let named = |port| Some((client.port_name(&port).ok()?, port));
        Ok(client.ports().into_iter().filter_map(named).collect())
    }

    pub fn open(port: &Port, feed: &Feed) -> Result<Vec<MidiInputConnection<()>>> {
        // JACK calls back on its audio thread, where no action may run.
        let (sender, events) = mpsc::sync_channel(4096);
        let own = feed.clone();
        let forward = move || events.into_iter().for_each(|event| own.send(event));
        thread::Builder::new()
            .name("musikla midi in".into())
            .spawn(forward)?;
        let receiver = || {
            let sender = sender.clone();
            move |_, bytes: &[u8], (): &mut ()| {
                if let Some(event) = InputEvent::midi(bytes) {
                    let _ = sender.try_send(event);
                }
            }
        };
        let mut ports = list()?;
        match port {
            #[cfg(unix)]
            Port::Own(name) => {
                let made =
                    midir::os::unix::VirtualInput::create_virtual(client()?, name, receiver(), ());
                return Ok(vec![made.map_err(failed)?]);
            }
            #[cfg(not(unix))]
            Port::Own(name) => return Err(failed(format!("this system cannot create `{name}`"))),
            Port::Named(wanted) => {
                let names: Vec<_> = ports.iter().map(|(name, _)| name.clone()).collect();
                ports = vec![ports.swap_remove(find_named(&names, wanted, "MIDI input")?)];
            }
            // What this program sends must not come back as playing.
            Port::All => ports
                .retain(|(name, _)| !name.contains("Midi Through") && !name.starts_with("musikla")),
        }
        if ports.is_empty() {
            return Err(failed("there is none").with_help("plug an instrument in, and start again"));
        }
        let connect = |(name, port): &(String, _)| {
            client()?
                .connect(port, "in", receiver(), ())
                .map_err(|cause| failed(format_args!("{name}: {cause}")))
        };
        // Windows gives a port to one program only, and a busy one must not bar the others.
        let (opened, mut refused): (Vec<_>, Vec<_>) =
            ports.iter().map(connect).partition(Result::is_ok);
        if opened.is_empty() {
            refused.pop().transpose()?;
        }
        for error in refused.into_iter().filter_map(Result::err) {
            feed.warn(Warning::new(error.to_string()));
        }
        opened.into_iter().collect()
    }
}
