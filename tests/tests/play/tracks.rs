//! The controls of a track.

use std::time::Duration;

use musikla::{ErrorKind, play::Track, prelude::*, synth::Decibels, theory::Time};

use crate::rig::*;

/// The gain on each side, frame by frame, that `change` gives a drone after 100 ms.
fn gains(change: impl Fn(&Track)) -> impl Fn(usize) -> [f32; 2] {
    let [plain, changed] = [false, true].map(|is_changed| {
        let (mut rig, track) = Rig::playing(drone());
        rig.run(100);
        if is_changed {
            change(&track);
        }
        rig.run(1200)
    });
    move |millis| {
        let power = |frames: &[[f32; 2]], side: usize| {
            frames[millis * 16 - 80..][..160]
                .iter()
                .map(|frame| frame[side].powi(2))
                .sum::<f32>()
        };
        [0, 1].map(|side| (power(&changed, side) / power(&plain, side)).sqrt())
    }
}

#[track_caller]
fn assert_near(found: [f32; 2], expected: [f32; 2]) {
    assert!(
        (0..2).all(|side| (found[side] - expected[side]).abs() < 0.02),
        "{found:?} is not {expected:?}"
    );
}

#[test]
fn volume_and_pan_move_in_a_line_over_their_fades() {
    let volume = gains(|track| track.set_volume(Decibels(-20.0), Duration::from_secs(1)));
    assert_near(volume(500), [0.55; 2]);
    assert_near(volume(1100), [0.1; 2]);
    let pan = gains(|track| track.set_pan(-1.0, Duration::from_secs(1)));
    assert_near(pan(250), [1.0, 0.75]);
    assert_near(pan(1100), [1.0, 0.0]);
}

#[test]
fn a_jump_and_a_fade_in_one_instant_both_count() {
    let rise = gains(|track| {
        track.set_volume(Decibels::SILENCE, AT_ONCE);
        track.set_volume(Decibels(0.0), Duration::from_secs(1));
    });
    assert_near(rise(250), [0.25; 2]);
}

#[test]
fn values_that_make_no_sense_do_no_harm() {
    let unchanged = gains(|track| {
        track.set_volume(Decibels(f32::NAN), AT_ONCE);
        track.set_pan(f32::NAN, Duration::MAX);
        track.set_speed(f32::NAN, AT_ONCE);
        track.set_intensity(f32::INFINITY, Duration::MAX);
        track.set_transposition(i32::MIN);
        track.set_speed(-1.0, AT_ONCE);
        track.stop(At::Now.fade(Duration::MAX));
    });
    assert_near(unchanged(500), [1.0; 2]);
}

#[test]
fn a_stop_with_a_fade_plays_on_until_it_is_silent() {
    let fade = gains(|track| track.stop(At::Now.fade(Duration::from_secs(1))));
    assert_near(fade(500), [0.5_f32.sqrt(); 2]);
    assert_eq!(fade(1100), [0.0; 2]);
}

#[test]
fn a_pause_is_silent_and_holds_the_place() {
    let (mut rig, track) = Rig::playing(brisk(music! { :church_organ C D E }));
    rig.run(200);
    track.pause();
    rig.run(100);
    let place = track.position();
    assert_eq!(level(&rig.run(900)), 0.0);
    assert_eq!((track.position(), track.is_paused()), (place, true));
    track.resume();
    assert!(level(&rig.run(100)) > 0.01, "the held note goes on");
    rig.run(1000);
    assert_eq!(rig.notes(), [(0, 60), (1500, 62), (2000, 64)]);
}

#[test]
fn a_paused_track_can_be_stopped() {
    let (mut rig, track) = Rig::playing(drone());
    rig.run(100);
    track.pause();
    rig.run(100);
    track.stop(At::Now.fade(Duration::from_secs(9)));
    assert_eq!(level(&rig.run(200)), 0.0);
    assert!(track.is_finished() && rig.player.is_idle());
}

#[test]
fn a_seek_lands_in_mid_note_and_keeps_the_bars() {
    let (mut rig, track) = Rig::playing(brisk(music! { C D E F G A B c d }));
    rig.run(96);
    track.seek(Time::from_millis(3250)).unwrap();
    rig.run(1004);
    // It takes effect at 100 ms: one block is always rendered ahead.
    assert_eq!(rig.notes(), [(0, 60), (100, 71), (350, 72), (850, 74)]);
    let bars = rig.heard(|kind| {
        if let NoticeKind::Bar { bar, .. } = kind {
            Some(*bar)
        } else {
            None
        }
    });
    assert_eq!(bars, [(0, 1), (850, 3)]);
    assert_eq!(track.position(), Time::from_millis(4250));
}

