//! One line of tempos, meters and keys for all the parts.
//!
//! The line is played first. The parts are then played under its meters and keys, and last their
//! events are moved from their own times to those of the line, by their written places.

mod settings;

use std::ops::Range;

use musikla_syntax::{
    document::{Sign, Wholes},
    rules::{arguments::empty_conductor, spans::Spans},
};

use self::settings::{LeadingSettings, LineDecides, at_tempo_of};
use super::fermata::with_pause_sign;
use crate::{
    Annotation, Context, Event, EventKind, Music, Position, Result,
    music::{Conducting, Extent, PageSign},
    theory::{Length, Time},
};

/// Plays the parts under a silent line, whose tempos, meters, keys, fermatas, ritardandos,
/// accelerandos, cues, words, repeats and double bars hold for them all.
///
/// The parts' notes are read in the line's keys, and their bars are checked against its meters. A
/// setting that the line never changes is left to the parts. Both must end.
#[doc = example!("L/4 conduct(F F F | D3; K[DM] r2 fermata(r))", "L/4 (^F ^F ^F2 | D4)")]
pub fn conduct(parts: impl Into<Music>, line: impl Into<Music>) -> Music {
    let (parts, line) = (parts.into(), line.into());
    Music::stream(Extent::Finite, move |at| {
        let line = ConductorLine::play(&line, at)?;
        let (conducting, decides) = line.conducting(at);
        let (events, end) = at.conducted(conducting).walk(&parts).gather()?;
        let own = LeadingSettings::of(&events, end, at.context());
        let joint = line.joined(&own, decides);
        let end = own.position_at(end).max(line.length);
        let mut all = changes(&joint, end, at);
        let pauses = line.pauses();
        let shared = line.events.into_iter().filter_map(shared);
        all.extend(shared.map(|event| {
            let mut event = retimed(event, &line.settings, &joint);
            event.context = joint.at(joint.position_at(event.written_start())).clone();
            event
        }));
        for event in events {
            let is_held = pauses.overlap(written_span(&event, &own));
            if event.kind != EventKind::Conduct {
                let event = retimed(event, &own, &joint);
                all.push(if is_held {
                    with_pause_sign(event)
                } else {
                    event
                });
            }
        }
        all.sort_by_key(|event| event.start);
        Ok(all.into_iter().map(Ok))
    })
}

struct ConductorLine {
    events: Vec<Event>,
    settings: LeadingSettings,
    length: Length,
}

impl ConductorLine {
    fn play(line: &Music, at: &Position) -> Result<Self> {
        let (events, end) = at.alone().walk(line).gather()?;
        if end == Time::ZERO {
            return Err(empty_conductor().into());
        }
        let settings = LeadingSettings::of(&events, end, at.context());
        Ok(Self {
            length: settings.position_at(end),
            events,
            settings,
        })
    }

    fn conducting(&self, at: &Position) -> (Conducting, LineDecides) {
        let (mut signatures, start) = at.signatures();
        let is_bar_line = |event: &&Event| event.kind == EventKind::BarLine;
        let mut bar_lines = (self.events.iter().filter(is_bar_line))
            .map(|event| self.settings.position_at(event.start))
            .peekable();
        let changes = self.settings.changes();
        for (position, context) in changes {
            while let Some(bar_line) = bar_lines.next_if(|bar_line| bar_line <= position) {
                signatures.add_bar_line(start + bar_line.whole_notes().0);
            }
            let (meter, key) = (context.meter().figures(), context.key());
            signatures.add_settings(start + position.whole_notes().0, meter, key);
        }
        bar_lines.for_each(|bar_line| signatures.add_bar_line(start + bar_line.whole_notes().0));
        let tempo = at.context().marked_tempo();
        let decides = LineDecides {
            tempo: signatures.sets_meter()
                || changes.iter().any(|(_, each)| each.marked_tempo() != tempo),
            meter: signatures.sets_meter(),
            key: signatures.sets_key(),
        };
        let opening = &changes[0].1;
        let whole_time = opening.with(opening.marked_tempo()).whole_time();
        let conducting = Conducting {
            signatures,
            whole_time: decides.tempo.then_some(whole_time),
        };
        (conducting, decides)
    }

    /// The settings that are heard, given those of the parts.
    fn joined(&self, parts: &LeadingSettings, decides: LineDecides) -> LeadingSettings {
        let changes = self.settings.changes().iter().chain(parts.changes());
        let mut positions: Vec<_> = changes.map(|(position, _)| *position).collect();
        positions.sort();
        let at = |position| decides.joined(self.settings.at(position), parts.at(position));
        let mut joint = LeadingSettings::new(&at(Length::ZERO));
        (positions.into_iter()).for_each(|position| joint.push(position, &at(position)));
        joint
    }

    /// The written stretches under its fermatas.
    fn pauses(&self) -> Spans {
        let held = self.events.iter().filter(|event| event.has_fermata());
        Spans::new(held.map(|event| written_span(event, &self.settings)))
    }
}

/// The events that make each change before `end` hold at once, even in mid-note.
fn changes(joint: &LeadingSettings, end: Length, at: &Position) -> Vec<Event> {
    let changes = joint.changes().iter().filter(|(since, _)| *since < end);
    let event = |(position, context): &(Length, Context)| {
        let start = joint.time_at(*position);
        Event::new(start, Time::ZERO, EventKind::Conduct, context.clone()).in_line(at.line())
    };
    changes.map(event).collect()
}

fn written_span(event: &Event, settings: &LeadingSettings) -> Range<Wholes> {
    let position = |time| settings.position_at(time).whole_notes().0;
    position(event.written_start())..position(event.written_end())
}

/// An event at the same written place under other tempos.
fn retimed(mut event: Event, from: &LeadingSettings, to: &LeadingSettings) -> Event {
    let leading = to.at(from.position_at(event.written_start()));
    event.context = at_tempo_of(&event.context, leading);
    event.warped(|time| to.time_at(from.position_at(time)))
}

/// What an event of the line is to all the parts, unless it would be for one player.
fn shared(mut event: Event) -> Option<Event> {
    match (&event.kind, event.page_sign()) {
        (EventKind::Note(_) | EventKind::Rest, _) => return Some(event.silenced().unprinted()),
        (_, Some(PageSign::Direction { direction, .. })) => match &direction.sign {
            words @ Sign::Words(_) => event.kind = PageSign::shared(words.clone()).into(),
            _ if direction.is_shared => {}
            _ => return None,
        },
        (EventKind::Annotation(Annotation::Words(words)), _) if event.is_printed() => {
            event.kind = PageSign::shared(Sign::Words(words.clone())).into();
        }
        (EventKind::BarLine | EventKind::Cue(_), _) => {}
        (
            _,
            Some(
                PageSign::Form(..)
                | PageSign::BarLine(_)
                | PageSign::Subtitle(_)
                | PageSign::Lyricist(_),
            ),
        ) => {}
        (EventKind::Annotation(Annotation::Title(_) | Annotation::Composer(_)), _) => {}
        _ => return None,
    }
    Some(event)
}
