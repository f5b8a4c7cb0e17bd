//! `@keyboard` as it is written.

use std::sync::Arc;

use super::{For, If, Name, Node, Nodes, Pitch, While};
use crate::Span;
use crate::tables::keys::{Flags, Held, Input, Stroke};

/// `@keyboard flags (prefix) { entries }`.
#[derive(Clone, Debug, PartialEq)]
pub struct Keyboard {
    /// The flags of every key.
    pub flags: Flags,
    /// Statements played before each action, whose modifiers and voices last into it.
    pub prefix: Nodes,
    /// The body.
    pub entries: Entries,
}

impl Keyboard {
    /// Every entry at any depth, in no particular order.
    pub fn all_entries(&self) -> Vec<&Entry> {
        let (mut all, mut done): (Vec<_>, _) = (self.entries.iter().collect(), 0);
        while let Some(&entry) = all.get(done) {
            all.extend(entry.bodies().into_iter().flat_map(|body| body.iter()));
            done += 1;
        }
        all
    }

    /// The bindings among those entries.
    pub fn bindings(&self) -> impl Iterator<Item = &Binding> {
        self.all_entries()
            .into_iter()
            .filter_map(|entry| match entry {
                Entry::Binding(binding) => Some(binding),
                _ => None,
            })
    }

    /// The `for` loops among those entries.
    pub fn for_loops(&self) -> impl Iterator<Item = &For<Entries>> {
        self.all_entries()
            .into_iter()
            .filter_map(|entry| match entry {
                Entry::For(repeated) => Some(repeated),
                _ => None,
            })
    }
}

/// The body of a keyboard, or of a loop or branch in it.
pub type Entries = Arc<[Entry]>;

/// One item of a keyboard's body. All of them run at once, when the keyboard is made.
#[derive(Clone, Debug, PartialEq)]
pub enum Entry {
    /// `key: action`.
    Binding(Binding),
    /// `if`.
    If(If<Entries>),
    /// `while`.
    While(While<Entries>),
    /// `for`.
    For(For<Entries>),
    /// `{ code }`: a `Block` in a script, `Rust` in a macro.
    Code(Node),
}

impl Entry {
    /// The entries inside an `if` or a loop.
    pub fn bodies(&self) -> Vec<&Entries> {
        match self {
            Self::If(choice) => choice.bodies().collect(),
            Self::While(repeated) => vec![&repeated.body],
            Self::For(repeated) => vec![&repeated.body],
            Self::Binding(_) | Self::Code(_) => Vec::new(),
        }
    }
}

/// `key flags ($parameters): action`.
#[derive(Clone, Debug, PartialEq)]
pub struct Binding {
    /// What sets it off.
    pub key: Key,
    /// The flags of this key, beside those of the keyboard.
    pub flags: Flags,
    /// The event's values that the action uses. Each is in [`PARAMETERS`](crate::tables::keys::PARAMETERS).
    pub parameters: Vec<Name>,
    /// The statement that runs at each press.
    pub action: Node,
}

/// The left side of a binding.
#[derive(Clone, Debug, PartialEq)]
pub struct Key {
    /// What it stands for.
    pub trigger: Trigger,
    /// Where it is written.
    pub span: Span,
}

/// The ways to name a key.
#[derive(Clone, Debug, PartialEq)]
pub enum Trigger {
    /// `a`, `ctrl+up`, `"shift+,"`.
    Stroke(Stroke),
    /// `[16]`, `ctrl+[16]`: a key code.
    Code(Held, u32),
    /// `[c]`: a key of a MIDI instrument.
    Note(Pitch),
    /// `mouse_move` and the other kinds of event.
    Input(Input),
    /// `[expression]`, `ctrl+[expression]`: a value that names a key.
    Computed(Held, Node),
}
