//! Freeing values that refer to each other, and weighing those in use.
//!
//! Values are counted references, and a function refers to the scope that holds it. Such rings are
//! found by trial: whatever is referred to only from within the group under study is garbage.

use std::{
    collections::{HashMap, HashSet},
    mem,
    sync::{
        Arc, Mutex, Weak,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

use super::{
    Closure, Datum,
    collections::{Key, List, Object},
    lock,
    scope::{Scope, Slot},
};

const FEWEST_SUSPECTS: usize = 256;

#[derive(Default)]
pub(super) struct Heap(Mutex<State>);

#[derive(Default)]
struct State {
    suspects: Vec<Suspect>,
    /// How many suspects make another search worth its cost.
    due: usize,
    /// The thread of each machine that is running. Counts hold still only if there is one thread.
    threads: Vec<usize>,
}

enum Suspect {
    Scope(Weak<Scope>),
    List(Weak<List>),
    Object(Weak<Object>),
}

/// Anything that holds other values.
#[derive(Clone)]
pub(super) enum Holder {
    Scope(Arc<Scope>),
    List(Arc<List>),
    Object(Arc<Object>),
    Closure(Arc<Closure>),
}

/// Shows that this thread is using the heap's values.
pub(super) struct Presence<'a>(&'a Heap);

fn this_thread() -> usize {
    thread_local!(static MARK: u8 = const { 0 });
    MARK.with(|mark| std::ptr::from_ref(mark).addr())
}

impl Heap {
    pub fn enter(&self) -> Presence<'_> {
        lock(&self.0).threads.push(this_thread());
        Presence(self)
    }

    /// Notes that a closure refers to this scope.
    pub fn track_scope(&self, scope: &Arc<Scope>) {
        self.track(&scope.is_tracked, || Suspect::Scope(Arc::downgrade(scope)));
    }

    /// Notes that an array or an object was changed after it was made, and may now hold itself.
    pub fn track_change(&self, changed: &Datum) {
        match changed {
            Datum::List(list) => {
                self.track(&list.is_tracked, || Suspect::List(Arc::downgrade(list)))
            }
            Datum::Object(object) => {
                self.track(&object.is_tracked, || {
                    Suspect::Object(Arc::downgrade(object))
                });
            }
            _ => {}
        }
    }

    fn track(&self, is_tracked: &AtomicBool, suspect: impl FnOnce() -> Suspect) {
        if is_tracked.load(Relaxed) {
            return;
        }
        is_tracked.store(true, Relaxed);
        let mut state = lock(&self.0);
        state.suspects.push(suspect());
        let thread = this_thread();
        if state.suspects.len() > state.due.max(FEWEST_SUSPECTS)
            && state.threads.iter().all(|other| *other == thread)
        {
            let garbage = state.find_garbage();
            drop(state);
            garbage.iter().for_each(Holder::clear);
        }
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        let garbage = lock(&self.0).find_garbage();
        garbage.iter().for_each(Holder::clear);
    }
}

impl Drop for Presence<'_> {
    fn drop(&mut self) {
        let (mut state, thread) = (lock(&self.0.0), this_thread());
        if let Some(index) = state.threads.iter().position(|other| *other == thread) {
            state.threads.swap_remove(index);
        }
    }
}

struct Studied {
    holder: Holder,
    /// How many references to it the studied holders have.
    inner: usize,
    children: Vec<usize>,
}

impl State {
    fn find_garbage(&mut self) -> Vec<Holder> {
        let mut places = HashMap::new();
        let mut group: Vec<Studied> = Vec::new();
        let mut place_of = |holder: Holder, group: &mut Vec<Studied>| {
            *places.entry(holder.address()).or_insert_with(|| {
                group.push(Studied {
                    holder,
                    inner: 0,
                    children: Vec::new(),
                });
                group.len() - 1
            })
        };
        self.suspects.retain(|suspect| {
            let holder = suspect.upgrade();
            holder.map(|holder| place_of(holder, &mut group)).is_some()
        });
        let (mut next, mut work) = (0, 0);
        while let Some(studied) = group.get(next) {
            for child in studied.holder.children(|_| work += 1) {
                let child = place_of(child, &mut group);
                group[child].inner += 1;
                group[next].children.push(child);
            }
            next += 1;
        }

        // The group itself holds one reference to each.
        let is_held = |studied: &Studied| studied.holder.references() > studied.inner + 1;
        let mut alive: Vec<bool> = group.iter().map(is_held).collect();
        let mut reached: Vec<usize> = (0..group.len()).filter(|place| alive[*place]).collect();
        while let Some(place) = reached.pop() {
            let children = group[place].children.iter();
            reached.extend(children.filter(|child| !mem::replace(&mut alive[**child], true)));
        }
        // Suspects come first in the group, in order.
        let mut suspects_alive = alive.iter();
        self.suspects
            .retain(|_| suspects_alive.next() == Some(&true));
        let survivors = alive.iter().filter(|is_alive| **is_alive).count();
        self.due = self.suspects.len() + survivors + work / 64;
        let garbage = group
            .into_iter()
            .zip(alive)
            .filter(|(_, is_alive)| !is_alive);
        garbage.map(|(studied, _)| studied.holder).collect()
    }
}

