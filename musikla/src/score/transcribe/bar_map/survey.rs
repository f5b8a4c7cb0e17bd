//! Reading tempos, meters and bar lines off the events.

use musikla_syntax::{document::Wholes, rules::timing::Meter};

use crate::{
    Event, EventKind,
    music::{PageSign, TempoChange, TempoMap, Timeline},
    theory::{Fraction, Length, Time},
};

/// A change of the tempo that is heard, or of the one that is marked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TempoSetting {
    pub time: Time,
    pub whole_time: Time,
    /// While a fermata or a gradual change lasts, how long a whole note is by the page.
    pub marked_whole_time: Option<Time>,
    /// Whether a conductor set it for every part.
    pub is_conducted: bool,
}

/// A bar as a file had it.
#[derive(Clone, Copy, Debug)]
pub(super) struct FileBar {
    pub position: Wholes,
    pub number: usize,
    pub lead_in: Wholes,
    pub length: Wholes,
    pub has_meter_symbol: bool,
}

/// Each list is in order.
pub(super) struct TimingSurvey {
    pub tempos: TempoMap,
    pub settings: Vec<TempoSetting>,
    pub meters: Vec<(Wholes, Meter)>,
    /// Where bar checks were passed.
    pub checks: Vec<Wholes>,
    pub file_bars: Vec<FileBar>,
    /// Where repeat signs and double bars stand, which may be within a bar.
    pub sign_lines: Vec<Wholes>,
}

impl TimingSurvey {
    pub fn of(events: &[Event]) -> Self {
        // A take may open with silence, which is in the tempo of its first note.
        let opening = events.iter().find(|event| may_lead(event));
        let mut timeline =
            opening.map_or_else(Timeline::default, |event| Timeline::new(&event.context));
        let mut survey = Self {
            tempos: TempoMap::new(timeline.whole_time()),
            settings: vec![TempoSetting {
                time: Time::ZERO,
                whole_time: timeline.whole_time(),
                marked_whole_time: opening.and_then(marked_whole_time),
                is_conducted: false,
            }],
            meters: vec![(Wholes::ZERO, timeline.meter().figures())],
            checks: Vec::new(),
            file_bars: Vec::new(),
            sign_lines: Vec::new(),
        };
        for event in events {
            survey.observe(event, &mut timeline);
        }
        survey.sign_lines.dedup();
        survey
    }

    fn observe(&mut self, event: &Event, timeline: &mut Timeline) {
        let (time, before) = (event.written_start(), (timeline.tempo(), timeline.meter()));
        let is_news = timeline.observe(event);
        let position = || tidy(timeline.position(time));
        if timeline.tempo() != before.0 {
            self.tempos.push(TempoChange {
                position: Length::clamped(Fraction(position())),
                ..timeline.tempo()
            });
        }
        if may_lead(event) && event.context.whole_time() == timeline.whole_time() {
            self.set_tempo(event);
        }
        if timeline.meter() != before.1 {
            let position = position();
            self.meters.pop_if(|(at, _)| *at == position);
            self.meters.push((position, timeline.meter().figures()));
        }
        match event.page_sign() {
            Some(&PageSign::Bar {
                number,
                lead_in,
                length,
                has_meter_symbol,
            }) if length > Wholes::ZERO => self.file_bars.push(FileBar {
                position: position(),
                number,
                lead_in,
                length,
                has_meter_symbol,
            }),
            Some(PageSign::Form(..) | PageSign::BarLine(_)) => self.sign_lines.push(position()),
            _ if is_news && event.kind == EventKind::BarLine => self.checks.push(position()),
            _ => {}
        }
    }

    fn set_tempo(&mut self, event: &Event) {
        let mut setting = TempoSetting {
            time: event.written_start(),
            whole_time: event.context.whole_time(),
            marked_whole_time: marked_whole_time(event),
            is_conducted: event.kind == EventKind::Conduct,
        };
        let Some(last) = self.settings.last_mut() else {
            return;
        };
        let is_same = (last.whole_time, last.marked_whole_time)
            == (setting.whole_time, setting.marked_whole_time);
        if last.time == setting.time {
            // A note may bring the new tempo just before its conductor does.
            setting.is_conducted |= last.is_conducted && is_same;
            *last = setting;
        } else if !is_same {
            self.settings.push(setting);
        }
    }
}

fn may_lead(event: &Event) -> bool {
    event.kind == EventKind::Conduct || event.written_duration() > Time::ZERO
}

fn marked_whole_time(event: &Event) -> Option<Time> {
    let context = &event.context;
    (context.is_in_passing()).then(|| context.with(context.marked_tempo()).whole_time())
}

/// Undoes the rounding that many tempos leave in a time.
pub(super) fn tidy(position: Length) -> Wholes {
    // Every common note value and tuplet is a whole number of these steps.
    const STEPS: u32 = 128 * 9 * 5 * 7;
    let position = position.whole_notes().0;
    if position.denominator() < 1 << 20 {
        return position;
    }
    let near = Wholes::ratio(position.in_steps(STEPS), STEPS.into());
    if super::span::is_near(near, position) {
        near
    } else {
        position
    }
}
