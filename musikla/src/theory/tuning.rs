//! The strings and frets of an instrument.

use std::{
    fmt,
    str::FromStr,
    sync::{Arc, Mutex, PoisonError},
};

use musikla_syntax::{suggest::closest, tables::tunings::TUNINGS};

use super::{Key, Pitch};
use crate::{Error, Result};

const MOST_STRINGS: usize = 64;
const MOST_FRETS: u8 = 48;
const USUAL_FRETS: u8 = 24;

static REGISTERED: Mutex<Vec<(String, Tuning)>> = Mutex::new(Vec::new());

/// The open strings of a fretted instrument, with its capo. The default is the guitar.
///
/// It parses from a name or a list of pitches, either followed by `capo N` if there is one.
///
/// ```
/// use musikla::theory::Tuning;
///
/// let tuning: Tuning = "drop_d capo 2".parse()?;
/// assert_eq!(tuning.to_string(), "D2 A2 D3 G3 B3 E4 capo 2");
/// assert_eq!(tuning.stop(6, "G2".parse()?).map(|stop| stop.fret), Some(3));
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tuning(Arc<Neck>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Neck {
    strings: Vec<Pitch>,
    capo: u8,
    frets: u8,
}

/// A place on the neck.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Stop {
    /// The string, from 1 for the top line of a tab.
    pub string: u8,
    /// The fret, counted from the capo. An open string is 0.
    pub fret: u8,
}

impl Tuning {
    /// These open strings, from the bottom line of a tab to the top one, with 24 frets.
    ///
    /// # Errors
    /// With no string, or more than 64.
    pub fn new(strings: impl IntoIterator<Item = Pitch>) -> Result<Self> {
        let strings: Vec<_> = strings.into_iter().take(MOST_STRINGS + 1).collect();
        if !(1..=MOST_STRINGS).contains(&strings.len()) {
            return Err(Error::value(format!(
                "a tuning has 1 to {MOST_STRINGS} strings"
            )));
        }
        Ok(Self(Arc::new(Neck {
            strings,
            capo: 0,
            frets: USUAL_FRETS,
        })))
    }

    /// The tuning with a name in the [`library`](Self::library).
    ///
    /// # Errors
    /// If none has that name.
    pub fn named(name: &str) -> Result<Self> {
        let library = Self::library();
        if let Some((_, tuning)) = library.iter().find(|(known, _)| known == name) {
            return Ok(tuning.clone());
        }
        let help = match closest(name, library.iter().map(|(known, _)| known.as_str())) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => "name one such as `guitar`, or list the strings, as in `E1 A1 D2 G2`".into(),
        };
        Err(Error::value(format!("no tuning is named `{name}`")).with_help(help))
    }

    /// Every named tuning: those that were registered, then the built-in ones.
    pub fn library() -> Vec<(String, Self)> {
        let mut all = REGISTERED
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone();
        for (name, strings) in TUNINGS {
            if all.iter().all(|(known, _)| known != name) {
                all.extend(Self::listed(strings).map(|tuning| (name.to_string(), tuning)));
            }
        }
        all
    }

    /// Adds it to the library for the rest of the process, in place of any other of that name.
    pub fn register(self, name: impl Into<String>) {
        let name = name.into();
        let mut registered = REGISTERED.lock().unwrap_or_else(PoisonError::into_inner);
        registered.retain(|(known, _)| *known != name);
        registered.push((name, self));
    }

    fn listed(text: &str) -> Result<Self> {
        let strings = text.split_whitespace().map(str::parse);
        Self::new(strings.collect::<Result<Vec<_>>>()?)
    }

    /// The same strings with a capo at a fret, or with none at 0.
    ///
    /// # Errors
    /// If the neck has no such fret.
    pub fn with_capo(self, fret: i32) -> Result<Self> {
        let frets = self.0.frets;
        match u8::try_from(fret) {
            Ok(capo) if capo <= frets => Ok(Self(Arc::new(Neck {
                capo,
                ..Neck::clone(&self.0)
            }))),
            _ => Err(Error::value(format!("capo {fret} is outside 0-{frets}"))),
        }
    }

    /// The same strings on a neck with so many frets.
    ///
    /// # Errors
    /// Below the capo or above 48.
    pub fn with_frets(self, count: i32) -> Result<Self> {
        let capo = self.0.capo;
        match u8::try_from(count) {
            Ok(frets) if (capo..=MOST_FRETS).contains(&frets) => Ok(Self(Arc::new(Neck {
                frets,
                ..Neck::clone(&self.0)
            }))),
            _ => Err(Error::value(format!(
                "this neck has {capo} to {MOST_FRETS} frets, not {count}"
            ))),
        }
    }

    /// The open strings without the capo, from the bottom line of a tab to the top one.
    pub fn strings(&self) -> &[Pitch] {
        &self.0.strings
    }

    /// The fret of the capo, or 0.
    pub fn capo(&self) -> u8 {
        self.0.capo
    }

    /// The frets of the whole neck.
    pub fn frets(&self) -> u8 {
        self.0.frets
    }

    /// Where a string sounds a pitch, if it can.
    pub fn stop(&self, string: u8, pitch: Pitch) -> Option<Stop> {
        let fret = pitch.midi().checked_sub(self.open_key(string)?)?;
        (fret <= self.frets() - self.capo()).then_some(Stop { string, fret })
    }

    /// What sounds at a place, if the neck has it.
    pub fn pitch(&self, stop: Stop) -> Option<Pitch> {
        let key = i32::from(self.open_key(stop.string)?) + i32::from(stop.fret);
        Key::default()
            .spell(key)
            .ok()
            .filter(|_| stop.fret <= self.frets() - self.capo())
    }

    fn open_key(&self, string: u8) -> Option<u8> {
        let index = self.strings().len().checked_sub(string.into())?;
        Some(self.strings().get(index)?.midi() + self.capo())
    }
}

impl Default for Tuning {
    fn default() -> Self {
        Self::listed(TUNINGS[0].1).expect("the table holds valid tunings")
    }
}

impl FromStr for Tuning {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (strings, capo) = match text.split_once(" capo ") {
            Some((strings, capo)) => (strings.trim(), Some(capo.trim())),
            None => (text.trim(), None),
        };
        let is_list = strings
            .split_whitespace()
            .next()
            .is_some_and(|first| first.parse::<Pitch>().is_ok());
        let tuning = if is_list {
            Self::listed(strings)
        } else {
            Self::named(strings)
        }?;
        let Some(capo) = capo else {
            return Ok(tuning);
        };
        let fret = capo
            .parse()
            .map_err(|_| Error::value(format!("`{capo}` is not a fret for a capo")))?;
        tuning.with_capo(fret)
    }
}

impl fmt::Display for Tuning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.strings().iter().map(Pitch::to_string).collect();
        f.write_str(&names.join(" "))?;
        match self.capo() {
            0 => Ok(()),
            capo => write!(f, " capo {capo}"),
        }
    }
}
