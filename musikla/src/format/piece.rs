//! Music loaded from a file.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use musikla_syntax::document::Credits;

use super::load::{InputFormat, LoadOptions, LoadedFile, MAX_SIZE};
use crate::score::{PerformedFile, PerformedPart};
use crate::theory::{Instrument, Key, Meter, Tempo};
use crate::{Context, Error, ErrorKind, Music, Result, Warning};

/// A MIDI, ABC, MusicXML, Guitar Pro or tab file, as parts and as warnings of what was left out.
///
/// ```
/// # if !cfg!(feature = "import") { return Ok(()); }
/// use musikla::format::Piece;
///
/// let piece = Piece::from_bytes("X:1\nK:G\nV:1 name=Fiddle\n~GABc|\nV:2 name=Drone\nG,4|")?;
/// let fiddle = piece.part("Fiddle").unwrap().music();
/// assert_eq!(fiddle.notes()?.len(), 4);
/// assert_eq!(piece.warnings()[0].message(), "the decoration !roll! is not kept");
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Piece {
    credits: Credits,
    performance: PerformedFile,
    parts: Vec<Part>,
    tunes: Vec<u32>,
    warnings: Vec<Warning>,
}

/// One track, voice or staff of a [`Piece`].
///
/// ```
/// # if !cfg!(feature = "import") { return Ok(()); }
/// use musikla::{Music, format::Piece};
///
/// let duet = Piece::from_bytes("X:1\nK:C\nV:1 name=Tune\ncde|\nV:2 name=Bass\nC,3|")?;
/// let others = duet.parts().iter().filter(|part| part.name() != Some("Tune"));
/// let backing = Music::parallel(others);
/// assert_eq!(backing.notes()?.len(), 1);
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Part {
    opening: Context,
    conductor: Music,
    notes: Music,
}

