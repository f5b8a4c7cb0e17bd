//! The code that is generated, read back with syn.

use musikla_syntax::instructions::Instruction::{self, Call, Group, Open, Parallel, Sequence};
use musikla_syntax::steps::{PLAIN, Step};
use quote::{ToTokens, quote};
use syn::visit::{self, Visit};
use syn::{Expr, ExprCall, LitByteStr, Local};

use crate::expand::Macro;

/// The parts of an expansion that the tests look at, as text with no spaces.
#[derive(Default)]
struct Expansion {
    text: String,
    tables: Vec<Vec<Instruction>>,
    calls: Vec<String>,
    /// The clones that closures take with them.
    captures: Vec<String>,
}

fn squeezed(code: &impl ToTokens) -> String {
    code.to_token_stream().to_string().replace(' ', "")
}

impl Visit<'_> for Expansion {
    fn visit_lit_byte_str(&mut self, bytes: &LitByteStr) {
        self.tables
            .push(Instruction::decode(&bytes.value()).collect());
    }

    fn visit_expr_call(&mut self, call: &ExprCall) {
        self.calls.push(squeezed(&call.func));
        visit::visit_expr_call(self, call);
    }

    fn visit_local(&mut self, local: &Local) {
        let value = local.init.iter().map(|initial| squeezed(&initial.expr));
        self.captures
            .extend(value.filter_map(|value| Some(value.strip_suffix(".clone()")?.to_owned())));
        visit::visit_local(self, local);
    }
}

fn expand(notation: &str) -> Expansion {
    let code: Expr = syn::parse2(Macro::Music.expand(quote!(musikla #notation)))
        .expect("the output is an expression");
    let mut expansion = Expansion {
        text: squeezed(&code),
        ..Expansion::default()
    };
    expansion.visit_expr(&code);
    expansion
}

const C: Instruction = Instruction::Step(Step::Note(0, PLAIN, 1, 1));
const D: Instruction = Instruction::Step(Step::Note(1, PLAIN, 1, 1));

#[test]
fn brackets_around_bare_notes_leave_no_trace() {
    assert_eq!(expand("C D (C D)").tables, [[C, D, C, D]]);
}

#[test]
fn groups_and_parallels_stay_in_one_table() {
    let soft = Instruction::Step(Step::Velocity(40));
    let branches = [Open, Open, soft, C, Sequence, Open, D, Sequence, Parallel];
    assert_eq!(
        expand("(V40 C | D) C").tables,
        [[&[Open], &branches[..], &[Group, C]].concat()]
    );
}

#[test]
fn a_splice_cuts_the_table() {
    assert_eq!(expand("C $a D").tables, [[C], [D]]);
}

#[test]
fn frequent_calls_are_written_once() {
    let count = |notation: &str| {
        expand(notation)
            .calls
            .iter()
            .filter(|name| *name == "cc")
            .count()
    };
    assert_eq!(count(&"cc(7, 90) C ".repeat(3)), 3);
    assert_eq!(count(&"cc(7, 90) C ".repeat(1500)), 1);
    assert_eq!(count(&"cc(7, $level) C ".repeat(20)), 20);
    // A whole number and a float may not share a column.
    assert_eq!(count(&"cc(7, 90) cc(7, 0.5) ".repeat(20)), 2);
    let rows = [0, 1].map(|row| [Open, Call(0, row)]).concat().repeat(10);
    assert_eq!(expand(&"cc(7, 90) cc(7, 0) ".repeat(10)).tables, [rows]);
}

#[test]
fn a_variable_is_cloned_unless_it_is_used_in_place() {
    let cases = [
        ("f($a, -$b)", "f(a.clone(),-b.clone())"),
        (
            "f(&$a, &mut $b, $c & $d)",
            "f(&a,&mutb,c.clone()&d.clone())",
        ),
        ("$a.get() + $b[0] + $c.0 + $d()", "a.get()+b[0]+c.0+d()"),
        ("*$a == $b && $c < 1", "*a==b.clone()&&c.clone()<1"),
        ("$a += 1; $b = $c", "a+=1;b=c.clone()"),
        ("$a..=$b", "a.clone()..=b.clone()"),
        ("vec![$a; $b.len()]", "vec![a.clone();b.len()]"),
        (
            "json!({ \"key\": $a, 1 => $b.x })",
            "json!({\"key\":a.clone(),1=>b.x})",
        ),
        ("music! { C $a }", "music!{C$a}"),
        ("\"$a\"", "\"$a\""),
    ];
    for (written, resolved) in cases {
        let expansion = expand(&format!("{{ {written} }}")).text;
        assert!(expansion.contains(resolved), "{written}: {expansion}");
    }
}

#[test]
fn a_closure_takes_a_field_unless_more_is_used() {
    let cases = [
        ("println!(\"game over\")", "game.level"),
        ("other.game + game::LIMIT /* game */", "game.level"),
        ("println!(\"{{game}}\")", "game.level"),
        ("println!(\"{game:?}\")", "game"),
        ("show(game)", "game"),
        ("$game.reset()", "game"),
        ("$game.level.load()", "game"),
        ("show(&$game.level)", "game"),
        ("for game in 0..2 {}", "game"),
    ];
    for (code, captured) in cases {
        assert_eq!(
            expand(&format!("if $game.level > 0 {{ C {{ {code} }} }}")).captures,
            [captured],
            "{code}"
        );
    }
}

#[test]
fn what_the_notation_binds_is_not_captured() {
    assert_eq!(
        expand("for (a, Some(b)) in $all { $a $b $c }").captures,
        ["all", "c"]
    );
    assert_eq!(
        expand("if let Pair { a: first, .. } = $pair && let [b] = first { $first $a $b }").captures,
        ["pair", "a"]
    );
}

#[test]
fn only_a_loop_on_true_is_endless() {
    for (condition, is_endless) in [
        ("true", true),
        ("((true))", true),
        ("true && $a", false),
        ("$true_", false),
    ] {
        let expansion = expand(&format!("while {condition} {{ C }}")).text;
        assert!(
            expansion.contains(&format!("deferred({is_endless},")),
            "{condition}"
        );
    }
}

#[test]
fn the_library_is_reached_by_the_path_it_gives() {
    let code = squeezed(&Macro::Music.expand(quote!(renamed "@keyboard { a: :flute C $b }")));
    assert!(
        code.contains("renamed::keyboard::") && !code.contains("musikla::"),
        "{code}"
    );
}
