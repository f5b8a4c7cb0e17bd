//! A looper: Ctrl+F5 to Ctrl+F8 record what the piano plays, and F5 to F8 loop it. Space clicks.

use musikla::{
    keyboard::{Action, Alignment, Buffer, Flags, Grid},
    prelude::*,
};

#[musikla::checked]
fn main() -> anyhow::Result<()> {
    let tempo = voice!(T100);
    let beats = Grid::new(Length::QUARTER, &tempo);
    let sixteenths = Grid::new(Length::SIXTEENTH, &tempo).sync_with(&beats);

    let piano = Keyboard::piano()
        .prefix(music! { V100 :vibraphone })
        .with_grid(&sixteenths, Alignment::StartEnd);
    let slots = ["f5", "f6", "f7", "f8"].map(|key| (key, Buffer::new([&piano])));

    // On the grid of beats, loops start and end on a beat.
    let click = Action::from(beats.metronome()).flags(Flags::TOGGLE);
    let pad = Keyboard::bufpad(slots)
        .bind("space", click.label("metronome"))
        .with_grid(&beats, Alignment::Global);
    Ok((piano + pad).play()?)
}
