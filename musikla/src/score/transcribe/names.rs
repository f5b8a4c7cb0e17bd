//! What a score calls its instruments, and the order in which it lists them.

use std::collections::HashSet;

use crate::{
    music::Part,
    score::instrument_names::{of_voice, row},
    theory::Instrument,
};

/// Where the instruments go that the table lacks: above the guitars, as most carry a tune.
const OTHERS_ABOVE: u8 = 25;

/// Sorts instruments from the top of the page down.
pub(super) fn rank(instrument: &Instrument) -> impl Ord + use<> {
    let known = row(instrument.program().get());
    (known.or(row(OTHERS_ABOVE)), known.is_some())
}

pub(super) fn is_pizzicato(instrument: &Instrument) -> bool {
    instrument.program().get() == 46 && !instrument.is_percussion()
}

pub(super) fn of_instrument(instrument: &Instrument) -> String {
    let (name, instrument) = (None, instrument.clone());
    of_voice(&Part { name, instrument }).0
}

/// A part's name for the first system, and for all later ones. Voices that share it are all named.
pub(super) fn of(voices: &[Part]) -> (String, String) {
    let mut voices: Vec<_> = voices.iter().collect();
    // Only the bowed sound tells which instrument is plucked.
    let bowed: HashSet<_> = (voices
        .iter()
        .filter(|voice| !is_pizzicato(&voice.instrument)))
    .map(ToString::to_string)
    .collect();
    let mut known = HashSet::new();
    voices.retain(|voice| {
        !(is_pizzicato(&voice.instrument) && bowed.contains(&voice.to_string()))
            && known.insert(voice.to_string())
    });
    let (long, short): (Vec<_>, Vec<_>) = voices.into_iter().map(of_voice).unzip();
    (long.join("/"), short.join("/"))
}
