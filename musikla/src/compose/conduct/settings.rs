//! The tempo, meter and key that lead in some music, place by place.

use crate::{
    Context, Event, EventKind, Voice,
    music::{TempoMap, Timeline},
    theory::{Fraction, Length, Tempo, Time},
};

/// Settings from their positions on. The first is at the start.
pub(super) struct LeadingSettings {
    changes: Vec<(Length, Context)>,
    tempos: TempoMap,
}

fn differ(one: &Context, other: &Context) -> bool {
    let led = |context: &Context| {
        let tempos = (context.tempo(), context.marked_tempo());
        (
            tempos,
            context.is_in_passing(),
            context.meter(),
            context.key(),
        )
    };
    !one.is(other) && led(one) != led(other)
}

impl LeadingSettings {
    pub fn new(opening: &Context) -> Self {
        Self {
            changes: vec![(Length::ZERO, opening.clone())],
            tempos: TempoMap::new(opening.whole_time()),
        }
    }

    /// Those of events that last until `end`. After it, any fermata or gradual change is over.
    pub fn of(events: &[Event], end: Time, opening: &Context) -> Self {
        let (mut settings, mut timeline) = (Self::new(opening), Timeline::new(opening));
        for event in events {
            timeline.observe(event);
            let counts = event.kind == EventKind::Conduct || event.written_duration() > Time::ZERO;
            if counts && event.context.whole_time() == timeline.whole_time() {
                settings.push(timeline.position(event.written_start()), &event.context);
            }
        }
        let last = &settings.changes[settings.changes.len() - 1].1;
        settings.push(timeline.position(end), &last.with(last.marked_tempo()));
        settings
    }

    pub fn push(&mut self, position: Length, context: &Context) {
        let (since, last) = &self.changes[self.changes.len() - 1];
        if differ(last, context) {
            let position = position.max(*since);
            self.changes.pop_if(|(since, _)| *since == position);
            self.changes.push((position, context.clone()));
            self.tempos.change_at(position, context.whole_time());
        }
    }

    pub fn changes(&self) -> &[(Length, Context)] {
        &self.changes
    }

    pub fn at(&self, position: Length) -> &Context {
        let later = (self.changes).partition_point(|(since, _)| *since <= position);
        &self.changes[later - 1].1
    }

    pub fn position_at(&self, time: Time) -> Length {
        self.tempos.position_at(time)
    }

    pub fn time_at(&self, position: Length) -> Time {
        self.tempos.time_at(position)
    }
}

/// What the line decides. The rest is left to the parts.
#[derive(Clone, Copy)]
pub(super) struct LineDecides {
    pub tempo: bool,
    pub meter: bool,
    pub key: bool,
}

impl LineDecides {
    /// The settings of both together. A fermata or a gradual change of either holds.
    pub fn joined(self, line: &Context, parts: &Context) -> Context {
        let marked = if self.tempo { line } else { parts }.marked_tempo();
        let context = parts.with(Voice {
            meter: self.meter.then(|| line.meter()),
            key: self.key.then(|| line.key()),
            ..Voice::from(marked)
        });
        match [line, parts].into_iter().find(|each| each.is_in_passing()) {
            Some(passing) => {
                let [heard, own] = [passing.tempo(), passing.marked_tempo()];
                let speed = (heard.beats_per_minute()).checked_div(own.beats_per_minute());
                let tempo = marked.beats_per_minute() * speed.unwrap_or(Fraction::ONE);
                context.in_passing(Tempo::clamped(tempo))
            }
            None => context,
        }
    }
}

/// A part's settings at the tempo of others.
pub(super) fn at_tempo_of(own: &Context, leading: &Context) -> Context {
    let marked = own.with(leading.marked_tempo());
    match leading.is_in_passing() {
        true => marked.in_passing(leading.tempo()),
        false => marked,
    }
}
