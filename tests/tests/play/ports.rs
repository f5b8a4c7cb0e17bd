//! What a MIDI port is sent.

use std::sync::mpsc::{self, Receiver};

use musikla::{
    Error,
    compose::pizzicato,
    play::{MidiPort, Track},
    prelude::*,
    synth::Decibels,
    theory::Program,
};

use crate::rig::*;

fn wired(
    music: Music,
    set_up: impl FnOnce(MidiPort) -> MidiPort,
) -> (Rig, Track, Receiver<Vec<u8>>) {
    let (sender, messages) = mpsc::channel();
    let port = MidiPort::from_fn(move |bytes| sender.send(bytes.to_vec()).map_err(Error::other));
    let (rig, track) = Rig::playing(brisk(music));
    rig.player.connect(set_up(port)).unwrap();
    (rig, track, messages)
}

fn sent(messages: &Receiver<Vec<u8>>) -> Vec<Vec<u8>> {
    messages.try_iter().collect()
}

/// The channel, from 1, and the key of each note-on.
fn presses(messages: &Receiver<Vec<u8>>) -> Vec<(u8, u8)> {
    let presses = messages.try_iter().filter(|bytes| bytes[0] >> 4 == 9);
    presses.map(|bytes| (bytes[0] % 16 + 1, bytes[1])).collect()
}

#[test]
fn a_release_comes_before_the_next_press_of_its_key() {
    let (mut rig, _, messages) = wired(music! { :violin V90 G G }, |port| port);
    rig.run(1100);
    let (on, off) = (vec![0x90, 67, 90], vec![0x80, 67, 64]);
    assert_eq!(
        sent(&messages),
        [vec![0xC0, 40], on.clone(), off.clone(), on, off]
    );
}

#[test]
fn a_short_note_does_not_end_a_long_one_on_its_key() {
    let (mut rig, _, messages) = wired(music! { G4 | r G }, |port| {
        port.route("acoustic_grand_piano", 1).unwrap()
    });
    rig.run(1900);
    assert!(sent(&messages).iter().all(|bytes| bytes[0] >> 4 != 8));
    rig.run(200);
    assert_eq!(sent(&messages), [[0x80, 67, 64]]);
}

#[test]
fn every_way_of_stopping_releases_notes_and_pedals() {
    let ways: [fn(Rig, Track) -> Option<Rig>; 6] = [
        |rig, track| Some(rig).inspect(|_| track.stop(At::Now)),
        |rig, track| Some(rig).inspect(|_| track.pause()),
        |rig, track| Some(rig).inspect(|_| track.switch_to(music! { r }, At::Now)),
        |rig, _| Some(rig).inspect(|rig| rig.player.stop_all(std::time::Duration::from_millis(50))),
        |rig, _| rig.player.close().map(|()| None).unwrap(),
        |_, _| None,
    ];
    for way in ways {
        let (mut rig, track, messages) =
            wired(music! { :church_organ cc(64, 127) [CG]16 }, |port| port);
        rig.run(500);
        assert_eq!(presses(&messages), [(1, 60), (1, 67)]);
        let _alive = way(rig, track).map(|mut rig| (rig.run(100), rig));
        assert_eq!(
            sent(&messages),
            [[0xB0, 64, 0], [0x80, 60, 64], [0x80, 67, 64]]
        );
    }
}

#[test]
fn resuming_presses_the_pedal_and_the_keys_again() {
    let (mut rig, track, messages) = wired(music! { cc(64, 127) C }, |port| port);
    rig.run(100);
    track.pause();
    rig.run(1000);
    sent(&messages);
    track.resume();
    rig.run(500);
    assert_eq!(
        sent(&messages),
        [
            [0xB0, 64, 127],
            [0x90, 60, 127],
            [0x80, 60, 64],
            [0xB0, 64, 0]
        ]
    );
}

