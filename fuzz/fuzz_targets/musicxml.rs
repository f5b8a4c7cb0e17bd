//! The MusicXML reader. `reading.rs` says what is checked, and how to run it.

#![no_main]

mod reading;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| reading::check(b"<?xml", bytes));
