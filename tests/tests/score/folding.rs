//! Repeats are printed as signs only while those play what is heard.

use musikla::{compose::*, prelude::*};

use crate::{page::Page, saved, text};

fn warnings(music: &Music) -> Vec<String> {
    let (_, warnings) = saved(music, "musicxml");
    warnings.iter().map(ToString::to_string).collect()
}

fn letters(music: &Music) -> String {
    let page = Page::of(music);
    page.letters(|note| page.names[note.part] == "Piano")
}

/// Whether the score, played by its signs, has the written notes of the music.
#[cfg(feature = "import")]
fn reads_back(music: &Music) -> bool {
    let notes = |music: &Music| {
        let notes = music.notes().unwrap();
        let row = |note: &musikla::Event| {
            (
                note.written_start().as_secs_f64().mul_add(1e3, 0.5) as u64,
                note.note().unwrap().pitch.midi(),
            )
        };
        let mut rows: Vec<_> = notes.iter().map(row).collect();
        rows.sort();
        rows
    };
    notes(music) == notes(&Music::from_bytes(text(music, "musicxml")).unwrap())
}

#[test]
fn equal_passes_are_printed_once() {
    for (music, printed) in [
        (music! { C repeated(D E; 3) F }, "CDEF"),
        (music! { endings(C; @[D; E]) F }, "CDEF"),
        (music! { da_capo(repeated(C; 2) D; E) }, "CDE"),
        (
            music! { G dal_segno_al_coda(endings(C; @[D; E]); F; A) },
            "GCDEFA",
        ),
        (
            music! { S3/4 L/4 repeated(G || c3 || d2; 2) repeated(e || f3 || g2; 2) },
            "GCDEFG",
        ),
        (
            music! { dynamic(humanize(repeated(C D; 2), 10, 10, 1); "p") },
            "CD",
        ),
        (music! { repeated(C D; 2) | :cello C, D, C, D, }, "CD"),
    ] {
        assert_eq!(letters(&music), printed);
        assert_eq!(warnings(&music), [""; 0], "{printed}");
    }
}

#[test]
fn unequal_passes_are_written_out_with_a_warning() {
    for (music, printed) in [
        (music! { repeated(C D; 2) | :cello C, D, E, F, }, "CDCD"),
        (
            music! { T90 ritardando(repeated(C D; 2); 60) repeated(E; 2) },
            "CDCDE",
        ),
        (music! { repeated(repeated(C; 2) D; 2) }, "CDCD"),
        (music! { repeated(C D; 2) }.take(Length::WHOLE * 3), "CDC"),
    ] {
        assert_eq!(letters(&music), printed);
        assert!(
            warnings(&music)
                .iter()
                .any(|warning| warning.contains("written out")),
            "{printed}"
        );
    }
}

#[test]
fn a_tempo_after_a_repeat_is_that_of_its_own_bar() {
    let page = Page::of(&music! { T80 endings(C; @[T120 D; E]) });
    assert_eq!(page.signs("per-minute"), ["1:1 80", "2:1 120", "3:1 80"]);
}

#[cfg(feature = "import")]
fn random_form(random: &mut fastrand::Rng, depth: u32) -> Music {
    let mut part = || random_form(random, depth.saturating_sub(1));
    if depth == 0 {
        let pitch = Pitch::from_midi(random.i32(60..72)).unwrap();
        let note = Music::note(pitch, Length::new(random.u32(1..=4), 2).unwrap());
        return note
            .with(musikla::theory::Tempo::new([60, 60, 60, 90][random.usize(..4)]).unwrap());
    }
    let (a, b, c) = (part(), part(), part());
    match random.u8(..9) {
        0 | 1 => repeated(a, random.i32(2..4)),
        2 => endings(a, [b, c]),
        3 => da_capo(a, b),
        4 => dal_segno(a, b),
        5 => dal_segno_al_coda(a, b, c),
        _ => a.then(b),
    }
}

#[test]
#[cfg(feature = "import")]
fn any_form_reads_back_as_it_is_heard() {
    for seed in 0..150 {
        let music = random_form(&mut fastrand::Rng::with_seed(seed), 1 + seed as u32 % 3);
        assert!(reads_back(&music), "seed {seed}");
    }
}
