//! The text of each verse, with a step for every note that `lyrics` counts.

use std::collections::BTreeSet;

use musikla_syntax::document::{Entry, Syllable};
use musikla_syntax::templates::UNDERTIE;

use super::{calls::SLUR, form, page::SourceBars, runs::SourceLine};
use crate::format::losses::Losses;
use crate::format::source::write::{lines::LineBreaker, tokens::quoted};

/// Each verse is a bracket more around the music, and their depth is limited.
const MOST_VERSES: usize = 32;

/// Gives a syllable on a grace note to its main note, which alone can have one.
pub(super) fn gather(line: &mut SourceLine, page: &SourceBars, losses: &mut Losses) {
    for run in &mut line.runs {
        let (has_notes, number) = (run.has_notes(), page.bars[run.bar()].number);
        let mut is_lost = false;
        for syllable in run.graces.iter().flat_map(|grace| &grace.lyrics) {
            let main = &mut run.entries[0].1.lyrics;
            match has_notes && main.iter().all(|own| own.verse != syllable.verse) {
                true => main.push(syllable.clone()),
                false => is_lost = true,
            }
        }
        let count = |entry: &Entry| entry.lyrics.len();
        let all: usize = run.entries.iter().map(|(_, entry)| count(entry)).sum();
        if is_lost || run.struck().map(count).sum::<usize>() < all {
            let message = "the notation has no syllables on rests, grace notes and tied notes";
            losses.add(message, number);
        }
    }
}

/// The string literal of each verse.
pub(super) fn verses(line: &SourceLine, page: &SourceBars, losses: &mut Losses) -> Vec<String> {
    let notes = counted_notes(line, page);
    let syllables = notes.iter().flatten().flat_map(|entry| &entry.lyrics);
    let numbers: BTreeSet<_> = syllables.map(|syllable| syllable.verse).collect();
    if numbers.len() > MOST_VERSES {
        losses.add(
            format!("the notation keeps only {MOST_VERSES} verses"),
            None,
        );
    }
    let numbers = numbers.into_iter().take(MOST_VERSES);
    numbers.map(|number| verse(&notes, number)).collect()
}

/// The notes that take a step, in the order of the source, and `None` for each rest.
fn counted_notes<'a>(line: &'a SourceLine, page: &SourceBars) -> Vec<Option<&'a Entry>> {
    let mut notes = Vec::new();
    for bars in form::blocks(&page.sections) {
        let (start, end) = (page.bars[bars.start].start, page.bars[bars.end - 1].end());
        for index in line.index_from(start)..line.index_from(end) {
            let run = &line.runs[index];
            let mut calls = run.calls.iter().map(|call| &line.calls[*call]);
            if !run.has_notes() {
                notes.push(None);
            } else if !calls.any(|call| call.opening == SLUR && call.runs.start < index) {
                notes.extend(run.struck().map(Some));
            }
        }
    }
    notes
}

fn verse(notes: &[Option<&Entry>], number: u8) -> String {
    let (mut lines, mut word) = (LineBreaker::default(), String::new());
    let mut last = None::<&Syllable>;
    for note in notes {
        let Some(note) = note else {
            last.take_if(|last| !last.hyphen.starts);
            continue;
        };
        let is_sung = |own: &&Syllable| own.verse == number && !own.text.trim().is_empty();
        let syllable = note.lyrics.iter().find(is_sung);
        last = syllable.or(last.filter(|last| last.is_held || last.hyphen.starts));
        match syllable {
            Some(syllable) => word.extend(syllable.text.trim().chars().flat_map(escaped)),
            None => word.push(if last.is_some() { '_' } else { '*' }),
        }
        match syllable.is_some_and(|syllable| syllable.hyphen.starts) {
            true => word.push('-'),
            false => lines.word(&std::mem::take(&mut word)),
        }
    }
    if !word.is_empty() {
        lines.word(&word);
    }
    let text = lines.finish();
    let quoted_lines: Vec<_> = text.lines().map(quoted).collect();
    let inner = quoted_lines.iter().map(|line| &line[1..line.len() - 1]);
    format!("\"{}\"", inner.collect::<Vec<_>>().join("\n   "))
}

fn escaped(sign: char) -> impl Iterator<Item = char> {
    let is_space =
        sign.is_control() || sign.is_whitespace() && !matches!(sign, '\u{a0}' | '\u{202f}');
    let (needs_stroke, sign) = match sign {
        UNDERTIE => (false, '~'),
        _ if is_space || quoted(&sign.to_string()) == "\" \"" => (true, ' '),
        _ => (r"-_*~|\".contains(sign), sign),
    };
    needs_stroke.then_some('\\').into_iter().chain([sign])
}
