//! Transitions, layers, stingers, variables and notices.

use std::time::Duration;

use musikla::{compose::cue, prelude::*};

use crate::rig::*;

fn calm() -> Music {
    brisk(music! { C C C cue("turn") C C C cue("home") C C C })
}

#[test]
fn a_switch_comes_at_its_moment_whatever_the_look_ahead() {
    let moments = [
        (At::Now, 604),
        (At::NextBeat, 1000),
        (At::NextCue, 1500),
        (At::NextBar, 2000),
        (At::cue("home"), 3000),
        (At::End, 4500),
        (At::cue("nowhere"), 4500),
    ];
    for (look_ahead, (at, time)) in [5, 20_000]
        .into_iter()
        .flat_map(|ms| moments.clone().map(|moment| (ms, moment)))
    {
        let mut rig = Rig::with(settings().look_ahead(Duration::from_millis(look_ahead)));
        let track = rig.player.play(calm().with(voice!(V0)));
        rig.run(600);
        track.switch_to(brisk(music! { V0 G }), at.clone());
        rig.run(4600);
        let mut expected: Vec<_> = (0..time).step_by(500).map(|time| (time, 60)).collect();
        expected.push((time, 67));
        assert_eq!(rig.notes(), expected, "{at:?}");
        assert_eq!(
            rig.times(|kind| matches!(kind, NoticeKind::Ended)),
            [time + 500]
        );
    }
}

#[test]
fn a_request_one_block_before_the_bar_makes_that_bar() {
    let (mut rig, track) = Rig::playing(calm());
    rig.run(1996);
    track.switch_to(brisk(music! { G }), At::NextBar);
    rig.run(100);
    assert_eq!(rig.notes().last(), Some(&(2000, 67)));
    assert_eq!(
        rig.times(|kind| matches!(kind, NoticeKind::Bar { .. })),
        [0, 2000]
    );
}

#[test]
fn the_latest_request_wins() {
    let (mut rig, track) = Rig::playing(calm());
    track.stop(At::NextBeat);
    track.switch_to(brisk(music! { E }), At::NextBeat);
    track.switch_to(brisk(music! { G }), At::NextBar);
    rig.run(3000);
    assert_eq!(rig.keys(), [60, 60, 60, 60, 67]);
}

#[test]
fn a_switch_on_a_finished_track_starts_at_once() {
    let (mut rig, track) = Rig::playing(brisk(music! { V0 C }));
    rig.run(996);
    assert!(rig.player.is_idle());
    track.set_transposition(1);
    track.switch_to(music! { G }, At::NextBar);
    assert!(!track.is_finished());
    rig.run(100);
    assert_eq!(rig.notes(), [(0, 60), (1000, 68)]);
}

#[test]
fn a_crossfade_keeps_its_power() {
    let (left, right) = (
        music! { cc(10, 0) :church_organ V80 C2 },
        music! { cc(10, 127) :church_organ V80 C2 },
    );
    let (left, right) = (
        music! { :church_organ $left },
        music! { :church_organ $right },
    );
    let (old, new) = (
        Rig::playing(&left).0.run(2200),
        Rig::playing(&right).0.run(1200),
    );
    let (mut rig, track) = Rig::playing(left);
    track.switch_to(right, At::NextBeat.fade(Duration::from_secs(1)));
    let mixed = rig.run(2200);
    for frame in (0..16_000).step_by(50) {
        let angle = frame as f32 / 16_000.0 * std::f32::consts::FRAC_PI_2;
        let expected = angle.cos() * old[16_000 + frame][0] + angle.sin() * new[frame][0];
        assert!(
            (mixed[16_000 + frame][0] - expected).abs() < 1e-3,
            "at frame {frame}"
        );
    }
    assert_eq!(mixed[32_100..], new[16_100..]);
}

