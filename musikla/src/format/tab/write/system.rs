//! The lines of the strings. Bars are spaced in proportion to time, so that the rhythm reads back.

use std::{collections::BTreeMap, fmt::Write};

use musikla_syntax::document::{Bar, Measure, Wholes};

use crate::{
    format::losses::Losses,
    score::common_multiple,
    theory::{Pitch, Stop},
};

const PAGE_WIDTH: usize = 80;
/// The most even steps in one bar. A finer rhythm is only kept in order.
const MOST_CELLS: i64 = 384;

/// The bars of one row of the page.
pub(super) struct TabSystem {
    lines: Vec<String>,
    label_width: usize,
}

impl TabSystem {
    /// `strings` are from the top line down.
    pub fn new(strings: &[Pitch]) -> Self {
        let name = |string: &Pitch| {
            let name = string.to_string();
            let letters = (name.chars()).filter(|sign| *sign != '-' && !sign.is_ascii_digit());
            letters.take(3).collect::<String>()
        };
        let mut names: Vec<_> = strings.iter().map(name).collect();
        if names[1..].last() == Some(&names[0]) {
            names[0].make_ascii_lowercase();
        }
        let width = names.iter().map(String::len).max().unwrap_or(1);
        Self {
            lines: names.iter().map(|name| format!("{name:width$}|")).collect(),
            label_width: width + 1,
        }
    }

    /// Adds a bar, after writing out the row so far if it is full.
    pub fn add(&mut self, bar: &Bar, measure: &Measure, text: &mut String, losses: &mut Losses) {
        let drawn = draw(bar, measure, self.lines.len(), losses);
        if self.lines[0].len() + drawn[0].len() > PAGE_WIDTH {
            self.end(text);
        }
        for (line, bar) in self.lines.iter_mut().zip(drawn) {
            line.push_str(&bar);
        }
    }

    pub fn end(&mut self, text: &mut String) {
        if self.lines[0].len() > self.label_width {
            let _ = writeln!(text, "\n{}", self.lines.join("\n"));
            self.lines
                .iter_mut()
                .for_each(|line| line.truncate(self.label_width));
        }
    }
}

/// What is struck, by its share of the way through the bar.
fn chords(bar: &Bar, measure: &Measure) -> BTreeMap<Wholes, Vec<Stop>> {
    let mut chords = BTreeMap::<_, Vec<_>>::new();
    for entry in measure.entries().filter(|entry| entry.grace.is_none()) {
        for head in entry.heads.iter().filter(|head| !head.tie.stops) {
            if let Some((string, fret)) = head.string.zip(head.fret) {
                let chord = chords.entry(entry.offset.over(bar.length)).or_default();
                chord.push(Stop { string, fret });
            }
        }
    }
    chords
}

/// One bar of each string, with its closing bar line.
fn draw(bar: &Bar, measure: &Measure, strings: usize, losses: &mut Losses) -> Vec<String> {
    let chords = chords(bar, measure);
    let fit = |cells: i64, share: &Wholes| {
        Some(common_multiple(cells, share.denominator())).filter(|cells| *cells <= MOST_CELLS)
    };
    // Long notes get about a cell for each eighth, so that bars look alike.
    let eighths = bar.length.scaled(8, 1).ceil().clamp(1, MOST_CELLS);
    let even = chords.keys().try_fold(1, fit);
    let even = even.map(|cells| cells * Wholes::ratio(eighths, cells).ceil());
    if even.is_none() {
        let message = "this rhythm is too fine for text tablature to show";
        losses.add(message, bar.number);
    }
    let has_two_figures = chords.values().flatten().any(|stop| stop.fret > 9);
    let cell = if has_two_figures { 3 } else { 2 };
    let cells = even.map_or(chords.len(), |cells| cells as usize);
    let mut lines = vec!["-".repeat(1 + cells * cell) + "|"; strings];
    for (index, (share, stops)) in chords.iter().enumerate() {
        let column =
            1 + cell * even.map_or(index, |cells| (*share * cells.into()).floor() as usize);
        for stop in stops {
            let fret = stop.fret.to_string();
            lines[usize::from(stop.string) - 1].replace_range(column..column + fret.len(), &fret);
        }
    }
    lines
}
