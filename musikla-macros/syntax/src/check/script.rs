//! The thorough check of a script, through its variables, functions and modules.
//!
//! It runs the script as far as the values are known, in the order of the interpreter, and gathers
//! a phrase where that gathers music.

mod calls;
mod control;
mod expressions;
mod library;
mod scopes;
mod statements;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::findings::Arm;
use super::settings::Settings;
use super::{
    Checker, Finding, Lint, Obstacle, Phrase, Reader, Site, SourceId, Start, Value, Voice,
};
use crate::tree::{self, Import, Node};
use crate::{Diagnostic, Options};
use scopes::{Scope, ScopeId};

/// How deep expressions, calls and imports may lie in each other before they are not followed.
const DEEPEST: usize = 160;

/// What an `import` finds.
pub enum Module {
    /// A file. Two modules of one name are the same.
    File {
        /// What findings call it.
        name: String,
        /// What it holds.
        text: String,
    },
    /// One that is built in, and so adds nothing.
    BuiltIn,
    /// One that cannot be read here. It may define any name.
    Unknown,
}

/// Finds the module that the file of some name imports.
pub type Importer<'a> = &'a mut dyn FnMut(&str, &Import) -> Module;

/// What a script starts with.
#[derive(Clone, Copy, Default)]
pub struct Environment<'a> {
    /// Whether it runs with the habits of the Python version.
    pub is_legacy: bool,
    /// What is imported before it runs.
    pub preludes: &'a [Import],
    /// The names that the host gives values to.
    pub host_names: &'a [String],
}

/// An error or a warning in one of a script's files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ScriptFinding {
    /// The index of its file in [`ScriptReport::files`].
    pub file: usize,
    /// The lint that it comes from, if any.
    pub lint: Option<Lint>,
    /// What it says.
    pub diagnostic: Diagnostic,
}

/// The findings of [`check`].
#[derive(Debug)]
pub struct ScriptReport {
    /// The name and the text of the script, and then of each module.
    pub files: Vec<(String, String)>,
    /// What would fail when it is played.
    pub errors: Vec<ScriptFinding>,
    /// The lints, but for those that a comment `# allow(name)` turns off.
    pub warnings: Vec<ScriptFinding>,
}

impl ScriptReport {
    /// Some of its findings as they are shown.
    pub fn rendered(&self, findings: &[ScriptFinding]) -> impl Iterator<Item = String> {
        findings.iter().map(|finding| {
            let (name, text) = &self.files[finding.file];
            finding.diagnostic.render(name, text)
        })
    }
}

/// Checks a script that plays as a piece of its own.
///
/// # Errors
/// The mistakes that keep it from being parsed.
pub fn check(
    name: &str,
    text: &str,
    environment: Environment,
    importer: Importer,
) -> Result<ScriptReport, Vec<Diagnostic>> {
    let statements = parse(text)?;
    let (allowed, misspelt) = allowed_lints(text);
    let mut checker = Checker::thorough();
    let source = checker.add_source(text);
    checker.expect_verdicts(source, &statements);
    let start = Settings::defaults(environment.is_legacy);
    let mut reader = ScriptReader {
        checker,
        importer,
        file_names: vec![name.to_owned()],
        modules: HashMap::from([(name.to_owned(), None)]),
        scopes: vec![Scope::wall(None)],
        closures: Vec::new(),
        shared_names: HashSet::new(),
        has_unknown_names: false,
        stores_modifiers: false,
        depth: 0,
        frame: Frame::new(source, ScopeId(0), start.clone()),
        start,
    };
    let piece = reader.run_main(&statements, environment);
    reader.checker.play(&piece, Start::piece(&Voice::default()));
    // A script is not refused for music that it leaves unplayed.
    reader.checker.arms.push(Arm::TENTATIVE);
    reader.read_uncalled_functions();

    let ScriptReader {
        checker,
        file_names,
        ..
    } = reader;
    let texts = checker.texts.iter().map(|text| text.to_string());
    let files: Vec<_> = file_names.into_iter().zip(texts).collect();
    let place = |site: Site| {
        let (name, text) = &files[site.source.0 as usize];
        let (line, column) = site.span.line_and_column(text);
        Some(format!("{name}:{line}:{column}"))
    };
    let located = |finding: &Finding| ScriptFinding {
        file: finding.site.source.0 as usize,
        lint: finding.lint,
        diagnostic: finding.diagnostic(place),
    };
    let report = checker.finish(&allowed);
    let in_script = |diagnostic| ScriptFinding {
        file: 0,
        lint: None,
        diagnostic,
    };
    let warnings = misspelt
        .into_iter()
        .map(in_script)
        .chain(report.warnings.iter().map(located));
    Ok(ScriptReport {
        errors: report.errors.iter().map(located).collect(),
        warnings: warnings.take(crate::MAX_WARNINGS).collect(),
        files,
    })
}

fn parse(text: &str) -> Result<tree::Nodes, Vec<Diagnostic>> {
    let options = Options {
        checks_music: false,
        ..Options::script()
    };
    crate::parse(text, options)
}

