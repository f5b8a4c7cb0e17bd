//! What is kept of the music that has been played.

use std::rc::Rc;

use super::form_trace::FormTrace;
use crate::Span;
use crate::check::findings::Arm;
use crate::check::settings::{Instrument, Settings};
use crate::check::site::Doubt;
use crate::check::{Checker, Finding, Obstacle, Site, SourceId};
use crate::rules::Fraction;
use crate::rules::bars::{BarCounter, Passage};
use crate::rules::pitch::SpelledPitch;
use crate::rules::timing::Meter;

/// How many of the variables and calls that lead to a finding it names.
const MOST_SPLICES_SHOWN: usize = 4;

#[derive(Clone, Default)]
pub(in crate::check) struct Trace {
    /// What a transformation around this music counts its bars by.
    pub marks: Vec<Mark>,
    pub notes: Vec<Note>,
    /// Errors wait here, since `take` may cut them off.
    pub faults: Vec<Fault>,
    /// Set if its times are stand-ins.
    pub vague: Option<Doubt>,
    /// Whether some notes are missing from `notes`, or sound in another order.
    pub has_gaps: bool,
    /// Whether several lines sound at once.
    pub has_layers: bool,
    /// The end of the last passes of a repeat that were skipped.
    pub abridged_until: Option<Fraction>,
    pub form: FormTrace,
}

#[derive(Clone)]
pub(in crate::check) struct Mark {
    pub time: Fraction,
    pub kind: MarkKind,
}

#[derive(Clone)]
pub(in crate::check) enum MarkKind {
    /// Notes and rests under one set of settings, up to a time.
    Sounding(Fraction, Settings),
    BarLine(BarLine),
    Cue(Rc<str>, Settings),
    /// A stretch whose length or bar lines are not known.
    Unknown(Doubt),
}

#[derive(Clone)]
pub(in crate::check) struct BarLine {
    pub meter: Meter,
    /// Its `||`, if it has one.
    pub site: Option<Site>,
    /// Set if it is not proven, with whether it may be a last bar's instead.
    pub doubt: Option<(Obstacle, bool)>,
}

#[derive(Clone)]
pub(in crate::check) struct Note {
    pub start: Fraction,
    pub end: Fraction,
    /// With the first pitch of its chord.
    pub pitch: Option<(SpelledPitch, SpelledPitch)>,
    /// How many notes its chord has, if it is the first of them, or else zero.
    pub chord_size: usize,
    /// `None` if it is not known.
    pub instrument: Option<Instrument>,
    pub span: Span,
    /// Its start on the clock of `origin.counter`, which no stretching changes.
    pub counted_at: Fraction,
    pub origin: Rc<NoteOrigin>,
}

/// What the notes between two bar checks or modifiers share.
#[derive(Clone)]
pub(in crate::check) struct NoteOrigin {
    pub source: SourceId,
    pub settings: Settings,
    pub splices: Splices,
    /// `None` if the number of the bar is not known.
    pub counter: Option<BarCounter>,
}

#[derive(Clone)]
pub(in crate::check) struct Fault {
    pub time: Fraction,
    pub error: Finding,
    pub arms: Vec<Arm>,
    pub is_bar: bool,
}

/// The variables and calls through which the player has come, innermost first.
#[derive(Clone, Default)]
pub(in crate::check) struct Splices(Option<Rc<(Site, Splices)>>);

impl Splices {
    pub fn through(&self, site: Site) -> Self {
        Self(Some(Rc::new((site, self.clone()))))
    }

    /// Adds to a finding where its phrase is played.
    pub fn explain(&self, finding: Finding, checker: &Checker) -> Finding {
        let chain = std::iter::successors(self.0.as_ref(), |link| link.1.0.as_ref());
        chain
            .take(MOST_SPLICES_SHOWN)
            .fold(finding, |finding, link| {
                finding.note(
                    format!("played through {}", checker.quote(link.0)),
                    Some(link.0),
                )
            })
    }
}

