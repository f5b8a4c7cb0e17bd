//! Each row of the table of functions holds for the real function.

use musikla::{compose::*, prelude::*};

type Call = (&'static str, fn() -> Music);

/// That these compile shows that Rust has each function, with the parameters of its row.
const CALLS: &[Call] = include!(concat!(env!("OUT_DIR"), "/calls.rs"));

#[test]
fn every_call_plays() {
    for (call, music) in CALLS {
        assert_eq!(
            music()
                .take(Length::WHOLE)
                .notes()
                .err()
                .map(|error| error.to_string()),
            None,
            "{call}"
        );
    }
}

#[cfg(feature = "script")]
mod scripts {
    use musikla::{ErrorKind, script::Engine};
    use musikla_syntax::rules::functions::{Accepts, Timing};
    use musikla_tests::calls::{SETTINGS, call, music_functions};

    use super::*;

    #[test]
    fn the_check_knows_the_length_of_every_call() {
        for (function, (call, music)) in music_functions().zip(CALLS) {
            let lint = |rest: &str| {
                Engine::new().lint("song", &format!("{SETTINGS} C8 || {call} {rest} ||"))
            };
            let length = match music().length() {
                Err(error) => {
                    assert_eq!(
                        (function.timing, error.kind()),
                        (Timing::Endless, ErrorKind::Endless),
                        "{call}"
                    );
                    continue;
                }
                Ok(length) => length.whole_notes(),
            };
            let in_bars = |rest: &str| {
                let script = Engine::new().run(&format!(
                    "setvoice(:piano); fun piece() => {SETTINGS} C8 || {call} {rest} ||; piece()"
                ));
                script.and_then(|script| script.music().notes()).is_ok()
            };
            // One of these rests fills the last bar.
            let rests: Vec<_> = (1..=24).map(|thirds| format!("r{thirds}/3")).collect();
            for rest in &rests {
                let proven = lint(rest).map(|lints| {
                    lints
                        .iter()
                        .all(|lint| !lint.message().contains("not proven"))
                });
                assert_eq!(
                    proven.ok(),
                    in_bars(rest).then_some(true),
                    "{call} lasts {length}, and then {rest}"
                );
            }
            assert!(
                rests.iter().any(|rest| in_bars(rest)),
                "{call} lasts {length}"
            );
        }
    }

    #[test]
    fn every_range_is_that_of_its_function() {
        for function in music_functions() {
            for (index, parameter) in function.parameters.iter().enumerate() {
                let (Accepts::Number(range) | Accepts::Numbers(range)) = parameter.accepts else {
                    continue;
                };
                for (number, is_inside) in [
                    (range.least - 1.0, false),
                    (range.least, true),
                    (range.most, true),
                    (range.most + 1.0, false),
                ] {
                    // In a variable, the number gets past the check that a script has when it loads.
                    let call = call(function, Some((index, 7777.0))).replace("7777", "$n");
                    let script = format!("$n = {number}; {SETTINGS} {call}");
                    let played = Engine::new().run(&script).and_then(|script| {
                        script
                            .music()
                            .events()
                            .take(20)
                            .try_for_each(|event| event.map(drop))
                    });
                    let [played, checked] =
                        [played.err(), Engine::new().lint("song", &script).err()].map(|error| {
                            error
                                .map(|error| {
                                    error.message().split(" (bar").next().unwrap().to_owned()
                                })
                                .filter(|message| message.contains(" is outside "))
                        });
                    assert_eq!(played.is_none(), is_inside, "{script}: {played:?}");
                    assert_eq!(checked, played, "{script}");
                }
            }
        }
    }
}
