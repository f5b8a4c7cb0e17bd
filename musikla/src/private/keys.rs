//! What `@keyboard` expands to.

use crate::keyboard::{Action, InputEvent, IntoTrigger, Trigger};
use crate::theory::Pitch;
use crate::{Music, Result};

pub fn key(value: impl IntoTrigger) -> Result<Trigger> {
    value.into_trigger()
}

pub fn key_note(step: i32, alteration: i32) -> Result<Pitch> {
    Pitch::at_step(step, alteration)
}

pub fn key_pitch(event: &InputEvent) -> Pitch {
    event.pitch()
}

/// Each press runs a fresh clone of `make`, which may therefore change what it has captured.
pub fn action(make: impl FnOnce(&InputEvent) -> Music + Clone + Send + Sync + 'static) -> Action {
    Action::new(move |event| make.clone()(event))
}

/// Music that is made anew each time it is reached, and whose modifiers last.
pub fn afresh(make: impl FnOnce() -> Music + Clone + Send + Sync + 'static) -> Music {
    Music::lazy(move |_| make.clone()())
}

pub fn prefixed(prefix: Music, action: Action) -> Action {
    action.after(prefix)
}
