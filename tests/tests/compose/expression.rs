//! Articulation, dynamics, timing and controllers: what is heard changes, and what is written stays.

use musikla::{
    Annotation, Event, EventKind, Mark, Music, Var,
    compose::*,
    music,
    theory::{Fraction, Time},
};
use musikla_tests::timing;

use crate::{assert_refused, changes, events, heard, millis, notes, velocities, written};

pub fn marked(music: &Music, mark: Mark) -> Vec<bool> {
    let notes = notes(music);
    notes
        .iter()
        .flat_map(Event::note)
        .map(|note| note.has(mark))
        .collect()
}

fn signs(music: &Music) -> Vec<String> {
    let sign = |event: Event| match event.kind {
        EventKind::Annotation(Annotation::Dynamic(mark)) => Some(mark.to_string()),
        EventKind::Annotation(Annotation::Crescendo) => Some("<".into()),
        EventKind::Annotation(Annotation::Diminuendo) => Some(">".into()),
        _ => None,
    };
    events(music).into_iter().filter_map(sign).collect()
}

type Expression = fn(Music) -> Music;

/// Each works on endless music.
const LAZY: [Expression; 13] = [
    staccato,
    legato,
    accent,
    trill,
    glissando,
    pedal,
    |music| staccato_by(music, 0.1),
    |music| swing(music, 2),
    |music| humanize(music, 20, 10, 1),
    |music| strum(music, 30),
    |music| dynamic(music, "p"),
    |music| pan(music, -1),
    |music| swing_on(music, 1.5, 0.25),
];

#[test]
fn any_two_kinds_of_expression_keep_the_page_and_the_length() {
    let line = music! { T120 L/8 V80 (C D [EGB]2 r F/3 G/3 A/3 c c | C,3 G,5) };
    let whole: [Expression; 3] = [
        |music| crescendo(music, "p", "f"),
        |music| bend_ramp(music, 0, 2),
        |music| pan_ramp(music, -1, 1),
    ];
    let all = || LAZY.iter().chain(&whole).enumerate();
    for ((i, inner), (j, outer)) in all().flat_map(|one| all().map(move |two| (one, two))) {
        let played = outer(inner(line.clone()));
        assert_eq!(written(&played), written(&line), "{j} around {i}");
        assert_eq!(
            played.duration().unwrap(),
            line.duration().unwrap(),
            "{j} around {i}"
        );
        assert!(
            events(&played).is_sorted_by_key(|event| event.start),
            "{j} around {i}"
        );
    }
}

#[test]
fn expression_is_lazy() {
    for (index, expression) in LAZY.iter().enumerate() {
        let passes = Var::new(0);
        let counter = passes.clone();
        let endless = Music::lazy(move |_| {
            counter.set(counter.get() + 1);
            music! { L/8 C [EG] }
        });
        let tenth = expression(endless.forever())
            .events()
            .flatten()
            .find(|event| event.start >= Time::from_secs(10));
        assert!(
            tenth.is_some() && passes.get() <= 13,
            "{index}: {}",
            passes.get()
        );
    }
}

#[test]
fn staccato_shortens_and_legato_joins() {
    assert_sounds!(
        "staccato(C D2) staccato_by(E; 0.75) F",
        "C/2 r/2 D r E3/4 r/4 F"
    );
    assert_eq!(
        marked(&played!("staccato(C) D"), Mark::Staccato),
        [true, false]
    );
    assert_refused(staccato_by(music! { C }, 2), "share 2");

    let slurred = played!("legato(C D D r E)");
    let lengths: Vec<_> = timing(&slurred)
        .iter()
        .map(|(_, length, _)| *length)
        .collect();
    assert_eq!(lengths, [1025.0, 1000.0, 1000.0, 1000.0]);
    assert_eq!(marked(&slurred, Mark::Legato), [true, true, false, false]);
}

