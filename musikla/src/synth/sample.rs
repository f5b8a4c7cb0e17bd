//! Recorded sounds among the notes.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex, PoisonError, Weak};
use std::{fmt, hash, io::Read, time::SystemTime};

use super::{bus::peak, decode, font::open_file, resample::resample, sampler::Clip};
use crate::music::Extent;
use crate::theory::{Length, Time};
use crate::{CustomEvent, Error, ErrorKind, Music, Result};

const LARGEST_FILE: u64 = 1 << 30;
const LONGEST_MINUTES: u32 = 25;

/// A float file may pass full scale, but nothing that is meant to be heard passes this.
const LOUDEST: f32 = 1000.0;

/// The sound in a file, as music that lasts as long as the sound does.
///
/// Stretch it (`**`) to give it a musical length: the sound is then cut short or followed by
/// silence. A file that cannot be [loaded](Sample::load) is an error when the music is played.
///
/// ```no_run
/// use musikla::prelude::*;
///
/// let hats = sample("hat.wav").stretch(Length::EIGHTH) * 8;
/// ```
pub fn sample(path: impl AsRef<Path>) -> Music {
    Sample::load(path).into()
}

/// A decoded sound. It converts into [`Music`], whose events carry it as a [`CustomEvent`].
///
/// It is played at its own pitch and speed, with the velocity, volume and pan of its voice. Clones
/// share one copy, which is resampled once for each output rate.
///
/// ```no_run
/// use musikla::{synth::Sample, theory::Length};
///
/// let kick = Sample::load("kick.flac")?;
/// let bar = kick.lasting(Length::QUARTER) * 4;
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone)]
pub struct Sample(Arc<Sound>);

struct Sound {
    path: Option<PathBuf>,
    original: Clip,
    rate: u32,
    resampled: Mutex<HashMap<u32, Clip>>,
}

/// A file as it was when it was read, so that an edited one is read again.
type Version = (PathBuf, Option<SystemTime>, u64);

static IN_USE: LazyLock<Mutex<HashMap<Version, Weak<Sound>>>> = LazyLock::new(Mutex::default);

impl Sample {
    /// Decodes a WAV, FLAC, Ogg Vorbis or MP3 file of any rate and number of channels.
    ///
    /// A file that is in use already is not decoded again.
    ///
    /// # Errors
    /// If the file is missing, damaged or over 25 minutes long, or the `decode` feature is off.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let failed = |cause| Error::io("read", path, cause);
        let mut file = open_file(path)?;
        let metadata = file.metadata().map_err(failed)?;
        let version = (
            path.canonicalize().map_err(failed)?,
            metadata.modified().ok(),
            metadata.len(),
        );
        let in_use = || IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(sound) = in_use().get(&version).and_then(Weak::upgrade) {
            return Ok(Self(sound));
        }
        if metadata.len() > LARGEST_FILE {
            return Err(
                Error::new(ErrorKind::Limit, "a sample's file may have at most 1 GiB")
                    .at(path.display()),
            );
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(failed)?;
        let sample = Self::decode(bytes.into(), Some(path.into()))
            .map_err(|error| error.at(path.display()))?;
        let mut in_use = in_use();
        in_use.retain(|_, sound| sound.strong_count() > 0);
        in_use.insert(version, Arc::downgrade(&sample.0));
        Ok(sample)
    }

    /// Decodes a file in memory, such as one from `include_bytes!`.
    ///
    /// # Errors
    /// As for [`load`](Self::load).
    pub fn from_bytes(bytes: impl AsRef<[u8]>) -> Result<Self> {
        Self::decode(bytes.as_ref().into(), None)
    }

    fn decode(bytes: Arc<[u8]>, path: Option<PathBuf>) -> Result<Self> {
        decode::require("a sample")?;
        let unusable = |cause: String| {
            Error::new(
                ErrorKind::Format,
                format!("cannot use this sample: {cause}"),
            )
        };
        let decode::Recording { frames, rate } = decode::decode(bytes).map_err(unusable)?;
        if frames.len() as u64 > u64::from(LONGEST_MINUTES * 60) * u64::from(rate) {
            return Err(unusable(format!(
                "it is longer than {LONGEST_MINUTES} minutes"
            )));
        }
        if !(..LOUDEST).contains(&peak(frames.as_flattened())) {
            return Err(unusable("it holds values that are not sound".into()));
        }
        Ok(Self(Arc::new(Sound {
            path,
            original: frames.into(),
            rate,
            resampled: Mutex::default(),
        })))
    }

    /// How long the sound is.
    pub fn duration(&self) -> Time {
        Time::from_ticks(self.0.original.len() as u64, self.0.rate)
    }

    /// The file that it was loaded from.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// The sound as music of a written length: it is cut short, or followed by silence.
    pub fn lasting(&self, length: Length) -> Music {
        Music::custom(self.clone(), length)
    }

    pub(super) fn clip(&self, rate: u32) -> Clip {
        let Sound {
            original,
            rate: own_rate,
            resampled,
            ..
        } = &*self.0;
        if rate == *own_rate {
            return original.clone();
        }
        let mut clips = resampled.lock().unwrap_or_else(PoisonError::into_inner);
        clips
            .entry(rate)
            .or_insert_with(|| resample(original, *own_rate, rate).collect())
            .clone()
    }
}

impl CustomEvent for Sample {}

/// The whole sound, at any tempo.
impl From<Sample> for Music {
    fn from(sample: Sample) -> Self {
        Self::lazy(move |at| sample.lasting(at.context().length_of(sample.duration())))
            .with_extent(Extent::Finite)
    }
}

/// Samples are equal if one is a clone of the other.
impl PartialEq for Sample {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Sample {}

impl hash::Hash for Sample {
    fn hash<H: hash::Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

impl fmt::Debug for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sample")
            .field("path", &self.0.path)
            .field("duration", &self.duration())
            .finish()
    }
}
