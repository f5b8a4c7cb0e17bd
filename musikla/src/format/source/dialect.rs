//! The two places where notation is read.

/// Where notation is to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// In a `.mkl` script.
    Script,
    /// Between the braces of `music! { }`, where `c'` is written `c!`.
    Macro,
}
