//! `@keyboard`.

use std::mem::replace;
use std::sync::Arc;

use super::Parser;
use super::statement::flatten;
use crate::Span;
use crate::diagnostic::quoted;
use crate::lexer::words::is_note_letter;
use crate::lexer::{is_blank, is_octave_up, prefix};
use crate::suggest::closest;
use crate::tables::keys::{self, Flags, Held, Stroke};
use crate::tree::{Binding, Entries, Entry, ExprKind, Key, Keyboard, Name, Nodes, Trigger};

const SHAPE: &str = "write `@keyboard hold { a: C; ctrl+s: D }`";

impl Parser<'_> {
    pub(super) fn keyboard(&mut self) -> ExprKind {
        let flags = self.flags();
        let prefix = if self.lexer.is_at("(") {
            self.prefix()
        } else {
            Nodes::default()
        };
        let was_in_keyboard = replace(&mut self.in_keyboard, true);
        let entries = self.entries();
        self.in_keyboard = was_in_keyboard;
        self.declaration_end = self.lexer.end;
        ExprKind::Keyboard(Arc::new(Keyboard {
            flags,
            prefix,
            entries,
        }))
    }

    fn flags(&mut self) -> Flags {
        let mut flags = Flags::default();
        while let Some(name) = self.name() {
            if let Some(flag) = flags.named(&name.text) {
                *flag = true;
            } else {
                let help = match closest(&name.text, keys::FLAGS) {
                    Some(meant) => format!("did you mean `{meant}`?"),
                    None => format!("the flags are {}", keys::FLAGS.join(", ")),
                };
                self.report(
                    name.span,
                    format!("there is no flag {}", quoted(&name.text)),
                    help,
                );
            }
        }
        flags
    }

    /// The prefix, in which a voice has no group of its own, so that it lasts into the action.
    fn prefix(&mut self) -> Nodes {
        let mut items = Vec::new();
        for statement in self.bracketed(')', Self::statements).iter() {
            let parts = match &statement.kind {
                ExprKind::Sequence(parts) => parts.to_vec(),
                _ => vec![statement.clone()],
            };
            for part in parts {
                match &part.kind {
                    ExprKind::Group(inner) if inner[0].span == part.span => match &inner[0].kind {
                        ExprKind::Sequence(voiced) => items.extend(voiced.iter().cloned()),
                        _ => flatten(&part, &mut items),
                    },
                    _ => items.push(part),
                }
            }
        }
        items.into()
    }

    fn entries(&mut self) -> Entries {
        if !self.lexer.is_at("{") {
            self.expected("`{`", SHAPE);
            self.skip_statement();
            return Entries::default();
        }
        self.bracketed('}', |parser| {
            let mut entries = Vec::new();
            while !parser.is_at_close() {
                entries.extend(parser.entry());
                if parser.lexer.is_at(",") {
                    parser.report(parser.lexer.here(), "bindings are separated by `;`", SHAPE);
                    parser.lexer.eat(",");
                } else {
                    parser.end_statement();
                }
            }
            entries.into()
        })
    }

    fn entry(&mut self) -> Option<Entry> {
        let start = self.lexer.at;
        Some(match self.lexer.word() {
            "if" => Entry::If(self.nested(|parser| parser.if_chain(Self::entries))),
            "while" => Entry::While(self.nested(|parser| parser.while_loop(Self::entries))),
            "for" => Entry::For(self.nested(|parser| parser.for_loop(Self::entries))),
            _ if self.lexer.is_at("{") => {
                let code = self.block();
                Entry::Code(self.node(start, code))
            }
            _ => Entry::Binding(self.binding()?),
        })
    }

    fn binding(&mut self) -> Option<Binding> {
        let (start, errors) = (self.lexer.at, self.errors.len());
        let trigger = self.trigger();
        let span = self.lexer.since(start);
        let line = prefix(self.lexer.rest(), |next| !matches!(next, ':' | ';' | '}'));
        if !self.lexer.rest()[line.len()..].starts_with(':') || span.start == span.end {
            if self.errors.len() == errors {
                self.expected("`:` and the key's action", SHAPE);
            }
            self.skip_statement();
            return None;
        }
        let flags = self.flags();
        let parameters = match self.lexer.is_at("(") {
            true => self.list(')', |parser| parser.event_parameter(trigger.as_ref())),
            false => Vec::new(),
        };
        if !self.lexer.eat(":") {
            self.expected("`:` and the key's action", SHAPE);
            self.skip_statement();
            return None;
        }
        let action = self.statement();
        let parameters = parameters.into_iter().flatten().collect();
        Some(Binding {
            key: Key {
                trigger: trigger?,
                span,
            },
            flags,
            parameters,
            action,
        })
    }

    fn trigger(&mut self) -> Option<Trigger> {
        let start = self.lexer.at;
        let mut written = String::new();
        loop {
            if self.lexer.is_at("[") {
                let held = self.stroke(&format!("{written}a"), self.lexer.since(start));
                let trigger = self.bracketed(']', |parser| {
                    parser.computed_trigger(held.map(|stroke| stroke.held))
                });
                return trigger;
            } else if let Some(text) = self.string() {
                written += &text;
            } else if self.lexer.word().is_empty() {
                self.expected(
                    "a key",
                    "name it, as in `a` or `ctrl+up`, or quote it, as in `\";\"`",
                );
                return None;
            } else {
                written += self.lexer.take_while(crate::lexer::is_word);
            }
            if !self.lexer.eat("+") {
                break;
            }
            written.push('+');
        }
        match keys::INPUTS.iter().find(|(name, ..)| *name == written) {
            Some((_, input, _)) => Some(Trigger::Input(*input)),
            None => self
                .stroke(&written, self.lexer.since(start))
                .map(Trigger::Stroke),
        }
    }

    fn stroke(&mut self, written: &str, span: Span) -> Option<Stroke> {
        let unknown = match Stroke::parse(written) {
            Ok(stroke) => return Some(stroke),
            Err(unknown) => unknown,
        };
        let known = keys::NAMES
            .iter()
            .copied()
            .chain(keys::ALIASES.iter().map(|(alias, _)| *alias))
            .chain(keys::INPUTS.iter().map(|(name, ..)| *name));
        let help = if !written.ends_with(unknown) {
            "only `ctrl`, `alt` and `shift` come before a `+`".to_owned()
        } else if let Some(meant) = closest(unknown, known) {
            format!("did you mean `{meant}`?")
        } else {
            "a key is one character, a name such as `space` or `f1`, a code such as `[16]`, or a MIDI note such as `[c]`".to_owned()
        };
        self.report(span, format!("there is no key {}", quoted(unknown)), help);
        None
    }

    fn computed_trigger(&mut self, held: Option<Held>) -> Option<Trigger> {
        let is_pitch = |next| {
            is_note_letter(next) || is_octave_up(next) || is_blank(next) || "^_=,".contains(next)
        };
        let inside = prefix(self.lexer.rest(), is_pitch);
        let is_note = inside.matches(is_note_letter).count() == 1
            && self.lexer.rest()[inside.len()..].starts_with(']');
        if is_note && held == Some(Held::default()) {
            return self.pitch().map(Trigger::Note);
        }
        let value = self.expression();
        match value.kind {
            ExprKind::Integer(code) if let Ok(code) = u32::try_from(code) => {
                Some(Trigger::Code(held?, code))
            }
            _ if is_note => {
                self.report(
                    value.span,
                    "a MIDI key takes no `ctrl`, `alt` or `shift`",
                    "bind the note alone",
                );
                None
            }
            _ => Some(Trigger::Computed(held?, value)),
        }
    }

    fn event_parameter(&mut self, trigger: Option<&Trigger>) -> Option<Name> {
        let name = self.variable()?;
        let given = match trigger {
            Some(Trigger::Stroke(_) | Trigger::Code(..)) => keys::STROKE_PARAMETERS,
            Some(Trigger::Note(_)) => keys::NOTE_PARAMETERS,
            Some(Trigger::Input(input)) => {
                keys::INPUTS.iter().find(|(_, known, _)| known == input)?.2
            }
            Some(Trigger::Computed(..)) | None => keys::PARAMETERS,
        };
        if given.contains(&&*name.text) {
            return Some(name);
        }
        let message = format!("this key gives no {}", quoted(&format!("${}", name.text)));
        self.report(
            name.span,
            message,
            format!("its parameters are `${}`", given.join("`, `$")),
        );
        None
    }
}
