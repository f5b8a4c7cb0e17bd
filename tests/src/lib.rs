//! Helpers shared by the tests of the public API.

pub mod calls;
pub mod programs;

#[cfg(doctest)]
mod manual {
    include!(concat!(env!("OUT_DIR"), "/manual.rs"));
}

use musikla::{Music, theory::Time};

/// Start and length in milliseconds, and MIDI key, of each note in start order.
pub fn timing(music: &Music) -> Vec<(f64, f64, u8)> {
    let millis = |time: Time| (time * 1000).as_secs_f64();
    let notes = music.notes().expect("the music plays");
    let row = |event: &musikla::Event| {
        Some((
            millis(event.start),
            millis(event.duration),
            event.note()?.pitch.midi(),
        ))
    };
    notes.iter().filter_map(row).collect()
}

/// The MIDI key of each note in start order.
pub fn keys(music: &Music) -> Vec<u8> {
    timing(music).into_iter().map(|(_, _, key)| key).collect()
}

/// The spelled pitch of each note in start order, as in `C4 Eb4 G4`.
pub fn spelled(music: &Music) -> String {
    let notes = music.notes().expect("the music plays");
    let names: Vec<_> = notes
        .iter()
        .filter_map(|event| Some(event.note()?.pitch.to_string()))
        .collect();
    names.join(" ")
}

/// The numbers of each line of a `.notes` listing, sorted.
fn rows(listing: &str) -> Vec<f64> {
    let row = |line: &str| -> Vec<f64> {
        let words = line.split_whitespace();
        words.filter_map(|word| word.parse().ok()).collect()
    };
    let mut rows: Vec<_> = listing.lines().map(row).collect();
    let rounded = |number: &f64| (number * 10.0).round() as i64;
    rows.sort_by_key(|row| row.iter().map(rounded).collect::<Vec<_>>());
    rows.concat()
}

/// Whether two `.notes` listings hold the same lines, in any order and within a microsecond.
pub fn same_listing(one: &str, other: &str) -> bool {
    let [one, other] = [one, other].map(rows);
    one.len() == other.len() && one.iter().zip(&other).all(|(a, b)| (a - b).abs() <= 0.0011)
}

/// Compares music with a `.notes` listing, as [`same_listing`] does.
///
/// # Errors
/// Both listings if they differ, or the music's own error.
pub fn compare_listing(music: &Music, expected: &str) -> Result<(), String> {
    let folder = tempfile::tempdir().expect("there is room for a file");
    let file = folder.path().join("music.notes");
    music.save(&file).map_err(|error| error.to_string())?;
    let listing = std::fs::read_to_string(&file).expect("it was written");
    if same_listing(&listing, expected) {
        return Ok(());
    }
    Err(format!("got\n{listing}expected\n{expected}"))
}

/// Makes a new folder the current one, for a doctest, which has a process of its own.
pub fn enter_scratch_folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().expect("there is room for a folder");
    std::env::set_current_dir(&folder).expect("it was just made");
    folder
}
