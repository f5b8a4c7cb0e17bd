//! A chord keyboard: `a` to `j` play the chords of C major, and space toggles the sustain pedal.

use musikla::prelude::*;

#[musikla::checked]
fn main() -> anyhow::Result<()> {
    let shift = Var::new(0);
    let keys = music! {
        @keyboard hold extend (V100) {
            a: [CM] + $shift;  s: [Dm] + $shift;  d: [Em] + $shift;  f: [FM] + $shift;
            g: [G7] + $shift;  h: [Am] + $shift;  j: [Bdf] + $shift;

            // `extend` keeps the pedal down until the second press stops the key.
            space toggle: cc(64, 127);
            up: { $shift += 1 };
            down: { $shift -= 1 };
        }
    };
    Ok(keys.play()?)
}
