//! Runs of literal notation as constant tables.
//!
//! A macro names each distinct step once. A run is then a byte string of their numbers, which costs
//! rustc next to nothing however long it is.

use std::collections::HashMap;

use musikla_syntax::steps::Step;
use proc_macro::{Literal, Span, TokenStream};

use crate::code::{Library, token};

/// A step as a template.
pub fn template(step: Step) -> String {
    format!("#p::Step::{step:?}")
}

/// A line with the file's name, then one with each place in it.
fn places(spans: impl Iterator<Item = Span>) -> String {
    let mut text = String::new();
    for span in spans {
        if text.is_empty() {
            text = span.file();
        }
        // No column: rustc counts it from the start of the line, in quadratic time on a long one.
        text += &format!("\n{}", span.line());
    }
    text
}

/// The distinct steps of one macro.
#[derive(Default)]
pub struct Tables {
    numbers: HashMap<Step, u32>,
    listed: String,
}

impl Tables {
    /// A run as `Music`.
    pub fn run(
        &mut self,
        library: &Library,
        steps: &[Step],
        bar_checks: impl Iterator<Item = Span>,
    ) -> TokenStream {
        let mut order = Vec::new();
        for step in steps {
            let next = self.numbers.len() as u32;
            let number = self.numbers.entry(*step).or_insert_with(|| {
                self.listed += &format!("{step:?},");
                next
            });
            order.extend_from_slice(&number.to_le_bytes()[..3]);
        }
        library.code(
            "#p::run(__MUSIKLA_STEPS, #0, #1)",
            &[
                token(Literal::byte_string(&order)),
                token(Literal::string(&places(bar_checks))),
            ],
        )
    }

    /// The constant that the runs refer to.
    pub fn declaration(&self, library: &Library) -> TokenStream {
        if self.numbers.is_empty() {
            return TokenStream::new();
        }
        let listed = &self.listed;
        library.code(
            &format!("const __MUSIKLA_STEPS: &[#p::Step] = {{ use #p::Step::*; &[{listed}] }};"),
            &[],
        )
    }
}
