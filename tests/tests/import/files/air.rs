use musikla::prelude::*;

/// The whole piece.
pub fn piece() -> Music {
    let flute = music! {
        :flute S3/4 T90 L/16 K[GM] V80
        d4 || g4 f4/3 e4/3 d4/3 B3 c || d10 c2 || =f4 e r d r ^c2 d2 ||
        [Bg]8 d4 || g4 f4/3 e4/3 d4/3 B3 c || d10 c2 || =f4 e r d r ^c2 d2 ||
        [Bg]12~ || [Bg]8 r4 || S6/8 T50 V48 c!2 b2 a2 g2 f2 e2 ||
        d12 ||
    };

    let cello = music! {
        :cello S3/4 T90 L/4 K[GM] V80 (
            r || G,3 || G,,3 || A,2 _B, ||
            G,3 || G,3 || G,,3 || A,2 _B, ||
            G,3 || r3 || S6/8 T50 C,3/2 A,,3/2 || D,3 ||
        |
            r || B, D B, || r9 || B, D B, ||
        )
    };

    Music::parallel([
        flute.with(Voice::new().named("Flute")),
        cello.with(Voice::new().named("Cello")),
    ])
    .titled("Air for Flûte and cello")
}
