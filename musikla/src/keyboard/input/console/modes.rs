//! Changing the terminal's modes, and changing them back whatever happens.
//!
//! Everything goes to standard error, since standard output may carry music.

use std::{
    io::{self, IsTerminal, stderr, stdout},
    sync::{
        Arc, LazyLock,
        atomic::{AtomicBool, Ordering::SeqCst},
    },
};

use crossterm::{
    cursor,
    event::{self, KeyboardEnhancementFlags as Enhancements},
    execute, terminal,
};

use super::Wishes;

/// Handlers cannot be taken back, so they stay and do the default thing while nobody plays.
struct Signals {
    is_idle: Arc<AtomicBool>,
    /// As `is_idle`, but it stays off once the terminal is lost: that SIGHUP may come late, and
    /// must not kill a program that is finishing its files.
    minds_hangup: Arc<AtomicBool>,
    has_come: Arc<AtomicBool>,
}

static SIGNALS: LazyLock<Signals> = LazyLock::new(|| {
    let signals = Signals {
        is_idle: Arc::new(AtomicBool::new(true)),
        minds_hangup: Arc::new(AtomicBool::new(true)),
        has_come: Arc::default(),
    };
    #[cfg(unix)]
    for (signal, is_fatal) in {
        use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
        [
            (SIGHUP, &signals.minds_hangup),
            (SIGINT, &signals.is_idle),
            (SIGTERM, &signals.is_idle),
        ]
    } {
        // Without the handlers only `kill` goes unnoticed.
        let _ = signal_hook::flag::register_conditional_default(signal, Arc::clone(is_fatal));
        let _ = signal_hook::flag::register(signal, Arc::clone(&signals.has_come));
    }
    signals
});

/// Whether a signal has asked the program to end.
pub(super) fn is_interrupted() -> bool {
    SIGNALS.has_come.load(SeqCst)
}

#[derive(Debug)]
pub(super) struct Modes {
    wishes: Wishes,
    /// Unknown if the terminal cannot be asked. One that has none ignores the request for them.
    pub has_releases: Option<bool>,
    is_reporting: bool,
}

impl Modes {
    pub fn enter(wishes: Wishes) -> io::Result<Self> {
        if !stderr().is_terminal() {
            return Err(io::Error::other("standard error is not a terminal"));
        }
        if !SIGNALS.is_idle.swap(false, SeqCst) {
            return Err(io::Error::other("other keyboards are being played in it"));
        }
        SIGNALS.minds_hangup.store(false, SeqCst);
        SIGNALS.has_come.store(false, SeqCst);
        let mut modes = Self {
            wishes,
            has_releases: Some(false),
            is_reporting: false,
        };
        terminal::enable_raw_mode()?;
        // Each screen has keyboard modes of its own, so it comes first.
        if wishes.screen {
            execute!(
                stderr(),
                terminal::EnterAlternateScreen,
                terminal::Clear(terminal::ClearType::All)
            )?;
        }
        execute!(stderr(), event::EnableFocusChange)?;
        // Pasted text must not play as notes. The old Windows console cannot tell it apart.
        let _ = execute!(stderr(), event::EnableBracketedPaste);
        if wishes.mouse {
            execute!(stderr(), event::EnableMouseCapture)?;
        }
        // crossterm writes its question to standard output, where it would damage a file or a pipe.
        modes.has_releases = match stdout().is_terminal() {
            _ if cfg!(windows) => Some(true),
            true => Some(terminal::supports_keyboard_enhancement().unwrap_or(false)),
            false => None,
        };
        modes.report_releases(true)?;
        Ok(modes)
    }

    /// While releases are reported, Shift+4 arrives as such and not as `$`, so typing turns it off.
    pub fn report_releases(&mut self, is_wanted: bool) -> io::Result<()> {
        if cfg!(windows) || self.has_releases == Some(false) || is_wanted == self.is_reporting {
            return Ok(());
        }
        self.is_reporting = is_wanted;
        if !is_wanted {
            return execute!(stderr(), event::PopKeyboardEnhancementFlags);
        }
        let flags = Enhancements::DISAMBIGUATE_ESCAPE_CODES
            | Enhancements::REPORT_EVENT_TYPES
            | Enhancements::REPORT_ALL_KEYS_AS_ESCAPE_CODES;
        execute!(stderr(), event::PushKeyboardEnhancementFlags(flags))
    }
}

/// Each step is tried, whichever of them fail.
impl Drop for Modes {
    fn drop(&mut self) {
        let _ = self.report_releases(false);
        if self.wishes.mouse {
            let _ = execute!(stderr(), event::DisableMouseCapture);
        }
        let _ = execute!(
            stderr(),
            event::DisableFocusChange,
            event::DisableBracketedPaste
        );
        if self.wishes.screen {
            let _ = execute!(stderr(), terminal::LeaveAlternateScreen, cursor::Show);
        }
        let is_restored = terminal::disable_raw_mode().is_ok();
        SIGNALS
            .minds_hangup
            .store(is_restored && !is_interrupted(), SeqCst);
        SIGNALS.is_idle.store(true, SeqCst);
    }
}