#[test]
fn accents_and_dynamics() {
    let accented = played!("V80 accent(C) D V120 accent(E)");
    assert_eq!(velocities(&accented), [100, 80, 127]);
    assert_eq!(marked(&accented, Mark::Accent), [true, false, true]);

    let nested = played!(r#"dynamic(C D dynamic(E; "ff") F; "p") G"#);
    assert_eq!(velocities(&nested), [48, 48, 112, 48, 127]);
    assert_eq!(signs(&nested), ["p", "ff", "p"]);
    assert_eq!(
        velocities(&played!(r#"dynamic((V100 staccato(C)) staccato(D); "p")"#)),
        [100, 48]
    );
    assert_refused(dynamic(music! { C }, "loud"), "no dynamic mark `loud`");
}

#[test]
fn hairpins_are_even_in_time() {
    let growing = played!(r#"crescendo(C D2 E; "p", "f")"#);
    assert_eq!(velocities(&growing), [48, 64, 96]);
    assert_eq!(signs(&growing), ["p", "<", "f"]);
    let fading = played!(r#"diminuendo(C accent(D) E; "f", "pp")"#);
    assert_eq!(velocities(&fading), [96, 80, 32]);
    assert_eq!(signs(&fading), ["f", ">", "pp"]);
    assert_refused(crescendo(music! { C D }, "f", "p"), "cannot go from f to p");
}

#[test]
fn a_held_chord_swells_by_the_expression_controller() {
    let swell = changes(&played!(r#"crescendo([CM]4, "pp", "f") C"#), 11);
    assert_eq!(swell[0], (0.0, 42));
    assert!(swell.len() > 50 && swell.is_sorted_by_key(|(_, value)| *value));
    assert_eq!(swell.last(), Some(&(4000.0, 127)));
}

#[test]
fn tempo_changes_by_degrees_and_returns() {
    // Each eighth takes the tempo that the line from 60 has reached at its end.
    for (music, tempos) in [
        (
            played!("L/8 accelerando(C D E F; 120) G"),
            [75.0, 90.0, 105.0, 120.0, 60.0],
        ),
        (
            played!("L/8 ritardando(C D E F; 40) G"),
            [55.0, 50.0, 45.0, 40.0, 60.0],
        ),
    ] {
        let mut now = 0.0;
        for ((start, length, _), tempo) in timing(&music).into_iter().zip(tempos) {
            assert!((start - now).abs() < 1e-6 && (length - 30_000.0 / tempo).abs() < 0.5);
            now += length;
        }
        assert_eq!(music.length().unwrap(), played!("L/8 C5").length().unwrap());
    }
    assert_refused(
        ritardando(music! { C D }, 90),
        "cannot go from tempo 60 to 90",
    );
}

#[test]
fn a_fermata_holds_without_lengthening_the_bar() {
    let held = played!("C fermata(D) E");
    assert_eq!(heard(&held), heard(&played!("C D2 E")));
    assert_eq!(held.length().unwrap(), played!("C D E").length().unwrap());
    assert_eq!(marked(&held, Mark::Fermata), [false, true, false]);
}

#[test]
fn swing_delays_the_offbeats() {
    assert_sounds!("L/8 swing(C D E2 r F; 2)", "L/12 C2 D E3 r2 F");
    assert_sounds!("L/8 swing(C D; 1.5) swing(E F; 1)", "C3/5 D2/5 E/2 F/2");
    assert_sounds!("L/12 swing(C D E; 3)", "L/12 C D E");
    assert_sounds!("swing_on(C/4 D/4; 3, 0.0625)", "C3/8 D/8");
    // The bar tells which notes are off the beat.
    assert_sounds!("L/8 C swing(D E F; 2)", "C/2 r/6 D/3 E2/3 F/3");
    assert_sounds!("L/8 swing(G || C D; 2)", "r/6 G/3 C2/3 D/3");
    assert_refused(swing(music! { C }, 0.5), "swing ratio 0.5");
}

#[test]
fn humanising_is_bounded_unbiased_and_seeded() {
    let loose = played!("V90 r humanize(C * 400; 20, 10, 7)");
    let offsets: Vec<_> = notes(&loose)
        .iter()
        .map(|note| millis(note.start) - millis(note.written_start()))
        .collect();
    assert!(offsets.iter().all(|offset| offset.abs() <= 20.0));
    assert!(offsets.iter().any(|late| *late > 10.0) && offsets.iter().any(|early| *early < -10.0));
    assert!((offsets.iter().sum::<f64>() / 400.0).abs() < 2.0);
    let levels = velocities(&loose);
    assert!(levels.iter().all(|level| (80..=100).contains(level)));
    assert!(levels.iter().any(|level| *level != 90));
    assert_eq!(heard(&loose), heard(&loose));
    assert_ne!(
        heard(&loose),
        heard(&played!("V90 r humanize(C * 400; 20, 10, 8)"))
    );
}

#[test]
fn the_pedal_spans_its_music() {
    assert_eq!(
        changes(&played!("C pedal(D E r) F"), 64),
        [(1000.0, 127), (4000.0, 0)]
    );
    assert_eq!(
        changes(&played!("sustainon() C sustainoff()"), 64),
        [(0.0, 127), (1000.0, 0)]
    );
}

#[test]
fn pan_and_ramps_reach_each_part() {
    assert_eq!(
        changes(
            &played!("pan(C; -1) pan(D; 0) pan(:flute E | :oboe G; 1)"),
            10
        ),
        [(0.0, 0), (1000.0, 64), (2000.0, 127), (2000.0, 127)]
    );
    for (ramp, from, to) in [
        (changes(&played!("pan_ramp(C D; 1, -1)"), 10), 127, 0),
        (changes(&played!("ramp(C D; 74, 20, 100)"), 74), 20, 100),
    ] {
        assert_eq!((ramp[0], ramp[ramp.len() - 1].1), ((0.0, from), to));
        for (time, value) in ramp {
            let even = f64::from(from) + (f64::from(to) - f64::from(from)) * time / 2000.0;
            assert!(time < 2000.0 && (f64::from(value) - even).abs() < 1.5);
        }
    }
    assert_refused(ramp(music! { C }, 7, 0, 128), "128");
}

#[test]
fn a_bend_returns_to_the_middle() {
    let wheel = |event: Event| match event.kind {
        EventKind::Bend(bend) => Some((millis(event.start), bend.get())),
        _ => None,
    };
    let bent = events(&played!("bend_ramp(C; -1, 1) D"));
    let moves: Vec<_> = bent.into_iter().filter_map(wheel).collect();
    let (last, rising) = moves.split_last().unwrap();
    assert_eq!(
        (rising[0].1, rising[rising.len() - 1].1, *last),
        (-4096, 4096, (1000.0, 0))
    );
    assert!(rising.is_sorted_by_key(|(_, position)| *position));
}

#[test]
fn users_define_their_own() {
    fn portato(music: Music) -> Music {
        music.map(|event| {
            let (start, duration) = (event.start, event.duration * Fraction::new(3, 4).unwrap());
            event.performed(start, duration)
        })
    }
    let line = music! { L/4 portato(C D) };
    assert_eq!(heard(&line), heard(&played!("C3/4 r/4 D3/4")));
    assert_eq!(written(&line), heard(&played!("C D")));
}

#[test]
fn a_midi_file_plays_what_is_heard() {
    use midly::{MidiMessage::*, Smf, Timing, TrackEventKind};
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("swung.mid");
    played!("L/8 swing(staccato(C D); 2)").save(&path).unwrap();
    let bytes = std::fs::read(path).unwrap();
    let file = Smf::parse(&bytes).unwrap();
    let Timing::Metrical(beat) = file.header.timing else {
        panic!("the file counts in beats");
    };
    let (mut now, mut sixths) = (0, Vec::new());
    for event in file.tracks.last().unwrap() {
        now += event.delta.as_int();
        if let TrackEventKind::Midi {
            message: NoteOn { .. } | NoteOff { .. },
            ..
        } = event.kind
        {
            sixths.push(f64::from(now * 6) / f64::from(beat.as_int()));
        }
    }
    assert_eq!(sixths, [0.0, 2.0, 4.0, 5.0]);
}

#[cfg(feature = "score")]
#[test]
fn a_swung_staccato_line_prints_as_plain_eighths_with_dots() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("swung.musicxml");
    let line = played!("L/8 humanize(swing(staccato(C D E F G A B c); 2); 15, 0, 1)");
    line.save(&path).unwrap();
    let page = std::fs::read_to_string(path).unwrap();
    let count = |text| page.matches(text).count();
    assert_eq!(
        [
            count("<type>eighth"),
            count("<staccato"),
            count("<rest"),
            count("<tuplet")
        ],
        [8, 8, 0, 0]
    );
}
