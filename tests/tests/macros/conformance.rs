//! The conformance cases that need no script feature, through both forms of `music!`.

use musikla::{compose::*, prelude::*};

fn check(music: &Music, expected: &str) {
    if let Err(difference) = musikla_tests::compare_listing(music, expected) {
        panic!("{difference}");
    }
}

macro_rules! case {
    ($name:ident, $case:literal, $text:expr, $tokens:expr) => {
        #[test]
        fn $name() {
            let expected = include_str!(concat!(
                env!("CARGO_MANIFEST_DIR"),
                "/conformance/",
                $case,
                ".notes"
            ));
            check(&$text, expected);
            check(&$tokens, expected);
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/conformance.rs"));

const _: () = assert!(CASES >= 45, "cases are being left out");
