//! Laws that hold for any music, tried on seeded random pieces.

use fastrand::Rng;
use musikla::{EventKind, Music, cc, theory::*};

use crate::{length, tempo};

const SEEDS: u64 = 300;

fn piece(rng: &mut Rng, depth: u32) -> Music {
    let value = length(rng.u32(1..4), [2, 3, 4, 7, 8][rng.usize(..5)]);
    let pitch = Pitch::from_midi(rng.i32(55..70)).unwrap();
    let choice = rng.u32(..if depth == 0 { 5 } else { 15 });
    let number = rng.i32(1..4);
    let mut part = || piece(rng, depth - 1);
    match choice {
        0 => Music::note(pitch, value),
        1 => Music::from(pitch),
        2 => Music::chord(Chord::from_suffix(pitch, "m7").unwrap(), value),
        3 => Music::rest(value),
        4 => cc(7, 40 * number).then(pitch),
        5 => Music::sequence([part(), part(), part()]),
        6 => part() | part(),
        7 => part() * number,
        8 => part() + (number - 2),
        9 => part().with(tempo(45 * number)),
        10 => part().with(value),
        11 => part().stretch(value),
        12 => part().take(value),
        13 => part().map(|event| event),
        _ => {
            let inner = part();
            Music::lazy(move |_| inner.clone())
        }
    }
}

fn for_each_trio(law: impl Fn(Music, Music, Music, u64)) {
    for seed in 0..SEEDS {
        let mut rng = Rng::with_seed(seed);
        let [a, b, c] = [(); 3].map(|()| piece(&mut rng, 3));
        law(a, b, c, seed);
    }
}

/// The notes in a fixed order, and the duration.
fn sound(music: &Music) -> (Vec<(Time, Time, Pitch)>, Time) {
    let notes = music.notes().unwrap();
    let mut notes: Vec<_> = notes
        .iter()
        .map(|event| (event.start, event.duration, event.note().unwrap().pitch))
        .collect();
    notes.sort();
    (notes, music.duration().unwrap())
}

#[test]
fn sequence_is_associative_with_empty_as_its_unit() {
    for_each_trio(|a, b, c, seed| {
        let left = a.clone().then(&b).then(&c);
        assert_eq!(
            sound(&left),
            sound(&a.clone().then(b.then(c))),
            "seed {seed}"
        );
        assert_eq!(
            sound(&Music::empty().then(&a).then(Music::empty())),
            sound(&a),
            "seed {seed}"
        );
    });
}

#[test]
fn parallel_is_associative_and_commutative() {
    for_each_trio(|a, b, c, seed| {
        assert_eq!(
            sound(&((&a | &b) | &c)),
            sound(&(&a | (&b | &c))),
            "seed {seed}"
        );
        assert_eq!(sound(&(&a | &b)), sound(&(&b | &a)), "seed {seed}");
    });
}

#[test]
fn durations_add_take_the_longer_and_multiply() {
    for_each_trio(|a, b, _, seed| {
        let (first, second) = (a.duration().unwrap(), b.duration().unwrap());
        assert_eq!(
            a.clone().then(&b).duration().unwrap(),
            first + second,
            "seed {seed}"
        );
        assert_eq!(
            (&a | &b).duration().unwrap(),
            first.max(second),
            "seed {seed}"
        );
        assert_eq!((&a * 3).duration().unwrap(), first * 3, "seed {seed}");
        assert_eq!(
            a.clone().stretch(&b).duration().unwrap(),
            second,
            "seed {seed}"
        );
        assert_eq!(
            a.clone().take(second).duration().unwrap(),
            first.min(second),
            "seed {seed}"
        );
        assert_eq!(
            a.clone().skip(second).duration().unwrap(),
            first - second,
            "seed {seed}"
        );
        assert_eq!(
            a.filter(|_| false).duration().unwrap(),
            first,
            "seed {seed}"
        );
    });
}

#[test]
fn events_come_in_start_order_and_the_same_each_time() {
    for_each_trio(|a, b, c, seed| {
        let music = (a | b).then(c);
        let events: Vec<_> = music.events().map(Result::unwrap).collect();
        assert!(events.is_sorted_by_key(|event| event.start), "seed {seed}");
        assert!(
            events.iter().all(|event| event.kind != EventKind::Reached),
            "seed {seed}"
        );
        assert_eq!(
            events,
            music.events().map(Result::unwrap).collect::<Vec<_>>(),
            "seed {seed}"
        );
    });
}

#[test]
fn transposing_up_and_down_restores_the_spelling() {
    for_each_trio(|a, _, _, seed| {
        let semitones = seed as i32 % 25 - 12;
        assert_eq!(
            sound(&((&a + semitones) - semitones)),
            sound(&a),
            "seed {seed}"
        );
        let fourth = Interval::AUGMENTED_FOURTH;
        assert_eq!(sound(&((&a + fourth) - fourth)), sound(&a), "seed {seed}");
    });
}

#[test]
fn one_pass_of_a_loop_is_the_music_itself() {
    for_each_trio(|a, _, _, seed| {
        let duration = a.duration().unwrap();
        assert_eq!(
            sound(&a.clone().forever().take(duration)),
            sound(&a),
            "seed {seed}"
        );
        assert_eq!(
            sound(&a.clone().forever().slice(duration * 2..duration * 4)),
            sound(&(a * 2)),
            "seed {seed}"
        );
    });
}

#[test]
fn events_make_the_same_music_again() {
    for_each_trio(|a, _, _, seed| {
        assert_eq!(
            sound(&Music::from_events(a.events().map(Result::unwrap))),
            sound(&a),
            "seed {seed}"
        );
    });
}
