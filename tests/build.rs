//! Writes the tests whose notation must be in the source when it compiles.

#[path = "src/calls.rs"]
mod calls;
#[path = "build/conformance.rs"]
mod conformance;
#[path = "build/generated.rs"]
mod generated;
#[path = "build/manual.rs"]
mod manual;
#[path = "src/programs.rs"]
#[allow(dead_code, reason = "only the tests read the scripts")]
mod programs;
#[path = "build/random.rs"]
mod random;

use std::{env, fs, io, path::PathBuf};

fn main() -> io::Result<()> {
    for source in ["conformance", "../README.md", "../docs"] {
        println!("cargo::rerun-if-changed={source}");
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo names the folder"));
    fs::write(out.join("conformance.rs"), conformance::tests()?)?;
    fs::write(out.join("manual.rs"), manual::pages()?)?;
    fs::write(out.join("calls.rs"), generated::library_calls())?;
    fs::write(out.join("programs.rs"), generated::cases())?;
    fs::write(out.join("random.rs"), random::cases())
}
