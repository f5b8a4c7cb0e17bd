//! One part's work for one stretch, which any core can do.

use std::time::{Duration, Instant};

use super::{STRETCH, spool::Order};
use crate::synth::{Blueprint, Part, bus::Dry, message::Action};
use crate::{Error, Result};

/// The blocks of a stretch in which a part sounded, each with its index.
pub(super) type Stem = Vec<(usize, Dry)>;

enum Step {
    Install(Box<Part>),
    Apply(Action),
    Release,
}

#[derive(Default)]
pub(super) struct Lane {
    part: Option<Box<Part>>,
    steps: Vec<(usize, Step)>,
    stem: Stem,
    fault: Option<Error>,
    cost: Duration,
}

/// Queues an order for the lanes that it concerns, at a block of the coming stretch.
pub(super) fn deliver(
    lanes: &mut Vec<Lane>,
    block: usize,
    order: Order,
    blueprints: &[Blueprint],
) -> Result<()> {
    match order {
        Order::Install(index) => {
            let part = blueprints[index as usize].build()?;
            let slot = usize::from(part.slot);
            lanes.resize_with(lanes.len().max(slot + 1), Lane::default);
            lanes[slot].steps.push((block, Step::Install(part)));
        }
        Order::Apply(message) => lanes[usize::from(message.slot)]
            .steps
            .push((block, Step::Apply(message.action))),
        Order::Release => lanes
            .iter_mut()
            .for_each(|lane| lane.steps.push((block, Step::Release))),
    }
    Ok(())
}

impl Lane {
    pub fn is_idle(&self) -> bool {
        self.steps.is_empty() && self.part.as_ref().is_none_or(|part| part.is_asleep())
    }

    /// How long its last stretch took.
    pub fn cost(&self) -> Duration {
        self.cost
    }

    pub fn render(&mut self) {
        // The web has no clock in the standard library, and no threads to balance.
        let began = (!cfg!(target_family = "wasm")).then(Instant::now);
        let mut steps = self.steps.drain(..).peekable();
        let mut dry = Dry::SILENT;
        for block in 0..STRETCH {
            while let Some((_, step)) = steps.next_if(|(due, _)| *due <= block) {
                match (step, &mut self.part) {
                    (Step::Install(part), slot) => *slot = Some(part),
                    (Step::Apply(action), Some(part)) => part.apply(action),
                    (Step::Release, Some(part)) => part.release(),
                    (_, None) => {}
                }
            }
            let Some(part) = &mut self.part else { continue };
            if part.render(&mut dry) {
                self.stem.push((block, dry.clone()));
            }
            if part.take_fault() {
                self.fault = Some(part.failure());
            }
        }
        self.cost = began.map_or(Duration::ZERO, |began| began.elapsed());
    }

    /// Exchanges the stem that it has rendered for one that has been mixed.
    pub fn hand_over(&mut self, stem: &mut Stem) -> Result<()> {
        std::mem::swap(&mut self.stem, stem);
        self.stem.clear();
        if self.is_idle() {
            self.stem = Stem::new();
        }
        self.fault.take().map_or(Ok(()), Err)
    }
}
