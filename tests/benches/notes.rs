//! How fast `music!` yields notes, and how often it allocates. `tools/bench/run` reads the line.
//!
//! `cargo bench --bench notes -- [VOICES NOTES]`

use std::{alloc::System, hint::black_box, time::Instant};

use musikla::{prelude::*, theory::*};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const ROUNDS: usize = 7;

fn repetition(notes: i32) -> Music {
    let times = notes / 10;
    music! { T120 L/16 (C D E F G A B c d e) * $times }
}

fn voices(count: i32, notes: i32) -> Music {
    let line = repetition(notes / count);
    Music::parallel((0..count).map(|index| {
        let program = Program::new(index * 4 % 128 + 1).expect("in range");
        let octave = Octave::new(3 + index % 3).expect("in range");
        line.clone().with(Voice::from(program).with(octave))
    }))
}

fn measure(music: &Music) {
    let mut times = Vec::new();
    let (mut notes, mut allocated) = (0, 0);
    for _ in 0..ROUNDS {
        let (start, region) = (Instant::now(), Region::new(ALLOCATOR));
        notes = music
            .events()
            .filter(|event| {
                black_box(event)
                    .as_ref()
                    .is_ok_and(|event| event.note().is_some())
            })
            .count();
        allocated = region.change().allocations + region.change().reallocations;
        times.push(start.elapsed());
    }
    times.sort();
    let median = times[ROUNDS / 2].as_secs_f64();
    println!("notes {notes} seconds {median:.6} allocations {allocated}");
}

fn main() {
    // Cargo adds flags of its own.
    let mut numbers = std::env::args().filter_map(|word| word.parse().ok());
    let (count, notes) = (
        numbers.next().unwrap_or(1),
        numbers.next().unwrap_or(100_000),
    );
    measure(&if count == 1 {
        repetition(notes)
    } else {
        voices(count, notes)
    });
}