/// The lints that lines such as `# allow(out_of_range, missing_unit)` name, and a warning for each
/// word there that is no lint. A comment never makes a script wrong.
fn allowed_lints(text: &str) -> (Vec<Lint>, Vec<Diagnostic>) {
    let lists = text.lines().filter_map(|line| {
        let comment = line.trim().strip_prefix('#')?.trim_start();
        Some(comment.strip_prefix("allow(")?.split_once(')')?.0)
    });
    let (mut allowed, mut misspelt) = (Vec::new(), Vec::new());
    let names = lists.flat_map(|list| list.split(',')).map(str::trim);
    for name in names.filter(|name| !name.is_empty() && !name.contains(' ')) {
        let start = name.as_ptr().addr() - text.as_ptr().addr();
        match Lint::named(name) {
            Ok(lint) => allowed.push(lint),
            Err(mistake) => misspelt.push(mistake.at(crate::Span::new(start, start + name.len()))),
        }
    }
    (allowed, misspelt)
}

struct ScriptReader<'a> {
    checker: Checker,
    importer: Importer<'a>,
    /// By the number of their source.
    file_names: Vec<String>,
    /// The scope of each module; `None` while it runs.
    modules: HashMap<String, Option<ScopeId>>,
    /// The first holds what the host and the preludes define.
    scopes: Vec<Scope>,
    closures: Vec<Closure>,
    /// The variables that keys or other functions may write at any time. They are never known.
    shared_names: HashSet<Arc<str>>,
    /// Whether a module that could not be read may have defined anything.
    has_unknown_names: bool,
    /// Whether a variable may hold the result of `setvoice`, which outlasts its statement.
    stores_modifiers: bool,
    depth: usize,
    frame: Frame,
    /// The settings with which a file starts.
    start: Settings,
}

/// The state of the code that is running.
struct Frame {
    source: SourceId,
    scope: ScopeId,
    settings: Settings,
    /// The music that has been emitted, and the literal notation after it.
    parts: Vec<Phrase>,
    run: Vec<Node>,
    /// The value of the last statement, if that was not music.
    last: Value,
    /// Whether a `return` is leaving the function or block.
    is_returning: bool,
    /// Set if a `return` may or may not have left it.
    may_have_returned: Option<Obstacle>,
}

impl Frame {
    fn new(source: SourceId, scope: ScopeId, settings: Settings) -> Self {
        Self {
            source,
            scope,
            settings,
            parts: Vec::new(),
            run: Vec::new(),
            last: Value::Nothing,
            is_returning: false,
            may_have_returned: None,
        }
    }
}

#[derive(Clone)]
struct Closure {
    function: Arc<tree::Function>,
    source: SourceId,
    scope: ScopeId,
    /// Whether its body has been read with arguments, and whether without.
    is_called: bool,
    has_escaped: bool,
}

impl Reader for ScriptReader<'_> {
    fn checker(&mut self) -> &mut Checker {
        &mut self.checker
    }

    fn escape(&mut self, value: &Value, obstacle: &Obstacle) {
        self.tentatively(|reader| reader.checker.escape(value, obstacle));
        self.checker.variables.change_in_place(value, obstacle);
        for index in value.functions() {
            self.tentatively(|reader| reader.call_with_unknown(index, obstacle));
        }
    }
}

impl ScriptReader<'_> {
    fn site(&self, span: crate::Span) -> Site {
        self.frame.source.at(span)
    }

    fn obstacle(&self, node: &Node) -> Obstacle {
        self.checker.unknown_value(self.site(node.span))
    }

    fn run_main(&mut self, statements: &[Node], environment: Environment) -> Phrase {
        for name in environment.host_names {
            let obstacle = Obstacle::new(format!("`{name}` comes from the host")).varying(true);
            self.shared_names.insert(name.as_str().into());
            self.declare(&name.as_str().into(), Value::Unknown(obstacle));
        }
        environment
            .preludes
            .iter()
            .for_each(|prelude| self.import(prelude));
        let (_, music) = self.run_file(self.frame.source, statements);
        music
    }

    /// Runs the statements of a file in a scope of their own.
    fn run_file(&mut self, source: SourceId, statements: &[Node]) -> (ScopeId, Phrase) {
        self.note_shared_names(statements);
        let scope = self.new_scope(Scope::wall(Some(ScopeId(0))));
        let outer = std::mem::replace(
            &mut self.frame,
            Frame::new(source, scope, self.start.clone()),
        );
        self.declare(&"__main__".into(), Value::Bool(source == SourceId(0)));
        let value = self.gathered(|reader| reader.body(|reader| reader.statements(statements)));
        self.frame = outer;
        (
            scope,
            self.played(value)
                .unwrap_or(Phrase::sequence(Vec::new()))
                .stored(&self.start),
        )
    }

    fn import(&mut self, import: &Import) {
        let importer = &self.file_names[self.frame.source.0 as usize];
        let scope = match (self.importer)(importer, import) {
            Module::BuiltIn => return,
            Module::File { name, .. } if let Some(known) = self.modules.get(&name) => *known,
            Module::File { name, text } => parse(&text).ok().map(|statements| {
                let source = self.checker.add_source(&text);
                self.file_names.push(name.clone());
                self.modules.insert(name.clone(), None);
                let (scope, _silent) = self.run_file(source, &statements);
                self.modules.insert(name, Some(scope));
                scope
            }),
            Module::Unknown => None,
        };
        match scope {
            Some(module) => self.copy_public_names(module),
            None => {
                self.has_unknown_names = true;
                self.forget_writable(&Obstacle::new(
                    "a module that is imported cannot be read here",
                ));
            }
        }
    }
}
