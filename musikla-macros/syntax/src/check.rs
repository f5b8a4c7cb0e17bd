//! Finds the mistakes that need to know the settings in force, without playing anything.
//!
//! Whatever is not fixed by the text is left to run time, with two exceptions: a macro is taken to
//! play in `O4` until it says otherwise, and all text in `K[CM]`.

mod arguments;
mod bars;
mod keyboard;
mod pitches;
mod vocabulary;
mod voices;

use std::collections::HashSet;
use std::sync::Arc;

use crate::tables::limits::DEFAULT_OCTAVE;
use crate::tree::{Argument, Expr, ExprKind, Fraction, Level, Modifier, Node, Operation, Operator};
use crate::{Diagnostic, Dialect, MAX_ERRORS, Options, Span};
use bars::Bars;
use pitches::Compass;
use voices::Voices;
pub use voices::{computed_in_voice, unknown_voice};

pub fn check(statements: &[Node], text: &str, options: Options) -> Vec<Diagnostic> {
    let mut checker = Checker {
        text,
        options,
        errors: Vec::new(),
        argument_errors: Vec::new(),
        functions: HashSet::new(),
        voices: Voices::default(),
        tempo_changes: 0,
        known: Known::default(),
    };
    checker.known = checker.elsewhere();
    if options.standalone {
        voices::DEFAULTS
            .into_iter()
            .for_each(|modifier| checker.modifier(modifier));
    }
    checker.all(statements);
    checker.script_voices();
    let of_the_library = checker
        .argument_errors
        .into_iter()
        .filter(|(name, _)| !checker.functions.contains(name));
    checker
        .errors
        .extend(of_the_library.map(|(_, error)| error));
    checker.errors
}

/// The settings in force, as far as the text tells.
#[derive(Clone, Copy, Default)]
struct Known {
    octave: Option<u8>,
    sharps: Option<i32>,
    unit: Option<Fraction>,
    bars: Bars,
}

struct Checker<'a> {
    text: &'a str,
    options: Options,
    errors: Vec<Diagnostic>,
    /// Held back by function, in case the script has its own of that name.
    argument_errors: Vec<(Arc<str>, Diagnostic)>,
    functions: HashSet<Arc<str>>,
    voices: Voices,
    tempo_changes: usize,
    known: Known,
}