impl Suspect {
    fn upgrade(&self) -> Option<Holder> {
        match self {
            Self::Scope(scope) => scope.upgrade().map(Holder::Scope),
            Self::List(list) => list.upgrade().map(Holder::List),
            Self::Object(object) => object.upgrade().map(Holder::Object),
        }
    }
}

impl Holder {
    pub fn of(datum: &Datum) -> Option<Self> {
        match datum {
            Datum::List(list) => Some(Self::List(Arc::clone(list))),
            Datum::Object(object) => Some(Self::Object(Arc::clone(object))),
            Datum::Closure(closure) => Some(Self::Closure(Arc::clone(closure))),
            _ => None,
        }
    }

    pub fn address(&self) -> usize {
        match self {
            Self::Scope(scope) => Arc::as_ptr(scope).addr(),
            Self::List(list) => Arc::as_ptr(list).addr(),
            Self::Object(object) => Arc::as_ptr(object).addr(),
            Self::Closure(closure) => Arc::as_ptr(closure).addr(),
        }
    }

    fn references(&self) -> usize {
        match self {
            Self::Scope(scope) => Arc::strong_count(scope),
            Self::List(list) => Arc::strong_count(list),
            Self::Object(object) => Arc::strong_count(object),
            Self::Closure(closure) => Arc::strong_count(closure),
        }
    }

    /// The holders that it refers to, once for each reference. `see` is shown every value in it.
    fn children(&self, mut see: impl FnMut(&Datum)) -> Vec<Self> {
        let mut visit = |datum: &Datum| {
            see(datum);
            Self::of(datum)
        };
        match self {
            Self::Scope(scope) => {
                let inside = scope
                    .slots()
                    .into_iter()
                    .filter_map(|(_, slot)| match slot {
                        Slot::Value(value) => visit(&value),
                        Slot::Alias(target, _) => Some(Self::Scope(target)),
                    });
                inside
                    .chain(scope.parent.clone().map(Self::Scope))
                    .collect()
            }
            Self::List(list) => list.lock().iter().filter_map(visit).collect(),
            Self::Object(object) => {
                let entry = |(key, value): (&Key, &Datum)| {
                    visit(&key.clone().into());
                    visit(value)
                };
                object.lock().iter().filter_map(entry).collect()
            }
            Self::Closure(closure) => vec![Self::Scope(Arc::clone(&closure.scope))],
        }
    }

    fn clear(&self) {
        match self {
            Self::Scope(scope) => scope.clear(),
            Self::List(list) => drop(mem::take(&mut *list.lock())),
            Self::Object(object) => drop(mem::take(&mut *object.lock())),
            Self::Closure(_) => {}
        }
    }
}

/// About how many bytes these holders take, with all that they hold.
pub(super) fn weigh(mut holders: Vec<Holder>) -> usize {
    const OVERHEAD: usize = 64;
    let (mut seen, mut bytes) = (HashSet::new(), 0);
    while let Some(holder) = holders.pop() {
        if !seen.insert(holder.address()) {
            continue;
        }
        bytes += OVERHEAD;
        holders.extend(holder.children(|datum| {
            bytes += size_of::<Datum>();
            match datum {
                Datum::Text(text) if text.len() < OVERHEAD || seen.insert(text.as_ptr().addr()) => {
                    bytes += text.len();
                }
                Datum::Music(music) => bytes += music.weigh(&mut seen),
                Datum::Native(_) => bytes += OVERHEAD,
                _ => {}
            }
        }));
    }
    bytes
}
