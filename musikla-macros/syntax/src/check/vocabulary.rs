//! The literal arguments of `musikla::compose`. Whatever is not a literal is left to run time.

mod spelling;

use std::ops::RangeInclusive;

use self::spelling::{in_scale, key};
use crate::Diagnostic;
use crate::tables::limits::TEMPO;
use crate::templates::{self, LONGEST, Mistake};
use crate::tree::{Expr, ExprKind, Node, Tones};

type Checked = Result<(), Diagnostic>;

/// Finds the first mistake in a call. One with other arguments than ours is not ours.
///
/// `sharps` is the key signature, where it is known.
pub(super) fn check(name: &str, arguments: &[&Expr], sharps: Option<i32>) -> Checked {
    let key = |triad| key(triad, sharps);
    let many = 1.0..=f64::from(LONGEST);
    match (name, arguments) {
        (
            "perfect_cadence" | "imperfect_cadence" | "plagal_cadence" | "half_cadence"
            | "deceptive_cadence",
            [tonic],
        ) => key(tonic),
        (
            "ascending_fifths" | "descending_fifths" | "ascending_5_6" | "descending_5_6",
            [tonic, count],
        ) => key(tonic).and(within(count, "number of chords", many)),
        ("progression", [tonic, line]) => {
            key(tonic).and(text(line, |line| templates::numerals(line, false)))
        }
        ("invert", [chord, inversion]) => match tone_count(chord) {
            Some(tones) => within(inversion, "inversion", 0.0..=tones as f64 - 1.0),
            None => Ok(()),
        },
        ("transpose", [_, by]) => text(by, templates::interval),
        ("scale_up" | "scale_down", [from, scale, count]) => {
            text(scale, templates::scale).and(within(count, "number of notes", many))?;
            in_scale(from, scale, name == "scale_up", sharps)
        }
        ("random_walk", [from, scale, reach, _]) => {
            text(scale, templates::scale).and(within(reach, "reach", 1.0..=127.0))?;
            in_scale(from, scale, true, sharps)
        }
        ("choose_weighted", [_, weights, _]) => items(weights)
            .iter()
            .try_for_each(|weight| within(weight, "weight", 0.0..=1e6)),
        ("markov", [_, order, _]) => within(order, "order", 1.0..=16.0),
        ("drums", [line]) => text(line, templates::drum_line),
        ("named_keys", [names, line]) => {
            text(names, |names| templates::key_line(names, ""))?;
            literal(names).map_or(Ok(()), |names| {
                text(line, |line| templates::key_line(names, line))
            })
        }
        ("steps", [sound, pattern]) => {
            text(sound, templates::drum_line).and(text(pattern, templates::steps))
        }
        ("euclid", [sound, hits, steps]) | ("euclid_from", [sound, hits, steps, _]) => {
            text(sound, templates::drum_line).and(within(steps, "number of steps", many))?;
            within(
                hits,
                "number of hits",
                0.0..=number(steps).unwrap_or(LONGEST.into()),
            )
        }
        ("band", [_, names]) => text(names, templates::instruments),
        ("ensemble", [_, names]) => items(names)
            .iter()
            .try_for_each(|name| text(name, templates::instrument)),
        ("split_keys", [_, _, name]) => text(name, templates::instrument),
        ("on_string", [_, string]) => within(string, "string", 1.0..=64.0),
        ("strum", [_, gap]) => within(gap, "gap in milliseconds", -1000.0..=1000.0),
        ("humanize", [_, time, velocity, _]) => {
            within(time, "spread in milliseconds", 0.0..=1000.0)?;
            within(velocity, "spread of velocity", 0.0..=127.0)
        }
        ("accelerando" | "ritardando", [_, tempo]) => {
            within(tempo, "tempo", *TEMPO.start() as f64..=*TEMPO.end() as f64)
        }
        ("fit_range", [_, how]) | ("fit_between", [_, _, how]) => text(how, templates::outside),
        ("dynamic", [_, mark]) => text(mark, templates::dynamic),
        ("crescendo" | "diminuendo", [_, from, to]) => {
            text(from, templates::dynamic).and(text(to, templates::dynamic))?;
            let hairpin = |from| text(to, |to| templates::hairpin(from, to, name == "crescendo"));
            literal(from).map_or(Ok(()), hairpin)
        }
        ("staccato_by", [_, share]) => within(share, "share", 0.01..=1.0),
        ("swing", [_, ratio]) | ("swing_on", [_, ratio, _]) => {
            within(ratio, "swing ratio", 1.0..=3.0)
        }
        ("faster" | "slower", [_, factor]) => within(factor, "factor", 0.01..=100.0),
        ("pan", [_, ends @ ..]) | ("pan_ramp", [_, ends @ ..]) => ends
            .iter()
            .try_for_each(|end| within(end, "pan position", -1.0..=1.0)),
        ("bend_ramp", [_, ends @ ..]) => ends
            .iter()
            .try_for_each(|end| within(end, "bend in semitones", -2.0..=2.0)),
        ("ramp", [_, controller, from, to]) => {
            within(controller, "controller", 0.0..=127.0)?;
            [from, to]
                .iter()
                .try_for_each(|end| within(end, "controller value", 0.0..=127.0))
        }
        _ => Ok(()),
    }
}

fn literal(value: &Expr) -> Option<&str> {
    match &value.kind {
        ExprKind::Text(text) => Some(text),
        _ => None,
    }
}

fn text<'a, T>(value: &'a Expr, read: impl Fn(&'a str) -> Result<T, Mistake>) -> Checked {
    match literal(value).map(read) {
        Some(Err(mistake)) => Err(Diagnostic::new(value.span, mistake.message).help(mistake.help)),
        _ => Ok(()),
    }
}

fn number(value: &Expr) -> Option<f64> {
    match &value.kind {
        ExprKind::Integer(whole) => Some(*whole as f64),
        ExprKind::Float(real) => Some(*real),
        ExprKind::Negate(inner) => Some(-number(inner)?),
        _ => None,
    }
}

fn within(value: &Expr, noun: &str, range: RangeInclusive<f64>) -> Checked {
    let checked = number(value).map_or(Ok(()), |number| templates::within(noun, number, range));
    checked.map_err(|mistake| Diagnostic::new(value.span, mistake.message).help(mistake.help))
}

fn tones(value: &Expr) -> Option<&Tones> {
    match &value.kind {
        ExprKind::Sound(sound) => Some(&sound.tones),
        _ => None,
    }
}

fn tone_count(chord: &Expr) -> Option<usize> {
    match tones(chord)? {
        Tones::Listed(pitches) if pitches.len() > 1 => Some(pitches.len()),
        Tones::Suffixed(_, tones) => Some(tones.len()),
        _ => None,
    }
}

fn items(array: &Expr) -> &[Node] {
    match &array.kind {
        ExprKind::Array(items) => items,
        _ => &[],
    }
}
