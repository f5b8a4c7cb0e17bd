//! A piece as a Rust function with a `music!` for each part.

use super::lines::indented;
use super::names::{Identifiers, selection};
use super::parts::Printout;

/// Rust's keywords, and the functions that the notation calls.
const RESERVED: &str = "abstract as async await become bend box break cc const continue crate do dyn else enum extern \
    false final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self \
    setinstrument static struct super trait true try type typeof unsafe unsized use virtual where while yield";

pub(super) fn function(printout: &Printout) -> String {
    let mut identifiers = Identifiers::default();
    let mut variables = Vec::new();
    let mut body = String::new();
    for printed in &printout.parts {
        let name = printed.part.to_string().to_lowercase();
        let variable = identifiers.make(&name, |word| {
            RESERVED.split(' ').any(|reserved| reserved == word)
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
    body += &match variables.is_empty() {
        true => "    Music::empty()".to_owned(),
        false => format!("    Music::parallel([\n{}    ])", variables.concat()),
    };
    for (method, text) in [
        ("titled", &printout.title),
        ("composed_by", &printout.composer),
    ] {
        body.extend(
            text.as_ref()
                .map(|text| format!("\n    .{method}({text:?})")),
        );
    }
    format!(
        "use musikla::prelude::*;\n\n/// The whole piece.\npub fn piece() -> Music {{\n{body}\n}}\n"
    )
}
