//! A queue of things that wait for their time.

use std::{cmp::Ordering, collections::BinaryHeap};

/// Something that has a place in time.
pub(crate) trait Due {
    fn due(&self) -> impl Ord;
}

/// Gives the soonest first, and things of one time in the order they came.
pub(crate) struct Agenda<T> {
    heap: BinaryHeap<Entry<T>>,
    received: u64,
}

impl<T: Due> Agenda<T> {
    /// It allocates again only to hold more than `capacity`, which the audio thread relies on.
    pub fn with_capacity(capacity: usize) -> Self {
        Self {
            heap: BinaryHeap::with_capacity(capacity),
            received: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.heap.len()
    }

    pub fn push(&mut self, item: T) {
        self.received += 1;
        let serial = self.received;
        self.heap.push(Entry { item, serial });
    }

    pub fn peek(&self) -> Option<&T> {
        self.heap.peek().map(|entry| &entry.item)
    }

    pub fn pop(&mut self) -> Option<T> {
        self.heap.pop().map(|entry| entry.item)
    }

    pub fn clear(&mut self) {
        self.heap.clear();
    }
}

struct Entry<T> {
    item: T,
    serial: u64,
}

/// The earliest is the greatest, which the heap gives first.
impl<T: Due> Ord for Entry<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        (other.item.due(), other.serial).cmp(&(self.item.due(), self.serial))
    }
}

impl<T: Due> PartialOrd for Entry<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Entry<T> {
    fn eq(&self, other: &Self) -> bool {
        self.serial == other.serial
    }
}

impl<T> Eq for Entry<T> {}
