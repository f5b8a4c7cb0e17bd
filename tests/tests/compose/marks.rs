//! Dynamic marks as modifiers. A level is 16 for each step from `ppp`, and hairpins are linear.

use musikla::{Annotation, cc, compose::*, music, theory::Dynamic};

use crate::*;

/// Each level and hairpin with its instrument and its written span in seconds.
fn signs(music: &Music) -> Vec<String> {
    let sign = |event: &Event| {
        let (from, to) = (event.written_start(), event.written_end());
        let (from, to) = (from.as_secs_f64(), to.as_secs_f64());
        let sign = match &event.kind {
            EventKind::Annotation(Annotation::Dynamic(level)) => format!("{from} {level}"),
            EventKind::Annotation(Annotation::Crescendo) => format!("{from}<{to}"),
            EventKind::Annotation(Annotation::Diminuendo) => format!("{from}>{to}"),
            _ => return None,
        };
        Some(match event.context.instrument().name() {
            "acoustic_grand_piano" => sign,
            name => format!("{name} {sign}"),
        })
    };
    events(music).iter().filter_map(sign).collect()
}

#[test]
fn a_level_sets_the_velocity_and_is_printed_where_it_changes() {
    let all = played!("V[ppp] C V[pp] C V[p] C V[mp] C V[mf] C v[f] C V[ff] CV[fff] C");
    assert_eq!(velocities(&all), [16, 32, 48, 64, 80, 96, 112, 127]);
    let music = played!("V[p] C (V[f] D) E V90 F V[p] G V[p] A (B | d)");
    assert_eq!(velocities(&music), [48, 96, 48, 90, 48, 48, 48, 48]);
    assert_eq!(signs(&music), ["0 p", "1 f", "2 p", "4 p", "5 p"]);
    assert_eq!(signs(&music! { C D }.with(Dynamic::Mf)), ["0 mf"]);
    assert_eq!(
        signs(&played!(":solo = :oboe V[f]; :solo C D")),
        ["oboe 0 f"]
    );
    assert_eq!(
        signs(&played!(":viola V[p] C pizzicato(D) E")),
        ["viola 0 p"]
    );
}

#[test]
fn a_mark_reaches_every_part_under_it() {
    let music = played!("V[p] V[<] (:violin a b | :cello r C/2 D/2) V[f] :flute c");
    assert_eq!(velocities(&music), [48, 72, 72, 84, 96]);
    assert_eq!(
        signs(&music),
        [
            "violin 0 p",
            "violin 0<2",
            "cello 1 p",
            "cello 1<2",
            "violin 2 f",
            "cello 2 f",
            "flute 2 f"
        ]
    );
}

