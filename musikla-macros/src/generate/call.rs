//! Calls. A macro cannot see which function a name stands for, so where the library's function
//! needs something special, the type checker decides.

use std::slice::from_ref;

use musikla_syntax::check::literal_fault;
use musikla_syntax::lexer::words::is_notation;
use musikla_syntax::rules::arithmetic::Number;
use musikla_syntax::rules::functions::{Function, Timing};
use musikla_syntax::tree::{Argument, ExprKind, Name};
use musikla_syntax::{Diagnostic, Span};
use proc_macro2::{Ident, TokenStream};
use quote::quote_spanned;

use super::Generator;
use crate::code::{hidden, private};

/// The most arguments that `__private::call` takes.
const MOST_DISPATCHED: usize = 8;

/// How the notation may write the arguments of a library function, though Rust cannot.
#[derive(PartialEq, Eq)]
pub enum Liberty {
    /// One list as several arguments.
    Several,
    /// `setinstrument` with no bank.
    NoBank,
}

impl Liberty {
    pub fn of(name: &Name, arguments: &[Argument]) -> Option<Self> {
        let function = Function::shared(&name.text)?;
        match arguments.len() {
            1 if function.timing == Timing::Instrument => Some(Self::NoBank),
            2.. if function.takes_several() => Some(Self::Several),
            _ => None,
        }
    }
}

/// The library's function and the mistake in some numbers, if the bare check has left it out
/// because the name may be the user's own.
fn fault_if_ours(name: &Name, arguments: &[Argument]) -> Option<(&'static Function, Diagnostic)> {
    let function = Function::shared(&name.text).filter(|function| !function.is_known_by_name())?;
    let are_numbers = arguments
        .iter()
        .all(|argument| Number::of_literals(&argument.value).is_some());
    (are_numbers && arguments.len() <= function.arity())
        .then(|| literal_fault(function, arguments))?
        .map(|fault| (function, fault))
}

/// Whether a call is written in Rust just as it is in the notation.
pub(super) fn is_plain(name: &Name, arguments: &[Argument]) -> bool {
    Liberty::of(name, arguments).is_none() && fault_if_ours(name, arguments).is_none()
}

impl Generator<'_> {
    pub(super) fn named_call(
        &mut self,
        name: &Name,
        arguments: &[Argument],
        place: Span,
    ) -> TokenStream {
        let (mut function, span) = (self.name(name), self.hidden_at(place));
        // rustfmt writes `music!(C (D))` as `music!(C(D))`.
        if name.text.starts_with(char::is_uppercase) && is_notation(&name.text) {
            let hinted = self.with_hint(
                function,
                place,
                "for_a_note_leave_a_space_and_write_music_with_braces_which_rustfmt_keeps",
            );
            function = quote_spanned!(span=> (#hinted));
        }
        let call = match Liberty::of(name, arguments) {
            None => self.call(function, arguments, place),
            Some(Liberty::Several) if arguments.len() > MOST_DISPATCHED => {
                let parts = arguments
                    .iter()
                    .map(|argument| self.group(from_ref(&argument.value)));
                quote_spanned!(span=> #function([#(#parts),*]))
            }
            Some(_) => {
                let arguments = self.dispatched_arguments(name, arguments, place);
                private!(self.library, span => call(#function, #arguments))
            }
        };
        match fault_if_ours(name, arguments).filter(|_| self.source.options().checks_music) {
            Some((function, fault)) => {
                let refusal = self.refusal(name, function, arguments, &fault);
                quote_spanned!(span=> { #refusal #call })
            }
            None => call,
        }
    }

    pub(super) fn call(
        &mut self,
        function: TokenStream,
        arguments: &[Argument],
        place: Span,
    ) -> TokenStream {
        let span = self.source.last_span(place);
        let arguments = arguments.iter().map(|argument| self.value(&argument.value));
        quote_spanned!(span=> #function(#(#arguments),*))
    }

    /// The arguments as one value for `__private::call`.
    fn dispatched_arguments(
        &mut self,
        name: &Name,
        arguments: &[Argument],
        place: Span,
    ) -> TokenStream {
        let (span, liberty) = (self.hidden_at(place), Liberty::of(name, arguments));
        let values: Vec<_> = arguments
            .iter()
            .map(|Argument { value, .. }| {
                let mut inner = value;
                while let ExprKind::Group(items) = &inner.kind
                    && let [only] = &**items
                {
                    inner = only;
                }
                // Among phrases, `$a + 2` is a transposition whatever `$a` holds.
                let is_phrase = liberty == Some(Liberty::Several)
                    && matches!(inner.kind, ExprKind::Chain(..))
                    && Number::of_literals(inner).is_none();
                if is_phrase {
                    self.group(from_ref(value))
                } else {
                    self.value(value)
                }
            })
            .collect();
        match liberty {
            Some(Liberty::NoBank) => private!(self.library, span => WithBank(#(#values,)* 0)),
            _ => quote_spanned!(span=> (#(#values,)*)),
        }
    }

    /// A statement that fails to compile with the words of `fault`, if the name is that function.
    fn refusal(
        &mut self,
        name: &Name,
        function: &Function,
        arguments: &[Argument],
        fault: &Diagnostic,
    ) -> TokenStream {
        let (written, given) = (
            self.name(name),
            self.dispatched_arguments(name, arguments, name.span),
        );
        let (root, ours) = (
            self.library.at(hidden()),
            Ident::new(function.name, hidden()),
        );
        let types = [written, quote_spanned!(hidden()=> #root::#ours)]
            .map(|function| private!(self.library, hidden() => type_of(&#function, #given)));
        let span = self.hidden_at(fault.span);
        let comparison = private!(self.library, span => Types(#(#types),*).compare());
        let (message, help) = (&fault.message, fault.help.iter());
        quote_spanned!(span=> {
            #[diagnostic::on_unimplemented(message = #message #(, label = #help)*)]
            trait InRange {}
            #[diagnostic::do_not_recommend]
            impl InRange for () {}
            let _: &dyn InRange = &#comparison;
        })
    }
}
