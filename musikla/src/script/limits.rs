//! What keeps a script from hanging or crashing its host.

use std::cell::Cell;

use crate::{Error, ErrorKind, Result};

/// The default for steps without time passing.
pub(super) const STEPS: u64 = 20_000_000;
/// The default for the bytes in strings, arrays and objects.
pub(super) const MEMORY: usize = 256 << 20;
/// The most bytes in one string.
pub(super) const TEXT: usize = 16 << 20;
/// The most items in one array or object.
pub(super) const ITEMS: usize = 2_000_000;
/// How deep calls may nest. They take none of the thread's stack.
pub(super) const CALLS: usize = 10_000;
/// How deep a value may nest when it is printed, compared or handed to the host.
pub(super) const VALUE_DEPTH: usize = 64;
/// How deep imports, callbacks and lazy music may run inside each other.
const ENTRIES: u32 = 64;
/// How much of the thread's stack those may take together.
const STACK: usize = 640 << 10;

thread_local! {
    /// Steps taken by library functions, which the running machine has yet to count.
    static SPENT: Cell<u64> = const { Cell::new(0) };
    /// How many machines run on this thread, and where on the stack the outermost started.
    static ENTERED: Cell<(u32, usize)> = const { Cell::new((0, 0)) };
}

/// Counts work that grows with the size of a value.
pub(crate) fn spend(steps: usize) {
    SPENT.set(SPENT.get().saturating_add(steps as u64));
}

/// Counts a pass over so many bytes.
pub(super) fn spend_bytes(bytes: usize) {
    spend(bytes / 16);
}

pub(super) fn spent() -> u64 {
    SPENT.get()
}

#[inline]
pub(super) fn take_spent() -> u64 {
    SPENT.replace(0)
}

/// One machine's turn on this thread. Its steps count against the machine that encloses it.
pub(super) struct Turn {
    outer: (u32, usize),
    pub spent: u64,
}

impl Turn {
    pub fn start(most_steps: u64) -> Result<Self> {
        let outer = ENTERED.get();
        let here = std::ptr::from_ref(&outer).addr();
        let (depth, base) = if outer.0 == 0 { (0, here) } else { outer };
        if depth >= ENTRIES || base.abs_diff(here) > STACK {
            return Err(
                limit("imports, callbacks or lazy music are nested too deeply")
                    .with_help("look for a function that hands itself to the library without end"),
            );
        }
        let spent = if depth == 0 { 0 } else { spent() };
        check_steps(spent, most_steps)?;
        SPENT.set(0);
        ENTERED.set((depth + 1, base));
        Ok(Self { outer, spent })
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        ENTERED.set(self.outer);
        SPENT.set(SPENT.get().saturating_add(self.spent));
    }
}

pub(super) fn limit(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Limit, message)
}

#[inline]
pub(super) fn check_steps(steps: u64, most: u64) -> Result<()> {
    if steps <= most {
        return Ok(());
    }
    Err(limit(format!(
        "the script took {most} steps without any time passing"
    ))
    .with_help("a loop that never ends needs a note or a rest in each pass"))
}

/// To be called before a string of this length is made.
pub(super) fn check_text(bytes: usize) -> Result<()> {
    if bytes > TEXT {
        return Err(limit(format!(
            "a string cannot be longer than {} MiB",
            TEXT >> 20
        )));
    }
    spend_bytes(bytes);
    Ok(())
}

/// To be called before an array or an object grows to this size.
pub(super) fn check_items(count: usize) -> Result<()> {
    if count > ITEMS {
        return Err(limit(format!(
            "an array or object cannot hold more than {ITEMS} items"
        )));
    }
    Ok(())
}

/// Bounds one recursive pass over a value, which may hold itself or share its parts many times.
#[derive(Default)]
pub(super) struct Descent {
    depth: usize,
    visited: usize,
}

impl Descent {
    /// Visits the `count` items of one array or object.
    pub fn enter<T>(
        &mut self,
        count: usize,
        visit: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if self.depth == VALUE_DEPTH {
            return Err(limit(format!(
                "this value holds itself, or is nested more than {VALUE_DEPTH} deep"
            )));
        }
        self.count(count)?;
        self.depth += 1;
        let result = visit(self);
        self.depth -= 1;
        result
    }

    pub fn count(&mut self, items: usize) -> Result<()> {
        self.visited += items;
        if self.visited > 2 * ITEMS {
            return Err(limit("this value is too large to go through"));
        }
        Ok(())
    }
}
