//! The `musikla` program: plays, converts and engraves scripts and music files.

mod arguments;
mod config;
mod files;
mod interrupt;
mod keyboards;
mod list;
mod prompt;
mod report;
mod session;
mod source;
mod stage;
mod target;
mod watch;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use anyhow::Result;
use musikla::ErrorKind;

use arguments::Arguments;
use session::Session;

fn main() -> ExitCode {
    let arguments = Arguments::read(std::env::args_os()).unwrap_or_else(|error| error.exit());
    let Err(error) = run(arguments) else {
        return ExitCode::SUCCESS;
    };
    if let Some(wrong_call) = error.downcast_ref::<clap::Error>() {
        wrong_call.exit();
    }
    let ours = error.downcast_ref::<musikla::Error>();
    let cause = error
        .downcast_ref::<io::Error>()
        .or_else(|| ours?.downcast_ref());
    // A reader such as `head` has had all that it wants.
    if cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    if ours.is_some_and(|error| error.kind() == ErrorKind::Cancelled) {
        report::note("interrupted: the unfinished files were left as they were");
        return ExitCode::from(interrupt::STATUS);
    }
    report::error(&error);
    ExitCode::FAILURE
}

fn run(arguments: Arguments) -> Result<()> {
    let session = Session::new(arguments)?;
    let Arguments {
        list,
        watch,
        file,
        code,
        check,
        ..
    } = &session.arguments;
    if let Some(listing) = list {
        list::print(*listing, &session)
    } else if *watch {
        watch::run(&session)
    } else if file.is_none() && code.is_none() && !check && io::stdin().is_terminal() {
        prompt::run(&session)
    } else {
        session.run_once()
    }
}
