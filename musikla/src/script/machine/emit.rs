//! Emitting music, and the groups and calls that shape it.

use std::{
    mem,
    sync::{Arc, atomic::Ordering::Relaxed},
};

use super::{Caller, Flow, Frame, Gathering, Kind, Machine, Saved};
use crate::{
    Music, Result, Voice,
    script::{Datum, failure},
};

/// How many parts are made ahead of the music at most.
const MOST_AHEAD: usize = 20_000;
/// Parts cannot be weighed, so emitting one costs steps.
const STEPS_PER_PART: u64 = 8;

impl Machine {
    /// The mark of the next part.
    #[inline]
    pub(super) fn mark(&self) -> usize {
        self.handed + self.parts.len()
    }

    #[inline]
    pub(super) fn gathering(&mut self) -> &mut Gathering {
        let innermost = self.gatherings.len() - 1;
        &mut self.gatherings[innermost]
    }

    #[inline]
    pub(super) fn emit(&mut self, value: Datum) -> Flow {
        match value {
            Datum::Music(music) => return self.play(music.grouped(), None, true),
            Datum::Setting(voice) => self.modify(&voice),
            other => self.last = other,
        }
        Flow::Next
    }

    pub(super) fn modify(&mut self, voice: &Voice) {
        self.play(voice.clone().into(), Some(voice), false);
    }

    #[inline]
    pub(super) fn play(&mut self, music: Music, change: Option<&Voice>, has_events: bool) -> Flow {
        self.parts.push(music);
        self.last = Datum::None;
        self.steps += STEPS_PER_PART;
        if let Some(change) = change {
            self.context = self.context.with(change);
            self.modifiers += 1;
        }
        if !has_events {
            return Flow::Next;
        }
        let innermost = self.gatherings.len() - 1;
        // Running ahead must not use up steps that playing would give back.
        let is_due = innermost == 0
            && (self.steps > self.realm.engine().max_steps / 8
                || self.is_script && self.realm.is_live.load(Relaxed));
        let gathering = self.gathering();
        gathering.pending += 1;
        if is_due || gathering.is_lazy || gathering.pending >= MOST_AHEAD {
            return self.pause(innermost);
        }
        Flow::Next
    }

    #[inline]
    pub(super) fn save(&self, scope: Option<Arc<crate::script::scope::Scope>>) -> Saved {
        Saved {
            scope,
            context: self.context.clone(),
            mark: self.mark(),
            modifiers: self.modifiers,
        }
    }

    /// Ends a group. Without modifiers its parts can stay as they are.
    #[inline]
    pub(super) fn close(&mut self, saved: Saved) {
        if let Some(scope) = saved.scope {
            self.scope = scope;
        }
        if saved.modifiers == self.modifiers {
            return;
        }
        let part = match saved.mark.checked_sub(self.handed) {
            Some(first) => join(&mut self.parts, first).grouped(),
            None => Music::restore(saved.context.clone()),
        };
        self.parts.push(part);
        (self.context, self.modifiers) = (saved.context, saved.modifiers);
    }

    /// Starts a block or an operand that ends before the instruction `end`.
    pub(super) fn enter(&mut self, kind: Kind, end: usize) {
        self.frames.push(Frame::Caller(Caller {
            kind,
            code: None,
            next: end,
            first: self.next,
            values: self.values.len(),
            saved: self.save(Some(Arc::clone(&self.scope))),
        }));
        self.last = Datum::None;
    }

    /// Makes the frame that comes next give a value.
    #[inline]
    pub(super) fn gather(&mut self, stores: bool) {
        let gathering = Gathering {
            frame: self.frames.len(),
            mark: self.mark(),
            stores: stores || self.gathering().stores,
            ..Gathering::default()
        };
        self.gatherings.push(gathering);
    }

    /// Ends the call, block or operand on top.
    pub(super) fn leave(&mut self) -> Flow {
        let Some(Frame::Caller(caller)) = self.frames.pop().filter(|_| !self.frames.is_empty())
        else {
            self.frames.clear();
            return Flow::Finished;
        };
        let is_gathered = self.gathering().frame == self.frames.len();
        if is_gathered {
            self.gatherings.pop();
            let first = caller.saved.mark - self.handed;
            let value = if first == self.parts.len() {
                mem::take(&mut self.last)
            } else {
                Datum::Music(join(&mut self.parts, first))
            };
            self.resume_with(caller, value);
        } else {
            let saved = self.go_back(caller);
            self.close(saved);
        }
        Flow::Next
    }

    #[inline]
    fn go_back(&mut self, caller: Caller) -> Saved {
        if let Some(code) = caller.code {
            self.code = code;
            self.calls -= 1;
        }
        self.next = caller.next;
        caller.saved
    }

    /// Goes on after a gathering, with its value.
    #[inline]
    pub(super) fn resume_with(&mut self, caller: Caller, value: Datum) {
        let saved = self.go_back(caller);
        self.values.push(match value {
            Datum::Music(music) => Datum::Music(music.grouped()),
            other => other,
        });
        if let Some(scope) = saved.scope {
            self.scope = scope;
        }
        (self.context, self.modifiers) = (saved.context, saved.modifiers);
    }

    /// `return`: ends all that is open in the innermost function or block, then that itself.
    pub(super) fn exit(&mut self) -> Result<Flow> {
        let value = self.pop().stored(&self.context);
        while self.frames.len() > 1 {
            match self.frames.pop() {
                Some(Frame::Group(saved)) => self.close(saved),
                Some(Frame::Caller(caller)) if caller.kind == Kind::Operand => {
                    self.gatherings.pop();
                    self.parts.truncate(caller.saved.mark - self.handed);
                    (self.context, self.modifiers) = (caller.saved.context, caller.saved.modifiers);
                }
                Some(caller @ Frame::Caller(_)) => {
                    self.frames.push(caller);
                    break;
                }
                _ => {}
            }
        }
        if let Some(Frame::Caller(caller)) = self.frames.last() {
            let has_music = caller.saved.mark != self.mark();
            self.values.truncate(caller.values);
            if has_music && !matches!(value, Datum::None | Datum::Music(_)) {
                let message = format!("{} cannot be returned after music", value.kind());
                return Err(failure(message).with_help(
                    "a function gives either music or another value, and a modifier is music",
                ));
            }
        }
        // The last instruction of any code is a `Leave`, which ends the frame on top.
        self.next = self.code.ops.len() - 1;
        Ok(self.emit(value))
    }
}

/// Takes the parts from `first` on, as one.
#[inline]
pub(super) fn join(parts: &mut Vec<Music>, first: usize) -> Music {
    if first + 1 == parts.len() {
        return parts.pop().unwrap_or_default();
    }
    Music::sequence(parts.drain(first..))
}
