//! Text tablature. Bars are spaced in proportion to time, so that the rhythm can be read back.

use std::{collections::BTreeMap, fmt::Write};

use crate::format::xml::is_unprintable;
use crate::{
    Annotation, Error, ErrorKind, Event, EventKind, Result, Warning,
    score::{Bar, Measure, Part, Score, Sign, common_multiple},
    theory::{Fraction, Pitch, Stop, Time, Tuning},
};

const PAGE_WIDTH: usize = 80;
/// The most even steps in one bar. A finer rhythm is only kept in order.
const MOST_CELLS: i64 = 384;
/// The General MIDI basses.
const BASSES: std::ops::RangeInclusive<u8> = 33..=40;

/// Where no part has a tuning, gives every pitched one that of a guitar or a bass.
pub(in crate::format) fn tune(events: &mut Vec<Event>) -> Result<()> {
    if events
        .iter()
        .any(|event| matches!(event.kind, EventKind::Annotation(Annotation::Tuning(_))))
    {
        return Ok(());
    }
    let mut tunings: Vec<Event> = Vec::new();
    for event in events.iter().filter(|event| event.note().is_some()) {
        let instrument = event.context.instrument();
        if !instrument.is_percussion()
            && tunings
                .iter()
                .all(|known| known.context.part() != event.context.part())
        {
            let name = if BASSES.contains(&instrument.program().get()) {
                "bass"
            } else {
                "guitar"
            };
            let kind = EventKind::Annotation(Annotation::Tuning(Tuning::named(name)?));
            tunings.push(Event::new(
                Time::ZERO,
                Time::ZERO,
                kind,
                event.context.clone(),
            ));
        }
    }
    events.extend(tunings);
    Ok(())
}

pub(in crate::format) fn text(score: &Score, warnings: &mut Vec<Warning>) -> Result<String> {
    let mut text = String::new();
    for (name, value) in [("Title", &score.title), ("Composer", &score.composer)] {
        value.iter().for_each(|value| field(&mut text, name, value));
    }
    if score.parts.iter().all(|part| part.tuning.is_none()) {
        return Err(Error::new(
            ErrorKind::Format,
            "this music has no pitched notes to write as tablature",
        ));
    }
    for part in &score.parts {
        match &part.tuning {
            Some(tuning) => write_part(&mut text, score, part, tuning, warnings),
            None => warnings.push(Warning::new(format!(
                "the part `{}` has no tuning, and is left out",
                part.name
            ))),
        }
    }
    Ok(text.trim().to_owned() + "\n")
}

fn field(text: &mut String, name: &str, value: impl ToString) {
    let value = value.to_string().replace(
        |sign: char| sign.is_whitespace() || is_unprintable(sign),
        " ",
    );
    let _ = writeln!(text, "{name}: {value}");
}

fn write_part(
    text: &mut String,
    score: &Score,
    part: &Part,
    tuning: &Tuning,
    warnings: &mut Vec<Warning>,
) {
    text.push('\n');
    field(text, "Part", &part.name);
    field(text, "Instrument", part.instrument.name());
    let strings: Vec<_> = tuning.strings().iter().map(ToString::to_string).collect();
    field(text, "Tuning", strings.join(" "));
    if tuning.capo() > 0 {
        field(text, "Capo", tuning.capo());
    }
    if tuning.frets() > Tuning::default().frets() {
        field(text, "Frets", tuning.frets());
    }
    let tempos = score.parts[0]
        .directions
        .iter()
        .filter_map(|direction| match direction.sign {
            Sign::Tempo {
                whole_time,
                is_printed: true,
            } => Some((direction.at, whole_time)),
            _ => None,
        });
    let (mut tempos, mut meter, mut system) = (tempos.peekable(), None, System::new(tuning));
    let measures = part
        .staves
        .last()
        .into_iter()
        .flat_map(|staff| &staff.measures);
    for (bar, measure) in score.bars.iter().zip(measures) {
        let mut fields = String::new();
        if let Some((_, whole_time)) =
            std::iter::from_fn(|| tempos.next_if(|(at, _)| *at <= bar.start)).last()
        {
            let quarters = Time::from_secs(4 * 60).over(whole_time).to_f64();
            field(&mut fields, "Tempo", (quarters * 1000.0).round() / 1000.0);
        }
        if meter.replace(bar.meter) != Some(bar.meter) {
            field(&mut fields, "Time", bar.meter);
        }
        if !bar.is_full() {
            field(
                &mut fields,
                "Pickup",
                format_args!(
                    "{}/{}",
                    bar.length().numerator(),
                    bar.length().denominator()
                ),
            );
        }
        let lines = draw(bar, measure, tuning.strings().len(), warnings);
        if !fields.is_empty() || system.lines[0].len() + lines[0].len() > PAGE_WIDTH {
            system.end(text);
            text.push_str(&fields);
        }
        system
            .lines
            .iter_mut()
            .zip(lines)
            .for_each(|(line, bar)| line.push_str(&bar));
    }
    system.end(text);
}

/// The bars of one row of the page.
struct System {
    lines: Vec<String>,
    label_width: usize,
}

impl System {
    fn new(tuning: &Tuning) -> Self {
        let name = |string: &Pitch| {
            string
                .to_string()
                .replace(|sign: char| sign == '-' || sign.is_ascii_digit(), "")
        };
        let mut names: Vec<_> = tuning
            .strings()
            .iter()
            .rev()
            .map(name)
            .map(|name| name.chars().take(3).collect::<String>())
            .collect();
        if names[1..].last() == Some(&names[0]) {
            names[0].make_ascii_lowercase();
        }
        let width = names.iter().map(String::len).max().unwrap_or(1);
        Self {
            lines: names.iter().map(|name| format!("{name:width$}|")).collect(),
            label_width: width + 1,
        }
    }

    fn end(&mut self, text: &mut String) {
        if self.lines[0].len() > self.label_width {
            let _ = writeln!(text, "\n{}", self.lines.join("\n"));
            self.lines
                .iter_mut()
                .for_each(|line| line.truncate(self.label_width));
        }
    }
}

/// One bar of each string, with its closing bar line.
fn draw(bar: &Bar, measure: &Measure, strings: usize, warnings: &mut Vec<Warning>) -> Vec<String> {
    let mut warn = |message: &str| {
        if warnings.iter().all(|known| known.message() != message) {
            warnings.push(Warning::new(message).at(format_args!("bar {}", bar.number)));
        }
    };
    let mut chords: BTreeMap<Fraction, Vec<Stop>> = BTreeMap::new();
    for entry in measure.voices.iter().flatten() {
        let struck = entry.heads.iter().filter(|head| !head.tie.stops);
        for stop in struck.filter_map(|head| head.stop) {
            let share = (entry.start - bar.start)
                .checked_div(bar.length())
                .unwrap_or_default();
            chords.entry(share).or_default().push(stop);
        }
        if !entry.graces.is_empty() {
            warn("text tablature leaves grace notes out");
        }
    }
    let fit = |cells: i64, share: &Fraction| {
        Some(common_multiple(cells, share.denominator())).filter(|cells| *cells <= MOST_CELLS)
    };
    // Long notes get about a cell for each eighth, so that bars look alike.
    let eighths = (bar.length() * 8.into()).ceil().min(MOST_CELLS);
    let even = chords.keys().try_fold(1, fit);
    let even = even.map(|cells| cells * Fraction::ratio(eighths, cells).ceil());
    if even.is_none() {
        warn("this rhythm is too fine for text tablature to show");
    }
    let cell = if chords.values().flatten().any(|stop| stop.fret > 9) {
        3
    } else {
        2
    };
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
