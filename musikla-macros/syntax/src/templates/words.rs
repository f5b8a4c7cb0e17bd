//! Step patterns, and names of drums, keys, scales and instruments.

use super::Mistake;
use crate::diagnostic::quoted;
use crate::tables::{drums, limits::ALTERATION, pitches, programs, scales};

/// The dynamic marks, from softest to loudest.
pub const DYNAMICS: &[&str] = &["ppp", "pp", "p", "mp", "mf", "f", "ff", "fff"];

/// What can be done with a note outside a range.
pub const OUTSIDE: &[&str] = &["fold", "clamp", "refuse"];

/// One step of a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stroke {
    /// `x`.
    Hit,
    /// `X`.
    Accent,
    /// `o`.
    Ghost,
    /// `.` or `-`.
    Rest,
    /// `_`: the step before goes on.
    Hold,
}

/// Reads a pattern such as `x..x..x.`. Spaces and `|` only group it for the eye.
pub fn steps(pattern: &str) -> Result<Vec<Stroke>, Mistake> {
    const HELP: &str = "write `x` for a hit, `X` for an accent, `o` for a ghost note, `.` for a rest and `_` to hold";
    let mut strokes = Vec::new();
    for sign in pattern
        .chars()
        .filter(|sign| !sign.is_whitespace() && *sign != '|')
    {
        strokes.push(match sign {
            'x' => Stroke::Hit,
            'X' => Stroke::Accent,
            'o' => Stroke::Ghost,
            '.' | '-' => Stroke::Rest,
            '_' if !strokes.is_empty() => Stroke::Hold,
            '_' => return Err(Mistake::new("the first step has nothing to hold", HELP)),
            _ => {
                let (number, sign) = (strokes.len() + 1, quoted(&sign.to_string()));
                return Err(Mistake::new(
                    format!("step {number} of this pattern is {sign}"),
                    HELP,
                ));
            }
        });
    }
    if strokes.is_empty() {
        return Err(Mistake::new("this pattern has no steps", HELP));
    }
    Ok(strokes)
}

/// The index of a mark in [`DYNAMICS`].
pub fn dynamic(mark: &str) -> Result<usize, Mistake> {
    one_of("dynamic mark", mark, DYNAMICS)
}

/// Checks that two marks lead the way that a hairpin does.
pub fn hairpin(from: &str, to: &str, grows: bool) -> Result<(), Mistake> {
    let (name, way) = if grows {
        ("crescendo", "louder")
    } else {
        ("diminuendo", "softer")
    };
    if from != to && (dynamic(from)? < dynamic(to)?) == grows {
        return Ok(());
    }
    Err(Mistake::new(
        format!("a {name} cannot go from {from} to {to}"),
        format!("end on a {way} mark"),
    ))
}

/// The index of a word in [`OUTSIDE`].
pub fn outside(how: &str) -> Result<usize, Mistake> {
    one_of("way to fit a range called", how, OUTSIDE)
}

fn one_of(noun: &str, word: &str, known: &[&str]) -> Result<usize, Mistake> {
    let index = known.iter().position(|name| *name == word);
    index.ok_or_else(|| Mistake::unknown(noun, word, known.iter().copied()))
}

/// The keys of each step of a line such as `kick . snare+clap`.
pub fn drum_line(line: &str) -> Result<Vec<Vec<u8>>, Mistake> {
    named_line("drum", line, drums::all())
}

/// As [`drum_line`], under names of one's own such as `boom=36 tick=F#2`.
pub fn key_line(names: &str, line: &str) -> Result<Vec<Vec<u8>>, Mistake> {
    let mut known = Vec::new();
    for entry in names
        .split([' ', ',', '\n', '\r', '\t'])
        .filter(|entry| !entry.is_empty())
    {
        let named = entry
            .split_once('=')
            .and_then(|(name, key)| Some((name, midi_key(key)?)));
        known.push(named.ok_or_else(|| {
            let help = "write a name with a key from 0 to 127 or a pitch, as in `boom=36 tick=F#2`";
            Mistake::new(format!("{} does not name a key", quoted(entry)), help)
        })?);
    }
    named_line("key named", line, known.into_iter().rev())
}

fn midi_key(text: &str) -> Option<u8> {
    let of_pitch = || {
        let (letter, alteration, octave) = pitch(text)?;
        Some(
            pitches::natural_key(letter + 7 * (i32::from(octave.parse::<i8>().ok()?) - 4))
                + alteration,
        )
    };
    let key: i32 = text.parse().ok().or_else(of_pitch)?;
    u8::try_from(key).ok().filter(|key| *key < 128)
}

