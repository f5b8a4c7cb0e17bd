//! Whose turn it is among parallel parts.

use std::{
    cmp::Reverse,
    collections::{BinaryHeap, VecDeque},
};

use crate::theory::Time;

/// A time, and the branch that is due then. At one time, the earlier branch goes first.
pub(super) type Turn = (Time, usize);

/// A priority queue that takes constant time for parts that move in step.
pub(super) struct Turns {
    in_order: VecDeque<Turn>,
    /// The turns that fitted at neither end.
    others: BinaryHeap<Reverse<Turn>>,
}

impl Turns {
    pub fn all_at(time: Time, branches: usize) -> Self {
        Self {
            in_order: (0..branches).map(|index| (time, index)).collect(),
            others: BinaryHeap::new(),
        }
    }

    #[inline]
    pub fn push(&mut self, turn: Turn) {
        if self.in_order.back().is_none_or(|last| *last < turn) {
            self.in_order.push_back(turn);
        } else if turn < self.in_order[0] {
            self.in_order.push_front(turn);
        } else {
            self.others.push(Reverse(turn));
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Turn> {
        let is_sooner = |other: &Turn| self.in_order.front().is_none_or(|first| other < first);
        match self.others.peek() {
            Some(Reverse(other)) if is_sooner(other) => self.others.pop().map(|turn| turn.0),
            _ => self.in_order.pop_front(),
        }
    }
}
