//! Seeded pieces and performances.

use fastrand::Rng;
use musikla::{Music, Voice, theory::*};

/// Runs of lengths, as numerators over one denominator.
const FIGURES: &[(&[u32], u32)] = &[
    (&[1], 4),
    (&[1], 4),
    (&[1, 1], 8),
    (&[1], 2),
    (&[3, 1], 8),
    (&[3, 1], 16),
    (&[1, 1, 1, 1], 16),
    (&[1, 2, 1], 8),
    (&[1, 2, 1], 16),
    (&[5, 3], 8),
    (&[7, 1], 32),
    (&[9], 4),
    (&[1], 8),
    (&[11, 1], 16),
    (&[1, 1, 1], 12),
    (&[2, 1], 12),
    (&[1, 1, 1], 6),
    (&[1, 4, 1], 12),
    (&[1, 1, 2, 2], 24),
    (&[1, 1, 1, 1, 1], 20),
    (&[2, 3], 20),
    (&[1, 1, 1, 1, 1, 1, 1], 28),
];

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

/// Parts with chords, overlapping lines, tuplets and ties, in changing keys and meters.
pub fn random(seed: u64) -> Music {
    let random = &mut Rng::with_seed(seed);
    let names = [
        "piano", "violin", "cello", "guitar", "bass", "viola", "organ", "flute",
    ];
    let instruments: Vec<_> = (0..random.usize(1..=3))
        .map(|_| pick(random, &names))
        .collect();
    let sections: Vec<_> = (0..random.usize(1..=2))
        .map(|_| section(random, &instruments))
        .collect();
    Music::sequence(sections)
}

fn section(random: &mut Rng, instruments: &[&str]) -> Music {
    let (upper, lower) = pick(
        random,
        &[
            (4, 4),
            (4, 4),
            (3, 4),
            (2, 4),
            (6, 8),
            (2, 2),
            (5, 4),
            (7, 8),
            (9, 8),
        ],
    );
    let meter = Meter::new(upper, lower).unwrap();
    let mut settings =
        Voice::from(meter).with(Tempo::new(pick(random, &[60, 75, 100, 120])).unwrap());
    let key = Key::from_sharps(
        random.i32(-6..=6),
        pick(random, &[Mode::Major, Mode::Minor]),
    )
    .unwrap();
    if random.bool() {
        settings = settings.with(key);
    }
    let length = meter.bar() * random.u32(1..=3);
    let mut lines = Vec::new();
    for (index, name) in instruments.iter().enumerate() {
        let voice = Voice::from(Instrument::named(name).unwrap()).named(format!("{name} {index}"));
        for _ in 0..random.usize(1..=3) {
            let centre = random.i32(45..75);
            lines.push(line(random, key, centre, length).with(&voice));
        }
    }
    Music::parallel(lines).with(settings)
}

fn line(random: &mut Rng, key: Key, centre: i32, length: Length) -> Music {
    let (mut notes, mut left) = (Vec::new(), length);
    while left > Length::ZERO {
        let (numerators, denominator) = pick(random, FIGURES);
        for &numerator in numerators {
            let length = Length::new(numerator, denominator).unwrap().min(left);
            if length == Length::ZERO {
                break;
            }
            left = left - length;
            let root = centre + random.i32(-6..=6);
            let pitch = |above| key.spell(root + above).unwrap();
            notes.push(match random.u8(..10) {
                0 => Music::rest(length),
                1 | 2 => Music::chord(
                    Chord::new([0, random.i32(1..5), 7].map(pitch)).unwrap(),
                    length,
                ),
                _ => Music::note(pitch(0), length),
            });
        }
    }
    Music::sequence(notes)
}

/// A piece as a player gives it: each key up to 30 ms early or late, and let go too soon.
pub fn played(music: &Music, seed: u64) -> Music {
    let mut random = Rng::with_seed(seed);
    let notes = music.notes().unwrap().into_iter().map(|mut event| {
        let start = (event.start.as_secs_f64() * 1000.0 + f64::from(random.i32(-30..=30))).max(0.0);
        let held = event.duration.as_secs_f64() * f64::from(random.u32(820..=1020));
        event.start = Time::from_millis(start as u32);
        event.duration = Time::from_millis(held as u32);
        event
    });
    Music::from_events(notes.collect::<Vec<_>>())
}