#[test]
fn a_hairpin_runs_to_the_next_mark_of_its_line() {
    for music in [
        played!("V[p] V[<] C D E F V[f] G"),
        played!("V[<] V[p] C D E F V[f] G"),
        played!("(V[p] V[<] C D E F) V[f] G"),
        played!("V[p] staccato(V[<] C D) legato(E F V[f] G)"),
        music! { L/4 V[p] V[<] for _ in 0..4 { C } V[f] G },
        played!(r#"V[p] V[<] scale_up(C; "major"; 4) V[f] G"#),
        played!("V[p] V[<] C D E F V[f] G | r V[pp] r"),
    ] {
        assert_eq!(velocities(&music), [48, 60, 72, 84, 96]);
        assert_eq!(signs(&music), ["0 p", "0<4", "4 f"]);
        assert_eq!(millis(music.duration().unwrap()), 5000.0);
    }
    assert_eq!(velocities(&played!("V100 V[>] C D V20 E")), [100, 60, 20]);
    assert_eq!(signs(&played!("V[f] V[>] C D V[p]")), ["0 f", "0>2", "2 p"]);
    assert_eq!(
        velocities(&played!("V[p] V[<] C accent(D) V[f] E")),
        [48, 90, 96]
    );
    assert_eq!(
        velocities(&played!("V[p] V[<] tremolo(C/2) V[f] E")),
        [48, 60, 72, 84, 96]
    );
}

#[test]
fn each_line_under_a_hairpin_may_have_its_own_end() {
    let music = played!("V[p] V[<] (:oboe C D V[f] E F | :bassoon C D E F) V[mf] r");
    assert_eq!(velocities(&music), [48, 48, 72, 56, 96, 64, 96, 72]);
}

#[test]
fn without_a_mark_its_way_a_hairpin_moves_by_one_level() {
    assert_eq!(velocities(&played!("V[p] V[<] C D E F")), [48, 52, 56, 60]);
    assert_eq!(velocities(&played!("V[f] V[<] C D V[p] E")), [96, 104, 48]);
    let swell = played!("V[p] V[<] C D V[>] E F V[p] G");
    assert_eq!(velocities(&swell), [48, 56, 64, 56, 48]);
    assert_eq!(signs(&swell), ["0 p", "0<2", "2>4", "4 p"]);
    assert!(signs(&played!("V[<] r V[>]")).is_empty());
}

#[test]
fn a_held_chord_swells_by_the_expression_controller() {
    let music = played!("V[p] V[<] [CE]4 V[f] G");
    assert_eq!(velocities(&music), [96, 96, 96]);
    let changes = changes(&music, 11);
    assert_eq!(
        (changes[0], changes[changes.len() - 1]),
        ((0.0, 64), (4000.0, 127))
    );
    assert!(changes.is_sorted() && changes.len() > 60);
}

#[test]
fn an_accent_falls_on_the_next_note_or_chord() {
    assert_eq!(
        velocities(&played!("V[p] C V[sfz] r [DF] E")),
        [48, 96, 96, 48]
    );
    assert_eq!(
        velocities(&played!("V[f] V[sfz] (C D | E F)")),
        [127, 127, 96, 96]
    );
    assert_eq!(
        velocities(&played!("V[p] (C D | V[sfz] E F)")),
        [48, 96, 48, 48]
    );
    let music = played!("V[fp] C D");
    assert_eq!((velocities(&music), signs(&music).len()), (vec![96, 48], 0));
    for seed in 0..20 {
        let loose = humanize(music! { L/4 V[p] C V[sfz] D E }, 30, 0, seed);
        assert_eq!(velocities(&loose), [48, 96, 48]);
    }
}

#[test]
fn cut_and_reversed_music_keeps_its_velocities() {
    let music = played!("V[p] V[<] C D E F V[f] G");
    assert_eq!(
        velocities(&music.clone().slice(Time::from_secs(1)..Time::from_secs(3))),
        [60, 72]
    );
    assert_eq!(velocities(&reverse(music)), [96, 84, 72, 60, 48]);
    assert_eq!(millis(played!("C8 | r V[p] D").duration().unwrap()), 8000.0);
}

#[test]
fn endless_music_is_read_only_so_far_ahead() {
    let made = musikla::Var::new(0);
    let count = made.clone();
    let endless = Music::generate(move |_| {
        let count = count.clone();
        (0..).map(move |index| {
            count.set(index);
            music! { C }
        })
    });
    let music = music! { V[p] V[<] $endless };
    assert_eq!(music.events().take(10).flatten().count(), 10);
    assert!((60..70).contains(&made.get()), "{}", made.get());
    let waves = music! { L/4 (V[p] V[<] C D V[f] V[>] E F) * true }.take(1000);
    assert_eq!(velocities(&waves), [48, 72, 96, 72].repeat(1000));
}

#[test]
fn an_error_under_a_hairpin_comes_after_the_notes_before_it() {
    let music = music! { V[p] V[<] C D { cc(1, 200) } E V[f] };
    let events = music.events().map_while(Result::ok);
    assert_eq!(events.filter(|event| event.note().is_some()).count(), 2);
    assert_refused(music, "200 is outside");
}

#[cfg(feature = "script")]
#[test]
fn marks_cross_the_variables_calls_and_statements_of_a_script() {
    let engine = musikla::script::Engine::new();
    let text = "L/4; $a = C D; fun b() => E; V[p]; V[<]; $a; b(); for $i in 0..1 { F }; V[f]; $a";
    let music = engine.run(text).unwrap().music();
    assert_eq!(velocities(&music), [48, 60, 72, 84, 96, 96]);
    assert_eq!(signs(&music), ["0 p", "0<4", "4 f"]);
    for (text, words) in [
        ("V[loud] C", "no dynamic mark `loud`"),
        ("V[p C", "never closed"),
    ] {
        assert!(engine.run(text).unwrap_err().to_string().contains(words));
    }
}
