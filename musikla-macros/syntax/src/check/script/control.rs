//! `if`, loops and keyboards.

use std::mem::{replace, take};
use std::slice::from_ref;

use super::ScriptReader;
use crate::check::{Leak, MOST_ITEMS, Obstacle, Phrase, Reader, Start, Times, Value, Voice};
use crate::rules::arithmetic::Number;
use crate::tree::{Entries, Entry, ExprKind, For, If, Keyboard, Node, Nodes, Trigger, While};

/// Runs a body of statements, or of a keyboard's entries.
type Run<'a, 'r, Body> = &'r dyn Fn(&mut ScriptReader<'a>, &Body);

/// The statements of a body, in which variables may be made.
pub(super) trait Statements {
    fn statements(&self) -> &[Node];
}

impl Statements for Nodes {
    fn statements(&self) -> &[Node] {
        self
    }
}

impl Statements for Entries {
    fn statements(&self) -> &[Node] {
        &[]
    }
}

/// Whether `if` takes a value for true, if that is known.
pub(super) fn truth(value: &Value) -> Option<bool> {
    match value {
        Value::Nothing => Some(false),
        Value::Bool(truth) => Some(*truth),
        Value::Number(number) => Some(*number != Number::Whole(0) && number.real() != 0.0),
        Value::Text(text) => Some(!text.is_empty()),
        _ => value.items().map(|items| !items.is_empty()),
    }
}

impl<'a> ScriptReader<'a> {
    fn undecided(&self, condition: &Node) -> Obstacle {
        self.checker.undecided(self.site(condition.span))
    }

    /// Notes that a `return` in code that may not run may have left the function.
    fn doubt_return(&mut self, obstacle: &Obstacle) {
        if take(&mut self.frame.is_returning) {
            self.frame
                .may_have_returned
                .get_or_insert_with(|| obstacle.clone());
        }
    }

    pub(super) fn choice<Body: Statements>(
        &mut self,
        choice: &If<Body>,
        run: impl Fn(&mut Self, &Body),
    ) {
        let (mut arms, mut obstacle, mut last) = (Vec::new(), None, choice.otherwise.as_ref());
        for (condition, body) in &choice.branches {
            let value = self.value(condition);
            match truth(&value) {
                Some(false) => {}
                Some(true) => {
                    last = Some(body);
                    break;
                }
                None => {
                    let first: Obstacle =
                        obstacle.unwrap_or_else(|| self.undecided(condition).varying(true));
                    let varies = first.varies() && value.varies();
                    obstacle = Some(first.varying(varies));
                    arms.push(Some(body));
                }
            }
        }
        match (obstacle, last) {
            (Some(obstacle), _) => self.arms(&[arms, vec![last]].concat(), &obstacle, &run),
            (None, Some(body)) => run(self, body),
            (None, None) => self.frame.last = Value::Nothing,
        }
    }

    fn arms<Body: Statements>(
        &mut self,
        arms: &[Option<&Body>],
        obstacle: &Obstacle,
        run: Run<'a, '_, Body>,
    ) {
        arms.iter()
            .flatten()
            .for_each(|body| self.declare_ahead(body.statements()));
        let start = self.frame.settings.clone();
        let outcomes = self.each_arm(arms.len(), obstacle, |reader, index| {
            reader.frame.last = Value::Nothing;
            let parts =
                reader.emitted(|reader| arms[index].into_iter().for_each(|body| run(reader, body)));
            reader.doubt_return(obstacle);
            let last = replace(&mut reader.frame.last, Value::Nothing);
            Some((
                parts,
                last,
                replace(&mut reader.frame.settings, start.clone()),
            ))
        });
        let settings = outcomes.iter().map(|(_, _, settings)| settings.clone());
        self.frame.settings = settings
            .reduce(|one, other| one.or(&other, obstacle))
            .unwrap_or(start);
        if outcomes.iter().all(|(parts, ..)| parts.is_empty()) {
            let values: Vec<_> = outcomes.into_iter().map(|(_, last, _)| last).collect();
            self.frame.last = self.either(&values, obstacle);
            return;
        }
        let phrases = outcomes
            .into_iter()
            .map(|(parts, ..)| Phrase::sequence(parts));
        self.add_part(Phrase::choice(phrases.collect(), obstacle));
    }

    fn pass(&mut self, run: impl FnOnce(&mut Self)) {
        self.in_scope(|reader| reader.group(run));
    }

