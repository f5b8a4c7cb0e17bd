//! Mistakes give a place, a cause and a status, and cost no file.

use crate::{Home, assert_mentions};

#[test]
fn every_mistake_of_syntax_is_shown_with_its_line() {
    let home = Home::new();
    home.write("song.mkl", "L/4\nC H :violn D");
    let shown = home.err(1, "song.mkl -o song.mid");
    assert_mentions(
        &shown,
        &["song.mkl:2:3", "C H :violn D\n", "  ^\n", "help: "],
    );
    assert_mentions(&home.err(1, "song.mkl --check"), &["song.mkl:2:3"]);
    assert_eq!(home.names(), ["song.mkl"]);
}

#[test]
fn a_failure_at_run_time_shows_the_calls_and_keeps_the_old_file() {
    let home = Home::new();
    home.write(
        "song.mkl",
        "fun inner() { missing() }\nfun outer() { inner() }\nC; outer()",
    );
    home.write("song.notes", "old");
    assert_mentions(
        &home.err(1, "song.mkl -o song.notes"),
        &["missing", "song.mkl:1:15", "song.mkl:2:", "song.mkl:3:"],
    );
    assert_eq!(home.read("song.notes"), "old");
}

#[test]
fn check_reports_and_does_nothing_else() {
    let home = Home::new();
    assert_eq!(
        home.out("-c 'print(1); save(C; \"side.mid\"); C * true' --check -o song.mid"),
        ""
    );
    assert!(home.names().is_empty());
    assert_mentions(
        &home.err(1, "--check -c 'fun bar() => C D ||; S3/4 L/4 C3 || bar()'"),
        &["too short"],
    );
    assert_mentions(&home.err(1, "--check -c 'C; D; nothing()'"), &["nothing"]);
}

#[test]
fn check_follows_modules_and_its_lints_are_no_failure() {
    let home = Home::new();
    home.write("bars.mkl", "fun bar($last) => C D E $last ||;");
    home.write("song.mkl", "import \"bars\";\nT120 L/4 bar(F) | L/4 bar(G)");
    let ran = home.run("--check song.mkl");
    assert_eq!(ran.status, Some(0));
    assert_mentions(
        &ran.err,
        &["warning: song.mkl:2:1", "only the first branch", "help: "],
    );

    home.write("song.mkl", "import \"bars\";\nL/4 :oboe bar(F) bar(F2)");
    let words = [
        "bars.mkl:1:31",
        "(bar 2, part `oboe`)",
        "`bar(F2)` at song.mkl:2:18",
    ];
    assert_mentions(&home.err(1, "--check song.mkl"), &words);
}

#[test]
fn a_wrong_call_has_status_2() {
    let home = Home::new();
    home.write("song.mkl", "C");
    let calls = [
        ("--loud", "--loud"),
        ("-c C -o song.xyz", "xyz"),
        ("-c C -o - -f xyz", "xyz"),
        ("-c C --duration -1", "seconds"),
        ("-c C -o a.wav -g loud", "decibels"),
        ("-c C -o midi://x -v lead:17", "1 to 16"),
        ("-c C --watch", "FILE"),
        ("song.mkl --tune 2 -o -", "--tune"),
        ("song.mkl -o ./song.mkl", "overwrite"),
        ("song.mkl -o a.mid -o ./a.mid", "twice"),
    ];
    calls
        .iter()
        .for_each(|(call, cause)| assert_mentions(&home.err(2, call), &[cause]));
    assert_eq!(home.read("song.mkl"), "C");
}

#[test]
fn a_file_that_cannot_be_used_is_named() {
    let home = Home::new();
    home.write("bad.sf2", "RIFF");
    home.write("photo.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR");
    assert_mentions(&home.err(1, "absent.mkl -o -"), &["absent.mkl"]);
    assert_mentions(&home.err(1, "photo.png -o -"), &["photo.png", "neither"]);
    assert_mentions(
        &home.err(1, "-c C -o absent/song.mid"),
        &["absent/song.mid"],
    );
    assert_mentions(
        &home.err(1, "-c C -o song.wav --soundfont bad.sf2"),
        &["bad.sf2"],
    );
}

#[cfg(unix)]
#[test]
fn an_engraver_that_fails_is_explained_and_other_formats_are_offered() {
    use std::os::unix::fs::PermissionsExt;

    for (engraver, cause) in [
        ("kill -SEGV $$", "it crashed"),
        (
            "echo 'score.abc:9:1: error: Too many voices' >&2; exit 1",
            "Too many voices",
        ),
    ] {
        let home = Home::new();
        // A copy, since a file that this process wrote cannot be run while another test's child holds it open.
        home.write("script", format!("#!/bin/sh\n{engraver}\n"));
        let mut copy = std::process::Command::new("cp");
        assert!(
            copy.args([home.path("script"), home.path("abcm2ps")])
                .status()
                .unwrap()
                .success()
        );
        std::fs::set_permissions(home.path("abcm2ps"), PermissionsExt::from_mode(0o755)).unwrap();

        let ran = home
            .command("-c C -o x.svg")
            .env("PATH", home.path(""))
            .output()
            .unwrap();
        assert_eq!(ran.status.code(), Some(1));
        assert_mentions(
            &String::from_utf8_lossy(&ran.stderr),
            &[cause, ".ly", ".musicxml"],
        );
        assert!(!home.path("x.svg").exists());
    }
}
