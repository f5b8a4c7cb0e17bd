//! What is particular to each format.

use musikla::{
    format::{Format, SaveOptions},
    prelude::*,
};

use crate::{saved, text};

pub const AWKWARD: &str = "<b> & \"q\" 100% $1 \\n --> </pre>\nK:Eb";

pub fn awkward() -> Music {
    let words = Music::from(musikla::Annotation::Words(AWKWARD.into()));
    let first = words.then(music! { C }).with(Voice::new().named(AWKWARD));
    first
        .alongside(music! { :flute e })
        .titled(AWKWARD)
        .composed_by(AWKWARD)
}

#[test]
fn words_stay_text_in_markup() {
    for extension in ["musicxml", "html", "roll.svg"] {
        let file = text(&awkward(), extension);
        assert!(
            file.contains("&lt;b&gt; &amp; &quot;q&quot; 100% $1 \\n --&gt; &lt;/pre&gt;\nK:Eb"),
            "{extension}"
        );
        assert!(!file.contains("<b>"), "{extension}");
    }
}

#[test]
fn words_stay_text_in_abc() {
    let abc = text(&awkward(), "abc");
    assert!(
        abc.contains("T:<b> \\& \"q\" 100\\% $1 \\\\n --> </pre>\nT:K:Eb\n"),
        "{abc}"
    );
    assert_eq!(
        abc.lines()
            .filter(|line| line.starts_with("K:"))
            .collect::<Vec<_>>(),
        ["K:C"]
    );
}

#[cfg(feature = "import")]
#[test]
fn our_own_readers_get_the_same_notes_back() {
    let sorted = |music: &Music| {
        let mut notes = musikla_tests::timing(music);
        notes.sort_by(|a, b| a.partial_cmp(b).unwrap());
        notes
    };
    for (seed, extension) in (0..30).zip(["abc", "musicxml", "mxl"].into_iter().cycle()) {
        let piece = crate::pieces::random(seed);
        let read = Music::from_bytes(saved(&piece, extension).0).unwrap();
        assert_eq!(sorted(&read), sorted(&piece), "seed {seed} as {extension}");
    }
}

#[test]
fn a_compressed_score_names_its_type_first() {
    let bytes = saved(&music! { C }, "mxl").0;
    assert!(bytes[30..].starts_with(b"mimetypeapplication/vnd.recordare.musicxml"));
}

#[test]
fn a_piano_roll_has_a_box_for_each_note_as_it_is_heard() {
    assert_eq!(Format::of_path("x.roll.svg").unwrap(), Format::PianoRoll);
    let svg = text(&music! { L/4 C2 D r }, "roll.svg");
    let number = |line: &str, name: &str| -> f64 {
        line.split_once(&format!(" {name}=\""))
            .unwrap()
            .1
            .split('"')
            .next()
            .unwrap()
            .parse()
            .unwrap()
    };
    let notes = svg.lines().filter(|line| line.contains("class=\"note\""));
    let notes: Vec<_> = notes
        .map(|line| ["x", "y", "width", "height"].map(|name| number(line, name)))
        .collect();
    let [[x, y, width, height], second] = notes[..] else {
        panic!("{svg}")
    };
    assert_eq!(second, [x + width, y - 2.0 * height, width / 2.0, height]);
}

#[test]
fn a_page_follows_its_file_only_when_asked() {
    assert!(text(&music! { C }, "html").contains("data-follows=\"false\""));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("x.html");
    music! { C }
        .save_with(&path, &SaveOptions::new().follow(true))
        .unwrap();
    assert!(
        std::fs::read_to_string(path)
            .unwrap()
            .contains("data-follows=\"true\"")
    );
}

#[test]
fn a_missing_engraver_says_how_to_install_it() {
    // The PATH belongs to the whole process, so the test runs again in one that has an empty folder.
    let folder = tempfile::tempdir().unwrap();
    if std::env::var_os("WITHOUT_ENGRAVER").is_none() {
        let mut again = std::process::Command::new(std::env::current_exe().unwrap());
        again
            .arg("a_missing_engraver")
            .env("WITHOUT_ENGRAVER", "1")
            .env("PATH", folder.path());
        return assert!(again.output().unwrap().status.success());
    }
    let error = music! { C }.save(folder.path().join("x.svg")).unwrap_err();
    assert!(
        error.help().unwrap().contains("apt install abcm2ps"),
        "{error}"
    );
}
