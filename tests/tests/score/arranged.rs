//! The notation of a file survives transposing and arranging.

use musikla::{compose::*, prelude::*};
use musikla_tests::keys;

use crate::{page::Page, text, warnings};

fn song() -> Music {
    let abc = "X:1\nT:Walks\nT:By the River\nM:3/4\nL:1/4\nK:Eb\n\
               |: \"Eb\"!p!(E F) G | \"Bb7/D\"^F2- F/=A/ :| \"^dolce\"(3GAB c |]\n\
               w: Riv- * er, run * ning, run to the sea\n";
    Music::from_bytes(abc).unwrap()
}

fn counts(music: &Music) -> [usize; 5] {
    let page = Page::of(music);
    ["lyric", "slur", "dynamics", "harmony", "repeat"].map(|sign| page.with(sign).count())
}

#[test]
fn transposing_moves_the_key_the_spelling_and_the_chord_symbols() {
    let page = Page::of(&(song() + 2));
    assert_eq!(page.signs("fifths"), ["1:1 -1"]);
    assert_eq!(page.letters(|_| true), "FGAGGBABCD");
    assert_eq!(page.signs("root-step"), ["1:1 F", "2:1 C"]);
    assert_eq!(page.signs("bass-step"), ["2:1 E"]);
}

#[test]
fn the_signs_outlast_arranging() {
    let expected = [8, 2, 1, 2, 2];
    for (name, arranged) in [
        ("plain", song()),
        ("lower", song() - 5),
        ("staccato", staccato(song())),
        ("humanize", humanize(song(), 10, 5, 1)),
        ("faster", faster(song(), 1.1)),
        ("slower", slower(song(), 2)),
        (
            "accompanied",
            song() | music! { :cello S3/4 T120 L3/4 repeated(E, B,,; 2) E, },
        ),
    ] {
        let mut found = counts(&arranged);
        found[4] = found[4].min(2);
        assert_eq!(found, expected, "{name}");
        assert_eq!(warnings(&arranged), [""; 0], "{name}");
    }
    assert_eq!(counts(&(song() * 2)), expected.map(|count| 2 * count));
}

#[test]
fn a_slice_has_no_half_of_a_sign() {
    let page = Page::of(&song().slice(Length::new(7, 4).unwrap()..Length::new(15, 4).unwrap()));
    assert_eq!(page.with("slur").count() + page.with("repeat").count(), 0);
}

#[test]
fn a_slur_turns_round_with_its_notes() {
    let page = Page::of(&reverse(
        Music::from_bytes("X:1\nL:1/4\nK:C\n(CDE)F|]").unwrap(),
    ));
    let slurred = |end| page.letters(|note| note.has("slur") && note.has(end));
    assert_eq!(
        (slurred("start"), slurred("stop")),
        ("E".into(), "C".into())
    );
}

#[test]
fn common_and_cut_time_keep_their_symbols() {
    let abc = "X:1\nM:C\nL:1/4\nK:C\nC4 | D4 | [M:4/4] E4 | [M:C|] F4 |]\n";
    let xml = text(&(Music::from_bytes(abc).unwrap() + 2), "musicxml");
    let again = Music::from_bytes(&xml).unwrap();
    let times: Vec<_> = xml
        .lines()
        .map(str::trim)
        .filter(|line| line.starts_with("<time"))
        .collect();
    assert_eq!(
        times,
        [
            r#"<time symbol="common">"#,
            "<time>",
            r#"<time symbol="cut">"#
        ]
    );
    let abc = text(&again, "abc");
    assert!(
        ["\nM:C\n", "[M:4/4]", "[M:C|]"]
            .iter()
            .all(|field| abc.contains(field)),
        "{abc}"
    );
    let ly = text(&again, "ly");
    for meter in [
        r"\defaultTimeSignature \time 4/4",
        r"\numericTimeSignature \time 4/4",
        r"\defaultTimeSignature \time 2/2",
    ] {
        assert!(ly.contains(meter), "{ly}");
    }
}

#[test]
fn words_that_name_a_jump_stay_words() {
    let tune = music! { L/4 C4 words("Fine") D4 words("D.C.") E4 };
    let again = Music::from_bytes(text(&tune, "musicxml")).unwrap();
    assert_eq!(keys(&again), [60, 62, 64]);
    assert_eq!(Page::of(&again).signs("words"), ["2:1 Fine", "3:1 D.C."]);
}

#[test]
fn a_repeat_with_no_opening_sign_passes_a_double_bar_in_abc_too() {
    let bar = |step: char, line: &str| {
        format!(
            "<measure><attributes><divisions>1</divisions></attributes><note><pitch><step>{step}</step>\
             <octave>4</octave></pitch><duration>4</duration></note><barline>{line}</barline></measure>"
        )
    };
    let (repeat, double) = (
        "<repeat direction='backward'/>",
        "<bar-style>light-light</bar-style>",
    );
    let bars = bar('C', repeat) + &bar('D', double) + &bar('E', repeat);
    let file = Music::from_bytes(format!(
        "<score-partwise><part id='P'>{bars}</part></score-partwise>"
    ))
    .unwrap();
    let again = Music::from_bytes(text(&file, "abc")).unwrap();
    assert_eq!(keys(&again), [60, 60, 62, 64, 62, 64]);
}
