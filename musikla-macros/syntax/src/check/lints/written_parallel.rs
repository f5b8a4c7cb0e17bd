//! Lints about a `|` that reaches further than its writer thinks, or was meant as a bar line.

use std::slice::from_ref;

use super::Lint;
use crate::Span;
use crate::check::play::Recording;
use crate::check::settings::{Instrument, Settings};
use crate::check::{Checker, SourceId};
use crate::rules::Fraction;
use crate::rules::timing::Meter;
use crate::tree::{ExprKind, Modifier, Node};

/// More lines than this, each one bar long, are hardly the voices of one bar.
const MOST_VOICES: usize = 4;

/// The items of a branch, with those after a voice among them.
fn items(branch: &Node) -> Vec<&Node> {
    match &branch.kind {
        ExprKind::Sequence(inner) => inner.iter().flat_map(items).collect(),
        ExprKind::Group(inner) if matches!(&inner[..], [only] if only.span == branch.span) => {
            items(&inner[0])
        }
        _ => from_ref(branch).iter().collect(),
    }
}

fn is_setting(item: &Node) -> bool {
    use ExprKind::*;
    matches!(
        item.kind,
        Modifier(_) | Computed(..) | Voice(_) | VoiceVariable(_)
    )
}

fn is_bar_check(item: &&Node) -> bool {
    matches!(item.kind, ExprKind::BarCheck { .. })
}

/// The unit lengths of some items, if they are all notes, chords and rests.
fn units(items: &[&Node]) -> Option<Fraction> {
    items
        .iter()
        .try_fold(Fraction::ZERO, |sum, item| match &item.kind {
            ExprKind::Sound(sound) => Some(
                sound
                    .ties
                    .iter()
                    .fold(sum + sound.length, |sum, tie| sum + tie.length),
            ),
            _ => None,
        })
}

/// Whether there are too many lines, or they are in no order of height, to be voices.
fn is_one_melody(lines: &[Vec<&Node>]) -> bool {
    let height = |line: &Vec<&Node>| {
        let (mut sum, mut count) = (0, 0);
        for item in line {
            if let ExprKind::Sound(sound) = &item.kind {
                sound
                    .tones
                    .for_each(|pitch| (sum, count) = (sum + i64::from(pitch.step), count + 1));
            }
        }
        (count > 0).then(|| Fraction::ratio(sum, count))
    };
    let heights: Vec<_> = lines.iter().filter_map(height).collect();
    lines.len() > MOST_VOICES || !(heights.is_sorted() || heights.iter().rev().is_sorted())
}

impl Checker {
    /// Tells whether it has found a mistake that explains any disagreement of the branches.
    pub(super) fn lint_written_parallel(
        &mut self,
        source: SourceId,
        node: &Node,
        played: &[Recording],
        outer: &Settings,
    ) -> bool {
        let ExprKind::Parallel(branches) = &node.kind else {
            return false;
        };
        let mut lines: Vec<_> = branches.iter().map(items).collect();
        let count = lines[0].iter().take_while(|item| is_setting(item)).count();
        let settings: Vec<_> = lines[0].drain(..count).collect();
        let is_bracketed = self.source(source)[..node.span.start as usize]
            .trim_end()
            .ends_with('(');
        // The writer takes the settings of the first branch to hold in all.
        let believed = played[0]
            .trace
            .sounding()
            .next_back()
            .map(|(_, _, settings)| settings);
        let believed = believed.filter(|own| own.unit.doubt.is_none() && own.meter.doubt.is_none());
        let is_bar_line = believed.is_some_and(|own| {
            separates_bars(&lines, own.unit.value, own.meter.value, is_bracketed)
        });
        if is_bar_line {
            let gap = Span::new(
                branches[0].span.end as usize,
                branches[1].span.start as usize,
            );
            let start = gap.start as usize + gap.of(self.source(source)).rfind('|').unwrap_or(0);
            self.warn(
                Lint::ParallelAsBarLine,
                source.at(Span::new(start, start + 1)),
                "this `|` plays its two sides together, but stands where a bar line would".to_owned(),
                "write `||` for a bar line; put parts that play together in brackets, from the highest down",
            );
        }
        // Two bars may just as well be two parts.
        let may_be_parts = !is_bar_line || lines.len() == 2;
        (may_be_parts && self.lint_first_branch(source, &settings, &played[1..], outer))
            || is_bar_line
    }

