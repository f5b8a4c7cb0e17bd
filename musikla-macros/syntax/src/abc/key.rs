//! The `K:` field, and the clefs and transpositions that it shares with `V:`.

use super::cursor::Cursor;
use super::fields;
use crate::sheet::{Interval, Item};
use crate::tables::pitches;

/// Each mode by its first three letters, with the sharps that it adds to the major key.
const MODES: [(&str, i32); 9] = [
    ("maj", 0),
    ("ion", 0),
    ("min", MINOR),
    ("aeo", MINOR),
    ("mix", -1),
    ("dor", -2),
    ("phr", -4),
    ("lyd", 1),
    ("loc", -5),
];
const MINOR: i32 = -3;
const CLEFS: [&str; 7] = [
    "treble", "bass", "alto", "tenor", "baritone", "soprano", "mezzo",
];

/// What turns a written letter into a sounding pitch.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Staff {
    sharps: i32,
    minor: bool,
    /// The alteration of each letter, from C.
    pub signature: [i32; 7],
    pub transpose: i32,
    pub midi_transpose: i32,
    octave: i32,
    clef_octave: i32,
    pub is_percussion: bool,
}

impl Staff {
    pub fn shift(&self) -> Interval {
        Interval::of_semitones(
            self.transpose + self.midi_transpose + 12 * (self.octave + self.clef_octave),
        )
    }

    pub fn key_item(&self) -> Item {
        Item::Key(self.shift().signature(self.sharps), self.minor)
    }

    /// Applies a `K:` field, as far as it can be read.
    pub fn read_key(&mut self, value: &str) -> Result<(), String> {
        let mut cursor = Cursor::new(value, 0);
        if value.starts_with("HP") || value.starts_with("Hp") {
            cursor.take(2);
            self.set_key(2, false);
        } else if let Some(tonic) = cursor.peek().and_then(|c| "CDEFGAB".find(c)) {
            cursor.advance();
            let alteration = i32::from(cursor.eat('#') || cursor.eat('♯'))
                - i32::from(cursor.eat('b') || cursor.eat('♭'));
            let mode = mode(&mut cursor);
            self.set_key(
                pitches::fifths(tonic as i32, alteration) + mode,
                mode == MINOR,
            );
        }
        let mut unknown = None;
        for (name, setting) in fields::properties(cursor.rest()) {
            match name {
                "none" if setting.is_none() => self.set_key(0, false),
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
            ("clef", Some(clef)) => {
                self.read_clef(clef);
                true
            }
            (_, Some(_)) => true,
            (clef, None) => {
                let is_clef = clef == "perc" || CLEFS.iter().any(|name| clef.starts_with(name));
                if is_clef {
                    self.read_clef(clef);
                }
                is_clef
            }
        }
    }

    fn read_clef(&mut self, clef: &str) {
        self.is_percussion = clef.starts_with("perc");
        self.clef_octave = i32::from(clef.ends_with("+8")) - i32::from(clef.ends_with("-8"));
    }

    fn set_key(&mut self, sharps: i32, minor: bool) {
        (self.sharps, self.minor) = (sharps, minor);
        self.signature =
            std::array::from_fn(|letter| pitches::signature_alteration(sharps, letter as i32));
    }

    fn read_accidentals(&mut self, word: &str) {
        let mut cursor = Cursor::new(word, 0);
        while let (Some(alteration), Some(step)) = (cursor.accidental(), cursor.step()) {
            self.signature[step.rem_euclid(7) as usize] = alteration;
        }
    }
}

/// The sharps that a mode such as `dor` or `dorian` adds to the major key on its tonic.
pub(crate) fn mode_sharps(word: &str) -> Option<i32> {
    let found = MODES.iter().find(|(name, _)| word.starts_with(name));
    found.map(|(_, sharps)| *sharps)
}

/// The sharps that the mode at the cursor adds. The cursor stays if there is none.
fn mode(cursor: &mut Cursor<'_>) -> i32 {
    let mut ahead = *cursor;
    ahead.skip_space();
    let word = ahead
        .take_while(|c| c.is_ascii_alphabetic())
        .to_ascii_lowercase();
    let sharps = match word.as_str() {
        "m" if ahead.peek() != Some('=') => Some(MINOR),
        _ => mode_sharps(&word),
    };
    if sharps.is_some() {
        *cursor = ahead;
    }
    sharps.unwrap_or(0)
}
