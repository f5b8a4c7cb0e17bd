//! The shape of the tree, shown as nested lists.

use musikla_syntax::rules::Fraction;
use musikla_syntax::tree::{Entry, ExprKind, Node, Tones};
use musikla_syntax::{Options, decode, is_unfinished, parse};

fn shape(node: &Node, text: &str) -> String {
    let list = |head: &str, nodes: &mut dyn Iterator<Item = &Node>| {
        let items: String = nodes
            .map(|node| format!(" {}", shape(node, text)))
            .collect();
        format!("({head}{items})")
    };
    match &node.kind {
        ExprKind::Sequence(items) => list("seq", &mut items.iter()),
        ExprKind::Parallel(items) => list("par", &mut items.iter()),
        ExprKind::Group(items) => list("group", &mut items.iter()),
        ExprKind::Chain(first, operations) => {
            operations.iter().fold(shape(first, text), |left, next| {
                format!(
                    "({} {left} {})",
                    next.operator.symbol(),
                    shape(&next.operand, text)
                )
            })
        }
        ExprKind::Call(name, arguments) => {
            list(&name.text, &mut arguments.iter().map(|each| &each.value))
        }
        ExprKind::Assign(assignment) => list(
            "set",
            &mut assignment.targets.iter().chain([&assignment.value]),
        ),
        ExprKind::DeclareVoice(_, settings) => list("voice", &mut settings.iter()),
        ExprKind::If(choice) => {
            let branches = choice
                .branches
                .iter()
                .flat_map(|(test, body)| [test].into_iter().chain(body.iter()));
            list(
                "if",
                &mut branches.chain(choice.otherwise.iter().flat_map(|body| body.iter())),
            )
        }
        ExprKind::For(each) => list(
            each.pattern.of(text),
            &mut [&each.items].into_iter().chain(each.body.iter()),
        ),
        ExprKind::Keyboard(keyboard) => {
            let actions = keyboard.entries.iter().filter_map(|entry| match entry {
                Entry::Binding(binding) => Some(&binding.action),
                _ => None,
            });
            list("keys", &mut keyboard.prefix.iter().chain(actions))
        }
        _ => node.span.of(text).to_owned(),
    }
}

#[track_caller]
fn assert_shapes(options: Options, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let statements = parse(text, options).unwrap_or_else(|errors| panic!("{text}: {errors:?}"));
        let shapes: Vec<_> = statements.iter().map(|node| shape(node, text)).collect();
        assert_eq!(shapes.join("; "), *expected, "{text}");
    }
}

#[test]
fn operators_bind_as_documented() {
    assert_shapes(
        Options::script(),
        &[
            ("C D | E F * 2 + 1", "(par (seq C D) (seq E (+ (* F 2) 1)))"),
            ("2 * 3 ** 2", "(** (* 2 3) 2)"),
            ("1+2*3-4", "(- (+ 1 (* 2 3)) 4)"),
            (
                "$a < 1 or $b isnot none and true",
                "(and (or (< $a 1) (isnot $b none)) true)",
            ),
            ("C-2 D", "(seq (- C 2) D)"),
            ("C :v D :w E | F", "(par (seq C (group (seq :v D :w E))) F)"),
        ],
    );
}

#[test]
fn a_word_is_read_by_its_place() {
    assert_shapes(
        Options::script(),
        &[
            ("face", "(seq f a c e)"),
            ("face(1) c (d)", "(seq (face 1) c (group d))"),
            ("forte() iffy() notes()", "(seq (forte) (iffy) (notes))"),
            (
                "T120L/4GEc2rD,f'/2^Fa",
                "(seq T120 L/4 G E c2 r D, f'/2 ^F a)",
            ),
            ("C / 2 D 2", "(seq C / 2 D 2)"),
            ("f(C, D; c, d)", "(f (seq C, D) c d)"),
            ("f(:violin)", "(f :violin)"),
            (
                "(C D)(E F) V90(G)",
                "(seq (group (seq C D)) (group (seq E F)) V90 (group G))",
            ),
            (
                "$m=F; $m =F; $m = =F",
                "(set $m F); (seq $m =F); (set $m =F)",
            ),
            (":lead = :violin(V90 O5)", "(voice :violin V90 O5)"),
        ],
    );
}

#[test]
fn a_brace_may_end_a_statement() {
    assert_shapes(
        Options::script(),
        &[
            ("fun f() { C } f()", "fun f() { C }; (f)"),
            ("if $a { C } $b, $c = $d", "(if $a C); (set $b $c $d)"),
            ("if $a { C } D", "(seq (if $a C) D)"),
            (
                "@keyboard (:violin V9) { a: { 1 } b: C } D",
                "(keys :violin V9 { 1 } C); D",
            ),
            ("for ($i in 0..4) { C }", "($i 0..4 C)"),
        ],
    );
}

#[test]
fn rust_stays_whole_in_a_macro() {
    assert_shapes(
        Options::in_macro(),
        &[
            (
                "C { f('}', \"}\", r#\"\"}\"#) } D",
                "(seq C { f('}', \"}\", r#\"\"}\"#) } D)",
            ),
            (
                "if let P { x } = $p.get() { C } else { D }",
                "(if let P { x } = $p.get() C D)",
            ),
            (
                "if a.then(|| 1).is_some() then C else D",
                "(if a.then(|| 1).is_some() C D)",
            ),
            (
                "for (i, n) in xs.iter().enumerate() { C }",
                "((i, n) xs.iter().enumerate() C)",
            ),
            (
                "theme::intro($a.b) + Interval::FIFTH // why",
                "(+ (theme::intro $a.b) Interval::FIFTH)",
            ),
        ],
    );
}

#[test]
fn dots_and_ties_add_up() {
    let statements = parse("c'3/2..~ || c!/8", Options::script()).unwrap();
    let ExprKind::Sound(sound) = &statements[0].kind else {
        panic!("{statements:?}")
    };
    assert!(matches!(sound.tones, Tones::Note(pitch) if pitch.step == 14));
    assert_eq!(
        (sound.length, sound.ties[0].length),
        (Fraction::ratio(21, 8), Fraction::ratio(1, 8))
    );
}

#[test]
fn open_brackets_and_strings_ask_for_more() {
    assert!(
        ["fun f() {", "(C | D", "print(\"a", "@[1,"]
            .map(is_unfinished)
            .iter()
            .all(|more| *more)
    );
    assert!(
        ["", "C)", "H", "c'"]
            .map(is_unfinished)
            .iter()
            .all(|more| !more)
    );
}

#[test]
fn every_encoding_gives_one_text() {
    let text = "# café\nc’\n";
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}# café\r\nc’\r\n")
            .encode_utf16()
            .flat_map(bytes)
            .collect::<Vec<u8>>()
    };
    let files = [
        format!("\u{feff}{text}").into_bytes(),
        b"# caf\xe9\rc\x92\r".to_vec(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        utf16("", u16::to_be_bytes),
    ];
    files
        .iter()
        .for_each(|bytes| assert_eq!(decode(bytes), text));
}
