//! Parts that are cut out of a score, and transposing instruments.

use musikla::{
    compose::*,
    format::{SaveOptions, ScorePitch},
    prelude::*,
    theory::Instrument,
};

use crate::{lilypond::variable, text};

fn saved_with(music: &Music, extension: &str, options: &SaveOptions) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(format!("piece.{extension}"));
    music.save_with(&path, options).unwrap();
    std::fs::read_to_string(path).unwrap()
}

/// One part as `save_parts` writes it.
fn part(music: &Music, name: &str, extension: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    music
        .save_parts(folder.path().join(format!("{{part}}.{extension}")))
        .unwrap();
    std::fs::read_to_string(folder.path().join(format!("{name}.{extension}"))).unwrap()
}

/// The bars of the one voice of a LilyPond file.
fn bars(source: &str) -> Vec<String> {
    let name = source
        .lines()
        .find_map(|line| line.strip_suffix("Music = {"));
    variable(source, &format!("{}Music", name.expect(source)))
}

/// The cello's bars after its first, which are the same through `voices` and `save_parts`.
fn cello(music: &Music) -> Vec<String> {
    let alone = saved_with(music, "ly", &SaveOptions::new().voices(["cello"]));
    assert_eq!(alone, part(music, "Cello", "ly"));
    bars(&alone)[1..].to_vec()
}

#[test]
fn a_part_keeps_the_bars_of_the_score() {
    let faster =
        music! { L/4 (:flute c4 | :cello C,4) T120 (:flute g4 g4) (:flute g4 | :cello G,4) };
    assert_eq!(cello(&faster), ["R1*2", "g1"]);
    let waltz =
        music! { L/4 (:flute c4 | :cello C,4) S3/4 (:flute g3 g3) (:flute g3 | :cello G,3) };
    assert_eq!(cello(&waltz), ["R2.*2", "g2."]);
    assert!(part(&faster, "Cello", "ly").contains(r"\tempo 4 = 120"));
}

#[test]
fn a_part_has_only_its_own_dynamics() {
    let duet = music! { L/4 (:flute dynamic(c4; "pp") | :cello C,4) };
    assert!(part(&duet, "Flute", "ly").contains(r"\pp"));
    assert!(!part(&duet, "Cello", "ly").contains(r"\pp"));
}

#[test]
fn a_fermata_stands_on_the_rests_of_others() {
    let resting =
        music! { L/4 (:flute c4 | :cello C,4) fermata(:flute g4) (:flute g4 | :cello G,4) };
    assert_eq!(cello(&resting), [r"R1\fermata", "g1"]);
}

#[cfg(feature = "import")]
#[test]
fn a_fermata_stands_on_the_note_that_others_wait_in() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("duet.abc");
    let abc = "X:1\nM:4/4\nL:1/4\nK:C\nV:1 name=High\nc4|c Hd e2|\nV:2 name=Low\nC4|C2 D2|\n";
    std::fs::write(&path, abc).unwrap();
    let low = part(&Music::load(&path).unwrap(), "Low", "ly");
    assert_eq!(bars(&low)[1], r"c'2\fermata d'2");
}

#[test]
fn a_long_rest_breaks_wherever_something_happens() {
    let first = music! { (:flute c | :cello C,) (:flute c c c) };
    let second = music! { (:flute c c) (:flute c | :cello C,) };
    let pieces = [
        music! { $first cue("B") $second },
        music! { $first T90 $second },
        music! { $first S2/2 T30 $second },
        music! { K[CM] $first K[FM] $second },
        music! { $first double_bar() $second },
    ];
    for piece in pieces {
        let bars = cello(&piece);
        let ends: Vec<_> = bars
            .iter()
            .filter_map(|bar| bar.rsplit(' ').next())
            .collect();
        assert_eq!(ends, ["R1*3", "R1*2", "c1"]);
    }
    let repeat = music! { (:flute c | :cello C,) (:flute c c) repeated(:flute d d d; 2) (:flute c | :cello C,) };
    assert_eq!(
        cello(&repeat),
        ["R1*2", r"\repeat volta 2 {", "R1*3", "}", "c1"]
    );
}

