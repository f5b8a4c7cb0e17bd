//! The macros, used as a program would use them.

mod agreement;
mod conformance;
mod control;
mod splices;
