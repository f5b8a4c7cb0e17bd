//! A tune of `abc!`, which keeps its own tempo and meter wherever it is played.

use std::collections::HashMap;

use super::trace::{BarLine, MarkKind, Note, Trace};
use super::{Player, Recording};
use crate::check::settings::{Instrument, Settings};
use crate::check::{Site, Voice};
use crate::document::{Allowance, Bar, DEFAULT_TEMPO, Document, Head, Part, Sign, Wholes};
use crate::rules::Fraction;
use crate::rules::{pitch::SpelledPitch, timing::Meter};
use crate::tree::Modifier;

/// What the checks need to know of a tune, with its repeats played out.
enum TuneEvent {
    /// In whole notes a minute.
    Tempo(Wholes),
    Meter(Meter),
    Setting(Modifier),
    BarLine,
    Note(SpelledPitch, Wholes, Instrument),
}

/// Each with its position.
type TuneEvents = Vec<(Wholes, TuneEvent)>;

/// The index and the start of each bar in the order of playing, and the end.
fn visits(part: &Part) -> (Vec<(usize, Wholes)>, Wholes) {
    let order = part.playing_order(&mut Allowance::for_bytes(usize::MAX));
    let mut end = Wholes::ZERO;
    let visit = |index: usize| {
        let next = end + part.bars[index].length;
        (index, std::mem::replace(&mut end, next))
    };
    (
        order.unwrap_or_default().into_iter().map(visit).collect(),
        end,
    )
}

fn tempos(bar: &Bar) -> impl Iterator<Item = (Wholes, Wholes)> {
    bar.directions.iter().filter_map(|each| match each.sign {
        Sign::Tempo {
            wholes_per_minute, ..
        } => Some((each.offset, wholes_per_minute)),
        _ => None,
    })
}

/// As in the library, the first part gives the meters and bar lines, and a leap returns to the
/// tempo of the page.
fn add_bars(document: &Document, first: &Part, events: &mut TuneEvents) {
    let mut page_tempos = vec![DEFAULT_TEMPO];
    for index in 0..first.bars.len() {
        let bars = document
            .parts
            .iter()
            .filter_map(|part| part.bars.get(index));
        let last = bars.flat_map(tempos).max_by_key(|(offset, _)| *offset);
        page_tempos.push(last.map_or(page_tempos[index], |(_, rate)| rate));
    }
    let (mut expected, mut meter, mut line_at) = (0, None, Wholes::ZERO);
    for (index, start) in visits(first).0 {
        let bar = &first.bars[index];
        if std::mem::replace(&mut expected, index + 1) != index {
            events.push((start, TuneEvent::Tempo(page_tempos[index])));
        }
        let before = meter.replace(bar.meter);
        if before != meter {
            events.push((start, TuneEvent::Meter(bar.meter)));
        }
        // The halves of a bar that a repeat sign splits have no line between them.
        if before.is_some_and(|meter| start - line_at + bar.length != meter.bar()) {
            line_at = start;
            events.push((start, TuneEvent::BarLine));
        }
    }
}

/// Adds the tempos, keys and notes of a part, and gives its end.
fn add_part(part: &Part, events: &mut TuneEvents) -> Wholes {
    let (visits, end) = visits(part);
    let mut key = None;
    // By key and end, the notes that wait for a tie.
    let mut tied = HashMap::new();
    for (index, start) in visits {
        let bar = &part.bars[index];
        events.extend(tempos(bar).map(|(offset, rate)| (start + offset, TuneEvent::Tempo(rate))));
        if let Some(new) = bar.key.filter(|new| key.replace(*new) != Some(*new)) {
            let sounding = Modifier::Key(part.transposition.key(new));
            events.push((start, TuneEvent::Setting(sounding)));
        }
        let measures = part
            .staves
            .iter()
            .filter_map(|staff| staff.measures.get(index));
        for entry in measures.flat_map(|measure| measure.entries()) {
            let at = start + entry.offset;
            for head in &entry.heads {
                let key = head.pitch.key();
                let held = entry.grace.is_none().then(|| tied.remove(&(key, at)));
                let slot = held.flatten().unwrap_or_else(|| {
                    events.push((at, note(head, part)));
                    events.len() - 1
                });
                if let TuneEvent::Note(_, length, _) = &mut events[slot].1 {
                    *length += entry.length;
                }
                if head.tie.starts {
                    tied.insert((key, at + entry.length), slot);
                }
            }
        }
    }
    end
}

fn note(head: &Head, part: &Part) -> TuneEvent {
    let (sounding, instrument) = match head.program.is_drums {
        true => (None, Instrument::Drums),
        false => (part.transposition.pitch(head.pitch), Instrument::Melodic),
    };
    TuneEvent::Note(sounding.unwrap_or(head.pitch), Wholes::ZERO, instrument)
}

/// In order of position, and the end.
fn tune_events(document: &Document) -> (TuneEvents, Wholes) {
    let mut events = Vec::new();
    if let Some(first) = document.parts.first() {
        add_bars(document, first, &mut events);
    }
    let ends = document
        .parts
        .iter()
        .map(|part| add_part(part, &mut events));
    let end = ends.max().unwrap_or_default();
    events.sort_by_key(|(place, event)| {
        (
            *place,
            matches!(event, TuneEvent::BarLine | TuneEvent::Note(..)),
        )
    });
    (events, end)
}

impl Player<'_> {
    pub(super) fn abc_tune(&mut self, document: &Document, site: Site) {
        let (events, last) = tune_events(document);
        self.checker.spend(events.len());
        let mut rate = DEFAULT_TEMPO;
        let set = |settings: &Settings, modifier, rate: Fraction| {
            let settings = settings.with(&Voice::of_modifier(modifier, site));
            let tempo = Modifier::Tempo(rate.over(settings.meter.value.beat()));
            settings.with(&Voice::of_modifier(tempo, site))
        };
        let whole_notes = || Modifier::Length(Fraction::ONE);
        let mut settings = set(&Settings::defaults(false), whole_notes(), rate);
        let mut origin = self.origin(site.source, &settings);
        let mut trace = Trace {
            has_gaps: true,
            ..Trace::default()
        };
        let (mut now, mut position) = (self.at.now, Wholes::ZERO);
        let mut reach = |place: Wholes, trace: &mut Trace, settings: &Settings| {
            let start = now;
            now += (place - std::mem::replace(&mut position, place)) * settings.whole_time;
            trace.sound(start, now, settings);
            now
        };
        for (place, event) in events {
            let time = reach(place, &mut trace, &settings);
            let modifier = match event {
                TuneEvent::Tempo(wholes) => {
                    rate = wholes;
                    whole_notes()
                }
                TuneEvent::Meter(meter) => Modifier::Meter(meter.upper, meter.lower),
                TuneEvent::Setting(modifier) => modifier,
                TuneEvent::BarLine => {
                    let (meter, site, doubt) = (settings.meter.value, None, None);
                    trace.mark(time, MarkKind::BarLine(BarLine { meter, site, doubt }));
                    continue;
                }
                TuneEvent::Note(pitch, length, instrument) => {
                    trace.notes.push(Note {
                        start: time,
                        end: time + length * settings.whole_time,
                        pitch: Some((pitch, pitch)),
                        chord_size: 1,
                        instrument: Some(instrument),
                        span: site.span,
                        counted_at: time,
                        origin: origin.clone(),
                    });
                    continue;
                }
            };
            settings = set(&settings, modifier, rate);
            origin = self.origin(site.source, &settings);
        }
        let end = reach(last, &mut trace, &settings);
        self.follow(Recording {
            trace,
            end,
            is_endless: false,
        });
    }
}
