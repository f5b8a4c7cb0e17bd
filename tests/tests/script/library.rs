//! The standard library.

use musikla::{EventKind, script::Engine};
use musikla_tests::timing;

use super::{Printed, assert_failures, assert_keys, assert_values, music};

#[test]
fn numbers_and_conversions() {
    assert_values(&[
        (
            "@[mod(-7, 3), div(-7, 3), mod(7, -3), mod(7.5, 2)]",
            "[2, -3, -2, 1.5]",
        ),
        (
            "@[int('12'), int(-2.9), int(true), int(^F), float('1.5')]",
            "[12, -2, 1, 66, 1.5]",
        ),
        (
            "@[round(2.5), floor(-0.5), ceil(0.5), abs(-3)]",
            "[2, -1, 1, 3]",
        ),
        ("@[min(3, 1), max(@[1, 4]), sum(range(5))]", "[1, 4, 10]"),
        ("list(range(10, 0, -4))", "[10, 6, 2]"),
        (
            "@[bool(''), str(1.0), ord('é'), chr(97)]",
            "[False, '1.0', 233, 'a']",
        ),
        ("dict(zip('ab', range(2)))", "{'a': 0, 'b': 1}"),
    ]);
}

#[test]
fn collections_and_strings() {
    assert_values(&[
        (
            "$a = @[3, 1]; $a::append(2); $a::insert(0, 9); $a::sort(); $a",
            "[1, 2, 3, 9]",
        ),
        (
            "$a = @[1, 2, 3]; @[$a::pop(), $a::pop(0), $a::index(2)]",
            "[3, 1, 0]",
        ),
        (
            "sorted(@['bb', 'a', 'cc'], key = $len, reverse = true)",
            "['bb', 'cc', 'a']",
        ),
        ("map(fun ($n) => $n * 2, @[1, 2])", "[2, 4]"),
        ("@[1, 2, 3]::filter(fun ($n) => $n > 1)", "[2, 3]"),
        (
            "@[slice('héllo', 1, -1), slice(@[1, 2, 3], 1)]",
            "['éll', [2, 3]]",
        ),
        (
            "$o = @{a = 1}; $o::update(@{b = 2}); $o::delete('a'); $o::items()",
            "[['b', 2]]",
        ),
        (
            "$o = @{}; setattr($o, 'k', 1); @[hasattr($o, 'k'), getattr($o, 'x', 5)]",
            "[True, 5]",
        ),
        ("'-'::join(' a  b '::split())::upper()", "A-B"),
        (
            "@['abc'::find('c'), len('é'), ' x '::strip(), 'aa'::replace('a', 'b')]",
            "[2, 1, 'x', 'bb']",
        ),
        ("'{} of {}'::format(1, 'two')", "1 of two"),
    ]);
}

#[test]
fn code_as_a_value() {
    assert_values(&[
        ("$n = 2; eval('$n * 3')", "6"),
        ("$tree = parse('$n + 1'); $n = 4; eval($tree)", "5"),
        ("$tree = ast($n + 1); $n = 1; eval($tree)", "2"),
        ("ast_to_code(C D + missing())", "C D + missing()"),
        ("setvar($made, 3); $made", "3"),
        (
            "fun make($a) { $b = 2; $_own = 3; pack() }; make(1)",
            "{'a': 1, 'b': 2}",
        ),
        ("@[$__main__, $sys\\args]", "[True, []]"),
    ]);
    assert_keys(&[("O5; $high = getctx(); O3; withctx($high, C) C", &[72, 48])]);
}

#[test]
fn events_intervals_and_scales() {
    assert_values(&[
        ("len(L/8 C D E)", "0.375"),
        (
            "$e = (T120 L/4 V80 r _e2)::first_note();
             @[$e::timestamp, $e::duration, $e::value, $e::velocity, $e::octave, $e::accidental]",
            "[500, 1000, 0.5, 80, 5, -1]",
        ),
        ("[Cm]::[0]::pitches", "[60, 63, 67]"),
        ("C::first_note() < D::first_note()", "True"),
        (
            "$i = interval(3, octaves = 1) + 11; @[$i::semitones, $i::octaves]",
            "[2, 2]",
        ),
        ("int($scale::pentatonic_major::[-1])", "-3"),
        ("map($int, $scale::steps(@[2, 2, 3]))", "[0, 2, 4, 7]"),
    ]);
    assert_keys(&[
        ("[CM]::arp()", &[60, 64, 67]),
        ("[CM]::arp(E C)", &[67, 60]),
        ("(C D E)::skip(1)::take(r)", &[62]),
        ("(C D)::repeat(2)", &[60, 62, 60, 62]),
        (
            "Music(list(C D E)::filter(fun ($e) => int($e) != 62))",
            &[60, 64],
        ),
        ("(C D)::map(fun ($e) => $e::clone(octave = 2))", &[36, 38]),
        ("C::first_note(); D", &[62]),
        (
            "$high = voices\\create('high', O6); setvoice($high); C",
            &[84],
        ),
    ]);
}

#[test]
fn a_metronome_ticks_on_each_beat() {
    let ticks = timing(&music("T120 S3/4; met()::to_music()"));
    let starts: Vec<_> = ticks.iter().map(|tick| tick.0).collect();
    assert_eq!(starts, [0.0, 500.0, 1000.0]);
}

#[test]
fn printing_takes_no_time() {
    let printed = Printed::default();
    let text = "print(1, 'a', sep = '-', end = '!'); debug(2); debug(C); D";
    let script = printed.by(Engine::new()).run(text).unwrap();
    assert_eq!(timing(&script.music()), [(0.0, 4000.0, 62)]);
    assert!(printed.text().starts_with("1-a!an integer: 2\n<note C4"));
}

#[test]
fn bends_and_instruments_equal_the_macro() {
    let row = |event: musikla::Result<musikla::Event>| {
        let event = event.unwrap();
        let is_bend = matches!(event.kind, EventKind::Bend(_));
        (event.start, is_bend, event.context.instrument().clone())
    };
    let scripted = music("(setinstrument(41, 8) bend(-4096) C) D");
    let compiled = musikla::music! { (musikla::setinstrument(41, 8) musikla::bend(-4096) C) D };
    let [scripted, compiled] =
        [scripted, compiled].map(|music| Vec::from_iter(music.events().map(row)));
    assert_eq!(scripted, compiled);
    assert_eq!(scripted.len(), 3);
}

#[test]
fn a_script_names_its_piece() {
    let text = "to_mkl((C D)::titled('Air')::composed_by('Trad.'))::splitlines()::slice(0, 2)";
    assert_values(&[(text, "['# Air', '# Trad.']")]);
}

#[test]
fn to_mkl_reads_back() {
    let piece = "T90 L/8 :violin C ^D2 [EG] cc(64, 127) r _b/3";
    let again = music(&format!("eval(to_mkl({piece}))"));
    assert_eq!(timing(&again), timing(&music(piece)));
}

#[test]
fn names_that_are_left_out_say_so() {
    let cases = [
        ("pyexec('x = 1')", "Python"),
        ("pymodule('os')", "Python"),
        ("@py { 1 }", "Python"),
        ("@python\nx = 1", "Python"),
        ("inspect_context()", "internals"),
        ("sequencers\\ABC('a.abc')", "internals"),
        ("optimize_sample('a.mp3', 'a.wav')", "internals"),
        ("$script::player", "internals"),
        ("fun inner() => $__callerctx__; inner()", "internals"),
    ];
    assert_failures(&Engine::new(), &cases);
}
