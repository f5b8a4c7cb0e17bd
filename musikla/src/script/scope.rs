//! Where variables live.

use std::{
    iter, mem,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
    },
};

use super::{
    Datum, Reference, call::Home, collections::release, lock, machine::Machine, name::Name,
};
use crate::Result;

/// The variables of one module, call, block or pass of a loop.
pub(crate) struct Scope {
    pub parent: Option<Arc<Scope>>,
    /// Whether writes stop here, as they do in a function or a module.
    pub is_wall: bool,
    pub is_tracked: AtomicBool,
    /// The bits of its names, which let most searches pass without the lock.
    bits: AtomicU64,
    /// Sorted by name.
    slots: Mutex<Vec<(Name, Slot)>>,
}

#[derive(Clone)]
pub(crate) enum Slot {
    Value(Datum),
    /// A variable of an older scope, so aliases never form a ring.
    Alias(Arc<Scope>, Name),
}

impl Scope {
    pub fn new(parent: Option<Arc<Self>>, is_wall: bool) -> Arc<Self> {
        Self::with(parent, is_wall, Vec::new())
    }

    pub fn with(
        parent: Option<Arc<Self>>,
        is_wall: bool,
        mut slots: Vec<(Name, Slot)>,
    ) -> Arc<Self> {
        slots.sort_unstable_by(|left, right| left.0.cmp(&right.0));
        Arc::new(Self {
            parent,
            is_wall,
            is_tracked: AtomicBool::new(false),
            bits: AtomicU64::new(slots.iter().fold(0, |bits, (name, _)| bits | name.bit())),
            slots: Mutex::new(slots),
        })
    }

    /// This scope and those around it, from the inside out.
    pub fn chain(self: &Arc<Self>) -> impl Iterator<Item = &Arc<Self>> {
        iter::successors(Some(self), |scope| scope.parent.as_ref())
    }

    /// The slot of that name in this very scope.
    #[inline]
    pub fn own(&self, name: &Name) -> Option<Slot> {
        if self.bits.load(Relaxed) & name.bit() == 0 {
            return None;
        }
        let slots = lock(&self.slots);
        let index = slots.binary_search_by(|(known, _)| known.cmp(name)).ok()?;
        Some(slots[index].1.clone())
    }

    /// Makes or replaces a slot in this very scope.
    pub fn declare(&self, name: &Name, slot: Slot) {
        let mut slots = lock(&self.slots);
        match slots.binary_search_by(|(known, _)| known.cmp(name)) {
            Ok(index) => {
                let old = mem::replace(&mut slots[index].1, slot);
                // The host's own code may run when a value is dropped.
                drop(slots);
                drop(old);
            }
            Err(index) => {
                slots.insert(index, (name.clone(), slot));
                self.bits
                    .store(self.bits.load(Relaxed) | name.bit(), Relaxed);
            }
        }
    }

    pub fn define(&self, name: &str, value: impl Into<Datum>) {
        self.declare(&Name::new(name), Slot::Value(value.into()));
    }

    /// The nearest variable of that name. A host's `Var` is given as it is.
    #[inline]
    pub fn get(self: &Arc<Self>, name: &Name) -> Option<Datum> {
        self.chain()
            .find_map(|scope| scope.own(name))
            .map(Slot::value)
    }

    /// The scope that a write reaches without `using`.
    pub fn writable(self: &Arc<Self>, name: &Name) -> Option<(&Arc<Self>, Slot)> {
        for scope in self.chain() {
            match scope.own(name) {
                Some(slot) => return Some((scope, slot)),
                None if scope.is_wall => break,
                None => {}
            }
        }
        None
    }

    /// Writes the nearest variable within the function or module, or else makes one here.
    pub(super) fn assign(self: &Arc<Self>, name: &Name, value: Datum, home: &Home) -> Result<()> {
        match self.writable(name) {
            Some((_, Slot::Value(Datum::Cell(cell)))) => {
                home.realm.engine().allow_effect()?;
                return cell.write(home.export(&value)?);
            }
            Some((_, Slot::Alias(target, name))) => return target.assign(&name, value, home),
            Some((scope, Slot::Value(_))) => scope.declare(name, Slot::Value(value)),
            None => self.declare(name, Slot::Value(value)),
        }
        Ok(())
    }

    /// An alias of the nearest variable of that name, which is made here if there is none.
    pub fn alias(self: &Arc<Self>, name: &Name) -> Slot {
        match self
            .chain()
            .find_map(|scope| Some((scope, scope.own(name)?)))
        {
            Some((_, alias @ Slot::Alias(..))) => alias,
            Some((scope, _)) => Slot::Alias(Arc::clone(scope), name.clone()),
            None => {
                self.declare(name, Slot::Value(Datum::None));
                Slot::Alias(Arc::clone(self), name.clone())
            }
        }
    }

    /// Lets writes from the enclosing function reach the variable outside it.
    pub fn open_wall(self: &Arc<Self>, name: &Name) {
        if let Some(wall) = self.chain().find(|scope| scope.is_wall)
            && let Some(outside) = &wall.parent
            && wall.own(name).is_none()
        {
            wall.declare(name, outside.alias(name));
        }
    }

    pub fn slots(&self) -> Vec<(Name, Slot)> {
        lock(&self.slots).clone()
    }

    /// Every name that can be read from here.
    pub fn names(self: &Arc<Self>) -> Vec<Name> {
        let slots = self.chain().flat_map(|scope| scope.slots());
        slots.map(|(name, _)| name).collect()
    }

    pub fn clear(&self) {
        let slots = mem::take(&mut *lock(&self.slots));
        drop(slots);
    }
}

impl Slot {
    #[inline]
    pub fn value(mut self) -> Datum {
        loop {
            match self {
                Self::Value(value) => return value,
                Self::Alias(scope, name) => {
                    self = scope.own(&name).unwrap_or(Self::Value(Datum::None));
                }
            }
        }
    }
}

impl Reference {
    pub fn get(&self) -> Datum {
        match self.scope.get(&self.name) {
            Some(Datum::Cell(cell)) => cell.read(),
            value => value.unwrap_or_default(),
        }
    }

    pub fn set(&self, value: Datum, machine: &Machine) -> Result<()> {
        match self.scope.alias(&self.name) {
            Slot::Alias(scope, name) => scope.assign(&name, value, &machine.home()),
            Slot::Value(_) => Ok(()),
        }
    }
}

impl Drop for Scope {
    fn drop(&mut self) {
        if let Ok(slots) = self.slots.get_mut() {
            release((mem::take(slots), self.parent.take()));
        }
    }
}
