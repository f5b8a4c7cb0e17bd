use musikla::prelude::*;

/// The whole piece.
pub fn piece() -> Music {
    let drums = music! {
        setinstrument(41, 128) S4/4 T200/3 L/8 V127
        C,, [D,,^F,,] r6 || r16 || r263/60
    };

    let fn_left = music! {
        :piano S4/4 T200/3 L/480 V71 (
            r960 || r250 cc(64, 127) bend(-300) r13 cc(64, 0) r217 ||
        |
            r7 C455 r18 || V93 E480~ || E20 r241 ^c!2 r217 ||
        |
            r480 || r30 V93 G450~ || G250 r230 ||
        )
    };

    Music::parallel([
        drums,
        fn_left.with(Voice::new().named("fn \"left\"\n")),
    ])
}
