//! `pitch!` and `chord!`.

use musikla_syntax::steps::{PLAIN, Step, lower};
use musikla_syntax::tree::Nodes;
use musikla_syntax::{Diagnostic, Span};
use proc_macro::TokenStream;

use crate::code::Library;
use crate::source::Source;

type Expansion = Result<TokenStream, Vec<Diagnostic>>;

pub fn pitch(library: &Library, source: &Source, statements: &Nodes) -> Expansion {
    match pitches(statements).as_deref() {
        Some([only]) => Ok(library.code(only, &[])),
        _ => Err(wrong(
            source,
            "`pitch!` takes one note with no length",
            "write `pitch!(^F)` or `pitch!(c!)`",
        )),
    }
}

pub fn chord(library: &Library, source: &Source, statements: &Nodes) -> Expansion {
    match pitches(statements) {
        Some(all) => Ok(library.code(&format!("const {{ #p::chord(&[{}]) }}", all.join(",")), &[])),
        None => Err(wrong(
            source,
            "`chord!` takes one chord with no length",
            "write `chord![Am]` or `chord![CEG]`",
        )),
    }
}

/// A template for each pitch, if the statements are one note or chord with no length.
fn pitches(statements: &Nodes) -> Option<Vec<String>> {
    let [only] = &**statements else { return None };
    let mut steps = Vec::new();
    let constant = |step| match step {
        Step::Tone(step, alteration) | Step::Note(step, alteration, 1, 1) => {
            let alteration = if alteration == PLAIN { 0 } else { alteration };
            Some(format!("const {{ #p::pitch({step}, {alteration}) }}"))
        }
        _ => None,
    };
    lower(only, &mut steps).then(|| steps.into_iter().map(constant).collect())?
}

fn wrong(source: &Source, message: &str, help: &str) -> Vec<Diagnostic> {
    vec![Diagnostic::new(Span::new(0, source.text().len()), message).help(help)]
}
