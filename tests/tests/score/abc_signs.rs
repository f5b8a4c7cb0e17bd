//! Signs that come in from ABC and go out to it. Expected text follows the ABC 2.1 standard.

use musikla::{compose::*, prelude::*};

use crate::{field, judges::kept_folder, saved, text, voices, warnings};

fn read(tune: &str) -> Music {
    Music::from_bytes(format!("X:1\nM:2/4\nL:1/8\n{tune}")).unwrap()
}

fn verses(music: &Music) -> Vec<String> {
    let abc = text(music, "abc");
    let fields = abc.lines().filter_map(|line| line.strip_prefix("w:"));
    fields.map(str::to_owned).collect()
}

/// The text between each `open` and the next `<` in the MusicXML of a piece.
fn contents(music: &Music, open: &str) -> Vec<String> {
    let xml = text(music, "musicxml");
    let after = xml.split(open).skip(1);
    after
        .map(|rest| rest.split('<').next().unwrap().to_owned())
        .collect()
}

/// One voice each, written as we write it.
const BODIES: [&str; 12] = [
    "((CD) (EF)) | (G(A) B2) |]",
    "!p!!<(!C2 !<)!!sfz!D2 | !fp!\"^dolce\"E2 \"_sotto voce\"F2 |]",
    "\"Am7\"C2 \"F#m7b5/C\"D2 | \"^N.C.\"E4 |]",
    "|: C4 | [1,2 D4 :| [3 E4 || F4 .| G4 |]",
    "|: C4 :: D4 \"^3×\":| E4 |]",
    "!segno!C4 !dacoda!| D4 !D.S.alcoda!|| !coda!E4 |]",
    "!ped!C2 !ped-up!!ped!D2 | !ped-up!E4 |]",
    "c2 !8va(!yc'2 | d'2 !8va)!yd2 |]",
    "C2 [K:clef=alto1]C2 | [K:clef=bass]C,2 [V:1 clef=treble-8]C2 |]",
    "!turn!C!lowermordent!D !upbow!E!wedge!F | !///!G2 !breath!!marcato!A2 |]",
    "{/[CE]}D7/2 E/ | (3{AB}cde !~(!f!~)!g |]",
    "C2 [I:MIDI=program 45]D2 |]",
];

#[test]
fn signs_come_back_as_they_were_written() {
    let bare = |body: &str| body.replace(' ', "");
    for body in BODIES {
        let again = voices(&read(&format!("K:C clef=treble\n{body}")));
        assert_eq!(bare(&again.concat()), bare(body));
    }
}

#[test]
fn credits_modes_and_tempo_names_come_back() {
    let fields = "T:Suite\nT:Air\nC:Anon.\nC:Words: Trad.\n";
    let music = read(&format!("{fields}Q:\"Lento\" 1/8=70\nK:Ddor\nD4|"));
    assert!(text(&music, "abc").contains(fields));
    assert_eq!(field(&music, "Q:"), "\"Lento\" 1/8=70");
    assert_eq!(field(&music, "K:"), "Ddor");
    assert_eq!(contents(&music, "<movement-title>"), ["Air"]);
    assert_eq!(contents(&music, "type=\"lyricist\">"), ["Trad."]);
}

#[test]
fn a_tempo_name_alone_is_bold_words_and_no_field() {
    let music = music! { T120 L/1 C tempo_name("rit.") D };
    assert_eq!(voices(&music), ["C8 | \"^$1rit.\"D8 |]"]);
    let again = Music::from_bytes(text(&music, "abc")).unwrap();
    assert_eq!(contents(&again, "font-weight=\"bold\">"), ["rit."]);
}

#[test]
fn syllables_find_their_notes() {
    let music = read("K:C\nCD z{A}E- | EF GA | B4 |\nw:Glo-ri-a_ la | of~the\nw:* два\n+:три");
    assert_eq!(
        verses(&music),
        ["Glo-ri-a_ la * * of~the", "* два три * * * * *"]
    );
    assert_eq!(
        contents(&music, "<syllabic>"),
        [
            "begin", "middle", "single", "end", "single", "single", "single", "single"
        ]
    );
}

#[test]
fn lyrics_start_where_the_version_of_the_file_says() {
    let lines = "X:1\nL:1/4\nK:C\nCD\nEF|\nw:a b";
    assert_eq!(verses(&Music::from_bytes(lines).unwrap()), ["* * a b"]);
    assert_eq!(
        verses(&Music::from_bytes(format!("%abc-2.1\n{lines}")).unwrap()),
        ["a b * *"]
    );
    assert_eq!(
        verses(&read("K:C\nCD\\\nw:a b\nEF|\nw:c\u{a0}d")),
        ["a b c d"]
    );
}

/// Each holds a sign that steers a `w:` field, or that an engraver would take for its own.
const SYLLABLES: [&str; 8] = [
    "a*b", "c|d", "~n", "100%", "x\\y", "$1&amp;", "Жук", "\"q\";",
];

