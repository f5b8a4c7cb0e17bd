//! Drums by name, step patterns and Euclidean rhythms. A step lasts one unit length, `L`.

use musikla_syntax::Mistake;
use musikla_syntax::rules::arguments::{Range, STEPS};
use musikla_syntax::templates::{self, Stroke};

use super::{
    IntoSound,
    arguments::{count, within},
    articulation::{ACCENT, accented},
    line::{Onset, Onsets, line},
};
use crate::{
    Music, Note, Result,
    music::Origin,
    theory::{Fraction, Instrument, Integer, Program, Velocity},
};

/// How hard a ghost note is, beside a plain hit.
const GHOST: Fraction = Fraction::reduced(1, 2);

/// General MIDI percussion by name, one unit length for each word.
///
/// `+` strikes drums together, and `.` rests. It plays on the kit in force, or the standard one.
#[doc = example!(r#"drums("kick . snare+hihat")"#, "C,, r [D,,^F,,]")]
pub fn drums(line: impl AsRef<str>) -> Music {
    keys(templates::drum_line(line.as_ref()), true)
}

/// As [`drums`], under one's own names for the keys of the instrument in force.
#[doc = example!(r#"named_keys("boom=36 tick=F#4", "boom tick . boom")"#, "C,, ^F r C,,")]
pub fn named_keys(names: impl AsRef<str>, line: impl AsRef<str>) -> Music {
    keys(templates::key_line(names.as_ref(), line.as_ref()), false)
}

fn keys(steps: Result<Vec<Vec<u8>>, Mistake>, on_kit: bool) -> Music {
    line(move |at| {
        let mut context = at.context().clone();
        if on_kit && !context.instrument().is_percussion() {
            context = context.with(Instrument::kit(Program::default()));
        }
        let key = context.key().filter(|_| !on_kit).unwrap_or_default();
        let note = |midi: &u8| Ok(Note::new(key.spell((*midi).into())?, context.velocity()));
        let onset = |keys: &Vec<u8>| {
            let notes = keys.iter().map(note).collect::<Result<_>>()?;
            Ok(Onset {
                origin: Origin::NONE,
                notes,
                duration: context.unit_time(),
                context: context.clone(),
            })
        };
        steps
            .as_ref()
            .map_err(Mistake::clone)?
            .iter()
            .map(onset)
            .collect()
    })
}

/// Strikes a drum, note or chord in a pattern of steps, each one unit length long.
///
/// `x` is a hit, `X` an accent, `o` a ghost note, `.` or `-` a rest, and `_` holds the step before.
/// Spaces and `|` are for the eye. Given several sounds, even an endless line, the hits take
/// them in turn.
#[doc = example!(r#"steps(C G; "x..x_.x.")"#, "C r2 G2 r C r")]
pub fn steps(sound: impl IntoSound, pattern: impl AsRef<str>) -> Music {
    struck(
        sound.sound(),
        templates::steps(pattern.as_ref()).map_err(Into::into),
    )
}

/// Spreads so many hits as evenly as possible over so many steps, starting with a hit.
#[doc = example!(r#"euclid("claves", 3, 8)"#, r#"steps("claves", "x..x..x.")"#)]
pub fn euclid(sound: impl IntoSound, hits: impl Integer, steps: impl Integer) -> Music {
    euclid_from(sound, hits, steps, 0)
}

/// As [`euclid`], starting so many steps into the cycle.
#[doc = example!(r#"euclid_from("claves", 3, 8, 1)"#, r#"steps("claves", "..x..x.x")"#)]
pub fn euclid_from(
    sound: impl IntoSound,
    hits: impl Integer,
    steps: impl Integer,
    skipped: impl Integer,
) -> Music {
    let (hits, steps) = (hits.saturated(), steps.saturated());
    let strokes = count(steps, &STEPS).and_then(|length| {
        within(hits, &Range::of_hits(steps.into()))?;
        let mut strokes = bjorklund(hits as usize, length);
        strokes.rotate_left(skipped.widened().rem_euclid(steps.into()) as usize);
        Ok(strokes)
    });
    struck(sound.sound(), strokes)
}

/// Deals the groups that are left over onto the others, until at most one is left over.
fn bjorklund(hits: usize, steps: usize) -> Vec<Stroke> {
    let (mut front, mut fronts) = (vec![Stroke::Hit], hits);
    let (mut back, mut backs) = (vec![Stroke::Rest], steps - hits);
    while fronts.min(backs) > 1 {
        let shorter = front.len();
        front.extend_from_slice(&back);
        if fronts > backs {
            back = front[..shorter].to_vec();
        }
        (fronts, backs) = (fronts.min(backs), fronts.abs_diff(backs));
    }
    [front.repeat(fronts), back.repeat(backs)].concat()
}

fn struck(sound: Music, strokes: Result<Vec<Stroke>>) -> Music {
    line(move |at| {
        let strokes = strokes.clone()?;
        let sounds = Onsets::of(&sound, at)?.sounding(strokes.len())?;
        let step = sounds[0].context.unit_time();
        // Plain hits give way where an accent could not be louder.
        let loudest = match strokes.contains(&Stroke::Accent) {
            true => {
                Velocity::default().scaled(Fraction::ONE.checked_div(ACCENT).unwrap_or_default())
            }
            false => Velocity::default(),
        };
        let (mut hits, mut onsets) = (0, Vec::<Onset>::new());
        for stroke in strokes {
            if let (Stroke::Hold, Some(last)) = (stroke, onsets.last_mut()) {
                last.duration += step;
                continue;
            }
            let mut onset = Onset {
                duration: step,
                ..sounds[hits % sounds.len()].clone()
            };
            match stroke {
                Stroke::Rest => onset.notes.clear(),
                _ => hits += 1,
            }
            for note in &mut onset.notes {
                note.velocity = note.velocity.min(loudest);
                match stroke {
                    Stroke::Accent => *note = accented(*note),
                    Stroke::Ghost => note.velocity = note.velocity.scaled(GHOST),
                    _ => {}
                }
            }
            onsets.push(onset);
        }
        Ok(onsets)
    })
}
