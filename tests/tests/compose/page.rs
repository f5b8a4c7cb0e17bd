//! What the tests of songs see of a page: its MusicXML.

use musikla::{Music, format::SaveOptions};

use crate::written;

/// The text of the score. Read back, it must play the same notes in the same order.
#[track_caller]
pub fn page(music: &Music) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("song.musicxml");
    let warnings = music.save_with(&path, &SaveOptions::default()).unwrap();
    assert!(warnings.is_empty(), "{warnings:?}");
    let pitches = |music: &Music| -> Vec<_> {
        let pitch = |row: String| row.split(' ').next().map(str::to_owned);
        written(music).into_iter().map(pitch).collect()
    };
    assert_eq!(pitches(&Music::load(&path).unwrap()), pitches(music));
    std::fs::read_to_string(path).unwrap()
}

/// The content of each element of a name, which holds no other of that name.
pub fn contents<'a>(page: &'a str, name: &str) -> Vec<&'a str> {
    let end = format!("</{name}>");
    let pieces: Vec<_> = page.split(&end).collect();
    let content = |piece: &&'a str| piece.rsplit_once('>').map_or("", |(_, content)| content);
    pieces[..pieces.len() - 1].iter().map(content).collect()
}

/// The letters of the printed notes.
pub fn letters(page: &str) -> String {
    contents(page, "step").concat()
}
