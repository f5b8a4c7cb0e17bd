//! ABC 2.1 with several voices.

mod pitches;
mod text;
mod voice;

use std::{collections::HashSet, fmt::Write, ops::Range};

use self::voice::Voice;
use crate::{
    score::{Bar, Clef, Direction, Part, Score, Sign, Staff},
    theory::{Fraction, Key, Mode, Time},
};

/// Who reads the tune. The engravers differ from the standard, and from each other, in details.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::format) enum Reader {
    Any,
    Abcjs,
    Abcm2ps,
}

/// A score as one tune.
pub(in crate::format) fn tune(score: &Score, reader: Reader) -> String {
    let mut voices = Vec::new();
    for (index, part) in score.parts.iter().enumerate() {
        for (count, staff) in drawn_staves(part).enumerate() {
            for voice in 0..staff.voice_count() {
                let leads = count == 0 && voice == 0;
                voices.push(Voice::new(score, reader, index, staff, voice, leads));
            }
        }
    }
    let system = |bars: Range<usize>| {
        let lines = voices.iter_mut().map(|voice| voice.line(bars.clone()));
        (bars.start, lines.collect::<Vec<_>>())
    };
    let systems: Vec<_> = lines(score).into_iter().map(system).collect();
    // abc2midi takes tempos from the first voice alone.
    let has_conductor = reader == Reader::Any && voices[0].has_unplaced_tempo;
    let first = 1 + usize::from(has_conductor);
    let mut abc = header(score, reader);
    // It also keeps the conductor off the page.
    let _ = writeln!(abc, "%%score {}", layout(score, first));
    if has_conductor {
        abc += "V:1\n";
    }
    for (number, voice) in (first..).zip(&voices) {
        let _ = writeln!(abc, "V:{number} {}", voice.properties());
    }
    let _ = writeln!(abc, "K:{}", key_name(score.bars[0].key));
    if has_conductor {
        let _ = write!(abc, "V:1\n{}", conductor(score));
    }
    for (start, system) in systems {
        let meter = score.bars[start].meter;
        // At the start of a line abcjs draws a meter only if it comes before the voices.
        if reader == Reader::Abcjs && meter != score.bars[start.saturating_sub(1)].meter {
            let _ = writeln!(abc, "M:{meter}");
        }
        for ((number, voice), line) in (first..).zip(&voices).zip(system) {
            let _ = writeln!(abc, "V:{number}");
            if start == 0 {
                abc += &voice.opening();
            }
            abc += &line;
        }
    }
    abc
}

fn drawn_staves(part: &Part) -> impl Iterator<Item = &Staff> {
    let staves = part.staves.iter();
    staves.filter(|staff| staff.measures[0].clef != Clef::Tab)
}

/// How the voices, numbered from `first`, share staves and braces.
fn layout(score: &Score, first: usize) -> String {
    let mut numbers = (first..).map(|number| number.to_string());
    let mut staff = |staff: &Staff| {
        let voices: Vec<_> = numbers.by_ref().take(staff.voice_count()).collect();
        grouped(&voices, "(", " ", ")")
    };
    let part = |part| {
        let staves: Vec<_> = drawn_staves(part).map(&mut staff).collect();
        grouped(&staves, "{", " | ", "}")
    };
    let parts: Vec<_> = score.parts.iter().map(part).collect();
    match score.is_ensemble() {
        true => grouped(&parts, "[", " ", "]"),
        false => parts.join(" "),
    }
}

fn grouped(items: &[String], open: &str, between: &str, close: &str) -> String {
    match items {
        [only] => only.clone(),
        _ => format!("{open}{}{close}", items.join(between)),
    }
}

fn header(score: &Score, reader: Reader) -> String {
    let mut abc = String::from(match reader {
        Reader::Any => "%abc-2.1\nX:1\n",
        Reader::Abcjs => "X:1\n%%barnumbers 0\n",
        Reader::Abcm2ps => "X:1\n",
    });
    let lines = |field: &str, words: &str| -> String {
        let lines = words.lines().filter(|line| !line.trim().is_empty());
        lines
            .map(|line| format!("{field}:{}\n", text::field(line, reader)))
            .collect()
    };
    let title = lines("T", score.title.as_deref().unwrap_or_default());
    abc += if title.is_empty() && reader == Reader::Any {
        "T:\n"
    } else {
        &title
    };
    abc += &lines("C", score.composer.as_deref().unwrap_or_default());
    let _ = writeln!(abc, "M:{}\nL:1/8", score.bars[0].meter);
    if let Some(Direction {
        sign: Sign::Tempo { whole_time, .. },
        ..
    }) = score.parts[0].directions.first()
    {
        let _ = writeln!(abc, "Q:{}", tempo(&score.bars[0], *whole_time));
    }
    abc
}