impl Piece {
    /// Reads a file. Its content tells its format, whatever its extension says.
    ///
    /// # Errors
    /// If the file cannot be read, is of another format, or is too damaged to give any note.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(path, &LoadOptions::new())
    }

    /// As [`load`](Self::load), with options.
    ///
    /// # Errors
    /// Also if the chosen tune is not in the file.
    pub fn load_with(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Self> {
        let path = path.as_ref();
        let mut bytes = Vec::new();
        let read = File::open(path)
            .and_then(|file| file.take(MAX_SIZE as u64 + 1).read_to_end(&mut bytes));
        read.map_err(|cause| Error::io("read", path, cause))?;
        let mut piece = Self::read(&bytes, InputFormat::of_path(path), options)
            .map_err(|error| error.in_file(path.display()))?;
        for warning in &mut piece.warnings {
            let place = warning
                .place()
                .map(|place| format!(", {place}"))
                .unwrap_or_default();
            *warning =
                Warning::new(warning.message()).at(format_args!("{}{place}", path.display()));
        }
        Ok(piece)
    }

    /// Reads the contents of a file, such as `include_bytes!` gives.
    ///
    /// # Errors
    /// If they are of another format, or too damaged to give any note.
    pub fn from_bytes(bytes: impl AsRef<[u8]>) -> Result<Self> {
        Self::from_bytes_with(bytes, &LoadOptions::new())
    }

    /// As [`from_bytes`](Self::from_bytes), with options.
    ///
    /// # Errors
    /// Also if the chosen tune is not among them.
    pub fn from_bytes_with(bytes: impl AsRef<[u8]>, options: &LoadOptions) -> Result<Self> {
        Self::read(bytes.as_ref(), None, options)
    }

    /// For the `musikla` program: whether a file is one to load, rather than a script.
    #[doc(hidden)]
    pub fn recognises(path: impl AsRef<Path>, bytes: &[u8]) -> bool {
        let path = path.as_ref();
        let is_script = path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("mkl"));
        match super::detect::source_of(bytes) {
            // These have no signature, and a script may quote them in its comments and strings.
            Some(InputFormat::Abc | InputFormat::Tab) => !is_script,
            Some(_) => true,
            None => InputFormat::of_path(path).is_some(),
        }
    }

    fn read(bytes: &[u8], expected: Option<InputFormat>, options: &LoadOptions) -> Result<Self> {
        if bytes.len() > MAX_SIZE {
            return Err(Error::new(
                ErrorKind::Limit,
                format!(
                    "this file is larger than the limit of {} MB",
                    MAX_SIZE >> 20
                ),
            ));
        }
        let LoadedFile {
            credits,
            performance,
            tunes,
            warnings,
        } = super::detect::contents(bytes, expected, options)?;
        let part = |PerformedPart { opening, music }: &PerformedPart| {
            Some(Part {
                opening: opening.clone()?,
                conductor: performance.conductor.clone(),
                notes: music.clone(),
            })
        };
        Ok(Self {
            credits,
            parts: performance.parts.iter().filter_map(part).collect(),
            performance,
            tunes,
            warnings,
        })
    }

    /// All parts together.
    pub fn music(&self) -> Music {
        self.arranged(|_, part| part)
    }

    /// All parts together, each changed by its index.
    pub(crate) fn arranged(&self, change: impl Fn(usize, Music) -> Music) -> Music {
        self.performance.arranged(change)
    }

    /// The title, if the file gives one.
    pub fn title(&self) -> Option<&str> {
        self.credits.title.as_deref()
    }

    /// The composer, if the file names one.
    pub fn composer(&self) -> Option<&str> {
        self.credits.composer.as_deref()
    }

    /// The parts that have notes, in the file's order.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The part with exactly this name.
    pub fn part(&self, name: &str) -> Option<&Part> {
        self.parts.iter().find(|part| part.name() == Some(name))
    }

    /// The `X:` numbers of all the tunes in an ABC file. Other formats have none.
    pub fn tune_numbers(&self) -> &[u32] {
        &self.tunes
    }

    /// What was skipped, mended or lost: one warning for each kind, at its first place.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl Part {
    /// The part alone. It keeps the tempo changes and the length of the whole piece.
    pub fn music(&self) -> Music {
        self.conductor.clone().alongside(self.notes.clone())
    }

    /// The name in the file. Parts that would share one are numbered: `Violin`, `Violin 2`.
    pub fn name(&self) -> Option<&str> {
        self.opening.name()
    }

    /// The instrument of its first note.
    pub fn instrument(&self) -> &Instrument {
        self.opening.instrument()
    }

    /// The tempo at its first note.
    pub fn tempo(&self) -> Tempo {
        self.opening.tempo()
    }

    /// The meter at its first note.
    pub fn meter(&self) -> Meter {
        self.opening.meter()
    }

    /// The key in which its first note sounds, if the file gives one.
    pub fn key(&self) -> Option<Key> {
        self.opening.key()
    }
}

impl From<Piece> for Music {
    fn from(piece: Piece) -> Self {
        piece.music()
    }
}

impl From<&Piece> for Music {
    fn from(piece: &Piece) -> Self {
        piece.music()
    }
}

impl From<Part> for Music {
    fn from(part: Part) -> Self {
        part.music()
    }
}

impl From<&Part> for Music {
    fn from(part: &Part) -> Self {
        part.music()
    }
}

impl Music {
    /// Reads a MIDI, ABC, MusicXML, Guitar Pro or tab file. [`Piece`] also gives its parts and warnings.
    ///
    /// ```no_run
    /// let song = musikla::Music::load("song.mid")?;
    /// (song + 2).save("higher.mid")?;
    /// # Ok::<(), musikla::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the file cannot be read, is of another format, or is too damaged to give any note.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Piece::load(path).map(Self::from)
    }

    /// As [`load`](Self::load), from the contents of a file.
    ///
    /// ```
    /// # if !cfg!(feature = "import") { return Ok(()); }
    /// let scale = musikla::Music::from_bytes(b"X:1\nK:D\nDEFG ABcd|")?;
    /// assert_eq!(scale.notes()?.len(), 8);
    /// # Ok::<(), musikla::Error>(())
    /// ```
    ///
    /// # Errors
    /// If they are of another format, or too damaged to give any note.
    pub fn from_bytes(bytes: impl AsRef<[u8]>) -> Result<Self> {
        Piece::from_bytes(bytes).map(Self::from)
    }
}
