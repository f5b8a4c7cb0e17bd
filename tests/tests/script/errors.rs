//! What a script's author is told.

use musikla::{ErrorKind, script::Engine};

use super::{assert_failures, failure};

#[test]
fn a_failure_shows_its_line_and_the_calls_before_it() {
    let text = "fun inner($n) => $n + 'x';\nfun outer() => inner(1);\nouter()";
    let error = Engine::new().run_named("song.mkl", text).unwrap_err();
    let expected = "\
song.mkl:1:21: `+` does not work on an integer and a string
  |
1 | fun inner($n) => $n + 'x';
  |                     ^
  called from song.mkl:2:16, in `outer`
  called from song.mkl:3:1
  help: `str`, `int` and `float` convert";
    assert_eq!(
        (error.kind(), &*error.to_string()),
        (ErrorKind::Script, expected)
    );
}

#[test]
fn every_syntax_error_is_shown() {
    let error = failure("C H D;\nV200 E");
    assert_eq!(
        (error.kind(), error.place()),
        (ErrorKind::Syntax, Some("<script>:1:3"))
    );
    assert!(error.to_string().contains("<script>:2:"), "{error}");
}

#[test]
fn an_error_in_the_music_points_at_its_line() {
    for text in [
        "$up = 100;\nC + $up",
        "$m = L/4 C D E F G;\nS4/4 L/4 C D E F || $m ||",
        "$n = 0; while true { C; $n += 1;\nif $n == 3 { missing() } }",
        "$n = 0;\n(C D) ** (C * true)",
    ] {
        let error = failure(text);
        assert!(
            error.place().unwrap_or_default().starts_with("<script>:2:"),
            "{text}\n{error}"
        );
    }
}

#[test]
fn wrong_calls_are_rejected() {
    let cases = [
        ("fun one($a) => 1; one(1, 2)", "takes 1 argument, but got 2"),
        (
            "fun one($speed) => 1; one(sped = 2)",
            "did you mean `speed`",
        ),
        ("fun one($a) => 1; one(1, a = 2)", "already"),
        ("fun two($a, $b) => 1; two(1)", "needs an argument for `b`"),
        ("fun put(ref $a) => 1; put(5)", "needs a variable"),
        ("len(1, 2)", "takes 1 argument"),
        ("interval(octave = 1)", "did you mean `octaves`"),
        ("interval(octaves = 1, octaves = 2)", "octaves"),
        ("fun one($a) => 1; one(a = 1, a = 2)", "`a`"),
        ("chr('a')", "argument `code` of `chr`"),
        ("prnt(1)", "did you mean `print`"),
        ("later(); fun later() => 1", "before it is called"),
        ("$n = 1; n()", "not a function"),
        ("@[1]::apend(2)", "did you mean `append`"),
    ];
    assert_failures(&Engine::new(), &cases);
}

#[test]
fn wrong_values_are_rejected() {
    let cases = [
        ("$n = 0; 1 / $n", "division by zero"),
        ("mod(1, 0)", "division by zero"),
        ("$n = 9223372036854775807; $n + 1", "64-bit"),
        ("$n = -9223372036854775807 - 1; div($n, -1)", "64-bit"),
        ("@[1]::[1]", "no item 1"),
        ("@{a = 1}::b", "no key `b`"),
        ("$a, $b = @[1]", "expected 2 items"),
        ("C + $unset", "has not been set"),
        ("$n = 2; $n * C", "music goes on the left"),
        ("$n = 1.5; C * $n", "an integer"),
        ("fun mixed() { C; return 1 }; mixed()", "after music"),
        (":nobody C", "nobody"),
        ("len(C * true)", "never ends"),
        ("C; settime(0)", "cannot go back"),
    ];
    assert_failures(&Engine::new(), &cases);
}

#[test]
fn a_misspelt_variable_does_not_pass_for_silence() {
    assert_failures(
        &Engine::new(),
        &[
            ("$verse = C D; $vers E", "did you mean `$verse`"),
            ("$verse = C D; $vers | E", "did you mean `$verse`"),
            ("$tune = C; $tune.reverse()", "`::`"),
            ("swing(C; ratio = 2); swing(C)", "`swing(music; ratio)`"),
        ],
    );
    // These rely on `none`, and are no slips.
    for text in [
        "if false { $intro = D }; $intro C",
        "$all = $all C; $all",
        "if ($flag) { D }; ($intro or none) C",
    ] {
        let music = Engine::new().run(text).unwrap().music();
        assert_eq!(musikla_tests::keys(&music), [60], "{text}");
    }
}
