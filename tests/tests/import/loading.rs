use std::fs;

use musikla::format::{LoadOptions, Piece};
use musikla::{Annotation, ErrorKind, EventKind, Music};
use musikla_tests::keys;

use crate::guitar_pro::RIFFS;
use crate::{piece, refusal};

#[test]
fn the_content_chooses_the_reader() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["song", "song.mid", "song.txt"] {
        let path = folder.path().join(name);
        fs::write(&path, "X:1\nK:C\nCD").unwrap();
        assert_eq!(keys(&Music::load(&path).unwrap()), [60, 62], "{name}");
    }
    assert!(Piece::recognises("song.mkl", RIFFS[0]));
    assert!(!Piece::recognises("song.mkl", b"T120 K[DM] C D E"));
}

#[test]
fn a_script_is_not_taken_for_a_tune() {
    let keys = b"@keyboard {\n  K: C;\n  L: D;\n}";
    assert!(!Piece::recognises("", keys));
    let quoting = b"$tune = \"\nX:1\nK:C\nCD\";";
    assert!(!Piece::recognises("song.mkl", quoting));
    assert!(Piece::recognises("song.txt", quoting));
}

#[test]
fn pieces_and_parts_are_spliced_and_shared_as_music_is() {
    fn shared<T: Clone + Send + Sync + 'static>(value: T) -> T {
        value
    }
    let tune = shared(piece("X:1\nK:C\nV:1\nC\nV:2\nE"));
    let (whole, second) = (&tune, shared(tune.parts()[1].clone()));
    assert_eq!(keys(&musikla::music! { $second $whole }), [64, 60, 64]);
}

#[test]
fn errors_and_warnings_name_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let load = |name: &str, content: &str| {
        fs::write(folder.path().join(name), content).unwrap();
        Piece::load(folder.path().join(name))
    };
    let page = "<html><body>Not found</body></html>";
    for (name, ending) in [
        (
            "a.mid",
            "a.mid, byte 0: cannot read this as MIDI: it does not start with the MIDI header `MThd`",
        ),
        (
            "a.xml",
            "a.xml, line 1, column 1: cannot read this as MusicXML: its root element is <html>, not <score-partwise> or <score-timewise>",
        ),
        (
            "a.abc",
            "a.abc, line 1, column 1: cannot read this as ABC: it has no `X:` and `K:` fields to start a tune",
        ),
        (
            "a.gp5",
            "a.gp5, byte 0: cannot read this as Guitar Pro: it does not start with `FICHIER GUITAR PRO`",
        ),
        (
            "a.html",
            "a.html, byte 0: this is not a MIDI, ABC, MusicXML, Guitar Pro or tab file",
        ),
    ] {
        let error = load(name, page).unwrap_err();
        assert!(
            error.to_string().ends_with(ending) && error.kind() == ErrorKind::Format,
            "{error}"
        );
    }
    assert!(
        load("b.abc", "X:1\nK:C\nC\nW:la").unwrap().warnings()[0]
            .to_string()
            .ends_with("b.abc, line 4, column 1: words after the tune are not kept")
    );
    assert_eq!(
        Music::load(folder.path().join("absent.mid"))
            .unwrap_err()
            .kind(),
        ErrorKind::Io
    );
    assert_eq!(refusal(""), "this file is empty");
}

#[test]
fn only_abc_has_tunes() {
    let error = Piece::from_bytes_with(RIFFS[0], &LoadOptions::new().tune(2)).unwrap_err();
    assert_eq!(
        error.message(),
        "only ABC files have tunes to pick, and this is Guitar Pro"
    );
}

#[test]
fn parts_of_one_name_stay_apart_and_last_as_long_as_the_piece() {
    let duet = piece("X:1\nK:C\nV:1 name=Violin\nC8\nV:2 name=Violin\nE");
    assert_eq!(keys(&duet.part("Violin 2").unwrap().music()), [64]);
    assert_eq!(
        duet.parts()[1].music().duration().unwrap().as_secs_f64(),
        2.0
    );
}

#[test]
fn the_composer_is_kept() {
    let score = r#"<score-partwise><identification><creator type="lyricist">Anon.</creator>
        <creator type="composer">Trad.</creator></identification></score-partwise>"#;
    for file in [b"X:1\nC:Trad.\nK:C\nC", score.as_bytes(), RIFFS[2]] {
        assert_eq!(piece(file).composer(), Some("Trad."));
    }
    let credit = EventKind::Annotation(Annotation::Composer("Trad.".into()));
    let mut events = piece(RIFFS[2]).music().events();
    assert!(events.any(|event| event.unwrap().kind == credit));
}
