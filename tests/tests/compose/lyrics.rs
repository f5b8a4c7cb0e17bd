//! Words under the notes, and chord symbols over them.

use musikla::{compose::*, prelude::*, theory::Time};

use crate::{
    assert_refused, heard, notes,
    page::{contents, page},
};

/// What is sung to each printed note, with `.` for nothing.
#[track_caller]
fn sung(music: &Music) -> String {
    let syllable = |note: &musikla::Event| match note.lyric() {
        Some(lyric) => format!("{}{}", lyric.text, if lyric.ends_word { "" } else { "-" }),
        None => ".".to_owned(),
    };
    let notes = notes(music);
    let all: Vec<_> = (notes.iter().filter(|note| note.is_printed()).map(syllable)).collect();
    all.join(" ")
}

macro_rules! assert_sung {
    ($text:literal, $expected:literal) => {
        assert_eq!(sung(&played!($text)), $expected)
    };
}

#[test]
fn each_printed_note_of_the_first_line_takes_a_syllable() {
    assert_sung!(
        r#"lyrics(G c e c e; "A-ma-zing _ grace")"#,
        "A- ma- zing . grace"
    );
    assert_sung!(
        r#"lyrics(C~C r [EG] D; "one two three")"#,
        "one two . three"
    );
    assert_sung!(r#"lyrics(legato(C D E) F; "one two")"#, "one . . two");
    assert_sung!(r#"lyrics(legato(C r D); "one two")"#, "one two");
    assert_sung!(r#"lyrics(grace(D; C) trill(E); "one two")"#, ". one two");
    assert_sung!(r#"grace(D; lyrics(C; "one"))"#, ". one");
    assert_sung!(
        r#"lyrics(c2 d2 | C D E F G; "one two")"#,
        "one . . two . . ."
    );
    assert_sung!(r#"lyrics(loop_under(c2; C); "one")"#, "one . .");
    assert_sung!(r#"lyrics(symbols([CM]2) | c d; "one two")"#, "one two");
    assert_sung!(
        r#"lyrics(scale_up(C; "major", 2) * 2; "a b c d")"#,
        "a b c d"
    );
    assert_sung!(r#"lyrics(C D; "one two") + 2"#, "one two");
}

#[test]
fn the_text_has_its_signs_and_any_alphabet() {
    assert_sung!(
        r#"lyrics(C D E F; "* ma~il | well\\-known \\*")"#,
        ". ma‿il well-known *"
    );
    assert_sung!(r#"lyrics(C D E F; "Glo - _ ri--a")"#, "Glo- . ri- a");
    assert_sung!(
        r#"lyrics(C D E F G; "Ка-лин-ка さ くら")"#,
        "Ка- лин- ка さ くら"
    );
    assert_refused(lyrics(music! { C D }, "_ a"), "no syllable to hold");
    assert_refused(lyrics(music! { C }, "a\\b"), "stands before nothing");
}

#[test]
fn a_wrong_count_says_where_words_and_notes_part() {
    assert_refused(
        lyrics(music! { C D }, "one two three four"),
        "4 syllables for 2 notes: the notes end before syllable 3, `three`",
    );
    assert_refused(
        lyrics(music! { repeated(C D E; 2) }, "one"),
        "1 syllable for 3 notes: the words end with `one`, before note 2",
    );
    assert_refused(lyrics(music! { C * true }, "one"), "never ends");
}

#[test]
fn each_pass_sings_its_verse() {
    assert_sung!(
        r#"lyrics(lyrics(repeated(C D; 3); "a b"); "c d")"#,
        "a b c d a b"
    );
    assert_sung!(
        r#"repeated(lyrics(lyrics(C D; "a b"); "c d"); 3)"#,
        "a b c d a b"
    );
    assert_sung!(
        r#"repeated(lyrics(lyrics(C D E; "a b c"); "d _ *"); 2)"#,
        "a b c d . c"
    );
    assert_sung!(
        r#"lyrics(lyrics(endings(C; @[D; E]) F; "a b c d"); "e f g h")"#,
        "a b e g d"
    );
    assert_sung!(
        r#"lyrics(lyrics(da_capo(C; D) E; "a b c"); "d * *")"#,
        "a b d c"
    );
    assert_sung!(
        r#"lyrics(da_capo_al_coda(endings(C; @[D; E]); F; G); "a b c d e")"#,
        "a b a c d a c e"
    );
    assert_sung!(r#"da_capo(lyrics(lyrics(C; "a"); "b"); D)"#, "a . b");
    assert_sung!(r#"lyrics(legato(repeated(C D; 2)); "a")"#, "a . a .");
}

#[test]
fn the_page_has_the_verses_under_one_printing() {
    let hymn = played!(r#"repeated(lyrics(lyrics(C2 D2; "A-men"); "Oh _"); 2)"#);
    let page = page(&hymn);
    assert_eq!(contents(&page, "text"), ["A", "Oh", "men"]);
    assert_eq!(contents(&page, "syllabic"), ["begin", "single", "end"]);
    assert_eq!(page.matches("<extend").count(), 1);
}

#[test]
fn an_imported_song_keeps_its_words_and_takes_more() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("song.musicxml");
    let song = played!(r#"lyrics(repeated(legato(C D) E2; 2); "one two")"#);
    song.save(&path).unwrap();
    let imported = Music::load(&path).unwrap();
    assert_eq!(sung(&imported), "one . two one . two");
    assert_eq!(
        sung(&lyrics(&imported, "three four")),
        "one . two three . four"
    );
    assert_eq!(
        sung(&da_capo(&imported, Music::empty()))
            .matches("one")
            .count(),
        3
    );
}

#[test]
fn lyrics_reach_the_track_of_their_part() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("song.mid");
    let song = played!(r#":cello C,3 | :flute lyrics(c d e; "Grü-ße dich")"#);
    song.save(&path).unwrap();
    let bytes = std::fs::read(path).unwrap();
    let file = midly::Smf::parse(&bytes).unwrap();
    let midly::Timing::Metrical(quarter) = file.header.timing else {
        panic!("the file counts in beats");
    };
    let mut found = Vec::new();
    for (index, track) in file.tracks.iter().enumerate() {
        let mut tick = 0;
        for event in track {
            tick += event.delta.as_int();
            if let midly::TrackEventKind::Meta(midly::MetaMessage::Lyric(text)) = event.kind {
                let beat = tick / u32::from(quarter.as_int());
                found.push((index, beat, str::from_utf8(text).unwrap()));
            }
        }
    }
    assert_eq!(found, [(2, 0, "Grü"), (2, 1, "ße "), (2, 2, "dich ")]);
}

#[test]
fn the_player_tells_each_syllable_when_it_is_heard() {
    let (player, mut stepper) = Player::stepped(Settings::default()).unwrap();
    player.play(played!(r#"lyrics([CE] D E; "A-_men")"#));
    stepper.skip(Time::from_secs(4));
    let heard = player.notices().filter_map(|notice| match notice.kind {
        NoticeKind::Lyric(lyric) => Some((notice.time, lyric.text.to_string())),
        _ => None,
    });
    let expected = [(Time::ZERO, "A".into()), (Time::from_secs(2), "men".into())];
    assert_eq!(heard.collect::<Vec<_>>(), expected);
}

/// The roots, kinds and basses of the symbols over a bar of notes.
#[track_caller]
fn printed(line: Music) -> String {
    let page = page(&(played!("c4") | line));
    let symbol = |harmony: &str| {
        let note = |name: &str| {
            let sign = match contents(harmony, &format!("{name}-alter"))[..] {
                ["1"] => "#",
                ["-1"] => "b",
                _ => "",
            };
            contents(harmony, &format!("{name}-step")).concat() + sign
        };
        let kind = contents(harmony, "kind").concat();
        format!("{} {kind} {}", note("root"), note("bass"))
            .trim()
            .to_owned()
    };
    let all: Vec<_> = page.split("<harmony").skip(1).map(symbol).collect();
    all.join(", ")
}

#[test]
fn symbols_are_silent_and_take_their_time() {
    assert_sounds!("symbols([GM]3 r [G7/B]2) C", "r6 C");
    let line = played!("symbols([GM] r [G7/B] [Am7/C])");
    assert_eq!(printed(line), "G major, G dominant B, A minor-seventh C");
    assert!(heard(&played!("symbols([CM])")).is_empty());
    assert_refused(
        symbols(music! { [CD^D] }),
        "the chord C4 D4 D#4 has no name",
    );
}

#[test]
fn symbols_move_with_the_music() {
    let expected = "A dominant C#";
    assert_eq!(printed(played!("symbols([G7/B]4) + 2")), expected);
    assert_eq!(printed(played!("symbols([G7/B]4 + 2)")), expected);
    assert_eq!(
        printed(played!(r#"transpose(symbols([G7/B]4); "M2")"#)),
        expected
    );
    assert_eq!(
        printed(played!(r#"transpose(symbols([CM]4); "d5")"#)),
        "Gb major"
    );
    assert_eq!(
        printed(played!("transpose_steps(symbols([CM/E]4); 1)")),
        "D minor F"
    );
    assert_eq!(printed(played!("mirror(symbols([CM]4); C)")), "F minor");
}