impl Note {
    pub fn site(&self) -> Site {
        self.origin.source.at(self.span)
    }

    pub fn passage(&self) -> Passage {
        let NoteOrigin {
            settings, counter, ..
        } = &*self.origin;
        Passage {
            bar: counter.map(|counter| counter.bar_number(self.counted_at, settings.meter.value)),
            part: settings.part(),
        }
    }
}

impl Trace {
    pub fn mark(&mut self, time: Fraction, kind: MarkKind) {
        self.marks.push(Mark { time, kind });
    }

    /// Notes that some time passes under these settings.
    pub fn sound(&mut self, start: Fraction, end: Fraction, settings: &Settings) {
        match self.marks.last_mut().map(|mark| &mut mark.kind) {
            _ if start == end => {}
            Some(MarkKind::Sounding(until, same)) if *until == start && same.is(settings) => {
                *until = end
            }
            _ => self.mark(start, MarkKind::Sounding(end, settings.clone())),
        }
    }

    /// Notes a stretch of unknown length.
    pub fn unknown(&mut self, time: Fraction, doubt: &Doubt) {
        doubt.add_to(&mut self.vague);
        self.mark(time, MarkKind::Unknown(doubt.clone()));
    }

    pub fn append(&mut self, mut later: Self) {
        self.marks.append(&mut later.marks);
        self.notes.append(&mut later.notes);
        self.faults.append(&mut later.faults);
        later
            .vague
            .iter()
            .for_each(|doubt| doubt.add_to(&mut self.vague));
        self.form.append(later.form);
        self.has_gaps |= later.has_gaps;
        self.has_layers |= later.has_layers;
        self.abridged_until = self.abridged_until.max(later.abridged_until);
    }

    /// Keeps only the errors of music that is looked at, at the time `now`.
    pub fn keep_faults(&mut self, other: Self, now: Fraction) {
        let moved = other
            .faults
            .into_iter()
            .map(|fault| Fault { time: now, ..fault });
        self.faults.extend(moved);
    }

    /// Turns the errors that may never be reached into warnings, or drops them.
    pub fn excuse(
        &mut self,
        checker: &mut Checker,
        obstacle: &Obstacle,
        is_excused: impl Fn(Fraction) -> bool,
    ) {
        for fault in self.faults.extract_if(.., |fault| is_excused(fault.time)) {
            if fault.is_bar {
                checker.findings.unproven_bar(fault.error.doubted(obstacle));
            }
        }
    }

    /// Moves every time.
    pub fn warp(&mut self, warp: impl Fn(Fraction) -> Fraction) {
        for mark in &mut self.marks {
            mark.time = warp(mark.time);
            if let MarkKind::Sounding(end, _) = &mut mark.kind {
                *end = warp(*end);
            }
        }
        for note in &mut self.notes {
            (note.start, note.end) = (warp(note.start), warp(note.end));
        }
        self.faults
            .iter_mut()
            .for_each(|fault| fault.time = warp(fault.time));
        self.form.warp(&warp);
        self.abridged_until = self.abridged_until.map(warp);
    }

    pub fn drop_bar_lines(&mut self) {
        self.marks
            .retain(|mark| !matches!(mark.kind, MarkKind::BarLine(_)));
    }

    pub fn forget_melodic_instruments(&mut self) {
        for note in &mut self.notes {
            note.instrument.take_if(|own| *own != Instrument::Drums);
        }
    }

    pub fn forget_pitches(&mut self) {
        self.notes.iter_mut().for_each(|note| note.pitch = None);
    }

    /// The start, the end and the settings of each stretch of notes and rests.
    pub fn sounding(
        &self,
    ) -> impl DoubleEndedIterator<Item = (Fraction, Fraction, &Settings)> + Clone {
        self.marks.iter().filter_map(|mark| match &mark.kind {
            MarkKind::Sounding(end, settings) => Some((mark.time, *end, settings)),
            _ => None,
        })
    }

