//! Keyboards on a terminal screen, with step entry and a live editor.
//!
//! [`Keyboard::play`] is the short way in, and [`Studio`] has the options.

#[cfg(feature = "terminal")]
mod desk;
#[cfg(all(feature = "terminal", feature = "script"))]
mod editor;
#[cfg(feature = "terminal")]
mod line;
#[cfg(feature = "terminal")]
mod plain;
#[cfg(feature = "script")]
mod reload;
#[cfg(feature = "terminal")]
mod screen;
#[cfg(feature = "terminal")]
mod view;

#[cfg(feature = "script")]
pub use reload::HotReload;

use std::{fmt, path::PathBuf};

use crate::{
    Music, Result,
    keyboard::{Input, Keyboard},
    play::{Player, Settings},
};

/// Plays keyboards in the terminal until Ctrl-C, and shows their bindings, the sounding notes, the
/// beat and the buffers. It needs the `terminal` feature.
///
/// ```no_run
/// use musikla::{keyboard::*, studio::Studio};
///
/// Studio::new()
///     .keyboard(Keyboard::piano() + Keyboard::midi())
///     .input(MidiInput::named("Keystation"))
///     .record("take.csv")
///     .play()?;
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Default)]
#[cfg_attr(
    not(feature = "terminal"),
    allow(dead_code, reason = "nothing can be played")
)]
#[must_use = "a studio does nothing until it is played"]
pub struct Studio {
    keyboards: Vec<Keyboard>,
    music: Vec<Music>,
    inputs: Vec<Box<dyn Input>>,
    record: Option<PathBuf>,
    is_plain: bool,
    messages: Vec<String>,
    stop_when: Option<Box<dyn FnMut() -> bool + Send>>,
    #[cfg(feature = "script")]
    script: Option<crate::script::Script>,
}

impl Studio {
    /// A studio with no keyboards.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a keyboard. All that bind a key answer to it.
    pub fn keyboard(mut self, keyboard: impl Into<Keyboard>) -> Self {
        self.keyboards.push(keyboard.into());
        self
    }

    /// Adds a script's keyboards, also those that it makes later, and shows what it prints.
    ///
    /// A [`Keyboard::repl`] key then opens an editor on it. To hear the script's own music too, give
    /// that to [`music`](Self::music). It needs the `script` feature.
    #[cfg(feature = "script")]
    pub fn script(mut self, script: &crate::script::Script) -> Self {
        self.script = Some(script.clone());
        self
    }

    /// Ends the playing once the closure, which is asked 30 times a second, gives `true`.
    pub fn stop_when(mut self, is_over: impl FnMut() -> bool + Send + 'static) -> Self {
        self.stop_when = Some(Box::new(is_over));
        self
    }

    /// Adds music to play along with, which starts at once.
    pub fn music(mut self, music: impl Into<Music>) -> Self {
        self.music.push(music.into());
        self
    }

    /// Adds an input beside the terminal. With one, the studio also plays where there is no terminal.
    ///
    /// Unless it is given an input other than the computer's keys, it opens every MIDI port once a
    /// keyboard binds MIDI keys.
    pub fn input(mut self, input: impl Input + 'static) -> Self {
        self.inputs.push(Box::new(input));
        self
    }

    /// Writes what is pressed to a [`Performance`](crate::keyboard::Performance) file as it comes.
    pub fn record(mut self, path: impl Into<PathBuf>) -> Self {
        self.record = Some(path.into());
        self
    }

    /// Shows a text from the start, such as how to play.
    pub fn message(mut self, text: impl Into<String>) -> Self {
        self.messages.push(text.into());
        self
    }

    /// Writes plain lines of text in place of the screen, for screen readers.
    ///
    /// Setting the environment variable `MUSIKLA_PLAIN`, or `TERM=dumb`, does the same.
    pub fn plain(mut self, is_plain: bool) -> Self {
        self.is_plain = is_plain;
        self
    }

    /// Plays on the sound card.
    ///
    /// # Errors
    /// As for [`perform`](Self::perform), and if there is no sound card or `live` feature.
    pub fn play(self) -> Result<()> {
        self.keyboards.iter().try_for_each(Keyboard::check)?;
        let player = Player::new(Settings::default())?;
        self.perform(&player).and(player.close())
    }

    /// Plays on a player, whose notices it takes. The player may record, or send to MIDI ports.
    ///
    /// An action that fails is shown, and the playing goes on.
    ///
    /// # Errors
    /// If there is no terminal, a key does not exist, or an input or the sound card fails.
    pub fn perform(self, player: &Player) -> Result<()> {
        #[cfg(feature = "terminal")]
        return desk::perform(self, player);
        #[cfg(not(feature = "terminal"))]
        {
            let _ = player;
            Err(crate::Error::missing_feature(
                "playing in a terminal",
                "terminal",
            ))
        }
    }
}

impl fmt::Debug for Studio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Studio")
            .field("keyboards", &self.keyboards)
            .field("record", &self.record)
            .field("plain", &self.is_plain)
            .finish_non_exhaustive()
    }
}

impl Keyboard {
    /// Plays it in the terminal, on the sound card, until Ctrl-C.
    ///
    /// ```no_run
    /// musikla::keyboard::Keyboard::piano().play()?;
    /// # Ok::<(), musikla::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Studio::play`].
    pub fn play(&self) -> Result<()> {
        Studio::new().keyboard(self).play()
    }
}
