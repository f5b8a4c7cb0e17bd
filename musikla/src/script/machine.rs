//! The machine that runs instructions.
//!
//! Its stacks are its own, so it can stop in the middle of any call, and needs no thread to be lazy.
//! It runs ahead of the music for as long as nobody could tell. It pauses in an endless loop, before
//! it looks at the outside, and after a great many parts; what is left becomes lazy music.

mod call;
mod emit;
mod fork;
mod pause;
mod step;

use std::sync::{Arc, LazyLock, atomic::Ordering::Relaxed};

use super::{
    Datum,
    code::{Code, Op},
    heap::{Holder, weigh},
    limits::{self, Turn, check_steps, limit},
    members::Items,
    realm::Realm,
    scope::Scope,
};
use crate::{Context, Error, Music, Result, theory::Time};

/// How many calls an error lists.
const MOST_CALLS_SHOWN: usize = 8;

#[derive(Clone)]
pub(crate) struct Machine {
    code: Arc<Code>,
    /// The index of the next instruction.
    next: usize,
    pub(super) scope: Arc<Scope>,
    pub(super) context: Context,
    values: Vec<Datum>,
    frames: Vec<Frame>,
    /// The first is the machine's own; the others make values.
    gatherings: Vec<Gathering>,
    /// What was emitted and not yet handed on.
    parts: Vec<Music>,
    /// How many parts were handed on. A mark counts those too.
    handed: usize,
    /// The time and the settings where `parts` starts.
    start: (Time, Context),
    /// The value of the last statement, if that was not music.
    last: Datum,
    calls: usize,
    /// How many calls were open around it when it became lazy music.
    outer_calls: usize,
    modifiers: u64,
    /// Steps since time last passed.
    steps: u64,
    /// Whether it has looked at the outside since the start of a loop's condition.
    has_looked: bool,
    /// Whether it runs a whole script, which keys can change while it plays.
    is_script: bool,
    /// Last, so that the heap outlives the values.
    pub(super) realm: Arc<Realm>,
}

#[derive(Clone)]
enum Frame {
    Group(Saved),
    Loop(Items),
    Caller(Caller),
}

/// What is put back at the end of a group or a call.
#[derive(Clone)]
struct Saved {
    scope: Option<Arc<Scope>>,
    context: Context,
    /// Where its parts start.
    mark: usize,
    modifiers: u64,
}

#[derive(Clone)]
struct Caller {
    kind: Kind,
    /// Where to go on. The code is only kept for a function.
    code: Option<Arc<Code>>,
    next: usize,
    /// Where the instructions of a block or an operand start.
    first: usize,
    values: usize,
    saved: Saved,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Function,
    Block,
    /// Statements in the place of a value. `return` passes through them.
    Operand,
}

/// Statements whose parts are joined to one piece of music.
#[derive(Clone, Default)]
struct Gathering {
    /// The index of its caller's frame.
    frame: usize,
    mark: usize,
    /// Whether it is part of an assigned value, which keeps the values that variables have now.
    stores: bool,
    /// Whether to pause after each part.
    is_lazy: bool,
    is_endless: bool,
    /// How many parts with events it has emitted since it last paused.
    pending: usize,
}

/// What follows an instruction.
#[derive(PartialEq, Eq)]
enum Flow {
    Next,
    Paused,
    Finished,
}

impl Machine {
    /// A machine at the start of `code`.
    pub fn new(realm: &Arc<Realm>, code: Arc<Code>, scope: Arc<Scope>, context: Context) -> Self {
        let mut machine = Self {
            code,
            next: 0,
            scope,
            start: (Time::ZERO, context.clone()),
            context,
            values: Vec::new(),
            frames: Vec::new(),
            gatherings: vec![Gathering::default()],
            parts: Vec::new(),
            handed: 0,
            last: Datum::None,
            calls: 0,
            outer_calls: 0,
            modifiers: 0,
            steps: 0,
            has_looked: false,
            is_script: false,
            realm: Arc::clone(realm),
        };
        machine.enter(Kind::Block, machine.code.ops.len());
        machine
    }

    /// A machine at the start of a call.
    pub fn calling(
        realm: &Arc<Realm>,
        scope: &Arc<Scope>,
        context: &Context,
        function: Datum,
        arguments: Vec<Datum>,
    ) -> Result<Self> {
        static NOTHING: LazyLock<Arc<Code>> = LazyLock::new(|| {
            Arc::new(Code {
                ops: vec![Op::Leave],
                ..Code::default()
            })
        });
        let mut machine = Self::new(realm, NOTHING.clone(), Arc::clone(scope), context.clone());
        let (_turn, _presence) = (Turn::start(realm.engine().max_steps)?, realm.heap.enter());
        machine.call_with(function, arguments)?;
        Ok(machine)
    }

