//! A script that has run.

use std::{
    fmt,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

use super::{
    Arguments, Datum, Engine, FromValue, Value,
    call::Home,
    compile, failure, library, lock,
    machine::Machine,
    module::{file_scope, identity},
    name::Name,
    realm::Realm,
    scope::Scope,
    source::Source,
};
use crate::{Context, Music, Result};

/// A script that has run: its music, variables and functions. Clones share them.
///
/// ```
/// use musikla::{Music, script::Engine};
///
/// let script = Engine::new().run("$top = 7; fun rise($steps) { for $i in 0..$steps { C + $i } }")?;
/// let top: i64 = script.get("top")?;
/// let rise: Music = script.call("rise", (top,))?;
/// assert_eq!(rise.notes()?.len(), 7);
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone)]
pub struct Script {
    music: Music,
    pub(super) scope: Arc<Scope>,
    /// The settings that the last line left.
    context: Arc<Mutex<Context>>,
    folder: PathBuf,
    /// Last, so that the heap outlives the values.
    pub(super) realm: Arc<Realm>,
}

impl Script {
    pub(super) fn run(engine: &Engine, source: &Arc<Source>, file: Option<&Path>) -> Result<Self> {
        Self::run_in(&Realm::new(engine), source, file)
    }

    pub(super) fn run_in(
        realm: &Arc<Realm>,
        source: &Arc<Source>,
        file: Option<&Path>,
    ) -> Result<Self> {
        let (engine, prelude) = (realm.engine(), Scope::new(None, true));
        let code = compile::file(&source.parse(engine.options())?, source)?;
        let mut script = Self {
            music: Music::empty(),
            scope: file_scope(&prelude, source, true),
            context: Arc::new(Mutex::new(engine.context())),
            folder: source.folder.clone(),
            realm: Arc::clone(realm),
        };
        script.prepare(prelude, file)?;
        if let Datum::Music(music) = script.perform(code)? {
            script.music = music;
        }
        Ok(script)
    }

    fn prepare(&self, prelude: Arc<Scope>, file: Option<&Path>) -> Result<()> {
        let (realm, engine) = (&self.realm, self.realm.engine());
        prelude.define("sys\\args", engine.arguments.clone());
        prelude.define("sys\\vars", Value::from(engine.variables.clone()));
        for (name, value) in &engine.values {
            let value = Datum::from(value.clone());
            // Writes do not leave the script's own scope, and must reach a `Var`.
            if matches!(value, Datum::Cell(_)) {
                self.scope.define(name, value.clone());
            }
            prelude.define(name, value);
        }
        for (modules, scope) in [
            (&engine.preludes, &prelude),
            (&engine.autoloads, &self.scope),
        ] {
            for module in modules {
                realm.import(&realm.find_start_up_module(module)?, scope)?;
            }
        }
        if let Some(file) = file {
            realm.note_file(file);
            lock(&realm.modules).push((identity(file), None));
        }
        Ok(())
    }

    fn perform(&self, code: Arc<super::code::Code>) -> Result<Datum> {
        let (value, context) =
            Machine::new(&self.realm, code, Arc::clone(&self.scope), self.context()).perform()?;
        *lock(&self.context) = context;
        Ok(value)
    }

    pub(super) fn context(&self) -> Context {
        lock(&self.context).clone()
    }

    fn with_home<T>(&self, work: impl FnOnce(&Home) -> Result<T>) -> Result<T> {
        let _presence = self.realm.heap.enter();
        work(&Home {
            realm: &self.realm,
            scope: &self.scope,
            context: &self.context(),
        })
    }

    /// What the script's statements play. It sounds the same wherever it is played.
    ///
    /// Statements that wait for the music run when it first plays. A later playing runs them again
    /// on a copy of the variables, and prints and saves nothing.
    pub fn music(&self) -> Music {
        self.music.clone()
    }

