//! Which bindings an event starts and stops.

use musikla_syntax::tables::keys::Input;

use super::{Engine, Slot, Source};
use crate::{
    keyboard::{Action, InputEvent, Trigger, trigger::Kind},
    theory::Time,
};

/// A key that is down, with the bindings that its press found. Its release goes to those, so
/// neither a modifier key nor a changed keyboard can leave a note hanging.
pub(super) struct Switch {
    source: Source,
    id: (Trigger, u8),
    press: InputEvent,
    bindings: Vec<(Slot, Action)>,
}

impl Engine {
    /// Lets go of every key that a source holds, and gives the releases.
    pub fn release_all(&mut self, now: Time, source: Source) -> Vec<InputEvent> {
        let held = self.down.iter().filter(|switch| switch.source == source);
        let mut releases: Vec<_> = held.map(|switch| switch.press.released()).collect();
        releases.retain(|release| self.input(now, source, *release));
        releases
    }

    pub(super) fn dispatch(&mut self, now: Time, source: Source, event: InputEvent) -> bool {
        let (streams, bindings): (Vec<_>, Vec<_>) = self
            .bindings(source, &event)
            .into_iter()
            .partition(|(slot, action)| {
                event.switch().is_none() || takes_every_event(slot.key, action)
            });
        let mut is_bound = !streams.is_empty();
        for (mut slot, action) in streams {
            slot.switch = None;
            // With nothing to release, every second event stands for the release.
            let stops = action.flags.hold || action.flags.toggle;
            if !(stops && self.stop(now, |playing| playing == slot)) {
                self.start(now, slot, action, event);
            }
        }
        let Some(id) = event.switch() else {
            return is_bound;
        };
        let find = |is_meant: &dyn Fn(&Switch) -> bool| {
            self.down
                .iter()
                .position(|switch| switch.source == source && is_meant(switch))
        };
        // If Shift comes up first, a key that went down as `!` comes up as `1`.
        let place = find(&|switch| switch.id == id)
            .or_else(|| find(&|switch| !event.pressed() && switch.press.shares_place(&event)));
        match (place, event.pressed()) {
            (None, true) => {
                is_bound |= !bindings.is_empty();
                for (slot, action) in bindings.iter().filter(|(_, action)| !action.flags.release) {
                    self.fire(now, *slot, action.clone(), event);
                }
                self.down.push(Switch {
                    source,
                    id,
                    press: event,
                    bindings,
                });
            }
            (Some(place), false) => {
                for (slot, action) in self.down.remove(place).bindings {
                    is_bound = true;
                    self.let_go(now, slot, action, event);
                }
            }
            _ => {}
        }
        is_bound
    }

    fn bindings(&self, source: Source, event: &InputEvent) -> Vec<(Slot, Action)> {
        let only = match source {
            Source::Simulated(only) => only,
            Source::Input(_) | Source::Replay(_) => None,
        };
        let mut found = Vec::new();
        for keyboard in self.keyboards(only) {
            found.extend(keyboard.matching(event).into_iter().map(|(key, action)| {
                let switch = event.switch().filter(|_| matches!(key.0, Kind::Any(_)));
                (
                    Slot {
                        keyboard: keyboard.id,
                        key,
                        switch,
                    },
                    action,
                )
            }));
        }
        found
    }

    fn fire(&mut self, now: Time, slot: Slot, action: Action, event: InputEvent) {
        if !(action.flags.toggle && self.stop(now, |playing| playing == slot)) {
            self.start(now, slot, action, event);
        }
    }

    fn let_go(&mut self, now: Time, slot: Slot, action: Action, event: InputEvent) {
        let flags = action.flags;
        let has_two_edges = matches!(slot.key.0, Kind::Any(Input::AnyKey | Input::MouseClick));
        if flags.release || (has_two_edges && !flags.hold && !flags.toggle) {
            if !self.keyboards(Some(slot.keyboard)).is_empty() {
                self.fire(now, slot, action, event);
            }
        } else if flags.hold && !flags.toggle {
            self.stop(now, |playing| playing == slot);
        }
    }
}

/// Whether a binding sees each message, rather than a key that goes down and up.
fn takes_every_event(key: Trigger, action: &Action) -> bool {
    let flags = action.flags;
    key == Trigger::MIDI
        || (key == Trigger::PEDAL && !(flags.hold || flags.toggle || flags.release))
}
