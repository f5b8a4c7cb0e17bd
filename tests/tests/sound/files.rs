//! WAV and FLAC files.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::{fs, path::PathBuf};

use musikla::ErrorKind;
use musikla::format::SaveOptions;
use musikla::prelude::*;
use musikla::theory::Time;
use tempfile::TempDir;

use crate::analysis::read_wav;
use crate::test_font::sines;

/// A file that must survive a failed save.
struct OldFile(TempDir, PathBuf);

impl OldFile {
    fn new(name: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        fs::write(&path, "old").unwrap();
        Self(folder, path)
    }

    fn refuses(&self, music: Music, options: &SaveOptions) -> ErrorKind {
        let error = music.save_with(&self.1, options).unwrap_err();
        assert_eq!(fs::read(&self.1).unwrap(), b"old");
        assert_eq!(fs::read_dir(&self.0).unwrap().count(), 1);
        error.kind()
    }
}

fn options() -> SaveOptions {
    SaveOptions::new().sound(sines())
}

#[test]
fn a_wav_holds_the_rendering_rounded_to_16_bits() {
    let (music, settings) = (
        music! { L/8 cc(10, 20) C E G },
        sines().reverb(1.0).sample_rate(22_050),
    );
    let file = OldFile::new("tune.wav");
    music
        .save_with(&file.1, &SaveOptions::new().sound(settings.clone()))
        .unwrap();
    let audio = music.render(&settings).unwrap();
    let expected = audio
        .frames()
        .as_flattened()
        .iter()
        .map(|sample| (sample * 32_768.0).round_ties_even() as i16);
    assert!(read_wav(&fs::read(&file.1).unwrap()) == (22_050, expected.collect()));
}

#[test]
fn empty_music_is_a_valid_wav() {
    let file = OldFile::new("empty.wav");
    Music::empty().save(&file.1).unwrap();
    assert_eq!(read_wav(&fs::read(&file.1).unwrap()), (44_100, Vec::new()));
}

#[cfg(all(feature = "flac", feature = "decode"))]
#[test]
fn a_flac_decodes_to_the_samples_of_the_wav() {
    let folder = tempfile::tempdir().unwrap();
    let [wav, flac] = ["tune.wav", "tune.flac"].map(|name| folder.path().join(name));
    for path in [&wav, &flac] {
        music! { L/16 cc(10, 20) C E G r/7 }
            .save_with(path, &options())
            .unwrap();
    }
    assert!(sample(&wav).render(&sines()).unwrap() == sample(&flac).render(&sines()).unwrap());
    assert!(2 * fs::metadata(flac).unwrap().len() < fs::metadata(wav).unwrap().len());
}

#[test]
fn endless_overlong_and_faulty_music_is_refused_before_any_rendering() {
    let options = options().progress(|_, _| panic!("rendering began"));
    let file = OldFile::new("tune.wav");
    assert_eq!(
        file.refuses(music! { C * true }, &options),
        ErrorKind::Endless
    );
    assert_eq!(
        file.refuses(
            Music::generate(|_| std::iter::repeat(music! { C })),
            &options
        ),
        ErrorKind::Endless
    );
    assert_eq!(
        file.refuses(music! { C }.stretch(Time::from_secs(7 * 3600)), &options),
        ErrorKind::Limit
    );
    assert_eq!(
        file.refuses(music! { C }.then(Pitch::from_midi(200)), &options),
        ErrorKind::Value
    );
}

#[test]
fn progress_runs_from_nothing_to_the_whole() {
    let reports = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&reports);
    let options = options().progress(move |done, total| {
        log.lock().unwrap().push((done, total));
        ControlFlow::Continue(())
    });
    music! { C }
        .save_with(&OldFile::new("tune.wav").1, &options)
        .unwrap();
    let (reports, whole) = (reports.lock().unwrap(), Time::from_secs(4));
    assert!(reports.len() > 4 && reports.is_sorted());
    assert_eq!(
        (reports[0], reports[reports.len() - 1]),
        ((Time::ZERO, whole), (whole, whole))
    );
}

#[test]
fn cancelling_leaves_the_old_file() {
    let after_a_second = |done, _| {
        if done > Time::from_secs(1) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    assert_eq!(
        OldFile::new("tune.wav").refuses(music! { C }, &options().progress(after_a_second)),
        ErrorKind::Cancelled
    );
}

#[test]
fn a_take_too_long_for_memory_comes_back_whole() {
    // Enough events to move the spool to disk, and then a note that must still be on time.
    let music = music! { T60 L/4 (cc(1, 0) r/60000) * 60000 A };
    let sound = crate::analysis::Signal::of(&music, &sines());
    assert!(matches!(sound.onsets(100)[..], [onset] if onset.abs_diff(44_100) <= 33));
}
