//! The check that every text gets: a bare `music!`, or a script as it is loaded.
//!
//! It follows no variable and no call, and leaves to the player whatever they decide, with one
//! exception: music is taken to be played in `K[CM]`, and a macro also in `O4` and not on drums,
//! until it says otherwise.

mod calls;
mod keyboard;
mod voices;

use std::slice::from_ref;

use super::phrase::Node as Part;
use super::{
    Checker, DeclaredVoices, Leak, NotationReader, Obstacle, Phrase, Reader, SourceId, Start,
    Value, Voice,
};
use crate::tree::{ExprKind, Name, Node, Operator};
use crate::{Diagnostic, Dialect, MAX_ERRORS, Options, Span, habits};
pub use calls::literal_fault;
use voices::ScriptNames;
pub use voices::{computed_in_voice, unknown_voice};

/// `has_parsed` tells whether the parser has found no mistake.
pub fn check(
    statements: &[Node],
    text: &str,
    options: Options,
    has_parsed: bool,
) -> Vec<Diagnostic> {
    let mut checker = Checker::bare();
    let mut reader = BareReader {
        source: checker.add_source(text),
        checker,
        text,
        options,
        has_parsed,
        errors: Vec::new(),
        voices: DeclaredVoices::new(),
        names: ScriptNames::of(statements, options),
        held: Vec::new(),
        obstacle: Obstacle::new("only a checked piece follows names").varying(true),
    };
    let phrase = reader.group(statements);
    let BareReader {
        mut checker,
        mut errors,
        obstacle,
        ..
    } = reader;
    if options.checks_music {
        checker.play(&phrase, Start::of_bare_text(options, &obstacle));
        let found = checker.finish(&[]).errors;
        errors.extend(found.iter().map(|error| error.diagnostic(|_| None)));
    }
    errors
}

fn is_meant_as_sound(text: &str) -> bool {
    matches!(
        text.as_bytes(),
        [b'[', ..] | [b'A'..=b'H'] | [b'A'..=b'H', b'0'..=b'9' | b'/', ..]
    )
}

struct BareReader<'a> {
    checker: Checker,
    source: SourceId,
    text: &'a str,
    options: Options,
    has_parsed: bool,
    errors: Vec<Diagnostic>,
    voices: DeclaredVoices,
    names: ScriptNames,
    /// The music inside the values of the item that is being read.
    held: Vec<Phrase>,
    /// Stands for the obstacles that need not be told apart, since none is ever shown.
    obstacle: Obstacle,
}

