//! Pitches and drums as ABC letters.

use std::collections::{BTreeMap, HashMap};

use super::Reader;
use crate::{
    score::{Clef, Head, Shape, Staff},
    theory::{Key, Letter, Pitch},
};

/// Spells the heads of one voice, and remembers the accidentals of its bar.
pub(super) struct Speller {
    reader: Reader,
    /// The written pitch that stands for each drum.
    drums: BTreeMap<u8, Pitch>,
    key: Key,
    by_step: HashMap<i32, Option<i8>>,
    by_letter: [Option<i8>; 7],
}

impl Speller {
    pub fn new(staff: &Staff, reader: Reader) -> Self {
        let mut drums = BTreeMap::new();
        for head in staff.heads().filter(|head| head.drum.is_some()) {
            if !drums.contains_key(&head.pitch().midi()) {
                let pitch = drum_pitch(head, &drums, reader);
                drums.insert(head.pitch().midi(), pitch);
            }
        }
        Self {
            reader,
            drums,
            key: Key::default(),
            by_step: HashMap::new(),
            by_letter: [None; 7],
        }
    }

    /// The lines that tell a player which drum each letter is.
    pub fn drum_map(&self) -> String {
        let line = |(key, pitch): (&u8, &Pitch)| {
            let sign = if pitch.alteration() == 0 {
                ""
            } else {
                accidental(pitch.alteration())
            };
            format!("%%MIDI drummap {sign}{} {key}\n", letter(pitch.step()))
        };
        self.drums.iter().map(line).collect()
    }

    pub fn start_bar(&mut self, key: Key) {
        self.key = if self.drums.is_empty() {
            key
        } else {
            Key::default()
        };
        self.by_step.clear();
        self.by_letter = [None; 7];
    }

    pub fn spell(&mut self, head: &Head, clef: Clef) -> String {
        let drum = self.drums.get(&head.pitch().midi()).copied();
        let pitch = drum.unwrap_or(head.pitch());
        let name = letter(pitch.step() + if clef.is_low() { 7 } else { 0 });
        let sign = accidental(pitch.alteration());
        let is_cross = drum.is_some() && pitch.alteration() != 0;
        let is_needed = self.reader == Reader::Any && self.needs_sign(pitch, head);
        match self.reader {
            Reader::Abcjs if is_cross => format!("!style=x!{name}"),
            _ if is_cross || is_needed || head.shows_accidental => format!("{sign}{name}"),
            _ => name,
        }
    }

    /// Whether some player would misread the bare letter. They know only their own voice, and differ
    /// on whether a sign holds in other octaves, or after a tie.
    fn needs_sign(&mut self, pitch: Pitch, head: &Head) -> bool {
        let (signature, wanted) = (self.key.alteration(pitch.letter()), pitch.alteration());
        let by_step = self.by_step.entry(pitch.step()).or_insert(Some(signature));
        let by_letter = &mut self.by_letter[pitch.letter() as usize];
        let needs = head.shows_accidental
            || *by_step != Some(wanted)
            || by_letter.unwrap_or(signature) != wanted;
        if needs {
            (*by_step, *by_letter) = (Some(wanted), Some(wanted));
        }
        needs
    }
}

/// On a percussion staff a sharp draws a cross, and a flat a circled one.
fn drum_pitch(head: &Head, taken: &BTreeMap<u8, Pitch>, reader: Reader) -> Pitch {
    let alteration = match head.drum.map(|drum| drum.shape) {
        Some(Shape::Cross) => 1,
        Some(Shape::CircledCross) => -1,
        Some(Shape::Round) | None => 0,
    };
    // A player tells drums apart by the key that their letters would sound.
    let is_free = |pitch: &Pitch| {
        reader != Reader::Any || taken.values().all(|other| other.midi() != pitch.midi())
    };
    let shifts = (0..80).flat_map(|shift| [shift, -shift]);
    let alike = shifts
        .clone()
        .take(8)
        .filter_map(|shift| Pitch::checked(head.step() + shift, alteration));
    let others =
        shifts.flat_map(|shift| [0, 1].map(|sign| Pitch::checked(head.step() + shift, sign)));
    alike
        .chain(others.flatten())
        .find(is_free)
        .unwrap_or(head.pitch())
}

fn accidental(alteration: i8) -> &'static str {
    ["__", "_", "=", "^", "^^"][(alteration.clamp(-2, 2) + 2) as usize]
}

fn letter(step: i32) -> String {
    let name = Letter::of_step(step).to_string();
    match step.div_euclid(7) {
        octave @ ..=0 => name + &",".repeat(octave.unsigned_abs() as usize),
        octave => name.to_lowercase() + &"'".repeat(octave as usize - 1),
    }
}
