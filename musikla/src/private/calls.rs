//! Calls that fit the library's function of a name as well as a user's own.
//!
//! A macro cannot see which function a name stands for, but the type checker can.

use std::marker::PhantomData;
use std::ops::Deref;

use super::splice::{Item, item};
use crate::Music;

/// The function takes the arguments as they are written.
#[derive(Debug)]
pub struct AsWritten;

/// It takes them as the library's does: as one list, or with a bank.
#[derive(Debug)]
pub struct AsInLibrary;

/// The arguments of `setinstrument(program)`, with the bank that it leaves out.
#[derive(Debug)]
pub struct WithBank<Program, Bank>(pub Program, pub Bank);

/// A function that can be called with a tuple of arguments in one of the two forms.
#[diagnostic::on_unimplemented(
    message = "these arguments do not fit this function",
    label = "the library's `chord`, `sequence` and `together` take music",
    note = "if the function is your own, write `self::` before its name to call it as Rust does"
)]
pub trait Takes<Form, Arguments> {
    type Output;

    fn call_with(self, arguments: Arguments) -> Self::Output;
}

pub fn call<Form, Arguments, F: Takes<Form, Arguments>>(
    function: F,
    arguments: Arguments,
) -> F::Output {
    function.call_with(arguments)
}

macro_rules! arities {
    ($($count:literal: $($argument:ident $type:ident),*;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<Function: FnOnce($($type),*) -> R, R, $($type),*> Takes<AsWritten, ($($type,)*)> for Function {
            type Output = R;

            fn call_with(self, ($($argument,)*): ($($type,)*)) -> R {
                self($($argument),*)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<Function: FnOnce([Music; $count]) -> R, R, $($type: Item),*> Takes<AsInLibrary, ($($type,)*)> for Function {
            type Output = R;

            fn call_with(self, ($($argument,)*): ($($type,)*)) -> R {
                self([$(item($argument).grouped()),*])
            }
        }
    )*};
}

arities! {
    2: a A, b B;
    3: a A, b B, c C;
    4: a A, b B, c C, d D;
    5: a A, b B, c C, d D, e E;
    6: a A, b B, c C, d D, e E, f F;
    7: a A, b B, c C, d D, e E, f F, g G;
    8: a A, b B, c C, d D, e E, f F, g G, h H;
}

#[diagnostic::do_not_recommend]
impl<F: FnOnce(A) -> R, R, A> Takes<AsWritten, (A,)> for F {
    type Output = R;

    fn call_with(self, (only,): (A,)) -> R {
        self(only)
    }
}

#[diagnostic::do_not_recommend]
impl<F: FnOnce(A) -> R, R, A, B> Takes<AsWritten, WithBank<A, B>> for F {
    type Output = R;

    fn call_with(self, WithBank(program, _): WithBank<A, B>) -> R {
        self(program)
    }
}

#[diagnostic::do_not_recommend]
impl<F: FnOnce(A, B) -> R, R, A, B> Takes<AsInLibrary, WithBank<A, B>> for F {
    type Output = R;

    fn call_with(self, WithBank(program, bank): WithBank<A, B>) -> R {
        self(program, bank)
    }
}

/// The type of a function, with whatever is generic in it settled by some arguments.
pub fn type_of<Form, Arguments, F: Takes<Form, Arguments>>(_: &F, _: Arguments) -> PhantomData<F> {
    PhantomData
}

/// Two types. `compare` gives `Same` if they are one, and otherwise `()` by way of `Different`.
#[derive(Debug)]
pub struct Types<A, B>(pub PhantomData<A>, pub PhantomData<B>);

#[derive(Debug)]
pub struct Same;

#[derive(Debug)]
pub struct Different;

impl<T> Types<T, T> {
    pub fn compare(&self) -> Same {
        Same
    }
}

impl<A, B> Deref for Types<A, B> {
    type Target = Different;

    fn deref(&self) -> &Different {
        &Different
    }
}

impl Different {
    pub fn compare(&self) {}
}
