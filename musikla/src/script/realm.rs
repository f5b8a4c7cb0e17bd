//! What all the code of one playing of a script shares.

use std::{
    any::{Any, TypeId},
    collections::HashMap,
    path::PathBuf,
    sync::{
        Arc, Mutex, OnceLock,
        atomic::{AtomicBool, AtomicUsize},
    },
};

use super::{Engine, code::Code, engine::Printer, heap::Heap, keyboard::Keys, lock, scope::Scope};

/// A script's variables exist once for each realm: lazy music gets a copy to be played again.
pub(crate) struct Realm {
    pub world: Arc<World>,
    /// The modules that have run. One that is still running has no scope.
    pub modules: Mutex<Vec<(PathBuf, Option<Arc<Scope>>)>>,
    /// Whether this code has run before, and has printed and saved then.
    pub is_replay: bool,
    /// Whether keys may change variables at any moment, so that code must not run ahead.
    pub is_live: AtomicBool,
    pub keys: OnceLock<Box<Keys>>,
    /// Bytes taken since the variables were last weighed.
    pub allocated: AtomicUsize,
    /// Last, so that it frees rings once the modules have let go of them.
    pub(super) heap: Heap,
}

/// What all playings share.
pub(crate) struct World {
    pub engine: Engine,
    pub printer: Mutex<Printer>,
    /// Modules are read once, so that a replay gives the same notes whatever becomes of the file.
    pub compiled: Mutex<HashMap<PathBuf, Arc<Code>>>,
    /// Every file that the script has named.
    pub files: Mutex<Vec<PathBuf>>,
    states: Mutex<HashMap<TypeId, Arc<dyn Any + Send + Sync>>>,
}

impl Realm {
    pub fn new(engine: &Engine) -> Arc<Self> {
        let world = World {
            engine: engine.clone(),
            printer: Mutex::new(engine.printer.clone()),
            compiled: Mutex::default(),
            files: Mutex::default(),
            states: Mutex::default(),
        };
        Self::of(Arc::new(world), false)
    }

    pub fn of(world: Arc<World>, is_replay: bool) -> Arc<Self> {
        Arc::new(Self {
            world,
            modules: Mutex::default(),
            is_replay,
            is_live: AtomicBool::new(false),
            keys: OnceLock::new(),
            allocated: AtomicUsize::new(0),
            heap: Heap::default(),
        })
    }

    pub fn engine(&self) -> &Engine {
        &self.world.engine
    }

    /// The script's one value of this type, for a part of the library to keep its own state in.
    pub fn state<T: Any + Default + Send + Sync>(&self) -> Arc<T> {
        let mut states = lock(&self.world.states);
        let state = states
            .entry(TypeId::of::<T>())
            .or_insert_with(|| Arc::new(T::default()));
        Arc::clone(state).downcast().unwrap_or_default()
    }

    pub fn print(&self, text: &str) {
        if !self.is_replay {
            let printer = lock(&self.world.printer).clone();
            printer(text);
        }
    }
}
