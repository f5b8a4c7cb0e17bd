//! The names of voices, and what a declaration may hold.

use std::collections::HashSet;
use std::sync::Arc;

use super::BareReader;
use crate::check::{NotationReader, Voice};
use crate::diagnostic::quoted;
use crate::suggest::closest;
use crate::tables::programs;
use crate::tree::{Expr, ExprKind, Name, Node};
use crate::{Diagnostic, Dialect, Options, Span};

/// The error for a voice that is neither predefined nor among the `declared` names.
pub fn unknown_voice<'a>(name: &Name, declared: impl IntoIterator<Item = &'a str>) -> Diagnostic {
    let mut known: Vec<&str> = declared.into_iter().collect();
    known.sort_unstable();
    known.extend([programs::DRUMS, programs::DEFAULT]);
    known.extend(programs::all().map(|(name, _)| name));
    let written = format!(":{}", name.text);
    let help = match closest(&name.text, known) {
        Some(meant) => format!("did you mean `:{meant}`?"),
        None => format!(
            "use a General MIDI name such as `:violin`, or declare it first, as in {}",
            quoted(&format!("{written} = I41 V90;"))
        ),
    };
    Diagnostic::new(name.span, format!("there is no voice {}", quoted(&written))).help(help)
}

/// The error for `V$level` among the settings of a voice.
pub fn computed_in_voice(span: Span) -> Diagnostic {
    Diagnostic::new(span, "a voice cannot hold a computed modifier")
        .help("put it among the notes, as in `:violin V$level C D`")
}

/// The names to which a script gives a value anywhere. Which value holds is known only when it runs.
#[derive(Default)]
pub(super) struct ScriptNames {
    functions: HashSet<Arc<str>>,
    variables: HashSet<Arc<str>>,
    has_outside_names: bool,
}

impl ScriptNames {
    pub fn of(statements: &[Node], options: Options) -> Self {
        let mut names = Self::default();
        if options.dialect == Dialect::Script {
            for statement in statements {
                statement.visit(&mut |node| names.notice(node));
            }
        }
        names
    }

    fn add<'a>(&mut self, variables: impl IntoIterator<Item = &'a Name>) {
        let names = variables.into_iter().map(|name| Arc::clone(&name.text));
        self.variables.extend(names);
    }

    fn notice(&mut self, node: &Expr) {
        match &node.kind {
            ExprKind::Variable(name) | ExprKind::DeclareVoice(name, _) => self.add([name]),
            ExprKind::For(repeated) => self.add(&repeated.variables),
            ExprKind::Keyboard(keyboard) => {
                for repeated in keyboard.for_loops() {
                    self.add(&repeated.variables);
                }
            }
            ExprKind::Function(function) => {
                self.add(function.parameters.iter().map(|parameter| &parameter.name));
                let name = function.name.iter().map(|name| Arc::clone(&name.text));
                self.functions.extend(name);
            }
            ExprKind::Call(name, _) => {
                self.has_outside_names |= matches!(&*name.text, "eval" | "voices\\create");
            }
            ExprKind::Import(_) => self.has_outside_names = true,
            _ => {}
        }
    }

    pub fn may_be_function(&self, name: &str) -> bool {
        self.functions.contains(name)
    }
}

impl BareReader<'_> {
    /// What a voice sets, if the text tells. It reports a name that cannot be a voice.
    pub(super) fn known_voice(&mut self, name: &Name) -> Option<Voice> {
        let predefined = Voice::predefined(&name.text, self.site(name.span));
        if !self.is_macro() {
            let ScriptNames {
                variables,
                has_outside_names,
                ..
            } = &self.names;
            let may_exist =
                *has_outside_names || predefined.is_some() || variables.contains(&name.text);
            if self.options.standalone && !may_exist {
                self.report(unknown_voice(name, variables.iter().map(|known| &**known)));
            }
            return None;
        }
        let declared = self.voices.iter().rfind(|(known, _)| *known == name.text);
        if let Some(voice) = declared.map(|(_, voice)| voice.clone()).or(predefined) {
            return Some(voice);
        }
        let mut error = unknown_voice(name, self.voices.iter().map(|(known, _)| &**known));
        if let Some(help) = error.help.as_mut().filter(|help| !help.ends_with('?')) {
            let variable = quoted(&format!(":${}", name.text));
            *help += &format!("; a Rust variable is {variable}");
        }
        self.report(error);
        None
    }

    /// Reports a voice that ends at once, and a declaration that holds more than settings.
    pub(super) fn check_voice_item(&mut self, node: &Node) {
        match &node.kind {
            ExprKind::Voice(name)
                if self.text[name.span.end as usize..]
                    .trim_start()
                    .starts_with(';') =>
            {
                let help = "a voice lasts to the next `;`, `|` or closing bracket: remove the `;`";
                self.report(
                    Diagnostic::new(name.span, "this voice ends before any music").help(help),
                );
            }
            ExprKind::DeclareVoice(_, settings) => {
                let is_music = |item: &&Node| {
                    matches!(
                        item.kind,
                        ExprKind::Sound(_) | ExprKind::BarCheck { .. } | ExprKind::Parallel(_)
                    )
                };
                if let Some(music) = settings.iter().find(is_music) {
                    let help = "end the declaration with `;` before the music";
                    self.report(
                        Diagnostic::new(music.span, "a voice holds only settings").help(help),
                    );
                }
                for computed in settings
                    .iter()
                    .filter(|item| matches!(item.kind, ExprKind::Computed(..)))
                {
                    self.report(computed_in_voice(computed.span));
                }
            }
            _ => {}
        }
    }
}
