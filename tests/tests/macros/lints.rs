//! Each lint, in a checked piece and in a script.

use crate::compiler::{Expected, assert_reports};

/// A lint, music that sets it off, words of its advice, and the music after following that advice.
const CASES: &[(&str, &str, &str, &str)] = &[
    (
        "first_branch_settings",
        "T120 L/4 C D | E F",
        "`T120 L/4 (a | b)`",
        "T120 L/4 (C D | E F)",
    ),
    (
        "parallel_as_bar_line",
        "L/4 (C D E F | G A B c | E D C2)",
        "`||`",
        "L/4 (C D E F || G A B c || E D C2)",
    ),
    (
        "unequal_parts",
        "L/4 (:flute c4 || c4 || | :cello C4 ||)",
        "rest",
        "L/4 (:flute c4 || c4 || | :cello C4 || r4 ||)",
    ),
    (
        "misaligned_bars",
        "L/4 (:flute G || c4 || c3 | :cello C4 || C4)",
        "pickup",
        "L/4 (:flute G || c4 || c3 | :cello r || C4 || C3)",
    ),
    (
        "lone_tempo_change",
        "L/4 (:flute c fermata(c) c | :cello C C C)",
        "around all the parts",
        "L/4 (:flute c fermata(c) c | :cello C fermata(C) C)",
    ),
    (
        "lone_tempo_change",
        "L/4 (:flute c T90 c c | :cello C C C)",
        "in each",
        "L/4 (:flute c T90 c c | :cello C T90 C C)",
    ),
    ("out_of_range", ":violin C,", "move it up", ":violin C"),
    (
        "out_of_range",
        ":guitar D,,",
        "move it up",
        ":guitar tuned(D,,; \"drop_d\")",
    ),
    ("missing_unit", "C D E F ||", "`L/4`", "L/4 C D E F ||"),
    (
        "name_as_notes",
        "L/4 grace (D; C2)",
        "`grace(…)`",
        "L/4 grace(D; C2)",
    ),
];

#[test]
fn a_checked_piece_is_told_what_to_write() {
    let piece = |arguments: &str, music: &str| {
        format!("#[musikla::checked({arguments})] fn piece() -> Music {{ music! {{ {music} }} }}")
    };
    let mut cases = vec![(
        "#[musikla::checked] fn piece() -> Music { let face = music! { C }; music! { face } }"
            .to_owned(),
        Expected::Warning("name_as_notes", "`$face`"),
    )];
    for (lint, music, advice, mended) in CASES {
        cases.extend([
            (piece("", music), Expected::Warning(lint, advice)),
            (piece("", mended), Expected::Nothing),
            (piece(&format!("allow({lint})"), music), Expected::Nothing),
            (
                format!("fn bare() -> Music {{ music! {{ {music} }} }}"),
                Expected::Nothing,
            ),
        ]);
    }
    assert_reports(&cases);
}

#[cfg(feature = "script")]
#[test]
fn a_script_is_told_the_same() {
    let lints = |script: &str| -> Vec<_> {
        let lints = musikla::script::Engine::new().lint("song", script).unwrap();
        lints.iter().map(ToString::to_string).collect()
    };
    for (lint, music, advice, mended) in CASES {
        for script in [
            music.to_string(),
            format!("fun part() => ({music}); $a = part(); $a"),
        ] {
            let found = lints(&script);
            assert!(
                matches!(&found[..], [only] if only.contains(lint) && only.contains(advice)),
                "{script}\n{found:#?}"
            );
        }
        assert_eq!(lints(mended), [""; 0], "{mended}");
        assert_eq!(
            lints(&format!("# allow({lint})\n{music}")),
            [""; 0],
            "{music}"
        );
    }
    assert!(lints("$face = C; face")[0].contains("`$face`"));
}

#[cfg(feature = "script")]
#[test]
fn a_script_that_plays_gets_only_warnings() {
    let scripts = [
        (
            "L/4; $waltz = C3 || C3 ||; $march = C4 || C4 ||; $march",
            "may never be played",
        ),
        (
            "L/4; $tunes = @[C C C C C ||, C4]; $tunes::[int('1')]",
            "not proven",
        ),
        (
            "fun unused() => S4/4 L/4 C4 || other() ||; fun other() => C; C",
            "may never be played",
        ),
        (
            "L/4 C4 ||; if 'A'::lower() == 'b' { C3 || } else { C4 || }",
            "not followed",
        ),
        (
            "# allow(two voices here)\n# allow(out_of_range) for the joke\n# allow(missing_units)\n:violin C,",
            "did you mean",
        ),
    ];
    for (script, words) in scripts {
        let engine = musikla::script::Engine::new();
        assert!(
            engine.run(script).unwrap().music().notes().is_ok(),
            "{script}"
        );
        let lints = engine.lint("song", script).unwrap();
        assert!(
            matches!(&lints[..], [only] if only.to_string().contains(words)),
            "{lints:#?}"
        );
    }
}