#[test]
fn a_seek_keeps_the_controllers_before_it() {
    let (mut rig, track) = Rig::playing(brisk(music! { r cc(7, 100) cc(7, 0) C D E F }));
    track.seek(Time::from_secs(1)).unwrap();
    assert_eq!(level(&rig.run(600)), 0.0);
    assert_eq!(rig.keys(), [62, 64]);
}

#[test]
fn a_seek_beyond_the_end_finishes_and_another_starts_again() {
    let (mut rig, track) = Rig::playing(brisk(music! { C D }));
    track.seek(Time::from_secs(100)).unwrap();
    rig.run(100);
    assert!(track.is_finished() && track.error().is_none());
    track.seek(Time::ZERO).unwrap();
    rig.run(1000);
    assert_eq!(rig.keys(), [60, 62]);
    assert_eq!(
        track.seek(Time::from_secs(100_000)).unwrap_err().kind(),
        ErrorKind::Value
    );
}

#[test]
fn speed_and_transposition_apply_at_once_whatever_the_look_ahead() {
    let mut rig = Rig::with(settings().look_ahead(Duration::from_secs(30)));
    let track = rig.player.play(brisk(music! { C C C (:drums D) }));
    rig.run(96);
    track.set_speed(2.0, AT_ONCE);
    track.set_transposition(7);
    rig.run(1000);
    assert_eq!(rig.notes(), [(0, 60), (300, 67), (550, 67), (800, 62)]);
}

#[test]
fn dropping_a_handle_stops_nothing_and_tracks_add_up() {
    let alone = |music: Music| Rig::playing(music).0.run(300);
    let (low, high) = (music! { V60 C }, music! { V60 :flute g });
    let mut rig = Rig::new();
    drop([rig.player.play(&low), rig.player.play(&high)]);
    let (both, low, high) = (rig.run(300), alone(low), alone(high));
    assert!(level(&low) > 0.001 && level(&high) > 0.001);
    assert!((0..both.len()).all(|i| (both[i][0] - low[i][0] - high[i][0]).abs() < 1e-6));
}

const PEDALLED: fn() -> Music = || brisk(music! { :church_organ cc(64, 127) [CG]16 });

#[test]
fn stopping_leaves_no_drone() {
    let (mut rig, track) = Rig::playing(PEDALLED());
    assert!(level(&rig.run(500)) > 0.01);
    track.stop(At::Now);
    rig.run(2000);
    assert_eq!(level(&rig.run(100)), 0.0);
    assert!(track.is_finished() && rig.player.is_idle());
}

#[test]
fn dropping_the_player_leaves_no_drone() {
    let (mut rig, track) = Rig::playing(PEDALLED());
    rig.run(500);
    let Rig {
        player,
        mut stepper,
        ..
    } = rig;
    drop(player);
    let mut frames = [[1.0; 2]; 1024];
    stepper.fill(frames.as_flattened_mut());
    assert!(
        level(&frames[..BLOCK]) > 0.01,
        "it fades, as a cut would click"
    );
    assert_eq!(level(&frames[5 * BLOCK..]), 0.0);
    assert!(track.is_finished());
    track.switch_to(drone(), At::Now);
    assert_eq!(track.error().unwrap().kind(), ErrorKind::Cancelled);
}

#[test]
fn the_player_is_idle_only_once_the_tail_has_died() {
    let mut rig = Rig::with(settings().sound(sound().reverb(1.0)));
    let track = rig
        .player
        .play(brisk(music! { :orchestral_harp cc(64, 127) C E G c/2 }));
    rig.run(1800);
    assert!(track.is_finished() && !rig.player.is_idle());
    assert_eq!(rig.times(|kind| matches!(kind, NoticeKind::Ended)), [1750]);
    assert!((0..200).any(|_| rig.run(100).is_empty() || rig.player.is_idle()));
    assert!(level(&rig.run(100)) < 1e-4);
}

#[test]
fn settings_out_of_range_are_errors() {
    for (settings, word) in [
        (settings().buffer(0), "buffer"),
        (settings().look_ahead(Duration::MAX), "look-ahead"),
        (settings().latency(Duration::MAX), "latency"),
        (settings().stall_limit(AT_ONCE), "stall limit"),
        (settings().sound(sound().sample_rate(0)), "sample rate"),
    ] {
        assert!(
            Player::detached(settings)
                .unwrap_err()
                .message()
                .contains(word)
        );
    }
}
