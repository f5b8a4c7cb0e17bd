//! Code whose value is emitted.

use std::mem::{replace, take};
use std::rc::Rc;
use std::sync::Arc;

use super::scopes::voice_name;
use super::{DEEPEST, ScriptReader};
use crate::check::phrase::Node as Part;
use crate::check::{Leak, NameKind, Obstacle, Phrase, Reader, Value, Voice};
use crate::tree::{Assignment, ExprKind, Name, Node};

impl ScriptReader<'_> {
    pub(super) fn statements(&mut self, statements: &[Node]) {
        for statement in statements {
            if self.frame.is_returning {
                return;
            }
            match statement.kind {
                ExprKind::Sound(_) | ExprKind::BarCheck { .. } => self.notation(statement),
                _ => self.nested(|reader| reader.statement(statement), Self::emit),
            }
        }
    }

    /// Goes one level deeper, or else hands `otherwise` an unknown value.
    pub(super) fn nested<T>(
        &mut self,
        run: impl FnOnce(&mut Self) -> T,
        otherwise: fn(&mut Self, Value) -> T,
    ) -> T {
        if self.depth == DEEPEST || !self.checker.spend(1) {
            // What is skipped may write any variable, so nothing more can be told.
            self.checker.give_up();
            return otherwise(self, Value::Unknown(Obstacle::new(String::new())));
        }
        self.depth += 1;
        let result = run(self);
        self.depth -= 1;
        result
    }

    fn statement(&mut self, node: &Node) {
        let site = self.site(node.span);
        match &node.kind {
            ExprKind::Modifier(modifier) => {
                self.frame.settings = self
                    .frame
                    .settings
                    .with(&Voice::of_modifier(*modifier, site));
                self.notation(node);
            }
            ExprKind::Voice(_) | ExprKind::VoiceVariable(_) => {
                let voice = self.value(node);
                self.modify(self.voice_of(voice, node));
            }
            ExprKind::Computed(level, number) => {
                let (phrase, voice) =
                    self.value(number)
                        .level(*level, site, &self.obstacle(number));
                self.frame.settings = self.frame.settings.with(&voice);
                self.add_part(phrase);
            }
            ExprKind::Sequence(items) => self.statements(items),
            ExprKind::Group(statements) => self.group(|reader| reader.statements(statements)),
            ExprKind::Block(statements) => {
                self.in_scope(|reader| reader.body(|reader| reader.statements(statements)))
            }
            ExprKind::If(choice) => self.choice(choice, |reader, body| reader.statements(body)),
            ExprKind::While(repeated) => {
                self.while_loop(repeated, |reader, body| reader.statements(body))
            }
            ExprKind::For(repeated) => {
                self.for_loop(repeated, |reader, body| reader.statements(body))
            }
            ExprKind::Assign(assignment) => self.assignment(assignment),
            ExprKind::DeclareVoice(name, settings) => self.declare_voice(name, settings),
            ExprKind::Return(value) => {
                let value = value
                    .as_ref()
                    .map_or(Value::Nothing, |value| self.value(value));
                let value = self.stored(value);
                self.emit(value);
                self.frame.is_returning = true;
            }
            ExprKind::Import(import) => self.import(import),
            _ => {
                let value = self.value(node);
                self.emit(value);
            }
        }
    }

    fn notation(&mut self, node: &Node) {
        self.frame.run.push(Arc::clone(node));
        self.frame.last = Value::Nothing;
    }

    /// Makes a part of the literal notation that has been emitted last.
    pub(super) fn end_run(&mut self) {
        if self.frame.run.is_empty() {
            return;
        }
        let (source, run) = (self.frame.source, take(&mut self.frame.run));
        for (site, word) in self.checker.words_read_as_notes(source, &run) {
            let kind = self.lookup(&word).map(|value| match value {
                Value::Function(_) => NameKind::Function,
                _ => NameKind::Variable,
            });
            self.checker.lint_name_as_notes(site, &word, kind);
        }
        self.checker.spend(run.len() / 8);
        self.frame.parts.push(Phrase::new(Part::Run(source, run)));
    }

    pub(super) fn add_part(&mut self, part: Phrase) {
        self.end_run();
        self.frame.parts.push(part);
        self.frame.last = Value::Nothing;
    }

    fn modify(&mut self, voice: Voice) {
        self.frame.settings = self.frame.settings.with(&voice);
        self.add_part(Phrase::set(voice));
    }

    pub(super) fn emit(&mut self, value: Value) {
        match value {
            Value::Music(phrase) => self.add_part(phrase.grouped()),
            Value::Modifier(voice) => self.modify(Rc::unwrap_or_clone(voice)),
            Value::Unknown(obstacle) => {
                self.add_part(Phrase::unknown(&obstacle, Leak::Never));
                if self.stores_modifiers {
                    self.modify(Voice::unknown(&obstacle));
                }
            }
            other => self.frame.last = other,
        }
    }

    /// The music that a value is, if it may be any.
    pub(super) fn played(&self, value: Value) -> Option<Phrase> {
        match value {
            Value::Music(phrase) => Some(phrase),
            Value::Unknown(obstacle) => Some(Phrase::unknown(&obstacle, Leak::Never)),
            _ => None,
        }
    }

    /// The value as it is stored: music keeps the settings in force.
    pub(super) fn stored(&mut self, value: Value) -> Value {
        self.stores_modifiers |= matches!(value, Value::Modifier(_));
        match value {
            Value::Music(phrase) => Value::Music(phrase.stored(&self.frame.settings)),
            other => other,
        }
    }

    /// Runs code, and gives what it emits instead of emitting it.
    pub(super) fn emitted(&mut self, run: impl FnOnce(&mut Self)) -> Vec<Phrase> {
        self.end_run();
        let outer = take(&mut self.frame.parts);
        run(self);
        self.end_run();
        replace(&mut self.frame.parts, outer)
    }

    /// Runs code whose modifiers end with it.
    pub(super) fn group(&mut self, run: impl FnOnce(&mut Self)) {
        let settings = self.frame.settings.clone();
        let parts = self.emitted(run);
        // The interpreter makes a group only where a modifier needs one.
        match replace(&mut self.frame.settings, settings).is(&self.frame.settings) {
            true if parts.len() <= 1 => self.frame.parts.extend(parts),
            true => self.frame.parts.push(Phrase::sequence(parts)),
            false => self.frame.parts.push(Phrase::sequence(parts).grouped()),
        }
    }

    /// Runs statements as a value: the music that they emit, or else the last one's value.
    pub(super) fn gathered(&mut self, run: impl FnOnce(&mut Self)) -> Value {
        let (settings, last) = (
            self.frame.settings.clone(),
            replace(&mut self.frame.last, Value::Nothing),
        );
        let parts = self.emitted(run);
        self.frame.settings = settings;
        let value = replace(&mut self.frame.last, last);
        match parts.is_empty() {
            true => value,
            false => Value::Music(Phrase::sequence(parts).grouped()),
        }
    }

    /// Runs the body of a function, a block or a file, which `return` leaves.
    pub(super) fn body(&mut self, run: impl FnOnce(&mut Self)) {
        let (moment, outer) = (
            self.checker.variables.now(),
            self.frame.may_have_returned.take(),
        );
        self.frame.last = Value::Nothing;
        let parts = self.emitted(|reader| reader.group(run));
        self.frame.is_returning = false;
        let Some(obstacle) = replace(&mut self.frame.may_have_returned, outer) else {
            return self.frame.parts.extend(parts);
        };
        let last = replace(&mut self.frame.last, Value::Nothing);
        self.escape(
            &Value::list(vec![last, Value::Music(Phrase::sequence(parts))]),
            &obstacle,
        );
        self.forget_written(moment, &obstacle);
        self.emit(Value::Unknown(obstacle));
    }

    fn assignment(&mut self, assignment: &Assignment) {
        let mut value = self.value(&assignment.value);
        let obstacle = self.obstacle(&assignment.value);
        if let ([target], Some(operator)) = (&assignment.targets[..], assignment.operator) {
            let old = self.value(target);
            // `+=` extends an array in place.
            if matches!(old, Value::List(_)) {
                self.escape(&old, &self.obstacle(target));
            }
            value = self.operate(old, operator, value, &assignment.value);
        }
        let value = self.stored(value);
        if let (Value::Music(phrase), 0) = (&value, self.frame.source.0) {
            self.checker
                .remember(self.site(assignment.value.span), phrase);
        }
        let values = match assignment.targets.len() {
            1 => vec![value],
            count => self.unpack(value, count, &obstacle),
        };
        for (target, value) in assignment.targets.iter().zip(values) {
            match &target.kind {
                ExprKind::Variable(name) => self.assign(&name.text, value),
                ExprKind::Field(owner, _) | ExprKind::Index(owner, _) => {
                    let reason = format!(
                        "{} is changed in place",
                        self.checker.quote(self.site(owner.span))
                    );
                    let changed = Value::list(vec![self.value(owner), value]);
                    self.escape(&changed, &Obstacle::new(reason).at(self.site(target.span)));
                }
                _ => {}
            }
        }
        self.frame.last = Value::Nothing;
    }

    pub(super) fn unpack(
        &mut self,
        value: Value,
        count: usize,
        otherwise: &Obstacle,
    ) -> Vec<Value> {
        match value.items().filter(|items| items.len() == count) {
            Some(items) => items.to_vec(),
            None => {
                self.escape(&value, otherwise);
                vec![Value::Unknown(value.obstacle().unwrap_or(otherwise).clone()); count]
            }
        }
    }

    fn declare_voice(&mut self, name: &Name, settings: &[Node]) {
        let mut voice = self.base_voice();
        for node in settings {
            voice = voice.with(&match &node.kind {
                ExprKind::Modifier(modifier) => Voice::of_modifier(*modifier, self.site(node.span)),
                _ => match self.value(node) {
                    Value::Music(_) => Voice::default(),
                    setting => self.voice_of(setting, node),
                },
            });
        }
        let voice = Value::voice(voice.named(&name.text, self.site(name.span)));
        self.assign(&voice_name(&name.text), voice.clone());
        self.assign(&name.text, voice);
        self.frame.last = Value::Nothing;
    }

    /// What a voice starts from.
    pub(super) fn base_voice(&self) -> Voice {
        match self.start.is_legacy {
            true => Voice::reset(),
            false => Voice::default(),
        }
    }

    /// The voice that the value of a node stands for.
    pub(super) fn voice_of(&self, value: Value, node: &Node) -> Voice {
        let named = value
            .text()
            .and_then(|name| Voice::predefined(name, self.site(node.span)));
        named.unwrap_or_else(|| value.into_voice(&self.obstacle(node)))
    }
}