#[test]
fn chord_symbols_go_to_those_who_read_them_in_their_key() {
    let band = music! {
        K[CM] (:clarinet c | :horn (C | symbols([F7/A])) | :guitar C | :cello C,)
    };
    let chords =
        |name: &str, stem: &str| variable(&part(&band, name, "ly"), &format!("{stem}Chords"));
    assert_eq!(chords("Clarinet", "clarinetInB"), ["g1:7/b"]);
    assert_eq!(chords("Horn", "hornInF"), ["c1:7/e"]);
    assert_eq!(chords("Guitar", "guitar"), ["f1:7/a"]);
    assert!(!part(&band, "Cello", "ly").contains("ChordNames"));
}

#[test]
fn players_read_their_own_pitch_and_clef() {
    // What sounds as middle C in C major, by the usual tables of orchestration.
    let written = [
        ("clarinet", r"\clef treble \key d \major d'1"),
        ("bass_clarinet", r"\clef treble \key d \major d''1"),
        ("eb_clarinet", r"\clef treble \key a \major a1"),
        ("alto_flute", r"\clef treble \key f \major f'1"),
        ("trumpet", r"\clef treble \key d \major d'1"),
        ("horn", r"\clef treble \key g \major g'1"),
        ("english_horn", r"\clef treble \key g \major g'1"),
        ("soprano_sax", r"\clef treble \key d \major d'1"),
        ("alto_sax", r"\clef treble \key a \major a'1"),
        ("tenor_sax", r"\clef treble \key d \major d''1"),
        ("baritone_sax", r"\clef treble \key a \major a''1"),
        ("piccolo", r"\clef treble \key c \major c1"),
        ("glockenspiel", r"\clef treble \key c \major c,1"),
        ("flute", r"\clef treble \key c \major c'1"),
    ];
    let options = SaveOptions::new().pitch(ScorePitch::Written);
    for (name, expected) in written {
        let music = music! { K[CM] C }.with(Instrument::named(name).unwrap());
        assert_eq!(
            bars(&saved_with(&music, "ly", &options)),
            [expected],
            "{name}"
        );
    }
    let bass = part(&music! { :double_bass K[CM] C,, }, "Double Bass", "ly");
    assert_eq!(bars(&bass), [r"\clef bass \key c \major c1"]);
}

#[test]
fn a_score_is_at_concert_pitch_and_a_part_is_not() {
    let music = music! { :clarinet K[FM] F };
    let concert = [r"\clef treble \key f \major f'1"];
    assert_eq!(bars(&text(&music, "ly")), concert);
    let own = part(&music, "Clarinet", "ly");
    assert_eq!(bars(&own), [r"\clef treble \key g \major g'1"]);
    assert!(own.contains("instrumentName = \"Clarinet in B♭\""), "{own}");
    let options = SaveOptions::new()
        .voices(["clarinet"])
        .pitch(ScorePitch::Concert);
    assert_eq!(bars(&saved_with(&music, "ly", &options)), concert);
}

#[test]
fn a_remote_key_is_spelled_the_easier_way() {
    let own = part(&music! { :clarinet K[BM] L/2 B A }, "Clarinet", "ly");
    assert_eq!(bars(&own), [r"\clef treble \key des \major des''2 c''2"]);
}

