//! The range of keys, and ties.

use super::Checker;
use crate::diagnostic::quoted;
use crate::tables::limits::DEFAULT_OCTAVE;
use crate::tables::pitches::{natural_key, signature_alteration};
use crate::tree::{ExprKind, Operation, Operator, Pitch, Sound, Tie, Tones};
use crate::{Diagnostic, Span};

const KEYS: std::ops::RangeInclusive<i64> = 0..=127;

/// A key, and the note that gives it.
type Extreme = (i64, Span);

/// The lowest and the highest key known to sound in some music.
#[derive(Clone, Copy, Default)]
pub struct Compass(Option<(Extreme, Extreme)>);

impl Compass {
    pub fn union(self, other: Self) -> Self {
        let both = self
            .0
            .zip(other.0)
            .map(|(one, two)| (one.0.min(two.0), one.1.max(two.1)));
        Self(both.or(self.0).or(other.0))
    }

    fn stray(self) -> Option<Extreme> {
        let (lowest, highest) = self.0?;
        [lowest, highest]
            .into_iter()
            .find(|(key, _)| !KEYS.contains(key))
    }
}

/// The key of a pitch in `O4` under a signature.
pub fn key(pitch: Pitch, sharps: i32) -> i64 {
    let step = pitch.step.into();
    let alteration = pitch
        .accidental
        .map_or_else(|| signature_alteration(sharps, step), i32::from);
    (natural_key(step) + alteration).into()
}

fn each_key(tones: &Tones, sharps: i32, mut visit: impl FnMut(i64, Span)) {
    match tones {
        Tones::Rest => {}
        Tones::Note(pitch) => visit(key(*pitch, sharps), pitch.span),
        Tones::Listed(pitches) => pitches
            .iter()
            .for_each(|pitch| visit(key(*pitch, sharps), pitch.span)),
        Tones::Suffixed(root, tones) => {
            tones
                .iter()
                .for_each(|(_, above)| visit(key(*root, 0) + i64::from(*above), root.span));
        }
    }
}

fn sorted_keys(tones: &Tones, sharps: i32) -> Vec<i64> {
    let mut keys = Vec::new();
    each_key(tones, sharps, |key, _| keys.push(key));
    keys.sort_unstable();
    keys
}

impl Checker<'_> {
    pub(super) fn sound(&mut self, sound: &Sound) -> Compass {
        sound
            .ties
            .iter()
            .for_each(|tie| self.tie(&sound.tones, tie));
        let Some((octave, sharps)) = self.known.octave.zip(self.known.sharps) else {
            return Compass::default();
        };
        let octaves =
            i64::from(octave) - i64::from(DEFAULT_OCTAVE) - i64::from(self.options.legacy);
        let mut compass = Compass::default();
        each_key(&sound.tones, sharps, |key, span| {
            let extreme = (key + 12 * octaves, span);
            compass = compass.union(Compass(Some((extreme, extreme))));
        });
        let Some((key, span)) = compass.stray() else {
            return compass;
        };
        let written = quoted(span.of(self.text));
        let subject = match sound.tones {
            Tones::Suffixed(..) => format!("the chord on {written} reaches"),
            _ => format!("{written} is"),
        };
        let message = format!("{subject} key {key} in `O{octave}`, outside the keys 0 to 127");
        let help = format!(
            "move it {} with its octave marks or with `O`",
            if key < 0 { "up" } else { "down" }
        );
        self.report(Diagnostic::new(span, message).help(help));
        Compass::default()
    }

    fn tie(&mut self, first: &Tones, tie: &Tie) {
        let signatures = self.known.sharps.map_or(-7..=7, |sharps| sharps..=sharps);
        if signatures
            .into_iter()
            .any(|sharps| sorted_keys(first, sharps) == sorted_keys(&tie.tones, sharps))
        {
            return;
        }
        let help = match (first, &tie.tones) {
            (Tones::Note(one), Tones::Note(two)) if one.step == two.step => {
                let first = one.span.of(self.text);
                format!("an accidental holds for its own note only: write `{first}` on both sides")
            }
            _ => "write the same pitch on both sides, or remove the `~`".to_owned(),
        };
        self.report(Diagnostic::new(tie.span, "this tie joins different pitches").help(help));
    }

    /// The keys that are known to sound after an operation.
    pub(super) fn operate(&mut self, compass: Compass, operation: &Operation) -> Compass {
        let semitones = match (operation.operator, &operation.operand.kind) {
            (Operator::Add, ExprKind::Integer(up)) => *up,
            (Operator::Subtract, ExprKind::Integer(down)) => -down,
            (Operator::Multiply, ExprKind::Integer(1..) | ExprKind::Bool(true))
            | (Operator::Power, _) => 0,
            _ => return Compass::default(),
        };
        let shift = |(key, span): Extreme| (key.saturating_add(semitones), span);
        let moved = Compass(
            compass
                .0
                .map(|(lowest, highest)| (shift(lowest), shift(highest))),
        );
        let Some((key, note)) = moved.stray() else {
            return moved;
        };
        let message = format!(
            "this moves {} to key {key}, outside the keys 0 to 127",
            quoted(note.of(self.text))
        );
        let help = "transpose by less, or start from another octave";
        self.report(Diagnostic::new(operation.operand.span, message).help(help));
        Compass::default()
    }
}