    fn lint_first_branch(
        &mut self,
        source: SourceId,
        settings: &[&Node],
        others: &[Recording],
        outer: &Settings,
    ) -> bool {
        let inherits = |is_inherited: &dyn Fn(&Settings) -> bool| {
            others
                .iter()
                .flat_map(|branch| branch.trace.sounding())
                .any(|(_, _, own)| is_inherited(own))
        };
        let mut has_voice = false;
        let is_missed = |item: &&&Node| match item.kind {
            ExprKind::Modifier(Modifier::Tempo(tempo)) => {
                outer.tempo.known().is_some_and(|own| *own != tempo)
                    && inherits(&|own| own.tempo == outer.tempo)
            }
            ExprKind::Modifier(Modifier::Meter(upper, lower)) => {
                outer
                    .meter
                    .known()
                    .is_some_and(|own| *own != Meter { upper, lower })
                    && inherits(&|own| own.meter == outer.meter)
            }
            // A part may well have a unit length or a key of its own, once the piece has one.
            ExprKind::Modifier(Modifier::Length(unit)) => {
                !has_voice && unit != outer.unit.value && inherits(&|own| own.unit.is_default())
            }
            ExprKind::Modifier(Modifier::Key(key)) => {
                key.sharps != 0
                    && inherits(&|own| {
                        own.key.is_default() && own.instrument.value != Instrument::Drums
                    })
            }
            ExprKind::Voice(_) | ExprKind::VoiceVariable(_) => {
                has_voice = true;
                false
            }
            _ => false,
        };
        let missed: Vec<_> = settings.iter().filter(is_missed).collect();
        let Some((first, last)) = missed.first().zip(missed.last()) else {
            return false;
        };
        let text = self.source(source);
        let names: Vec<_> = missed.iter().map(|item| item.span.of(text)).collect();
        let (names, verb) = (
            names.join(" "),
            if missed.len() == 1 {
                "reaches"
            } else {
                "reach"
            },
        );
        self.warn(
            Lint::FirstBranchSettings,
            source.at(first.span.to(last.span)),
            format!("`{names}` {verb} only the first branch of this `|`"),
            format!("put the branches in brackets: `{names} (a | b)`"),
        );
        true
    }
}

/// Whether each `|` between these lines comes just where a bar ends.
fn separates_bars(lines: &[Vec<&Node>], unit: Fraction, meter: Meter, is_bracketed: bool) -> bool {
    let length = |bar: Option<&[&Node]>| units(bar?).map(|units| units * unit);
    let (last, others) = (&lines[lines.len() - 1], &lines[..lines.len() - 1]);
    let before: Vec<_> = others
        .iter()
        .map(|line| length(line.rsplit(is_bar_check).next()))
        .collect();
    let after: Vec<_> = lines[1..]
        .iter()
        .map(|line| length(line.split(is_bar_check).next()))
        .collect();
    let fits = |length: &Option<Fraction>| {
        length.is_some_and(|length| length > Fraction::ZERO && length <= meter.bar())
    };
    let has_pickup = before.len() > 1 && fits(&before[0]);
    let are_bars = before[usize::from(has_pickup)..]
        .iter()
        .all(|length| *length == Some(meter.bar()))
        && after.iter().all(fits);
    let ends_with_check = last.last().is_some_and(is_bar_check);
    if others
        .iter()
        .flatten()
        .chain(&last[..last.len().saturating_sub(1)])
        .any(is_bar_check)
    {
        return are_bars && ends_with_check;
    }
    // Chords, and lines of one note, are held under a tune.
    let is_tune = lines.iter().filter(|line| line.len() > 1).count() * 2 > lines.len()
        || lines.len() == 2 && lines[0].len() > 1 && ends_with_check;
    let are_equal = before
        .iter()
        .chain(&after)
        .all(|length| length.is_some() && *length == before[0]);
    is_tune
        && match is_bracketed {
            true => are_bars && is_one_melody(lines),
            false => are_bars || are_equal && is_one_melody(lines),
        }
}
