//! Numbers of any Rust type, for arguments: the notation has no `as`.

use super::Fraction;
use crate::Result;

/// An integer of any type, a float or a [`Fraction`].
#[diagnostic::on_unimplemented(message = "`{Self}` is not a number")]
pub trait Numeric: sealed::Numeric {}

/// An integer of any type.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a whole number")]
pub trait Integer: Numeric + sealed::Integer {}

mod sealed {
    use super::{Fraction, Result};

    pub trait Numeric {
        fn fraction(self) -> Result<Fraction>;
    }

    pub trait Integer: Sized {
        fn widened(self) -> i128;

        /// Every range that we accept is far narrower, so what is cut off stays out of range.
        fn saturated(self) -> i32 {
            self.widened().clamp(i32::MIN.into(), i32::MAX.into()) as i32
        }
    }
}

macro_rules! numbers {
    ($($type:ty => |$number:ident| $fraction:expr;)*) => {$(
        impl Numeric for $type {}
        impl sealed::Numeric for $type {
            fn fraction(self) -> Result<Fraction> {
                let $number = self;
                $fraction
            }
        }
    )*};
}

numbers! {
    Fraction => |number| Ok(number);
    f64 => |number| Fraction::from_f64(number);
    // Through its shortest decimals, so that `0.1_f32` is a tenth too.
    f32 => |number| Fraction::from_f64(number.to_string().parse().unwrap_or(f64::NAN));
}

macro_rules! integers {
    ($($type:ty)*) => {$(
        numbers! {
            $type => |number| Ok(i64::try_from(number as i128).unwrap_or(i64::MAX).into());
        }

        impl Integer for $type {}
        impl sealed::Integer for $type {
            fn widened(self) -> i128 {
                self as i128
            }
        }
    )*};
}

integers!(i8 i16 i32 i64 isize u8 u16 u32 u64 usize);
