//! ABC. Its grammar is in the syntax crate, since `abc!` reads it when compiling.

#[cfg(feature = "import")]
pub(super) mod read;
#[cfg(feature = "score")]
pub(super) mod write;
