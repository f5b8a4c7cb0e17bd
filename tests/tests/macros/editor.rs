//! The macros of the manual and the examples, expanded by rust-analyzer's own server.
//!
//! A macro's string form needs no spacing from its host, and `agreement` shows that rustc reads the
//! token form as it reads the string. So tokens that expand as their string does expand as in rustc.

mod server;

use std::fs;

use proc_macro2::{Group, Literal, TokenStream, TokenTree};

use crate::compiler::root;
use server::{Places, Server};

/// Every Rust example of the manual, and every example program.
fn programs() -> Vec<String> {
    let files = ["docs", "examples"]
        .iter()
        .flat_map(|folder| fs::read_dir(root().join(folder)).unwrap());
    let mut programs = Vec::new();
    for path in files
        .map(|entry| entry.unwrap().path())
        .chain([root().join("README.md")])
    {
        match path.extension().and_then(|extension| extension.to_str()) {
            Some("rs") => programs.push(fs::read_to_string(path).unwrap()),
            Some("md") => {
                let page = fs::read_to_string(path).unwrap();
                let code = |block: &str| {
                    block
                        .split_once('\n')
                        .unwrap()
                        .1
                        .split("```")
                        .next()
                        .unwrap()
                        .to_owned()
                };
                programs.extend(page.split("```rust").skip(1).map(code));
            }
            _ => {}
        }
    }
    programs
}

/// The name and the input of each call of our macros.
fn calls(tokens: TokenStream, found: &mut Vec<(String, Group)>) {
    let tokens: Vec<_> = tokens.into_iter().collect();
    for (index, token) in tokens.iter().enumerate() {
        let TokenTree::Group(group) = token else {
            continue;
        };
        if let [.., name, bang] = &tokens[..index]
            && bang.to_string() == "!"
            && ["music", "voice", "pitch", "chord", "abc"].contains(&&*name.to_string())
        {
            found.push((name.to_string(), group.clone()));
        }
        calls(group.stream(), found);
    }
}

/// Appends tokens as they are written, with one space for any space or comment between them.
fn write_spaced(tokens: TokenStream, text: &mut String, end: &mut usize) {
    let write = |span: proc_macro2::Span, text: &mut String, end: &mut usize| {
        text.extend((*end < span.byte_range().start && !text.is_empty()).then_some(' '));
        *text += &span.source_text().unwrap();
        *end = span.byte_range().end;
    };
    for token in tokens {
        if let TokenTree::Group(group) = &token {
            write(group.span_open(), text, end);
            write_spaced(group.stream(), text, end);
            write(group.span_close(), text, end);
        } else {
            write(token.span(), text, end);
        }
    }
}

#[test]
#[ignore = "needs the server of rust-analyzer that comes with rustup's compiler"]
fn every_macro_expands_as_in_rustc() {
    let faults =
        r#"music! { for _ in 0..3 { C } [Am7/G] cc(64; 0) grace(B; c) grace (B; c) C,2 c! }"#;
    let (mut server, mut found) = (Server::start(Places::Told), Vec::new());
    for program in programs().iter().map(String::as_str).chain([faults]) {
        calls(program.parse().unwrap(), &mut found);
    }
    assert!(found.len() > 100, "{} macros", found.len());
    for (name, input) in found {
        let mut text = String::new();
        write_spaced(input.stream(), &mut text, &mut 0);
        let string = match Vec::from_iter(input.stream()).as_slice() {
            [TokenTree::Literal(_)] => continue,
            _ => TokenTree::from(Literal::string(&text)),
        };
        let [tokens, string] =
            [input.stream(), string.into()].map(|input| server.expand(&name, input));
        // An error in a string goes on to quote it.
        match tokens
            .split_once("\\n")
            .filter(|_| tokens.contains("compile_error"))
        {
            Some((message, _)) => assert!(string.starts_with(message), "{text}\n{tokens}"),
            // A literal that spans lines keeps its spelling only as a token.
            None => assert_eq!(tokens.replace('\n', "\\n"), string, "{text}"),
        }
    }
}

#[test]
#[ignore = "needs the server of rust-analyzer that comes with rustup's compiler"]
fn a_checked_item_gets_the_same_findings() {
    let mut server = Server::start(Places::Told);
    let piece = |last| {
        format!(
            "fn piece() -> Music {{ let a = music! {{ grace(B; c) [Am7/G] C {last} || }}; music! {{ L/4 C4 || $a }} }}"
        )
    };
    let [right, wrong] = ["C", "C2"].map(|last| server.check(piece(last).parse().unwrap()));
    assert!(!right.contains("const _"), "{right}");
    assert!(wrong.contains("1 beat too long"), "{wrong}");
}

#[test]
#[ignore = "needs the server of rust-analyzer that comes with rustup's compiler"]
fn without_places_no_error_is_shown() {
    let mut server = Server::start(Places::Hidden);
    let mut found = Vec::new();
    programs()
        .iter()
        .for_each(|program| calls(program.parse().unwrap(), &mut found));
    for (name, input) in found {
        let expansion = server.expand(&name, input.stream());
        assert!(!expansion.contains("compile_error"), "{input}\n{expansion}");
    }
    let checked = server.check(
        "fn a() -> Music { music! { L/4 C4 || grace(B; c4) || } }"
            .parse()
            .unwrap(),
    );
    assert!(!checked.contains("const _"), "{checked}");
    let comment =
        Server::start(Places::Told).expand("music", "(C # a remark\n D)".parse().unwrap());
    assert!(!comment.contains("compile_error"), "{comment}");
}
