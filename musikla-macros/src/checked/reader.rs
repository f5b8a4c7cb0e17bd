//! Runs Rust as far as its values are known.
//!
//! What it cannot work out becomes an unknown value. Music that goes into unknown code *escapes*:
//! it is checked for any settings. A variable that unknown code may change is forgotten.

mod calls;
mod control;
mod expressions;
mod library;
mod lists;
mod loops;
mod macros;
mod methods;
mod names;
mod notation;
mod operators;
mod patterns;
mod statements;
mod types;

use std::rc::Rc;

use musikla_syntax::check::{Checker, DeclaredVoices, Obstacle, Reader, Site, Start, Value, Voice};
use syn::Expr;

use super::items::{Home, Items};
use super::macro_calls::{Literal, MacroCall, MacroCalls};
use super::sites::Sites;
use super::surroundings::Surroundings;
use calls::Callable;
use control::Exit;
use names::Names;

/// How deep expressions and calls may lie in each other before the check gives up.
const DEEPEST: usize = 400;

/// A checked item.
#[derive(Clone, Copy)]
pub struct Code<'a> {
    pub items: &'a Items<'a>,
    pub surroundings: &'a Surroundings,
    pub calls: &'a MacroCalls,
    /// The index of the macro call that holds the settings of returned music.
    pub settings: usize,
}

/// How `true` and `false` are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Switches {
    AsWritten,
    /// As unknown, to reach the arms that they turn off.
    BothWays,
}

pub struct RustReader<'a> {
    checker: Checker,
    sites: Sites<'a>,
    items: &'a Items<'a>,
    surroundings: &'a Surroundings,
    macro_calls: &'a MacroCalls,
    switches: Switches,
    /// Whether the item has code that is compiled only under some `cfg`.
    has_conditional_code: bool,
    /// What a [`Value::Function`] stands for.
    callables: Vec<Rc<Callable<'a>>>,
    /// Whether each of the item's functions has been read.
    is_read: Vec<bool>,
    /// The functions that are being read, innermost last.
    active: Vec<usize>,
    depth: usize,
    /// Whether every unknown part of the condition that is being tested may differ from run to run.
    does_condition_vary: bool,
    frame: Frame<'a>,
}

/// The state of the function or closure that is being read.
#[derive(Default)]
struct Frame<'a> {
    names: Names,
    home: Home,
    /// The notation that is being read, or that holds the Rust that is.
    literal: Option<&'a Literal>,
    voices: DeclaredVoices,
    /// Whether this is an `if` or a loop of notation, which runs on clones of its variables.
    is_deferred: bool,
    /// Whether it can write variables that outlast it.
    is_closure: bool,
    /// Whether a `macro_rules!` here can change variables that its calls do not name.
    has_own_macros: bool,
    /// The value of each `return` so far.
    returned: Vec<Value>,
    /// Set while a jump is leaving the code that follows it.
    exit: Option<Exit>,
    /// The condition of each jump that may or may not have been taken.
    unsure_exits: Vec<Obstacle>,
    /// The condition of the last `return` of that kind.
    unsure_return: Option<Obstacle>,
}

impl<'a> RustReader<'a> {
    /// Reads every function, and plays what those return that no other one calls.
    pub fn read(
        code: Code<'a>,
        switches: Switches,
        checker: Checker,
        sites: Sites<'a>,
    ) -> (Checker, Sites<'a>) {
        let Code {
            items,
            surroundings,
            calls: macro_calls,
            settings,
        } = code;
        let words = macro_calls.words();
        let mut reader = Self {
            checker,
            sites,
            items,
            surroundings,
            macro_calls,
            switches,
            has_conditional_code: words.contains("cfg"),
            callables: Vec::new(),
            is_read: vec![false; items.functions.len()],
            active: Vec::new(),
            depth: 0,
            does_condition_vary: true,
            frame: Frame::default(),
        };
        let settings = match macro_calls.at(settings) {
            Some(MacroCall::Literal(literal)) => reader
                .literal(literal)
                .into_voice(&Obstacle::new("the settings are wrong")),
            _ => Voice::default(),
        };
        // Callers come first, so that a function is checked where it is called.
        let use_of = |index: &usize| {
            let name = items.functions[*index].signature.ident.to_string();
            let is_inner = Some(*index) != items.outermost_function;
            (
                is_inner && macro_calls.is_called(&name),
                is_inner && words.contains(&*name),
            )
        };
        let mut order: Vec<_> = (0..items.functions.len()).collect();
        order.sort_by_cached_key(use_of);
        for index in order {
            if !reader.is_read[index] && !items.functions[index].is_checked_inside {
                let (is_called, _) = use_of(&index);
                reader.read_from_outside(index, &settings, is_called);
            }
        }
        (reader.checker, reader.sites)
    }

    /// `is_called` tells whether a call that was not followed may be of this function.
    fn read_from_outside(&mut self, index: usize, settings: &Voice, is_called: bool) {
        let name = &self.items.functions[index].signature.ident;
        let site = self.sites.of_tokens(name, &mut self.checker);
        let obstacle = Obstacle::new(format!(
            "the settings under which `{name}` is played are not known"
        ))
        .at(site)
        .help("set `S` and `L` in the music, or state them as in `#[musikla::checked(S3/4 L/8)]`");
        for value in self.results(index) {
            let value = value.unwrapped();
            // A phrase in a list or a struct may be placed anywhere.
            let is_piece = matches!(value, Value::Music(_)) && !is_called;
            for phrase in value.phrases() {
                let start = if is_piece {
                    Start::piece(settings)
                } else {
                    Start::probably(settings, &obstacle)
                };
                self.checker.play(&phrase, start);
            }
            self.escape_callables(&value, &obstacle);
        }
    }

    fn site_of(&mut self, expression: &Expr) -> Site {
        self.sites.of_expression(expression, &mut self.checker)
    }

    /// The obstacle of an expression whose value only running the program tells.
    fn unknown_value(&mut self, expression: &Expr) -> Obstacle {
        let site = self.site_of(expression);
        self.checker.unknown_value(site)
    }

    /// The obstacle of what the code at a place gives or is given.
    fn unfollowed(&self, site: Site) -> Obstacle {
        Obstacle::new(format!("{} is not followed", self.checker.quote(site))).at(site)
    }

    /// Lets values go into unknown code, and gives its result.
    fn pass_on<'v>(
        &mut self,
        values: impl IntoIterator<Item = &'v Value>,
        obstacle: &Obstacle,
    ) -> Value {
        values
            .into_iter()
            .for_each(|value| self.escape(value, obstacle));
        Value::Unknown(obstacle.clone())
    }

    /// Reads something that may recurse, unless the check has to stop.
    fn deeper(&mut self, read: impl FnOnce(&mut Self) -> Value) -> Value {
        if self.depth >= DEEPEST {
            self.checker.give_up();
        }
        if !self.checker.spend(2) {
            return Value::Unknown(Obstacle::new("this piece takes too many steps to follow"));
        }
        self.depth += 1;
        let value = read(self);
        self.depth -= 1;
        value
    }
}

impl Reader for RustReader<'_> {
    fn checker(&mut self) -> &mut Checker {
        &mut self.checker
    }

    fn escape(&mut self, value: &Value, obstacle: &Obstacle) {
        self.checker.escape(value, obstacle);
        self.escape_callables(value, obstacle);
    }
}
