//! What xmllint, music21 and abc2midi make of our files.

use std::{path::Path, process::Command};

use musikla::{Event, Mark, compose::ritardando, format::SaveOptions, prelude::*};

use crate::{band, fugue, guitar, pieces};

/// Runs a script of tools/judge on a folder.
pub fn judge(program: &str, script: &str, folder: &Path, more: &[&Path]) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let mut command = Command::new(program);
    let status = command
        .current_dir(root)
        .arg(Path::new("tools/judge").join(script))
        .arg(folder)
        .args(more)
        .status();
    assert!(
        status.unwrap().success(),
        "see the files in {}",
        folder.display()
    );
}

/// An empty folder that outlives the test, so that a failure can be looked into.
pub fn kept_folder(name: &str) -> std::path::PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::remove_dir_all(&folder).ok();
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

/// The notes as they stand on the page, without swing, ornaments or articulation.
pub fn as_written(music: &Music) -> Music {
    let is_main = |event: &Event| {
        event.is_printed() && event.note().is_some_and(|note| !note.has(Mark::Grace))
    };
    let plain = |event: Event| {
        let (start, duration) = (event.written_start(), event.written_duration());
        Event::new(start, duration, event.kind, event.context)
    };
    let notes = music.notes().unwrap().into_iter().filter(is_main);
    Music::from_events(notes.map(plain).collect::<Vec<_>>())
}

#[test]
#[ignore = "needs xmllint, abc2midi, music21 and mido"]
fn judges_read_back_our_pitches_onsets_and_lengths() {
    let folder = kept_folder("judged-scores");
    let named = [
        ("fugue", fugue::fugue()),
        ("band", band::piece()),
        ("guitar", guitar::piece()),
        ("uneven-triplet", music! { T120 L/4 E2/3 F/3 G }),
        (
            "rests-in-tuplets",
            music! { T120 L/4 S2/4 A/3 r/3 r/3 r/3 B/3 c/3 },
        ),
        ("tied-accidental", music! { T120 L/4 r3 _E2 D r2 }),
        (
            "slowing",
            music! { T120 L/8 D8 ritardando(C8 | E * 8; 60) G8 },
        ),
        ("same-pitch", music! { T120 L/4 G4 | r G }),
        ("pickup", music! { S3/4 L/4 G || c2 e || d2 }),
        ("mixed-tuplets", music! { L/4 C/3 D/5 E7/15 F/11 G10/11 A2 }),
        (
            "let-ring",
            music! { L/8 C8 | r E7 | r2 G6 | r3 c5 | r4 e4 | r5 g3 | r6 b2 },
        ),
        ("extremes", music! { L/4 C,,,, g!!!! ^^F __B ^B _c }),
        (
            "drums",
            music! { :drums L/4 (^F,, ^F,, _B,, ^C, | C,, D,, C,, [D,,D,]) },
        ),
    ];
    let named = named
        .into_iter()
        .map(|(name, music)| (name.to_owned(), music));
    for (name, music) in
        named.chain((0..200).map(|seed| (format!("random-{seed}"), pieces::random(seed))))
    {
        as_written(&music)
            .save(folder.join(format!("{name}.notes")))
            .unwrap();
        let compressed = name.ends_with('0').then_some("mxl");
        for extension in ["musicxml", "abc"].into_iter().chain(compressed) {
            let warnings = music.save_with(
                folder.join(format!("{name}.{extension}")),
                &SaveOptions::new(),
            );
            assert_eq!(warnings.unwrap(), [], "{name}");
        }
    }
    judge("python3", "scores.py", &folder, &[]);
}
