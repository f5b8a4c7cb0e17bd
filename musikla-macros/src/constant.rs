//! `pitch!` and `chord!`.

use musikla_syntax::rules::pitch::SpelledPitch;
use musikla_syntax::steps::{PLAIN, Step, lower};
use musikla_syntax::tree::Node;
use musikla_syntax::{Diagnostic, Span};
use proc_macro2::TokenStream;
use quote::quote_spanned;

use crate::code::{Library, hidden, private};
use crate::expand::Expansion;
use crate::source::Source;

pub fn pitch(library: &Library, source: &Source, statements: &[Node]) -> Expansion {
    match pitches(statements).as_deref() {
        Some([only]) => Ok(constant(library, only)),
        _ => Err(wrong(
            source,
            "`pitch!` takes one note with no length",
            "write `pitch!(^F)` or `pitch!(c!)`",
        )),
    }
}

pub fn chord(library: &Library, source: &Source, statements: &[Node]) -> Expansion {
    let Some(pitches) = pitches(statements) else {
        return Err(wrong(
            source,
            "`chord!` takes one chord with no length",
            "write `chord! { Am }` or `chord! { CEG }`",
        ));
    };
    let pitches = pitches.iter().map(|pitch| constant(library, pitch));
    let chord = private!(library, hidden() => chord(&[#(#pitches),*]));
    Ok(quote_spanned!(hidden()=> const { #chord }))
}

/// The pitches of the statements, if they are one note or chord with no length.
pub fn pitches(statements: &[Node]) -> Option<Vec<SpelledPitch>> {
    let [only] = statements else { return None };
    let mut steps = Vec::new();
    let pitch = |step| match step {
        Step::Tone(step, alteration) | Step::Note(step, alteration, 1, 1) => Some(SpelledPitch {
            step: step.into(),
            alteration: if alteration == PLAIN {
                0
            } else {
                alteration.into()
            },
        }),
        _ => None,
    };
    lower(only, &mut steps).then(|| steps.into_iter().map(pitch).collect())?
}

fn constant(library: &Library, SpelledPitch { step, alteration }: &SpelledPitch) -> TokenStream {
    let pitch = private!(library, hidden() => pitch(#step, #alteration));
    quote_spanned!(hidden()=> const { #pitch })
}

fn wrong(source: &Source, message: &str, help: &str) -> Vec<Diagnostic> {
    vec![Diagnostic::new(Span::new(0, source.text().len()), message).help(help)]
}