#[test]
fn layers_stay_in_step_and_follow_the_intensity() {
    let (base, upper) = (
        brisk(music! { V60 C D E F }),
        brisk(music! { V60 :flute g4 }),
    );
    let (low, high) = (
        Rig::playing(&base).0.run(1200),
        Rig::playing(&upper).0.run(1200),
    );
    let (mut rig, track) = Rig::playing(Layers::new(base).layer(upper, 0.5..1.0));
    for (step, (intensity, gain)) in [(0.2, 0.0), (0.75, 0.5), (3.0, 1.0)]
        .into_iter()
        .enumerate()
    {
        track.set_intensity(intensity, AT_ONCE);
        for (index, frame) in rig.run(400).iter().enumerate().skip(2 * BLOCK) {
            let index = step * 6400 + index;
            assert!((frame[0] - low[index][0] - gain * high[index][0]).abs() < 1e-5);
        }
    }
}

#[test]
fn a_stinger_plays_over_the_music_in_its_tempo_and_key() {
    let (mut rig, track) = Rig::playing(calm());
    track.set_speed(2.0, AT_ONCE);
    track.set_transposition(2);
    rig.run(300);
    let stinger = track.stinger(brisk(music! { g/2 a/2 }), At::NextBeat);
    rig.run(500);
    assert_eq!(
        rig.notes(),
        [
            (0, 62),
            (250, 62),
            (500, 62),
            (500, 81),
            (625, 83),
            (750, 62)
        ]
    );
    assert!(stinger.is_finished() && !track.is_finished());
    assert_eq!(
        rig.notices
            .iter()
            .filter(|notice| notice.track == Some(stinger.id()))
            .count(),
        6
    );
}

#[test]
fn a_variable_is_read_only_when_the_music_is_near() {
    let danger = Var::new(false);
    let (mut rig, _) = Rig::playing(brisk(
        music! { (if $danger.get() { G4 } else { C4 }) * true },
    ));
    rig.run(1750);
    danger.set(true);
    rig.run(2000);
    danger.set(false);
    rig.run(500);
    assert_eq!(rig.notes(), [(0, 60), (2000, 67), (4000, 60)]);
}

#[test]
fn beats_follow_pickups_meters_and_tempos() {
    let (mut rig, _) = Rig::playing(music! { T120 L/4 S3/4 V0 G || C3 || S6/8 T60 C3 || T120 r3 });
    rig.run(5500);
    let beats = rig.heard(|kind| match kind {
        NoticeKind::Beat { bar, beat, .. } => Some((*bar, *beat)),
        _ => None,
    });
    let expected = [
        (0, 1, 1),
        (500, 2, 1),
        (1000, 2, 2),
        (1500, 2, 3),
        (2000, 3, 1),
        (3000, 3, 2),
        (4000, 4, 1),
        (4500, 4, 2),
    ];
    assert_eq!(beats, expected.map(|(time, bar, beat)| (time, (bar, beat))));
}

#[test]
fn a_notice_waits_until_it_is_heard() {
    let (mut rig, _) = Rig::playing(calm());
    let cues = |rig: &Rig| {
        rig.heard(|kind| {
            if let NoticeKind::Cue(name) = kind {
                Some(name.to_string())
            } else {
                None
            }
        })
    };
    rig.run(1499);
    assert_eq!(cues(&rig), []);
    rig.run(2);
    assert_eq!(cues(&rig), [(1500, "turn".to_owned())]);
}

#[test]
fn the_second_program_of_the_design_works() -> musikla::Result<()> {
    let (battle, calm, victory) = (music! { T240 G }, music! { T240 C }, music! { c });
    let mut buffer = [0.0; 512];

    let danger = Var::new(false);
    let (player, mut audio) = Player::detached(Settings::default())?;
    let track = player.play(music! { (if $danger.get() { $battle } else { $calm }) * true });
    track.switch_to(victory, At::NextBar);
    audio.fill(&mut buffer); // interleaved stereo f32; never blocks or allocates

    eventually(|| {
        audio.fill(&mut buffer);
        player.notices().any(|notice| {
            matches!(notice.kind, NoticeKind::Bar { bar: 1, .. }) && millis(notice.time) >= 1000
        })
    });
    eventually(|| {
        audio.fill(&mut buffer);
        track.is_finished()
    });
    assert!(track.error().is_none());
    Ok(())
}
