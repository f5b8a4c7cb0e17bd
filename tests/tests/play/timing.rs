//! Onsets, drift, latency and repeatability.

use std::{
    sync::{Mutex, mpsc},
    time::Duration,
};

use musikla::{compose::cue, prelude::*, synth::Decibels, theory::Time};

use crate::rig::*;

#[test]
fn an_endless_loop_sounds_as_the_same_notes_rendered_to_a_file() {
    let riff = brisk(music! { V80 (C E G/2 c/2 | :drums D, r D,) });
    let rendered = (riff.clone() * 3).render(&sound()).unwrap();
    let played = Rig::playing(riff.forever()).0.run(4400);
    assert!(level(&played) > 0.01);
    let worst = played
        .iter()
        .zip(rendered.frames())
        .map(|(a, b)| (a[0] - b[0]).abs())
        .fold(0.0, f32::max);
    assert!(worst < 1e-5, "they differ by {worst}");
}

#[test]
fn the_samples_do_not_depend_on_the_size_of_the_buffers() {
    let [small, large] = [7, 4096].map(|size| {
        let (mut rig, track) = Rig::playing(brisk(music! { (C/3 E/5) * true }));
        track.switch_to(drone(), At::NextBeat.fade(Duration::from_millis(90)));
        let mut samples = vec![0.0; 24_000];
        samples
            .chunks_mut(size)
            .for_each(|chunk| rig.stepper.fill(chunk));
        samples
    });
    assert_eq!(small, large);
}

#[test]
fn every_onset_is_within_a_block_of_its_time() {
    let attack = onset(&Rig::playing(music! { :drums D, }).0.run(20)).unwrap();
    for sevenths in 1..7 {
        let rest = Music::rest(Length::new(sevenths, 7 * 16).unwrap());
        let frames = Rig::playing(music! { $rest :drums D, }).0.run(300);
        let exact = sevenths as usize * RATE as usize / 28;
        assert!((onset(&frames).unwrap() - attack).abs_diff(exact) <= BLOCK / 2 + 1);
    }
}

#[test]
fn nothing_drifts_in_an_hour() {
    // No pass lasts a whole number of frames: at 133 beats a minute, 7980 beats are an hour.
    let pass = music! { r/7 cue("tick") r6/7 r18 };
    let attack = onset(&Rig::playing(music! { :drums D, }).0.run(20)).unwrap();
    let (mut rig, _) = Rig::playing(music! { T133 L/4 $pass * 420 :drums D, });
    let mut ticks = 0;
    for _ in 0..3599 {
        rig.stepper.skip(Time::from_secs(1));
        for notice in rig
            .player
            .notices()
            .filter(|notice| matches!(notice.kind, NoticeKind::Cue(_)))
        {
            let exact = (f64::from(ticks) * 19.0 + 1.0 / 7.0) * 60.0 / 133.0;
            assert!((notice.time.as_secs_f64() - exact).abs() * f64::from(RATE) <= 0.51);
            ticks += 1;
        }
    }
    assert_eq!(ticks, 420);
    assert_eq!(onset(&rig.run(1100)), Some(RATE as usize + attack));
}

#[test]
fn a_chain_of_switches_does_not_round_to_blocks() {
    // A pass is 1000 frames, which is no multiple of a block.
    let pass = music! { T960 L/4 r };
    let (mut rig, track) = Rig::playing(&pass);
    for _ in 0..40 {
        track.switch_to(&pass, At::End);
        rig.stepper.fill(&mut [0.0; 2000]);
    }
    let starts = rig
        .player
        .notices()
        .filter(|notice| matches!(notice.kind, NoticeKind::Started));
    let times: Vec<_> = starts.map(|notice| notice.time).collect();
    let exact = |n: u64| Time::from(Duration::from_micros(62_500 * n));
    assert_eq!(times, (0..40).map(exact).collect::<Vec<_>>());
}

#[test]
fn what_is_done_now_is_heard_within_two_buffers() {
    const BUFFER: usize = 256;
    let actions: [fn(&Player, &musikla::play::Track); 6] = [
        |player, _| drop(player.play(music! { :drums D, })),
        |_, track| track.switch_to(music! { :drums D, }, At::Now),
        |_, track| track.stop(At::Now),
        |_, track| track.pause(),
        |_, track| track.set_volume(Decibels(-6.0), AT_ONCE),
        |_, track| track.seek(Time::from_secs(9)).unwrap(),
    ];
    let plain = Rig::playing(drone()).0.run(200);
    for (index, action) in actions.into_iter().enumerate() {
        let mut rig = Rig::with(settings().look_ahead(Duration::from_secs(60)));
        let track = rig.player.play(drone());
        let before = rig.run(96).len();
        action(&rig.player, &track);
        let change = rig
            .run(100)
            .iter()
            .zip(&plain[before..])
            .position(|(a, b)| a != b);
        assert!(
            change.is_some_and(|frame| frame < BUFFER),
            "action {index}: {change:?}"
        );
    }
}

#[test]
fn a_start_does_not_wait_for_the_whole_look_ahead_to_be_generated() {
    let (_never_sent, gate) = mpsc::channel::<()>();
    let gate = Mutex::new(gate);
    let slow = Music::lazy(move |_| {
        let _ = gate.lock().unwrap().recv();
        Music::empty()
    });
    let (player, mut audio) =
        Player::detached(settings().look_ahead(Duration::from_secs(60))).unwrap();
    player.play(music! { :drums D, r10 $slow });
    let mut buffer = [0.0; 2 * BLOCK];
    eventually(|| {
        audio.fill(&mut buffer);
        buffer != [0.0; 2 * BLOCK]
    });
}

#[test]
fn a_buffer_that_is_filled_in_pieces_is_not_heard_at_once() {
    let mut tenth = vec![0.0; 2 * RATE as usize / 10];
    // An attempt counts only if the machine lets its pieces follow each other.
    eventually(|| {
        let (player, mut audio) = Player::detached(settings()).unwrap();
        (0..2).for_each(|_| audio.fill(&mut tenth));
        millis(player.now()) < 50
    });
}
