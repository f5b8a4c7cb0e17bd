//! Grids, on stored music and on keys. Every grid here has lines 500 ms apart.

use musikla::{keyboard::*, prelude::*};

use crate::{ms, notes, played};

fn grid() -> Grid {
    Grid::new(Length::QUARTER, voice!(T120))
}

/// Where events at these milliseconds go, after a first one at zero.
fn moved<const N: usize>(grid: &Grid, times: [u32; N]) -> [u32; N] {
    times.map(|time| {
        let late = Music::rest(Length::new(time, 4000).unwrap()).then(music!(D));
        let aligned = grid.align(music!(C) | late, Alignment::Start);
        musikla_tests::timing(&aligned)[1].0 as u32
    })
}

#[test]
fn events_go_to_the_nearest_line_and_ties_go_back() {
    assert_eq!(
        moved(&grid(), [100, 250, 251, 500, 990]),
        [0, 0, 500, 500, 1000]
    );
}

#[test]
fn forgiveness_and_range_hold_on_each_side() {
    let forgiving = grid().forgiveness_left(ms(20)).forgiveness_right(ms(60));
    assert_eq!(
        moved(&forgiving, [470, 480, 560, 570]),
        [500, 480, 560, 500]
    );
    assert_eq!(
        moved(&grid().range(ms(100)), [100, 101, 399, 400]),
        [0, 101, 399, 500]
    );
    assert_eq!(moved(&grid().range_right(ms(50)), [50, 51]), [0, 500]);
}

#[test]
fn a_direction_forces_events_in_range() {
    assert_eq!(
        moved(&grid().direction(Direction::Left), [490, 500]),
        [0, 500]
    );
    let forward = grid().range(ms(100)).direction(Direction::Right);
    assert_eq!(moved(&forward, [10, 200, 500]), [500, 200, 500]);
}

#[test]
fn composed_grids_act_in_turn() {
    let both = grid()
        .range(ms(100))
        .then(&Grid::new(Length::SIXTEENTH, voice!(T120)));
    assert_eq!(moved(&both, [90, 140, 410]), [0, 125, 500]);
}

#[test]
fn the_three_modes() {
    let (grid, music) = (grid(), music! { T120 L/4 r/5 C6/5 D/5 });
    grid.reset(Some(ms(0)));
    assert_eq!(
        notes(&grid.align(&music, Alignment::StartEnd)),
        "0:500:60 500:500:62"
    );
    assert_eq!(
        notes(&grid.align(&music, Alignment::Start)),
        "0:600:60 500:100:62"
    );
    assert_eq!(
        notes(&grid.align(&music, Alignment::Global)),
        "0:600:60 600:100:62"
    );
}

#[test]
fn endless_music_is_aligned_lazily() {
    let aligned = grid().align(music! { T120 L/4 C9/10 * true }, Alignment::Start);
    assert_eq!(
        notes(&aligned.take(ms(1450))),
        "0:450:60 500:450:60 1000:450:60"
    );
}

#[test]
fn keys_are_aligned_from_the_first_press() {
    let keys = music! { @keyboard hold extend { a: C } };
    let presses = "100+a 520-a 1050+a 1080-a 1700+a 2400-a";
    let on = |alignment| played(&keys.clone().with_grid(&grid(), alignment), presses);
    assert_eq!(
        on(Alignment::StartEnd),
        "100:500:60 1100:30:60 1600:1000:60"
    );
    assert_eq!(on(Alignment::Start), "100:420:60 1100:30:60 1600:700:60");
}

#[test]
fn a_loop_keeps_its_rhythm_under_a_global_grid() {
    let keys = music! { @keyboard toggle repeat (T120 L/8) { a: C; s: D } }
        .with_grid(&grid(), Alignment::Global);
    assert_eq!(
        played(&keys, "0+a 9-a 100+a 400+s 409-s 900+s"),
        "0:100:60 500:250:62 750:250:62"
    );
}

#[test]
fn the_metronome_marks_each_bar() {
    let clicks = Grid::new(Length::QUARTER, voice!(T120 S3/4))
        .metronome()
        .take(ms(2000));
    assert_eq!(
        notes(&clicks),
        "0:500:76 500:500:77 1000:500:77 1500:500:76"
    );
}
