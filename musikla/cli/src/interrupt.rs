//! Ctrl-C, and the signals that also ask a program to end.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use musikla::{Error, ErrorKind};

/// The status of a program that Ctrl-C kept from finishing.
pub const STATUS: u8 = 130;

/// How often a waiting program looks for news.
pub const MOMENT: Duration = Duration::from_millis(30);

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From here on, one Ctrl-C asks the program to end, and a second ends it at once.
pub fn listen() {
    // Without a handler Ctrl-C still ends the program, and no file is replaced before it is whole.
    let _ = ctrlc::set_handler(|| {
        if IS_INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(STATUS.into());
        }
    });
}

pub fn has_come() -> bool {
    IS_INTERRUPTED.load(Ordering::Relaxed)
}

/// Lets the program go on after a Ctrl-C that only ended one part of it.
pub fn forget() {
    IS_INTERRUPTED.store(false, Ordering::Relaxed);
}

/// An error once Ctrl-C has come.
pub fn check() -> musikla::Result<()> {
    match has_come() {
        true => Err(Error::new(ErrorKind::Cancelled, "interrupted")),
        false => Ok(()),
    }
}

/// Waits a moment, and tells whether to go on.
pub fn pause() -> bool {
    std::thread::sleep(MOMENT);
    !has_come()
}
