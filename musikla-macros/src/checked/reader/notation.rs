//! What the names, the calls and the Rust inside notation stand for.

use std::mem::{replace, take};
use std::slice::from_ref;

use musikla_syntax::check::{
    Argument, DeclaredVoices, Leak, NameKind, NotationReader, Obstacle, Phrase, Reader, SourceId,
    Start, Value, Voice,
};
use musikla_syntax::tree::{self, Binding, Entry, ExprKind, For, If, Name, Node, Trigger};
use syn::Expr;

use super::RustReader;
use super::control::{Outcomes, Test};
use super::expressions::part_of;
use super::loops::{Body, silence};
use super::operators::{Sign, negated};
use crate::checked::items::Definition;
use crate::generate::{Liberty, keyboard_at_end};

fn path(name: &Name) -> Vec<String> {
    name.text.split("::").map(str::to_owned).collect()
}

impl NotationReader for RustReader<'_> {
    fn source(&self) -> SourceId {
        self.frame.literal.map_or(SourceId(0), |literal| literal.id)
    }

    fn voices(&mut self) -> &mut DeclaredVoices {
        &mut self.frame.voices
    }

    fn name_kind(&self, word: &str) -> Option<NameKind> {
        match (
            self.local(word),
            self.items.resolve(&[word.to_owned()], &self.frame.home),
        ) {
            (Some(Value::Function(_)), _) | (None, Definition::Function(_)) => {
                Some(NameKind::Function)
            }
            (Some(_), _) | (None, Definition::Constant(_)) => Some(NameKind::Variable),
            _ => self
                .surroundings
                .defines(word)
                .then_some(NameKind::Function),
        }
    }

    fn outside_value(&mut self, node: &Node) -> Value {
        self.deeper(|reader| {
            let value = reader.named_value(node);
            value.unwrap_or_else(|| Value::Unknown(reader.obstacle(node)))
        })
    }

    fn control(&mut self, node: &Node) -> Phrase {
        let (obstacle, moment) = (self.obstacle(node), self.checker.variables.now());
        if self.frame.is_deferred {
            let music = self.control_music(node);
            // Inside an operator or a call it has clones of its own, and elsewhere it has not.
            self.forget_written(moment, &obstacle);
            return music;
        }
        let (music, is_left) = self.deferred(|reader| reader.control_music(node));
        match is_left {
            true => Phrase::unfollowed([music].into_iter(), &obstacle, Leak::Maybe),
            false => music,
        }
    }
}

impl<'a> RustReader<'a> {
    /// All of a `music!`.
    pub(super) fn piece(&mut self, statements: &[Node]) -> Value {
        let Some((before, keyboard)) = keyboard_at_end(statements) else {
            return Value::Music(self.group(statements));
        };
        self.entries(&keyboard.entries, &[&before, &keyboard.prefix[..]].concat());
        Value::NoMusic(Obstacle::new("a keyboard is not music"))
    }

    /// Reads code that runs later, on clones of its variables. It also tells whether a `return`
    /// may end that code early.
    fn deferred(&mut self, read: impl FnOnce(&mut Self) -> Phrase) -> (Phrase, bool) {
        let (moment, frame) = (self.checker.variables.now(), &mut self.frame);
        let flags = (
            replace(&mut frame.is_deferred, true),
            replace(&mut frame.is_closure, true),
        );
        let jumps = (
            frame.exit.take(),
            take(&mut frame.returned),
            take(&mut frame.unsure_exits),
            frame.unsure_return.take(),
        );
        let music = read(self);
        let frame = &mut self.frame;
        let is_left = frame.exit.is_some() || frame.unsure_return.is_some();
        (frame.is_deferred, frame.is_closure) = flags;
        (
            frame.exit,
            frame.returned,
            frame.unsure_exits,
            frame.unsure_return,
        ) = jumps;
        self.checker.variables.undo(moment);
        (music, is_left)
    }

