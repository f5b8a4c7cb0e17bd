//! What sets an action off.

use std::{fmt, str::FromStr};

use musikla_syntax::{
    diagnostic::quoted,
    suggest::closest,
    tables::keys::{Held, INPUTS, Input, NAMES, Stroke},
};

use crate::{Error, Music, Result, theory::Pitch};

/// A key, a key of a MIDI instrument, or a kind of event: the left side of a binding.
///
/// It prints in the form that it is parsed from.
///
/// ```
/// use musikla::{keyboard::Trigger, theory::Pitch};
///
/// assert_eq!("Ctrl+A".parse::<Trigger>()?.to_string(), "ctrl+shift+a");
/// assert_eq!("[C4]".parse::<Trigger>()?, Trigger::from(Pitch::MIDDLE_C));
/// assert_eq!("alt+[16]".parse::<Trigger>()?, Trigger::code(16).alt());
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Trigger(pub(crate) Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Stroke(Stroke),
    Code(Held, u32),
    Note(u8),
    Any(Input),
}

impl Trigger {
    /// Any computer key going down or up.
    pub const ANY_KEY: Self = Self(Kind::Any(Input::AnyKey));
    /// Any key of a MIDI instrument.
    pub const ANY_NOTE: Self = Self(Kind::Any(Input::AnyNote));
    /// Any MIDI channel message.
    pub const MIDI: Self = Self(Kind::Any(Input::Midi));
    /// The sustain pedal moving.
    pub const PEDAL: Self = Self(Kind::Any(Input::Pedal));
    /// The mouse moving.
    pub const MOUSE_MOVE: Self = Self(Kind::Any(Input::MouseMove));
    /// A mouse button going down or up.
    pub const MOUSE_CLICK: Self = Self(Kind::Any(Input::MouseClick));
    /// The mouse wheel turning.
    pub const MOUSE_SCROLL: Self = Self(Kind::Any(Input::MouseScroll));

    /// The key with this PC scan code, whatever it types: 16 is where QWERTY has `q`.
    pub fn code(code: u32) -> Self {
        Self(Kind::Code(Held::default(), code))
    }

    /// The same computer key with Ctrl held.
    #[must_use]
    pub fn ctrl(self) -> Self {
        self.holding(|held| held.ctrl = true)
    }

    /// The same computer key with Alt held.
    #[must_use]
    pub fn alt(self) -> Self {
        self.holding(|held| held.alt = true)
    }

    /// The same computer key with Shift held.
    #[must_use]
    pub fn shift(self) -> Self {
        self.holding(|held| held.shift = true)
    }

    /// The pitch, if this is a key of a MIDI instrument.
    pub fn pitch(self) -> Option<Pitch> {
        match self.0 {
            Kind::Note(key) => Pitch::from_midi(key.into()).ok(),
            _ => None,
        }
    }

    /// The same computer key with more modifier keys.
    #[cfg(any(feature = "global-keys", feature = "script", feature = "terminal"))]
    pub(crate) fn with_held(self, more: Held) -> Self {
        self.holding(|held| {
            held.ctrl |= more.ctrl;
            held.alt |= more.alt;
            held.shift |= more.shift;
        })
    }

    /// The key without its modifier keys.
    pub(crate) fn bare(self) -> Self {
        self.holding(|held| *held = Held::default())
    }

    fn holding(mut self, change: impl FnOnce(&mut Held)) -> Self {
        if let Kind::Stroke(Stroke { held, .. }) | Kind::Code(held, _) = &mut self.0 {
            change(held);
        }
        self
    }
}

/// The key of a MIDI instrument that has this pitch.
impl From<Pitch> for Trigger {
    fn from(pitch: Pitch) -> Self {
        Self(Kind::Note(pitch.midi()))
    }
}

impl FromStr for Trigger {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if let Some((_, input, _)) = INPUTS.iter().find(|(name, ..)| *name == text) {
            return Ok(Self(Kind::Any(*input)));
        }
        let bracketed = text.strip_suffix(']').and_then(|rest| rest.split_once('['));
        match bracketed {
            Some((held, inner)) if let Ok(code) = inner.parse() => {
                Ok(Self(Kind::Code(stroke(&format!("{held}a"))?.held, code)))
            }
            Some(("", pitch)) => pitch.parse::<Pitch>().map(Self::from),
            _ => stroke(text).map(|stroke| Self(Kind::Stroke(stroke))),
        }
    }
}

fn stroke(text: &str) -> Result<Stroke> {
    Stroke::parse(text).map_err(|unknown| {
        let names = NAMES.iter().copied().chain(["ctrl", "alt", "shift"]);
        let help = match closest(unknown, names) {
            Some(name) => format!("did you mean `{name}`?"),
            None => "a key is one character or a name such as `space`, after any of `ctrl+`, \
                     `alt+` and `shift+`"
                .into(),
        };
        Error::value(format!("there is no key named {}", quoted(unknown))).with_help(help)
    })
}

impl fmt::Display for Trigger {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match self.0 {
            Kind::Stroke(stroke) => stroke.to_string(),
            Kind::Code(held, code) => format!("{held}[{code}]"),
            Kind::Note(_) => format!("[{}]", self.pitch().unwrap_or(Pitch::MIDDLE_C)),
            Kind::Any(input) => {
                let row = INPUTS.iter().find(|row| row.1 == input);
                row.map_or("", |row| row.0).into()
            }
        };
        f.pad(&text)
    }
}

impl fmt::Debug for Trigger {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// What can name a key: text or a character, a key code, or a pitch or note for a MIDI key.
///
/// Implement it for a game's own key type to bind those keys directly.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not name a key",
    label = "this is not a string, a character, a key code, a pitch or a note"
)]
pub trait IntoTrigger {
    /// The key that it names.
    ///
    /// # Errors
    /// If there is no such key.
    fn into_trigger(self) -> Result<Trigger>;
}

macro_rules! triggers {
    ($($type:ty: |$value:ident| $trigger:expr;)*) => {$(
        impl IntoTrigger for $type {
            fn into_trigger(self) -> Result<Trigger> {
                let $value = self;
                $trigger
            }
        }
    )*};
}

triggers! {
    Trigger: |trigger| Ok(trigger);
    &str: |text| text.parse();
    String: |text| text.parse();
    char: |character| character.to_string().parse();
    Pitch: |pitch| Ok(pitch.into());
    u32: |code| Ok(Trigger::code(code));
    i32: |code| i64::from(code).into_trigger();
    i64: |code| match u32::try_from(code) {
        Ok(code) => Ok(Trigger::code(code)),
        Err(_) => Err(Error::value(format!("{code} is not a key code"))),
    };
    Music: |music| match &music.notes()?[..] {
        [event] if let Some(note) = event.note() => Ok(note.pitch.into()),
        notes => Err(Error::value(format!("a MIDI key is one note, not {}", notes.len()))),
    };
}

impl<T: IntoTrigger + Clone> IntoTrigger for &T {
    fn into_trigger(self) -> Result<Trigger> {
        self.clone().into_trigger()
    }
}

impl<T: IntoTrigger> IntoTrigger for Result<T> {
    fn into_trigger(self) -> Result<Trigger> {
        self?.into_trigger()
    }
}