/// The bars of each line, which is as long as its notes have room.
fn lines(score: &Score) -> Vec<Range<usize>> {
    const ROOM: usize = 54;
    let width = |index: usize| {
        let staves = score.parts.iter().flat_map(|part| &part.staves);
        let entries = staves
            .flat_map(|staff| &staff.measures[index].voices)
            .flatten();
        entries
            .map(|entry| entry.start)
            .collect::<HashSet<_>>()
            .len()
            .max(4)
            + 3
    };
    let widths: Vec<_> = (0..score.bars.len()).map(width).collect();
    // Lines of equal width, so that the last is not a single bar.
    let total: usize = widths.iter().sum();
    let room = (total.div_ceil(total.div_ceil(ROOM)) + 3).min(ROOM);
    let (mut lines, mut start, mut used) = (Vec::new(), 0, 0);
    for (index, width) in widths.into_iter().enumerate() {
        if used > 0 && used + width > room && used + width / 2 > room - 3 {
            lines.push(start..index);
            (start, used) = (index, 0);
        }
        used += width;
    }
    lines.push(start..score.bars.len());
    lines
}

/// A silent voice with every tempo, for when some are not printed or fall within a note.
fn conductor(score: &Score) -> String {
    let directions = score.parts[0].directions.iter();
    let tempos = directions.filter_map(|direction| match direction.sign {
        Sign::Tempo { whole_time, .. } => Some((direction.at, whole_time)),
        _ => None,
    });
    // The header has the first.
    let mut tempos = tempos.skip(1).peekable();
    let (mut abc, mut meter) = (String::new(), score.bars[0].meter);
    for (count, bar) in (1..).zip(&score.bars) {
        if std::mem::replace(&mut meter, bar.meter) != bar.meter {
            let _ = write!(abc, "[M:{meter}]");
        }
        let mut now = bar.start;
        while let Some((at, whole_time)) = tempos.next_if(|(at, _)| *at < bar.end) {
            if at > now {
                let _ = write!(abc, "x{} ", length(at - now));
            }
            // Nobody reads it, so a short note can make the whole rate precise.
            let rate = Time::from_secs(60).over(whole_time * Fraction::reduced(1, 64));
            let _ = write!(abc, "[Q:1/64={}]", rate.in_steps(1).max(1));
            now = at;
        }
        let ends_line = count % 8 == 0 || count == score.bars.len();
        let _ = write!(abc, "x{} |", length(bar.end - now));
        abc.push(if ends_line { '\n' } else { ' ' });
    }
    abc
}

/// ABC has only whole rates, so a shorter note stands in for the beat if that makes one exact.
fn tempo(bar: &Bar, whole_time: Time) -> String {
    let (beat, rounded) = bar.metronome(whole_time);
    let beat = beat.length();
    let exact = |note: Fraction| {
        let rate = Time::from_secs(60).over(whole_time * note);
        (rate.denominator() == 1).then_some((note, rate.numerator()))
    };
    let notes = [beat, Fraction::reduced(1, 4), Fraction::reduced(1, 8)];
    let (beat, per_minute) = notes.into_iter().find_map(exact).unwrap_or((beat, rounded));
    format!("{}/{}={per_minute}", beat.numerator(), beat.denominator())
}

fn key_name(key: Key) -> String {
    let tonic = key.tonic();
    let sign = ["b", "", "#"][(tonic.alteration().signum() + 1) as usize];
    let mode = if key.mode() == Mode::Minor { "m" } else { "" };
    format!("{}{sign}{mode}", tonic.letter())
}

/// What follows a note to give it a length, in eighths.
fn length(whole_notes: Fraction) -> String {
    let eighths = whole_notes.scaled(8, 1);
    match (eighths.numerator(), eighths.denominator()) {
        (1, 1) => String::new(),
        (1, 2) => "/".into(),
        (1, denominator) => format!("/{denominator}"),
        _ => eighths.to_string(),
    }
}
