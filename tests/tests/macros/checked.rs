//! What `#[musikla::checked]` follows, what it cannot, and that it refuses nothing that plays.

use crate::compiler::Expected::{self, Error, Nothing, Warning};
use crate::compiler::{assert_reports, reports};

fn checked(body: &str) -> String {
    format!("#[musikla::checked] fn piece(flag: bool, count: usize) -> Music {{ {body} }}")
}

/// Each text has `NOTE` for a note that makes its bar right as `F`, and a beat too long as `F2`.
fn assert_followed(texts: impl IntoIterator<Item = String>) {
    let pair = |text: String| {
        [
            (text.replace("NOTE", "F"), Nothing),
            (text.replace("NOTE", "F2"), Error("||", "1 beat too long")),
        ]
    };
    assert_reports(&texts.into_iter().flat_map(pair).collect::<Vec<_>>());
}

#[test]
fn values_are_followed() {
    assert_followed([
        "let a = music! { C D E NOTE }; music! { L/4 C4 || $a || }",
        "let a = music! { C }; let a = music! { $a D E NOTE }; { let a = 1; } music! { L/4 C4 || $a || }",
        "let a = music! { C D E NOTE || }; music! { L/4 C4 || { a.clone() } }",
        "let lead = voice!(:flute L/4 S3/4); music! { :$lead C3 || D E NOTE || }",
        "let (low, triad) = (pitch!(C), chord![Am]); music! { L/4 C4 || $low $triad E NOTE || }",
        r#"let tune = abc!("L:1/4\nQ:1/4=60\nK:C\nCDEF|"); music! { L/4 $tune || C D E NOTE || }"#,
        "let times = 7 / 2; music! { L/4 C4 || C * $times NOTE || }",
        "const TIMES: u32 = 1 + 2; music! { L/4 C4 || C * $TIMES NOTE || }",
        "let n = 3; music! { L/4 C4 || C ** ($n / 2) C3 NOTE || }",
        "let bpm = 90; music! { T$bpm L/4 C4 || C3 NOTE || }",
        "let unit = Length::QUARTER; music! { $unit C4 || C3 NOTE || }",
        "let meter = Meter::new(3, 4).unwrap(); music! { $meter L/4 C3 || C2 NOTE || }",
        "let parts = [music! { C }, music! { C3 }]; music! { L/4 C4 || $parts::[1] NOTE || }",
        "struct Song { verse: Music } let song = Song { verse: music! { C3 } }; music! { L/4 C4 || $song.verse NOTE || }",
        "let mut a = music! { C }; a = a.then(music! { D }); a *= 2; music! { L/4 C4 || $a C3 NOTE || }",
        "let a = Music::note(pitch!(C), Length::HALF.dotted()); music! { L/4 C4 || $a NOTE || }",
        "let a = (music! { C } * 3 + 12) | music! { E }; music! { L/4 C4 || $a NOTE || }",
        "music! { C4 || C3 NOTE || }.with(voice!(L/4)).titled(\"Air\")",
        "let a = music! { C D }.stretch(Length::new(3, 4).unwrap()); music! { L/4 C4 || $a NOTE || }",
        "let a = music! { C * true }.take(Length::HALF); music! { L/4 C4 || $a C NOTE || }",
        "let a = staccato(legato(music! { C3 })); music! { L/4 C4 || $a NOTE || }",
        "let a = musikla::compose::faster(music! { C6 }, 2); music! { L/4 C4 || $a NOTE || }",
        "music! { L/4 C4 || together(C; E3) sequence(r; r) setinstrument(41) C2 NOTE || }",
        "music! { L/4 C4 || [CM] * (C D E) NOTE || }",
        "music! { L/4 C4 || (C3 NOTE ||) * true }",
        "music! { L/4 C4 || (C4 ||) * $count C3 NOTE || }",
        "let a = music!(\"c'3\"); println!(\"{:?}\", a); music! { L/4 C4 || $a NOTE || }",
    ].map(checked));
}

