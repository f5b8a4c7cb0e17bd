//! The names of keys, flags and event parameters in keyboards.

use std::fmt;

/// The keys that type no character, and `space`.
pub const NAMES: &[&str] = &[
    "up",
    "down",
    "left",
    "right",
    "space",
    "enter",
    "tab",
    "esc",
    "backspace",
    "delete",
    "insert",
    "home",
    "end",
    "page_up",
    "page_down",
    "caps_lock",
    "num_lock",
    "scroll_lock",
    "print_screen",
    "pause",
    "menu",
    "f1",
    "f2",
    "f3",
    "f4",
    "f5",
    "f6",
    "f7",
    "f8",
    "f9",
    "f10",
    "f11",
    "f12",
    "f13",
    "f14",
    "f15",
    "f16",
    "f17",
    "f18",
    "f19",
    "f20",
];

/// Other spellings of keys, among them words for characters that cannot stand bare.
pub const ALIASES: &[(&str, &str)] = &[
    (" ", "space"),
    ("escape", "esc"),
    ("return", "enter"),
    ("comma", ","),
    ("period", "."),
    ("semicolon", ";"),
    ("slash", "/"),
    ("backslash", "\\"),
    ("minus", "-"),
    ("plus", "+"),
    ("equals", "="),
    ("quote", "'"),
];

/// The words that may follow `@keyboard` or a key.
pub const FLAGS: [&str; 5] = ["hold", "toggle", "repeat", "extend", "release"];

/// Every value that an event can give to an action.
pub const PARAMETERS: &[&str] = &[
    "vel", "key", "value", "pressed", "x", "y", "dx", "dy", "button", "message",
];

/// The parameters of a computer key.
pub const STROKE_PARAMETERS: &[&str] = &["key", "pressed"];

/// The parameters of a key of a MIDI instrument.
pub const NOTE_PARAMETERS: &[&str] = &["vel", "key", "pressed"];

/// The flags of a keyboard or of one key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Flags {
    /// Releasing the key stops the music.
    pub hold: bool,
    /// A second press stops the music.
    pub toggle: bool,
    /// The action runs again whenever its music ends.
    pub repeat: bool,
    /// Notes last until the music is stopped.
    pub extend: bool,
    /// The action runs when the key comes up.
    pub release: bool,
}

impl Flags {
    /// The flag that one of [`FLAGS`] names.
    pub fn named(&mut self, name: &str) -> Option<&mut bool> {
        match name {
            "hold" => Some(&mut self.hold),
            "toggle" => Some(&mut self.toggle),
            "repeat" => Some(&mut self.repeat),
            "extend" => Some(&mut self.extend),
            "release" => Some(&mut self.release),
            _ => None,
        }
    }

    /// The flags that either has.
    pub fn union(self, other: Self) -> Self {
        Self {
            hold: self.hold || other.hold,
            toggle: self.toggle || other.toggle,
            repeat: self.repeat || other.repeat,
            extend: self.extend || other.extend,
            release: self.release || other.release,
        }
    }
}

/// The modifier keys held with a key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "each is the key of that name")]
pub struct Held {
    pub ctrl: bool,
    pub alt: bool,
    pub shift: bool,
}

impl Held {
    /// The modifier key of this name, in either case.
    pub fn named(&mut self, name: &str) -> Option<&mut bool> {
        match name.to_ascii_lowercase().as_str() {
            "ctrl" => Some(&mut self.ctrl),
            "alt" => Some(&mut self.alt),
            "shift" => Some(&mut self.shift),
            _ => None,
        }
    }
}

/// A key of a computer keyboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum KeyName {
    /// The character that it types; a letter is in lower case.
    Character(char),
    /// One of [`NAMES`].
    Named(&'static str),
}

/// A key with its modifier keys. It prints in the form that [`Stroke::parse`] reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stroke {
    /// The modifier keys.
    pub held: Held,
    /// The key.
    pub key: KeyName,
}

impl Stroke {
    /// Reads `a`, `ctrl+page_up` or `ctrl++`; `A` is `shift+a`. The error is the unknown part.
    pub fn parse(text: &str) -> Result<Self, &str> {
        let mut held = Held::default();
        let mut rest = text;
        while let Some((name, after)) = rest.split_once('+')
            && !name.is_empty()
        {
            *held.named(name.trim()).ok_or(name)? = true;
            rest = after;
        }
        let trimmed = Some(rest.trim()).filter(|name| !name.is_empty());
        let written = trimmed.unwrap_or(rest);
        let lower = written.to_lowercase();
        let alias = ALIASES.iter().find(|(alias, _)| *alias == lower);
        let name = alias.map_or(lower.as_str(), |(_, name)| name);
        let mut characters = name.chars();
        let key = match (characters.next(), characters.next()) {
            (Some(character), None) if !character.is_control() => {
                held.shift |= alias.is_none() && lower != written;
                KeyName::Character(character)
            }
            _ => KeyName::Named(NAMES.iter().find(|known| **known == name).ok_or(rest)?),
        };
        Ok(Self { held, key })
    }
}

/// As it stands before a key: `ctrl+shift+`.
impl fmt::Display for Held {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { ctrl, alt, shift } = *self;
        for (is_held, name) in [(ctrl, "ctrl+"), (alt, "alt+"), (shift, "shift+")] {
            if is_held {
                f.write_str(name)?;
            }
        }
        Ok(())
    }
}

impl fmt::Display for Stroke {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.held.fmt(f)?;
        match self.key {
            KeyName::Character(character) => write!(f, "{character}"),
            KeyName::Named(name) => f.write_str(name),
        }
    }
}

/// A kind of event that can be bound like a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    /// Any computer key going down or up.
    AnyKey,
    /// Any key of a MIDI instrument.
    AnyNote,
    /// Any MIDI message.
    Midi,
    /// The sustain pedal.
    Pedal,
    /// The mouse moving.
    MouseMove,
    /// A mouse button going down or up.
    MouseClick,
    /// The mouse wheel turning.
    MouseScroll,
}

/// Each kind of event with its name and its parameters.
pub const INPUTS: &[(&str, Input, &[&str])] = &[
    ("any_key", Input::AnyKey, &["key", "value", "pressed"]),
    ("any_note", Input::AnyNote, NOTE_PARAMETERS),
    ("midi", Input::Midi, &["message"]),
    ("pedal", Input::Pedal, &["value", "pressed"]),
    ("mouse_move", Input::MouseMove, &["x", "y"]),
    (
        "mouse_click",
        Input::MouseClick,
        &["x", "y", "button", "pressed"],
    ),
    ("mouse_scroll", Input::MouseScroll, &["x", "y", "dx", "dy"]),
];
