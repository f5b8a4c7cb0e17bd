//! Lyrics, repeats, symbols and `conduct` in checked pieces.

use crate::compiler::Expected::{Error, Nothing, Warning};
use crate::compiler::assert_reports;

fn checked(notation: &str) -> String {
    format!(
        "#[musikla::checked] fn piece(tune: Music, text: &str) -> Music {{ music! {{ L/4 {notation} }} }}"
    )
}

#[test]
fn bars_are_proven_through_them() {
    let pair = |text: &str| {
        [
            (checked(&text.replace("NOTE", "F")), Nothing),
            (checked(&text.replace("NOTE", "F2")), Error("||", "")),
        ]
    };
    let texts = [
        "C4 || repeated(C; 3) NOTE ||",
        "S3/4 C3 || r2 repeated(G || c3 || c2 ||; 2) NOTE ||",
        "C4 || endings(C; @[D; E F G2]) NOTE ||",
        "C4 || da_capo(repeated(C; 3) D; E) NOTE ||",
        "C4 || dal_segno_al_coda(endings(C; @[D2; E]); F; G3) NOTE ||",
        "C4 || lyrics(C D E; \"a b c\") double_bar() NOTE ||",
        "C4 || symbols([CM]3) NOTE ||",
        "conduct(c4 || d2 NOTE || | C7; T90 r4 S3/4 r2 fermata(r))",
        "C4 || conduct(C; ritardando(r3; 40)) NOTE ||",
        "(:flute c4 || c d e fermata(f) || g3 NOTE || | :cello C,4 || C,2 fermata(E,2) || G,4 ||)",
    ];
    assert_reports(&texts.into_iter().flat_map(pair).collect::<Vec<_>>());
}

#[test]
fn their_mistakes_are_refused_or_named() {
    let cases = [
        (
            r#"lyrics(repeated(C~C legato(D E) r grace(G; F) | C6; 2); "a b c")"#,
            Nothing,
        ),
        (r#"lyrics(c d | steps("kick", "xx"); "a b")"#, Nothing),
        (
            r#"lyrics(C D; "a b c")"#,
            Error(r#""a b c""#, "3 syllables for 2 notes"),
        ),
        (
            r#"lyrics(C D; "a")"#,
            Error(r#""a""#, "the first note with none is at"),
        ),
        (
            r#"lyrics(C D; "_ a")"#,
            Error(r#""_ a""#, "no syllable to hold"),
        ),
        (
            r#"lyrics($tune; "a")"#,
            Warning("unproven_lyrics", "only the caller knows `tune`"),
        ),
        (
            "lyrics(C; $text)",
            Warning("unproven_lyrics", "only the caller knows `text`"),
        ),
        ("symbols([CM] D)", Error("D", "the chord D4 has no name")),
        ("repeated(C; 65)", Error("65", "outside 2-64")),
        ("endings(C; @[D])", Error("@[D]", "number of endings 1")),
        ("conduct(C; T90)", Error("T90", "takes no time")),
        (
            "conduct(C4 ||; $tune)",
            Warning("unproven_bar", "only the caller knows `tune`"),
        ),
        ("conduct(F~^F; K[GM] r2)", Nothing),
    ];
    assert_reports(&cases.map(|(text, expected)| (checked(text), expected)));
}

#[test]
fn a_program_keeps_its_own_functions_of_these_names() {
    let own = r#"fn lyrics(music: Music, _: &str) -> Music { music } fn repeated(_: Music, _: u8) -> Music { music! { C } }
        fn piece() -> Music { music! { lyrics(C; "_") repeated(C; 99) } }"#;
    assert_reports(&[(own, Nothing)]);
}

#[cfg(feature = "script")]
mod scripts {
    use fastrand::Rng;
    use musikla::script::Engine;

    /// Whether the script plays. The check must say the same, in the player's words.
    #[track_caller]
    fn verdict(text: &str) -> bool {
        // In a function, the bars are hidden from the check that a script gets when it loads.
        let script = format!("fun piece() => {text}; L/4; piece()");
        let played = (Engine::new().run(&script)).and_then(|script| script.music().notes());
        match (played, Engine::new().lint("song", &script)) {
            (played, Ok(lints)) => {
                let doubts = |lint: &&musikla::Warning| {
                    lint.message().contains("not proven") || lint.message().contains("not counted")
                };
                assert_eq!(
                    lints.iter().find(doubts).map(ToString::to_string),
                    None,
                    "{text}"
                );
                assert_eq!(played.err().map(|error| error.to_string()), None, "{text}");
                true
            }
            (Err(error), Err(found)) => {
                assert!(
                    found.to_string().contains(error.message()),
                    "{text}\n{error}\n{found}"
                );
                false
            }
            (Ok(_), Err(found)) => panic!("{text} plays\n{found}"),
        }
    }

    fn tune(rng: &mut Rng, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return ["C", "D2", "r", "[CEG]", "E~E", "F G"][rng.usize(..6)].to_owned();
        };
        let shapes = [
            "% %",
            "% %",
            "C (% | %)",
            "legato(% %)",
            "repeated(%; 2)",
            "endings(%; @[(%); (%)])",
            "da_capo(%; %)",
            "dal_segno_al_coda(%; %; %)",
            "trill(%)",
            "grace(g; C %)",
            "(%) * 2",
            "faster(%; 2)",
        ];
        let mut pieces = shapes[rng.usize(..shapes.len())].split('%');
        let first = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(first, |text, piece| text + &tune(rng, depth) + piece)
    }

    #[test]
    fn seeded_tunes_have_as_many_syllables_and_beats_as_the_player_finds() {
        for seed in 0..150 {
            let tune = tune(&mut Rng::with_seed(seed), 3);
            // The error gives the count of notes.
            assert!(!verdict(&format!("lyrics(C {tune}; \"\")")));
            verdict(&format!("C4 || {tune} ||"));
        }
    }

    #[test]
    fn seeded_conducted_parts_get_the_verdict_of_the_player() {
        let mut right = 0;
        for seed in 0..150 {
            let rng = &mut Rng::with_seed(seed);
            let (mut line, mut parts) = (String::new(), [String::new(), String::new()]);
            for _ in 0..4 {
                let (meter, beats) =
                    [("S4/4", 4), ("S3/4", 3), ("S6/8", 3), ("S2/4", 2)][rng.usize(..4)];
                let rest = ["r%", "T90 r%", "fermata(r%)", "K[DM] r%", "r% ||"][rng.usize(..5)];
                line += &format!("{meter} {} ", rest.replace('%', &beats.to_string()));
                for part in &mut parts {
                    let beats = beats + u32::from(rng.u8(..16) == 0);
                    let bar = ["C% ||", "C%", "(C%) ||", "legato(C% ||)", "staccato(C%) ||"]
                        [rng.usize(..5)];
                    *part += &format!("{} ", bar.replace('%', &beats.to_string()));
                }
            }
            right += u32::from(verdict(&format!(
                "conduct({} | {}; {line})",
                parts[0], parts[1]
            )));
        }
        assert!((30..140).contains(&right), "{right} are right");
    }

    #[test]
    fn a_script_keeps_its_own_function_of_such_a_name() {
        let script = r#"fun lyrics($m, $words) => $m $m; lyrics(C; "too many words")"#;
        assert_eq!(
            Engine::new()
                .run(script)
                .unwrap()
                .music()
                .notes()
                .unwrap()
                .len(),
            2
        );
        assert!(Engine::new().lint("song", script).unwrap().is_empty());
    }
}
