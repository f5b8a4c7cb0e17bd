//! Copying a machine with the variables that its code can reach, and no others.

use std::{
    collections::{HashMap, HashSet},
    ops::Range,
    sync::Arc,
};

use super::{Frame, Kind, Machine};
use crate::script::{
    Callback, Closure, Datum, Reference,
    code::Code,
    collections::{List, Object},
    heap::Holder,
    limits::spend,
    name::Name,
    realm::Realm,
    scope::{Scope, Slot},
};

/// Copies without recursion: each holder is first made empty, and filled later.
struct Copier {
    realm: Arc<Realm>,
    scopes: HashMap<usize, Arc<Scope>>,
    values: HashMap<usize, Datum>,
    /// The pairs of scope and code whose variables were asked for.
    uses: HashSet<(usize, usize)>,
    tasks: Vec<Task>,
    /// Addresses only identify what is alive.
    originals: Vec<Holder>,
}

enum Task {
    Variable(Arc<Scope>, Name),
    List(Arc<List>, Arc<List>),
    Object(Arc<Object>, Arc<Object>),
}

impl Machine {
    pub(super) fn fork(&self, is_replay: bool) -> Self {
        let _presence = self.realm.heap.enter();
        let mut copier = Copier::new(&self.realm, is_replay);
        let mut copy = self.clone();
        // Until the first call, only the instructions of the outermost frame can run.
        let mut range = match self.frames.first() {
            Some(Frame::Caller(base)) if base.kind != Kind::Function => Some(base.first..base.next),
            _ => None,
        };
        for frame in &mut copy.frames {
            let (code, saved) = match frame {
                Frame::Loop(items) => {
                    items.source = copier.value(&items.source);
                    continue;
                }
                Frame::Group(saved) => (None, saved),
                Frame::Caller(caller) => (caller.code.as_ref(), &mut caller.saved),
            };
            if let Some(scope) = &mut saved.scope {
                if let Some(code) = code {
                    copier.uses(scope, code, range.take());
                }
                *scope = copier.scope(scope);
            }
        }
        copier.uses(&self.scope, &self.code, range);
        copy.scope = copier.scope(&self.scope);
        for value in copy.values.iter_mut().chain([&mut copy.last]) {
            *value = copier.value(value);
        }
        copy.realm = copier.finish();
        copy
    }
}

impl Callback {
    /// A copy with variables of its own, so that lazy music which calls it plays the same each time.
    pub fn fork(&self, is_replay: bool) -> Self {
        let _presence = self.realm.heap.enter();
        let mut copier = Copier::new(&self.realm, is_replay);
        Self {
            function: copier.value(&self.function),
            scope: copier.scope(&self.scope),
            context: self.context.clone(),
            realm: copier.finish(),
        }
    }
}

impl Copier {
    fn new(original: &Realm, is_replay: bool) -> Self {
        Self {
            realm: Realm::of(Arc::clone(&original.world), is_replay),
            scopes: HashMap::new(),
            values: HashMap::new(),
            uses: HashSet::new(),
            tasks: Vec::new(),
            originals: Vec::new(),
        }
    }

    fn scope(&mut self, original: &Arc<Scope>) -> Arc<Scope> {
        let address = |scope: &Arc<Scope>| Arc::as_ptr(scope).addr();
        let new: Vec<_> = original
            .chain()
            .take_while(|scope| !self.scopes.contains_key(&address(scope)))
            .collect();
        for scope in new.into_iter().rev() {
            let parent = scope
                .parent
                .as_ref()
                .map(|parent| Arc::clone(&self.scopes[&address(parent)]));
            self.scopes
                .insert(address(scope), Scope::new(parent, scope.is_wall));
            self.originals.push(Holder::Scope(Arc::clone(scope)));
        }
        Arc::clone(&self.scopes[&address(original)])
    }

