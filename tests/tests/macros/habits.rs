//! What writers of ABC type, and what rustfmt makes of a macro in round or square brackets.

use std::io::Write;
use std::process::{Command, Stdio};

use musikla::prelude::*;
use musikla_tests::timing;

use crate::compiler::Expected::{Error, Nothing};
use crate::compiler::assert_reports;

fn function(call: &str) -> String {
    format!("fn piece() -> Music {{ {call} }}")
}

#[test]
fn each_habit_of_abc_gets_its_fix() {
    let cases = [
        ("music! { C>D }", Error(">", "`C. D/2`")),
        ("music!(\"(3abc\")", Error("\"(3abc\"", "`a2/3 b2/3 c2/3`")),
        ("music! { (3abc) }", Error("3abc", "`a2/3 b2/3 c2/3`")),
        ("music! { C2-C2 }", Error("-", "`C2~C2`")),
        ("music! { .C }", Error(".", "`staccato(C)`")),
        ("music! { !f! C }", Error("!f!", "`dynamic(C D; \"f\")`")),
        (
            "music! { {g}C }",
            Error("g", "write_grace_notes_with_the_grace_function"),
        ),
        ("music! { {^g a}C }", Error("{^g a}", "`grace(g; C)`")),
        ("music! { \"G7\" C }", Error("\"G7\"", "`[G7]`")),
        ("music! { K[Bbmix] C }", Error("K[Bbmix]", "`K[_Bmix]`")),
        ("let g = music! { G }; music! { {g} C-2 D.C }", Nothing),
        ("music!(C(D))", Error("C", "write_music_with_braces")),
        ("music!(c != F)", Error("!=", "with braces")),
    ];
    assert_reports(&cases.map(|(call, expected)| (function(call), expected)));
}

/// Each call as it is typed, and as rustfmt leaves it.
macro_rules! respaced {
    ($($typed:expr => $formatted:expr,)*) => {
        const RESPACED: &[(&str, &str)] = &[$((stringify!($typed), stringify!($formatted))),*];

        #[test]
        fn respaced_notation_means_the_same() {
            $(assert_eq!(timing(&$formatted.into()), timing(&$typed.into()), stringify!($typed));)*
        }
    };
}

#[rustfmt::skip]
respaced! {
    chord![Am7/G] => chord![Am7 / G],
    chord![C7+9] => chord![C7 + 9],
    chord![A,m7] => chord![A, m7],
    music!(C =F) => music!(C = F),
    music!(C ^F/2) => music!(C ^ F / 2),
    music!(C,2) => music!(C, 2),
    music!(C**D2) => music!(C * *D2),
    music!(C. D) => music!(C.D),
    music!(C [CM]) => music!(C[CM]),
}

#[test]
#[ignore = "needs rustfmt"]
fn those_are_the_forms_that_rustfmt_writes() {
    for (typed, formatted) in RESPACED {
        let mut rustfmt = Command::new("rustfmt")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        rustfmt
            .stdin
            .take()
            .unwrap()
            .write_all(function(typed).as_bytes())
            .unwrap();
        let output = String::from_utf8(rustfmt.wait_with_output().unwrap().stdout).unwrap();
        assert_eq!(
            output.lines().nth(1).map(str::trim),
            Some(*formatted),
            "{typed}"
        );
    }
}