#[test]
fn volume_and_transposition_reach_a_port() {
    let (mut rig, track, messages) = wired(music! { V100 C C }, |port| port);
    // General MIDI's curve is 40 log10 of the velocity.
    track.set_volume(Decibels(40.0 * 0.5_f32.log10()), AT_ONCE);
    track.set_transposition(2);
    rig.run(100);
    track.set_volume(Decibels::SILENCE, AT_ONCE);
    track.set_transposition(0);
    rig.run(1000);
    assert_eq!(sent(&messages)[1..], [[0x90, 62, 50], [0x80, 62, 64]]);
}

#[test]
fn an_instrument_is_chosen_with_its_plucked_notes_and_a_singer_by_voice() {
    let trio = music! { :cello C, pizzicato(D,) | :soprano e | :flute g };
    let (mut rig, _, messages) = wired(trio, |port| port.only_voices(["cello", "soprano"]));
    rig.run(1100);
    let keys: Vec<_> = presses(&messages).iter().map(|(_, key)| *key).collect();
    assert_eq!(keys, [48, 76, 50]);
}

#[test]
fn voices_and_channels_are_routed_and_filtered() {
    type SetUp = fn(MidiPort) -> MidiPort;
    let lead = Voice::new().named("lead");
    let cases: [(SetUp, &[(u8, u8)]); 5] = [
        (|port| port, &[(1, 60), (2, 62), (10, 64)]),
        (
            |port| port.route("lead", 1).unwrap(),
            &[(2, 60), (1, 62), (10, 64)],
        ),
        (
            |port| port.only_voices(["lead", "drums"]),
            &[(1, 62), (10, 64)],
        ),
        (
            |port| port.only_channels([5, 7]).unwrap(),
            &[(5, 60), (7, 62)],
        ),
        (
            |port| {
                port.route("violin", 3)
                    .unwrap()
                    .only_channels([4, 10])
                    .unwrap()
            },
            &[(4, 62), (10, 64)],
        ),
    ];
    for (set_up, expected) in cases {
        let (mut rig, _, messages) = wired(music! { :violin C | :$lead D | :drums E }, set_up);
        rig.run(20);
        assert_eq!(presses(&messages), expected);
    }
    let error = MidiPort::from_fn(|_| Ok(())).route("lead", 17).unwrap_err();
    assert_eq!(error.message(), "MIDI channel 17 is outside 1-16");
}

#[test]
fn channels_are_reused_and_a_shortage_is_told_once() {
    let parts = || (1..=20).map(|n| music! { V1 C/8 }.with(Program::new(n).unwrap()));
    let (mut rig, _, messages) = wired(Music::sequence(parts()), |port| port);
    rig.run(1300);
    let channels: Vec<_> = presses(&messages)
        .into_iter()
        .map(|(channel, _)| channel)
        .collect();
    assert!(channels.len() == 20 && !channels.contains(&10) && rig.failures().is_empty());

    let (mut rig, _, messages) = wired(Music::parallel(parts()), |port| port);
    rig.run(100);
    assert_eq!(presses(&messages).len(), 15);
    assert!(
        matches!(&rig.failures()[..], [only] if only.contains("no MIDI channel is free for `Dulcimer`"))
    );
}

#[test]
fn a_port_that_fails_once_is_not_left_with_a_drone() {
    let (sender, messages) = mpsc::channel();
    let port = MidiPort::from_fn(move |bytes| match bytes {
        [0x90, 62, _] => Err(Error::other("busy")),
        _ => sender.send(bytes.to_vec()).map_err(Error::other),
    });
    let (mut rig, _) = Rig::playing(brisk(music! { cc(64, 127) (C16 | r D) }));
    rig.player.connect(port).unwrap();
    rig.run(1000);
    assert_eq!(rig.failures(), ["busy"]);
    assert_eq!(
        sent(&messages)[2..],
        [[0x90, 60, 127], [0xB0, 64, 0], [0xB0, 123, 0]]
    );
}
