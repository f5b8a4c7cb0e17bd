//! The renderer inside other audio libraries.

use musikla::prelude::*;

use crate::rig::*;

#[test]
fn the_renderer_is_an_iterator_that_ends_with_its_player() {
    let (player, mut audio) = Player::detached(settings()).unwrap();
    player.play(drone());
    eventually(|| audio.by_ref().take(256).any(|sample| sample.abs() > 0.01));
    drop(player);
    assert!(audio.count() <= 2 * 5 * BLOCK);
}

/// A nearly pure tone of 440 Hz.
#[cfg(any(feature = "kira", feature = "rodio", feature = "live"))]
pub fn tone() -> Music {
    music! { :ocarina V100 A }
}

/// The frequency from 200 to 1000 Hz, in steps of 10, that is strongest in a twentieth of a second.
#[cfg(any(feature = "kira", feature = "rodio", feature = "live"))]
pub fn strongest(samples: &[f32], rate: u32) -> u32 {
    let power = |hertz: &u32| {
        let turn = std::f32::consts::TAU * *hertz as f32 / rate as f32;
        let terms = samples[..rate as usize / 20]
            .iter()
            .enumerate()
            .map(|(i, sample)| (sample, (i as f32 * turn).sin_cos()));
        let (x, y) = terms.fold((0.0, 0.0), |(x, y), (sample, (sin, cos))| {
            (x + sample * sin, y + sample * cos)
        });
        f32::hypot(x, y).to_bits()
    };
    (200..=1000).step_by(10).max_by_key(power).unwrap()
}

#[cfg(feature = "rodio")]
#[test]
fn rodio_mixes_it_at_its_own_rate() {
    let (player, audio) = Player::detached(settings()).unwrap();
    let (mixer, mut mixed) = rodio::mixer::mixer(1.try_into().unwrap(), 48_000.try_into().unwrap());
    mixer.add(audio);
    player.play(tone());
    eventually(|| mixed.by_ref().take(256).any(|sample| sample.abs() > 0.01));
    assert_eq!(
        strongest(&mixed.take(2400).collect::<Vec<_>>(), 48_000),
        440
    );
}

#[cfg(feature = "kira")]
#[test]
fn kira_plays_it_at_its_own_rate_without_allocating() {
    use kira::{Frame, info::MockInfoBuilder, sound::SoundData};

    for rate in [8000, RATE, 48_000] {
        let (player, audio) = Player::detached(settings()).unwrap();
        let (mut sound, ()) = audio.into_sound().unwrap();
        let info = MockInfoBuilder::new().build();
        let mut pull = |count| {
            let mut frames = vec![Frame::ZERO; count];
            assert_eq!(
                crate::safety::calls_in(|| sound.process(
                    &mut frames,
                    1.0 / f64::from(rate),
                    &info
                )),
                0
            );
            frames.iter().map(|frame| frame.left).collect::<Vec<_>>()
        };
        player.play(tone());
        eventually(|| pull(200).iter().any(|sample| sample.abs() > 0.01));
        assert_eq!(strongest(&pull(2400), rate), 440);
        drop(player);
        pull(2400);
        assert!(sound.finished());
    }
}