fn awkward_song() -> Music {
    let escaped = |syllable: &str| {
        syllable
            .replace('\\', "\\\\")
            .replace('*', "\\*")
            .replace('|', "\\|")
            .replace('~', "\\~")
    };
    lyrics(music! { L/8 C * 8 }, SYLLABLES.map(escaped).join(" "))
}

#[test]
fn syllables_stay_text() {
    let song = awkward_song();
    let again = Music::from_bytes(text(&song, "abc")).unwrap();
    assert_eq!(contents(&again, "<text>"), contents(&song, "<text>"));
    assert_eq!(contents(&again, "<text>").len(), SYLLABLES.len());
}

#[test]
fn words_stay_words() {
    let texts = ["[sic]", "$1 a", "say \"no\" 5%"];
    let music = Music::sequence(texts.map(|each| words(each).then(music! { C })));
    let again = Music::from_bytes(text(&music, "abc")).unwrap();
    assert_eq!(
        contents(&again, "font-style=\"italic\">"),
        ["[sic]", "$1 a", "say “no” 5%"]
    );
}

#[test]
fn a_sign_within_a_note_gets_a_silent_voice() {
    let music = read("%%score (1 2)\nK:C\nV:1\n\"C\"C4|\nV:2\nx2\"G\"x2|");
    assert_eq!(voices(&music), ["\"C\"C4 |]", "x2 \"G\"x2 |]"]);
}

#[test]
fn a_transposing_part_is_written_as_read_and_sounds_the_same() {
    let music = read("V:1 name=Clarinet transpose=-2\nK:D\n\"D\"DEFG|");
    assert!(field(&music, "V:1").contains(" transpose=-2 "));
    assert_eq!(voices(&music)[0].replace(' ', ""), "\"D\"DEFG|]");
    let again = Music::from_bytes(text(&music, "abc")).unwrap();
    assert_eq!(musikla_tests::keys(&again), [60, 62, 64, 65]);
}

#[test]
fn a_part_has_its_long_rests() {
    let duet = music! { T120 L/1 (:flute c r3 c | :cello C, * 5) };
    let folder = tempfile::tempdir().unwrap();
    duet.save_parts(folder.path().join("{part}.abc")).unwrap();
    let files = folder.path().read_dir().unwrap();
    let texts = files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap());
    assert_eq!(
        texts.filter(|abc| abc.contains("c8 | Z3 | c8 |]")).count(),
        1
    );
}

#[test]
fn a_tie_to_another_voice_gets_a_warning() {
    let music = Music::from_bytes("X:1\nM:2/4\nL:1/4\nK:C\nG2 & C2-|C2|").unwrap();
    let found = warnings(&music);
    assert!(
        found.len() == 1 && found[0].contains("bar 1: ABC has no ties"),
        "{found:?}"
    );
}

fn all_signs() -> impl Iterator<Item = Music> {
    let tunes = BODIES.map(|body| read(&format!("K:C\n{body}")));
    tunes.into_iter().chain([awkward_song()])
}

#[test]
#[ignore = "needs abcm2ps and abc2midi"]
fn other_programs_take_every_sign() {
    let folder = kept_folder("abc-signs");
    for music in all_signs() {
        assert_eq!(saved(&music, "svg").1, []);
        music.save(folder.join("x.abc")).unwrap();
        for (program, flag) in [("abcm2ps", "-q"), ("abc2midi", "-NFER")] {
            let mut command = std::process::Command::new(program);
            let output = command
                .args(["x.abc", flag])
                .current_dir(&folder)
                .output()
                .unwrap();
            let said =
                String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).to_lowercase();
            assert!(!said.contains("error"), "{said}\n{}", text(&music, "abc"));
        }
    }
}

#[test]
#[ignore = "needs abcm2ps"]
fn tuplets_that_start_with_a_rest_in_two_voices_are_drawn() {
    let music = music! { S12/8 A d/3 (:cello (E | e. ^C) ^b) };
    assert_eq!(saved(&music, "svg").1, []);
}

#[cfg(feature = "pdf")]
#[test]
#[ignore = "needs abcm2ps, poppler and a font"]
fn a_pdf_has_the_syllables_and_names_letters_that_no_font_has() {
    let path = kept_folder("pdf-lyrics").join("x.pdf");
    assert_eq!(
        awkward_song()
            .save_with(&path, &Default::default())
            .unwrap(),
        []
    );
    let mut command = std::process::Command::new("pdftotext");
    let words = String::from_utf8(command.arg(&path).arg("-").output().unwrap().stdout).unwrap();
    for syllable in SYLLABLES {
        assert!(words.contains(syllable), "{syllable} in {words}");
    }
    // Unicode has not assigned this letter.
    let found = saved(&lyrics(music! { C }, "\u{3fffd}"), "pdf").1;
    assert_eq!(found[0].message(), "no installed font can draw `\u{3fffd}`");
}

/// For the browser's test.
pub fn save_pages(folder: &std::path::Path) {
    for (index, music) in all_signs().enumerate() {
        music
            .save(folder.join(format!("signs-{index}.html")))
            .unwrap();
    }
}
