//! The lines that all variables of music share: a bar to each, within the braces of the repeats.

use musikla_syntax::document::{Allowance, Bar, BarLine, Document, Form, Measure, Part, Wholes};

use super::{
    note::grace_length,
    repeats::{self, RepeatBraces},
    words::{block, duration},
};

pub(super) struct Outline<'a> {
    /// Those of the first part, whose lengths and forms all parts have.
    pub bars: &'a [Bar],
    /// The indices of the bars in the order of playing.
    pub order: Vec<usize>,
    rows: Vec<BarRow>,
    /// The tags in the order of playing. With none, the repeats are LilyPond's own.
    tags: Vec<String>,
}

/// One line of a variable.
pub(super) struct BarRow {
    pub index: usize,
    /// More than one in a multi-bar rest.
    pub count: usize,
    /// How long the grace notes are that every voice must start the bar with. Without them,
    /// LilyPond would draw the bar's clef, meter or repeat sign twice.
    pub grace: Wholes,
    openings: Vec<String>,
    closings: usize,
}

/// What a voice has in a row.
pub(super) enum RowMusic {
    Text(String),
    /// Only time passes, so the row may join those around it.
    Skip,
}

impl BarRow {
    /// Whether a leap may land on it.
    pub fn opens_section(&self) -> bool {
        !self.openings.is_empty()
    }
}

impl<'a> Outline<'a> {
    pub fn of(document: &'a Document) -> Self {
        let bars = document.parts.first().map_or(&[][..], |part| &part.bars);
        let forms: Vec<Form> = bars.iter().map(|bar| bar.form).collect();
        // The events that were transcribed are these bars played out, so they are few enough.
        let mut allowance = Allowance::for_bytes(usize::MAX);
        let order =
            (document.parts.first()).and_then(|part| part.playing_order(&mut allowance).ok());
        let order = order.unwrap_or_default();
        let (enclosures, tags) = match repeats::voltas(&forms, &order) {
            Some(voltas) => (voltas, Vec::new()),
            None => repeats::tagged(bars.len(), &order),
        };
        Self {
            bars,
            order,
            rows: rows(document, bars.len(), enclosures),
            tags,
        }
    }

    /// Whether `\repeat volta` draws the repeat signs and endings.
    pub fn draws_repeats(&self) -> bool {
        self.tags.is_empty()
    }

    /// What opens the parts of the MIDI score.
    pub fn unfolding(&self) -> &'static str {
        match self.draws_repeats() {
            true => r"\unfoldRepeats <<",
            false => "<<",
        }
    }

    /// How the MIDI score calls a variable.
    pub fn played(&self, variable: &str) -> String {
        match self.draws_repeats() {
            true => format!(r"\{variable}"),
            false => format!(r"\played \{variable}"),
        }
    }

    /// The function `\played`, if it is needed.
    pub fn definition(&self) -> String {
        if self.draws_repeats() {
            return String::new();
        }
        let opening = "% The sections in the order of playing.\n\
                       played = #(define-music-function (music) (ly:music?) #{";
        let sections = self
            .tags
            .iter()
            .map(|tag| format!(r"\keepWithTag {tag} $music"));
        block(opening, sections, "#})")
    }

    /// The body of a variable.
    pub fn lines(&self, mut music: impl FnMut(&BarRow) -> RowMusic) -> String {
        let (mut text, mut depth) = (String::new(), 0);
        let mut line = |depth: usize, line: &str| text.extend([&"  ".repeat(depth), line, "\n"]);
        let mut rows = self.rows.iter().map(|row| (row, music(row))).peekable();
        while let Some((mut row, music)) = rows.next() {
            for opening in &row.openings {
                line(depth, opening);
                depth += 1;
            }
            let (bar, mut count) = (&self.bars[row.index], row.count);
            let music = match music {
                RowMusic::Text(music) => music,
                RowMusic::Skip => {
                    while let Some((next, _)) = rows.next_if(|(next, music)| {
                        let is_alike = self.bars[next.index].length == bar.length;
                        let is_joined = row.closings == 0 && next.openings.is_empty();
                        is_alike && is_joined && matches!(music, RowMusic::Skip)
                    }) {
                        (row, count) = (next, count + next.count);
                    }
                    format!("s{}", bars_duration(bar, count))
                }
            };
            line(depth, &format!("{music} | % {}", bar.number));
            for _ in 0..row.closings {
                depth -= 1;
                line(depth, "}");
            }
        }
        text
    }
}

/// The duration of so many bars like this one.
pub(super) fn bars_duration(bar: &Bar, count: usize) -> String {
    match count {
        1 => duration(bar.length),
        _ => format!("{}*{count}", duration(bar.length)),
    }
}

fn rows(document: &Document, bar_count: usize, enclosures: Vec<RepeatBraces>) -> Vec<BarRow> {
    let (mut openings, mut closings) = (vec![Vec::new(); bar_count], vec![0; bar_count]);
    for RepeatBraces { bars, opening } in enclosures {
        openings[bars.start].push(opening);
        closings[bars.end - 1] += 1;
    }
    let (mut rows, mut index) = (Vec::new(), 0);
    while index < bar_count {
        let rests = document.parts.iter().map(|part| part.bars[index].rest_bars);
        let count = rests.min().unwrap_or(1).clamp(1, bar_count - index);
        let has_change = document.parts.iter().any(|part| changes_at(part, index));
        let staves = document.parts.iter().flat_map(|part| &part.staves);
        let graces = staves.map(|staff| longest_opening_grace(&staff.measures[index]));
        rows.push(BarRow {
            index,
            count,
            grace: graces.filter(|_| has_change).max().unwrap_or_default(),
            openings: std::mem::take(&mut openings[index]),
            closings: closings[index + count - 1],
        });
        index += count;
    }
    rows
}

/// Whether more than a plain line stands at the start of a bar.
fn changes_at(part: &Part, index: usize) -> bool {
    let Some(before) = index.checked_sub(1) else {
        return true;
    };
    let (last, bar) = (&part.bars[before], &part.bars[index]);
    let mut clefs = part
        .staves
        .iter()
        .map(|staff| &staff.measures[before..=index]);
    let is_plain = |bar: &Bar| bar.form == Form::default() && bar.is_full();
    (last.time_signature(), last.key, last.line, last.number + 1)
        != (bar.time_signature(), bar.key, BarLine::Single, bar.number)
        || !(is_plain(last) && is_plain(bar))
        || bar.directions.iter().any(|direction| direction.is_shared)
        || clefs.any(|pair| pair[0].clef != pair[1].clef)
}

fn longest_opening_grace(measure: &Measure) -> Wholes {
    let lengths = measure.voices.iter().map(|voice| {
        let graces = voice.iter().take_while(|entry| entry.grace.is_some());
        grace_length(graces.filter(|entry| entry.offset == Wholes::ZERO))
    });
    lengths.max().unwrap_or_default()
}