#[test]
fn control_flow_is_followed() {
    assert_followed([
        "music! { L/4 C4 || if $flag { C4 || } else { C3 NOTE || } }",
        "let on = true; music! { L/4 C4 || if $on { C4 || } else { C3 NOTE || } }",
        "const ON: bool = false; let a = music! { C3 NOTE || }; let b = if ON { a } else { Music::empty() }; music! { L/4 C4 || $b }",
        "if 1_i32.is_positive() { music! { S4/4 L/4 C4 || C3 NOTE || } } else { music! { C } }",
        "let long = true; music! { L/4 C4 || if $long { C D } E NOTE || }",
        "music! { L/4 C4 || if $flag { C3 NOTE || } else if $count > 1 { C4 || } }",
        "let a = if flag { music! { C4 } } else { music! { C3 NOTE } }; music! { L/4 C4 || $a || }",
        "let a = match count { 0 => music! { C4 }, 1..=3 => music! { C3 NOTE }, _ => panic!() }; music! { L/4 C4 || $a || }",
        "let danger = Var::new(false); music! { L/4 C4 || if !$danger.get() && $count > 2 { C4 } else { C3 NOTE } || }",
        "let bar = |last: bool| if last { music! { C3 NOTE || } } else { music! { C4 || } }; music! { L/4 C4 || bar(false) }",
        "#[derive(Clone, PartialEq)] enum Dance { Waltz, March } let dance = Dance::March; let a = match dance { Dance::Waltz => music! { C3 }, Dance::March => music! { C3 NOTE } }; music! { L/4 C4 || $a || if dance != Dance::March { C } || }",
        "fn turn(up: Option<i32>) -> Option<Music> { Some(music! { C + { up? } }) } let a = turn(None); music! { L/4 C4 || $a C3 NOTE || }",
        "if flag { return music! { L/4 C4 || C3 NOTE || }; } music! { C }",
        "music! { L/4 C4 || choose(@[C4 ||, C3 NOTE ||]; 1) }",
        "music! { L/4 C4 || shuffle(@[C4 ||, C3 NOTE ||]; 1) }",
        "music! { L/4 C4 || for step in 0..3 { C + $step } NOTE || }",
        "music! { L/4 C4 || for step in 1..=2 { C * $step } NOTE || }",
        "music! { L/4 C4 || for step in 0..2 { if $step == 0 { C } else { C2 } } NOTE || }",
        "music! { L/4 C4 || for _ in 0..$count { C3 NOTE || } }",
        "music! { L/4 C4 || while true { C3 NOTE || } }",
        "let mut left = 3; music! { L/4 C4 || while $left > 0 { C { $left -= 1 } } C * $left C NOTE || }",
        "let mut bars = Vec::new(); for _ in 0..3 { bars.push(music! { C }); } music! { L/4 C4 || $bars NOTE || }",
        "let notes: Music = (0..3).map(|step| music! { C + $step }).collect(); music! { L/4 C4 || $notes NOTE || }",
        "let notes = Music::sequence(vec![1, 2].iter().map(|&n| music! { C * $n })); music! { L/4 C4 || $notes NOTE || }",
        "let bars = [music! { C4 }, music! { C3 NOTE }]; music! { L/4 C4 || $bars::[$count] || }",
        "let twice = |a: Music| music! { $a $a }; music! { L/4 C4 || twice(C) C NOTE || }",
        "fn run(n: u32) -> Music { if n == 0 { Music::empty() } else { music! { C run($n - 1) } } } music! { L/4 C4 || run(3) NOTE || }",
    ].map(checked));
}

