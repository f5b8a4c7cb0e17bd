//! The keys and mouse of every window as an input.

use super::{Feed, Input};
use crate::{
    Result,
    keyboard::{IntoTrigger, Trigger},
};

/// The keyboard and mouse of the whole desktop, with real releases. It needs the `global-keys`
/// feature, and on Linux an X11 display.
///
/// It sees what is typed in other windows, so nothing turns it on unasked. Ctrl+Alt+Shift+C quits.
///
/// ```no_run
/// use musikla::{keyboard::*, studio::Studio};
///
/// Studio::new().keyboard(Keyboard::piano()).input(GlobalKeys::new()).play()?;
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Debug, Default)]
#[must_use]
pub struct GlobalKeys {
    names: Vec<(u32, Trigger)>,
    #[cfg(feature = "global-keys")]
    subscriber: Option<std::sync::Arc<super::desktop::Subscriber>>,
}

impl GlobalKeys {
    /// An input that listens once it is started.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reports the key that has a scan code as another key, whatever it types.
    ///
    /// # Errors
    /// If there is no key of that name.
    pub fn name_code(mut self, code: u32, name: impl IntoTrigger) -> Result<Self> {
        self.names.push((code, name.into_trigger()?));
        Ok(self)
    }
}

impl Input for GlobalKeys {
    #[cfg(feature = "global-keys")]
    fn start(&mut self, feed: Feed) -> Result<()> {
        let subscriber = super::desktop::Subscriber {
            feed,
            names: self.names.clone(),
        };
        super::desktop::subscribe(self.subscriber.insert(subscriber.into()))
    }

    #[cfg(not(feature = "global-keys"))]
    fn start(&mut self, _: Feed) -> Result<()> {
        Err(crate::Error::missing_feature(
            "listening to every window",
            "global-keys",
        ))
    }

    fn hears_terminal(&self) -> bool {
        true
    }
}
