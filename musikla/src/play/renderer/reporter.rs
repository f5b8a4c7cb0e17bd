//! The audio thread's end of the queue of reports.

use rtrb::Producer;

use crate::play::{
    TrackId,
    protocol::{News, Report},
};

/// Room that is kept for the reports that cannot be put off: a few for each track.
const RESERVE: usize = 8 * super::MOST_TRACKS;

pub(in crate::play) struct Reporter {
    reports: Producer<Report>,
    /// The first frame of the block at hand.
    pub frame: u64,
    /// The track at hand.
    pub track: TrackId,
}

impl Reporter {
    pub fn new(reports: Producer<Report>) -> Self {
        Self {
            reports,
            frame: 0,
            track: TrackId(0),
        }
    }

    /// Work that reports is put off while this is false, since a lost report is a hanging note.
    pub fn has_room(&self) -> bool {
        self.reports.slots() > RESERVE
    }

    /// Reports something that happens `offset` frames into the block.
    pub fn send(&mut self, offset: f64, news: News) {
        let frame = self.frame.saturating_add_signed(offset.round() as i64);
        let report = Report {
            frame,
            track: self.track,
            news,
        };
        // If even the reserve is used up, leaking is better than freeing here.
        std::mem::forget(self.reports.push(report));
    }
}
