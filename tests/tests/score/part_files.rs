//! The files of parts: their names, their safety, and stems.

use std::{fs, path::Path};

use musikla::{
    ErrorKind,
    format::{PartFiles, SaveOptions},
    prelude::*,
};

fn ensemble(names: &[&str]) -> Music {
    Music::parallel(
        names
            .iter()
            .map(|name| music! { L/64 C }.with(Voice::new().named(*name))),
    )
}

fn listing(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> = entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn any_name_gives_one_plain_file_in_the_folder() {
    let long = "é".repeat(300);
    let names = [
        ("../../up", "_.._up"),
        ("/root", "_root"),
        (r"a\b:c*?", "a_b_c__"),
        ("..", "part"),
        (" ", "part 2"),
        (".hidden.", "hidden"),
        ("-rf", "rf"),
        ("nul", "_nul"),
        ("COM1.x", "_COM1.x"),
        ("two\nlines", "two_lines"),
        ("{part}", "{part}"),
        ("Oboe", "Oboe"),
        ("oboe", "oboe 3"),
        ("Oboe 2", "Oboe 2"),
        ("Скрипка", "Скрипка"),
        (&long, &long[..100]),
    ];
    for extension in ["ly", "mid"] {
        let folder = tempfile::tempdir().unwrap();
        let out = folder.path().join("new/out");
        let saved = ensemble(&names.map(|(name, _)| name))
            .save_parts(out.join(format!("{{part}}.{extension}")));
        let expected = names.map(|(_, file)| out.join(format!("{file}.{extension}")));
        assert_eq!(saved.unwrap().paths, expected);
        assert_eq!(listing(&out).len(), names.len());
        assert_eq!(listing(folder.path()), ["new"]);
    }
}

#[test]
fn one_failure_leaves_everything_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("a.notes"), "old").unwrap();
    fs::create_dir(folder.join("b.notes")).unwrap();
    let duet = ensemble(&["a", "b"]);
    assert_eq!(
        duet.save_parts(folder.join("{part}.notes"))
            .unwrap_err()
            .kind(),
        ErrorKind::Io
    );
    assert_eq!(fs::read_to_string(folder.join("a.notes")).unwrap(), "old");

    let spared = folder.join("x/b/take.notes");
    let files = PartFiles::create(folder.join("x/{part}/take.notes"), &SaveOptions::new());
    let error = duet
        .write_to(&mut files.unwrap().sparing(spared))
        .unwrap_err();
    assert!(error.message().contains("would replace"), "{error}");
    assert!(
        duet.forever()
            .save_parts(folder.join("y/{part}.notes"))
            .is_err()
    );
    assert_eq!(listing(folder), ["a.notes", "b.notes"]);
}

#[test]
fn wrong_calls_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let refusal = |music: Music, path: &str| {
        music
            .save_parts(folder.path().join(path))
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(music! { C }, "all.mid").contains("has no `{part}`"));
    assert!(refusal(music! { r }, "{part}.mid").contains("no notes"));
    let names: Vec<_> = (0..201).map(|number| number.to_string()).collect();
    let crowd = ensemble(&names.iter().map(String::as_str).collect::<Vec<_>>());
    assert!(refusal(crowd, "{part}.mid").contains("limit of 200"));
    for name in ["a.ly", "a.mid"] {
        let saved = ensemble(&["a", "b"])
            .save_with(folder.path().join(name), &SaveOptions::new().voices(["c"]));
        assert!(saved.unwrap_err().message().contains("which are a, b"));
    }
    assert!(listing(folder.path()).is_empty());
}

#[test]
fn stems_are_as_long_as_the_piece_and_in_time_with_it() {
    let folder = tempfile::tempdir().unwrap();
    let duet = music! { T240 L/4 (:flute c | :cello C,) T120 (:flute d e) (:cello G,) (:flute f) };
    let saved = |extension: &str| {
        duet.save_parts(folder.path().join(format!("{{part}}.{extension}")))
            .unwrap()
            .paths
    };
    let cello = fs::read_to_string(&saved("notes")[1]).unwrap();
    assert_eq!(cello, "0 250 48 127 43\n1250 500 55 127 43\n");

    let bytes = fs::read(&saved("mid")[1]).unwrap();
    let file = midly::Smf::parse(&bytes).unwrap();
    let midly::Timing::Metrical(quarter) = file.header.timing else {
        panic!("no ticks")
    };
    let (mut ticks, mut presses) = (0, Vec::new());
    for event in &file.tracks[1] {
        ticks += event.delta.as_int();
        if let midly::TrackEventKind::Midi {
            message: midly::MidiMessage::NoteOn { .. },
            ..
        } = event.kind
        {
            presses.push(ticks);
        }
    }
    let quarter = u32::from(quarter.as_int());
    assert_eq!(
        (file.tracks.len(), presses, ticks),
        (2, vec![0, 3 * quarter], 5 * quarter)
    );

    // 2.25 seconds of 16-bit stereo.
    for path in saved("wav") {
        assert!(fs::metadata(path).unwrap().len() >= 44_100 * 9);
    }
}
