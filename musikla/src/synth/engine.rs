//! The audio side of one track: its parts, summed. Nothing here allocates, frees, locks or waits.

use super::bus::{Bus, Dry};
use super::message::Message;
use super::part::Part;

/// The most parts that a track holds. One more takes the place of the longest unused.
pub(super) const MOST_PARTS: usize = 1024;

pub(crate) struct Engine {
    /// By slot. It never grows past its first capacity.
    parts: Vec<Option<Box<Part>>>,
    dry: Box<Dry>,
    faulted: bool,
}

impl Engine {
    pub fn new() -> Self {
        Self {
            parts: Vec::with_capacity(MOST_PARTS),
            dry: Box::new(Dry::SILENT),
            faulted: false,
        }
    }

    /// Adds a part, and returns the one that it displaces, to be dropped on another thread.
    #[must_use]
    pub fn install(&mut self, part: Box<Part>) -> Option<Box<Part>> {
        let slot = usize::from(part.slot);
        if self.parts.len() <= slot {
            self.parts.resize_with(slot + 1, || None);
        }
        self.parts[slot].replace(part)
    }

    pub fn apply(&mut self, message: Message) {
        if let Some(Some(part)) = self.parts.get_mut(usize::from(message.slot)) {
            part.apply(message.action);
        }
    }

    /// Adds one block to `bus`. Returns false, with the bus untouched, if nothing sounded.
    pub fn render(&mut self, bus: &mut Bus) -> bool {
        let mut sounded = false;
        for part in self.parts.iter_mut().flatten() {
            if part.render(&mut self.dry) {
                bus.add_dry(&self.dry);
                sounded = true;
            }
            self.faulted |= part.take_fault();
        }
        sounded
    }

    /// Lets go of every note and pedal; what sounds dies away.
    pub fn release_all(&mut self) {
        self.parts
            .iter_mut()
            .flatten()
            .for_each(|part| part.release());
    }

    /// Whether nothing more will sound until a note starts.
    pub fn is_asleep(&self) -> bool {
        self.parts.iter().flatten().all(|part| part.is_asleep())
    }

    /// Whether a part has failed, and lost its notes, since the last call.
    pub fn take_fault(&mut self) -> bool {
        std::mem::take(&mut self.faulted)
    }
}
