//! The macros, used as a program would use them.

mod agreement;
mod checked;
mod compiler;
mod conformance;
mod control;
mod editor;
mod function_table;
mod habits;
mod lints;
mod pieces;
mod signs;
mod songs;
mod splices;
mod tables;
mod verdicts;
