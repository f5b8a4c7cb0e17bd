//! Which way the stems, rests, ties and slurs of a voice point.

use musikla_syntax::document::{Entry, Measure, Stem};

/// One of LilyPond's settings for a voice among others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct VoiceSetting {
    pub command: &'static str,
    pub stem: Option<Stem>,
}

impl VoiceSetting {
    pub const ALONE: Self = Self {
        command: r"\oneVoice",
        stem: None,
    };

    /// That of a voice in one bar, unless it shows nothing there.
    pub fn in_measure(measure: &Measure, voice: usize) -> Option<Self> {
        let is_seen = |entries: &[Entry]| entries.iter().any(|entry| !entry.is_hidden);
        let seen = measure.voices.iter().enumerate();
        let seen = seen.filter(|(_, entries)| is_seen(entries));
        let sides: Vec<_> = (seen.enumerate())
            .map(|(rank, (index, entries))| {
                let main = entries.iter().filter(|entry| entry.grace.is_none());
                let usual = if rank % 2 == 0 { Stem::Up } else { Stem::Down };
                (
                    index,
                    main.filter_map(|entry| entry.stem).next().unwrap_or(usual),
                )
            })
            .collect();
        let place = sides.iter().position(|(index, _)| *index == voice)?;
        let stem = sides[place].1;
        let is_inner = sides[..place].iter().any(|(_, other)| *other == stem);
        let command = match (stem, is_inner) {
            _ if sides.len() == 1 => return Some(Self::ALONE),
            (Stem::Up, false) => r"\voiceOne",
            (Stem::Down, false) => r"\voiceTwo",
            (Stem::Up, true) => r"\voiceThree",
            (Stem::Down, true) => r"\voiceFour",
        };
        Some(Self {
            command,
            stem: Some(stem),
        })
    }
}

pub(super) fn stem_command(stem: Option<Stem>) -> &'static str {
    match stem {
        Some(Stem::Up) => r"\stemUp",
        Some(Stem::Down) => r"\stemDown",
        None => r"\stemNeutral",
    }
}
