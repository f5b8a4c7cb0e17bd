//! Seeded random programs and a call of each library function, as Rust.

use crate::{calls, programs::program};

const PROGRAMS: u64 = 80;

/// An array of a function for each seed. Each macro is told that its music is checked elsewhere,
/// so that a wrong piece compiles and the player gives its verdict.
pub fn cases() -> String {
    let case = |seed| {
        format!(
            "|| {{ {} }},\n",
            program(seed)
                .rust
                .replace("music! {", "music! { __musikla_checked")
        )
    };
    format!("&[{}]", (0..PROGRAMS).map(case).collect::<String>())
}

/// An array of the text and the music of each call.
pub fn library_calls() -> String {
    let case = |call: String| format!("({call:?}, || music! {{ {} {call} }}),\n", calls::SETTINGS);
    format!(
        "&[{}]",
        calls::music_functions()
            .map(|function| case(calls::call(function, None)))
            .collect::<String>()
    )
}
