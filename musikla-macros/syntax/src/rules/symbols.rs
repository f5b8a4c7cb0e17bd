//! The names of chords, as lead sheets write them.

use std::collections::BTreeSet;

use super::pitch::SpelledPitch;
use crate::Mistake;
use crate::document::ChordSymbol;
use crate::tables::chords::{self, RARE_SUFFIXES, SUFFIXES, Tone};
use crate::tables::pitches;

/// Tells apart notes, but not octaves.
type PitchClass = fn(SpelledPitch) -> i32;

const SPELLED: PitchClass = |pitch| pitches::fifths(pitch.step, pitch.alteration);
const SOUNDING: PitchClass = |pitch| pitch.key().rem_euclid(12);

/// A root and its suffix.
type RootedSuffix = (SpelledPitch, &'static str);

/// The symbol of some notes, whatever their order, octaves and doublings.
pub fn of_notes(notes: &[SpelledPitch]) -> Option<ChordSymbol> {
    let all = low_to_high(notes);
    let (bass, upper) = all.split_first()?;
    let whole = |suffixes| {
        [false, true]
            .into_iter()
            .flat_map(|no_fifth| [(SPELLED, no_fifth), (SOUNDING, no_fifth)])
            .find_map(|(class, no_fifth)| recognise(&all, suffixes, class, no_fifth))
    };
    let (usual, rare) = SUFFIXES.split_at(SUFFIXES.len() - RARE_SUFFIXES);
    let named = whole(usual)
        .or_else(|| recognise(upper, usual, SOUNDING, false).filter(|_| upper.len() > 2))
        .or_else(|| whole(rare))?;
    Some(over(named, *bass))
}

/// The symbol of a written chord. The voicing of a suffix comes first, so that `[Am7/C]` is no `C6`.
pub fn of_written(notes: &[SpelledPitch]) -> Result<ChordSymbol, Mistake> {
    let all = low_to_high(notes);
    let voiced = all.split_first().and_then(|(bass, upper)| {
        let named = voicing(&all).or_else(|| voicing(upper).filter(|_| upper.len() > 2))?;
        Some(over(named, *bass))
    });
    let symbol = voiced.or_else(|| of_notes(notes));
    symbol
        .map(|symbol| symbol.moved(in_middle_octave))
        .ok_or_else(|| {
            let names: Vec<_> = notes.iter().map(SpelledPitch::to_string).collect();
            Mistake::new(
                format!("the chord {} has no name", names.join(" ")),
                "write a root and a suffix, as in `[GM]` or `[Em7/B]`",
            )
        })
}

/// A symbol whose root and bass are moved alike, as by a transposition.
pub fn moved(symbol: &ChordSymbol, interval: (i32, i32)) -> ChordSymbol {
    symbol.moved(|pitch| in_middle_octave(pitch.moved(interval)))
}

/// The symbol of a chord whose every note is changed: a step up in C major, `C` is `Dm`. One whose
/// notes are not known, or come to have no name, keeps its suffix.
pub fn repitched<E>(
    symbol: &ChordSymbol,
    change: impl Fn(SpelledPitch) -> Result<SpelledPitch, E>,
) -> Result<ChordSymbol, E> {
    let Some(root) = symbol.root.map(in_middle_octave) else {
        return Ok(symbol.clone());
    };
    let suffix = if symbol.suffix.is_empty() {
        "M"
    } else {
        &symbol.suffix
    };
    let tones = chords::tones(suffix).unwrap_or_default().iter();
    let notes = tones.map(|tone| change(root.tone(*tone)));
    let named = of_written(&notes.collect::<Result<Vec<_>, _>>()?).ok();
    let (root, suffix) = match named {
        Some(named) => (named.root, named.suffix),
        None => (Some(change(root)?), symbol.suffix.clone()),
    };
    let bass = symbol.bass.map(in_middle_octave).map(&change).transpose()?;
    let bass = bass.filter(|bass| Some(SOUNDING(*bass)) != root.map(SOUNDING));
    Ok(ChordSymbol { root, suffix, bass }.moved(in_middle_octave))
}

/// Its note from middle C up, with at most two accidentals.
fn in_middle_octave(pitch: SpelledPitch) -> SpelledPitch {
    let pitch = match pitch.alteration {
        -2..=2 => pitch,
        _ => SpelledPitch::in_key(SOUNDING(pitch) as u8 + 60, 0),
    };
    SpelledPitch {
        step: pitch.step.rem_euclid(7),
        ..pitch
    }
}

fn low_to_high(notes: &[SpelledPitch]) -> Vec<SpelledPitch> {
    let mut all = notes.to_vec();
    all.sort_by_key(|pitch| (pitch.key(), pitch.step));
    all
}

fn over((root, suffix): RootedSuffix, bass: SpelledPitch) -> ChordSymbol {
    ChordSymbol {
        root: Some(root),
        suffix: if suffix == "M" { "" } else { suffix }.into(),
        bass: (SOUNDING(root) != SOUNDING(bass)).then_some(bass),
    }
}

/// The suffix that builds just these pitches on the first.
fn voicing(notes: &[SpelledPitch]) -> Option<RootedSuffix> {
    let root = *notes.first()?;
    let (suffix, _) = SUFFIXES
        .iter()
        .find(|(_, tones)| (tones.iter().map(|tone| root.tone(*tone))).eq(notes.iter().copied()))?;
    Some((root, suffix))
}

/// The lowest root, with its suffix, that gives exactly these notes.
fn recognise(
    notes: &[SpelledPitch],
    suffixes: &[(&'static str, &[Tone])],
    class: PitchClass,
    no_fifth: bool,
) -> Option<RootedSuffix> {
    let wanted: BTreeSet<_> = notes.iter().copied().map(class).collect();
    notes.iter().find_map(|root| {
        let (suffix, _) = suffixes.iter().find(|(_, tones)| {
            let may_lack = no_fifth && tones.iter().any(|(steps, _)| *steps == 6);
            let played = tones.iter().filter(|tone| !(may_lack && **tone == (4, 7)));
            let classes = played.map(|tone| class(root.tone(*tone)));
            classes.collect::<BTreeSet<_>>() == wanted
        })?;
        Some((*root, *suffix))
    })
}
