//! Parallel parts, merged by start time.

use super::{Walk, turns::Turns};
use crate::{
    Error, ErrorKind, Result,
    music::{Event, Music, Position, node::Node, shift::Shift},
};

/// Parts that share their nodes can be far more than memory holds once they are opened.
const MOST_BRANCHES: usize = 500_000;

pub(super) struct Merge {
    branches: Vec<Branch>,
    /// The earliest that each branch's next event can start.
    turns: Turns,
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
        let mut closed = vec![(music, at.nested(), shift)];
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
                Some(Node::Fixed(inner, context)) => {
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
        let turns = Turns::all_at(at.now, branches.len());
        Ok(Self { branches, turns })
    }

    pub fn next(&mut self) -> Option<Result<Event>> {
        loop {
            let (time, index) = self.turns.pop()?;
            let branch = &mut self.branches[index];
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
                    return next;
                }
            }
        }
    }

    /// Moves `at` to the end of the longest branch, and carries on its count of bars.
    pub fn finish(&self, at: &mut Position) {
        let ends = || self.branches.iter().map(|branch| &branch.walk.at);
        // Of equally long branches, one that has checked its bars knows them best.
        let Some(longest) = ends()
            .rev()
            .max_by_key(|end| (end.now, !end.bars.may_be_pickup))
        else {
            return;
        };
        let outer = std::mem::replace(&mut at.context, longest.context.clone());
        (at.now, at.bars) = (longest.now, longest.bars);
        at.set_context(outer);
    }
}
