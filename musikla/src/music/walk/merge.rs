//! Parallel parts, merged by start time.

use super::{Walk, turns::Turns};
use crate::{
    Error, ErrorKind, Result,
    music::{Event, Music, Position, node::Node, shift::Shift},
    theory::Time,
};

/// Parts that share their nodes can be far more than memory holds once they are opened.
const MOST_BRANCHES: usize = 500_000;

pub(super) struct Merge {
    branches: Vec<Branch>,
    /// The earliest that each branch's next event can start.
    turns: Turns,
    /// Presses of the pedal that wait for a slurred note, each with a turn after all the branches.
    late_presses: Vec<Event>,
}

struct Branch {
    walk: Walk,
    /// Fetched only in the branch's turn, so that no code runs early.
    next: Option<Event>,
}

impl Merge {
    pub fn new(music: Music, at: &Position, shift: Shift) -> Result<Self> {
        let mut branches = Vec::new();
        // Parts added one by one nest to the left; opening them here keeps the walk shallow.
        let mut start = at.nested();
        start.bars = at.bars.branch();
        start.fermatas.get_or_insert_default();
        let mut closed = vec![(music, start, shift)];
        while let Some((music, mut at, shift)) = closed.pop() {
            if branches.len() == MOST_BRANCHES {
                let message = format!("more than {MOST_BRANCHES} parts play together");
                return Err(Error::new(ErrorKind::Limit, message));
            }
            match music.node() {
                Some(Node::Parallel(parts)) => {
                    closed.extend(
                        parts
                            .iter()
                            .rev()
                            .map(|part| (part.clone(), at.clone(), shift)),
                    );
                }
                Some(Node::Sequence(parts)) if parts.len() == 1 => {
                    closed.push((parts[0].clone(), at, shift))
                }
                Some(Node::Group(inner)) => closed.push((inner.clone(), at, shift)),
                Some(Node::Transposed(inner, by)) => closed.push((inner.clone(), at, shift + *by)),
                // The end of another meter starts a bar, and another key may have to move: both need a
                // group of their own.
                Some(Node::Fixed(inner, context))
                    if context.meter() == at.context.meter()
                        && (shift == Shift::default() || context.key() == at.context.key()) =>
                {
                    at.set_stored_context(context);
                    closed.push((inner.clone(), at, shift));
                }
                _ => branches.push(Branch {
                    walk: Walk {
                        shift,
                        ..Walk::new(music, at)
                    },
                    next: None,
                }),
            }
        }
        let count = branches.len();
        for (index, branch) in branches.iter_mut().enumerate() {
            branch.walk.at.lines = at.lines.branch(index, count);
        }
        let turns = Turns::all_at(at.now, count);
        Ok(Self {
            branches,
            turns,
            late_presses: Vec::new(),
        })
    }

    pub fn next(&mut self) -> Option<Result<Event>> {
        loop {
            let (time, index) = self.turns.pop()?;
            let Some(branch) = self.branches.get_mut(index) else {
                match self.late_press(time) {
                    None => continue,
                    press => return press.map(Ok),
                }
            };
            let next = match branch.next {
                Some(_) => branch.next.take().map(Ok),
                None => branch.walk.next(),
            };
            match next {
                None => {}
                Some(Ok(event)) if event.start > time => {
                    self.turns.push((event.start, index));
                    branch.next = Some(event);
                }
                _ => {
                    let due = match branch.walk.ready.is_empty() {
                        true => branch.walk.now().max(time),
                        false => time,
                    };
                    self.turns.push((due, index));
                    match &next {
                        Some(Ok(event)) if event.pedal_is_down().is_some() && self.waits(event) => {
                        }
                        _ => return next,
                    }
                }
            }
        }
    }

    /// Keeps a press of the pedal for later if it would catch a slurred note.
    #[cold]
    fn waits(&mut self, pedal: &Event) -> bool {
        (self.late_presses).retain(|press| press.context.part() != pedal.context.part());
        let is_press = pedal.pedal_is_down() == Some(true);
        let Some(start) = is_press.then(|| self.overlap_end(pedal)).flatten() else {
            return false;
        };
        self.late_presses.push(pedal.clone().heard_at(start));
        self.turns.push((start, usize::MAX));
        true
    }

    #[cold]
    fn late_press(&mut self, time: Time) -> Option<Event> {
        let index = (self.late_presses.iter()).position(|press| press.start == time)?;
        Some(self.late_presses.remove(index))
    }

    pub fn overlap_end(&self, press: &Event) -> Option<Time> {
        let branches = self.branches.iter();
        (branches.filter_map(|branch| branch.walk.overlap_end(press))).max()
    }

    /// Moves `at` to the end of the longest branch, and carries on its count of bars.
    pub fn finish(&self, at: &mut Position) {
        let ends = || self.branches.iter().map(|branch| &branch.walk.at);
        let Some(longest) = ends()
            .rev()
            .max_by_key(|end| end.bars.rank(end.now.exact()))
        else {
            return;
        };
        let outer = std::mem::replace(&mut at.context, longest.context.clone());
        (at.now, at.bars) = (longest.now, at.bars.after_branch(&longest.bars));
        at.last_bar.clone_from(&longest.last_bar);
        at.set_context(outer);
    }
}