impl BareReader<'_> {
    fn is_macro(&self) -> bool {
        self.options.dialect == Dialect::Macro
    }

    fn report(&mut self, error: Diagnostic) {
        if self.errors.len() < MAX_ERRORS {
            self.errors.push(error);
        }
    }

    fn unknown(&self, leak: Leak) -> Phrase {
        Phrase::unknown(&Obstacle::new(String::new()), leak)
    }

    /// Checks music that is not played where it stands, if at all.
    fn hold(&mut self, phrase: Phrase) {
        self.held
            .push(Phrase::new(Part::Aside(phrase, self.obstacle.clone())));
    }

    fn hold_value(&mut self, node: &Node) {
        for phrase in self.value(node).phrases() {
            self.hold(phrase);
        }
    }

    /// A body that runs any number of times, or never.
    fn body(&mut self, statements: &[Node]) -> Phrase {
        let body = Phrase::sequence(vec![self.unknown(Leak::Never), self.group(statements)]);
        // As one arm of two, so that an endless body does not hide what follows.
        Phrase::choice(vec![body, self.unknown(Leak::Never)], &self.obstacle)
    }

    fn function(&mut self, node: &Node) {
        let mut parts = vec![self.unknown(Leak::Maybe)];
        node.for_each_child(&mut |child| parts.push(self.sequence(from_ref(child))));
        self.hold(Phrase::sequence(parts));
    }

    /// Refuses what Rust would refuse with a message that does not help.
    fn abc_habits(&mut self, node: &Node) {
        match &node.kind {
            ExprKind::Text(text) => self.report(habits::text_among_notes(text).at(node.span)),
            ExprKind::Group(_) if let Some(help) = habits::tuplet(node.span.of(self.text)) => {
                let number = Span::new(node.span.start as usize + 1, node.span.start as usize + 2);
                self.report(Diagnostic::new(number, "a number is not music").help(help));
            }
            ExprKind::Chain(_, operations) => {
                let ties = operations.iter().filter(|next| {
                    next.operator == Operator::Subtract
                        && matches!(next.operand.kind, ExprKind::Sound(_))
                });
                for tie in ties {
                    let error = Diagnostic::new(tie.span, "music cannot be transposed by a note");
                    self.report(error.help(habits::TIE));
                }
            }
            _ => {}
        }
    }

    fn statement(&mut self, node: &Node) -> Phrase {
        match &node.kind {
            ExprKind::Block(statements) => self.group(statements),
            // A wrong note or chord sets nothing, so the mistakes after it are still certain.
            ExprKind::Error if is_meant_as_sound(node.span.of(self.text)) => {
                self.unknown(Leak::Never)
            }
            ExprKind::Error => self.unknown(Leak::Maybe),
            ExprKind::Call(name, arguments) => self.call(name, arguments),
            ExprKind::Assign(_) | ExprKind::Function(_) | ExprKind::Keyboard(_) => {
                self.outside_value(node);
                Phrase::sequence(Vec::new())
            }
            ExprKind::Integer(_) | ExprKind::Float(_) | ExprKind::Text(_) | ExprKind::Bool(_) => {
                self.unknown(Leak::Never)
            }
            _ => self.notation_item(node),
        }
    }
}

impl Reader for BareReader<'_> {
    fn checker(&mut self) -> &mut Checker {
        &mut self.checker
    }
}

impl NotationReader for BareReader<'_> {
    fn source(&self) -> SourceId {
        self.source
    }

    fn voices(&mut self) -> &mut DeclaredVoices {
        &mut self.voices
    }

    fn obstacle(&mut self, _: &Node) -> Obstacle {
        Obstacle::new(String::new())
    }

    fn named_voice(&mut self, name: &Name) -> Voice {
        self.known_voice(name)
            .unwrap_or_else(|| Voice::unknown(&Obstacle::new(String::new())))
    }

    fn item(&mut self, node: &Node) -> Phrase {
        // After a mistaken separator, an argument stands among the notes.
        if self.is_macro() && self.has_parsed {
            self.abc_habits(node);
        }
        self.check_voice_item(node);
        let outer = std::mem::take(&mut self.held);
        let phrase = self.statement(node);
        let mut parts = std::mem::replace(&mut self.held, outer);
        parts.push(phrase);
        Phrase::sequence(parts)
    }

    fn outside_value(&mut self, node: &Node) -> Value {
        match &node.kind {
            ExprKind::Call(name, arguments) => drop(self.call(name, arguments)),
            ExprKind::Function(_) => self.function(node),
            ExprKind::Keyboard(keyboard) => self.keyboard(keyboard),
            ExprKind::Block(statements) => {
                let block = self.group(statements);
                self.hold(block);
            }
            _ => node.for_each_child(&mut |child| self.hold_value(child)),
        }
        Value::Unknown(self.obstacle(node))
    }

    fn control(&mut self, node: &Node) -> Phrase {
        let (mut parts, mut leak) = (Vec::new(), Leak::Never);
        let (heads, bodies): (Vec<_>, Vec<_>) = match &node.kind {
            ExprKind::While(repeated) => (vec![&repeated.condition], vec![&repeated.body]),
            ExprKind::For(repeated) => (vec![&repeated.items], vec![&repeated.body]),
            ExprKind::If(choice) => {
                leak = Leak::Maybe;
                let heads = choice.branches.iter().map(|(head, _)| head);
                (heads.collect(), choice.bodies().collect())
            }
            _ => Default::default(),
        };
        heads.into_iter().for_each(|head| self.hold_value(head));
        parts.extend(bodies.into_iter().map(|body| self.body(body)));
        parts.push(self.unknown(leak));
        Phrase::sequence(parts)
    }
}
