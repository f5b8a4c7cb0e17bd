//! Scores: the notation, the formats, and what independent programs read back.

#[cfg(feature = "import")]
mod abc_signs;
mod agreement;
#[cfg(feature = "import")]
mod arranged;
mod engraved;
mod folding;
mod formats;
mod judges;
mod lilypond;
mod notation;
mod page;
mod part_files;
mod parts;
mod pieces;
mod tab_text;
mod tablature;
mod takes;

#[expect(dead_code, reason = "its `main` writes files")]
#[path = "../../../examples/band.rs"]
mod band;
#[expect(dead_code, reason = "its `main` writes files")]
#[path = "../../../examples/fugue.rs"]
mod fugue;
#[expect(dead_code, reason = "its `main` writes files")]
#[path = "../../../examples/guitar.rs"]
mod guitar;
#[expect(dead_code, reason = "its `main` writes files")]
#[path = "../../../examples/hymn.rs"]
mod hymn;
#[expect(dead_code, reason = "its `main` writes files")]
#[path = "../../../examples/lead_sheet.rs"]
mod lead_sheet;
#[expect(dead_code, reason = "its `main` writes files")]
#[path = "../../../examples/quintet.rs"]
mod quintet;

use musikla::{Music, Warning, format::SaveOptions};

/// The bytes of a piece saved with an extension, and the warnings.
fn saved(music: &Music, extension: &str) -> (Vec<u8>, Vec<Warning>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(format!("piece.{extension}"));
    let warnings = music.save_with(&path, &SaveOptions::new()).unwrap();
    (std::fs::read(path).unwrap(), warnings)
}

fn text(music: &Music, extension: &str) -> String {
    String::from_utf8(saved(music, extension).0).unwrap()
}

fn warnings(music: &Music) -> Vec<String> {
    saved(music, "abc")
        .1
        .iter()
        .map(Warning::to_string)
        .collect()
}

/// The notes of each ABC voice on one line. Lengths count eighths, and a space ends a beam.
fn voices(music: &Music) -> Vec<String> {
    let abc = text(music, "abc");
    let body = abc.lines().skip_while(|line| !line.starts_with("K:"));
    let (mut voices, mut current) = (Vec::<Vec<&str>>::new(), 0);
    for line in body.filter(|line| {
        !["K:", "w:", "%"]
            .iter()
            .any(|field| line.starts_with(field))
    }) {
        match line.strip_prefix("V:") {
            Some(number) => {
                current = number.parse().unwrap();
                voices.resize(voices.len().max(current), Vec::new());
            }
            None => voices[current - 1].push(line),
        }
    }
    voices.iter().map(|lines| lines.join(" ")).collect()
}

/// The first ABC line that starts with `field`, without it.
fn field(music: &Music, field: &str) -> String {
    let abc = text(music, "abc");
    abc.lines()
        .find_map(|line| line.strip_prefix(field))
        .unwrap_or_default()
        .trim()
        .to_owned()
}
