//! Values that can only be valid.

use std::time::Duration;

use musikla::theory::*;

#[test]
fn every_key_spells_every_midi_key_and_its_own_scale() {
    for sharps in -7..=7 {
        for mode in [Mode::Major, Mode::Minor] {
            let key = Key::from_sharps(sharps, mode).unwrap();
            assert_eq!(Key::new(key.tonic(), mode).unwrap(), key);
            let pitches: Vec<_> = (0..128).map(|midi| key.spell(midi).unwrap()).collect();
            assert!(pitches.iter().map(|pitch| pitch.midi()).eq(0..128));
            let diatonic = pitches[60..72]
                .iter()
                .filter(|pitch| pitch.alteration() == key.alteration(pitch.letter()));
            assert_eq!(diatonic.count(), 7, "{key}");
        }
    }
}

#[test]
fn keys_follow_the_circle_of_fifths() {
    let tonics = |mode| {
        (-7..=7).map(move |sharps| Key::from_sharps(sharps, mode).unwrap().tonic().to_string())
    };
    assert!(
        tonics(Mode::Major).eq("Cb4 Gb4 Db4 Ab4 Eb4 Bb4 F4 C4 G4 D4 A4 E4 B4 F#4 C#4".split(' '))
    );
    assert!(
        tonics(Mode::Minor).eq("Ab4 Eb4 Bb4 F4 C4 G4 D4 A4 E4 B4 F#4 C#4 G#4 D#4 A#4".split(' '))
    );
    assert!(Key::new("D#4".parse().unwrap(), Mode::Major).is_err());
}

#[test]
fn the_octave_of_a_pitch_follows_its_letter() {
    for (name, midi) in [
        ("Cb5", 71),
        ("B#4", 72),
        ("C-1", 0),
        ("G9", 127),
        ("Bbb3", 57),
    ] {
        let pitch: Pitch = name.parse().unwrap();
        assert_eq!((pitch.midi(), pitch.to_string().as_str()), (midi, name));
    }
    for bad in ["", "H4", "C", "é4", "Cb-1", "G#9", "C999"] {
        assert!(bad.parse::<Pitch>().is_err(), "{bad}");
    }
}

#[test]
fn values_out_of_range_are_refused() {
    assert!(Velocity::new(128).is_err() && Velocity::new(-1).is_err());
    assert!(Program::new(0).is_err() && Program::new(129).is_err());
    assert!(Meter::new(4, 3).is_err() && Meter::new(0, 4).is_err());
    assert!(Length::new(1, 0).is_err() && Bend::new(8192).is_err());
    assert!(Chord::new([]).is_err() && Chord::new(std::iter::repeat(Pitch::MIDDLE_C)).is_err());
}

#[test]
fn fractions_are_in_lowest_terms() {
    for top in -130..=130 {
        for bottom in 1..=130 {
            let divides = |factor: &i64| top % factor == 0 && bottom % factor == 0;
            let common = (1..=bottom).rfind(divides).unwrap();
            let fraction = Fraction::new(top, bottom).unwrap();
            assert_eq!(
                (fraction.numerator(), fraction.denominator()),
                (top / common, bottom / common)
            );
        }
    }
}

#[test]
fn fractions_agree_with_floats_at_any_size() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..20_000 {
        let [a, b] = [(); 2].map(|()| {
            Fraction::new(
                rng.i64(..) >> rng.u32(..64),
                (rng.i64(1..) >> rng.u32(..63)).max(1),
            )
            .unwrap()
        });
        let (x, y) = (a.to_f64(), b.to_f64());
        for (exact, float) in [(a + b, x + y), (a - b, x - y), (a * b, x * y)] {
            let float = float.clamp(i64::MIN as f64, i64::MAX as f64);
            let tolerance = 1e-9 + 1e-10 * float.abs().max(x.abs()).max(y.abs());
            assert!(
                (exact.to_f64() - float).abs() <= tolerance,
                "{a} and {b}: {exact}"
            );
        }
    }
}

#[test]
fn floats_and_durations_convert_exactly() {
    assert_eq!(
        Fraction::from_f64(0.1).unwrap(),
        Fraction::new(1, 10).unwrap()
    );
    assert_eq!(
        Fraction::from_f64(-2.0 / 3.0).unwrap(),
        Fraction::new(-2, 3).unwrap()
    );
    let duration = Duration::new(3600, 123_456_789);
    assert_eq!(Duration::from(Time::from(duration)), duration);
}
