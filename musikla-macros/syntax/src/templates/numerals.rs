//! Roman numerals.

use super::{Mistake, words::accidentals};
use crate::diagnostic::quoted;
use crate::tables::{chords, chords::Tone, scales};

const DEGREES: [&str; 7] = ["I", "II", "III", "IV", "V", "VI", "VII"];
const DEEPEST_SECONDARY: usize = 4;

/// A chord within a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Numeral {
    /// The letter steps and semitones from the tonic up to the root, within an octave.
    pub root: (i32, i32),
    /// The tones above the root.
    pub tones: &'static [Tone],
    /// How many of the lowest tones are lifted.
    pub inversion: i32,
}

/// Reads a line such as `I vi ii65 V7/V` in a major or a minor key. `|` only groups it for the eye.
pub fn numerals(line: &str, minor: bool) -> Result<Vec<Numeral>, Mistake> {
    const HELP: &str = "write numerals as in `I vi ii7 V65 vii°7 bVII IVM7 V7/V`";
    let words = line.split(|sign: char| sign.is_whitespace() || matches!(sign, '|' | ',' | '-'));
    let read = |word| {
        numeral(word, minor)
            .ok_or_else(|| Mistake::new(format!("{} is not a Roman numeral", quoted(word)), HELP))
    };
    let all: Vec<_> = words
        .filter(|word| !word.is_empty())
        .map(read)
        .collect::<Result<_, _>>()?;
    if all.is_empty() {
        return Err(Mistake::new("this progression has no chords", HELP));
    }
    Ok(all)
}

fn numeral(word: &str, mut minor: bool) -> Option<Numeral> {
    if word.matches('/').count() > DEEPEST_SECONDARY {
        return None;
    }
    // In `V/V` each chord from the right is the tonic of the one before it.
    let mut found: Option<Numeral> = None;
    for part in word.rsplit('/') {
        let (mut next, is_minor) = simple(part, minor)?;
        let (steps, semitones) = found.map_or((0, 0), |tonic| tonic.root);
        let octaves = (steps + next.root.0) / 7;
        next.root = (
            steps + next.root.0 - 7 * octaves,
            semitones + next.root.1 - 12 * octaves,
        );
        (found, minor) = (Some(next), is_minor);
    }
    found
}

/// A numeral with no `/`, and whether its third is minor.
fn simple(word: &str, minor_key: bool) -> Option<(Numeral, bool)> {
    let (alteration, word) = accidentals(word)?;
    let rest = word.trim_start_matches(['I', 'V', 'i', 'v']);
    let letters = &word[..word.len() - rest.len()];
    let lower = letters == letters.to_lowercase();
    let upper = if lower {
        letters.to_uppercase()
    } else {
        letters.into()
    };
    let degree = DEGREES.iter().position(|known| *known == upper)?;
    let (suffix, inversion) = suffix(rest, lower)?;
    // Minor and diminished chords on the last two degrees of a minor key stand on raised notes.
    let is_natural_minor = minor_key && alteration == 0 && !(lower && degree >= 5);
    let (steps, semitones) =
        scales::tones(if is_natural_minor { "minor" } else { "major" })?[degree];
    let root = (steps.into(), i32::from(semitones) + alteration);
    Some((
        Numeral {
            root,
            tones: chords::tones(&suffix)?,
            inversion,
        },
        lower,
    ))
}

/// The chord suffix and the inversion that follow from a numeral's case, sign and figures.
fn suffix(text: &str, lower: bool) -> Option<(String, i32)> {
    let signs = ["°", "o", "dim", "ø", "h", "+", "aug", "maj", "M"];
    let sign = signs
        .into_iter()
        .find(|sign| text.starts_with(sign))
        .unwrap_or("");
    let (is_seventh, inversion) = match &text[sign.len()..] {
        "" => (false, 0),
        "6" => (false, 1),
        "64" => (false, 2),
        "7" => (true, 0),
        "65" => (true, 1),
        "43" => (true, 2),
        "42" | "2" => (true, 3),
        "9" | "11" | "13" | "add9" if lower => return Some((format!("m{text}"), 0)),
        _ if lower && !text.contains("sus") || text.starts_with(['m', 'd']) && sign != "maj" => {
            return None;
        }
        _ => return Some((text.into(), 0)),
    };
    let suffix = match (sign, lower, is_seventh) {
        ("", false, false) => "M",
        ("", true, false) => "m",
        ("", false, true) => "7",
        ("", true, true) => "m7",
        ("°" | "o" | "dim", true, false) => "dim",
        ("°" | "o" | "dim", true, true) => "dim7",
        ("ø" | "h", true, _) if is_seventh || inversion == 0 => "m7b5",
        ("+" | "aug", false, false) => "aug",
        ("+" | "aug", false, true) => "aug7",
        ("maj" | "M", false, true) => "M7",
        ("maj" | "M", true, true) => "mM7",
        _ => return None,
    };
    Some((suffix.into(), inversion))
}
