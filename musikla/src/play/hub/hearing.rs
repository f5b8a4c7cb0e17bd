//! Acting on the audio side's reports, each at the time at which it is heard.

use std::{mem, time::Duration};

use super::State;
use crate::{
    Error, ErrorKind,
    play::{
        NoticeKind, TrackId,
        clock::Clock,
        protocol::{Command, News, Report, Step},
    },
    theory::Time,
};

impl State {
    pub(super) fn catch_up(&mut self, clock: &Clock, stall_limit: Duration) {
        if self.is_closed {
            return;
        }
        // Read first, so that every report from before these is in the queue already.
        let (has_stopped, heard) = (clock.stopped.get(), clock.heard());
        self.outbox.flush();
        while let Ok(report) = self.reports.pop() {
            self.file(report);
        }
        while let Some(report) = self.unheard.pop_front_if(|report| report.frame < heard) {
            self.hear(clock.time(report.frame), report.track, report.news);
        }
        let now = || clock.time(heard);
        for deck in self.decks.values_mut() {
            if deck
                .feeder
                .take_if(|feeder| feeder.has_stalled(stall_limit))
                .is_some()
            {
                self.audience
                    .fail(now(), Some(&deck.track), stalled(stall_limit));
                self.outbox.send(deck.track.id, Command::Abort(deck.id));
            }
        }
        if clock.effect_failed.take() {
            let error = Error::new(
                ErrorKind::Other,
                "your effect panicked, and is left out from now on",
            );
            self.audience.fail(now(), None, error);
        }
        self.audience.check_outlets(now);
        if has_stopped {
            self.close(now());
        }
    }

    /// Sorts a report by its time, but never before an earlier one of its own track.
    fn file(&mut self, mut report: Report) {
        if let (Some((_, latest)), false) = (
            self.tracks.get_mut(&report.track),
            matches!(report.news, News::Garbage(_)),
        ) {
            report.frame = report.frame.max(*latest);
            *latest = report.frame;
            let place = self
                .unheard
                .partition_point(|other| other.frame <= report.frame);
            self.unheard.insert(place, report);
        }
    }

    fn hear(&mut self, time: Time, track: TrackId, news: News) {
        match news {
            News::Deck(id, step) => {
                let Some(deck) = self.decks.get_mut(&id) else {
                    return;
                };
                deck.hear(time, step, &mut self.audience);
                if matches!(step, Step::Over)
                    && self
                        .decks
                        .values()
                        .all(|deck| deck.track.id != track || deck.is_over)
                {
                    self.decks[&id].track.is_playing.set(false);
                    self.audience.notify(time, track, NoticeKind::Ended);
                }
            }
            News::Paused(paused) => {
                for deck in self
                    .decks
                    .values_mut()
                    .filter(|deck| deck.track.id == track)
                {
                    deck.hush(time, paused, &mut self.audience);
                }
            }
            News::Retired(deck) => {
                self.decks.remove(&deck.id);
                if self.decks.values().all(|deck| deck.track.id != track) {
                    self.tracks.remove(&track);
                    self.outbox.send(track, Command::Remove);
                }
            }
            News::Garbage(_) => {}
        }
    }

    /// Notes that the sound card has gone, or with `None` that it is back. Ports rest meanwhile.
    #[cfg(feature = "live")]
    pub fn set_lost(&mut self, clock: &Clock, error: Option<Error>) {
        use crate::play::protocol::Control;

        let time = clock.time(clock.heard());
        for deck in self.decks.values_mut() {
            let is_paused = super::lock(&deck.track.controls)[Control::Gate as usize] == 0.0;
            deck.hush(time, is_paused || error.is_some(), &mut self.audience);
        }
        if let Some(error) = &error {
            self.audience
                .alarm(time, None, NoticeKind::DeviceLost(error.clone()));
        }
        self.lost = error;
    }

    /// Ends every track where it is.
    pub fn close(&mut self, time: Time) {
        self.is_closed = true;
        for mut deck in mem::take(&mut self.decks).into_values() {
            deck.hear(time, Step::Over, &mut self.audience);
        }
        for (track, _) in mem::take(&mut self.tracks).into_values() {
            track.dial.speed.set(0.0);
            if track.is_playing.take() {
                self.audience.notify(time, track.id, NoticeKind::Ended);
            }
        }
    }
}

fn stalled(limit: Duration) -> Error {
    let message = format!("this music's code ran for {limit:?} without giving the next event");
    Error::new(ErrorKind::Limit, message).with_help(
        "do slow work elsewhere and pass it in through a `Var`, or raise `Settings::stall_limit`",
    )
}
