//! MIDI instruments on a JACK server.

use std::thread;

use midir::{MidiOutput, MidiOutputConnection, os::unix::VirtualOutput};
use musikla::{Result, keyboard::*, prelude::*};

use crate::{
    controls,
    live::{eventually, tapped},
};

fn instrument(name: &str) -> MidiOutputConnection {
    MidiOutput::new(name)
        .unwrap()
        .create_virtual("out")
        .unwrap()
}

#[test]
#[ignore = "needs a JACK server"]
fn keys_velocity_pedal_and_controllers_arrive() -> Result<()> {
    let mut piano = instrument("upright");
    let (player, sent) = tapped()?;
    let is_heard = Var::new(false);
    let keys = Keyboard::midi();
    let buffer = Buffer::new([&keys]);
    let mut performer = Performer::new(
        &player,
        [keys, music! { @keyboard { midi: { $is_heard.set(true) } } }],
    )?;
    let missing = performer.attach(MidiInput::named("harmonium")).unwrap_err();
    assert!(missing.to_string().contains("upright:out"), "{missing}");
    performer.attach(MidiInput::named("upright"))?;
    // Channel pressure plays nothing.
    eventually("the connection", || {
        piano.send(&[0xD0, 1]).is_ok() && is_heard.get()
    });

    buffer.start();
    for message in [
        &[0xB0, 64, 127][..],
        &[0x90, 60, 33],
        &[0xF8],
        &[0xB0, 1, 77],
        &[0x91, 64, 99],
    ] {
        piano.send(message).unwrap();
    }
    eventually("the presses", || sent.get().contains("pedal +60 +64"));
    for message in [[0x90, 60, 0], [0x81, 64, 64], [0xB0, 64, 0]] {
        piano.send(&message).unwrap();
    }
    eventually("the releases", || sent.get().contains("-60 -64 lift"));
    buffer.stop();
    let music = buffer.to_music();
    let velocities: Vec<_> = music
        .notes()?
        .iter()
        .filter_map(|it| Some(it.note()?.velocity.get()))
        .collect();
    assert_eq!(velocities, [33, 99]);
    let moved: Vec<_> = controls(&music)
        .into_iter()
        .map(|(_, controller, value)| (controller, value))
        .collect();
    assert_eq!(moved, [(64, 127), (1, 77), (64, 0)]);
    Ok(())
}

#[cfg(feature = "script")]
#[test]
#[ignore = "needs a JACK server"]
fn a_script_reads_a_port_until_the_cutoff_phrase() -> Result<()> {
    let mut organ = instrument("organ");
    let script = "readmidi(port = \"organ\", cutoff_sequence = C,, D,,)";
    let reader = thread::spawn(|| musikla::script::Engine::new().allow_files().run(script));
    eventually("the connection", || {
        let listing = std::process::Command::new("jack_lsp")
            .args(["-c", "organ:out"])
            .output()
            .unwrap();
        String::from_utf8_lossy(&listing.stdout).contains("musikla")
    });
    for key in [60, 36, 67, 36, 38] {
        for velocity in [90, 0] {
            thread::sleep(std::time::Duration::from_millis(40));
            organ.send(&[0x90, key, velocity]).unwrap();
        }
    }
    eventually("the end of the reading", || reader.is_finished());
    assert_eq!(
        musikla_tests::keys(&reader.join().unwrap()?.music()),
        [60, 36, 67]
    );
    Ok(())
}