impl Checker<'_> {
    fn is_macro(&self) -> bool {
        self.options.dialect == Dialect::Macro
    }

    fn report(&mut self, error: Diagnostic) {
        if self.errors.len() < MAX_ERRORS {
            self.errors.push(error);
        }
    }

    /// What is known of music that may be played anywhere.
    fn elsewhere(&self) -> Known {
        Known {
            octave: self.is_macro().then_some(DEFAULT_OCTAVE),
            sharps: Some(0),
            ..Known::default()
        }
    }

    fn all(&mut self, nodes: &[Node]) -> Compass {
        nodes.iter().fold(Compass::default(), |compass, node| {
            compass.union(self.node(node))
        })
    }

    fn node(&mut self, node: &Expr) -> Compass {
        match &node.kind {
            ExprKind::Sound(sound) => {
                self.sound_in_bars(sound);
                return self.sound(sound);
            }
            ExprKind::Sequence(items) => return self.all(items),
            ExprKind::Group(items) | ExprKind::Block(items) => {
                return self.group(|checker| checker.all(items));
            }
            ExprKind::Parallel(branches) => return self.parallel(branches),
            ExprKind::Chain(first, operations) => return self.chain(first, operations),
            ExprKind::Modifier(modifier) => self.modifier(*modifier),
            ExprKind::BarCheck => self.bar_check(node.span),
            ExprKind::Voice(name) => self.use_voice(name),
            ExprKind::VoiceVariable(voice) => {
                self.aside(std::slice::from_ref(voice));
                self.forget_settings();
            }
            ExprKind::Computed(level, number) => {
                self.aside(std::slice::from_ref(number));
                match level {
                    Level::Tempo => self.tempo_changes += 1,
                    Level::Octave => self.known.octave = None,
                    Level::Velocity | Level::Program => {}
                }
            }
            ExprKind::DeclareVoice(name, settings) => self.declare_voice(name, settings),
            ExprKind::Integer(_)
            | ExprKind::Float(_)
            | ExprKind::Text(_)
            | ExprKind::Bool(_)
            | ExprKind::None => {}
            ExprKind::Error => self.mistake(node.span),
            _ => self.computed(node),
        }
        Compass::default()
    }

    fn modifier(&mut self, modifier: Modifier) {
        match modifier {
            Modifier::Octave(octave) => self.known.octave = Some(octave),
            Modifier::Length(unit) => self.known.unit = Some(unit),
            Modifier::Meter(upper, lower) => self.known.bars.set_meter(upper, lower),
            Modifier::Key {
                letter,
                alteration,
                minor,
            } => {
                self.known.sharps =
                    crate::tables::pitches::signature(letter.into(), alteration.into(), minor);
            }
            Modifier::Tempo(_) => self.tempo_changes += 1,
            Modifier::Velocity(_) | Modifier::Program(_) => {}
        }
    }

    fn forget_settings(&mut self) {
        self.forget_time();
        (self.known.octave, self.known.sharps) = (None, None);
    }

    /// After a value that may be music of any length, or a voice.
    fn forget_time(&mut self) {
        self.known.bars.forget_meter();
        self.known.unit = None;
        self.tempo_changes += 1;
        if !self.is_macro() {
            self.known.octave = None;
        }
    }

    /// Forgets what a mistake may have been meant to change, so that nothing follows from it.
    fn mistake(&mut self, span: Span) {
        match span
            .of(self.text)
            .starts_with(['K', 'k', 'L', 'l', 'O', 'o', 'S', 's', ':'])
        {
            true => self.forget_settings(),
            false => self.known.bars.lose_place(),
        }
    }

    /// Checks music whose settings end with it.
    fn group<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        let (outer, voices) = (self.known, self.voices.scope());
        self.known.bars.open_group();
        let result = inner(self);
        self.known = Known {
            bars: outer.bars.after_group(self.known.bars),
            ..outer
        };
        self.voices.end_scope(voices);
        result
    }

    /// Checks what is not played where it stands, if at all.
    fn aside(&mut self, nodes: &[Node]) {
        let outer = self.known;
        for node in nodes {
            self.known = Known {
                unit: None,
                bars: Bars::default(),
                ..outer
            };
            self.node(node);
        }
        self.known = outer;
    }

    /// Checks statements that run any number of times, at places unknown.
    fn body(&mut self, statements: &[Node]) {
        self.known.bars.lose_place();
        self.group(|checker| checker.all(statements));
        self.known.bars.lose_place();
    }

    fn parallel(&mut self, branches: &[Node]) -> Compass {
        let (start, tempo_changes) = (self.known, self.tempo_changes);
        let (mut compass, mut end) = (Compass::default(), start.bars);
        for branch in branches {
            self.known = start;
            compass = compass.union(self.group(|checker| checker.node(branch)));
            end = end.or_later(self.known.bars);
        }
        self.known.bars = end;
        if self.tempo_changes != tempo_changes {
            self.known.bars.lose_place();
        }
        compass
    }

    fn chain(&mut self, first: &Node, operations: &[Operation]) -> Compass {
        let keeps_lengths = |operation: &Operation| match operation.operator {
            Operator::Add | Operator::Subtract => true,
            Operator::Multiply => matches!(
                operation.operand.kind,
                ExprKind::Integer(1..) | ExprKind::Bool(true)
            ),
            _ => false,
        };
        let is_in_time = operations.iter().all(keeps_lengths);
        if !is_in_time {
            self.known.bars.lose_place();
        }
        let start = self.known.bars;
        let mut compass = self.group(|checker| checker.node(first));
        for operation in operations {
            // The notes of a pattern or of a length never sound.
            let octave = self.known.octave.take();
            self.aside(std::slice::from_ref(&operation.operand));
            self.known.octave = octave;
            compass = self.operate(compass, operation);
            match (operation.operator, &operation.operand.kind) {
                (Operator::Add | Operator::Subtract, _) => {}
                (_, ExprKind::Integer(times)) if is_in_time => {
                    self.known.bars.repeat(start, *times)
                }
                _ => self.known.bars.lose_place(),
            }
        }
        compass
    }

    fn call_arguments(&mut self, arguments: &[Argument]) {
        arguments
            .iter()
            .for_each(|argument| self.aside(std::slice::from_ref(&argument.value)));
    }

    /// Checks the inside of something whose value only running it tells.
    fn computed(&mut self, node: &Expr) {
        use std::slice::from_ref as one;
        self.voices.notice(&node.kind);
        match &node.kind {
            ExprKind::Call(name, arguments) => {
                self.call_arguments(arguments);
                self.literal_arguments(name, arguments);
                if matches!(&*name.text, "cc" | "sustainon" | "sustainoff") {
                    return;
                }
            }
            ExprKind::Apply(receiver, arguments) | ExprKind::Method(receiver, _, arguments) => {
                self.aside(one(receiver));
                self.call_arguments(arguments);
            }
            ExprKind::Negate(inner)
            | ExprKind::Not(inner)
            | ExprKind::Field(inner, _)
            | ExprKind::Return(Some(inner)) => {
                self.aside(one(inner));
            }
            ExprKind::Index(left, right) | ExprKind::Range(left, right) => {
                self.aside(&[left.clone(), right.clone()])
            }
            ExprKind::Array(items) => self.aside(items),
            ExprKind::Object(fields) => fields.iter().for_each(|(_, value)| self.aside(one(value))),
            ExprKind::If(choice) => {
                choice
                    .branches
                    .iter()
                    .for_each(|(condition, _)| self.aside(one(condition)));
                let bodies = choice
                    .branches
                    .iter()
                    .map(|(_, body)| body)
                    .chain(&choice.otherwise);
                let start = self.known;
                let mut changes_pitch = false;
                for body in bodies {
                    let voices = self.voices.scope();
                    self.known.bars.lose_place();
                    self.all(body);
                    self.voices.end_scope(voices);
                    changes_pitch |=
                        (self.known.octave, self.known.sharps) != (start.octave, start.sharps);
                    self.known = start;
                }
                if changes_pitch {
                    self.forget_settings();
                }
            }
            ExprKind::While(repeated) => {
                self.aside(one(&repeated.condition));
                return self.body(&repeated.body);
            }
            ExprKind::For(repeated) => {
                self.aside(one(&repeated.items));
                return self.body(&repeated.body);
            }
            ExprKind::Assign(assignment) => {
                self.aside(&assignment.targets);
                return self.aside(one(&assignment.value));
            }
            ExprKind::Function(function) => {
                self.functions
                    .extend(function.name.iter().map(|name| name.text.clone()));
                let outer = self.known;
                self.known = Known {
                    sharps: outer.sharps,
                    ..self.elsewhere()
                };
                function
                    .parameters
                    .iter()
                    .for_each(|parameter| self.aside(parameter.default.as_slice()));
                self.all(&function.body);
                self.known = outer;
                return;
            }
            ExprKind::Keyboard(keyboard) => return self.keyboard(keyboard),
            _ => {}
        }
        self.forget_time();
    }
}
