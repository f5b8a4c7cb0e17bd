//! Scripts as flat instructions, which a machine can stop between and copy.

use std::{
    ops::Range,
    sync::{Arc, OnceLock},
};

use musikla_syntax::{
    Span,
    tables::keys::Flags,
    tree::{self, Import, Node, Operator, Passing},
};

use super::{Builtin, Datum, name::Name, source::Source};
use crate::{Music, Voice};

/// A file, a function or an unevaluated expression.
#[derive(Default)]
pub(crate) struct Code {
    pub ops: Vec<Op>,
    /// The place of each instruction.
    pub spans: Vec<Span>,
    pub source: Arc<Source>,
    pub name: Option<Name>,
    pub parameters: Vec<Parameter>,
    pub using: Vec<Name>,
    /// Whether its writes stay inside it, as a function's do and a key's do not.
    pub is_wall: bool,
    /// Where it is written, if it is an unevaluated expression.
    pub expression: Option<Span>,
}

pub(crate) struct Parameter {
    pub name: Name,
    pub passing: Passing,
    pub has_default: bool,
}

/// The index of an instruction.
pub(super) type Target = usize;

/// A name with the library's function of that name, which it means unless the script sets it.
pub(crate) struct Lookup {
    pub name: Name,
    pub builtin: Option<&'static Builtin>,
}

/// What a statement's value is, or what it plays, is *emitted*. Other instructions work on the
/// stack of values.
pub(crate) enum Op {
    Push(Datum),
    Pop,
    /// Copies so many values from the top.
    Duplicate(usize),
    Load(Lookup),
    /// Loads something to play, where a misspelt name must not pass for silence.
    LoadPlayed(Lookup),
    /// Takes a number for a modifier.
    SetLevel(musikla_syntax::tree::Level),
    /// Loads something to call.
    Function(Lookup),
    /// Loads a voice by its name, or its second name.
    Voice(Name, Name),
    Store(Name),
    /// Makes a variable in the innermost scope.
    Declare(Name),
    /// Joins so many settings to a voice of this name.
    DeclareVoice(Name, usize),
    /// Replaces an array by its items, the first on top.
    Unpack(usize),

    /// Emits literal notation, with what its modifiers change and whether it has any events.
    Play(Music, Option<Box<Voice>>, bool),
    Emit,
    /// Emits a voice as a modifier.
    Modify,
    /// Emits `none`.
    Forget,
    /// Starts a group, which may have variables of its own.
    Open {
        has_scope: bool,
    },
    Close,
    /// Starts statements whose result is pushed, up to the `Leave` before `end`.
    Gather {
        end: Target,
        stores: bool,
    },
    /// Starts a block, which `return` leaves, up to the `Leave` before `end`.
    Block {
        end: Target,
    },
    Leave,
    Return,

    Jump(Target),
    JumpUnless(Target),
    /// Jumps, keeping the value, if it is true.
    JumpKeeping(Target),
    /// Jumps back for another pass.
    Again(Target),
    /// Starts `while true`, which is certain not to end if it holds no `return`.
    Forever {
        is_certain: bool,
    },
    /// Starts the condition of a `while`.
    Condition,
    /// Ends that condition, and leaves the loop unless it holds.
    While(Target),
    Iterate,
    /// Pushes the next item, or leaves the loop.
    Next(Target),
    /// Skips a parameter's default if it has an argument.
    Given(Name, Target),

    Operate {
        operator: Operator,
        assigns: bool,
    },
    Negate,
    Not,
    Parallel(usize),
    Array(usize),
    Object(usize),
    Range,
    Field(Name),
    Index,
    SetField(Name),
    SetIndex,

    Closure(Arc<Code>),
    /// Replaces a receiver by its method and itself, or by its member and `none`.
    Method(Lookup),
    /// Stands before an argument's instructions, and replaces them for `ref`, `in` and `expr`.
    Argument(Box<Argument>),
    Call(Box<CallSite>),
    /// Calls the function that was emitted last, if one was.
    CallEmitted,
    Import(Import),
    /// Adds a key to the keyboard that is being gathered.
    Bind(Box<Binding>),
    Keyboard(Flags),
}

pub(crate) struct Argument {
    /// Its place among the written arguments.
    pub index: usize,
    pub name: Option<Name>,
    pub is_method: bool,
    pub node: Node,
    /// The argument as code of its own, made when first needed.
    pub unevaluated: OnceLock<Arc<Code>>,
    pub end: Target,
}

#[derive(Default)]
pub(crate) struct CallSite {
    /// How many values lie above the function, a method's receiver included.
    pub count: usize,
    /// The names of the last arguments.
    pub names: Vec<Name>,
    pub is_method: bool,
    /// Whether the result is emitted instead of pushed.
    pub emits: bool,
    /// Whether the result is part of an assigned value.
    pub stores: bool,
}

pub(crate) struct Binding {
    pub key: tree::Key,
    pub flags: Flags,
    pub parameters: Vec<Arc<str>>,
}

impl Code {
    /// Adds the variables that these instructions may use. Gives `false` if they may use any.
    pub fn mentions(&self, range: Range<usize>, names: &mut Vec<Name>) -> bool {
        let mut is_known = true;
        names.extend(self.using.iter().cloned());
        for op in &self.ops[range] {
            match op {
                Op::Load(lookup)
                | Op::LoadPlayed(lookup)
                | Op::Function(lookup)
                | Op::Method(lookup) => {
                    is_known &= !lookup.builtin.is_some_and(Builtin::sees_variables);
                    names.push(lookup.name.clone());
                }
                Op::Store(name) | Op::Given(name, _) => names.push(name.clone()),
                Op::Voice(name, second) => names.extend([name.clone(), second.clone()]),
                Op::Closure(code) => is_known &= code.mentions(0..code.ops.len(), names),
                Op::Import(_) => is_known = false,
                _ => {}
            }
        }
        is_known
    }

    /// What messages call it.
    pub fn title(&self) -> String {
        self.name
            .as_ref()
            .map_or_else(|| "this function".to_owned(), Name::to_string)
    }
}
