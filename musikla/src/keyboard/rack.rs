//! Keyboards that are played together.

use super::{Keyboard, Performance, buffer::Taps, command::Mailbox, performance::Recorder};
use crate::{Result, Var, theory::Time};

/// The keyboards of a script or a performer, and what has been asked for them. Clones share all.
#[derive(Clone, Default)]
pub(crate) struct Rack {
    keyboards: Var<Vec<Keyboard>>,
    /// The buffers that listen to all of them.
    pub taps: Taps,
    pub mailbox: Mailbox,
    pub recorder: Var<Option<Recorder>>,
    /// Performances that are yet to start, each with its delay.
    pub replays: Var<Vec<(Performance, Time)>>,
}

impl Rack {
    pub fn of(keyboards: impl IntoIterator<Item = impl Into<Keyboard>>) -> Result<Self> {
        let rack = Self::default();
        keyboards
            .into_iter()
            .try_for_each(|keyboard| rack.add(keyboard.into()))?;
        Ok(rack)
    }

    pub fn add(&self, keyboard: Keyboard) -> Result<()> {
        keyboard.check()?;
        self.keyboards.update(|keyboards| {
            keyboards.retain(|old| old.id != keyboard.id && !old.is_abandoned());
            keyboards.push(keyboard);
        });
        Ok(())
    }

    pub fn all(&self) -> Vec<Keyboard> {
        self.keyboards.get()
    }

    pub fn open(&self) -> Vec<Keyboard> {
        let mut keyboards = self.all();
        keyboards.retain(|keyboard| !keyboard.is_closed());
        keyboards
    }
}
