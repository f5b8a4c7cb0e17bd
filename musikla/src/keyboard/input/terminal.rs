//! The terminal as an input.

use super::{Feed, Input};
use crate::Result;

/// The keys of the terminal that the program runs in. It needs the `terminal` feature, but no
/// system library or permission. Ctrl-C quits.
///
/// Where the terminal reports no releases, they are guessed from auto-repeat, with one warning.
/// Dropping the input restores the terminal. So that `kill` does too, SIGTERM, SIGHUP and SIGINT
/// quit while it runs, and have their default effect afterwards.
///
/// ```no_run
/// use musikla::{keyboard::*, play::*};
///
/// let player = Player::new(Settings::default())?;
/// let mut performer = Performer::new(&player, [Keyboard::piano()])?;
/// performer.attach(Terminal::new())?;
/// performer.wait()?;
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Debug, Default)]
#[must_use]
pub struct Terminal {
    has_mouse: bool,
    #[cfg(feature = "terminal")]
    console: Option<super::console::Console>,
}

impl Terminal {
    /// An input that takes the terminal over once it is started.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reports the mouse too, in columns and rows. Text can then not be selected.
    pub fn with_mouse(mut self) -> Self {
        self.has_mouse = true;
        self
    }
}

impl Input for Terminal {
    #[cfg(feature = "terminal")]
    fn start(&mut self, feed: Feed) -> Result<()> {
        use super::console::{Console, Wishes};
        let wishes = Wishes {
            mouse: self.has_mouse,
            screen: false,
            keys: true,
        };
        self.console = Some(Console::open(wishes, feed)?);
        Ok(())
    }

    #[cfg(not(feature = "terminal"))]
    fn start(&mut self, _: Feed) -> Result<()> {
        Err(crate::Error::missing_feature(
            "playing in a terminal",
            "terminal",
        ))
    }

    fn hears_terminal(&self) -> bool {
        true
    }
}