    /// Runs until it pauses or ends.
    fn run(&mut self) -> Result<Flow> {
        let realm = Arc::clone(&self.realm);
        let mut turn = Turn::start(realm.engine().max_steps)?;
        let _presence = realm.heap.enter();
        let steps = self.steps;
        let flow = self.run_instructions();
        self.steps += limits::take_spent();
        turn.spent += self.steps - steps;
        flow.map_err(|error| self.explain(error))
    }

    fn run_instructions(&mut self) -> Result<Flow> {
        loop {
            let code = Arc::clone(&self.code);
            while Arc::ptr_eq(&code, &self.code) {
                let Some(op) = code.ops.get(self.next) else {
                    return Ok(Flow::Finished);
                };
                self.next += 1;
                self.steps += 1;
                match self.step(op)? {
                    Flow::Next => {}
                    flow => return Ok(flow),
                }
            }
        }
    }

    #[inline]
    fn check_steps(&mut self) -> Result<()> {
        self.steps += limits::take_spent();
        check_steps(self.steps, self.realm.engine().max_steps)
    }

    /// Counts the memory of a value that was just made, and weighs all values now and then.
    #[inline]
    fn account(&mut self, made: &Datum) -> Result<()> {
        let bytes = match made {
            Datum::Text(text) if Arc::strong_count(text) == 1 => text.len(),
            Datum::List(list) if Arc::strong_count(list) == 1 => {
                list.lock().len() * size_of::<Datum>()
            }
            Datum::Music(_) => {
                self.steps += 8;
                4 * Music::NODE_BYTES
            }
            _ => 0,
        };
        // Large work counts too, since it may have added to a value that exists.
        let spent = limits::take_spent();
        self.steps += spent;
        let bytes = bytes + size_of::<Datum>() * (2 + spent as usize);
        // Threads may lose each other's counts, which only puts the weighing off.
        let allocated = self.realm.allocated.load(Relaxed).saturating_add(bytes);
        self.realm.allocated.store(allocated, Relaxed);
        if allocated > self.realm.engine().max_memory / 4 {
            self.check_memory()?;
        }
        self.check_steps()
    }

    #[cold]
    fn check_memory(&self) -> Result<()> {
        self.realm.allocated.store(0, Relaxed);
        let saved = self
            .frames
            .iter()
            .filter_map(|frame| frame.saved()?.scope.clone());
        let mut roots: Vec<_> = saved
            .chain([Arc::clone(&self.scope)])
            .map(Holder::Scope)
            .collect();
        roots.push(Holder::List(super::collections::List::new(
            self.values.clone(),
        )));
        let most = self.realm.engine().max_memory;
        if weigh(roots) > most {
            return Err(limit(format!(
                "the script's values take more than {} KiB",
                most >> 10
            )));
        }
        Ok(())
    }

    /// Adds the place of the last instruction, and the calls that led to it.
    #[cold]
    fn explain(&self, mut error: Error) -> Error {
        let callers = self.frames.iter().rev().filter_map(|frame| match frame {
            Frame::Caller(caller) => Some((caller.code.as_ref()?, caller.next)),
            _ => None,
        });
        let places = [(&self.code, self.next)].into_iter().chain(callers);
        let mut places =
            places.filter_map(|(code, next)| Some((code, *code.spans.get(next.checked_sub(1)?)?)));
        if !error.has_excerpt()
            && let Some((code, span)) = places.next()
        {
            error = code.source.locate(error, span);
        }
        for (code, span) in places.by_ref().take(MOST_CALLS_SHOWN) {
            let within = code.name.as_ref().map(|name| format!(", in {name}"));
            let place = code.source.place(span);
            error = error.with_excerpt(format_args!(
                "  called from {place}{}",
                within.unwrap_or_default()
            ));
        }
        match places.count() {
            0 => error,
            more => error.with_excerpt(format_args!("  and {more} more calls")),
        }
    }

    /// The file that is running.
    pub(super) fn source(&self) -> &Arc<super::source::Source> {
        &self.code.source
    }

    #[inline]
    fn pop(&mut self) -> Datum {
        self.values.pop().unwrap_or_default()
    }

    /// Takes so many values from the top, as they are stored.
    fn pop_stored(&mut self, count: usize) -> Vec<Datum> {
        let values = self.values.drain(self.values.len() - count..);
        values.map(|value| value.stored(&self.context)).collect()
    }
}

impl Frame {
    fn saved(&self) -> Option<&Saved> {
        match self {
            Self::Group(saved) | Self::Caller(Caller { saved, .. }) => Some(saved),
            Self::Loop(_) => None,
        }
    }
}
