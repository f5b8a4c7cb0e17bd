//! Printing source as it is written.

use musikla::format::SaveOptions;
use musikla::script::Engine;
use musikla::{Music, prelude::*};

use crate::piece;

#[rustfmt::skip]
#[path = "files/song.rs"]
mod song;

/// The text of a piece saved with an extension, and the warnings.
pub fn saved(music: &Music, extension: &str, is_written: bool) -> (String, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(format!("piece.{extension}"));
    let options = SaveOptions::new().written(is_written);
    let warnings = music.save_with(&path, &options).unwrap();
    let text = String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned();
    (text, warnings.iter().map(ToString::to_string).collect())
}

fn run(script: &str) -> Music {
    let played = Engine::new().run(script);
    played
        .unwrap_or_else(|error| panic!("{error}\n{script}"))
        .music()
}

/// The written start and length in milliseconds, and the pitch, of each printed note.
fn printed_notes(music: &Music) -> Vec<(i64, i64, String)> {
    let millis = |time: musikla::theory::Time| (time.as_secs_f64() * 1000.0).round() as i64;
    let notes = music
        .notes()
        .unwrap()
        .into_iter()
        .filter(|event| event.is_printed());
    let row = |event: musikla::Event| {
        let pitch = event.note().unwrap().pitch.to_string();
        (
            millis(event.written_start()),
            millis(event.written_duration()),
            pitch,
        )
    };
    let mut rows: Vec<_> = notes.map(row).collect();
    rows.sort();
    rows
}

fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_plain_tune_prints_as_it_was_written() {
    let tune = ":violin L/4 S3/4 T90 K[DM]\nV[p] A || staccato(d =f) ^g || legato([Ac]. B/2 c'~ || c') r V[f] accent(B) ||\n";
    assert_eq!(saved(&run(tune), "mkl", true), (tune.to_owned(), vec![]));
}

#[test]
fn each_sign_gives_the_same_page_again() {
    let pieces = [
        "tuplet(C D E; 3) tuplet_in(C/2 D/2 E/2 F/2 G/2; 5, 3) r/2 || C2/3 D2/3 E2/3~E G ||",
        "legato(legato(C D) legato(E F)) || tenuto(C) marcato(D) trill(E) tremolo(F) ||",
        "grace(D E; C) strum([CEG]; 30) glissando(C G) || [C~EG]2 [CFA]2 || [E~]2 [EG]2 ||",
        "V[p] V[<] C D E F || V[f] G V[sfz] A V[fp] G F || legato(E V[mf] D) C2 ||",
        "repeated(V[p] C D V[f] E F ||; 3) G4 || double_bar() A4 ||",
        "G || endings(c d e f ||; @[(g4 ||), (c3)])",
        "C4 || dal_segno_al_coda(repeated(D4 ||; 2); E4 ||; F4 ||)",
        "da_capo(C4 ||; D4 ||)",
        r#"lyrics(lyrics(C legato(D E) F~ || F r G A ||; "Glo-ri-a~in ex\\-cel sis"); "\\* _ * 歌 \"so\"")"#,
        r#"c d e f || g4 || | symbols([CM]2 [^Fm7/A]2 || [G7]4 ||)"#,
        r#"staff(clef("treble") ottava(c'' e'' g''2; 1) | C4; 1) | staff(clef("tenor") C,4; 2)"#,
        r#"tempo_name("Vivo") cue("A") words("dolce \"e\"") C2 fermata(D2) ||"#,
        "C D E F || G4 || | pedal(r2) pedal(r2) || r4 ||",
        "conduct(C4~ || C3 || F3 || | E4 || E3 || E2 G ||; r4 T80 S3/4 r3 K[Ddor] r2 fermata(r))",
        r#":guitar tuned(on_string(E F; 2) on_string([D,,A,,]2; 6) ||; "drop_d")"#,
        r#":clarinet transposing(C D E F ||; "A")"#,
        r#"composed_by(titled(C4; "A \"song\""); "Nobody")"#,
    ];
    for source in pieces {
        let music = run(&format!("L/4 T100; {source}"));
        let (text, warnings) = saved(&music, "mkl", true);
        assert_eq!(warnings, [""; 0], "{source}");
        let again = run(&text);
        assert_eq!(printed_notes(&again), printed_notes(&music), "{text}");
        let page = |music| saved(music, "musicxml", false).0;
        assert!(page(&again) == page(&music), "{source}\n{text}");
    }
}

