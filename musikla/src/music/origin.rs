//! Where an event is written, in four bytes.
//!
//! Each text that holds notation leases a range of numbers, and an origin is one of them. A script
//! has a number for each byte, so a note leads back to its token. A table of `music!` has one for each
//! step, which leads to the line of the `||` after it, or else to that of the macro. A script's lease
//! ends with it, so reloading takes no more memory.

use std::{
    collections::BTreeMap,
    fmt,
    sync::{Mutex, MutexGuard, PoisonError, Weak},
};

use super::Event;

/// A place in a text that is leased. It takes no part in an event's equality.
#[derive(Clone, Copy)]
pub(crate) struct Origin(u32);

/// Its number depends on what else the program has played, so equal events would look different.
impl fmt::Debug for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

/// A text that origins point into.
pub(crate) trait OriginText: Send + Sync {
    /// The place of an offset, such as `song.mkl:3:5`.
    fn place_of(&self, offset: usize) -> String;
}

/// The numbers of one text, until this is dropped.
#[derive(Debug)]
pub(crate) struct OriginLease(Origin);

/// The origins of a table's steps.
pub(crate) struct StepOrigins {
    first: Origin,
    /// From `first`. If there are none, each step's is its index.
    offsets: Box<[u32]>,
}

struct Leases {
    /// By their first number, the count of their numbers and their text.
    texts: BTreeMap<u32, (u32, Weak<dyn OriginText>)>,
    /// Numbers are taken in rotation, so that an old event does not soon point into a new text.
    next: u32,
}

/// The numbers below are for tables that got no lease, and lead nowhere.
const FIRST_LEASED: u32 = 1 << 26;

fn leases() -> MutexGuard<'static, Leases> {
    static LEASES: Mutex<Leases> = Mutex::new(Leases {
        texts: BTreeMap::new(),
        next: FIRST_LEASED,
    });
    LEASES.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Leases {
    /// The first of so many free numbers from `start` on.
    fn gap(&self, mut start: u32, count: u32) -> Option<u32> {
        let before = self.texts.range(..start).next_back();
        for (first, (taken, _)) in before.into_iter().chain(self.texts.range(start..)) {
            if start.checked_add(count)? <= *first {
                break;
            }
            start = start.max(first + taken);
        }
        start.checked_add(count).map(|_| start)
    }
}

impl OriginLease {
    /// Numbers for the offsets from 0 to `last`. If none are left, its origins lead nowhere.
    pub fn new(text: Weak<dyn OriginText>, last: usize) -> Self {
        let (mut leases, count) = (leases(), u32::try_from(last + 1).unwrap_or(u32::MAX));
        let gap = (leases.gap(leases.next, count)).or_else(|| leases.gap(FIRST_LEASED, count));
        let Some(first) = gap else {
            return Self(Origin::NONE);
        };
        leases.next = first + count;
        leases.texts.insert(first, (count, text));
        Self(Origin(first))
    }

    pub fn first(&self) -> Origin {
        self.0
    }
}

impl Drop for OriginLease {
    fn drop(&mut self) {
        leases().texts.remove(&self.0.0);
    }
}

impl Origin {
    /// For an event that is not written in the notation.
    pub const NONE: Self = Self(0);

    #[inline]
    pub fn plus(self, offset: usize) -> Self {
        Self(self.0.wrapping_add(offset as u32))
    }

    /// Its place, unless it has none or its script is gone.
    pub fn text(self) -> Option<String> {
        let (text, offset) = {
            let leases = leases();
            let (first, (count, text)) = leases.texts.range(..=self.0).next_back()?;
            (self.0 - first < *count).then(|| (text.clone(), self.0 - first))?
        };
        // The lock is free again, since this may be the text's last user.
        Some(text.upgrade()?.place_of(offset as usize))
    }
}

impl StepOrigins {
    /// For steps that are numbered in turn.
    pub fn counted_from(first: Origin) -> Self {
        let offsets = Box::default();
        Self { first, offsets }
    }

    /// For steps at these offsets of a text.
    #[cfg(feature = "script")]
    pub fn at_offsets(lease: &OriginLease, offsets: Vec<u32>) -> Self {
        Self {
            first: lease.first(),
            offsets: offsets.into(),
        }
    }

    #[inline]
    pub(super) fn of(&self, index: usize) -> Origin {
        (self.first).plus(self.offsets.get(index).map_or(index, |at| *at as usize))
    }

    /// The place that a wrong bar names. A script has none here, since it locates its errors itself.
    pub(super) fn of_bar_check(&self, index: usize) -> Option<String> {
        self.offsets.is_empty().then(|| self.of(index).text())?
    }
}

impl Event {
    /// Where it is written: `file:line:column` in a script, and `file:line` in Rust.
    #[cfg(any(test, feature = "score"))]
    pub(crate) fn origin_text(&self) -> Option<String> {
        self.origin.text()
    }
}

#[cfg(test)]
mod tests;
