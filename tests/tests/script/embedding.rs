//! Values, functions and events between a host and its scripts.

use std::collections::BTreeMap;

use musikla::{
    CustomEvent, Error, ErrorKind, Music, Var, music,
    script::{Engine, FromValue, Script, Value},
    voice,
};
use musikla_tests::{keys, timing};

use super::{assert_failures, first_keys};

#[test]
fn values_go_in_and_come_out() {
    let engine = Engine::new()
        .set("steps", vec![0, 4, 7])
        .set("motif", music! { C D })
        .set("lead", voice!(O5))
        .set("name", "air");
    let text = "$sizes = @{ steps = len($steps), name = len($name) }; $half = 1 / 2;
                for $step in $steps { $motif + $step }; :lead C";
    let script = engine.run(text).unwrap();
    assert_eq!(keys(&script.music()), [60, 62, 64, 66, 67, 69, 72]);
    let sizes: BTreeMap<String, u8> = script.get("sizes").unwrap();
    assert_eq!((sizes["steps"], sizes["name"]), (3, 3));
    assert_eq!(script.get::<f64>("half").unwrap(), 0.5);
    assert_eq!(script.get::<Option<i64>>("unset").unwrap(), None);
    assert!(
        script
            .get::<i64>("unset")
            .unwrap_err()
            .message()
            .contains("no variable")
    );
    assert!(
        script
            .get::<String>("half")
            .unwrap_err()
            .message()
            .contains("`$half`")
    );
}

#[test]
fn a_var_is_read_when_the_music_reaches_it() {
    for text in [
        "while true { C + $shift }",
        "for $i in 0..9 { C + $shift }",
        "fun tone() => C + $shift; tone() tone() tone()",
        "fun line() { while true { C + $shift } }; line() | r",
    ] {
        let shift = Var::new(0);
        let script = Engine::new().set("shift", shift.clone()).run(text).unwrap();
        let events = script.music().events().map(Result::unwrap);
        let mut keys = events.filter_map(|event| Some(event.note()?.pitch.midi()));
        assert_eq!(keys.next(), Some(60), "{text}");
        shift.set(7);
        assert_eq!(keys.nth(1), Some(67), "{text}");
    }
}

#[test]
fn a_var_ends_a_loop_and_takes_writes() {
    let (is_on, count) = (Var::new(true), Var::new(0_u8));
    let engine = Engine::new()
        .set("on", is_on.clone())
        .set("count", count.clone());
    let mut events = engine
        .run("while $on { $count += 1; C }")
        .unwrap()
        .music()
        .events();
    assert_eq!(events.by_ref().take(3).count(), 3);
    is_on.set(false);
    assert_eq!((events.count(), count.get()), (0, 3));
    assert_failures(
        &engine,
        &[
            ("$count = 'many'", "an integer"),
            ("$count = 300", "outside"),
        ],
    );
}

#[test]
fn the_host_calls_the_script() {
    let text = "$calls = 0; fun up($m, $by = 12) using $calls { $calls += 1; $m + $by };
                fun drone() { while true { G, } }";
    let script = Engine::new().run(text).unwrap();
    let high: Music = script.call("up", (music! { C E },)).unwrap();
    assert_eq!(keys(&high), [72, 76]);
    assert_eq!(script.get::<i64>("calls").unwrap(), 1);
    assert_eq!(first_keys(&script.call("drone", ()).unwrap(), 3), [55; 3]);
    assert_eq!(script.call::<i64>("mod", (7, 4)).unwrap(), 3);
    assert!(script.call::<Value>("absent", ()).is_err());
    assert!(script.call::<Value>("up", (1, 2, 3)).is_err());
}

#[test]
fn the_script_calls_the_host() {
    let engine = Engine::new()
        .function("stack", |music: Music, by: Option<i64>| {
            music.clone() | (music + by.unwrap_or(7))
        })
        .function("refuse", || Err::<(), _>(Error::other("not now")));
    assert_eq!(
        keys(&engine.run("stack(C) stack(D; 3)").unwrap().music()),
        [60, 67, 62, 65]
    );
    let cases = [
        ("refuse()", "`refuse`: not now"),
        ("stack(1)", "argument 1: expected music"),
        ("stack()", "argument 1 is missing"),
        ("stack(C; 1; 2)", "takes 2 arguments"),
    ];
    assert_failures(&engine, &cases);
    assert_eq!(engine.run("refuse()").unwrap_err().kind(), ErrorKind::Other);
}

#[test]
fn a_function_passes_from_one_script_to_another() {
    let maker = Engine::new()
        .run("$by = 5; fun add($n) => $n + $by")
        .unwrap();
    let engine = Engine::new().set("add", maker.get::<Value>("add").unwrap());
    drop(maker);
    assert_eq!(keys(&engine.run("C + add(2)").unwrap().music()), [67]);
}

#[test]
fn events_of_the_host_keep_their_time_through_operators() {
    #[derive(Debug)]
    struct Say(String);
    impl CustomEvent for Say {}

    let script = Engine::new()
        .event("say", Say)
        .run("L/4; (C say('go') D) * 2 + 3")
        .unwrap();
    let events = script.music().events().map(Result::unwrap);
    let said =
        events.filter_map(|it| Some((it.start.as_secs_f64(), it.custom::<Say>()?.0.clone())));
    assert_eq!(
        Vec::from_iter(said),
        [(1.0, "go".into()), (3.0, "go".into())]
    );
}

#[test]
fn lines_keep_their_variables_and_modifiers() {
    let prompt = Engine::new().start().unwrap();
    prompt
        .eval("T120 L/4; $n = 2; :low = O2; fun twice($m) => $m * $n")
        .unwrap();
    assert!(prompt.eval("C H").is_err());
    prompt.set("n", 1).unwrap();
    let line = Music::from_value(prompt.eval(":low twice(C)").unwrap()).unwrap();
    assert_eq!(timing(&line), [(0.0, 500.0, 36)]);
    let names = prompt.names();
    assert!(
        ["$n", ":low", "twice", "print"]
            .iter()
            .all(|name| names.iter().any(|it| it == name))
    );
}

#[test]
fn parsed_notation_takes_its_settings_from_where_it_is_played() {
    let (parsed, script): (Music, _) = ("$m = C; $m D".parse().unwrap(), super::music("C"));
    assert_eq!(keys(&music! { O5 $parsed $script }), [72, 74, 60]);
    assert_eq!(
        "C H".parse::<Music>().unwrap_err().kind(),
        ErrorKind::Syntax
    );
}

#[test]
fn scripts_share_nothing_and_cross_threads() {
    fn is_shareable<T: Send + Sync + Clone>(_: &T) {}

    let engine = Engine::new().set("list", vec![1]);
    let text = "$list::append(2); while true { C + len($list) }";
    let scripts: [Script; 2] = [(); 2].map(|()| engine.run(text).unwrap());
    is_shareable(&(&engine, &scripts));
    std::thread::scope(|threads| {
        for script in scripts.iter().chain(&scripts) {
            threads.spawn(|| assert_eq!(first_keys(&script.music(), 500), [62; 500]));
        }
    });
}
