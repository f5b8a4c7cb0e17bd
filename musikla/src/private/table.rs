//! Builds the literal notation of `music!` from its tables.

use std::{mem::take, panic::Location};

use musikla_syntax::instructions::Instruction;

use super::places::first_origin;
use crate::music::{Step, StepOrigins};
use crate::{Music, Voice};

/// The music that is passed to one call, in order.
#[derive(Debug)]
pub struct Operands(std::vec::IntoIter<Music>);

impl Operands {
    pub fn music(&mut self) -> Music {
        self.0.next().unwrap_or_default()
    }
}

/// A table of one modifier, as a voice.
pub fn setting(instruction: &[u8]) -> Voice {
    match Instruction::decode(instruction).next() {
        Some(Instruction::Step(step)) => {
            Voice::of_step(step).expect("the macro has checked the range of every setting")
        }
        _ => Voice::new(),
    }
}

/// Notation that calls nothing.
#[track_caller]
pub fn run(instructions: &'static [u8], bar_lines: &'static str) -> Music {
    run_with_calls(instructions, bar_lines, &mut |_, _, _| Music::empty())
}

/// `make` is given the index of a call, the row of its literal arguments, and its music.
#[track_caller]
pub fn run_with_calls(
    instructions: &'static [u8],
    bar_lines: &'static str,
    make: &mut dyn FnMut(u32, usize, &mut Operands) -> Music,
) -> Music {
    let mut next = first_origin(instructions, bar_lines, Location::caller());
    let mut end_table = |steps: Vec<Step>| {
        let origins = StepOrigins::counted_from(next);
        next = next.plus(steps.len());
        (!steps.is_empty()).then(|| Music::table(steps, origins))
    };
    let (mut steps, mut stack, mut starts) = (Vec::new(), Vec::new(), Vec::new());
    for instruction in Instruction::decode(instructions) {
        if let Instruction::Step(step) = instruction {
            steps.push(step);
            continue;
        }
        stack.extend(end_table(take(&mut steps)));
        if instruction == Instruction::Open {
            starts.push(stack.len());
            continue;
        }
        let parts = stack.split_off(starts.pop().unwrap_or(0));
        stack.push(match instruction {
            Instruction::Parallel => Music::parallel(parts),
            Instruction::Group => in_turn(parts).grouped(),
            Instruction::Call(call, row) => {
                make(call, row as usize, &mut Operands(parts.into_iter()))
            }
            _ => in_turn(parts),
        });
    }
    stack.extend(end_table(steps));
    in_turn(stack)
}

fn in_turn(mut parts: Vec<Music>) -> Music {
    match parts.len() {
        1 => parts.remove(0),
        _ => Music::sequence(parts),
    }
}
