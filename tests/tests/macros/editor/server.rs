//! A client for the process in which rust-analyzer runs procedural macros.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use proc_macro2::{Delimiter, Ident, Spacing, Span, TokenStream, TokenTree};
use serde_json::{Value, json};

use crate::compiler::BUILT;

/// The protocol's numbers for the kinds of literal, and for no text.
const CHAR: usize = 2;
const INTEGER: usize = 3;
const FLOAT: usize = 4;
const STRING: usize = 5;
const RAW_STRING: usize = 6;
const NONE: usize = u32::MAX as usize;
/// The hygiene of code that no macro has written, in the 2024 edition.
const ROOT_CONTEXT: usize = 4_294_967_037;

/// Whether spans hold their ranges. An older editor sends only numbers for them.
#[derive(Clone, Copy, PartialEq)]
pub enum Places {
    Told,
    Hidden,
}

pub struct Server {
    process: Child,
    replies: BufReader<ChildStdout>,
    places: Places,
}

impl Server {
    pub fn start(places: Places) -> Self {
        let sysroot = Command::new("rustc")
            .args(["--print", "sysroot"])
            .output()
            .unwrap()
            .stdout;
        let program = Path::new(str::from_utf8(&sysroot).unwrap().trim())
            .join("libexec/rust-analyzer-proc-macro-srv");
        // The server runs only for a client that says it knows that the protocol may change.
        let mut process = Command::new(program)
            .env("RUST_ANALYZER_INTERNALS_DO_NOT_USE", "this is unstable")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let replies = BufReader::new(process.stdout.take().unwrap());
        let mut server = Self {
            process,
            replies,
            places,
        };
        server.ask(&json!({ "ApiVersionCheck": {} }));
        server.ask(&json!({ "SetConfig": { "span_mode": if places == Places::Told { "RustAnalyzer" } else { "Id" } } }));
        server
    }

    fn ask(&mut self, request: &Value) -> Value {
        writeln!(self.process.stdin.as_mut().unwrap(), "{request}").unwrap();
        let mut reply = String::new();
        self.replies.read_line(&mut reply).unwrap();
        serde_json::from_str(&reply).unwrap()
    }

    /// The expansion of one of the macros that take notation.
    pub fn expand(&mut self, name: &str, input: TokenStream) -> String {
        let library = TokenTree::from(Ident::new("musikla", Span::call_site()));
        self.run(name, [library].into_iter().chain(input).collect(), None)
    }

    /// An item after `#[musikla::checked]`.
    pub fn check(&mut self, item: TokenStream) -> String {
        self.run("checked", item, Some(TokenStream::new()))
    }

    fn run(&mut self, name: &str, input: TokenStream, arguments: Option<TokenStream>) -> String {
        let mut spans = Vec::new();
        let [body, attributes] = [Some(input), arguments]
            .map(|tokens| tokens.map(|tokens| FlatTree::of(tokens, &mut spans)));
        let mut request = json!({
            "lib": BUILT.macros, "env": [], "current_dir": null, "macro_name": name, "macro_body": body, "attributes": attributes,
            "has_global_spans": { "def_site": 0, "call_site": 0, "mixed_site": 0 },
        });
        if self.places == Places::Told {
            request["span_data_table"] = json!(spans.concat());
        }
        let reply = self.ask(&json!({ "ExpandMacro": request }));
        let tree = match self.places {
            Places::Told => &reply["ExpandMacroExtended"]["Ok"]["tree"],
            Places::Hidden => &reply["ExpandMacro"]["Ok"],
        };
        assert!(tree.is_object(), "{reply}");
        shown(tree, 0)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        self.process.wait().unwrap();
    }
}

/// Tokens as the server takes them: a table for each kind, with rows of numbers.
#[derive(Default)]
struct FlatTree {
    subtrees: Vec<[usize; 5]>,
    literals: Vec<[usize; 4]>,
    puncts: Vec<[usize; 3]>,
    idents: Vec<[usize; 3]>,
    /// A row of one of those tables, with the table's number in the lowest two bits.
    tokens: Vec<usize>,
    texts: Vec<String>,
}

fn pushed<T>(table: &mut Vec<T>, row: T) -> usize {
    table.push(row);
    table.len() - 1
}

/// The index of a span's row in its table, which the server reads as a set.
fn span_row(span: Span, spans: &mut Vec<[usize; 5]>) -> usize {
    let range = span.byte_range();
    let row = [1, 0, range.start, range.end, ROOT_CONTEXT];
    spans
        .iter()
        .position(|known| *known == row)
        .unwrap_or_else(|| pushed(spans, row))
}

