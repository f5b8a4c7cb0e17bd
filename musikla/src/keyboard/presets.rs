//! Keyboards that are ready to play.

use super::{
    Action, Buffer, Flags, InputEvent, IntoTrigger, Keyboard, Piano, Trigger,
    command::{self, Command, Notice},
    event::{BEND, CONTROL},
};
use crate::{Music, cc, theory::Bend};

impl Keyboard {
    /// Two rows of white keys with their black keys, from middle C on `z`. See [`Piano`] for more.
    pub fn piano() -> Self {
        Piano::new().build()
    }

    /// A MIDI instrument as it is: its keys with their velocity, its pedals, controllers and wheel.
    pub fn midi() -> Self {
        let key = Action::new(|event| event.pitch()).flags(Flags::HOLD | Flags::EXTEND);
        Self::new()
            .bind(Trigger::ANY_NOTE, key.label("its note"))
            .bind(Trigger::MIDI, Action::new(controller).label("controllers"))
    }

    /// A key that starts a fresh take in a buffer, or ends the running one.
    ///
    /// The take replaces what the buffer held, unless nothing was played.
    pub fn bufslot(buffer: &Buffer, key: impl IntoTrigger) -> Self {
        Self::new().bind(key, record(buffer))
    }

    /// A looper. Each key toggles the loop of its buffer, and with Ctrl or Alt it records one.
    ///
    /// Most terminals cannot report Ctrl with a digit, so Alt does the same.
    ///
    /// ```
    /// use musikla::keyboard::{Buffer, Keyboard};
    ///
    /// let keys = Keyboard::piano();
    /// let slots = ["f1", "f2"].map(|key| (key, Buffer::new([&keys])));
    /// let looper = keys + Keyboard::bufpad(slots);
    /// ```
    pub fn bufpad(slots: impl IntoIterator<Item = (impl IntoTrigger, Buffer)>) -> Self {
        slots.into_iter().fold(Self::new(), |pad, (key, buffer)| {
            let key = key.into_trigger();
            let play = operating(&buffer, Buffer::finished_music);
            pad.bind(
                key.clone(),
                play.flags(Flags::TOGGLE | Flags::REPEAT).label("loop"),
            )
            .bind(key.clone().map(Trigger::ctrl), record(&buffer))
            .bind(key.map(Trigger::alt), record(&buffer))
        })
    }

    /// A key that starts and ends step entry on the studio's screen.
    pub fn steps(key: impl IntoTrigger) -> Self {
        Self::new().bind(key, notify(|| Notice::Steps).label("step entry"))
    }

    /// A key that opens the editor of a studio that performs a script.
    pub fn repl(key: impl IntoTrigger) -> Self {
        Self::new().bind(key, notify(|| Notice::Editor).label("editor"))
    }
}

/// An action that passes something on to the studio.
pub(crate) fn notify(notice: impl Fn() -> Notice + Send + Sync + 'static) -> Action {
    Action::run(move |_| drop(command::issue(Command::Notify(notice()))))
}

fn operating(buffer: &Buffer, operate: fn(&Buffer) -> Music) -> Action {
    let held = buffer.clone();
    let mut action = Action::new(move |_| operate(&held));
    action.buffer = Some(buffer.clone());
    action
}

fn record(buffer: &Buffer) -> Action {
    let retake = |buffer: &Buffer| {
        buffer.retake();
        Music::empty()
    };
    operating(buffer, retake).label("record")
}

fn controller(event: &InputEvent) -> Music {
    let [status, first, second] = event.message();
    let (first, second) = (i32::from(first), i32::from(second));
    match status & 0xF0 {
        CONTROL => cc(first, second),
        BEND => Bend::new((second << 7 | first) - 8192).into(),
        _ => Music::empty(),
    }
}
