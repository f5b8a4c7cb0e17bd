//! `load` and `readmidi`.

use std::fs;
use std::sync::{Arc, Mutex};

use musikla::script::Engine;
use musikla::{ErrorKind, EventKind, Music, Result};
use musikla_tests::{keys, timing};

use crate::midi;

const BOOK: &str = "X:3\nK:C\nCD\nW:la la\n\nX:12\nK:D\nV:1 name=Fiddle\nFG\nV:2 name=Cello\nD,2";

/// Runs a script that lies in `songs/` with `book.abc` and `duet.mid`. `secret.abc` lies outside.
fn run(engine: Engine, script: &str) -> Result<Music> {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().join("songs");
    let tracks: [&[u8]; 2] = [
        b"\0\xC0\x28\0\xB0\x40\x7F\0\x90\x3C\x40\x60\x3C\0",
        b"\0\xC1\x2A\0\xE1\0\x50\x60\x91\x30\x40\x60\x30\0",
    ];
    fs::create_dir(&folder).unwrap();
    fs::write(folder.join("duet.mid"), midi::file(1, [0, 96], &tracks)).unwrap();
    fs::write(folder.join("book.abc"), BOOK).unwrap();
    fs::write(root.path().join("secret.abc"), BOOK).unwrap();
    fs::write(folder.join("main.mkl"), script).unwrap();
    let music = engine
        .allow_reading(&folder)
        .run_file(folder.join("main.mkl"))?
        .music();
    music.notes().map(|_| music)
}

fn quiet(script: &str) -> Result<Music> {
    run(Engine::new().on_warning(|_| {}), script)
}

#[test]
fn load_picks_a_tune_and_a_part() {
    for (script, expected) in [
        (r#"load("book.abc") + 12"#, &[72, 74][..]),
        (r#"load("book.abc", tune = 12, part = "Fiddle")"#, &[66, 67]),
        (r#"load("book.abc", 12, 1)"#, &[50]),
    ] {
        assert_eq!(keys(&quiet(script).unwrap()), expected, "{script}");
    }
    for (script, cause) in [
        (r#"load("book.abc", 12, "Celo")"#, "did you mean `Cello`?"),
        (r#"load("book.abc", 12, 2)"#, "the file has no part 2"),
        (r#"load("book.abc", 4)"#, "there is no tune X:4"),
        (r#"load("absent.mid")"#, "absent.mid"),
    ] {
        let error = quiet(script).unwrap_err().to_string();
        assert!(
            error.contains(cause) && error.contains("main.mkl"),
            "{error}"
        );
    }
}

#[test]
fn readmidi_keeps_the_tempo_and_programs_of_the_file() {
    let programs = |music: &Music| -> Vec<u8> {
        let notes = music.notes().unwrap();
        notes
            .iter()
            .map(|note| note.context.instrument().program().get())
            .collect()
    };
    let plain = quiet(r#"T30 :flute readmidi("duet.mid")"#).unwrap();
    assert_eq!(timing(&plain), [(0.0, 500.0, 60), (500.0, 500.0, 48)]);
    assert_eq!(programs(&plain), [41, 43]);

    let voiced = quiet(r#":slow = (I74 T20); readmidi("duet.mid", voices = @[:slow])"#).unwrap();
    assert_eq!(timing(&voiced), timing(&plain));
    assert_eq!(programs(&voiced), [74, 43]);
}

#[test]
fn readmidi_ignores_the_messages_that_are_named() {
    let music =
        quiet(r#"readmidi("duet.mid", ignore_message_types = @["control_change", "clock"])"#)
            .unwrap();
    let kinds: Vec<_> = music.events().map(|event| event.unwrap().kind).collect();
    assert!(kinds.iter().any(|kind| matches!(kind, EventKind::Bend(_))));
    assert!(
        !kinds
            .iter()
            .any(|kind| matches!(kind, EventKind::Control(_)))
    );
    assert_eq!(keys(&music), [60, 48]);
}

#[test]
fn only_granted_files_are_read() {
    for function in ["load", "readmidi"] {
        let script = format!(r#"{function}("../secret.abc")"#);
        let error = quiet(&script).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Io);
        assert!(error.message().contains("not allowed to read"), "{error}");
        let granted = Engine::new().on_warning(|_| {}).allow_files();
        assert_eq!(keys(&run(granted, &script).unwrap()), [60, 62]);
    }
}

#[test]
fn the_host_hears_each_warning_once() {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let list = Arc::clone(&heard);
    let engine =
        Engine::new().on_warning(move |warning| list.lock().unwrap().push(warning.to_string()));
    let music = run(engine, r#"for $i in 0..3 { load("book.abc") }"#).unwrap();
    assert_eq!(keys(&music).len(), 6);
    let heard = heard.lock().unwrap();
    assert!(
        heard.len() == 1
            && heard[0].ends_with("book.abc, line 4, column 1: words after the tune are not kept"),
        "{heard:?}"
    );
}
