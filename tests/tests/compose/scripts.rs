//! What is particular to the vocabulary in scripts.

use std::{fs, path::Path};

use musikla::{
    Music,
    script::{Engine, Value},
};
use musikla_tests::{keys, spelled, timing};

use crate::{chords, heard, players, velocities, written};

#[track_caller]
fn run(text: &str) -> Music {
    match Engine::new().run(&format!("L/4; {text}")) {
        Ok(script) => script.music(),
        Err(error) => panic!("{error}"),
    }
}

#[track_caller]
pub fn assert_same(text: &str, music: &Music) {
    let opening = |music: &Music| match music.events().take(200).collect::<Result<Vec<_>, _>>() {
        Ok(events) => events,
        Err(error) => panic!("{text}: {error}"),
    };
    assert_eq!(opening(&run(text)), opening(music), "{text}");
}

#[test]
fn every_function_is_in_scripts_and_in_the_manual() {
    let read = |path| fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap();
    let (module, manual) = (
        read("../musikla/src/compose.rs"),
        read("../docs/composing.md"),
    );
    let lists = module
        .split("pub use")
        .skip(1)
        .map(|list| list.split_once("::").unwrap().1);
    let names: Vec<_> = lists
        .flat_map(|list| list.split(|sign: char| !sign.is_alphanumeric() && sign != '_'))
        .filter(|name| name.starts_with(char::is_lowercase))
        .collect();
    assert!(names.len() > 70);
    let script = Engine::new().start().unwrap();
    for name in names {
        assert!(
            matches!(script.eval(&format!("${name}")), Ok(Value::Other(_))),
            "{name}"
        );
        assert!(manual.contains(&format!("`{name}(")), "{name}");
    }
}

#[test]
fn the_harmony_cases_are_spelled_right() {
    let case = |name| {
        let path = format!(
            "{}/conformance/harmony-{name}.mkl",
            env!("CARGO_MANIFEST_DIR")
        );
        chords(&Engine::new().run_file(path).unwrap().music())
    };
    assert_eq!(
        case("cadences"),
        "F4 A4 C5 | G4 B4 D5 | C4 E4 G4 C5 | C4 F4 A4 | C4 E4 G4 | Ab4 Cb5 Eb5 | F4 Bb4 D5 | Gb4 Cb5 Eb5"
    );
    assert_eq!(case("inversions"), "E4 G4 C5 | G4 C5 Eb5 | E5 F#5 A5 C6");
    assert_eq!(
        case("sequences"),
        "C4 E4 G4 | C4 F4 A4 | B3 D4 F4 | B3 E4 G4 | A3 C4 E4 | C4 E4 G4 | C4 E4 A4 | D4 F4 A4 | D4 F4 B4"
    );
}

#[test]
fn dynamics_and_bands_reach_into_stored_music() {
    let stored = "$a = C; $b = $a V100 D; ";
    let with = |text| run(&format!("{stored}{text}"));
    assert_eq!(
        velocities(&with(r#"dynamic($b $a; "p") $a"#)),
        [48, 100, 48, 127]
    );
    assert_eq!(
        velocities(&with(
            r#"$soft = dynamic($a; "p"); dynamic($soft | $a; "f")"#
        )),
        [48, 96]
    );
    assert_eq!(
        velocities(&with(r#"crescendo($a accent($a) $a; "pp", "f")"#)),
        [32, 80, 96]
    );
    assert_eq!(
        players(&with(r#"band($a; "flute oboe")"#)),
        ["flute", "oboe"]
    );
    assert_eq!(
        keys(&with(":low = :cello(O2); ensemble($a; @[:low, :flute])")),
        [36, 60]
    );
}

#[test]
fn functions_are_methods_with_named_arguments() {
    assert_eq!(
        heard(&run("$m = C/2 D/2; $m::staccato()::swing(ratio = 2)")),
        heard(&run("C/3 r/3 D/6"))
    );
    assert_eq!(spelled(&run(r#"transpose(C; "m3", octaves = 1)"#)), "Eb5");
}

#[test]
fn arrays_serve_as_scales() {
    assert_eq!(
        spelled(&run(
            "scale_up(C; @[0, 3, 7], 4) scale_down(c; scale(@[0, 7]), 3)"
        )),
        "C4 Eb4 G4 C5 C5 G4 C4"
    );
}

#[test]
fn a_chord_is_named_in_the_key_in_force() {
    let script = Engine::new()
        .run("K[DM]; $name = chord_name([FAd])")
        .unwrap();
    assert_eq!(script.get::<String>("name").unwrap(), "D/F#");
}

#[test]
fn scripts_define_their_own_expression() {
    let line = run(
        "fun portato($m) => $m::map(fun ($e) => $e::performed($e::timestamp, $e::duration * 0.75));
                    portato(C D)",
    );
    assert_eq!(timing(&line), [(0.0, 750.0, 60), (1000.0, 750.0, 62)]);
    assert_eq!(written(&line), heard(&run("C D")));
}

#[test]
fn a_bad_value_is_an_error_at_its_line() {
    for (call, words) in [
        ("swing(C D; 9)", "swing ratio 9"),
        ("swing(C D; $nine)", "swing ratio 9"),
        ("swing(C D)", "needs an argument for `ratio`"),
        ("steps(C; str($nine))", "step 1 of this pattern"),
        ("invert([CM], $nine)", "no inversion 9"),
        ("choose($nine, 1)", "expected music"),
        (r#"tuned(C; "dropd")"#, "did you mean `drop_d`"),
    ] {
        let script = Engine::new().run_named("song.mkl", &format!("$nine = 9;\n{call}"));
        let error = script
            .and_then(|script| script.music().notes())
            .unwrap_err()
            .to_string();
        assert!(
            error.contains(words) && error.contains("song.mkl:2"),
            "{error}"
        );
    }
}

#[test]
fn computed_modifiers_act_as_literal_ones() {
    assert_sounds!("T{ 120 } C (O{ 2 + 3 } D) E", "T120 C d E");
    let script = "$song = @{ tempo = 90, lead = :flute }; $level = 40; L/4;
        T$song::tempo :$song::lead V$level C (V{ $level * 2 } D) E";
    let music: musikla::Music = script.parse().unwrap();
    let literal = musikla::music! { L/4 T90 :flute V40 C (V80 D) E };
    let rows = |music| {
        let row = |event: musikla::Event| {
            (
                event.start,
                event.note().copied(),
                event.context.instrument().clone(),
            )
        };
        crate::notes(music).into_iter().map(row).collect::<Vec<_>>()
    };
    assert_eq!(rows(&music), rows(&literal));
}
