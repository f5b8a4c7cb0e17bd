//! Endless scripts, and the order in which statements and music run.

use musikla::{ErrorKind, Var, script::Engine};

use super::{Printed, first_keys, keys, music};

#[test]
fn an_endless_loop_plays_the_same_each_time() {
    let music = music("$n = 0; while true { C + $n; $n = mod($n + 5, 12) }");
    let expected: Vec<u8> = (0..30_000_u32).map(|n| 60 + (n * 5 % 12) as u8).collect();
    assert_eq!(first_keys(&music, 30_000), expected);
    assert_eq!(first_keys(&music, 50), expected[..50]);
    assert_eq!(music.duration().unwrap_err().kind(), ErrorKind::Endless);
}

#[test]
fn playing_gives_back_the_steps_and_the_memory() {
    let engine = Engine::new().max_steps(5_000).max_memory(64 << 10);
    let text =
        "while true { $o = @{ text = 'x' * 1000 }; $o::own = $o; fun again() => C; again() }";
    let music = engine.run(text).unwrap().music();
    assert_eq!(first_keys(&music, 5_000).len(), 5_000);
}

#[test]
fn lazy_functions_play_together_on_one_thread() {
    let threads = Var::new(Vec::new());
    let seen = threads.clone();
    let note = move || seen.update(|all| all.push(std::thread::current().id()));
    let text = "fun voice($n) { while true { note(); C + $n } }; voice(0) | voice(4) | voice(7)";
    let music = Engine::new()
        .function("note", note)
        .run(text)
        .unwrap()
        .music();
    assert_eq!(first_keys(&music, 6), [60, 64, 67, 60, 64, 67]);
    let threads = threads.get();
    assert!(threads.len() >= 6 && threads.iter().all(|id| *id == std::thread::current().id()));
}

#[test]
fn a_function_may_end_in_itself_for_ever() {
    let music = music("fun round() { C D; round() }; round()");
    assert_eq!(first_keys(&music, 60_000).len(), 60_000);
}

#[test]
fn stored_endless_music_keeps_its_values() {
    let text = "fun climb() { $n = $from; while true { C + $n; $n += 1 } };
                $from = 2; $m = climb(); $from = 9; slice($m, 0, 8000) * 2; slice($m, 4000, 8000)";
    assert_eq!(keys(text), [62, 63, 62, 63, 63]);
}

#[test]
fn endless_music_can_be_mapped_and_indexed() {
    let mapped = music("((C D) * true)::map(fun ($e, $i) => $e + mod($i, 3))");
    assert_eq!(first_keys(&mapped, 4), [60, 63, 62, 62]);
    assert_eq!(keys("((C D E) * true)::[4]::music()"), [62]);
}

#[test]
fn a_print_waits_for_the_music_before_it() {
    let printed = Printed::default();
    let script = printed
        .by(Engine::new())
        .run("print(1); C; print(2); D; print(3)");
    let mut events = script.unwrap().music().events();
    assert_eq!(printed.text(), "1\n");
    assert_eq!(events.by_ref().take(2).count(), 2);
    assert_eq!(printed.text(), "1\n2\n");
    assert_eq!(events.count(), 0);
    assert_eq!(printed.text(), "1\n2\n3\n");
}

#[test]
fn modifiers_end_with_their_group_across_a_pause() {
    let engine = Engine::new().on_print(|_| {});
    let text = "fun high() { O5; C; print(); C }; high() C; (O3 C print() C) C; (high() + 1) C";
    let music = engine.run(text).unwrap().music();
    assert_eq!(first_keys(&music, 20), [72, 72, 60, 48, 48, 60, 73, 73, 60]);
}

#[test]
fn a_long_loop_loses_no_note() {
    let expected: Vec<u8> = (0..45_000_u32).map(|n| 60 + (n % 7) as u8).collect();
    assert!(keys("L/16; for $i in 0..45000 { C + mod($i, 7) }") == expected);
    assert!(keys("L/16; $m = for $i in 0..45000 { C + mod($i, 7) }; $m") == expected);
}

#[test]
fn music_built_by_many_appends_plays_and_drops() {
    assert_eq!(
        keys("L/16; $m = C; for $i in 0..50000 { $m = $m D }; $m").len(),
        50_001
    );
}

#[test]
fn a_group_may_open_with_a_pickup_while_it_is_still_running() {
    // The endless loop makes the script hand on each part as it is made.
    let text = "$n = 0; L/4 while true { C4 || (S3/4 G + $n || C3 + $n ||); $n = 1 }";
    assert_eq!(first_keys(&music(text), 6), [60, 67, 60, 60, 68, 61]);
}
