//! Pitches, drums, keys and clefs as ABC letters.

use std::collections::{BTreeMap, HashMap};

use musikla_syntax::{
    document::{Clef, ClefSign, Head, Notehead},
    rules::pitch::{KeySignature, Mode, SpelledPitch},
    tables::pitches::{LETTERS, signature_alteration},
};

use super::dialect::AbcDialect;

/// Spells the heads of one voice, and remembers the accidentals of its bar.
pub(super) struct AbcSpeller {
    dialect: AbcDialect,
    /// The written pitch that stands for each drum.
    drums: BTreeMap<i32, SpelledPitch>,
    sharps: i32,
    by_step: HashMap<i32, i32>,
    by_letter: [Option<i32>; 7],
}

impl AbcSpeller {
    pub fn new<'a>(heads: impl Iterator<Item = &'a Head>, dialect: AbcDialect) -> Self {
        let mut drums = BTreeMap::new();
        for head in heads.filter(|head| head.drum.is_some()) {
            if !drums.contains_key(&head.pitch.key()) {
                let pitch = drum_pitch(head, &drums, dialect);
                drums.insert(head.pitch.key(), pitch);
            }
        }
        Self {
            dialect,
            drums,
            sharps: 0,
            by_step: HashMap::new(),
            by_letter: [None; 7],
        }
    }

    /// The lines that tell a player which drum each letter is.
    pub fn drum_map(&self) -> String {
        let line = |(key, pitch): (&i32, &SpelledPitch)| {
            let sign = if pitch.alteration == 0 {
                ""
            } else {
                accidental(pitch.alteration)
            };
            format!("%%MIDI drummap {sign}{} {key}\n", letter(pitch.step))
        };
        self.drums.iter().map(line).collect()
    }

    pub fn start_bar(&mut self, key: KeySignature) {
        self.sharps = key.sharps.into();
        self.by_step.clear();
        self.by_letter = [None; 7];
    }

    /// A head that is written so many `octaves` lower than it sounds.
    pub fn spell(&mut self, head: &Head, octaves: i8) -> String {
        let drum = head.drum.and(self.drums.get(&head.pitch.key())).copied();
        let mut pitch = drum.unwrap_or(head.pitch);
        pitch.step -= 7 * i32::from(octaves);
        let name = letter(pitch.step);
        let is_cross = drum.is_some() && pitch.alteration != 0;
        let is_needed = self.dialect.is_played() && self.needs_sign(pitch, head);
        match self.dialect {
            AbcDialect::Abcjs if is_cross => format!("!style=x!{name}"),
            _ if is_cross || is_needed || head.shows_accidental => {
                format!("{}{name}", accidental(pitch.alteration))
            }
            _ => name,
        }
    }

    /// Whether some player would misread the bare letter. They know only their own voice, and differ
    /// on whether a sign holds in other octaves, or after a tie.
    fn needs_sign(&mut self, pitch: SpelledPitch, head: &Head) -> bool {
        let (letter, wanted) = (pitch.step.rem_euclid(7), pitch.alteration);
        let signature = signature_alteration(self.sharps, letter);
        let by_step = self.by_step.entry(pitch.step).or_insert(signature);
        let by_letter = &mut self.by_letter[letter as usize];
        let needs =
            head.shows_accidental || *by_step != wanted || by_letter.unwrap_or(signature) != wanted;
        if needs {
            (*by_step, *by_letter) = (wanted, Some(wanted));
        }
        needs
    }
}

/// On a percussion staff a sharp draws a cross, and a flat a circled one.
fn drum_pitch(
    head: &Head,
    taken: &BTreeMap<i32, SpelledPitch>,
    dialect: AbcDialect,
) -> SpelledPitch {
    let alteration = match head.drum.map(|drum| drum.notehead) {
        Some(Notehead::Cross) => 1,
        Some(Notehead::CircledCross) => -1,
        Some(Notehead::Round) | None => 0,
    };
    // A player tells drums apart by the key that their letters would sound.
    let is_free = |pitch: &SpelledPitch| {
        let is_taken =
            dialect.is_played() && taken.values().any(|other| other.key() == pitch.key());
        pitch.midi().is_some() && !is_taken
    };
    let moved = |shift: i32, alteration| SpelledPitch {
        step: head.step() + shift,
        alteration,
    };
    let shifts = (0..80).flat_map(|shift| [shift, -shift]);
    let alike = shifts.clone().take(8).map(|shift| moved(shift, alteration));
    let others = shifts.flat_map(|shift| [0, 1].map(|sign| moved(shift, sign)));
    alike.chain(others).find(is_free).unwrap_or(head.pitch)
}

fn accidental(alteration: i32) -> &'static str {
    ["__", "_", "=", "^", "^^"][(alteration.clamp(-2, 2) + 2) as usize]
}

fn letter(step: i32) -> String {
    let name = LETTERS[step.rem_euclid(7) as usize].to_string();
    match step.div_euclid(7) {
        octave @ ..=0 => name + &",".repeat(octave.unsigned_abs() as usize),
        octave => name.to_lowercase() + &"'".repeat(octave as usize - 1),
    }
}

pub(super) fn key_name(key: KeySignature) -> String {
    let mode = match key.mode {
        Mode::Major => "",
        Mode::Minor => "m",
        mode => &mode.name()[..3],
    };
    key.tonic().class_name() + mode
}

pub(super) fn clef_name(clef: Clef) -> String {
    let (name, usual_line) = match (clef.sign, clef.line) {
        (ClefSign::Percussion, _) => return "perc".into(),
        (ClefSign::Tab, _) => return "treble".into(),
        (ClefSign::G, _) => ("treble", 2),
        (ClefSign::F, _) => ("bass", 4),
        (ClefSign::C, 4) => ("tenor", 4),
        (ClefSign::C, _) => ("alto", 3),
    };
    let line = (clef.line != usual_line).then(|| clef.line.to_string());
    let octave = ["-8", "", "+8"][(clef.octaves.signum() + 1) as usize];
    format!("{name}{}{octave}", line.unwrap_or_default())
}
