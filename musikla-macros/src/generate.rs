//! From the tree to calls on the library.

mod capture;
mod control;
mod keyboard;
mod table;
mod value;
mod voice;

use musikla_syntax::steps::{Step, lower};
use musikla_syntax::tree::{ExprKind, Node, Operation, Operator};
use musikla_syntax::{Diagnostic, Span};
use proc_macro::TokenStream;

use crate::code::{Library, commas};
use crate::source::Source;
use capture::Scopes;
use table::Tables;

/// Lints about the brackets and clones that the notation needs, which its writer cannot avoid.
const HARMLESS: &str = "unused_braces, unused_parens, noop_method_call, suspicious_double_ref_op, \
    clippy::clone_on_copy, clippy::redundant_clone, clippy::implicit_clone";

pub struct Generator<'a> {
    library: &'a Library,
    source: &'a Source,
    scopes: Scopes,
    tables: Tables,
    errors: Vec<Diagnostic>,
}

/// Music in sequence, as it is being gathered.
#[derive(Default)]
struct Parts {
    /// The voices that it declares.
    declarations: TokenStream,
    finished: Vec<TokenStream>,
    run: Vec<Step>,
    /// Where each `||` of the run is written.
    bar_checks: Vec<Span>,
}

impl<'a> Generator<'a> {
    pub fn run(
        library: &'a Library,
        source: &'a Source,
        generate: impl FnOnce(&mut Self) -> TokenStream,
    ) -> Result<TokenStream, Vec<Diagnostic>> {
        let mut generator = Self {
            library,
            source,
            scopes: Scopes::default(),
            tables: Tables::default(),
            errors: Vec::new(),
        };
        let value = generate(&mut generator);
        if !generator.errors.is_empty() {
            return Err(generator.errors);
        }
        Ok(library.code(
            &format!("{{ #0 #[allow({HARMLESS})] let value = #1; value }}"),
            &[generator.tables.declaration(library), value],
        ))
    }

    /// All of a `music!`.
    pub fn piece(&mut self, statements: &[Node]) -> TokenStream {
        self.keyboard_piece(statements)
            .unwrap_or_else(|| self.group(statements))
    }

    fn code(&self, template: &str, parts: &[TokenStream]) -> TokenStream {
        self.library.code(template, parts)
    }

    fn code_at(&self, place: Span, template: &str, parts: &[TokenStream]) -> TokenStream {
        self.library
            .code_at(self.source.span(place), template, parts)
    }

    fn fail(&mut self, place: Span, message: &str, help: &str) -> TokenStream {
        self.errors.push(Diagnostic::new(place, message).help(help));
        TokenStream::new()
    }

    /// `Music` whose modifiers end with it.
    fn group(&mut self, statements: &[Node]) -> TokenStream {
        let music = self.sequence(statements);
        self.code("#p::group(#0)", &[music])
    }

    /// `Music` whose modifiers last into what follows.
    fn sequence(&mut self, statements: &[Node]) -> TokenStream {
        let scope = self.scopes.open();
        let mut parts = Parts::default();
        statements
            .iter()
            .for_each(|statement| self.gather(statement, &mut parts));
        self.scopes.close(scope);
        self.end_run(&mut parts);
        let music = match parts.finished.len() {
            1 => parts.finished.remove(0),
            _ => self.code("#p::sequence([#0])", &[commas(parts.finished)]),
        };
        match parts.declarations.is_empty() {
            true => music,
            false => self.code("{ #0 #1 }", &[parts.declarations, music]),
        }
    }

    fn gather(&mut self, node: &Node, parts: &mut Parts) {
        match &node.kind {
            _ if lower(node, &mut parts.run) => parts.bar_checks.extend(bar_checks(node)),
            ExprKind::Voice(name) if let Some(step) = self.voice_step(name) => parts.run.push(step),
            ExprKind::Sequence(items) => items.iter().for_each(|item| self.gather(item, parts)),
            // Brackets around bare notes change nothing, and would cut the table in three.
            ExprKind::Group(items) if items.iter().all(is_bare) => {
                items.iter().for_each(|item| self.gather(item, parts));
            }
            ExprKind::DeclareVoice(name, settings) => {
                let declaration = self.declare_voice(name, settings);
                parts.declarations.extend([declaration]);
            }
            _ => {
                self.end_run(parts);
                let part = self.part(node);
                parts.finished.push(part);
            }
        }
    }

