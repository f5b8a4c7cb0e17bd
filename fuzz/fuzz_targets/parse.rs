//! Any bytes give a whole tree or errors that can be shown, in both dialects and under the thorough
//! check of a script.
//!
//! `fuzz/run` runs it. Keep each find as a case in `musikla-macros/syntax/tests/mistakes.rs`.

#![no_main]

use musikla_syntax::check::script::{Environment, Module, check};
use musikla_syntax::{Options, decode, parse};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = decode(bytes);
    let standalone = Options {
        standalone: true,
        ..Options::script()
    };
    for options in [standalone, Options::in_macro()] {
        match parse(&text, options) {
            Ok(tree) => assert!(!format!("{tree:?}").contains("kind: Error") || text.contains("kind")),
            Err(errors) => {
                for error in errors {
                    assert!(text.get(error.span.range()).is_some(), "{error:?}");
                    error.render("fuzz", &text);
                }
            }
        }
    }
    if let Ok(report) = check("fuzz", &text, Environment::default(), &mut |_, _| Module::Unknown) {
        report.rendered(&report.errors).chain(report.rendered(&report.warnings)).for_each(drop);
    }
});
