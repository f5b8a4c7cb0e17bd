//! A buffer file of each version must load in every later release.

use musikla::{
    Result,
    keyboard::{Buffer, Keyboard},
    theory::Time,
};
use musikla_tests::compare_listing;

#[test]
fn version_1_loads() -> Result<()> {
    let buffers = [(); 3].map(|()| Buffer::new([Keyboard::new()]));
    Buffer::load_all("tests/compat/samples/buffers-1.mkl", &buffers)?;
    // In both slots the unit length is a millisecond.
    let expected = [
        ("0 700 60 127 1\n309 701 64 90 1", 1927),
        ("", 0),
        (
            "cc 0 64 127\n0 369 69 80 41\n0 369 72 80 41\n0 369 76 80 41\ncc 369 64 0",
            667,
        ),
    ];
    for (buffer, (listing, millis)) in buffers.iter().zip(expected) {
        compare_listing(&buffer.to_music(), listing).unwrap();
        assert_eq!(buffer.duration(), Time::from_millis(millis));
    }
    Ok(())
}
