//! On seeded random programs, the checks give the player's verdict in the player's words.

use musikla::{Error, compose::*, prelude::*};
use musikla_tests::programs::program;

use crate::compiler::{Report, reports_on_each};

const PROGRAMS: &[fn() -> Music] = include!(concat!(env!("OUT_DIR"), "/programs.rs"));

/// The words of an error, with its bar and its part.
fn words(error: &Error) -> String {
    let shown = error.to_string();
    let line = shown.lines().next().unwrap_or_default();
    line[line.find(error.message()).unwrap_or(0)..].to_owned()
}

fn compiled(attribute: &str) -> Vec<Vec<Report>> {
    let function = |seed| {
        format!(
            "{attribute} fn piece() -> Music {{ {} }}",
            program(seed as u64).rust
        )
    };
    reports_on_each((0..PROGRAMS.len()).map(function))
}

#[test]
fn a_checked_piece_compiles_just_when_it_plays() {
    let mut refused = 0;
    for (seed, reports) in compiled("#[musikla::checked]").iter().enumerate() {
        let shown = format!("{}\n{reports:#?}", program(seed as u64).rust);
        let mut errors = reports.iter().filter(|report| report.is_error);
        match PROGRAMS[seed]().notes() {
            Ok(_) => assert!(errors.next().is_none(), "it plays: {shown}"),
            Err(error) => {
                assert!(
                    errors.any(|report| report.message.contains(&words(&error))),
                    "{error}\n{shown}"
                );
                refused += 1;
            }
        }
        assert!(!shown.contains("unproven_bar"), "{shown}");
    }
    assert!(
        (10..PROGRAMS.len() - 10).contains(&refused),
        "{refused} are wrong"
    );
}

#[test]
fn a_bare_macro_refuses_no_bar_that_plays() {
    for (seed, reports) in compiled("").iter().enumerate() {
        let is_refused = reports.iter().any(|report| report.marked == "||");
        assert!(
            !is_refused || PROGRAMS[seed]().notes().is_err(),
            "{}\n{reports:#?}",
            program(seed as u64).rust
        );
    }
}

#[cfg(feature = "script")]
mod scripts {
    use musikla::{ErrorKind, script::Engine};
    use musikla_tests::timing;

    use super::*;

    /// The script's music if it plays. `None` if it is refused before the player sees it.
    fn played(script: &str) -> Option<Result<Music, Error>> {
        let music = Engine::new().run(script).map(|script| script.music());
        Some(music.and_then(|music| music.notes().map(|_| music)))
            .filter(|music| !matches!(music, Err(error) if error.kind() == ErrorKind::Syntax))
    }

    #[test]
    fn a_script_plays_as_its_rust_does() {
        for (seed, rust) in PROGRAMS.iter().enumerate() {
            let (music, script) = (rust(), program(seed as u64).script);
            match (music.notes(), played(&script)) {
                (Ok(_), Some(Ok(played))) => {
                    assert_eq!(timing(&played), timing(&music), "{script}")
                }
                (Err(_), Some(Err(_)) | None) => {}
                (rust, played) => {
                    panic!("{script}\n{:?}\n{:?}", rust.err(), played.map(Result::err))
                }
            }
        }
    }

    #[test]
    fn a_script_passes_its_check_just_when_it_plays() {
        let mut unproven = 0;
        for seed in 0..500 {
            let script = program(seed).script;
            match (played(&script), Engine::new().lint("song", &script)) {
                (_, Ok(lints))
                    if lints
                        .iter()
                        .any(|lint| lint.message().contains("not proven")) =>
                {
                    unproven += 1
                }
                (Some(Ok(_)), Ok(_)) | (None, Err(_)) => {}
                (Some(Err(error)), Err(found)) => assert!(
                    found.to_string().contains(&words(&error)),
                    "{script}\n{error}\n{found}"
                ),
                (played, found) => panic!("{script}\n{:?}\n{found:?}", played.map(Result::err)),
            }
        }
        assert!(unproven <= 2, "{unproven} are not proven");
    }
}