    pub fn bar_lines(&self) -> impl DoubleEndedIterator<Item = (Fraction, &BarLine)> + Clone {
        self.marks.iter().filter_map(|mark| match &mark.kind {
            MarkKind::BarLine(line) => Some((mark.time, line)),
            _ => None,
        })
    }

    /// Whether a whole note lasts as long everywhere in it as under these settings.
    pub fn keeps_pace_of(&self, settings: &Settings) -> bool {
        self.sounding().all(|(_, _, own)| own.has_pace_of(settings))
    }

    /// Whether all its times can be compared with those under these settings.
    pub fn shares_clock(&self, settings: &Settings) -> bool {
        self.sounding()
            .all(|(_, _, own)| own.shares_clock(settings))
    }

    /// Whether all its times can be compared with each other.
    pub fn has_one_clock(&self) -> bool {
        self.sounding()
            .next()
            .is_none_or(|(_, _, first)| self.shares_clock(first))
    }

    /// Settings whose pace all of it keeps.
    pub fn pace(&self) -> Option<&Settings> {
        let (_, _, first) = self.sounding().next()?;
        self.keeps_pace_of(first).then_some(first)
    }

    /// Why a transformation around it cannot count on its marks, if it cannot.
    pub fn first_unknown(&self) -> Option<&Doubt> {
        self.marks.iter().find_map(|mark| match &mark.kind {
            MarkKind::Unknown(doubt) => Some(doubt),
            _ => None,
        })
    }
}

/// Turns times into whole notes and back, for traces that agree on their tempos.
pub(in crate::check) struct TempoMap {
    /// The time and the position of each change, with the seconds of a whole note from there on.
    changes: Vec<(Fraction, Fraction, Fraction)>,
}

impl TempoMap {
    /// Positions count from the time `start`, where `settings` hold.
    pub fn of<'a>(
        traces: impl IntoIterator<Item = &'a Trace>,
        start: Fraction,
        settings: &Settings,
    ) -> Self {
        let mut stretches: Vec<_> = traces.into_iter().flat_map(Trace::sounding).collect();
        stretches.sort_by_key(|(start, ..)| *start);
        let mut map = Self {
            changes: vec![(start, Fraction::ZERO, settings.whole_time)],
        };
        for (start, _, settings) in stretches {
            if map.changes[map.changes.len() - 1].2 != settings.whole_time {
                map.changes
                    .push((start, map.position(start), settings.whole_time));
            }
        }
        map
    }

    pub fn position(&self, time: Fraction) -> Fraction {
        let after = self.changes.partition_point(|change| change.0 <= time);
        let (since, position, whole_time) = self.changes[after.saturating_sub(1)];
        position + (time - since).over(whole_time)
    }

    pub fn time(&self, position: Fraction) -> Fraction {
        let after = self.changes.partition_point(|change| change.1 <= position);
        let (since, anchored, whole_time) = self.changes[after.saturating_sub(1)];
        since + (position - anchored) * whole_time
    }
}

/// Two stretches that sound at once at different paces, each with the index of its trace.
pub(in crate::check) type Clash<'a> = [(usize, Fraction, &'a Settings); 2];

/// Every place where traces that sound together differ in pace, in order of time.
pub(in crate::check) fn clashes<'a>(traces: &[&'a Trace]) -> Vec<Clash<'a>> {
    let numbered =
        |(index, trace): (usize, &&'a Trace)| trace.sounding().map(move |each| (index, each));
    let mut stretches: Vec<_> = traces.iter().enumerate().flat_map(numbered).collect();
    if stretches
        .windows(2)
        .all(|pair| pair[0].1.2.has_pace_of(pair[1].1.2))
    {
        return Vec::new();
    }
    stretches.sort_by_key(|(_, (start, ..))| *start);
    let (mut longest, mut found) = (stretches[0], Vec::new());
    for next in stretches {
        let ((held, (since, until, pace)), (index, (start, end, settings))) = (longest, next);
        if start < until && !settings.has_pace_of(pace) {
            found.push([(held, since, pace), (index, start, settings)]);
        }
        if end > until {
            longest = next;
        }
    }
    found
}