#[test]
fn a_voice_states_its_own_transposition() {
    let cases = [
        ("A", r"ees \major ees'1"),
        ("Eb4", r"a \major a1"),
        ("Bb2", r"d \major d''1"),
        ("C", r"c \major c'1"),
    ];
    for (key, expected) in cases {
        let music = music! { :clarinet K[CM] transposing(C; $key) };
        let bar = &bars(&part(&music, "Clarinet", "ly"))[0];
        assert!(bar.ends_with(expected), "{key}: {bar}");
        assert_eq!(music.notes().unwrap()[0].note().unwrap().pitch.midi(), 60);
    }
    let named = music! { :clarinet K[CM] C }.with(Voice::new().named("Clarinet in A"));
    assert!(bars(&part(&named, "Clarinet in A", "ly"))[0].ends_with("ees'1"));
    for wrong in ["", "H", "Bb9", "Bbb", "bb"] {
        let error = transposing(music! { C }, wrong).notes().unwrap_err();
        assert!(
            error.message().contains("is not the key of an instrument"),
            "{error}"
        );
    }
}

#[cfg(feature = "import")]
#[test]
fn a_written_part_says_how_it_sounds() {
    let music = music! { :tenor_sax K[_BM] L/4 B, D F B };
    let xml = part(&music, "Tenor Sax", "musicxml");
    let bare: String = xml.split_whitespace().collect();
    let transpose = "<transpose><diatonic>-1</diatonic><chromatic>-2</chromatic><octave-change>-1</octave-change>";
    assert!(bare.contains(transpose), "{xml}");

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("part.musicxml");
    std::fs::write(&path, xml).unwrap();
    let read = Music::load(&path).unwrap();
    // Its file had it transposed, so a score has too, unless that is refused.
    assert_eq!(
        bars(&text(&read, "ly")),
        [r"\clef treble \key c \major c''4 e''4 g''4 c'''4"]
    );
    let concert = saved_with(&read, "ly", &SaveOptions::new().pitch(ScorePitch::Concert));
    assert_eq!(
        bars(&concert),
        [r"\clef treble \key bes \major bes4 d'4 f'4 bes'4"]
    );
}

#[cfg(feature = "import")]
#[test]
fn a_clef_that_suited_only_the_written_pitch_is_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let music = music! { :baritone_sax K[CM] L/4 E,, G,, C, E, };
    let saved = music
        .save_parts(folder.path().join("{part}.musicxml"))
        .unwrap();
    let read = Music::load(&saved.paths[0]).unwrap();
    let concert = saved_with(&read, "ly", &SaveOptions::new().pitch(ScorePitch::Concert));
    assert_eq!(bars(&concert), [r"\clef bass \key c \major e,4 g,4 c4 e4"]);
}

#[test]
fn an_instrument_keeps_its_key_under_any_name() {
    let solo = music! { :bass_clarinet K[CM] C, }.with(Voice::new().named("Solo"));
    assert_eq!(
        bars(&part(&solo, "Solo", "ly")),
        [r"\clef treble \key d \major d'1"]
    );
}

#[test]
fn singers_who_share_a_staff_get_a_part_each() {
    let choir = music! { K[CM] staff(:soprano e | :alto G; 1) };
    assert_eq!(text(&choir, "ly").matches(r"\clef").count(), 1);
    assert!(bars(&part(&choir, "Soprano", "ly"))[0].ends_with("e''1"));
    let alto = SaveOptions::new().voices(["alto"]);
    assert!(bars(&saved_with(&choir, "ly", &alto))[0].ends_with("g'1"));
    assert_eq!(saved_with(&choir, "notes", &alto), "0 4000 67 127 53\n");
}

#[test]
fn every_format_joins_the_rests_and_names_the_part() {
    let duet = music! { (:flute c * 6 | :cello C, r4 G,) };
    let (abc, xml) = (
        part(&duet, "Cello", "abc"),
        part(&duet, "Cello", "musicxml"),
    );
    assert!(
        abc.contains("Z4") && abc.contains("name=\"Cello\""),
        "{abc}"
    );
    assert!(xml.contains("<multiple-rest>4</multiple-rest>"), "{xml}");
    assert!(xml.contains("<part-name>Cello</part-name>"), "{xml}");
}