#[test]
fn music_is_checked_where_it_is_played() {
    assert_followed([
        "#[musikla::checked] fn main() -> musikla::Result<()> { music! { C4 || C3 NOTE || }.with(voice!(L/4)).save(\"a.mid\") }",
        "#[musikla::checked] fn main() -> musikla::Result<()> { let a = music! { C3 NOTE || }; Player::new(Settings::default())?.play(music! { L/4 C4 || $a }); Ok(()) }",
        "#[musikla::checked] fn start(player: &Player) { let a = music! { C3 NOTE || }; player.play(music! { L/4 C4 || $a }); }",
        "#[musikla::checked] fn piece() -> musikla::Result<Music> { let a = music! { C3 NOTE || }; Ok(music! { L/4 C4 || $a }) }",
        "#[musikla::checked(S3/4 L/4)] fn verse() -> Music { music! { C3 || C2 NOTE || } }",
        "#[musikla::checked(allow(out_of_range), S3/4 L/4 :piccolo)] fn verse() -> Music { music! { C3 || C2 NOTE || } }",
        "#[musikla::checked] mod song { use super::*; fn bar(last: Music) -> Music { music! { C3 $last || } } pub fn piece() -> Music { music! { L/4 bar(G) bar(NOTE) } } }",
        "#[musikla::checked] mod song { use super::*; mod parts { use super::*; pub fn bar() -> Music { music! { C3 NOTE || } } } use parts::bar as one; pub fn piece() -> Music { music! { L/4 C4 || one() } } }",
        "#[musikla::checked] mod song { use super::*; #[musikla::checked(L/4)] pub fn verse() -> Music { music! { C4 || C3 NOTE || } } }",
        "struct Song; #[musikla::checked] impl Song { fn bar(&self) -> Music { music! { C3 NOTE || } } fn piece(&self) -> Music { music! { L/4 C4 || $self.bar() } } }",
        "struct Song; impl Song { #[musikla::checked] fn piece(&self) -> Music { #![allow(unused)] let a = music! { C3 NOTE || }; music! { L/4 C4 || $a } } }",
        "#[musikla::checked] fn keys() -> Keyboard { let a = music! { C3 NOTE || }; music! { @keyboard (S4/4 L/4) { a: (C4 || $a) } } }",
    ].map(String::from));
}

#[test]
fn ties_and_pitches_are_checked_under_their_settings() {
    let cases = [
        (
            "let a = music! { F~=F }; music! { K[DM] $a }",
            Error("=F", "different pitches"),
        ),
        ("let a = music! { F~^F }; music! { K[DM] $a }", Nothing),
        (
            "let a = music! { g!! }; music! { O8 :synth_strings_1 $a }",
            Error("g!!", "outside 0-127"),
        ),
        ("let up = 72; music! { C + $up }", Error("$up", "key 132")),
        ("let a = music! { c! + 48 }; music! { :drums $a }", Nothing),
        (
            "let far = 9000; music! { bend($far) }",
            Error("$far", "outside -8192 to 8191"),
        ),
        ("music! { S3/4 L/4 G || C3 || C2 || }", Nothing),
        (
            "let verse = music! { G || C3 || C2 || }; music! { S3/4 L/4 $verse * 2 }",
            Nothing,
        ),
        (
            "let verse = music! { G || C3 || C2 || }; music! { S3/4 L/4 $verse C3 }",
            Error("||", "1 beat too short"),
        ),
    ];
    assert_reports(&cases.map(|(body, expected)| (checked(body), expected)));
}

#[test]
fn an_error_names_the_bar_the_part_and_the_splice() {
    let source = "use musikla::prelude::*;
        #[musikla::checked]
        fn piece() -> Music {
            let tail = music! { G A B || };
            music! { L/4 :oboe C4 || C4 || $tail }
        }";
    let [error] = &reports(source)[..] else {
        panic!()
    };
    assert_eq!((error.line, &*error.marked), (4, "||"));
    for words in [
        "1 beat too short",
        "(bar 3, part `oboe`)",
        "played through `$tail` at song.rs:5",
    ] {
        assert!(error.message.contains(words), "{}", error.message);
    }
}

