//! Notes, parts and controllers, heard through a font of pure tones.

use musikla::prelude::*;
use musikla::synth::SoundFont;
use musikla::theory::{Bend, Program};

use crate::analysis::{Signal, dry, hertz};
use crate::test_font::sines;

/// The synthesizer's block, in frames.
const BLOCK: usize = 64;

fn heard(music: Music) -> Signal {
    Signal::of(&music! { T120 L/4 $music }, &sines())
}

fn sounds(signal: &Signal, key: i32, from: f64, to: f64) -> bool {
    signal.between(from, to).amplitude_at(hertz(key)) > 0.01
}

#[test]
fn a_release_does_not_end_the_next_note_of_that_pitch() {
    let sound = heard(music! { G G });
    assert!(sounds(&sound, 67, 0.6, 0.95));
    assert_eq!(sound.between(1.05, 1.5).peak(), 0.0);
}

#[test]
fn a_release_does_not_end_a_longer_note_of_that_pitch() {
    let (both, long) = (heard(music! { G4 | r G }), heard(music! { G4 }));
    assert!(sounds(&long, 67, 1.1, 2.0));
    assert_eq!(
        both.between(1.1, 2.0).samples,
        long.between(1.1, 2.0).samples
    );
}

#[test]
fn the_last_of_many_notes_of_one_pitch_sounds_to_its_end() {
    let crowd = Music::parallel((0..20).map(|_| music! { V30 G }));
    assert!(sounds(&heard(music! { $crowd | G2 }), 67, 0.6, 0.95));
}

fn twenty_parts() -> impl Iterator<Item = Music> {
    (0..20).map(|index| {
        Music::from(Pitch::from_midi(50 + 2 * index)).with(Program::new(index + 1).unwrap())
    })
}

#[test]
fn twenty_programs_all_sound_at_once_or_in_turn() {
    let (together, in_turn) = (
        heard(Music::parallel(twenty_parts())),
        heard(twenty_parts().collect()),
    );
    for index in 0..20 {
        let (key, start) = (50 + 2 * index, 0.5 * f64::from(index));
        assert!(sounds(&together, key, 0.05, 0.5) && !sounds(&together, key + 1, 0.05, 0.5));
        assert!(sounds(&in_turn, key, start + 0.05, start + 0.45));
    }
}

#[test]
fn parts_past_the_limit_take_the_places_of_old_ones() {
    let blip = |index: i32| music! { C/100 }.with(Voice::new().named(index.to_string()));
    let many: Music = (0..1100).map(blip).collect();
    let sound = heard(music! { $many A });
    assert!(sound.between(5.45, 5.5).rms() > 0.01 && sounds(&sound, 69, 5.6, 5.9));
}

#[test]
fn only_drums_play_as_drums_among_many_parts() {
    let flute = |index: i32| {
        Music::from(Pitch::from_midi(72 + index)).with(Voice::new().named(index.to_string()))
    };
    let flutes = Music::parallel((0..12).map(flute));
    let sound = Signal::of(
        &music! { T60 L/4 (:flute $flutes) | :drums C,, },
        &dry(SoundFont::builtin()),
    );
    assert!((72..84).all(|key| sounds(&sound, key, 0.5, 1.0)));
    assert!(sound.between(0.0, 0.3).amplitude_at(55.0) > 0.01);
}

#[test]
fn rounding_does_not_add_up() {
    let settings = sines().sample_rate(16_000);
    let last_sound = |music: Music| {
        let sound = Signal::of(&music! { T960 L/4 $music }, &settings);
        sound
            .samples
            .iter()
            .rposition(|&sample| sample != 0.0)
            .unwrap()
    };
    let (sevenths, beats) = (
        last_sound(music! { C/7 * 7000 }),
        last_sound(music! { G * 1000 }),
    );
    assert_eq!(sevenths, beats);
    // 62.5 seconds, and a release of 10 ms.
    assert!((1_000_000..1_000_200).contains(&beats));
}

#[test]
fn an_uneven_triplet_starts_on_time() {
    let onsets = heard(music! { E/3 r/3 F/6 r/6 G }).onsets(100);
    assert_eq!(onsets.len(), 3);
    for (onset, exact) in onsets.into_iter().zip([0, 14_700, 22_050]) {
        assert!(
            onset.abs_diff(exact) <= BLOCK / 2 + 1,
            "{onset} for {exact}"
        );
    }
}

#[test]
fn a_part_sounds_the_same_alone_as_with_another() {
    let (first, second) = (
        music! { :violin cc(10, 0) C/2 r/2 D/2 },
        music! { :cello cc(10, 127) G/4 r3/4 A/4 r3/4 },
    );
    let right =
        |music: Music| Signal::side(&music! { T52 L/4 $music }.render(&sines()).unwrap(), 1);
    let (alone, together) = (right(second.clone()), right(first | second));
    assert!(alone.peak() > 0.05);
    let apart = alone
        .samples
        .iter()
        .zip(&together.samples)
        .map(|(a, b)| (a - b).abs())
        .fold(0.0, f32::max);
    assert!(apart < 1e-6);
}

#[test]
fn a_controller_reaches_only_its_own_part() {
    let sound = heard(music! { (:violin cc(7, 0) C) | (:cello G) });
    assert!(!sounds(&sound, 60, 0.1, 0.4) && sounds(&sound, 67, 0.1, 0.4));
}

#[test]
fn a_full_bend_is_two_semitones() {
    let down = Music::from(Bend::new(-8192).unwrap());
    assert!(
        heard(music! { $down A })
            .between(0.1, 0.4)
            .cents_from(hertz(67))
            .abs()
            < 0.5
    );
}

#[test]
fn the_pedal_holds_only_what_it_catches() {
    let sound = heard(music! { C cc(64, 127) E r cc(64, 0) cc(64, 127) G r });
    assert!(
        !sounds(&sound, 60, 0.6, 0.9),
        "let go as the pedal came down"
    );
    assert!(sounds(&sound, 64, 1.1, 1.4));
    assert!(!sounds(&sound, 64, 1.6, 1.9), "the pedal was changed");
    assert!(sounds(&sound, 67, 2.1, 2.4));
}

#[test]
fn a_pedal_left_down_does_not_drone_on() {
    let sound = heard(music! { cc(64, 127) [CG] });
    assert!((0.5..0.55).contains(&sound.seconds()));
}

#[test]
fn a_part_wakes_from_a_long_silence_with_its_controllers() {
    let sound = heard(music! { cc(7, 50) A r8 A });
    let plain = heard(music! { A }).between(0.1, 0.4).rms();
    // Volume follows a square law, and starts at 100.
    assert!((sound.between(4.6, 4.9).rms() / plain - 0.25).abs() < 0.01);
}
