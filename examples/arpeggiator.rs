//! An arpeggiator: `a` to `f` toggle a chord, `1` to `3` pick its pattern, and the arrows transpose.

use musikla::{
    keyboard::{Action, Alignment, Direction, Grid},
    prelude::*,
};

#[musikla::checked]
fn main() -> anyhow::Result<()> {
    let patterns = [
        music! { C D E c },
        music! { c E D C },
        music! { C E D E c E D E },
    ];
    let pattern = Var::new(patterns[0].clone());
    let shift = Var::new(0);

    // Each pass reads the pattern and the shift anew.
    let chords = music! {
        @keyboard toggle repeat (T110 L/16 V90 :orchestral_harp) {
            a: [Am] * $pattern + $shift;
            s: [FM] * $pattern + $shift;
            d: [CM] * $pattern + $shift;
            f: [GM] * $pattern + $shift;
        }
    };
    let controls = music! {
        @keyboard {
            for (key, choice) in ('1'..).zip(patterns) {
                [$key]: { $pattern.set($choice) }
            };
            up: { $shift += 1 };
            down: { $shift -= 1 };
        }
    };

    // A chord waits for the next sixteenth, so that two of them stay in step.
    let grid = Grid::new(Length::SIXTEENTH, voice!(T110)).direction(Direction::Right);
    let keys = chords.with_grid(&grid, Alignment::Global) + controls;
    Ok(keys.bind("esc", Action::stop_all()).play()?)
}
