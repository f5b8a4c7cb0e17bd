//! Chord symbols, as lead sheets write them.

use std::{collections::BTreeSet, str::FromStr};

use musikla_syntax::{
    tables::{chords::SUFFIXES, pitches},
    templates,
};

use super::Chord;
use crate::{Error, Result, theory::Pitch};

/// Tells apart notes, but not octaves, given their step and MIDI key.
type Class = fn(i32, i32) -> i32;

const SPELLED: Class = |step, key| pitches::fifths(step, key - pitches::natural_key(step));
const SOUNDING: Class = |_, key| key.rem_euclid(12);

impl Chord {
    /// Its symbol, such as `C`, `F#m7` or `Am/C`, whatever the order, octaves and doublings.
    ///
    /// A chord on the bass is preferred, and one that fits the spelling to one that only sounds
    /// alike. A seventh may lack its fifth. A bass that belongs to no chord is named after a `/`.
    ///
    /// ```
    /// use musikla::theory::Chord;
    ///
    /// let chord = Chord::new(["B3".parse()?, "F4".parse()?, "G4".parse()?, "D5".parse()?])?;
    /// assert_eq!(chord.name().as_deref(), Some("G7/B"));
    /// # Ok::<(), musikla::Error>(())
    /// ```
    pub fn name(&self) -> Option<String> {
        let mut all = self.pitches().to_vec();
        all.sort();
        let (bass, upper) = all.split_first()?;
        let whole = [false, true]
            .into_iter()
            .flat_map(|no_fifth| [(SPELLED, no_fifth), (SOUNDING, no_fifth)]);
        let (root, suffix) = whole
            .into_iter()
            .find_map(|(class, no_fifth)| recognise(&all, class, no_fifth))
            .or_else(|| recognise(upper, SOUNDING, false).filter(|_| upper.len() > 2))?;
        let spell = |pitch: Pitch| pitch.spelled().class_name();
        let suffix = if suffix == "M" { "" } else { suffix };
        Some(match root.midi() % 12 == bass.midi() % 12 {
            true => format!("{}{suffix}", spell(root)),
            false => format!("{}{suffix}/{}", spell(root), spell(*bass)),
        })
    }
}

/// The lowest root, with its suffix, that gives exactly these notes.
fn recognise(notes: &[Pitch], class: Class, no_fifth: bool) -> Option<(Pitch, &'static str)> {
    let wanted: BTreeSet<_> = notes
        .iter()
        .map(|note| class(note.step(), note.midi().into()))
        .collect();
    notes.iter().find_map(|root| {
        let (suffix, _) = SUFFIXES.iter().find(|(_, tones)| {
            let may_lack = no_fifth && tones.iter().any(|(steps, _)| *steps == 6);
            let played = tones.iter().filter(|tone| !(may_lack && **tone == (4, 7)));
            let classes = played.map(|&(steps, semitones)| {
                class(
                    root.step() + i32::from(steps),
                    i32::from(root.midi()) + i32::from(semitones),
                )
            });
            classes.collect::<BTreeSet<_>>() == wanted
        })?;
        Some((*root, *suffix))
    })
}

/// Reads a symbol such as `C`, `F#m7` or `Am/C`, with the root in octave 4.
impl FromStr for Chord {
    type Err = Error;

    fn from_str(symbol: &str) -> Result<Self> {
        let unreadable = || {
            Error::value(format!("{symbol:?} is not a chord symbol"))
                .with_help("write a root, a suffix and any bass note, as in `F#m7/C#`")
        };
        let (letter, alteration, rest) = templates::pitch(symbol).ok_or_else(unreadable)?;
        let (suffix, bass) = match rest.split_once('/') {
            Some((suffix, bass)) => (suffix, Some(templates::pitch(bass))),
            None => (rest, None),
        };
        let suffix = if suffix.is_empty() { "M" } else { suffix };
        let chord = Self::from_suffix(Pitch::at_step(letter, alteration)?, suffix)?;
        match bass {
            None => Ok(chord),
            Some(Some((letter, alteration, ""))) => chord.over(Pitch::at_step(letter, alteration)?),
            Some(_) => Err(unreadable()),
        }
    }
}
