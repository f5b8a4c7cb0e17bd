//! The tempos, meters and keys that the parts of a file share.

use musikla_syntax::document::{DEFAULT_TEMPO, Wholes};

use crate::{
    Context, Event, EventKind, Voice,
    music::TempoMap,
    theory::{Fraction, Instrument, Key, Length, Meter, Tempo, Time},
};

/// The values that a setting takes, each from its position on.
#[derive(Debug)]
pub(crate) struct SettingChanges<T>(Vec<(Wholes, T)>);

impl<T: Copy + PartialEq> SettingChanges<T> {
    pub fn at(&self, position: Wholes) -> Option<T> {
        let count = self.0.partition_point(|(start, _)| *start <= position);
        self.0[..count].last().map(|(_, value)| *value)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn positions(&self) -> impl Iterator<Item = Wholes> {
        self.0.iter().map(|(position, _)| *position)
    }
}

/// From values in order of position.
impl<T: PartialEq> FromIterator<(Wholes, T)> for SettingChanges<T> {
    fn from_iter<I: IntoIterator<Item = (Wholes, T)>>(values: I) -> Self {
        let mut changes: Vec<_> = values.into_iter().collect();
        changes.dedup_by(|later, earlier| later.1 == earlier.1);
        Self(changes)
    }
}

/// What holds for every part of a file that does not say otherwise.
#[derive(Debug)]
pub(crate) struct FileClock {
    tempos: TempoMap,
    meters: SettingChanges<Meter>,
    keys: SettingChanges<Key>,
}

impl FileClock {
    /// `tempos` are positions with whole notes a minute, in any order. The last at a position wins.
    pub fn new(
        mut tempos: Vec<(Wholes, Wholes)>,
        meters: SettingChanges<Meter>,
        keys: SettingChanges<Key>,
    ) -> Self {
        let whole_time = |rate| Time::clamped(Fraction(Wholes::from(60).over(rate)));
        let mut map = TempoMap::new(whole_time(DEFAULT_TEMPO));
        tempos.sort_by_key(|(position, _)| *position);
        for (position, rate) in tempos {
            if whole_time(rate) > Time::ZERO {
                map.change_at(Length::clamped(Fraction(position)), whole_time(rate));
            }
        }
        Self {
            tempos: map,
            meters,
            keys,
        }
    }

    pub fn time_at(&self, position: Wholes) -> Time {
        self.tempos.time_at(Length::clamped(Fraction(position)))
    }

    /// An event with no length, for the conductor's music.
    pub fn event(&self, position: Wholes, kind: EventKind, contexts: &mut ContextCache) -> Event {
        let context = contexts.at(position, self, None, None);
        Event::new(self.time_at(position), Time::ZERO, kind, context)
    }

    /// The events that make every change before `end` hold for all parts, and a rest at the end.
    pub fn conduct(&self, end: Wholes) -> Vec<Event> {
        let tempos = self.tempos.changes().iter();
        let mut changes: Vec<_> = (tempos.map(|change| change.position.whole_notes().0))
            .chain(self.meters.positions())
            .chain(self.keys.positions())
            .filter(|position| *position < end || *position == Wholes::ZERO)
            .collect();
        changes.sort();
        changes.dedup();
        let mut contexts = ContextCache::new(Voice::new());
        let changes = changes.into_iter().map(|at| (at, EventKind::Conduct));
        (changes.chain([(end, EventKind::Rest)]))
            .map(|(position, kind)| self.event(position, kind, &mut contexts))
            .collect()
    }
}

/// The context of a part, made anew only when a setting changes.
pub(crate) struct ContextCache {
    context: Context,
    made_from: Option<(Time, Meter, Option<Key>)>,
}

impl ContextCache {
    pub fn new(voice: Voice) -> Self {
        Self {
            context: Context::default().with(voice),
            made_from: None,
        }
    }

    pub fn set_instrument(&mut self, instrument: Instrument) {
        if *self.context.instrument() != instrument {
            self.context = self.context.with(instrument);
        }
    }

    /// The context at a position. A part's own meter and key come before those of the clock.
    pub fn at(
        &mut self,
        position: Wholes,
        clock: &FileClock,
        meter: Option<Meter>,
        key: Option<Key>,
    ) -> Context {
        let length = Length::clamped(Fraction(position));
        let whole_time = clock.tempos.at_position(length).whole_time;
        let meter = (meter.or_else(|| clock.meters.at(position))).unwrap_or_default();
        let key = key.or_else(|| clock.keys.at(position));
        if self.made_from.replace((whole_time, meter, key)) != Some((whole_time, meter, key)) {
            let beats = Time::from_secs(60).over(whole_time * meter.beat().whole_notes());
            self.context = self.context.with(Voice {
                key: Some(key),
                ..Voice::from(meter).with(Tempo::clamped(beats))
            });
        }
        self.context.clone()
    }
}
