//! The effects, the limiter and the tail.

use musikla::ErrorKind;
use musikla::prelude::*;
use musikla::synth::{Decibels, SoundFont, SoundSettings};

use crate::analysis::{Signal, decibels, dry, hertz};
use crate::test_font::{RELEASE, TestFont, sines};

#[test]
fn the_ending_decays_to_near_silence() {
    let settings = SoundSettings::default().font(SoundFont::builtin());
    let sound = Signal::of(&music! { T120 L/4 :orchestral_harp C E G c/2 }, &settings);
    let end = sound.seconds();
    assert!((2.75..8.0).contains(&end), "{end}");
    assert!(sound.between(1.8, 2.0).rms() > 0.005);
    assert!(decibels(sound.between(end - 0.05, end).peak()) < -80.0);
}

#[test]
fn a_tail_that_will_not_end_is_faded_out() {
    let font = TestFont {
        zones: vec![vec![(RELEASE, 8000)]],
        ..TestFont::default()
    };
    let sound = Signal::of(&music! { A/4 }, &dry(font.font()).sample_rate(16_000));
    assert!((30.9..=31.0).contains(&sound.seconds()));
    assert!(sound.between(30.98, 31.0).peak() < 0.03 * sound.between(29.0, 30.0).peak());
}

#[test]
fn rests_at_the_end_are_kept_to_the_frame() {
    let frames = |music: Music| music.render(&sines()).unwrap().frames().len();
    assert_eq!(frames(music! { T60 L/4 A r/3 }), 58_800);
    assert_eq!(frames(music! { T60 L/4 r }), 44_100);
    assert_eq!(frames(Music::empty()), 0);
}

#[test]
fn loud_music_is_neither_wrapped_nor_flattened() {
    let part =
        |index: i32| music! { T120 L/4 V127 [CEGc]4 }.with(Voice::new().named(index.to_string()));
    let settings = SoundSettings::default().font(SoundFont::builtin());
    let sound = Signal::of(&Music::parallel((0..8).map(part)), &settings);
    let peak = sound.peak();
    assert!((0.8..1.0).contains(&peak));
    let near_peak = |sample: &f32| f64::from(sample.abs()) > 0.9999 * peak;
    assert!(
        !sound
            .samples
            .windows(3)
            .any(|run| run.iter().all(near_peak))
    );
}

#[test]
fn the_limiter_keeps_a_sine_a_sine_and_then_lets_go() {
    let sound = Signal::of(
        &music! { T60 L/4 A,, r V20 A,, },
        &sines().gain(Decibels(30.0)),
    );
    assert!(sound.peak() < 1.0);
    let loud = sound.between(0.2, 0.9);
    assert!(decibels(loud.amplitude_at(3.0 * hertz(45)) / loud.amplitude_at(hertz(45))) < -60.0);
    let unlimited = Signal::of(&music! { T60 L/4 V20 A,, }, &sines().gain(Decibels(30.0)));
    assert!((sound.between(2.2, 2.9).peak() / unlimited.peak() - 1.0).abs() < 0.01);
}

#[test]
fn gain_scales_the_mix() {
    let level = |gain| Signal::of(&music! { A/8 }, &sines().gain(gain)).peak();
    assert!((decibels(level(Decibels(-12.0)) / level(Decibels(0.0))) + 12.0).abs() < 0.01);
    assert_eq!(level(Decibels::SILENCE), 0.0);
}

#[test]
fn reverb_follows_the_setting_and_the_controller_even_for_quiet_notes() {
    let tail = |music: Music, amount| {
        Signal::of(&music! { T120 L/4 $music }, &sines().reverb(amount))
            .between(0.6, 1.0)
            .rms()
    };
    let usual = tail(music! { A }, 1.0);
    assert!(usual > 1e-3);
    assert!((tail(music! { A }, 2.0) / usual - 2.0).abs() < 0.01);
    assert!((tail(music! { cc(91, 120) A }, 1.0) / usual - 3.0).abs() < 0.01);
    assert!((tail(music! { V40 A }, 1.0) / usual - (40.0_f64 / 127.0).powi(2)).abs() < 0.01);
    assert_eq!(tail(music! { cc(91, 0) A }, 1.0), 0.0);
    assert_eq!(tail(music! { A }, 0.0), 0.0);
}

#[test]
fn reverb_lasts_as_long_at_every_sample_rate() {
    for rate in [16_000, 44_100, 192_000] {
        let sound = Signal::of(
            &music! { [C,^D,^F,A,C^D^FA]/64 },
            &sines().reverb(4.0).sample_rate(rate),
        );
        let fall = decibels(sound.between(0.2, 0.6).rms() / sound.between(1.0, 1.4).rms());
        // 60 dB in 1.6 seconds.
        assert!((fall - 30.0).abs() < 5.0, "{fall} dB at {rate} Hz");
    }
}

#[test]
fn chorus_widens_a_part_that_asks_for_it() {
    let width = |music: Music| {
        let audio = music.render(&sines().chorus(1.0)).unwrap();
        audio
            .frames()
            .iter()
            .map(|[left, right]| (left - right).abs())
            .fold(0.0, f32::max)
    };
    assert!(width(music! { A/4 }) < 1e-3);
    assert!(width(music! { cc(93, 127) A/4 }) > 0.05);
}

#[test]
fn a_users_echo_is_heard_out_and_starts_afresh_each_time() {
    let mut line = std::collections::VecDeque::from(vec![[0.0; 2]; 44_100]);
    let echo = sines().effect(move |frames, rate| {
        assert_eq!(rate, 44_100);
        for frame in frames {
            line.push_back(*frame);
            let late = line.pop_front().unwrap();
            *frame = [0, 1].map(|side| frame[side] + 0.5 * late[side]);
        }
    });
    let sound = Signal::of(&music! { A/16 }, &echo);
    assert!((sound.between(1.0, 1.3).peak() / sound.between(0.0, 0.3).peak() - 0.5).abs() < 1e-3);
    assert_eq!(sound.samples, Signal::of(&music! { A/16 }, &echo).samples);
}

#[test]
fn a_faulty_effect_cannot_spoil_the_output() {
    let not_numbers = sines().effect(|frames, _| frames[3][0] = f32::NAN);
    assert!(
        music! { A/16 }
            .render(&not_numbers)
            .unwrap()
            .frames()
            .as_flattened()
            .iter()
            .all(|sample| sample.is_finite())
    );
    let error = music! { A/16 }
        .render(&sines().effect(|_, _| panic!("on purpose")))
        .unwrap_err();
    assert!(error.message().contains("effect"));
}

#[test]
fn settings_out_of_range_are_named() {
    let cases = [
        (sines().sample_rate(8000), "8000 Hz"),
        (sines().reverb(-1.0), "reverb of -1"),
        (sines().chorus(f32::NAN), "chorus of NaN"),
        (sines().gain(Decibels(f32::NAN)), "gain of NaN"),
    ];
    for (settings, words) in cases {
        let error = music! { A }.render(&settings).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Value && error.message().contains(words),
            "{error}"
        );
    }
}

#[test]
fn any_number_of_threads_gives_the_same_samples() {
    let music = music! { T200 L/4 (C E G c) * 2 | (:strings cc(93, 60) [C,G,]8) | (:drums (C,, ^F,,) * 4) | :flute r3 g5 };
    let render = |threads: usize| {
        let settings = SoundSettings::default().font(SoundFont::builtin());
        music
            .render(&settings.threads(threads.try_into().unwrap()))
            .unwrap()
    };
    let alone = render(1);
    assert!(alone == render(2) && alone == render(7));
}