    fn end_run(&mut self, parts: &mut Parts) {
        if !parts.run.is_empty() {
            let checks = parts.bar_checks.drain(..).map(|at| self.source.span(at));
            let run = self.tables.run(self.library, &parts.run, checks);
            parts.finished.push(run);
            parts.run.clear();
        }
    }

    /// An item of a sequence that is no part of a table.
    fn part(&mut self, node: &Node) -> TokenStream {
        match &node.kind {
            ExprKind::Group(statements) => self.group(statements),
            ExprKind::Parallel(branches) => {
                let branches: Vec<_> = branches.iter().map(|branch| self.music(branch)).collect();
                self.code("#p::parallel([#0])", &[commas(branches)])
            }
            ExprKind::Chain(first, operations) => self.operations(first, operations),
            ExprKind::If(_) | ExprKind::While(_) | ExprKind::For(_) => self.deferred(node),
            ExprKind::Voice(_) | ExprKind::VoiceVariable(_) => self.voice_modifier(node),
            ExprKind::Computed(level, number) => {
                let template = format!("#p::computed(#p::Level::{level:?}, #0)");
                let number = self.value(number);
                self.code_at(node.span, &template, &[number])
            }
            ExprKind::Integer(_) | ExprKind::Float(_) | ExprKind::Negate(_) => {
                let help =
                    "a length touches its note, as in `C2`; `* 2` repeats, and `+ 2` transposes";
                self.fail(node.span, "a number is not music", help)
            }
            ExprKind::Sound(_) => {
                self.fail(node.span, "this length is too fine", "use smaller figures")
            }
            ExprKind::Keyboard(_) => self.fail(
                node.span,
                "a keyboard is not music",
                "give it a `music!` of its own",
            ),
            _ => {
                let value = self.value(node);
                self.code_at(node.span, "#p::item(#0)", &[value])
            }
        }
    }

    fn music(&mut self, node: &Node) -> TokenStream {
        self.sequence(std::slice::from_ref(node))
    }

    /// One statement for each operation, because rustc recurses on nested calls.
    fn operations(&mut self, first: &Node, operations: &[Operation]) -> TokenStream {
        let first = self.music(first);
        let mut steps = Vec::new();
        for Operation {
            operator,
            span,
            operand,
        } in operations
        {
            let function = match operator {
                Operator::Add => "up",
                Operator::Subtract => "down",
                Operator::Multiply => "multiply",
                Operator::Power => "stretch",
                _ => {
                    let help = "a length touches its note, as in `C/2`; to stretch music, write `a ** (1/2)`";
                    return self.fail(*span, "music cannot be divided", help);
                }
            };
            let operand = self.value(operand);
            steps.push(self.code_at(
                *span,
                &format!("music = #p::{function}(music, #0);"),
                &[operand],
            ));
        }
        self.code(
            "{ let mut music = #0; #1 music }",
            &[first, steps.into_iter().collect()],
        )
    }
}

/// Whether a node is nothing but notes, chords and rests.
fn is_bare(node: &Node) -> bool {
    match &node.kind {
        ExprKind::Sound(_) => true,
        ExprKind::Sequence(items) | ExprKind::Group(items) => items.iter().all(is_bare),
        _ => false,
    }
}

/// The `||` that a node is, or those inside its ties.
fn bar_checks(node: &Node) -> Vec<Span> {
    match &node.kind {
        ExprKind::BarCheck => vec![node.span],
        ExprKind::Sound(sound) => sound.ties.iter().filter_map(|tie| tie.bar_check).collect(),
        _ => Vec::new(),
    }
}
