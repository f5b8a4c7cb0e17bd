//! No script hangs or crashes its host.

use musikla::{ErrorKind, script::Engine};

use super::{assert_failures, assert_none, failure, failure_in};

/// Low limits, so that a debug build reaches them quickly.
fn strict() -> Engine {
    let engine = Engine::new().on_print(|_| {});
    engine.max_steps(200_000).max_memory(1 << 20)
}

fn assert_limited(engine: &Engine, texts: &[&str]) {
    assert_none(texts.iter().filter_map(|text| {
        let error = failure_in(engine, text);
        (error.kind() != ErrorKind::Limit).then(|| error.to_string())
    }));
}

#[test]
fn the_defaults_stop_the_usual_runaways() {
    let cases = [
        (
            "while true { $s = 'x' * 100000 }",
            "20000000 steps without any time passing",
        ),
        (
            "fun down() => down(); down()",
            "nested more than 10000 deep",
        ),
        ("$s = 'x'; while true { $s += $s }", "longer than 16 MiB"),
        (
            "$a = @[0]; while true { $a += $a }",
            "more than 2000000 items",
        ),
    ];
    assert_failures(&Engine::new(), &cases);
}

#[test]
fn work_without_time_passing_is_bounded() {
    assert_limited(
        &strict(),
        &[
            "while true {}",
            "C; while true {}",
            "while true { T120 }",
            "while true { cc(64, 0) }",
            "while true { C0 }",
            "while true { print('x') }",
            "while true { eval('1') }",
            "while true { $m = C D }",
            "for $i in 0..1000000000000 {}",
            "fun both($n) { if $n > 0 { both($n - 1); both($n - 1) } }; both(60)",
            "$m = C; for $i in 0..60 { $m = $m $m }; len($m)",
            "$m = C; for $i in 0..60 { $m = $m $m }; to_mkl($m)",
            "(r/64 * true)::first_note()",
            "while true { len(C * 1000) }",
            "0.5 in range(1000000000000)",
        ],
    );
}

#[test]
fn music_that_is_doubled_in_a_loop_is_bounded() {
    let texts = [
        "$m = T120; for $i in 0..60 { $m = $m $m }; $m",
        "$m = C; for $i in 0..60 { $m |= $m }; $m",
    ];
    assert_limited(&strict(), &texts);
}

#[test]
fn recursion_by_any_route_is_bounded() {
    let texts = [
        "fun down($n) => 1 + down($n); down(1)",
        "$code = 'eval($code)'; eval($code)",
        "fun down($n) => map(@[1], $down); down(1)",
        "fun down($e) => C::map($down); down(1)",
        "fun down($n) => sorted(@[1, 2], key = $down); down(1)",
        "fun down() { while true { C | down() } }; down()",
        "fun down() { while true { print(); (C; down()) + 0 } }; down() | down()",
        "$a = @[]; $a::append($a); print($a)",
        "$a = @[]; $b = @[$a]; $a::append($b); $a == $b",
    ];
    // The stack that Rust gives a thread by default.
    let thread = std::thread::Builder::new().stack_size(2 << 20);
    let checked = thread.spawn(move || assert_limited(&strict(), &texts));
    checked.unwrap().join().unwrap();
}

#[test]
fn memory_is_bounded() {
    let engine = Engine::new().max_memory(1 << 20);
    let cases = [
        (
            "$a = @[]; while true { $a::append('x' * 10000) }",
            "more than 1024 KiB",
        ),
        (
            "$a = @[]; while true { C; $a = @[$a, 'x' * 1000] }",
            "more than 1024 KiB",
        ),
        (
            "$o = @{}; for $i in 0..1000000 { $o::[$i] = $i }",
            "more than 1024 KiB",
        ),
        ("$m = C; while true { C; $m = $m D }", "more than 1024 KiB"),
        ("'x' * 1000000000000", "16 MiB"),
        ("@[0] * 1000000000000", "items"),
        ("list(range(1000000000000))", "items"),
    ];
    assert_failures(&engine, &cases);
}

#[test]
fn deep_values_are_dropped_without_the_stack() {
    let text = "$a = @[]; $f = fun () => 0; fun wrap($g) => fun () => g();
                for $i in 0..30000 { $a = @[$a]; $f = wrap($f) }; $done = true";
    let script = Engine::new().run(text).unwrap();
    assert!(script.get::<bool>("done").unwrap());
}

#[test]
fn nesting_and_size_are_bounded() {
    for opening in [
        "(",
        "{",
        "@[",
        "@{a=",
        "f(",
        "-",
        "not ",
        "if 1 then ",
        "fun () => ",
    ] {
        let error = failure(&(opening.repeat(100_000) + "1"));
        assert!(
            error.message().contains("nest"),
            "{opening} {}",
            error.message()
        );
    }
    assert!(
        failure(&" ".repeat((8 << 20) + 1))
            .message()
            .contains("8 MiB")
    );
}

#[test]
fn a_script_is_still_usable_after_a_limit() {
    let script = strict().run("$n = 1").unwrap();
    assert_eq!(
        script.eval("while true {}").unwrap_err().kind(),
        ErrorKind::Limit
    );
    assert_eq!(script.eval("$n + 1").unwrap().to_string(), "2");
}
