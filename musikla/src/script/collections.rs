//! Arrays and objects.

use std::{
    cell::{Cell, RefCell},
    mem,
    sync::{Arc, Mutex, MutexGuard, atomic::AtomicBool},
};

use indexmap::IndexMap;

use super::{Datum, failure, limits, lock};
use crate::Result;

/// Items that scripts share and change.
#[derive(Default)]
pub(crate) struct Shared<T: Default + 'static> {
    items: Mutex<T>,
    /// Whether the heap knows that it may be part of a cycle.
    pub(super) is_tracked: AtomicBool,
}

pub(crate) type List = Shared<Vec<Datum>>;
pub(crate) type Object = Shared<IndexMap<Key, Datum>>;

/// What an object can be indexed by.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Int(i64),
    Float(u64),
    Text(Arc<str>),
}

impl<T: Default> Shared<T> {
    pub fn new(items: T) -> Arc<Self> {
        Arc::new(Self {
            items: Mutex::new(items),
            is_tracked: AtomicBool::new(false),
        })
    }

    /// No other value may be looked into while this is held: it might be the same one.
    pub fn lock(&self) -> MutexGuard<'_, T> {
        lock(&self.items)
    }
}

impl List {
    pub fn to_vec(&self) -> Vec<Datum> {
        let items = self.lock();
        limits::spend(items.len());
        items.clone()
    }
}

impl Object {
    pub fn entries(&self) -> Vec<(Key, Datum)> {
        let entries = self.lock();
        limits::spend(entries.len());
        let pair = |(key, value): (&Key, &Datum)| (key.clone(), value.clone());
        entries.iter().map(pair).collect()
    }

    pub fn get(&self, key: &Key) -> Option<Datum> {
        self.lock().get(key).cloned()
    }
}

impl Key {
    pub fn of(datum: &Datum) -> Result<Self> {
        match *datum {
            Datum::Text(ref text) => {
                limits::spend_bytes(text.len());
                Ok(Self::Text(Arc::clone(text)))
            }
            Datum::Int(value) => Ok(Self::Int(value)),
            Datum::Bool(value) => Ok(Self::Int(value.into())),
            Datum::Float(value) if value == (value as i64) as f64 => Ok(Self::Int(value as i64)),
            Datum::Float(value) => Ok(Self::Float(value.to_bits())),
            _ => Err(datum.mismatch("a string or a number as a key")),
        }
    }
}

impl From<Key> for Datum {
    fn from(key: Key) -> Self {
        match key {
            Key::Int(value) => Self::Int(value),
            Key::Float(bits) => Self::Float(f64::from_bits(bits)),
            Key::Text(text) => Self::Text(text),
        }
    }
}

/// The place of an index among `count` items. A negative one counts from the end.
pub(super) fn place(index: i64, count: usize) -> Result<usize> {
    let from_start = if index < 0 {
        index + count as i64
    } else {
        index
    };
    let place = usize::try_from(from_start)
        .ok()
        .filter(|place| *place < count);
    place.ok_or_else(|| failure(format!("there is no item {index}: the length is {count}")))
}

impl<T: Default + 'static> Drop for Shared<T> {
    fn drop(&mut self) {
        if let Ok(items) = self.items.get_mut() {
            release(mem::take(items));
        }
    }
}

const DEEPEST_DROP: u32 = 16;

thread_local! {
    static DROP_DEPTH: Cell<u32> = const { Cell::new(0) };
    static DROP_LATER: RefCell<Vec<Box<dyn std::any::Any>>> = const { RefCell::new(Vec::new()) };
}

/// Drops a value's contents, or queues them when deep, so that no chain overflows the stack.
#[inline]
pub(super) fn release<T: 'static>(contents: T) {
    let depth = DROP_DEPTH.get();
    if depth == DEEPEST_DROP {
        let _ = DROP_LATER.try_with(|queue| queue.borrow_mut().push(Box::new(contents)));
        return;
    }
    DROP_DEPTH.set(depth + 1);
    drop(contents);
    while depth == 0
        && let Ok(Some(queued)) = DROP_LATER.try_with(|queue| queue.borrow_mut().pop())
    {
        drop(queued);
    }
    DROP_DEPTH.set(depth);
}
