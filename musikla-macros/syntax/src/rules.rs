//! What the notation means. The player, scripts and the compile-time checks all use these rules,
//! so that they reach one verdict in the same words.

pub mod arguments;
pub mod arithmetic;
pub mod bars;
pub mod dynamics;
pub mod fermatas;
mod fraction;
pub mod functions;
pub mod pitch;
pub mod signatures;
pub mod spans;
pub mod symbols;
pub mod timing;

pub use fraction::Fraction;