    /// Emits passes that cannot be counted.
    fn repeated(&mut self, times: Times, obstacle: &Obstacle, run: impl Fn(&mut Self)) {
        let mut may_return = false;
        let parts = self.any_pass(obstacle, |reader| {
            let parts = reader.emitted(|reader| reader.pass(&run));
            reader.doubt_return(obstacle);
            may_return |= reader.frame.may_have_returned.is_some();
            parts
        });
        if parts.is_empty() {
            let last = replace(&mut self.frame.last, Value::NoMusic(obstacle.clone()));
            return self.escape(&last, obstacle);
        }
        let times = if may_return {
            Times::Unknown(obstacle.clone())
        } else {
            times
        };
        self.add_part(Phrase::sequence(parts).repeated(times));
    }

    pub(super) fn while_loop<Body>(
        &mut self,
        repeated: &While<Body>,
        run: impl Fn(&mut Self, &Body),
    ) {
        let obstacle = self.undecided(&repeated.condition);
        if repeated.condition.kind == ExprKind::Bool(true) {
            return self.repeated(Times::Forever, &obstacle, |reader| {
                run(reader, &repeated.body)
            });
        }
        for _ in 0..MOST_ITEMS {
            match truth(&self.value(&repeated.condition)) {
                Some(false) => return,
                Some(true) if self.checker.has_steps_to_spare() => {
                    self.pass(|reader| run(reader, &repeated.body))
                }
                _ => break,
            }
            if self.frame.is_returning {
                return;
            }
        }
        self.repeated(Times::Unknown(obstacle.clone()), &obstacle, |reader| {
            run(reader, &repeated.body);
            reader.value(&repeated.condition);
        });
    }

    pub(super) fn for_loop<Body>(&mut self, repeated: &For<Body>, run: impl Fn(&mut Self, &Body)) {
        let (items, obstacle) = (self.value(&repeated.items), self.undecided(&repeated.items));
        let pass = |reader: &mut Self, item: Value| {
            let values = match repeated.variables.len() {
                1 => vec![item],
                count => reader.unpack(item, count, &obstacle),
            };
            for (variable, value) in repeated.variables.iter().zip(values) {
                reader.declare(&variable.text, value);
            }
            run(reader, &repeated.body);
        };
        self.frame.last = Value::Nothing;
        // A pass may change the array, or use up the steps that are to spare.
        for index in 0.. {
            let Some(known) = items.items().filter(|_| self.checker.has_steps_to_spare()) else {
                break;
            };
            match known.get(index) {
                Some(item) if !self.frame.is_returning => {
                    self.pass(|reader| pass(reader, item.clone()))
                }
                _ => return,
            }
        }
        self.escape(&items, &obstacle);
        let (item, obstacle) = items.any_item(&obstacle);
        self.repeated(Times::Unknown(obstacle.clone()), &obstacle, |reader| {
            pass(reader, item.clone())
        });
    }

    pub(super) fn keyboard(&mut self, keyboard: &Keyboard) {
        self.gathered(|reader| reader.entries(&keyboard.entries, &keyboard.prefix));
    }

    fn entries(&mut self, entries: &Entries, prefix: &[Node]) {
        let run = |reader: &mut Self, body: &Entries| reader.entries(body, prefix);
        for entry in entries.iter() {
            match entry {
                Entry::If(choice) => self.choice(choice, run),
                Entry::While(repeated) => self.while_loop(repeated, run),
                Entry::For(repeated) => self.for_loop(repeated, run),
                Entry::Code(code) => match &code.kind {
                    ExprKind::Block(statements) => self.statements(statements),
                    _ => self.statements(from_ref(code)),
                },
                Entry::Binding(binding) => {
                    if let Trigger::Computed(_, key) = &binding.key.trigger {
                        self.value(key);
                    }
                    let pressed =
                        Obstacle::new("a key plays it, when the variables may have changed");
                    let action = self.in_scope(|reader| {
                        for parameter in &binding.parameters {
                            reader.declare(&parameter.text, Value::Unknown(pressed.clone()));
                        }
                        reader.gathered(|reader| {
                            reader.body(|reader| {
                                reader.statements(&[prefix, from_ref(&binding.action)].concat())
                            })
                        })
                    });
                    match self.stored(action) {
                        Value::Music(music) => {
                            // What it reads may have another value by then, so no error is certain.
                            let doubt = Phrase::unknown(&pressed, Leak::Never);
                            let is_literal = !mentions_names(&binding.action)
                                && !prefix.iter().any(mentions_names);
                            let music = if is_literal { music } else { doubt.then(music) };
                            self.checker.play(&music, Start::piece(&Voice::default()));
                        }
                        other => self.escape(&other, &pressed),
                    }
                }
            }
        }
    }
}

/// Whether a node reads a variable or calls a function.
fn mentions_names(node: &Node) -> bool {
    let mut found = false;
    node.visit(&mut |inner| {
        found |= matches!(inner.kind, ExprKind::Variable(_) | ExprKind::Call(..))
    });
    found
}
