//! Runs of literal notation as constant tables.
//!
//! A run is a byte string of instructions. Calls of one form are written once, with their numbers and
//! texts in rows.

use std::collections::HashMap;

use musikla_syntax::Span;
use musikla_syntax::instructions::Instruction;
use musikla_syntax::tree::Node;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::Generator;
use super::literal::{Callee, Form, Item, Slot};
use crate::code::{hidden, hidden_at, private};

/// The calls of one form in a run.
struct Calls {
    /// The first of them.
    form: Form,
    rows: Vec<Vec<Node>>,
    /// The row of each distinct list of arguments, by its text.
    indices: HashMap<String, u32>,
}

impl Generator<'_> {
    /// A run as `Music`.
    pub(super) fn table(&mut self, run: Vec<Item>) -> TokenStream {
        let (mut bytes, mut bar_checks) = (Vec::new(), Vec::new());
        let (mut calls, mut indices) = (Vec::<Calls>::new(), HashMap::new());
        for item in run {
            let instruction = match item {
                Item::Plain(instruction) => instruction,
                Item::BarPlace(place) => {
                    bar_checks.push(place);
                    continue;
                }
                Item::Call(form, row) => {
                    let call = *indices.entry(form.to_string()).or_insert_with(|| {
                        calls.push(Calls {
                            form,
                            rows: Vec::new(),
                            indices: HashMap::new(),
                        });
                        calls.len() - 1
                    });
                    let Calls { rows, indices, .. } = &mut calls[call];
                    let written: Vec<_> = row
                        .iter()
                        .map(|value| value.span.of(self.source.text()))
                        .collect();
                    let row = *indices.entry(written.join(";")).or_insert_with(|| {
                        rows.push(row);
                        rows.len() as u32 - 1
                    });
                    Instruction::Call(call as u32, row)
                }
            };
            instruction.encode(&mut bytes);
        }
        let (bytes, places) = (Literal::byte_string(&bytes), self.places(&bar_checks));
        if calls.is_empty() {
            return private!(self.library, hidden() => run(#bytes, #places));
        }
        let arms: Vec<_> = calls.iter().map(|calls| self.arm(calls)).collect();
        // Hygiene does not keep a variable apart from a constant of the same name.
        let (root, indices) = (self.library.at(hidden()), 0..calls.len() as u32);
        private!(self.library, hidden() => run_with_calls(#bytes, #places, &mut |__musikla_call, __musikla_row, __musikla_operands| {
            match __musikla_call {
                #(#indices => #arms)*
                _ => #root::Music::empty(),
            }
        }))
    }

    /// A line with the file's name, then one with the line of each place in it. There are no
    /// columns, which rustc would count in quadratic time on a long line.
    fn places(&self, places: &[Span]) -> String {
        let mut text = String::new();
        for (file, line) in places
            .iter()
            .map_while(|place| self.source.file_and_line(*place))
        {
            if text.is_empty() {
                text = file;
            }
            text += &format!("\n{line}");
        }
        text
    }

    /// The block that makes any of some calls.
    fn arm(&mut self, calls: &Calls) -> TokenStream {
        let first_row = calls.rows[0].iter().enumerate();
        let names: Vec<_> = first_row
            .map(|(index, value)| {
                format_ident!(
                    "__musikla_argument{index}",
                    span = self.hidden_at(value.span)
                )
            })
            .collect();
        let call = self.call_of_form(&calls.form, &mut names.iter().map(|name| quote!(#name)));
        let call = private!(self.library, self.hidden_at(calls.form.place) => item(#call));
        if names.is_empty() {
            return quote_spanned!(hidden()=> { #call });
        }
        let rows = calls.rows.iter().map(|row| {
            let values = row.iter().map(|value| self.value(value));
            quote_spanned!(hidden()=> (#(#values,)*))
        });
        // Borrowed, the rows become a constant.
        quote_spanned!(hidden()=> {
            let __musikla_rows = &[#(#rows),*];
            let (#(#names,)*) = __musikla_rows[__musikla_row];
            #call
        })
    }

    fn call_of_form(
        &mut self,
        form: &Form,
        values: &mut impl Iterator<Item = TokenStream>,
    ) -> TokenStream {
        let span = hidden_at(self.source.last_span(form.place));
        let function = match &form.callee {
            Callee::Named(name) => self.name(name),
            Callee::Operator(function) => self.operator_function(function, form.place),
        };
        let arguments = form.slots.iter().map(|slot| match slot {
            Slot::Music => quote_spanned!(span=> __musikla_operands.music()),
            Slot::Call(inner) => self.call_of_form(inner, values),
            _ => values.next().unwrap_or_default(),
        });
        quote_spanned!(span=> #function(#(#arguments),*))
    }
}
