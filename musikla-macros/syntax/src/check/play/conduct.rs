//! `conduct`.

use std::rc::Rc;

use super::calls::{Call, change_tempos};
use super::trace::{MarkKind, TempoMap, Trace};
use super::{Player, Recording};
use crate::check::settings::Settings;
use crate::check::site::Doubt;
use crate::check::{Obstacle, Site, Voice};
use crate::rules::Fraction;
use crate::rules::arguments::empty_conductor;
use crate::rules::pitch::KeySignature;
use crate::rules::signatures::Signatures;
use crate::rules::timing::Meter;
use crate::tree::Modifier;

/// What the parts take from the line, at the place that they have reached.
#[derive(Clone)]
pub(super) struct Conducting {
    /// Until its last change has been passed, or the place in it is lost.
    ahead: Option<Rc<Signatures<Option<KeySignature>>>>,
    /// Each if the line decides it.
    meter: Option<Meter>,
    key: Option<KeySignature>,
    whole_time: Option<Fraction>,
    /// Set if the meter and the key are stand-ins.
    doubt: Option<Obstacle>,
    site: Site,
}

impl Conducting {
    pub fn sets_meter(&self) -> bool {
        self.meter.is_some()
    }

    pub fn has_changes_ahead(&self) -> bool {
        self.ahead.is_some()
    }

    /// The voice that a part lacks under these settings, if it lacks any.
    fn voice(&self, own: &Settings) -> Option<Voice> {
        let doubt = self.doubt.as_ref().map(Obstacle::doubt);
        let meter =
            (self.meter).filter(|meter| (meter, &doubt) != (&own.meter.value, &own.meter.doubt));
        let key = (self.key).filter(|key| (key, &doubt) != (&own.key.value, &own.key.doubt));
        let signs = meter.map(|meter| Modifier::Meter(meter.upper, meter.lower));
        let signs = signs.into_iter().chain(key.map(Modifier::Key));
        let signs = signs.map(|modifier| match &self.doubt {
            Some(obstacle) => Voice::of_unknown_modifier(modifier, obstacle, self.site),
            None => Voice::of_modifier(modifier, self.site),
        });
        let at_tempo_one =
            (meter.unwrap_or(own.meter.value)).whole_time(Fraction::ONE, own.is_legacy);
        let tempo = (self.whole_time.map(|wanted| at_tempo_one.over(wanted)))
            .filter(|tempo| *tempo != own.tempo.value || own.tempo.doubt.is_some())
            .map(|tempo| Voice::of_modifier(Modifier::Tempo(tempo), self.site));
        signs.chain(tempo).reduce(|all, next| all.with(&next))
    }
}

fn key_of(settings: &Settings) -> Option<KeySignature> {
    settings.key.site.map(|_| settings.key.value)
}

/// Why the places of a recording's rests and notes are not known, if they are not.
fn length_doubt(recording: &Recording) -> Option<Obstacle> {
    let trace = &recording.trace;
    let doubts = trace.first_unknown().into_iter().chain(&trace.vague);
    let serious = doubts
        .filter(|doubt| !doubt.is_slight)
        .map(|doubt| doubt.obstacle.clone());
    let endless = (recording.is_endless).then(|| Obstacle::new("`conduct` is given endless music"));
    serious.chain(endless).next()
}

