//! Rust values in notation, and notation in Rust calls.

use musikla::prelude::*;
use musikla::theory::{Chord, Interval, Tempo, Velocity};
use musikla::{ErrorKind, Result};
use musikla_tests::{keys, spelled, timing};

fn velocities(music: &Music) -> Vec<u8> {
    let notes = music.notes().unwrap();
    notes
        .iter()
        .map(|event| event.note().unwrap().velocity.get())
        .collect()
}

#[test]
fn a_splice_is_a_clone_that_takes_the_settings_around_it() {
    let theme = music! { C D };
    let borrowed = &theme;
    let expected = [
        (0.0, 500.0, 60),
        (500.0, 500.0, 62),
        (1000.0, 250.0, 72),
        (1250.0, 250.0, 74),
    ];
    assert_eq!(
        timing(&music! { T120 L/4 $theme L/8 O5 $borrowed }),
        expected
    );
    assert_eq!(
        timing(&music!("T120 L/4 $theme L/8 O5 $borrowed")),
        expected
    );
}

#[test]
fn the_modifiers_of_a_literal_end_with_it() {
    let quiet = music! { V10 C };
    assert_eq!(velocities(&music! { $quiet D }), [10, 127]);
}

#[test]
fn settings_from_rust_act_as_modifiers() -> Result<()> {
    let (soft, level) = (voice!(V20), Var::new(Velocity::new(30)?));
    let tune = music! { (:$soft C) D $level E { Velocity::new(40) } F :$level G };
    level.set(Velocity::new(35)?);
    assert_eq!(velocities(&tune), [20, 127, 35, 40, 35]);
    let tempo = Tempo::new(240)?;
    assert_eq!(
        timing(&music! { $tempo C T92.5 L37/8 r T200/3 L1 D })[1],
        (13_000.0, 3600.0, 62)
    );
    Ok(())
}

#[test]
fn declared_voices_are_named_and_build_on_others() {
    let low = voice!(O3 V50);
    let tune = music! { :a = :$low (V60); :violin = :a I5; if true { :violin C }; :default C };
    assert_eq!(
        (keys(&tune), velocities(&tune)),
        (vec![48, 60], vec![60, 127])
    );
    assert_eq!(tune.notes().unwrap()[0].context.name(), Some("violin"));
}