/// Each of these plays, or may, though a careless reading finds a wrong bar in it.
#[test]
fn what_cannot_be_followed_gets_one_warning() {
    let unproven = |words| Warning("unproven_bar", words);
    let with_a = |code: &str| {
        checked(&format!(
            "let mut a = music! {{ C }}; {code} music! {{ S4/4 L/4 C4 || $a || }}"
        ))
    };
    let cases: [(String, Expected); _] = [
        (checked("music! { S4/4 L/4 C4 || C * $count || }"), unproven("only the caller knows `count`")),
        (checked("let a = Var::new(music! { C }); music! { S4/4 L/4 C4 || { a.get() } || }"), unproven("`Var::new(…)` is not followed")),
        ("fn other() -> Music { music! { C4 } } ".to_owned() + &checked("music! { S4/4 L/4 C4 || other() || }"), unproven("`other()` is not followed")),
        (with_a("std::mem::swap(&mut a, &mut music! { C4 });"), unproven("`a` is borrowed with `&mut`")),
        (with_a("a.clone_from(&music! { C4 });"), unproven("may change it")),
        (with_a("let mut set = || a = music! { C4 }; [()].iter().any(|_| { set(); true });"), unproven("is not followed")),
        (with_a("let ref mut b = a; *b = music! { C4 };"), unproven("is not known")),
        (with_a("macro_rules! set { () => { a = music! { C4 } } } set!();"), unproven("the macro `set!`")),
        (with_a("for _ in 0..count { a = a.then(music! { C }); }"), unproven("only the caller knows `count`")),
        (with_a("for _ in 0..9 { if flag { break; } a = a.then(music! { C }); }"), unproven("it depends on `flag`")),
        (with_a("'all: for _ in 0..2 { for _ in 0..9 { a = music! { C4 }; break 'all; } a = music! { C }; }"), unproven("a label")),
        (with_a("#[cfg(all())] let a = music! { C4 }; #[cfg(any())] let a = music! { C };"), unproven("`#[cfg]`")),
        (with_a("let _ = (0..9).map(|_| a = a.clone().then(music! { C })).take(3).count();"), unproven("is not followed")),
        (checked("let a = music! { C D E F || }; Var::new(a); music! { C }"), unproven("`Var::new(…)` is not followed")),
        (checked("let a = music! { C D E F || }; music! { C }"), unproven("nothing here plays it")),
        (checked("let a = music! { L/4 C3 }; let rest = if a.length().unwrap() < Length::WHOLE { music! { r } } else { music! {} }; music! { L/4 C4 || $a $rest || }"), unproven("a value that is not followed")),
        (checked("let a = music! { L/4 C3 || C3 || }; assert!(a.notes().is_err()); music! { S3/4 $a }"), unproven("may never be played")),
        (checked("fn turn(n: usize) -> Option<Music> { n.checked_sub(1)?; Some(music! { C }) } music! { S4/4 L/4 C4 || turn($count) C3 || }"), unproven("it depends on")),
        (checked("fn turn(n: usize) -> Result<Music, ()> { if n == 0 { return Err(()); } Ok(music! { C }) } music! { S4/4 L/4 C4 || { turn(count).ok() } C3 || }"), unproven("is not followed")),
        (checked("macro_rules! bar { ($($t:tt)*) => { music! { $($t)* || } } } bar!(C)"), unproven("`macro_rules!`")),
        (checked("const N: u32 = 1; fn run<const N: u32>() -> Music { music! { C * $N } } music! { S4/4 L/4 C4 || { run::<4>() } || }"), unproven("`N`")),
        (checked("music! { L/4 C * true C || }"), unproven("never reaches it")),
        ("#[musikla::checked] fn parts() -> [Music; 1] { [music! { C/4 C || }] }".into(), unproven("`parts` is played")),
        ("#[musikla::checked(allow(unproven_bar))] fn piece(a: Music) -> Music { music! { $a || } }".into(), Nothing),
    ];
    assert_reports(&cases);
}

