//! What scripts may use, and running them.

use std::{
    collections::BTreeMap,
    fmt,
    io::{self, Write},
    path::{Path, PathBuf},
    str::FromStr,
    sync::Arc,
};

use musikla_syntax::Options;

use super::{
    Datum, FromValue, Handle, HostFunction, Script, Value, host::Hosted, limits, source::Source,
};
use crate::{Context, CustomEvent, Error, Music, Result, Warning, theory::Length};

pub(crate) type Printer = Arc<dyn Fn(&str) + Send + Sync>;

/// What errors call a script that has no file.
const UNNAMED: &str = "<script>";

/// Runs scripts, with the values, functions and files that it grants them.
///
/// One engine can run any number of scripts. They share nothing but its `Var`s and functions.
///
/// ```
/// use musikla::script::Engine;
///
/// let engine = Engine::new().set("bars", 2).function("fifth", || 7);
/// let script = engine.run("L/4; (C D E C + fifth()) * $bars")?;
/// assert_eq!(script.music().notes()?.len(), 8);
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Engine {
    pub(super) values: Vec<(String, Value)>,
    pub(super) arguments: Vec<String>,
    pub(super) variables: BTreeMap<String, String>,
    pub(super) search_path: Vec<PathBuf>,
    pub(super) preludes: Vec<PathBuf>,
    pub(super) autoloads: Vec<PathBuf>,
    pub(super) folders: Vec<PathBuf>,
    pub(super) midi_input: Option<String>,
    pub(super) allows_files: bool,
    pub(super) is_dry_run: bool,
    pub(super) is_rehearsal: bool,
    pub(super) included: &'static [super::included::Included],
    pub(super) printer: Printer,
    pub(super) warner: Arc<dyn Fn(&Warning) + Send + Sync>,
    pub(super) reader: Arc<dyn Fn(&Path) + Send + Sync>,
    pub(super) max_steps: u64,
    pub(super) max_memory: usize,
    start: Context,
}

impl Default for Engine {
    fn default() -> Self {
        Self {
            values: Vec::new(),
            arguments: Vec::new(),
            variables: BTreeMap::new(),
            search_path: Vec::new(),
            preludes: Vec::new(),
            autoloads: Vec::new(),
            folders: Vec::new(),
            midi_input: None,
            allows_files: false,
            is_dry_run: false,
            is_rehearsal: false,
            included: &[],
            // Unlike `print!`, this does not panic when the pipe is closed.
            printer: Arc::new(|text| drop(io::stdout().write_all(text.as_bytes()))),
            warner: Arc::new(|warning| drop(writeln!(io::stderr(), "warning: {warning}"))),
            reader: Arc::new(|_| {}),
            max_steps: limits::STEPS,
            max_memory: limits::MEMORY,
            start: Context::default(),
        }
    }
}

impl Engine {
    /// An engine with the standard library and no access to files. It prints to standard output.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives scripts and their modules the variable `$name`. A [`Var`](crate::Var) stays shared.
    pub fn set(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.values.push((name.to_owned(), value.into()));
        self
    }

    /// Gives scripts a function. A call waits until the music before it has played.
    ///
    /// ```
    /// use musikla::{Music, script::Engine};
    ///
    /// let engine = Engine::new().function("twice", |music: Music, gap: Option<i64>| {
    ///     music.clone().then(music + gap.unwrap_or(12))
    /// });
    /// assert_eq!(engine.run("twice(C D)")?.music().notes()?.len(), 4);
    /// # Ok::<(), musikla::Error>(())
    /// ```
    pub fn function<S>(self, name: &str, function: impl HostFunction<S>) -> Self {
        self.hosted(name, Hosted::new(name, true, function))
    }