impl Player<'_> {
    /// Takes the meter and key that the line has here.
    #[inline]
    pub(super) fn follow_conductor(&mut self) -> bool {
        let is_conducted = self.at.conducting.is_some();
        if is_conducted {
            let count = &self.at.count;
            self.take_signatures(count.is_numbered && count.ways.len() == 1);
        }
        is_conducted
    }

    fn take_signatures(&mut self, knows_place: bool) {
        let (now, count) = (self.at.now, &mut self.at.count);
        let Some(line) = &mut self.at.conducting else {
            return;
        };
        match line.ahead.take() {
            Some(ahead) if knows_place => {
                for way in &mut count.ways {
                    line.meter = ahead.meter(&mut way.counter, now);
                }
                let position = count.counter().position(now);
                line.key = ahead.key(position).map(Option::unwrap_or_default);
                line.ahead = Some(ahead).filter(|ahead| !ahead.is_settled_at(position));
            }
            Some(_) => {
                let lost = Obstacle::new("its place in the line of `conduct` is not known");
                let cause = Doubt::serious(&count.doubt).or(count.fork.as_ref());
                line.doubt = Some(cause.cloned().unwrap_or(lost.at(line.site)));
            }
            None => {}
        }
        if let Some(voice) = line.voice(&self.at.settings) {
            self.set_settings(self.at.settings.with(&voice));
        }
    }

    pub(super) fn has_conducted_bars(&self) -> bool {
        (self.at.conducting.as_ref()).is_some_and(Conducting::sets_meter)
    }

    pub(super) fn conduct(&mut self, call: &Call) {
        let fermatas = self.at.fermatas.take();
        let mut line = self.in_place(&call.phrase(1));
        line.trace.marks.sort_by_key(|mark| mark.time);
        if line.end == self.at.now && line.trace.vague.is_none() {
            let site = call.arguments.get(1).map_or(call.site, |line| line.site);
            self.fail(site, empty_conductor());
        }
        let map = TempoMap::of([&line.trace], self.at.now, &self.at.settings);
        let conducting = self.conducting(&line, &map, call.site);
        let plain_pace = conducting.whole_time.unwrap_or(self.at.settings.whole_time);
        let sets_meter = conducting.sets_meter();
        let parts = self.streamed(|player| {
            if let Some(ahead) = &conducting.ahead {
                let (now, meter) = (player.at.now, player.at.settings.meter.value);
                (player.at.count).change(|counter| ahead.open(counter, now, meter));
            }
            player.at.conducting = Some(conducting);
            player.take_signatures(true);
            player.play(&call.phrase(0));
        });
        self.at.fermatas = fermatas;
        let is_plain = |(_, _, own): (_, _, &Settings)| {
            own.whole_time == plain_pace
                && (own.tempo.doubt.is_none() || own.shares_clock(&self.at.settings))
                && (sets_meter || own.meter.value == self.at.settings.meter.value)
        };
        let are_plain = parts.trace.sounding().all(is_plain);
        let joined = self.under_line(parts, line, &map, are_plain, call.site);
        self.follow(joined);
    }

    fn conducting(&self, line: &Recording, map: &TempoMap, site: Site) -> Conducting {
        let (outer, count) = (&self.at.settings, self.at.count.counter());
        let mut signatures = Signatures::new(count, outer.meter.value, key_of(outer));
        let (start, mut doubt) = (count.position(self.at.now), length_doubt(line));
        let mut sets_tempo = false;
        for mark in &line.trace.marks {
            let position = start + map.position(mark.time);
            match &mark.kind {
                MarkKind::BarLine(_) => signatures.add_bar_line(position),
                MarkKind::Sounding(_, own) => {
                    signatures.add_settings(position, own.meter.value, key_of(own));
                    let is_passing =
                        (own.tempo.site).is_some_and(|site| self.passing_tempos.contains(&site));
                    sets_tempo |= !is_passing && !own.tempo.agrees(&outer.tempo);
                    for (own, outer) in [
                        (&own.meter.doubt, &outer.meter.doubt),
                        (&own.key.doubt, &outer.key.doubt),
                    ] {
                        // A known value in place of an unknown one may or may not be a change.
                        let unknown = Doubt::serious(own).or(Doubt::serious(outer));
                        doubt = doubt.or(unknown.filter(|_| own != outer).cloned());
                    }
                }
                _ => {}
            }
        }
        let opening = line
            .trace
            .sounding()
            .next()
            .map_or(outer, |(_, _, first)| first);
        let is_unknown = doubt.is_some();
        Conducting {
            meter: (signatures.sets_meter() || is_unknown).then_some(outer.meter.value),
            key: (signatures.sets_key() || is_unknown).then_some(outer.key.value),
            whole_time: (signatures.sets_meter() || sets_tempo || is_unknown)
                .then_some(opening.whole_time),
            ahead: (!is_unknown).then(|| Rc::new(signatures)),
            doubt,
            site,
        }
    }

    /// The parts with the line's bar lines and cues. They get its very times if they `are_plain`,
    /// with no tempo of their own, and end within it. Otherwise only their lengths are known.
    fn under_line(
        &mut self,
        mut parts: Recording,
        mut line: Recording,
        map: &TempoMap,
        are_plain: bool,
        site: Site,
    ) -> Recording {
        let own = TempoMap::of([&parts.trace], self.at.now, &self.at.settings);
        let doubt = length_doubt(&parts).or(length_doubt(&line));
        if line.trace.form.has_signs {
            let obstacle = Obstacle::new("the line of a `conduct` before it has repeats");
            parts.trace.form.hide_repeats(&obstacle.at(site));
        }
        let is_exact = are_plain && own.position(parts.end) <= map.position(line.end);
        let is_sounding = |kind: &MarkKind| matches!(kind, MarkKind::Sounding(..));
        if is_exact {
            parts.trace.marks.retain(|mark| !is_sounding(&mark.kind));
            parts.trace.warp(|time| map.time(own.position(time)));
            parts.end = line.end;
        } else {
            line.trace.marks.retain(|mark| !is_sounding(&mark.kind));
            line.trace.warp(|time| own.time(map.position(time)));
            let end = own.time(map.position(line.end)).max(parts.end);
            let last = parts.trace.sounding().max_by_key(|(start, ..)| *start);
            let last = last.map_or(&self.at.settings, |(_, _, last)| last).clone();
            parts.trace.sound(parts.end, end, &last);
            parts.end = end;
            let obstacle = Obstacle::new("the tempo is that of a `conduct`").at(site);
            change_tempos(&mut parts, |own| {
                Voice::of_unknown_modifier(Modifier::Tempo(own.tempo.value), &obstacle, site)
            });
        }
        parts.trace.append(Trace {
            marks: line.trace.marks,
            faults: line.trace.faults,
            vague: line.trace.vague,
            has_layers: true,
            ..Trace::default()
        });
        if let Some(obstacle) = doubt {
            parts.trace.unknown(parts.end, &obstacle.doubt());
        }
        parts
    }
}
