//! SoundFonts: collections of sampled instruments.

mod bank;
mod patch;
pub(super) mod region;
mod riff;
mod system;
mod tables;

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};
use std::{fmt, fs, io, path::Path};

use super::{builtin, decode};
use crate::theory::{Instrument, Program};
use crate::{Error, ErrorKind, Result};
use bank::Bank;
pub(super) use patch::{Draft, Patch};

pub(super) const DRUM_BANK: u16 = 128;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct PresetId {
    pub bank: u16,
    /// Counted from 0.
    pub program: u16,
}

impl From<&Instrument> for PresetId {
    fn from(instrument: &Instrument) -> Self {
        Self {
            bank: instrument.bank().into(),
            program: u16::from(instrument.program().get()) - 1,
        }
    }
}

/// A collection of instruments in the SF2 or SF3 format. Clones share one copy.
///
/// Opening a font reads and checks only its index. An instrument's samples are loaded when it is
/// first played or [asked for](Self::instrument), and then kept.
///
/// ```no_run
/// use musikla::{Music, synth::SoundFont, theory::Pitch};
///
/// let harps = SoundFont::load("harps.sf2")?;
/// let note = Music::from(Pitch::MIDDLE_C).with(harps.instrument(0, 47)?);
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone)]
pub struct SoundFont(Arc<Font>);

type LazyPatch = Arc<OnceLock<Result<Arc<Patch>>>>;

struct Font {
    name: String,
    /// The built-in font has none.
    bank: Option<Bank>,
    patches: Mutex<HashMap<PresetId, LazyPatch>>,
}

impl SoundFont {
    fn new(name: String, bank: Option<Bank>) -> Self {
        Self(Arc::new(Font {
            name,
            bank,
            patches: Mutex::default(),
        }))
    }

    /// The 128 General MIDI programs and a drum kit, synthesised by the library itself.
    pub fn builtin() -> Self {
        static FONT: LazyLock<SoundFont> =
            LazyLock::new(|| SoundFont::new("the built-in font".into(), None));
        FONT.clone()
    }

    /// The General MIDI font that is installed on this computer, if a sound one is found.
    pub fn system() -> Option<Self> {
        static FONT: LazyLock<Option<SoundFont>> =
            LazyLock::new(|| system::candidates().find_map(|path| SoundFont::load(path).ok()));
        FONT.clone()
    }

    /// Opens a font file, and keeps it open.
    ///
    /// # Errors
    /// If the file is missing or damaged, or is an SF3 and the `decode` feature is off.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let file = open_file(path)?;
        Self::open(path.display().to_string(), Box::new(file))
    }

    /// A font in memory, such as one from `include_bytes!`.
    ///
    /// # Errors
    /// If it is damaged, or is an SF3 and the `decode` feature is off.
    pub fn from_bytes(bytes: impl AsRef<[u8]> + Send + 'static) -> Result<Self> {
        Self::open("a font in memory".into(), Box::new(io::Cursor::new(bytes)))
    }

    fn open(name: String, source: Box<dyn riff::Source>) -> Result<Self> {
        let bank = Bank::open(source).map_err(|cause| {
            Error::new(
                ErrorKind::Format,
                format!("cannot use this SoundFont: {cause}"),
            )
            .at(&name)
        })?;
        if bank.is_compressed() {
            decode::require("an SF3 font").map_err(|error| error.at(&name))?;
        }
        Ok(Self::new(name, Some(bank)))
    }

    /// Loads one of the font's presets, for a voice to play whatever font the others use.
    ///
    /// Programs count from 1, as in the notation. Bank 0 is General MIDI, and 128 holds drum kits.
    ///
    /// ```
    /// use musikla::{Voice, synth::SoundFont};
    ///
    /// let lead = Voice::new().named("lead").with(SoundFont::builtin().instrument(0, 81)?);
    /// assert!(SoundFont::builtin().instrument(5, 81).is_err());
    /// # Ok::<(), musikla::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the font has no such preset, or its samples are damaged.
    pub fn instrument(&self, bank: i32, program: i32) -> Result<Instrument> {
        let instrument = Instrument::from(Program::new(program)?).in_bank(bank)?;
        let id = PresetId::from(&instrument);
        let nearest = self.nearest(id);
        if nearest != id {
            return Err(Error::value(format!(
                "this SoundFont has no program {program} in bank {bank}"
            ))
            .at(&self.0.name)
            .with_help(format!(
                "programs count from 1; it has program {} in bank {}",
                u32::from(nearest.program) + 1,
                nearest.bank
            )));
        }
        self.patch(id)?;
        Ok(instrument.with_font(self.0.clone()))
    }

    /// The font that an instrument was taken from.
    pub(super) fn of(instrument: &Instrument) -> Option<Self> {
        instrument.font()?.clone().downcast().ok().map(Self)
    }

    fn nearest(&self, id: PresetId) -> PresetId {
        self.0
            .bank
            .as_ref()
            .map_or_else(|| builtin::nearest(id), |bank| bank.nearest(id))
    }

    /// The preset, or the nearest that the font has, ready to play.
    pub(super) fn patch(&self, id: PresetId) -> Result<Arc<Patch>> {
        let id = self.nearest(id);
        // The map is not locked while loading, so that one slow instrument holds up no other.
        let slot = self
            .0
            .patches
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(id)
            .or_default()
            .clone();
        let load = || {
            let name = format!(
                "{}, bank {}, program {}",
                self.0.name,
                id.bank,
                u32::from(id.program) + 1
            );
            let draft = self
                .0
                .bank
                .as_ref()
                .map_or_else(|| builtin::draft(id), |bank| bank.draft(id));
            match draft.and_then(|draft| draft.finish(&name)) {
                Ok(patch) => Ok(Arc::new(patch)),
                Err(cause) => Err(Error::new(
                    ErrorKind::Format,
                    format!("cannot use this instrument: {cause}"),
                )
                .at(name)),
            }
        };
        slot.get_or_init(load).clone()
    }
}

/// Opens a regular file: a pipe or a device could hang, or never end.
pub(super) fn open_file(path: &Path) -> Result<fs::File> {
    let opened = fs::metadata(path).and_then(|metadata| match metadata.is_file() {
        true => fs::File::open(path),
        false => Err(io::Error::other("it is not a regular file")),
    });
    opened.map_err(|cause| Error::io("read", path, cause))
}

impl fmt::Debug for SoundFont {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SoundFont").field(&self.0.name).finish()
    }
}
