//! How far the audio side has come, and how much of that has been heard.

use std::{
    sync::atomic::{AtomicBool, AtomicI64, AtomicU32, AtomicU64, Ordering},
    time::{Duration, Instant},
};

use crate::theory::Time;

/// A host that takes more than this without a pause is not keeping time.
const LONGEST_BURST: Duration = Duration::from_millis(250);

/// A count of frames that one thread writes and others read.
#[derive(Debug, Default)]
pub(super) struct Frames(AtomicU64);

impl Frames {
    pub fn get(&self) -> u64 {
        self.0.load(Ordering::Acquire)
    }

    pub fn set(&self, frames: u64) {
        self.0.store(frames, Ordering::Release);
    }
}

/// A factor that one thread writes and others read.
#[derive(Debug, Default)]
pub(super) struct Factor(AtomicU32);

impl Factor {
    pub fn get(&self) -> f32 {
        f32::from_bits(self.0.load(Ordering::Acquire))
    }

    pub fn set(&self, factor: f32) {
        self.0.store(factor.to_bits(), Ordering::Release);
    }
}

/// A condition that one thread raises and others see.
#[derive(Debug, Default)]
pub(super) struct Flag(AtomicBool);

impl Flag {
    pub fn get(&self) -> bool {
        self.0.load(Ordering::Acquire)
    }

    pub fn set(&self, raised: bool) {
        self.0.store(raised, Ordering::Release);
    }

    pub fn take(&self) -> bool {
        self.0.swap(false, Ordering::AcqRel)
    }
}

/// Everything here counts frames at the synthesizer's rate, from the player's start.
#[derive(Debug)]
pub(super) struct Clock {
    pub rate: u32,
    /// Time passes only as frames are asked for.
    pub is_stepped: bool,
    /// The first frame of the next block to be synthesized.
    pub rendered: Frames,
    /// The frames that the host has been given.
    pub delivered: Frames,
    /// The most that the host has lately taken at once.
    pub buffer: Frames,
    /// The end of the last tail that could be heard.
    pub sounding_until: Frames,
    pub closed: Flag,
    /// The renderer has faded out after the player closed, or has been dropped.
    pub stopped: Flag,
    pub effect_failed: Flag,
    epoch: Instant,
    /// Nanoseconds from the epoch to when frame zero would have been asked for, at today's pace.
    origin: AtomicI64,
    /// The frames that the host has taken in its current callback.
    burst: Frames,
    /// Until so many nanoseconds from the epoch, a request belongs to that callback.
    burst_ends: AtomicI64,
    latency: Frames,
    added_latency: Duration,
    heard: AtomicU64,
    present: AtomicU64,
}

impl Clock {
    pub fn new(rate: u32, is_stepped: bool, added_latency: Duration) -> Self {
        Self {
            rate,
            is_stepped,
            rendered: Frames::default(),
            delivered: Frames::default(),
            buffer: Frames::default(),
            sounding_until: Frames::default(),
            closed: Flag::default(),
            stopped: Flag::default(),
            effect_failed: Flag::default(),
            epoch: Instant::now(),
            origin: AtomicI64::new(0),
            burst: Frames::default(),
            burst_ends: AtomicI64::new(0),
            latency: Frames::default(),
            added_latency,
            heard: AtomicU64::new(0),
            present: AtomicU64::new(0),
        }
    }

    pub fn frames(&self, duration: Duration) -> u64 {
        (duration.as_secs_f64() * f64::from(self.rate)).round() as u64
    }

    pub fn time(&self, frames: u64) -> Time {
        Time::from_ticks(frames, self.rate)
    }

    /// Notes that the host wants so many frames, the first of which is heard after `latency`.
    pub fn request(&self, frames: u64, latency: Duration) {
        let delivered = self.nanoseconds_in(self.delivered.get());
        self.origin
            .store(self.nanoseconds() - delivered, Ordering::Release);
        self.latency.set(self.frames(latency + self.added_latency));
        // Callbacks vary in length, so a long one is forgotten slowly.
        let usual = self.buffer.get();
        self.buffer
            .set(frames.min(self.rate.into()).max(usual - usual / 64));
    }

    /// As `request`, for a host that may fill one buffer piece by piece, as rodio and kira do.
    ///
    /// Pieces that follow each other at over twice their own pace count as one request. Otherwise
    /// the end of the buffer would pass for heard as soon as it had been rendered.
    pub fn request_piece(&self, frames: u64) {
        let (now, burst) = (self.nanoseconds(), self.burst.get() + frames);
        let ends = now + self.nanoseconds_in(frames) / 2;
        if now < self.burst_ends.swap(ends, Ordering::Relaxed)
            && burst <= self.frames(LONGEST_BURST)
        {
            self.burst.set(burst);
            self.buffer.set(self.buffer.get().max(burst));
        } else {
            self.burst.set(frames);
            self.request(frames, Duration::ZERO);
        }
    }

    /// The frame that is being heard. It never goes back.
    pub fn heard(&self) -> u64 {
        let delivered = self.delivered.get();
        if self.is_stepped {
            return delivered;
        }
        let heard = self
            .running()
            .saturating_sub(self.latency.get())
            .min(delivered);
        self.heard.fetch_max(heard, Ordering::AcqRel).max(heard)
    }

    /// Like `rendered` and never ahead of it, but moving smoothly between callbacks.
    ///
    /// A late callback does not set it back, since keys must keep the order they were played in.
    pub fn present(&self) -> u64 {
        let rendered = self.rendered.get();
        if self.is_stepped {
            return rendered;
        }
        let present = self.running().min(rendered);
        self.present
            .fetch_max(present, Ordering::AcqRel)
            .max(present)
    }

    fn running(&self) -> u64 {
        let elapsed = self.nanoseconds() - self.origin.load(Ordering::Acquire);
        (elapsed as f64 * 1e-9 * f64::from(self.rate)) as u64
    }

    fn nanoseconds_in(&self, frames: u64) -> i64 {
        (frames as f64 * 1e9 / f64::from(self.rate)) as i64
    }

    fn nanoseconds(&self) -> i64 {
        self.epoch.elapsed().as_nanos() as i64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_late_callback_does_not_set_the_present_back() {
        let clock = Clock::new(48_000, false, Duration::ZERO);
        clock.request(32, Duration::ZERO);
        clock.rendered.set(64);
        clock.delivered.set(32);
        while clock.present() < 64 {}
        clock.request(32, Duration::ZERO);
        assert_eq!(clock.present(), 64);
    }
}
