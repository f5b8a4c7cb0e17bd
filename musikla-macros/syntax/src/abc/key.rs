//! The `K:` field, and the clefs and transpositions that it shares with `V:`.

use super::cursor::LineCursor;
use super::fields;
use crate::document::{Clef, ClefSign, Interval};
use crate::rules::pitch::{KeySignature, Mode};
use crate::tables::pitches;

const CLEFS: [(&str, Clef); 8] = [
    ("treble", Clef::TREBLE),
    ("bass", Clef::BASS),
    ("alto", Clef::ALTO),
    ("tenor", Clef::TENOR),
    ("baritone", Clef::new(ClefSign::F, 3)),
    ("soprano", Clef::new(ClefSign::C, 1)),
    ("mezzo", Clef::new(ClefSign::C, 2)),
    ("perc", Clef::PERCUSSION),
];
/// These names count only after `clef=`.
const CLEF_LETTERS: [(&str, Clef); 3] = [("G", Clef::TREBLE), ("F", Clef::BASS), ("C", Clef::ALTO)];

/// What turns a written letter into a sounding pitch.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct StaffSetup {
    sharps: i32,
    mode: Mode,
    /// The alteration of each letter, from C.
    pub signature: [i32; 7],
    transpose: i32,
    pub midi_transpose: i32,
    octave: i32,
    /// If one was stated.
    pub clef: Option<Clef>,
}

impl StaffSetup {
    /// How far the notes sound above their place on the page.
    pub fn transposition(&self) -> Interval {
        Interval::of_semitones(self.transpose + self.midi_transpose)
    }

    /// How far the notes sound above their letters.
    pub fn shift(&self) -> Interval {
        let octaves = self.octave + i32::from(self.clef.unwrap_or_default().octaves);
        Interval::of_semitones(self.transposition().semitones + 12 * octaves)
    }

    pub fn key(&self) -> KeySignature {
        KeySignature {
            sharps: self.sharps as i8,
            mode: self.mode,
        }
    }

    /// Whether the signature has signs that are not those of its key.
    pub fn is_irregular(&self) -> bool {
        self.signature != signature_of(self.sharps)
    }

    pub fn is_percussion(&self) -> bool {
        self.clef
            .is_some_and(|clef| clef.sign == ClefSign::Percussion)
    }

    /// Applies a `K:` field, as far as it can be read.
    pub fn read_key(&mut self, value: &str) -> Result<(), String> {
        let mut cursor = LineCursor::new(value, 0);
        if value.starts_with("HP") || value.starts_with("Hp") {
            cursor.take(2);
            self.set_key(2, Mode::Major);
        } else if let Some(tonic) = cursor.peek().and_then(|c| "CDEFGAB".find(c)) {
            cursor.advance();
            let alteration = i32::from(cursor.eat('#') || cursor.eat('♯'))
                - i32::from(cursor.eat('b') || cursor.eat('♭'));
            let mode = mode(&mut cursor);
            self.set_key(
                pitches::fifths(tonic as i32, alteration) - mode.fifths(),
                mode,
            );
        }
        let mut unknown = None;
        for (name, setting) in fields::properties(cursor.rest()) {
            match name {
                "none" if setting.is_none() => self.set_key(0, Mode::Major),
                "exp" => self.signature = [0; 7],
                _ if name.starts_with(['^', '_', '=']) => self.read_accidentals(name),
                _ if self.read_property(name, setting) => {}
                _ => unknown = Some(name),
            }
        }
        unknown.map_or(Ok(()), |word| {
            Err(format!("`{word}` in `K:{value}` is not a key, mode or clef; write one such as G, F#m or Ddor"))
        })
    }

    /// Applies one word of a `K:` or `V:` field, and tells whether it is a valid one.
    pub fn read_property(&mut self, name: &str, value: Option<&str>) -> bool {
        let number = |limit: i32| {
            value?
                .parse::<i32>()
                .ok()
                .filter(|n| (-limit..=limit).contains(n))
        };
        match (name, value) {
            ("transpose" | "t", _) => number(127).map(|n| self.transpose = n).is_some(),
            ("octave", _) => number(10).map(|n| self.octave = n).is_some(),
            ("clef", Some(word)) => {
                let known = clef(word, &CLEFS).or_else(|| clef(word, &CLEF_LETTERS));
                self.clef = known.or_else(|| clef(word, &[("", Clef::TREBLE)]));
                true
            }
            (_, Some(_)) => true,
            (word, None) => clef(word, &CLEFS)
                .map(|clef| self.clef = Some(clef))
                .is_some(),
        }
    }

    fn set_key(&mut self, sharps: i32, mode: Mode) {
        (self.sharps, self.mode, self.signature) = (sharps, mode, signature_of(sharps));
    }

    fn read_accidentals(&mut self, word: &str) {
        let mut cursor = LineCursor::new(word, 0);
        while let (Some(alteration), Some(step)) = (cursor.accidental(), cursor.step()) {
            self.signature[step.rem_euclid(7) as usize] = alteration;
        }
    }
}

fn signature_of(sharps: i32) -> [i32; 7] {
    std::array::from_fn(|letter| pitches::signature_alteration(sharps, letter as i32))
}

/// One of the `names`, with any line and octave after it, as in `bass3` or `treble-8`.
fn clef(word: &str, names: &[(&str, Clef)]) -> Option<Clef> {
    let named = |(name, clef): &(&str, Clef)| Some((word.strip_prefix(name)?, *clef));
    let (rest, clef) = names.iter().find_map(named)?;
    let line = rest
        .bytes()
        .next()
        .filter(|digit| (b'1'..=b'5').contains(digit));
    Some(Clef {
        line: line.map_or(clef.line, |digit| digit - b'0'),
        octaves: i8::from(rest.ends_with("+8")) - i8::from(rest.ends_with("-8")),
        ..clef
    })
}

/// Only the first three letters count.
fn mode_named(word: &str) -> Option<Mode> {
    match word.get(..3)? {
        "ion" => Some(Mode::Major),
        "aeo" => Some(Mode::Minor),
        start => Mode::ALL
            .into_iter()
            .find(|mode| mode.name().starts_with(start)),
    }
}

/// The mode at the cursor, which stays if there is none.
fn mode(cursor: &mut LineCursor<'_>) -> Mode {
    let mut ahead = *cursor;
    ahead.skip_space();
    let word = ahead
        .take_while(|c| c.is_ascii_alphabetic())
        .to_ascii_lowercase();
    let mode = match word.as_str() {
        "m" if ahead.peek() != Some('=') => Some(Mode::Minor),
        _ => mode_named(&word),
    };
    if mode.is_some() {
        *cursor = ahead;
    }
    mode.unwrap_or_default()
}
