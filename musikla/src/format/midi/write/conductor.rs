//! The first track: title, tempo, meter, key and cues. It also turns seconds into ticks.

use std::{collections::BTreeMap, sync::Arc};

use super::tracks::{Meta, Tracks};
use crate::{
    Annotation, Event, EventKind, Result,
    music::{TempoChange, Timeline},
    theory::{Key, Length, Meter, Mode, Time},
};

/// 2^5 × 3 × 5 × 7, so that triplets, quintuplets and septuplets fall on ticks.
pub(super) const TICKS_PER_QUARTER: u16 = 3360;
const TICKS_PER_WHOLE: u32 = 4 * TICKS_PER_QUARTER as u32;
/// The longest quarter note that three bytes of microseconds hold is a little over this.
const LONGEST_QUARTER: Time = Time::from_secs(16);

pub(super) struct Conductor {
    timeline: Timeline,
    /// The last change of tempo in the file, which cannot hold the slowest of the timeline's.
    tempo: TempoChange,
    meter: Meter,
    key: Option<Key>,
    /// The timeline's downbeat, and its tick.
    downbeat: (Length, u64),
    /// Of two settings of one kind at one tick, the later replaces the earlier.
    settings: BTreeMap<(u64, Meta), Vec<u8>>,
    title: Option<Arc<str>>,
    texts: Vec<(u64, Meta, Arc<str>)>,
}

impl Default for Conductor {
    fn default() -> Self {
        let timeline = Timeline::default();
        let mut conductor = Self {
            tempo: timeline.tempo(),
            meter: timeline.meter(),
            key: None,
            downbeat: (Length::ZERO, 0),
            settings: BTreeMap::new(),
            title: None,
            texts: Vec::new(),
            timeline,
        };
        conductor.set_tempo(Time::ZERO, conductor.tempo.whole_time);
        conductor.set_meter(0, conductor.meter);
        conductor
    }
}

impl Conductor {
    /// Positions are rounded, never lengths, so nothing drifts.
    pub fn tick(&self, time: Time) -> u64 {
        (self.tempo.position_at(time).whole_notes())
            .in_steps(TICKS_PER_WHOLE)
            .max(0)
            .unsigned_abs()
    }

    pub fn observe(&mut self, event: &Event) {
        match &event.kind {
            EventKind::Cue(name) => {
                self.texts
                    .push((self.tick(event.start), Meta::Marker, name.clone()))
            }
            EventKind::Annotation(Annotation::Title(title)) => {
                self.title.get_or_insert_with(|| title.clone());
            }
            EventKind::Annotation(Annotation::Composer(name)) => {
                self.texts.push((0, Meta::Text, name.clone()))
            }
            _ => {}
        }
        if !self.timeline.observe(event) {
            return;
        }
        let now = event.written_start().max(self.tempo.time);
        let tick = self.tick(now);
        let whole_time = self.timeline.whole_time().min(LONGEST_QUARTER * 4);
        if whole_time != self.tempo.whole_time {
            self.set_tempo(now, whole_time);
        }
        if self.timeline.downbeat() != self.downbeat.0 {
            self.close_bar(tick);
        }
        if self.timeline.meter() != self.meter {
            self.meter = self.timeline.meter();
            self.set_meter(tick, self.meter);
        }
        if self.timeline.key() != self.key {
            self.key = self.timeline.key();
            let key = self.key.unwrap_or_default();
            let data = vec![key.sharps() as u8, u8::from(key.mode() == Mode::Minor)];
            self.settings.insert((tick, Meta::Key), data);
        }
    }

    fn set_tempo(&mut self, now: Time, whole_time: Time) {
        let tick = self.tick(now);
        self.tempo = TempoChange {
            time: now,
            position: self.tempo.position_at(now),
            whole_time,
        };
        let microseconds = whole_time.ticks(1_000_000 / 4).max(1);
        self.settings.insert(
            (tick, Meta::Tempo),
            microseconds.to_be_bytes()[5..].to_vec(),
        );
    }

    fn set_meter(&mut self, tick: u64, meter: Meter) {
        let clocks_per_beat = meter.beat().whole_notes().in_steps(96).clamp(1, 255) as u8;
        let data = vec![
            meter.upper() as u8,
            meter.lower().ilog2() as u8,
            clocks_per_beat,
            8,
        ];
        self.settings.insert((tick, Meta::Meter), data);
    }

    /// A bar line at `tick`. A pickup or other short bar gets a meter of its own, so that a
    /// sequencer's bars stay on the music's.
    fn close_bar(&mut self, tick: u64) {
        let bar = u64::from(TICKS_PER_WHOLE / self.meter.lower() * self.meter.upper());
        let short = tick.saturating_sub(self.downbeat.1) % bar;
        self.downbeat = (self.timeline.downbeat(), tick);
        if short == 0 {
            return;
        }
        let mut lowers = (self.meter.lower().ilog2()..8).map(|power| 1_u32 << power);
        let fitting = lowers.find_map(|lower| {
            let figure = u64::from(TICKS_PER_WHOLE / lower);
            short
                .is_multiple_of(figure)
                .then(|| Meter::new((short / figure) as u32, lower).ok())?
        });
        if let Some(meter) = fitting {
            self.set_meter(tick - short, meter);
        }
        self.set_meter(tick, self.meter);
    }

    pub fn track(&self) -> Result<Tracks> {
        let title = self
            .title
            .iter()
            .map(|title| (0, Meta::Name, title.as_bytes()));
        let settings = self
            .settings
            .iter()
            .map(|(&(tick, kind), data)| (tick, kind, &data[..]));
        let texts = self
            .texts
            .iter()
            .map(|(tick, kind, text)| (*tick, *kind, text.as_bytes()));
        let mut all: Vec<_> = title.chain(settings).chain(texts).collect();
        all.sort_by_key(|(tick, ..)| *tick);
        let mut tracks = Tracks::default();
        let track = tracks.add();
        for (tick, kind, data) in all {
            tracks.meta(track, tick, kind, data)?;
        }
        Ok(tracks)
    }
}
