//! Each mistake gives one error, at its place, and no input brings the parser down.

use musikla_syntax::{MAX_ERRORS, MAX_NESTING, MAX_SIZE, Options, parse};

const STANDALONE: Options = Options {
    standalone: true,
    ..Options::script()
};

/// Each case is a text, what its only error points at, and words from its message or help.
#[track_caller]
fn assert_one_error(options: Options, cases: &[(&str, &str, &str)]) {
    let mut wrong = String::new();
    for (text, place, words) in cases {
        let errors = parse(text, options).err().unwrap_or_default();
        let shown: Vec<_> = errors
            .iter()
            .map(|error| error.render("case", text))
            .collect();
        if !matches!(&errors[..], [only] if only.span.of(text) == *place && only.help.is_some() && shown[0].contains(words))
        {
            wrong += &format!("\n== {text}\n{}", shown.join("\n"));
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn wrong_notation_in_both_dialects() {
    let cases = [
        ("C H2 D", "H", "no note `H`"),
        ("CDHE/2", "H", "no note `H`"),
        ("S4/4 L/4 C D E F || C z E F ||", "z", "a rest"),
        ("M3/4 C", "M", "`S3/4`"),
        ("KG C", "K", "`K[DM]`"),
        ("T=120 C", "T=120", "`T120`"),
        ("L:1/8 C", "L:1/8", "`L1/8`"),
        ("L$unit C", "L", "cannot be computed"),
        (":lead = I41 V$level; C", "V$level", "among the notes"),
        ("swing(C D, 2)", ",", "with `;`"),
        ("f(c | :flute C D, \"p\")", ",", "octave mark"),
        ("dynamic(C; mf)", "mf", "`\"mf\"`"),
        ("$parts[0] C", "[", "`$parts::[0]`"),
        ("C# D", "C#", "`^C`"),
        ("C' D", "C'", "lower-case"),
        ("^_C", "^_C", "not an accidental"),
        ("^ | C", "^", "has no note"),
        ("Am/2 C", "Am", "`[Am]`"),
        ("violin C", "violin", "`:violin`"),
        ("theme C", "theme", "`$theme`"),
        ("[Cmin9]2 D", "min9", "`[Cm9]`"),
        ("[Csus8]", "sus8", "sus4"),
        ("[Am/G B]", "B", "one bass note"),
        ("[Bbm]", "bm", "`[_Bm]`"),
        ("[B2G2]", "2G2", "share one length"),
        ("[CEG D", "[", "never closed"),
        ("C/0 D", "/0", "zero"),
        ("C1.5", "1.5", "decimal"),
        ("C/ D", "/", "missing"),
        ("C99999999999", "99999999999", "too long"),
        ("(C D)2", "2", "`* 2`"),
        ("V200 C", "V200", "0 to 127"),
        ("T0", "T0", "1 to 10000"),
        ("V92.5", "V92.5", "whole number"),
        ("T1/2", "T1/2", "out of range"),
        ("I0", "I0", "1 to 128"),
        ("I129", "I129", "1 to 128"),
        ("L0", "L0", "zero"),
        ("S4/3 L/4 C || C ||", "S4/3", "lower figure"),
        ("K[^DM] ^F~F", "K[^DM]", "`K[_EM]`"),
        ("K[D7]", "K[D7]", "not a key"),
        ("g'''''", "g'''''", "key 139"),
        ("O0 C,,", "C,,", "key -12"),
        ("(C g'''') + 1", "1", "key 128"),
        ("C~D", "D", "different pitches"),
        ("_e~e", "e", "`_e~_e`"),
        ("C~ | D", "~", "no note"),
        (":violn C", ":violn", "did you mean `:violin`"),
        (":violin; C", ":violin", "before any music"),
        (":lead = I41 C D", "C", "only settings"),
        ("cc(64, 128)", "128", "0 to 127"),
        ("(C D", "(", "never closed"),
        ("C D) E", ")", "closes nothing"),
        ("C | | D", "|", "`||`"),
        ("C;; D", ";", "remove"),
        ("c, d", ",", "comma"),
        (
            "S4/4 L/4 C D E F G ||",
            "||",
            "1 beat too long: it holds 5 beats",
        ),
        (
            "S3/4 L/4 C || C D/2 || C3 ||",
            "||",
            "1 1/2 beats too short",
        ),
        (
            "S6/8 L/8 C6 || (C | E2) * 2 C~ || C6 ||",
            "||",
            "1 eighth too short",
        ),
        ("S4/4 L/4 C4 || S3/4 C ||", "||", "2 beats too short"),
        (
            "S4/4 L/4 C4 (S3/4 C || D3 ||) C ||",
            "||",
            "3 beats too short",
        ),
        ("S4/4 L/4 || C || C D E F ||", "||", "3 beats too short"),
        ("S3/4 L/4 G || C3 || C ||", "||", "2 beats too short"),
        ("S4/4 L/4 C4 || [CM] * (C D E) ||", "||", "1 beat too short"),
        (
            "S2/4 L/4 C2 || C5 C/2 ||",
            "||",
            "these 3 bars are 1/2 beat too short",
        ),
        ("@keyboard hlod { a: C }", "hlod", "`hold`"),
        ("@keyboard { spcae: C; b: D }", "spcae", "`space`"),
        ("@keyboard { cmd+a: C }", "cmd+a", "`ctrl`"),
        ("@keyboard { A: C; shift+a: D }", "shift+a", "twice"),
        ("@keyboard { [^c]: C; [_d]: D }", "[_d]", "twice"),
        ("@keyboard { a ($vel): C }", "$vel", "`$key`"),
        ("@keyboard { a C; b: D }", "C", "`:`"),
        ("@keyboard { a: C\n b: D }", "b", "`;`"),
    ];
    assert_one_error(Options::in_macro(), &cases);
    assert_one_error(STANDALONE, &cases);
}

#[test]
fn wrong_scripts() {
    assert_one_error(
        STANDALONE,
        &[
            ("$a = 1\n$b = 2", "$", "`;` is missing"),
            ("tempo = 3", "tempo", "`$tempo`"),
            ("print(\"a); C", "\"", "never closed"),
            ("fun f($a, $a) { C }", "$a", "two parameters"),
            ("fun f(a) { C }", "a", "`$a`"),
            ("f(up = 1, 2)", "2", "no name"),
            ("if $a { C }; else { D }", "else", "no `if`"),
            ("@py { 1 + x }; C", "@py", "Python"),
            ("for $i 0..4 { C }", "0", "`in`"),
            ("L/4 C D E F G ||", "||", "too long"),
        ],
    );
}

#[test]
fn script_features_in_a_macro() {
    assert_one_error(
        Options::in_macro(),
        &[
            ("fun f($a) { $a C } f(D)", "fun", "Rust's own"),
            ("import \"x\"; C", "import", "Rust's own"),
            ("$m = C D; $m", "$", "`let"),
            ("let x = 3; C", "let", "is Rust"),
            // Found by fuzzing.
            ("fn\"", "fn", "is Rust"),
            ("f(up = 1)", "up", "no named arguments"),
            ("f(&theme)", "&", "braces"),
            ("$a == 1", "==", "braces"),
        ],
    );
}

#[test]
fn what_only_playing_tells_is_not_refused() {
    let texts = [
        "C D E || F ||",
        "S3/4 L/4 G || c2 _e~ || _e d c ||",
        "S4/4 L/4 $intro C || D ||",
        "S4/4 L/4 C4 (S3/4 C || D3 ||) C4 ||",
        "S3/4 L/4 G || C3 || C2 ||",
        "(:drums c!) + 48",
        "S4/4 L/4 C4 || (C D) ** 1 || (T240 C8 | T120 C4) ||",
        "S4/4 L/4 (C D || C4 || C2) * 2 C2 ||",
        "S4/4 L/4 C4 || C/3 * 3 cc(1, 2) (C3 | E) ||",
        "K[DM] ^F~F ^C~_D",
        ":$low g''''' =F~F",
        ":low = O1; :low g'''''",
    ];
    for text in texts {
        assert_eq!(parse(text, Options::in_macro()).err(), None, "{text}");
    }
}

#[test]
fn several_mistakes_give_several_errors() {
    let text = "V200 C H [Cx] :flutte D/0";
    let errors = parse(text, Options::in_macro()).unwrap_err();
    let places: Vec<_> = errors.iter().map(|error| error.span.of(text)).collect();
    assert_eq!(places, ["V200", "H", "x", ":flutte", "/0"]);
    assert_eq!(
        parse(&"H ".repeat(1000), STANDALONE).unwrap_err().len(),
        MAX_ERRORS
    );
}

#[test]
fn an_error_shows_its_line_and_a_caret() {
    let text = "# é\n\tC D\u{a0}H\n";
    let shown = parse(text, STANDALONE).unwrap_err()[0].render("song.mkl", text);
    assert!(
        shown.starts_with(
            "there is no note `H`\n --> song.mkl:2:6\n  |\n2 |  C D H\n  |      ^\n  = help: "
        ),
        "{shown}"
    );
}

#[test]
fn depth_and_size_are_limited_on_a_small_stack() {
    let run = || {
        let openers = [
            "(",
            "{",
            "@[",
            "f(",
            "-",
            "not ",
            "if 1 ",
            "if 1 {",
            "fun() => ",
            "$a::[",
            "@keyboard { a: ",
            "1 or 2 < 3 + 4 * (C | :piano ",
        ];
        for opener in openers {
            let errors = parse(&opener.repeat(100_000), STANDALONE).unwrap_err();
            assert!(
                matches!(&errors[..], [only] if only.message.contains("nested")),
                "{opener}: {:?}",
                errors[0]
            );
        }
        assert!(parse(&format!("$a{}", "::b".repeat(100_000)), STANDALONE).is_err());
        let deepest = format!(
            "{}C{}",
            "1 or 2 < 3 + 4 * (C | :piano ".repeat(MAX_NESTING),
            ")".repeat(MAX_NESTING)
        );
        assert_eq!(parse(&deepest, STANDALONE).err(), None);
        for link in ["+ 0", "* 1", "| C", "C", ":piano C", "~C", "; C"] {
            assert!(
                parse(&format!("C {}", link.repeat(20_000)), STANDALONE).is_ok(),
                "{link}"
            );
        }
        assert!(
            parse(
                &format!("{} C", "if 1 { C } else ".repeat(20_000)),
                STANDALONE
            )
            .is_ok()
        );
        assert!(parse(&" ".repeat(MAX_SIZE + 1), STANDALONE).is_err());
    };
    std::thread::Builder::new()
        .stack_size(2 << 20)
        .spawn(run)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn any_mistake_may_be_the_last_that_is_reported() {
    for mistake in ["else ", "then ", ", ", ") ", "$a, $b += 1; "] {
        let errors = parse(&mistake.repeat(200), STANDALONE).unwrap_err();
        assert!(errors.len() <= MAX_ERRORS + 1, "{mistake}");
    }
}
