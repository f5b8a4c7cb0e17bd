//! Cadences, sequences and Roman numerals. Each takes its key as a tonic triad.

use musikla_syntax::rules::arguments::CHORDS;
use musikla_syntax::rules::pitch::KeySignature;
use musikla_syntax::templates::numerals;

use super::{
    arguments::count,
    line::{Onset, line},
};
use crate::{
    Music, Result,
    theory::{Chord, Integer, Interval, Mode, Pitch, Scale},
};

/// The scale step of the leading tone.
const LEADING: i32 = 6;

/// The chords that `write` gives for the tonic and mode of a triad, each played as that triad is.
fn in_key(
    key: Music,
    write: impl Fn(Pitch, Mode) -> Result<Vec<Chord>> + Send + Sync + 'static,
) -> Music {
    line(move |at| {
        let triad = Onset::first(&key, at)?;
        let pitches = triad.pitches();
        let spelled: Vec<_> = pitches.iter().map(|pitch| pitch.spelled()).collect();
        let mode = match KeySignature::of_triad(&spelled)?.is_minor() {
            true => Mode::Minor,
            false => Mode::Major,
        };
        Ok(write(pitches[0], mode)?
            .iter()
            .map(|chord| triad.with_pitches(chord.pitches()))
            .collect())
    })
}

/// Chords given as scale steps above the tonic.
fn cadence(key: Music, chords: &'static [&'static [i32]]) -> Music {
    in_key(key, move |tonic, mode| {
        let scale = Scale::named(tonic, &mode.to_string())?;
        let pitch = |&step: &i32| match step {
            LEADING => tonic.transpose(Interval::MAJOR_SEVENTH),
            _ => scale.degree(step),
        };
        chords
            .iter()
            .map(|steps| Chord::collect(steps.iter().map(pitch)))
            .collect()
    })
}

/// IV, V, I, with the tonic on top. The key is its tonic triad, whose length each chord takes.
#[doc = example!("perfect_cadence([CM])", "[FAc] [GBd] [CEGc]")]
pub fn perfect_cadence(key: impl Into<Music>) -> Music {
    cadence(key.into(), &[&[3, 5, 7], &[4, LEADING, 8], &[0, 2, 4, 7]])
}

/// The imperfect authentic cadence: IV, vii°64, I6.
#[doc = example!("imperfect_cadence([CM])", "[FAc] [FBd] [EGc]")]
pub fn imperfect_cadence(key: impl Into<Music>) -> Music {
    cadence(key.into(), &[&[3, 5, 7], &[3, LEADING, 8], &[2, 4, 7]])
}

/// IV64, I.
#[doc = example!("plagal_cadence([Cm]2)", "[CF_A]2 [C_EG]2")]
pub fn plagal_cadence(key: impl Into<Music>) -> Music {
    cadence(key.into(), &[&[0, 3, 5], &[0, 2, 4]])
}

/// IV, ii6, V.
#[doc = example!("half_cadence([CM])", "[FAc] [FAd] [GBd]")]
pub fn half_cadence(key: impl Into<Music>) -> Music {
    cadence(key.into(), &[&[3, 5, 7], &[3, 5, 8], &[4, LEADING, 8]])
}

/// IV, V64, vi64. The dominant is major in a minor key too.
#[doc = example!("deceptive_cadence([Cm])", "[F_Ac] [DGB] [_E_Ac]")]
pub fn deceptive_cadence(key: impl Into<Music>) -> Music {
    cadence(key.into(), &[&[3, 5, 7], &[1, 4, LEADING], &[2, 5, 7]])
}

/// Two triads as scale steps, repeated with a shift.
fn pairs(key: Music, chords: i32, shapes: [[i32; 3]; 2], shift: i32) -> Music {
    in_key(key, move |tonic, mode| {
        let scale = Scale::named(tonic, &mode.to_string())?;
        let chord = |index: usize| {
            let steps = shapes[index % 2]
                .iter()
                .map(|step| step + shift * (index / 2) as i32);
            Chord::collect(steps.map(|step| scale.degree(step)))
        };
        (0..count(chords, &CHORDS)?).map(chord).collect()
    })
}

/// So many chords of the sequence I64 V ii64 vi iii64 …
#[doc = example!("ascending_fifths([CM], 3)", "[Gce] [GBd] [Adf]")]
pub fn ascending_fifths(key: impl Into<Music>, chords: impl Integer) -> Music {
    let chords = chords.saturated();
    pairs(key.into(), chords, [[4, 7, 9], [4, 6, 8]], 1)
}

/// So many chords of the sequence I IV64 vii° iii64 vi …
#[doc = example!("descending_fifths([CM], 3)", "[CEG] [CFA] [B,DF]")]
pub fn descending_fifths(key: impl Into<Music>, chords: impl Integer) -> Music {
    let chords = chords.saturated();
    pairs(key.into(), chords, [[0, 2, 4], [0, 3, 5]], -1)
}

/// So many chords of the sequence I vi6 ii vii°6 iii …
#[doc = example!("ascending_5_6([CM], 3)", "[CEG] [CEA] [DFA]")]
pub fn ascending_5_6(key: impl Into<Music>, chords: impl Integer) -> Music {
    let chords = chords.saturated();
    pairs(key.into(), chords, [[0, 2, 4], [0, 2, 5]], 1)
}

/// So many chords of the sequence I64 V vi64 iii IV64 …
#[doc = example!("descending_5_6([CM], 3)", "[Gce] [GBd] [EAc]")]
pub fn descending_5_6(key: impl Into<Music>, chords: impl Integer) -> Music {
    let chords = chords.saturated();
    pairs(key.into(), chords, [[4, 7, 9], [4, 6, 8]], -2)
}

/// Chords by Roman numeral, with their roots in the octave above the tonic.
///
/// Upper case is major and lower case minor. A numeral may have `b` or `#` before it, which count
/// from the major scale; `°` or `o`, `ø` or `h`, `+` or `M` after it; the figures `6`, `64`, `7`,
/// `65`, `43` or `42`; or a suffix such as `sus4`. `V7/V` is a secondary chord. For smooth voice
/// leading, pass the result to [`smooth`](super::smooth).
#[doc = example!(r#"progression([CM], "I vi ii6 V7/V")"#, "[CM] [Am] [FAd] [D7]")]
pub fn progression(key: impl Into<Music>, chords: impl AsRef<str>) -> Music {
    let chords = chords.as_ref().to_owned();
    in_key(key.into(), move |tonic, mode| {
        let mut all = Vec::new();
        for numeral in numerals(&chords, mode == Mode::Minor)? {
            let root = tonic.transpose(Interval::from_steps(numeral.root.0, numeral.root.1))?;
            all.push(Chord::from_tones(root, numeral.tones)?.invert(numeral.inversion)?);
        }
        Ok(all)
    })
}
