//! What a part is played on.

use std::{any::Any, fmt, hash, ops::RangeInclusive, sync::Arc};

use musikla_syntax::rules::arguments::BANK;
use musikla_syntax::tables::{limits::DRUM_BANK, players::PlayerId, programs, ranges};

use super::{Pitch, Program, levels::checked};
use crate::{Error, Result};

/// A General MIDI program or percussion kit, in a bank. The default is the piano.
///
/// ```
/// use musikla::theory::Instrument;
///
/// let violin = Instrument::named("violin")?;
/// assert_eq!(violin.program().get(), 41);
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Instrument {
    program: Program,
    bank: u8,
    percussion: bool,
    player: Option<PlayerId>,
    font: Option<FontHandle>,
}

/// The font that an instrument comes from. Only the synthesizer knows its type.
#[derive(Clone)]
struct FontHandle(Arc<dyn Any + Send + Sync>);

impl Instrument {
    /// The percussion kit with this program. Program 1 is the standard kit.
    pub fn kit(program: Program) -> Self {
        Self {
            percussion: true,
            ..program.into()
        }
    }

    /// The instrument of a predefined voice, such as `violin`, `soprano` or `drums`.
    ///
    /// # Errors
    /// If no voice has that name.
    pub fn named(name: &str) -> Result<Self> {
        match programs::program(name) {
            _ if let Some(player) = PlayerId::named(name) => Ok(Self::of_player(player)),
            Some(program) => Ok(Program::clamped(program.into()).into()),
            None if name == programs::DRUMS => Ok(Self::kit(Program::default())),
            None => Err(Error::value(format!("no instrument is named `{name}`"))),
        }
    }

    pub(crate) fn of_player(player: PlayerId) -> Self {
        Self {
            player: Some(player),
            ..Program::clamped(player.get().program.into()).into()
        }
    }

    /// The name of its part, if it shares its program with other instruments, as `soprano` does.
    pub(crate) fn title(&self) -> Option<&'static str> {
        Some(self.player?.get().title)
    }

    /// As [`name`](Self::name), but `soprano` is not `choir_aahs`.
    pub(crate) fn voice_name(&self) -> &'static str {
        self.player.map_or(self.name(), |player| player.get().voice)
    }

    /// The same program in another bank. Bank 128 holds the percussion kits, as in a SoundFont.
    ///
    /// # Errors
    /// Outside 0-128.
    pub fn in_bank(self, bank: i32) -> Result<Self> {
        let bank = checked(bank, &BANK)? as u8;
        let percussion = bank == DRUM_BANK;
        Ok(Self {
            bank: if percussion { 0 } else { bank },
            percussion,
            player: self.player.filter(|_| !percussion),
            ..self
        })
    }

    /// The program.
    pub const fn program(&self) -> Program {
        self.program
    }

    /// The bank: 0 for General MIDI, 128 for percussion.
    pub const fn bank(&self) -> u8 {
        if self.percussion {
            DRUM_BANK
        } else {
            self.bank
        }
    }

    /// Whether each key is a drum. Transposition, octave and key leave such notes alone.
    pub const fn is_percussion(&self) -> bool {
        self.percussion
    }

    /// The General MIDI name of its program, as the notation spells it.
    pub fn name(&self) -> &'static str {
        if self.percussion {
            return programs::DRUMS;
        }
        programs::NAMES[usize::from(self.program.get() - 1)]
    }

    /// The sounding pitches that a player of the real instrument can reach. For drums,
    /// synthesizers and effects it is all the MIDI keys.
    pub fn range(&self) -> RangeInclusive<Pitch> {
        let (lowest, highest) = match self.player {
            Some(player) => player.get().range,
            None if self.percussion => (0, 127),
            None => ranges::of_program(self.program.get()),
        };
        let pitch = |key: u8| Pitch::from_midi(key.into()).unwrap_or(Pitch::MIDDLE_C);
        pitch(lowest)..=pitch(highest)
    }

    /// A General MIDI program from the same font.
    pub(crate) fn with_program(&self, program: Program) -> Self {
        Self {
            font: self.font.clone(),
            ..program.into()
        }
    }

    pub(crate) fn with_font(self, font: Arc<dyn Any + Send + Sync>) -> Self {
        Self {
            font: Some(FontHandle(font)),
            ..self
        }
    }

    pub(crate) fn font(&self) -> Option<&Arc<dyn Any + Send + Sync>> {
        self.font.as_ref().map(|font| &font.0)
    }
}

impl From<Program> for Instrument {
    fn from(program: Program) -> Self {
        Self {
            program,
            ..Self::default()
        }
    }
}

/// The name as a part is labelled, such as `Church Organ`.
impl fmt::Display for Instrument {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(title) = self.title() {
            return f.pad(title);
        }
        let words = self
            .name()
            .split('_')
            .map(|word| word[..1].to_uppercase() + &word[1..]);
        f.pad(&words.collect::<Vec<_>>().join(" "))
    }
}

impl PartialEq for FontHandle {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for FontHandle {}

impl hash::Hash for FontHandle {
    fn hash<H: hash::Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).cast::<()>().hash(state);
    }
}

impl fmt::Debug for FontHandle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("SoundFont")
    }
}
