//! The structure of notation as a phrase. A reader adds what the names in it stand for.

use std::slice::from_ref;
use std::sync::Arc;

use super::phrase::Node as Part;
use super::{NameKind, Obstacle, Phrase, Reader, Site, SourceId, Value, Voice};
use crate::rules::arithmetic::Number;
use crate::tree::{ExprKind, Name, Node};

/// The voices that a `music!` has declared and that are still in scope.
pub type DeclaredVoices = Vec<(Arc<str>, Voice)>;

/// A reader of notation. Its provided methods build what the macro's output builds.
pub trait NotationReader: Reader {
    /// The text that is being read.
    fn source(&self) -> SourceId;

    /// The voices in scope.
    fn voices(&mut self) -> &mut DeclaredVoices;

    /// `:name`.
    fn named_voice(&mut self, name: &Name) -> Voice {
        let site = self.site(name.span);
        let declared = self.voices().iter().rfind(|(known, _)| *known == name.text);
        let voice = declared.map(|(_, voice)| voice.clone());
        let voice = voice.or_else(|| Voice::predefined(&name.text, site));
        voice.unwrap_or_else(|| Voice::unknown(&self.checker().unknown_value(site)))
    }

    /// The value of a variable, a call, a block or whatever else is not notation.
    fn outside_value(&mut self, node: &Node) -> Value;

    /// The music of an `if` or a loop.
    fn control(&mut self, node: &Node) -> Phrase;

    /// What a word that is read as notes is the name of, if anything.
    fn name_kind(&self, _word: &str) -> Option<NameKind> {
        None
    }

    /// A place in the text that is being read.
    fn site(&self, span: crate::Span) -> Site {
        self.source().at(span)
    }

    /// The obstacle of a node whose value is of no use where it stands.
    fn obstacle(&mut self, node: &Node) -> Obstacle {
        let site = self.site(node.span);
        self.checker().unknown_value(site)
    }

    /// Music whose modifiers end with it.
    fn group(&mut self, statements: &[Node]) -> Phrase {
        self.sequence(statements).grouped()
    }

    /// Music whose modifiers last into what follows.
    fn sequence(&mut self, statements: &[Node]) -> Phrase {
        let voices = self.voices().len();
        let (mut parts, mut run) = (Vec::new(), Vec::new());
        self.gather(statements, &mut parts, &mut run);
        self.end_run(&mut parts, &mut run);
        self.voices().truncate(voices);
        Phrase::sequence(parts)
    }

    /// Adds items to the parts of a sequence, or to the run of literal notation at its end.
    fn gather(&mut self, items: &[Node], parts: &mut Vec<Phrase>, run: &mut Vec<Node>) {
        for item in items {
            match &item.kind {
                ExprKind::Sound(_) | ExprKind::Modifier(_) | ExprKind::BarCheck { .. } => {
                    run.push(Arc::clone(item));
                }
                ExprKind::Sequence(inner) => self.gather(inner, parts, run),
                _ => {
                    self.end_run(parts, run);
                    parts.push(self.item(item));
                }
            }
        }
    }

    /// Makes a part of the run, if there is one.
    fn end_run(&mut self, parts: &mut Vec<Phrase>, run: &mut Vec<Node>) {
        if run.is_empty() {
            return;
        }
        let source = self.source();
        for (site, word) in self.checker().words_read_as_notes(source, run) {
            let kind = self.name_kind(&word);
            self.checker().lint_name_as_notes(site, &word, kind);
        }
        self.checker().spend(1 + run.len() / 8);
        parts.push(Phrase::new(Part::Run(source, std::mem::take(run))));
    }

    /// An item of a sequence that is not literal notation.
    fn item(&mut self, node: &Node) -> Phrase {
        self.notation_item(node)
    }

    /// [`item`](Self::item) as the macro has it.
    fn notation_item(&mut self, node: &Node) -> Phrase {
        match &node.kind {
            ExprKind::Group(statements) => self.group(statements),
            ExprKind::Parallel(branches) => {
                let branches = branches
                    .iter()
                    .map(|branch| self.sequence(from_ref(branch)));
                let branches = branches.collect();
                Phrase::new(Part::Parallel(
                    branches,
                    Some((self.source(), Arc::clone(node))),
                ))
            }
            ExprKind::Chain(first, operations) => {
                let mut music = self.sequence(from_ref(first));
                for next in operations.iter() {
                    let (right, obstacle) =
                        (self.value(&next.operand), self.obstacle(&next.operand));
                    music = music.operate(
                        next.operator,
                        right,
                        self.site(next.operand.span),
                        &obstacle,
                    );
                }
                music
            }
            ExprKind::If(_) | ExprKind::While(_) | ExprKind::For(_) => self.control(node),
            _ => self.plain_item(node),
        }
    }

    /// A voice, a computed modifier or a splice.
    fn plain_item(&mut self, node: &Node) -> Phrase {
        let site = self.site(node.span);
        match &node.kind {
            ExprKind::Voice(_) | ExprKind::VoiceVariable(_) => {
                Phrase::set(self.voice(from_ref(node)))
            }
            ExprKind::DeclareVoice(name, settings) => {
                let voice = self.voice(settings).named(&name.text, site);
                self.voices().push((Arc::clone(&name.text), voice));
                Phrase::sequence(Vec::new())
            }
            ExprKind::Computed(level, number) => {
                let obstacle = self.obstacle(number);
                self.value(number).level(*level, site, &obstacle).0
            }
            _ => {
                let obstacle = self.obstacle(node);
                self.value(node).into_phrase(&obstacle)
            }
        }
    }

    /// The voice that some settings make.
    fn voice(&mut self, settings: &[Node]) -> Voice {
        let mut voice = Voice::default();
        for node in settings {
            voice = voice.with(&match &node.kind {
                ExprKind::Modifier(modifier) => Voice::of_modifier(*modifier, self.site(node.span)),
                ExprKind::Voice(name) => self.named_voice(name),
                ExprKind::Group(inner) | ExprKind::Sequence(inner) => self.voice(inner),
                ExprKind::VoiceVariable(variable) => self.voice(from_ref(variable)),
                ExprKind::DeclareVoice(name, settings) => {
                    self.voice(settings).named(&name.text, self.site(name.span))
                }
                _ => {
                    let obstacle = self.obstacle(node);
                    self.value(node).into_voice(&obstacle)
                }
            });
        }
        voice
    }

    /// An argument or an operand.
    fn value(&mut self, node: &Node) -> Value {
        if let Some(number) = Number::of_literals(node) {
            return Value::Number(number);
        }
        match &node.kind {
            _ if node.is_notation() => Value::Music(self.group(from_ref(node))),
            ExprKind::Voice(_) | ExprKind::VoiceVariable(_) => {
                Value::voice(self.voice(from_ref(node)))
            }
            ExprKind::Bool(truth) => Value::Bool(*truth),
            ExprKind::Text(text) => Value::Text((**text).into()),
            ExprKind::Group(inner) => self.value(&inner[0]),
            ExprKind::Array(items) => {
                Value::list(items.iter().map(|item| self.value(item)).collect())
            }
            _ => self.outside_value(node),
        }
    }
}