fn named_line<'a>(
    noun: &str,
    line: &str,
    known: impl Iterator<Item = (&'a str, u8)> + Clone,
) -> Result<Vec<Vec<u8>>, Mistake> {
    let key = |name: &str| {
        let found = known.clone().find(|(known, _)| *known == name);
        let unknown = || Mistake::unknown(noun, name, known.clone().map(|(name, _)| name));
        found.map(|(_, key)| key).ok_or_else(unknown)
    };
    let step = |word: &str| match word {
        "." | "-" => Ok(Vec::new()),
        _ => word.split('+').map(key).collect(),
    };
    named_steps(line).map(step).collect()
}

/// The word for each step of a line of names. `|` only groups them for the eye.
pub fn named_steps(line: &str) -> impl Iterator<Item = &str> {
    line.split_whitespace().filter(|word| *word != "|")
}

/// Checks the name of one instrument.
pub fn instrument(name: &str) -> Result<(), Mistake> {
    let known: Vec<_> = programs::all()
        .map(|(name, _)| name)
        .chain([programs::DRUMS])
        .collect();
    one_of("instrument", name, &known).map(drop)
}

/// The names in a list of instruments such as `flute oboe`.
pub fn instruments(list: &str) -> Result<Vec<&str>, Mistake> {
    let names: Vec<_> = list
        .split([' ', ',', '\n', '\r', '\t'])
        .filter(|name| !name.is_empty())
        .collect();
    if names.is_empty() {
        return Err(Mistake::new(
            "this list names no instrument",
            "write names, as in `flute oboe`",
        ));
    }
    names.iter().copied().try_for_each(instrument)?;
    Ok(names)
}

/// The letter (0-6) and alteration that text such as `F#m7` opens with, and the rest of it.
pub fn pitch(text: &str) -> Option<(i32, i32, &str)> {
    let letter = pitches::LETTERS
        .iter()
        .position(|letter| text.starts_with(*letter))?;
    let (alteration, rest) = accidentals(&text[1..])?;
    Some((letter as i32, alteration, rest))
}

/// The sum of the sharps and flats that `text` opens with, and the rest of it.
pub(super) fn accidentals(text: &str) -> Option<(i32, &str)> {
    let rest = text.trim_start_matches(['#', '♯', 'b', '♭']);
    let signs = text[..text.len() - rest.len()].chars();
    let sum = signs
        .clone()
        .take(64)
        .map(|sign| if matches!(sign, '#' | '♯') { 1 } else { -1 })
        .sum();
    (signs.count() <= ALTERATION as usize).then_some((sum, rest))
}

/// A scale as text: `dorian`, `F# dorian`, or semitones such as `0 3 5 10`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ScaleText {
    /// The tonic's letter and alteration, if it is given.
    pub tonic: Option<(i32, i32)>,
    /// What lies above the tonic.
    pub tones: ScaleTones,
}

/// The notes of a scale above its tonic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ScaleTones {
    /// One of the table's.
    Named(&'static str),
    /// Rising from 0, and below 12.
    Semitones(Vec<i32>),
}

/// Reads a scale.
pub fn scale(text: &str) -> Result<ScaleText, Mistake> {
    let mut words: Vec<_> = text.split_whitespace().collect();
    let tonic = match words.first().and_then(|word| pitch(word)) {
        Some((letter, alteration, "")) => Some((letter, alteration)),
        _ => None,
    };
    words.drain(..usize::from(tonic.is_some()));
    let numbers: Result<Vec<i32>, _> = words.iter().map(|word| word.parse()).collect();
    let tones = match numbers {
        Ok(numbers) if !numbers.is_empty() => {
            if numbers[0] != 0 || !numbers.is_sorted_by(|low, high| low < high && *high < 12) {
                let message = "the semitones of a scale must rise from 0 and stay below 12";
                return Err(Mistake::new(message, "write them as in `0 3 5 7 10`"));
            }
            ScaleTones::Semitones(numbers)
        }
        _ => {
            let name = words.join("_").replace('-', "_");
            let found = scales::names().find(|known| *known == name);
            ScaleTones::Named(
                found.ok_or_else(|| Mistake::unknown("scale", &name, scales::names()))?,
            )
        }
    };
    Ok(ScaleText { tonic, tones })
}