#[test]
fn rust_means_what_it_says() {
    let with_a = |code: &str| {
        (
            checked(&format!(
                "let mut a = music! {{ C4 }}; {code} music! {{ S4/4 L/4 C4 || $a || }}"
            )),
            Nothing,
        )
    };
    assert_reports(&[
        with_a("{ let mut a = a.clone(); a = music! { C }; }"),
        with_a("if flag { a = music! { C }; return a; }"),
        with_a("let _ = music! { if $flag { { $a = music! { C } } } };"),
        with_a("let mut n = 4; let times = move || n; n = 1; a = music! { C } * times();"),
        with_a("let mut n = 0; while n < 4 { n += 1; } a = music! { C } * n;"),
        with_a(
            "let mut n = 0; for i in 0..9 { if i % 2 == 1 { continue; } if n == 4 { break; } n += 1; } a = music! { C } * n;",
        ),
        with_a("let Some(n) = [4].first() else { return a }; a = music! { C } * *n;"),
        with_a(
            "let _: Vec<_> = (0..20).map(|n| music! { C + { n * 12 } }).take_while(|a| a.notes().is_ok()).collect();",
        ),
        with_a("if (-1_i32).is_positive() { a = music! { C4 + 100 }; }"),
        with_a("a = music! { C } * (4.9 as u32);"),
        with_a("let (b, n); (b, n) = (music! { C }, 4); a = b * n;"),
        with_a("fn staccato(a: Music) -> Music { a * 4 } a = music! { staccato(C) };"),
        with_a("let together = |a: Music, b: Music| a.then(b); a = music! { together(C2; C2) };"),
        with_a("assert_eq!(format!(\"{a}\", a = 1), \"1\");"),
    ]);
}

#[test]
fn a_function_beside_the_item_hides_the_library() {
    let piece =
        "#[musikla::checked] fn piece() -> Music { music! { S4/4 L/4 C4 || staccato(C) || } }";
    let own = "fn staccato(a: musikla::Music) -> musikla::Music { a * 4 }";
    for names in [
        format!("use musikla::compose::*; {own}"),
        format!("use musikla::compose::*; use own::staccato; mod own {{ pub {own} }}"),
        "use own::*; mod own { include!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/outside/staccato.rs\")); }".into(),
    ] {
        let reports = reports(&format!("use musikla::prelude::*; {names} {piece}"));
        assert!(matches!(&reports[..], [only] if !only.is_error), "{names}\n{reports:#?}");
    }
}

#[test]
fn a_wrong_attribute_is_explained() {
    assert_reports(&[
        (
            "#[musikla::checked(allow(out_of_rang))] fn a() {}",
            Error("out_of_rang", "did you mean `out_of_range`"),
        ),
        (
            "#[musikla::checked(S3/4 C)] fn a() {}",
            Error("C", "not a setting"),
        ),
        (
            "#[musikla::checked(V300)] fn a() {}",
            Error("V300", "0 to 127"),
        ),
        (
            "#[musikla::checked] struct A;",
            Error("#[musikla::checked]", "goes on a function"),
        ),
        (
            "#[musikla::checked] fn a() -> Music { let b = music! { H }; music! { $b || } }",
            Error("H", "no note `H`"),
        ),
    ]);
}

#[test]
fn huge_pieces_end_in_a_warning() {
    let doubled = "let a = music! { $a $a };".repeat(60);
    let deep = format!("let a = a{};", ".then(Music::empty())".repeat(500));
    let loops =
        "for _ in 0..1000 { for _ in 0..1000 { for _ in 0..1000 { a = a.grouped() + 0; } } }";
    let cases = [&doubled, &deep, loops].map(|code| {
        let body = format!("let mut a = music! {{ C4 }}; {code} music! {{ L/4 $a || }}");
        (checked(&body), Warning("unproven_bar", "not proven"))
    });
    assert_reports(&cases);
}