    /// Asks for the variables that `code` may use from `scope`.
    fn uses(&mut self, scope: &Arc<Scope>, code: &Arc<Code>, range: Option<Range<usize>>) {
        if range.is_none()
            && !self
                .uses
                .insert((Arc::as_ptr(scope).addr(), Arc::as_ptr(code).addr()))
        {
            return;
        }
        let mut names = Vec::new();
        let range = range.unwrap_or(0..code.ops.len());
        spend(range.len());
        if !code.mentions(range, &mut names) {
            names = scope.names();
        }
        names.iter().for_each(|name| self.variable(scope, name));
    }

    /// A variable that is hidden now may be seen again when the inner scope ends.
    fn variable(&mut self, scope: &Arc<Scope>, name: &Name) {
        let holders = scope.chain().filter(|scope| scope.own(name).is_some());
        self.tasks
            .extend(holders.map(|scope| Task::Variable(Arc::clone(scope), name.clone())));
    }

    fn value(&mut self, original: &Datum) -> Datum {
        let address = match original {
            Datum::Native(native) => Arc::as_ptr(native).addr(),
            Datum::Reference(reference) => {
                self.variable(&reference.scope, &reference.name);
                let (scope, name) = (self.scope(&reference.scope), reference.name.clone());
                return Datum::Reference(Arc::new(Reference { scope, name }));
            }
            _ => match Holder::of(original) {
                Some(holder) => holder.address(),
                None => return original.clone(),
            },
        };
        if let Some(copy) = self.values.get(&address) {
            return copy.clone();
        }
        let copy = self.empty_copy(original);
        self.originals.extend(Holder::of(original));
        self.values.insert(address, copy.clone());
        copy
    }

    fn empty_copy(&mut self, original: &Datum) -> Datum {
        match original {
            Datum::List(list) => {
                let copy = Arc::<List>::default();
                self.tasks
                    .push(Task::List(Arc::clone(list), Arc::clone(&copy)));
                Datum::List(copy)
            }
            Datum::Object(object) => {
                let copy = Arc::<Object>::default();
                self.tasks
                    .push(Task::Object(Arc::clone(object), Arc::clone(&copy)));
                Datum::Object(copy)
            }
            Datum::Closure(closure) => {
                self.uses(&closure.scope, &closure.code, None);
                let (code, scope) = (Arc::clone(&closure.code), self.scope(&closure.scope));
                Datum::Closure(Arc::new(Closure { code, scope }))
            }
            Datum::Native(native) => native.fork().unwrap_or_else(|| original.clone()),
            _ => original.clone(),
        }
    }

    fn finish(mut self) -> Arc<Realm> {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Variable(scope, name) => self.fill(&scope, &name),
                Task::List(original, copy) => {
                    let items = original
                        .to_vec()
                        .iter()
                        .map(|item| self.value(item))
                        .collect();
                    *copy.lock() = items;
                }
                Task::Object(original, copy) => {
                    let entries = original.entries().into_iter();
                    let entries = entries
                        .map(|(key, value)| (key, self.value(&value)))
                        .collect();
                    *copy.lock() = entries;
                }
            }
        }
        spend(100 + 20 * self.originals.len());
        // The copies form the same rings as the originals.
        self.scopes
            .values()
            .for_each(|scope| self.realm.heap.track_scope(scope));
        self.values
            .values()
            .for_each(|value| self.realm.heap.track_change(value));
        self.realm
    }

    fn fill(&mut self, original: &Arc<Scope>, name: &Name) {
        let copy = self.scope(original);
        let slot = match original.own(name).filter(|_| copy.own(name).is_none()) {
            Some(Slot::Value(value)) => Slot::Value(self.value(&value)),
            Some(Slot::Alias(target, name)) => {
                self.tasks
                    .push(Task::Variable(Arc::clone(&target), name.clone()));
                Slot::Alias(self.scope(&target), name)
            }
            None => return,
        };
        copy.declare(name, slot);
    }
}
