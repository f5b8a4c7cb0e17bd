//! A piece as a Rust function with a `music!` for each part.

use musikla_syntax::rules::functions::Function;

use super::lines::indented;
use super::names::{Identifiers, selection};
use super::parts::{PrintedPart, Printout};
use super::tokens::comment;

/// Rust's keywords, and the functions that the notation calls.
const RESERVED: &str = "abstract as async await become bend box break cc const continue crate do dyn else enum extern \
    false final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self \
    setinstrument static struct super trait true try type typeof unsafe unsized use virtual where while yield";

pub(super) fn function(printout: &Printout) -> String {
    let mut identifiers = Identifiers::default();
    let mut variables = Vec::new();
    let is_composed = printout.conductor.is_some() || printout.parts.iter().any(composes);
    let mut body = String::new();
    for printed in &printout.parts {
        let name = printed.part.to_string().to_lowercase();
        let variable = identifiers.make(&name, |word| {
            RESERVED.split(' ').any(|reserved| reserved == word)
                || is_composed && Function::shared(word).is_some()
        });
        let notation = format!(
            "{} {}",
            selection(&printed.part.instrument, |_| true),
            printed.body
        );
        body += &format!(
            "    let {variable} = music! {{\n{}\n    }};\n\n",
            indented(&notation, 8)
        );
        // Debug formatting escapes a name, so that it stays one string.
        let naming = printed
            .part
            .name
            .as_ref()
            .map(|name| format!(".with(Voice::new().named({name:?}))"));
        variables.push(format!(
            "        {variable}{},\n",
            naming.unwrap_or_default()
        ));
    }
    let all = match variables.is_empty() {
        true => "Music::empty()".to_owned(),
        false => format!("Music::parallel([\n{}    ])", variables.concat()),
    };
    body += &match &printout.conductor {
        Some(line) => format!(
            "    let parts = {all};\n    let conductor = music! {{\n{}\n    }};\n\n    conduct(parts, conductor)",
            indented(line, 8)
        ),
        None => format!("    {all}"),
    };
    for (method, text) in [
        ("titled", &printout.credits.title),
        ("composed_by", &printout.credits.composer),
    ] {
        body.extend(
            text.as_ref()
                .map(|text| format!("\n    .{method}({text:?})")),
        );
    }
    let imports = match is_composed {
        true => "{compose::*, prelude::*}",
        false => "prelude::*",
    };
    let remarks = [&printout.credits.subtitle, &printout.credits.lyricist];
    let remarks = remarks.into_iter().flatten();
    let remarks: String = remarks.map(|line| comment("//", line)).collect();
    format!(
        "{remarks}use musikla::{imports};\n\n/// The whole piece.\npub fn piece() -> Music {{\n{body}\n}}\n"
    )
}

/// Whether a part calls a function that the prelude lacks. A string stands only in such a call.
fn composes(printed: &PrintedPart) -> bool {
    let mut calls = printed.body.split_inclusive('(');
    calls.any(|before| {
        let name = before
            .strip_suffix('(')
            .and_then(|rest| rest.rsplit([' ', '\n', '(']).next());
        name.is_some_and(|name| !["", "cc", "bend", "setinstrument"].contains(&name))
    })
}
