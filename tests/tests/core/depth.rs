//! Music that is very long, very deep or never gets anywhere.

use musikla::{ErrorKind, Music, Var, cc, theory::*};

use crate::{beats, line, tempo};

const MANY: usize = 100_000;

fn grown(count: usize, grow: impl Fn(Music) -> Music) -> Music {
    (0..count).fold(line("C4"), |music, _| grow(music))
}

#[test]
fn is_send_sync_and_one_pointer() {
    fn shareable<T: Send + Sync + Clone + 'static>() {}
    shareable::<Music>();
    shareable::<musikla::Error>();
    assert_eq!(size_of::<Music>(), size_of::<usize>());
}

#[test]
fn long_chains_are_walked_and_dropped_without_recursion() {
    let note = Music::from(Pitch::MIDDLE_C);
    let count = |music: Music| music.notes().unwrap().len();
    assert_eq!(count(grown(MANY, |music| music.then(&note))), MANY + 1);
    assert_eq!(
        count(grown(MANY, |music| note.clone().then(music).grouped())),
        MANY + 1
    );
    assert_eq!(count(grown(MANY, |music| music + 1 - 1)), 1);
    assert_eq!(
        count(grown(MANY, |music| Music::lazy(move |_| music.clone()))),
        1
    );
    assert_eq!(
        count(grown(MANY / 10, |music| music | &note)),
        MANY / 10 + 1
    );
}

#[test]
fn nesting_is_an_error_past_its_limit_and_works_up_to_it() {
    let growths: [fn(Music) -> Music; 4] = [
        |music| music.map(|event| event),
        |music| music.stretch(1),
        |music| music.take(1000),
        |music| (music | Pitch::MIDDLE_C).then(Pitch::MIDDLE_C),
    ];
    for grow in growths {
        assert!(grown(200, grow).duration().is_ok());
        assert_eq!(
            grown(MANY, grow).duration().unwrap_err().kind(),
            ErrorKind::Limit
        );
    }
}

#[test]
fn a_loop_in_which_no_time_passes_is_an_error() {
    for stuck in [Music::empty().forever(), cc(7, 100).forever()] {
        assert_eq!(
            stuck.take(1).duration().unwrap_err().kind(),
            ErrorKind::Limit
        );
    }
}

#[test]
fn measuring_endless_music_is_an_error() {
    let looped = line("C4").forever() | line("E4");
    let generated = Music::generate(|_| std::iter::repeat(Pitch::MIDDLE_C));
    for endless in [looped, generated] {
        let error = endless.length().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Endless);
        assert!(error.to_string().contains("`take`"));
    }
}

#[test]
fn code_runs_only_when_the_stream_reaches_it() {
    let calls = Var::new(0);
    let counter = calls.clone();
    let counted = Music::lazy(move |_| {
        counter.update(|count| *count += 1);
        Pitch::MIDDLE_C
    });
    // The other branch's notes at 0, 1, 2 and 3 seconds come before the second call is due.
    let music = counted.forever() | beats("E4", 1, 1).forever();
    assert_eq!(music.events().take(5).count(), 5);
    assert_eq!(calls.get(), 1);
}

#[test]
fn a_thousand_tempos_stay_within_a_microsecond() {
    let music = Music::sequence(
        (40..1040).map(|beats_per_minute| beats("C4", 1, 1).with(tempo(beats_per_minute))),
    );
    let expected: f64 = (40..1040)
        .map(|beats_per_minute| 60.0 / f64::from(beats_per_minute))
        .sum();
    assert!((music.duration().unwrap().as_secs_f64() - expected).abs() < 1e-6);
    assert!(
        music
            .events()
            .is_sorted_by_key(|event| event.unwrap().start)
    );
}
