//! A performance file of each version must load in every later release.

use musikla::{
    Result,
    keyboard::{InputEvent, Performance},
    theory::Time,
};

#[test]
fn version_1_loads() -> Result<()> {
    let midi = |bytes: [u8; 3]| InputEvent::midi(&bytes).unwrap();
    let events = [
        (0, InputEvent::press("ctrl+a".parse()?).with_code(30)),
        (1205, InputEvent::release("a".parse()?).with_code(30)),
        (2000, InputEvent::press(",".parse()?)),
        (2500, InputEvent::release(",".parse()?)),
        (3000, midi([0x90, 64, 90])),
        (3500, midi([0xB0, 64, 127])),
        (4000, midi([0x80, 64, 0])),
        (4500, midi([0xB0, 64, 0])),
        (5000, InputEvent::mouse_move(1, 2)),
        (5500, InputEvent::mouse_click(3, 4, 3, true)),
        (6000, InputEvent::mouse_scroll(5, 6, 0, -1)),
    ];
    let take = Performance::load("tests/compat/samples/performance-1.csv")?;
    let tenths = |(time, event): (Time, _)| ((time * 10_000).as_secs_f64() as u32, event);
    assert_eq!(Vec::from_iter(take.events().map(tenths)), events);
    assert_eq!(take.duration(), Time::from_millis(900));
    Ok(())
}
