//! Where events come from.

#[cfg(feature = "terminal")]
pub(crate) mod console;
#[cfg(feature = "global-keys")]
mod desktop;
mod global;
mod listen;
mod midi;
mod terminal;

use std::{fmt, sync::Weak};

pub use global::GlobalKeys;
pub use midi::MidiInput;
pub use terminal::Terminal;

use super::InputEvent;
use crate::{Error, Result, Warning};

/// A source of events: the terminal, a MIDI port, or whatever the user writes.
///
/// ```
/// use musikla::keyboard::*;
///
/// struct Doorbell;
///
/// impl Input for Doorbell {
///     fn start(&mut self, feed: Feed) -> musikla::Result<()> {
///         let key = "z".parse()?;
///         std::thread::spawn(move || {
///             feed.send(InputEvent::press(key));
///             feed.send(InputEvent::release(key));
///             feed.quit();
///         });
///         Ok(())
///     }
/// }
///
/// let take = Performance::listen(Doorbell, &musikla::Music::empty())?;
/// assert_eq!(take.events().count(), 2);
/// # Ok::<(), musikla::Error>(())
/// ```
pub trait Input: Send {
    /// Begins to send events to `feed`, from any thread, and returns. Dropping the input ends that.
    ///
    /// # Errors
    /// If the device cannot be opened.
    fn start(&mut self, feed: Feed) -> Result<()>;

    /// Whether it also reports what is typed in the terminal, which the studio must then not play
    /// a second time.
    fn hears_terminal(&self) -> bool {
        false
    }
}

impl<I: Input + ?Sized> Input for Box<I> {
    fn start(&mut self, feed: Feed) -> Result<()> {
        (**self).start(feed)
    }

    fn hears_terminal(&self) -> bool {
        (**self).hears_terminal()
    }
}

/// What an input can report.
pub(super) enum Report {
    Event(InputEvent),
    ReleaseAll,
    Warning(Warning),
    End(Result<()>),
}

pub(super) trait Listener: Send + Sync {
    fn hear(&self, source: usize, report: Report);
}

/// The way from one input to whatever listens. Once that is gone, it ignores everything.
#[derive(Clone)]
pub struct Feed {
    pub(super) listener: Weak<dyn Listener>,
    pub(super) source: usize,
}

impl Feed {
    /// Plays an event now. Its actions run on this thread, so never call it from an audio thread.
    pub fn send(&self, event: InputEvent) {
        self.report(Report::Event(event));
    }

    /// Releases every key that is down, as when a window loses the focus.
    pub fn release_all(&self) {
        self.report(Report::ReleaseAll);
    }

    /// Tells the player about a shortcoming.
    pub fn warn(&self, warning: Warning) {
        self.report(Report::Warning(warning));
    }

    /// Ends the playing.
    pub fn quit(&self) {
        self.report(Report::End(Ok(())));
    }

    /// Ends the playing with an error.
    pub fn fail(&self, error: Error) {
        self.report(Report::End(Err(error)));
    }

    fn report(&self, report: Report) {
        if let Some(listener) = self.listener.upgrade() {
            listener.hear(self.source, report);
        }
    }
}

impl fmt::Debug for Feed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Feed").finish_non_exhaustive()
    }
}