impl FlatTree {
    fn of(tokens: TokenStream, spans: &mut Vec<[usize; 5]>) -> Value {
        let (mut tree, nowhere) = (Self::default(), span_row(Span::call_site(), spans));
        tree.subtrees.push([nowhere, nowhere, 0, 0, 0]);
        // The contents of each group, in the order of their rows.
        let mut contents = vec![tokens];
        let mut done = 0;
        while let Some(tokens) = contents.get(done).cloned() {
            tree.subtrees[done][3] = tree.tokens.len();
            for token in tokens {
                let code = tree.add(&token, spans);
                tree.tokens.push(code);
                if let TokenTree::Group(group) = token {
                    contents.push(group.stream());
                }
            }
            tree.subtrees[done][4] = tree.tokens.len();
            done += 1;
        }
        json!({
            "subtree": tree.subtrees.concat(), "literal": tree.literals.concat(), "punct": tree.puncts.concat(),
            "ident": tree.idents.concat(), "token_tree": tree.tokens, "text": tree.texts,
        })
    }

    fn add(&mut self, token: &TokenTree, spans: &mut Vec<[usize; 5]>) -> usize {
        let (span, written) = (span_row(token.span(), spans), token.to_string());
        match token {
            TokenTree::Group(group) => {
                let kinds = [
                    Delimiter::None,
                    Delimiter::Parenthesis,
                    Delimiter::Brace,
                    Delimiter::Bracket,
                ];
                let kind = kinds
                    .iter()
                    .position(|kind| *kind == group.delimiter())
                    .unwrap();
                let [open, close] =
                    [group.span_open(), group.span_close()].map(|span| span_row(span, spans));
                pushed(&mut self.subtrees, [open, close, kind, 0, 0]) << 2
            }
            TokenTree::Literal(_) => {
                let (kind, text, suffix) = literal_parts(&written);
                let suffix = if suffix.is_empty() {
                    NONE
                } else {
                    pushed(&mut self.texts, suffix.into())
                };
                pushed(
                    &mut self.literals,
                    [span, pushed(&mut self.texts, text.into()), kind, suffix],
                ) << 2
                    | 1
            }
            TokenTree::Punct(sign) => {
                pushed(
                    &mut self.puncts,
                    [
                        span,
                        sign.as_char() as usize,
                        usize::from(sign.spacing() == Spacing::Joint),
                    ],
                ) << 2
                    | 2
            }
            TokenTree::Ident(_) => {
                pushed(
                    &mut self.idents,
                    [span, pushed(&mut self.texts, written), 0],
                ) << 2
                    | 3
            }
        }
    }
}

/// The kind, the text and the suffix of a literal.
fn literal_parts(written: &str) -> (usize, &str, &str) {
    let hashes = written.len() - written.trim_end_matches('#').len();
    match written.chars().next().unwrap() {
        '"' => (STRING, &written[1..written.len() - 1], ""),
        '\'' => (CHAR, &written[1..written.len() - 1], ""),
        'r' => (
            RAW_STRING + (hashes << 8),
            &written[2 + hashes..written.len() - 1 - hashes],
            "",
        ),
        _ => {
            let (number, suffix) =
                written.split_at(written.find(char::is_alphabetic).unwrap_or(written.len()));
            (
                if number.contains('.') { FLOAT } else { INTEGER },
                number,
                suffix,
            )
        }
    }
}

/// A group of a reply as text. Literals show without their quotes.
fn shown(tree: &Value, group: usize) -> String {
    let number = |table: &str, index: usize| tree[table][index].as_u64().unwrap() as usize;
    let text = |index: usize| tree["text"][index].as_str().unwrap_or_default().to_owned();
    let token = |index| {
        let code = number("token_tree", index);
        match (code & 3, code >> 2) {
            (0, row) => shown(tree, row),
            (1, row) => {
                text(number("literal", 4 * row + 1)) + &text(number("literal", 4 * row + 3))
            }
            (2, row) => char::from_u32(number("punct", 3 * row + 1) as u32)
                .unwrap()
                .to_string(),
            (_, row) => text(number("ident", 3 * row + 1)),
        }
    };
    let tokens: Vec<_> = (number("subtree", 5 * group + 3)..number("subtree", 5 * group + 4))
        .map(token)
        .collect();
    let brackets = ["  ", "()", "{}", "[]"][number("subtree", 5 * group + 2)];
    format!("{}{}{}", &brackets[..1], tokens.join(" "), &brackets[1..])
}
