//! Those who are told what is heard: the host and the outputs.

use std::collections::VecDeque;

use super::lock;
use crate::{
    Error,
    play::{
        Notice, NoticeKind, TrackId,
        outlet::{Heard, Outlet},
        track::TrackState,
    },
    theory::Time,
};

/// For a host that never polls, the oldest are dropped beyond these.
const MOST_NOTICES: usize = 4096;
const MOST_ALARMS: usize = 256;

#[derive(Default)]
pub(in crate::play) struct Audience {
    /// Each with its place in the order of both queues.
    notices: VecDeque<(u64, Notice)>,
    /// Failures are kept apart, so that a flood of notes cannot push one out.
    alarms: VecDeque<(u64, Notice)>,
    count: u64,
    pub outlets: Vec<Outlet>,
    pub first_failure: Option<Error>,
}

impl Audience {
    pub fn notify(&mut self, time: Time, track: TrackId, kind: NoticeKind) {
        if self.notices.len() == MOST_NOTICES {
            self.notices.pop_front();
        }
        self.count += 1;
        self.notices.push_back((
            self.count,
            Notice {
                time,
                track: Some(track),
                kind,
            },
        ));
    }

    pub fn alarm(&mut self, time: Time, track: Option<TrackId>, kind: NoticeKind) {
        if self.alarms.len() == MOST_ALARMS {
            self.alarms.pop_front();
        }
        self.count += 1;
        self.alarms
            .push_back((self.count, Notice { time, track, kind }));
    }

    pub fn fail(&mut self, time: Time, track: Option<&TrackState>, error: Error) {
        if let Some(track) = track {
            *lock(&track.error) = Some(error.clone());
        }
        self.first_failure.get_or_insert_with(|| error.clone());
        self.alarm(time, track.map(|track| track.id), NoticeKind::Failed(error));
    }

    pub fn next_notice(&mut self) -> Option<Notice> {
        let next = self.notices.front().map_or(u64::MAX, |(place, _)| *place);
        let alarm = self.alarms.pop_front_if(|(place, _)| *place < next);
        alarm
            .or_else(|| self.notices.pop_front())
            .map(|(_, notice)| notice)
    }

    pub fn tell(&mut self, heard: &Heard) {
        self.outlets
            .iter_mut()
            .for_each(|outlet| outlet.send(heard));
    }

    pub fn check_outlets(&mut self, now: impl Fn() -> Time) {
        while let Some(error) = self.outlets.iter_mut().find_map(Outlet::new_failure) {
            self.fail(now(), None, error);
        }
    }
}
