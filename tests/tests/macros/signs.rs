//! What the macros know of dynamic marks, tuplets and the signs of the page.

use crate::compiler::Expected::{Error, Nothing, Warning};
use crate::compiler::assert_reports;

fn checked(body: &str) -> String {
    format!("#[musikla::checked] fn piece() -> Music {{ {body} }}")
}

#[test]
fn bars_are_proven_through_them() {
    let pair = |three_beats: &str| {
        let text = |last| checked(&format!("music! {{ L/4 C4 || {three_beats} {last} || }}"));
        [
            (text("F"), Nothing),
            (text("F2"), Error("||", "1 beat too long")),
        ]
    };
    let phrases = [
        "V[p] V[<] C V[sfz] D V[>] E V[fp]",
        "{ musikla::theory::Dynamic::P } C3",
        r#"staff(clef("bass") words("dolce") tempo_name("Lento") ottava(C3; -1); 2)"#,
        "tenuto(C) marcato(D) pizzicato(tremolo(E))",
        "tuplet(C D E; 3) tuplet_in(C/2 * 5; 5; 2)",
        "K[Ddor] :alto [C~EG]2 [CFA]",
    ];
    assert_reports(&phrases.into_iter().flat_map(pair).collect::<Vec<_>>());
}

#[test]
fn bad_literals_do_not_compile() {
    assert_reports(&[
        (
            checked("music! { staff(C; 5) }"),
            Error("5", "staff 5 is outside 1-4"),
        ),
        (
            checked("music! { ottava(C; 3) }"),
            Error("3", "outside -2 to 2"),
        ),
        (
            checked("music! { tuplet(C; 1) }"),
            Error("1", "outside 2-64"),
        ),
        (
            checked(r#"music! { clef("base") C }"#),
            Error("\"base\"", "did you mean `bass`?"),
        ),
        (
            checked("music! { :tenor C,, }"),
            Warning("out_of_range", "the range of the tenor"),
        ),
        (
            "fn f() { let _ = music! { V[loud] C }; }".into(),
            Error("V[loud]", "no dynamic mark `loud`"),
        ),
        (
            "fn f() { let _ = music! { [C~EG] [DFA] }; }".into(),
            Error("[DFA]", "C4 is tied"),
        ),
    ]);
}

#[test]
fn a_bare_macro_leaves_their_names_to_the_user() {
    use musikla::prelude::*;

    fn staff(music: Music, times: i32) -> Music {
        music * times
    }
    fn clef(_: &str) -> Music {
        music! { C }
    }
    let music = music! { S4/4 L/4 C4 || staff(C; 7) clef("mine") || };
    assert_eq!(music.notes().unwrap().len(), 9);
}