    /// Gives scripts a type of event: `name(value)` is music that takes no time and holds the event.
    ///
    /// For more arguments or a length, return [`Music::custom`] from a [`function`](Self::function).
    ///
    /// ```
    /// use musikla::{CustomEvent, script::Engine};
    ///
    /// #[derive(Debug)]
    /// struct Flash(u8);
    /// impl CustomEvent for Flash {}
    ///
    /// let show = Engine::new().event("flash", Flash).run("C flash(200) D")?.music();
    /// let second = show.events().nth(1).expect("there are three")?;
    /// assert_eq!(second.custom::<Flash>().map(|flash| flash.0), Some(200));
    /// # Ok::<(), musikla::Error>(())
    /// ```
    pub fn event<A: FromValue + 'static, E: CustomEvent>(
        self,
        name: &str,
        make: impl Fn(A) -> E + Send + Sync + 'static,
    ) -> Self {
        let function = move |argument: A| Music::custom(make(argument), Length::ZERO);
        self.hosted(name, Hosted::new(name, false, function))
    }

    fn hosted(self, name: &str, function: Hosted) -> Self {
        self.set(
            name,
            Value::Other(Handle(Datum::Hosted(Arc::new(function)))),
        )
    }

    /// Receives what scripts print, line ends included.
    pub fn on_print(mut self, print: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.printer = Arc::new(print);
        self
    }

    /// Is told of each file before a script first reads it, so also of those that a failed script
    /// has read or missed.
    #[doc(hidden)]
    pub fn on_read(mut self, note: impl Fn(&Path) + Send + Sync + 'static) -> Self {
        self.reader = Arc::new(note);
        self
    }

    /// Receives the warnings of files that scripts load. The default prints them to standard error.
    pub fn on_warning(mut self, warn: impl Fn(&Warning) + Send + Sync + 'static) -> Self {
        self.warner = Arc::new(warn);
        self
    }

    /// Sets `$sys\args`.
    pub fn arguments(mut self, arguments: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.arguments = arguments.into_iter().map(Into::into).collect();
        self
    }

    /// Adds an entry to `$sys\vars`.
    pub fn system_variable(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.variables.insert(name.into(), value.into());
        self
    }

    /// Restores three habits of the Python version: `C` is key 48, a compound beat is half as long,
    /// and a voice starts from the defaults.
    pub fn legacy(mut self, is_legacy: bool) -> Self {
        self.start = if is_legacy {
            Context::legacy()
        } else {
            Context::default()
        };
        self
    }

    /// Lets scripts read and write any file that the program can.
    pub fn allow_files(mut self) -> Self {
        self.allows_files = true;
        self
    }

    /// Lets scripts read the modules, samples and other files in a folder and below it.
    pub fn allow_reading(mut self, folder: impl Into<PathBuf>) -> Self {
        self.folders.push(folder.into());
        self
    }

    /// Names the port that `readmidi(port = true)` and a script's MIDI keys use, in place of all.
    pub fn midi_input(mut self, name: impl Into<String>) -> Self {
        self.midi_input = Some(name.into());
        self
    }

    /// Makes `save` and the like write nothing, for a run that only looks for errors.
    pub fn dry_run(mut self, is_dry_run: bool) -> Self {
        self.is_dry_run = is_dry_run;
        self
    }

    /// Adds a folder in which `import name` looks. Scripts may read the files in it.
    pub fn search_path(mut self, folder: impl Into<PathBuf>) -> Self {
        self.search_path.push(folder.into());
        self
    }

    /// Imports a module for every script and module: a file, or else a name on the search path.
    pub fn prelude(mut self, module: impl Into<PathBuf>) -> Self {
        self.preludes.push(module.into());
        self
    }

    /// As [`prelude`](Self::prelude), but not for the modules that a script imports.
    pub fn autoload(mut self, module: impl Into<PathBuf>) -> Self {
        self.autoloads.push(module.into());
        self
    }

    /// The most steps that a script may take while no time passes in its music. The default is 20
    /// million.
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.max_steps = steps;
        self
    }

    /// About how many bytes a script's strings, arrays and objects may take. The default is 256 MiB.
    pub fn max_memory(mut self, bytes: usize) -> Self {
        self.max_memory = bytes;
        self
    }

    /// Runs a script, up to where the rest must wait for its music to play.
    ///
    /// # Errors
    /// If the text is not a script, or the script fails. A later failure is an error in its music.
    pub fn run(&self, text: &str) -> Result<Script> {
        self.run_named(UNNAMED, text)
    }

    /// As [`run`](Self::run), for the text of the file `name`. Errors give that name, and the
    /// script's relative paths start in its folder.
    ///
    /// # Errors
    /// As for `run`.
    pub fn run_named(&self, name: &str, text: &str) -> Result<Script> {
        Script::run(self, &Source::new(name, text), None)
    }

    /// Runs the script in a file. That gives it no access to other files.
    ///
    /// # Errors
    /// As for [`run`](Self::run), or if the file cannot be read.
    pub fn run_file(&self, path: impl AsRef<Path>) -> Result<Script> {
        Script::run(self, &Source::read(path.as_ref())?, Some(path.as_ref()))
    }

    /// An empty script, to give lines to with [`Script::eval`].
    ///
    /// # Errors
    /// If a prelude fails.
    pub fn start(&self) -> Result<Script> {
        self.run("")
    }

    /// Looks for mistakes in a script's syntax and literals without running it.
    ///
    /// # Errors
    /// One error that shows the mistakes.
    pub fn check(&self, name: &str, text: &str) -> Result<()> {
        Source::new(name, text).parse(self.options()).map(drop)
    }

    pub(super) fn context(&self) -> Context {
        self.start.clone()
    }

    pub(super) fn options(&self) -> Options {
        Options {
            legacy: self.start.is_legacy(),
            ..Options::script()
        }
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Engine")
            .field("values", &self.values)
            .field("search_path", &self.search_path)
            .field("allows_files", &self.allows_files)
            .finish_non_exhaustive()
    }
}

/// Notation, or a whole script, read at run time. Like `music!`, it takes its tempo and other
/// settings from where it is played. It needs the `script` feature.
///
/// ```
/// use musikla::{Music, theory::*};
///
/// let tune: Music = "L/4 C E G c".parse()?;
/// assert_eq!(tune.with(Tempo::new(120)?).duration()?, Time::from_secs(2));
/// # Ok::<(), musikla::Error>(())
/// ```
impl FromStr for Music {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let source = Source::new(UNNAMED, text);
        let plain = Script::run(&Engine::new(), &source, None)?.music();
        let extent = plain.extent();
        let music = Self::lazy(move |at| {
            if *at.context() == Context::default() {
                return Ok(plain.clone());
            }
            // Stored music keeps the settings in force, so other settings need another run.
            let engine = Engine {
                start: at.context().clone(),
                ..Engine::new()
            };
            Script::run(&engine.on_print(|_| {}), &source, None).map(|script| script.music())
        });
        Ok(music.with_extent(extent))
    }
}