    fn rust(&self, node: &Node) -> Option<&'a Expr> {
        self.frame.literal?.expressions.get(&node.span.start)
    }

    fn named_value(&mut self, node: &Node) -> Option<Value> {
        let site = self.site(node.span);
        Some(match &node.kind {
            ExprKind::Rust => self.expression(self.rust(node)?).spliced(site),
            ExprKind::Variable(name) | ExprKind::Path(name) => {
                self.named(&path(name), site).spliced(site)
            }
            ExprKind::Negate(inner) => negated(&self.value(inner))?,
            ExprKind::Field(owner, field) => {
                part_of(&self.value(owner), &field.text)?.spliced(site)
            }
            ExprKind::Index(list, position) => {
                let (list, position, obstacle) =
                    (self.value(list), self.value(position), self.obstacle(node));
                self.index(&list, &position, &obstacle).spliced(site)
            }
            ExprKind::Chain(first, operations) => {
                let (first, obstacle) = (self.value(first), self.obstacle(node));
                operations.iter().fold(first, |left, next| {
                    let right = self.value(&next.operand);
                    self.operate(
                        left,
                        Sign::Shared(next.operator),
                        right,
                        self.site(next.operand.span),
                        &obstacle,
                    )
                })
            }
            ExprKind::Call(name, arguments) => {
                let (function, arguments) = (
                    self.named(&path(name), self.site(name.span)),
                    self.call_arguments(name, arguments),
                );
                self.call(&function, arguments, site)
            }
            ExprKind::Apply(function, arguments) => {
                let (function, arguments) = (self.value(function), self.plain_arguments(arguments));
                self.call(&function, arguments, site)
            }
            ExprKind::Method(receiver, name, arguments) => {
                let is_self =
                    matches!(&receiver.kind, ExprKind::Variable(name) if &*name.text == "self");
                let (receiver, arguments) = (self.value(receiver), self.plain_arguments(arguments));
                let (result, may_change) =
                    self.any_method(receiver, is_self, &name.text, arguments, site);
                // Any other receiver is a clone.
                if is_self && may_change {
                    self.forget_name("self", &self.unfollowed(site));
                }
                result
            }
            _ => return None,
        })
    }

    fn plain_arguments(&mut self, written: &[tree::Argument]) -> Vec<Argument> {
        let argument = |written: &tree::Argument| Argument {
            value: match written.value.kind {
                ExprKind::Bool(truth) => self.switch(truth, self.site(written.value.span)),
                _ => self.value(&written.value),
            },
            site: self.site(written.value.span),
        };
        written.iter().map(argument).collect()
    }

    /// The arguments of a call as the function gets them.
    fn call_arguments(&mut self, name: &Name, written: &[tree::Argument]) -> Vec<Argument> {
        let is_library = self.local(&name.text).is_none()
            && matches!(
                self.items.resolve(&path(name), &self.frame.home),
                Definition::Outside(_)
            );
        let site = self.site(name.span);
        match Liberty::of(name, written).filter(|_| is_library) {
            Some(Liberty::Several) => {
                let phrases = written
                    .iter()
                    .map(|argument| Value::Music(self.group(from_ref(&argument.value))));
                vec![Argument {
                    value: Value::list(phrases.collect()),
                    site,
                }]
            }
            Some(Liberty::NoBank) => [
                self.plain_arguments(written),
                vec![Argument {
                    value: Value::whole(0),
                    site,
                }],
            ]
            .concat(),
            None => self.plain_arguments(written),
        }
    }

    fn control_music(&mut self, node: &Node) -> Phrase {
        let music = match &node.kind {
            ExprKind::If(choice) => {
                let Outcomes { results, obstacle } =
                    self.choice(choice, |reader, body| reader.sequence(body));
                Some(match obstacle {
                    Some(obstacle) if !results.is_empty() => Phrase::choice(results, &obstacle),
                    _ => Phrase::sequence(results),
                })
            }
            ExprKind::While(repeated) => self
                .rust(&repeated.condition)
                .map(|test| self.while_loop(test, &|reader| reader.group(&repeated.body))),
            ExprKind::For(repeated) => self.each(repeated, &|reader| reader.group(&repeated.body)),
            _ => None,
        };
        // As in the library, it is one item, whatever it plays.
        Phrase::sequence(music.into_iter().chain([silence()]).collect())
    }

    fn choice<Statements>(
        &mut self,
        choice: &If<Statements>,
        read: impl Fn(&mut Self, &Statements) -> Phrase,
    ) -> Outcomes<Phrase> {
        let bodies: Vec<_> = choice.bodies().collect();
        self.choose(
            choice.branches.len() + 1,
            |reader, index| {
                let condition = choice
                    .branches
                    .get(index)
                    .and_then(|(condition, _)| reader.rust(condition));
                condition.map_or(Test::Taken, |condition| reader.arm_test(condition))
            },
            |reader, index| {
                bodies
                    .get(index)
                    .map_or_else(silence, |body| read(reader, body))
            },
        )
    }

    fn each<Statements>(
        &mut self,
        repeated: &For<Statements>,
        body: Body<'a, '_>,
    ) -> Option<Phrase> {
        let pattern = self.frame.literal?.patterns.get(&repeated.pattern.start)?;
        Some(self.for_loop(pattern, self.rust(&repeated.items)?, body))
    }

    /// The body of a keyboard, which runs at once.
    fn entries(&mut self, entries: &[Entry], prefix: &[Node]) -> Phrase {
        for entry in entries {
            match entry {
                Entry::If(choice) => {
                    drop(self.choice(choice, |reader, body| reader.entries(body, prefix)))
                }
                Entry::While(repeated) => drop(self.rust(&repeated.condition).map(|test| {
                    self.while_loop(test, &|reader| reader.entries(&repeated.body, prefix))
                })),
                Entry::For(repeated) => {
                    drop(self.each(repeated, &|reader| reader.entries(&repeated.body, prefix)))
                }
                Entry::Code(block) => drop(self.value(block)),
                Entry::Binding(binding) => self.binding(binding, prefix),
            }
        }
        silence()
    }

    fn binding(&mut self, binding: &Binding, prefix: &[Node]) {
        if let Trigger::Computed(_, key) = &binding.key.trigger {
            self.value(key);
        }
        let (music, _) = self.deferred(|reader| {
            reader.frame.is_deferred = false;
            reader.in_scope(|reader| {
                for parameter in &binding.parameters {
                    let obstacle = reader.checker.unknown_value(reader.site(parameter.span));
                    reader.declare(&parameter.text, Value::Unknown(obstacle), false);
                }
                reader.group(&[prefix, from_ref(&binding.action)].concat())
            })
        });
        let obstacle = Obstacle::new("the keyboard may be given another prefix")
            .help("set `S` and `L` in its prefix");
        self.checker
            .play(&music, Start::probably(&Voice::default(), &obstacle));
    }
}
