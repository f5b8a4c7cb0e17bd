//! The names of voices, and what they set.

use std::collections::HashSet;
use std::mem::discriminant;
use std::sync::Arc;

use super::Checker;
use crate::diagnostic::quoted;
use crate::suggest::closest;
use crate::tables::limits::DEFAULT_OCTAVE;
use crate::tables::programs;
use crate::tree::{ExprKind, Fraction, Modifier, Name, Node};
use crate::{Diagnostic, Span};

/// The default settings that the checks depend on.
pub const DEFAULTS: [Modifier; 5] = [
    Modifier::Tempo(Fraction::new_raw(60, 1)),
    Modifier::Length(Fraction::ONE),
    Modifier::Octave(DEFAULT_OCTAVE),
    Modifier::Meter(4, 4),
    Modifier::Key {
        letter: 0,
        alteration: 0,
        minor: false,
    },
];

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

fn is_predefined(name: &str) -> bool {
    programs::program(name).is_some() || name == programs::DRUMS || name == programs::DEFAULT
}

/// The last modifier of each kind in a voice; `None` if the text does not tell them all.
type Settings = Option<Vec<Modifier>>;

#[derive(Default)]
pub struct Voices {
    /// The voices that a macro has declared and that are still in scope.
    in_scope: Vec<(Arc<str>, Settings)>,
    /// Every name to which a script gives a value anywhere.
    named: HashSet<Arc<str>>,
    used: Vec<Name>,
    has_outside_names: bool,
}

impl Voices {
    pub fn scope(&self) -> usize {
        self.in_scope.len()
    }

    pub fn end_scope(&mut self, scope: usize) {
        self.in_scope.truncate(scope);
    }

    pub fn notice_loop(&mut self, variables: &[Name]) {
        self.named
            .extend(variables.iter().map(|name| name.text.clone()));
    }

    /// Notes the names that a piece of a script may turn into voices.
    pub fn notice(&mut self, kind: &ExprKind) {
        let text = |name: &Name| name.text.clone();
        match kind {
            ExprKind::Variable(name) => _ = self.named.insert(text(name)),
            ExprKind::For(repeated) => self.notice_loop(&repeated.variables),
            ExprKind::Function(function) => {
                self.named.extend(
                    function
                        .parameters
                        .iter()
                        .map(|parameter| text(&parameter.name)),
                );
            }
            ExprKind::Call(name, _) => {
                self.has_outside_names |= matches!(&*name.text, "eval" | "voices\\create")
            }
            ExprKind::Import(_) => self.has_outside_names = true,
            _ => {}
        }
    }
}

impl Checker<'_> {
    fn settings_of(&mut self, name: &Name) -> Settings {
        if !self.is_macro() {
            // Which declaration holds is only known when the script runs.
            self.voices.used.push(name.clone());
            return None;
        }
        if let Some((_, settings)) = self
            .voices
            .in_scope
            .iter()
            .rfind(|(known, _)| *known == name.text)
        {
            return settings.clone();
        }
        if &*name.text == programs::DEFAULT {
            return Some(DEFAULTS.to_vec());
        }
        if is_predefined(&name.text) {
            return Some(Vec::new());
        }
        let mut error = unknown_voice(name, self.voices.in_scope.iter().map(|(known, _)| &**known));
        if let Some(help) = error.help.as_mut().filter(|help| !help.ends_with('?')) {
            *help += &format!(
                "; a Rust variable is {}",
                quoted(&format!(":${}", name.text))
            );
        }
        self.report(error);
        None
    }

    pub(super) fn use_voice(&mut self, name: &Name) {
        if self.text[name.span.end as usize..]
            .trim_start()
            .starts_with(';')
        {
            let help = "a voice lasts to the next `;`, `|` or closing bracket: remove the `;`";
            self.report(Diagnostic::new(name.span, "this voice ends before any music").help(help));
        }
        match self.settings_of(name) {
            Some(modifiers) => modifiers
                .into_iter()
                .for_each(|modifier| self.modifier(modifier)),
            None => self.forget_settings(),
        }
    }

    pub(super) fn declare_voice(&mut self, name: &Name, items: &[Node]) {
        let mut settings = Some(Vec::new());
        let mut holds_music = false;
        for item in items {
            let more = match &item.kind {
                ExprKind::Modifier(modifier) => Some(vec![*modifier]),
                ExprKind::Voice(base) => self.settings_of(base),
                ExprKind::Sound(_) | ExprKind::BarCheck | ExprKind::Parallel(_) if !holds_music => {
                    holds_music = true;
                    let help = "end the declaration with `;` before the music";
                    self.report(
                        Diagnostic::new(item.span, "a voice holds only settings").help(help),
                    );
                    None
                }
                ExprKind::Computed(..) => {
                    self.report(computed_in_voice(item.span));
                    None
                }
                _ => {
                    self.aside(std::slice::from_ref(item));
                    None
                }
            };
            settings = settings
                .zip(more)
                .map(|(mut all, more): (Vec<Modifier>, _)| {
                    all.retain(|old| {
                        more.iter()
                            .all(|new| discriminant(new) != discriminant(old))
                    });
                    [all, more].concat()
                });
        }
        match self.is_macro() {
            true => self.voices.in_scope.push((name.text.clone(), settings)),
            false => _ = self.voices.named.insert(name.text.clone()),
        }
    }

    /// Reports the voices that a script uses and cannot have.
    pub(super) fn script_voices(&mut self) {
        if !self.options.standalone || self.voices.has_outside_names {
            return;
        }
        let Voices { used, named, .. } = &self.voices;
        let unknown = used
            .iter()
            .filter(|name| !named.contains(&name.text) && !is_predefined(&name.text));
        let errors = unknown.map(|name| unknown_voice(name, named.iter().map(|known| &**known)));
        self.errors.extend(errors.take(crate::MAX_ERRORS));
    }
}
