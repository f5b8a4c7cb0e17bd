//! Notes as separate presses and releases, for whatever speaks MIDI.

use std::{
    cmp::Reverse,
    collections::{BinaryHeap, HashMap},
    hash::Hash,
};

/// A key that is let go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Switch<T, C> {
    pub time: T,
    pub channel: C,
    pub key: u8,
}

/// Holds the ends of sounding notes until they are due.
///
/// `T` is a time or a tick, and `C` a channel or a part. Before each press, call
/// [`release_due`](Self::release_due) until it gives nothing, so that at a shared time the release
/// comes first. Of overlapping notes on one key only the last to end releases it, since a
/// synthesizer would end them all.
#[derive(Debug)]
pub(crate) struct Switches<T, C> {
    ends: BinaryHeap<Reverse<(T, C, u8)>>,
    held: HashMap<(C, u8), u32>,
}

impl<T: Ord + Copy, C: Ord + Hash + Copy> Default for Switches<T, C> {
    fn default() -> Self {
        Self {
            ends: BinaryHeap::new(),
            held: HashMap::new(),
        }
    }
}

impl<T: Ord + Copy, C: Ord + Hash + Copy> Switches<T, C> {
    /// Notes a press that lasts until `end`, and tells whether the key was down already.
    pub fn press(&mut self, channel: C, key: u8, end: T) -> bool {
        self.ends.push(Reverse((end, channel, key)));
        let count = self.held.entry((channel, key)).or_default();
        *count += 1;
        *count > 1
    }

    /// The next release at or before `time`.
    pub fn release_due(&mut self, time: T) -> Option<Switch<T, C>> {
        while let Some(&Reverse((end, channel, key))) =
            self.ends.peek().filter(|next| next.0.0 <= time)
        {
            self.ends.pop();
            let count = self.held.entry((channel, key)).or_insert(1);
            *count -= 1;
            if *count == 0 {
                self.held.remove(&(channel, key));
                return Some(Switch {
                    time: end,
                    channel,
                    key,
                });
            }
        }
        None
    }
}
