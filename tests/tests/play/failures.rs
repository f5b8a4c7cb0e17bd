//! Music that goes wrong stops its own track and no other.

use std::{
    sync::{Mutex, mpsc},
    time::Duration,
};

use musikla::{Error, ErrorKind, prelude::*};

use crate::rig::*;

/// The error of a track that reaches `fault` under a held pedal, beside a track that must go on.
fn error_of(fault: Music, settings: Settings) -> Error {
    let mut rig = Rig::with(settings);
    let good = rig.player.play(brisk(music! { V0 G * true }));
    let bad = rig
        .player
        .play(brisk(music! { :church_organ cc(64, 127) C $fault D }));
    assert!(level(&rig.run(250)) > 0.01);
    rig.run(2650);
    assert_eq!(level(&rig.run(50)), 0.0, "its notes are released");
    assert_eq!(
        rig.notes(),
        [
            (0, 67),
            (0, 60),
            (500, 67),
            (1000, 67),
            (1500, 67),
            (2000, 67),
            (2500, 67)
        ]
    );
    assert!(bad.is_finished() && !good.is_finished() && good.error().is_none());
    let error = bad.error().expect("the host can read the error");
    assert_eq!(rig.failures(), [error.to_string()]);
    error
}

#[test]
fn a_closure_that_panics() {
    let error = error_of(
        Music::lazy(|_| -> Music { panic!("out of {}", "ideas") }),
        settings(),
    );
    assert!(
        error.message().contains("panicked: out of ideas"),
        "{error}"
    );
}

#[test]
fn a_closure_that_stalls() {
    let (_never_sent, gate) = mpsc::channel::<()>();
    let gate = Mutex::new(gate);
    let stall = Music::lazy(move |_| {
        gate.lock()
            .unwrap()
            .recv()
            .map_or(Music::empty(), |()| Music::empty())
    });
    let error = error_of(stall, settings().stall_limit(Duration::from_secs(2)));
    assert!(error.message().contains("ran for 2s"), "{error}");
}

#[test]
fn endless_events_of_no_length() {
    let error = error_of(Music::generate(|_| std::iter::repeat(cc(1, 1))), settings());
    assert_eq!(
        (error.kind(), error.place()),
        (ErrorKind::Limit, Some("at 0:00.500"))
    );
}

#[test]
fn an_endless_loop_of_nothing() {
    let error = error_of(Music::lazy(|_| Music::empty()).forever(), settings());
    assert_eq!(error.kind(), ErrorKind::Limit);
}

#[test]
fn a_note_off_the_keyboard() {
    let up = 100;
    assert_eq!(
        error_of(music! { C + $up }, settings()).kind(),
        ErrorKind::Value
    );
}

#[test]
fn a_closure_may_use_the_player_that_runs_it() {
    let (mut rig, other) = Rig::playing(drone());
    let handle = other.clone();
    rig.player.play(Music::lazy(move |_| {
        handle.stop(At::Now);
        Music::empty()
    }));
    rig.run(100);
    assert!(other.is_finished());
}

#[test]
fn an_effect_that_panics_is_left_out() {
    let mut rig = Rig::with(settings().sound(sound().effect(|_, _| panic!("broken effect"))));
    rig.player.play(drone());
    assert!(level(&rig.run(200)) > 0.01);
    assert!(matches!(&rig.failures()[..], [only] if only.contains("effect")));
}

#[test]
fn one_track_too_many_is_an_error_and_room_comes_back() {
    let mut rig = Rig::new();
    let tracks: Vec<_> = (0..257).map(|_| rig.player.play(music! { r })).collect();
    assert!(tracks[255].error().is_none());
    assert_eq!(
        tracks[256].error().map(|error| error.kind()),
        Some(ErrorKind::Limit)
    );
    rig.player.stop_all(AT_ONCE);
    rig.run(20);
    assert!(rig.player.play(music! { r }).error().is_none());
}

#[test]
fn commands_wait_for_an_audio_side_that_is_not_running() {
    let (mut rig, track) = Rig::playing(brisk(music! { C }));
    (0..=5000).for_each(|step| track.set_transposition(step / 1000));
    track.switch_to(brisk(music! { G }), At::End);
    rig.run(600);
    assert_eq!(rig.notes().last(), Some(&(500, 72)));
}

#[test]
fn more_notes_at_once_than_the_queues_hold_are_all_played() {
    let (mut rig, track) = Rig::playing(Music::parallel(vec![brisk(music! { V0 C }); 5000]));
    (0..150).for_each(|_| drop(rig.run(4)));
    assert_eq!(rig.notes().len(), 5000);
    assert!(track.is_finished());
}

#[test]
fn waiting_gives_the_first_failure_and_ends_when_the_audio_side_is_dropped() {
    let player = Player::silent(settings()).unwrap();
    player.play(Pitch::from_midi(200));
    assert_eq!(player.wait().unwrap_err().kind(), ErrorKind::Value);

    let (player, audio) = Player::detached(settings()).unwrap();
    let track = player.play(drone());
    drop(audio);
    assert!(player.wait().is_ok() && track.is_finished());
}

#[cfg(all(target_os = "linux", not(feature = "live")))]
#[test]
fn without_the_live_feature_playing_gives_the_command_to_run() {
    let error = music! { C }.play().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    assert!(
        error
            .help()
            .unwrap()
            .contains("`cargo add musikla --features live`")
    );
    assert_eq!(
        musikla::play::MidiPort::list().unwrap_err().kind(),
        ErrorKind::Unsupported
    );
}