    /// For the program: whether no statement can be waiting for the music.
    #[doc(hidden)]
    pub fn has_run_through(&self) -> bool {
        self.music.extent() == crate::music::Extent::Finite
    }

    /// The variable `$name`.
    ///
    /// # Errors
    /// If it is of another type, or has not been set and `T` is not an `Option`.
    pub fn get<T: FromValue>(&self, name: &str) -> Result<T> {
        self.with_home(|home| match self.scope.get(&Name::new(name)) {
            Some(value) => T::from_value(home.export(&value)?)
                .map_err(|error| error.about(format_args!("`${name}`"))),
            None => T::from_value(Value::None)
                .map_err(|_| failure(format!("the script has no variable `${name}`"))),
        })
    }

    /// Sets the variable `$name`.
    ///
    /// # Errors
    /// If it is a [`Var`](crate::Var) of another type.
    pub fn set(&self, name: &str, value: impl Into<Value>) -> Result<()> {
        self.with_home(|home| {
            self.scope
                .assign(&Name::new(name), Datum::from(value.into()), home)
        })
    }

    /// Calls one of the script's functions, or of the standard library, with the settings that the
    /// script left.
    ///
    /// # Errors
    /// If there is no such function, it fails, or its result is of another type.
    pub fn call<T: FromValue>(&self, name: &str, arguments: impl Arguments) -> Result<T> {
        self.with_home(|home| {
            let function = self
                .scope
                .get(&Name::new(name))
                .or_else(|| library::function(name).map(Datum::Builtin));
            let function =
                function.ok_or_else(|| failure(format!("the script has no function `{name}`")))?;
            let arguments = arguments.listed().into_iter().map(Datum::from).collect();
            let (result, _) =
                Machine::calling(&self.realm, &self.scope, home.context, function, arguments)?
                    .perform()?;
            T::from_value(home.export(&result)?)
                .map_err(|error| error.about(format_args!("the result of `{name}`")))
        })
    }

    /// Runs more statements after the script's own, and gives their music or their last value.
    /// Their variables and modifiers last.
    ///
    /// ```
    /// use musikla::{Music, script::{Engine, FromValue}, theory::Time};
    ///
    /// let prompt = Engine::new().start()?;
    /// prompt.eval("T120 L/4; $n = 3")?;
    /// let line = Music::from_value(prompt.eval("C * $n")?)?;
    /// assert_eq!(line.duration()?, Time::from_millis(1500));
    /// # Ok::<(), musikla::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text is not a script, or fails. The script can still be used.
    pub fn eval(&self, text: &str) -> Result<Value> {
        let source = Arc::new(Source {
            name: "<input>".to_owned(),
            folder: self.folder.clone(),
            text: text.to_owned(),
            ..Source::default()
        });
        let code = compile::file(&source.parse(self.realm.engine().options())?, &source)?;
        self.with_home(|home| home.export(&self.perform(code)?))
    }

    /// The names in scope, sorted and as they are written: `$variable`, `:voice` and `function`.
    pub fn names(&self) -> Vec<String> {
        let _presence = self.realm.heap.enter();
        let own = self.scope.names().into_iter().map(|name| {
            let is_bare = name.text().starts_with(':')
                || self
                    .scope
                    .get(&name)
                    .is_some_and(|value| value.kind() == "a function");
            format!("{}{}", if is_bare { "" } else { "$" }, name.text())
        });
        let mut names: Vec<_> = own.chain(library::names().map(String::from)).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// The files that the script has read so far, its own included.
    pub fn files(&self) -> Vec<PathBuf> {
        self.realm.files()
    }

    /// Sends what the script prints elsewhere, and gives the receiver that it had.
    #[cfg(feature = "terminal")]
    pub(crate) fn replace_printer(
        &self,
        printer: super::engine::Printer,
    ) -> super::engine::Printer {
        std::mem::replace(&mut lock(&self.realm.world.printer), printer)
    }
}

impl fmt::Debug for Script {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Script")
            .field("music", &self.music)
            .finish_non_exhaustive()
    }
}
