//! What the program says on standard error. A closed stream is no reason to stop.

use std::fmt::Display;
use std::io::{IsTerminal, Write, stderr};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use musikla::theory::Time;

/// Work that ends sooner than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(400);
const REDRAW: Duration = Duration::from_millis(100);
const BAR_WIDTH: usize = 30;
const CLEAR_LINE: &str = "\r\x1b[K";

pub fn error(error: &anyhow::Error) {
    note(error_text(error));
}

pub fn error_text(error: &anyhow::Error) -> String {
    labelled("error", "1;31", format_args!("{error:#}"))
}

pub fn warning(message: impl Display) {
    note(labelled("warning", "1;33", message));
}

pub fn note(message: impl Display) {
    let _ = writeln!(stderr(), "{message}");
}

/// Whether a terminal shows standard error, and its user has not asked for no colour.
pub fn has_colour() -> bool {
    is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

pub fn is_terminal() -> bool {
    stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

fn labelled(label: &str, colour: &str, message: impl Display) -> String {
    match has_colour() {
        true => format!("\x1b[{colour}m{label}\x1b[0m: {message}"),
        false => format!("{label}: {message}"),
    }
}

/// A progress bar, which appears only on a terminal and only for slow work.
pub struct Progress {
    name: String,
    /// When it is next drawn, and whether it is on the screen.
    state: Mutex<(Instant, bool)>,
}

impl Progress {
    pub fn new(name: String) -> Self {
        Self {
            name,
            state: Mutex::new((Instant::now() + PATIENCE, false)),
        }
    }

    pub fn show(&self, done: Time, total: Time) {
        let Ok(mut state) = self.state.lock() else {
            return;
        };
        if Instant::now() < state.0 || !is_terminal() {
            return;
        }
        *state = (Instant::now() + REDRAW, true);
        let share = (done.as_secs_f64() / total.as_secs_f64()).min(1.0);
        let bar = "#".repeat((share * BAR_WIDTH as f64) as usize);
        let _ = write!(
            stderr(),
            "{CLEAR_LINE}{} [{bar:BAR_WIDTH$}] {:3.0}%",
            self.name,
            share * 100.0
        );
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.state.get_mut().is_ok_and(|(_, is_shown)| *is_shown) {
            let _ = write!(stderr(), "{CLEAR_LINE}");
        }
    }
}
