//! What is known where a phrase starts to play.

use super::{Count, GroupStart, Position, Transposition};
use crate::check::settings::{Instrument, Settings};
use crate::check::site::Doubt;
use crate::check::{Obstacle, Voice};
use crate::rules::Fraction;
use crate::{Dialect, Options};

/// The settings and the place in the bar at which a phrase is played.
pub struct Start {
    settings: Settings,
    /// Set unless it is certain to start as a piece does.
    doubt: Option<Doubt>,
}

/// The voice that puts the tempo, the unit length and the meter in doubt.
fn doubted_timing(settings: &Settings, doubt: &Doubt) -> Voice {
    let Voice {
        tempo, unit, meter, ..
    } = settings.voice();
    let timing = Voice {
        tempo,
        unit,
        meter,
        ..Voice::default()
    };
    timing.doubted(doubt)
}

impl Start {
    /// The start of a piece, under the default settings and then these.
    pub fn piece(settings: &Voice) -> Self {
        Self {
            settings: Settings::defaults(false).with(settings),
            doubt: None,
        }
    }

    /// The same, unless an obstacle sets others: a wrong bar is then only a warning.
    pub fn probably(settings: &Voice, obstacle: &Obstacle) -> Self {
        let (settings, doubt) = (Self::piece(settings).settings, obstacle.slight_doubt());
        Self {
            settings: settings.with(&doubted_timing(&settings, &doubt)),
            doubt: Some(doubt),
        }
    }

    /// Anywhere in a piece, under any timing.
    pub(in crate::check) fn elsewhere(obstacle: &Obstacle) -> Self {
        let nameless = Voice::reset().doubted(&obstacle.doubt()).name;
        let voice = Voice {
            name: nameless,
            ..Voice::playing(Instrument::Melodic, None)
        };
        Self::elsewhere_in(&Settings::defaults(false).with(&voice), obstacle)
    }

    /// The same, in the octave and key of these settings.
    pub(super) fn elsewhere_in(settings: &Settings, obstacle: &Obstacle) -> Self {
        Self {
            settings: settings.with(&doubted_timing(settings, &obstacle.doubt())),
            doubt: Some(obstacle.doubt()),
        }
    }

    /// For music that nothing plays. It may be a phrase that still waits for its unit length.
    pub(in crate::check) fn unplayed() -> Self {
        let obstacle = Obstacle::new("nothing here plays it, so its settings are not known")
            .help("play, save or return it, or set `S` and `L` in it");
        let start = Self::probably(&Voice::default(), &obstacle);
        let unit = Voice {
            unit: Voice::reset().doubted(&obstacle.doubt()).unit,
            ..Voice::default()
        };
        Self {
            settings: start.settings.with(&unit),
            ..start
        }
    }

    pub(in crate::check) fn of_bare_text(options: Options, obstacle: &Obstacle) -> Self {
        let settings = Settings::defaults(options.legacy);
        if options.standalone {
            return Self {
                settings,
                doubt: None,
            };
        }
        // A script may be a line of the prompt, after any `O`.
        let is_script = options.dialect == Dialect::Script;
        let octave = Voice::reset().doubted(&obstacle.doubt()).octave;
        let voice = Voice {
            octave: octave.filter(|_| is_script),
            ..Voice::default()
        };
        Self::elsewhere_in(&settings.with(&voice), obstacle)
    }

    /// Whether this is where the music is really heard.
    pub(super) fn is_placed(&self) -> bool {
        Doubt::serious(&self.doubt)
            .or(Doubt::serious(&self.settings.unit.doubt))
            .is_none()
    }

    pub(super) fn position(self) -> Position {
        let mut count = Count::new(Fraction::ZERO, self.settings.whole_time);
        if let Some(doubt) = &self.doubt {
            count.add_doubt(doubt);
        }
        if let Some(obstacle) = Doubt::serious(&self.doubt) {
            count.doubt_pickup(obstacle);
        }
        Position {
            now: Fraction::ZERO,
            settings: self.settings,
            count,
            group_start: GroupStart::At(Fraction::ZERO),
            transposition: Transposition::None,
            imposed: None,
            conducting: None,
            fermatas: None,
            is_endless: false,
        }
    }
}
