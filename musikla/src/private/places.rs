//! Where the steps of a `music!` are written, from what its output holds anyway.

use std::{
    collections::BTreeMap,
    panic::Location,
    sync::{Arc, PoisonError, RwLock},
};

use musikla_syntax::instructions::Instruction;

use crate::music::{Origin, OriginLease, OriginText, Step};

/// A run of literal notation in a macro.
struct MacroRun {
    instructions: &'static [u8],
    /// The file, then a line number for each bar check, all on lines of their own.
    bar_lines: &'static str,
    call: &'static Location<'static>,
}

/// The addresses of a run's three constants.
type RunAddress = [usize; 3];

/// The runs that have been played. A program has only so many.
static RUNS: RwLock<BTreeMap<RunAddress, (Arc<MacroRun>, OriginLease)>> =
    RwLock::new(BTreeMap::new());

/// The origin of a run's first step.
pub(super) fn first_origin(
    instructions: &'static [u8],
    bar_lines: &'static str,
    call: &'static Location<'static>,
) -> Origin {
    let address = [
        instructions.as_ptr().addr(),
        bar_lines.as_ptr().addr(),
        std::ptr::from_ref(call).addr(),
    ];
    if let Some((_, lease)) = (RUNS.read().unwrap_or_else(PoisonError::into_inner)).get(&address) {
        return lease.first();
    }
    let mut runs = RUNS.write().unwrap_or_else(PoisonError::into_inner);
    let (_, lease) = runs.entry(address).or_insert_with(|| {
        let run = Arc::new(MacroRun {
            instructions,
            bar_lines,
            call,
        });
        // A step takes at least one byte.
        let lease = OriginLease::new(Arc::<MacroRun>::downgrade(&run), instructions.len());
        (run, lease)
    });
    lease.first()
}

impl OriginText for MacroRun {
    fn place_of(&self, step: usize) -> String {
        let steps = Instruction::decode(self.instructions).filter_map(|next| match next {
            Instruction::Step(step) => Some(step),
            _ => None,
        });
        let checks = steps
            .take(step)
            .filter(|step| matches!(step, Step::BarCheck(_)));
        let mut lines = self.bar_lines.lines();
        match lines.next().zip(lines.nth(checks.count())) {
            Some((file, line)) => format!("{file}:{line}"),
            None => format!("{}:{}", self.call.file(), self.call.line()),
        }
    }
}