#[test]
fn what_the_language_cannot_say_is_a_warning_and_keeps_the_notes() {
    let tunes = [
        (
            "|: C4 G4- |1 G8 :|2 G4 c4 |]",
            "writes out repeats and jumps, since a tie",
        ),
        ("C8 | D8 E2 | F8 |]", "a meter of its own"),
        (
            "(C2 D2 E2 F2) |]\nw: one two three four",
            "a slur over several syllables",
        ),
        ("(C4 (D4) | E8) |]", "slur"),
        ("MC8 |]", "leaves out each mordent"),
        ("\"Cm7b9b13\"C8 |]", "only as words"),
    ];
    for (body, loss) in tunes {
        let music = piece(format!("X:1\nM:4/4\nL:1/8\nK:C\n{body}")).music();
        let (text, warnings) = saved(&music, "mkl", true);
        assert!(
            warnings.iter().any(|each| each.contains(loss)),
            "{body}: {warnings:?}"
        );
        assert_eq!(printed_notes(&run(&text)), printed_notes(&music), "{text}");
    }
}

#[test]
fn a_guitar_pro_file_brings_its_signs() {
    for (file, is_five) in [
        (&include_bytes!("files/song.gp4")[..], false),
        (&include_bytes!("files/song.gp5")[..], true),
    ] {
        let text = on_one_line(&saved(&piece(file).music(), "mkl", true).0);
        let mut wanted = vec![
            "# A test",
            r#"cue("Verse")"#,
            r#"on_string(C words("dolce") legato(D E); 2) r"#,
            "V[p]",
            "V[f] on_string(tuplet(E F G; 3)",
            "[^Fm7/A]",
            "endings(",
            "accent(",
            "legato(glissando(",
            r#""Sum-mer is~a com-ing in * *""#,
            r#"; "Song")"#,
        ];
        wanted.extend(
            [r#"tempo_name("Lento")"#, "ottava(", "# Anon."]
                .iter()
                .filter(|_| is_five),
        );
        for sign in wanted {
            assert!(text.contains(sign), "{sign} in {text}");
        }
        assert!(text.find("| :Tune") < text.find("| :Tacet") && !text.contains("| :Bass"));
    }
}

#[test]
fn the_printed_rust_compiles_and_is_the_same_piece() {
    let music = piece(include_bytes!("files/song.gp5")).music();
    let stored = include_str!("files/song.rs").replace('\r', "");
    assert_eq!(saved(&music, "rs", true).0, stored);
    assert_eq!(printed_notes(&song::piece()), printed_notes(&music));
    let script = run(&saved(&music, "mkl", true).0);
    assert_eq!(
        saved(&song::piece(), "musicxml", false),
        saved(&script, "musicxml", false)
    );
}

#[test]
fn names_and_words_stay_text() {
    let awkward = "a\") C (\" \\ # é\nz";
    let music = music! { L/4 { musikla::compose::words(awkward) } C };
    let music = music.with(Voice::new().named(awkward)).titled(awkward);
    let again = run(&saved(&music, "mkl", true).0);
    assert_eq!(again.notes().unwrap()[0].context.name(), Some(awkward));
    assert_eq!(
        saved(&again, "musicxml", false),
        saved(&music, "musicxml", false)
    );
}

#[test]
fn silence_can_be_printed() {
    for music in [Music::empty(), music! { r2 }] {
        assert_eq!(printed_notes(&run(&saved(&music, "mkl", true).0)), []);
    }
}

#[test]
fn a_tuplet_in_a_declared_voice_keeps_the_conductors_tempo_and_key() {
    let parts =
        ":a = :violin; L/8; conduct(:a tuplet(F F F; 3) F2 | :a C4; L/4 S2/4 T120 K[GM] r2)";
    let plain = "L/8 S2/4 T120 K[GM] (tuplet(F F F; 3) F2 | C4)";
    assert_eq!(printed_notes(&run(parts)), printed_notes(&run(plain)));
}