#[test]
fn arguments_are_plain_values_unless_they_are_notation() {
    fn probe(
        count: usize,
        ratio: f64,
        word: &str,
        flag: bool,
        list: [i8; 2],
        voice: Voice,
        tune: Music,
    ) -> Music {
        assert_eq!(
            (count, ratio, word, flag, list),
            (7, 1.5, "a \"b\"", true, [-1, 2])
        );
        tune.with(voice)
    }
    let n = 3;
    let tokens =
        music! { probe($n * 2 + 1, 3/2, r#"a "b""#, true, @[-1, { 1 + 1 }], :flute, C + $n; ) };
    let text = music!(r#"probe($n * 2 + 1, 3/2, 'a "b"', true, @[-1, { 1 + 1 }], :flute, C + $n)"#);
    assert_eq!((keys(&tokens), keys(&text)), (vec![63], vec![63]));
}

#[test]
fn a_call_differs_from_a_note_before_a_group() {
    fn c(inner: Music) -> Music {
        inner + 1
    }
    assert_eq!(keys(&music! { c(d e) c (d e) }), [75, 77, 72, 74, 76]);
}

#[test]
fn paths_members_and_lists_reach_into_rust() {
    struct Song {
        verse: Music,
        shifts: Vec<i32>,
    }
    impl Song {
        fn twice(&self) -> Music {
            music! { for shift in $self.shifts { $self.verse + $shift } $self.once() }
        }
        fn once(&self) -> Music {
            self.verse.clone()
        }
    }
    const THIRD: Pitch = pitch!(_e);
    const TRIAD: Chord = chord!("[c'm]");
    let song = Song {
        verse: music! { C },
        shifts: vec![1, 2],
    };
    assert_eq!(keys(&song.twice()), [61, 62, 60]);
    let (list, nothing) = (vec![THIRD, pitch!(B,)], None::<Music>);
    let tune = music! { $song.verse + Interval::AUGMENTED_FOURTH $list $nothing $list::[1] $TRIAD (D)::repeat(2) };
    assert_eq!(spelled(&tune), "F#4 Eb5 B3 B3 C6 Eb6 G6 D4 D4");
}

#[test]
fn notation_may_come_from_another_macro() {
    fn twice(music: Music) -> Music {
        music * 2
    }
    macro_rules! figure {
        ($function:ident, $note:ident, $length:literal, $shift:expr, $test:expr; $($rest:tt)*) => {
            music! { T60 L/4 $function(^$note/$length) + $shift  $note (D) if $test { $($rest)* } }
        };
    }
    let up = 1;
    let figure = figure!(twice, F, 2, up * 2, 1 < 2; G,2 c!);
    assert_eq!(
        timing(&figure),
        timing(&music! { L/4 ^G/2 ^G/2 F D G,2 c! })
    );
}

#[test]
fn comments_of_both_languages_are_skipped() {
    let tune = music! {
        C // D
        # E and F are left out
        G /* A */ B
    };
    assert_eq!(keys(&tune), [60, 67, 71]);
    assert_eq!(keys(&music!("C // D\n G # A\n\u{a0}B")), [60, 67, 71]);
    assert!(keys(&music! {}).is_empty());
}

#[test]
fn what_the_literal_cannot_know_is_an_error_when_played() {
    let bar = music! { L/4 C D E || F G A || };
    assert_eq!(keys(&music! { S3/4 $bar }).len(), 6);
    assert_eq!(
        music! { S2/4 $bar }.notes().unwrap_err().kind(),
        ErrorKind::Notation
    );
    let high = music! { g!!! };
    assert!(music! { O7 $high }.notes().is_err());
}

#[test]
fn modifiers_take_computed_numbers() {
    let (tempo, level, octave) = (120_usize, 0.5_f32, 5_u8);
    let tune = music! { S2/4 L/4 T$tempo V{ level * 127.0 } C (O$octave I$octave D) || E };
    assert_eq!(timing(&tune), timing(&music! { L/4 T120 C d E }));
    assert_eq!(velocities(&tune), [64; 3]);
    assert_eq!(
        tune.notes().unwrap()[1]
            .context
            .instrument()
            .program()
            .get(),
        5
    );
    let fading = music!("for i in 0..3 { V{ 90 - 30 * i } C }");
    assert_eq!(velocities(&fading), [90, 60, 30]);

    let live = Var::new(10);
    let tune = music! { V$live C };
    live.set(20);
    assert_eq!(velocities(&tune), [20]);
    for (wrong, words) in [
        (music! { V{ 200 } C }, "velocity 200"),
        (music! { T{ f32::NAN } C }, "NaN"),
        (music! { O$level C }, "not a whole number"),
    ] {
        let error = wrong.notes().unwrap_err();
        assert!(error.message().contains(words), "{error}");
    }
}

#[test]
fn numbers_of_any_type_are_arguments() {
    use musikla::compose::{euclid, scale_up};

    let (hits, steps, wholes, huge) = (2_usize, 4_u8, 0.5_f32, 1_u64 << 32);
    let tune = music! { euclid(C; $hits, $steps) ** $wholes cc($steps, $hits) };
    assert_eq!(timing(&tune), timing(&music! { L/8 C r C }));
    assert_eq!(keys(&music! { scale_up(C; "major", $hits) }), [60, 62]);
    assert!(cc(7, huge).notes().is_err());
    assert_eq!(Tempo::new(92.5_f32).unwrap().to_string(), "185/2");
}

#[test]
fn the_fields_of_a_borrowed_struct_play_in_loops() {
    use std::sync::{Arc, atomic::AtomicI32, atomic::Ordering::Relaxed};

    struct Song {
        verse: Music,
        verses: usize,
        lead: Voice,
        lift: AtomicI32,
    }
    fn arrange(song: &Song, coda: &[Music]) -> Music {
        music! { for i in 0..$song.verses { :$song.lead $song.verse + $i } $coda }
    }
    let song = Arc::new(Song {
        verse: music! { C },
        verses: 2,
        lead: voice!(O5),
        lift: AtomicI32::new(0),
    });
    assert_eq!(keys(&arrange(&song, &[music! { G }])), [72, 73, 67]);

    let shared = music! { if true { $song.verse + { $song.lift.load(Relaxed) } } };
    song.lift.store(4, Relaxed);
    assert_eq!(keys(&shared), [64]);
}

#[test]
fn a_bar_that_fails_when_played_names_its_line() {
    let line = line!();
    let phrase = music! {
        C D E F~ || F G A B ||
        c2 c ||
    };
    let error = music! { L/4 $phrase }.notes().unwrap_err();
    let place = format!("{}:{}, at 0:11.000", file!(), line + 3);
    assert_eq!(error.place(), Some(&*place));

    let error = music! { L/4 (G || c4 || | r $phrase) }.notes().unwrap_err();
    assert!(error.help().unwrap().contains("pickup"), "{error}");
}

#[test]
fn a_length_from_another_macro_joins_its_low_note() {
    macro_rules! low {
        ($length:literal) => {
            music! { std::convert::identity(C,$length) }
        };
    }
    assert_eq!(timing(&low!(2)), timing(&music! { C,2 }));
}

#[test]
fn a_word_in_a_string_captures_nothing() {
    struct Game {
        level: i32,
    }
    let game = Game { level: 1 };
    let music = music! { if $game.level > 0 { C { assert_ne!("game over", "") } } };
    assert_eq!(keys(&music), [60]);
}

#[test]
fn own_functions_may_have_the_names_of_the_library() {
    fn together(first: Music, second: Music) -> Music {
        second.then(first)
    }
    fn chord(root: Music, above: i32, times: u32) -> Music {
        (root + above) * times
    }
    let sequence = |parts: [Music; 2]| Music::parallel(parts) + 1;
    let setinstrument = |key: u8| Pitch::from_midi((key / 2).into());
    let bend = |far: u16| music! { C } + far / 1000;
    let music =
        music! { together(C; E) chord(C; 7; 2) sequence(C; C) setinstrument(200) bend(9000) };
    assert_eq!(keys(&music), [64, 60, 67, 67, 61, 61, 100, 69]);
}

#[test]
fn drums_are_not_transposed_off_the_keyboard() {
    assert_eq!(keys(&music! { (:drums c!) + 48 }), [84]);
}

#[test]
fn a_variable_is_divided_as_in_rust() {
    let length = |music: Music| music.length().unwrap();
    let (whole, real) = (3, 3.0);
    assert_eq!(length(music! { C ** ($whole / 2) }), Length::WHOLE);
    assert_eq!(
        length(music! { C ** ($real / 2.0) }),
        Length::WHOLE.dotted()
    );
    assert_eq!(length(music! { C ** (3 / 2) }), Length::WHOLE.dotted());
}
