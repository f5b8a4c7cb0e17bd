//! Which way the stems, rests, ties and slurs of a voice point.

use musikla_syntax::document::{Entry, Part, Stem};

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

    /// That of a voice, known by its own staff and its index there, for what it has on the staff
    /// `drawn` in one bar. It has none if it shows nothing there.
    pub fn of(part: &Part, bar: usize, voice: (usize, usize), drawn: usize) -> Option<Self> {
        let mut sides = Vec::new();
        for (home, staff) in part.staves.iter().enumerate() {
            for (index, entries) in staff.measures[bar].voices.iter().enumerate() {
                let seen = entries
                    .iter()
                    .filter(|entry| !entry.is_hidden && drawn_staff(entry, home) == drawn);
                let is_upward = home < drawn || home == drawn && sides.len() % 2 == 0;
                let usual = if is_upward { Stem::Up } else { Stem::Down };
                let stated = seen
                    .clone()
                    .filter(|entry| entry.grace.is_none())
                    .find_map(|entry| entry.stem);
                sides.extend(
                    seen.take(1)
                        .map(|_| ((home, index), stated.unwrap_or(usual))),
                );
            }
        }
        let place = sides.iter().position(|(other, _)| *other == voice)?;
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

/// A chord that spans two staves stays on that of its voice.
pub(super) fn drawn_staff(entry: &Entry, home: usize) -> usize {
    let mut crossings = entry.heads.iter().map(|head| head.crossing);
    let crossing = crossings
        .next()
        .filter(|first| crossings.all(|other| other == *first));
    home.saturating_add_signed(crossing.unwrap_or(0).into())
}

pub(super) fn stem_command(stem: Option<Stem>) -> &'static str {
    match stem {
        Some(Stem::Up) => r"\stemUp",
        Some(Stem::Down) => r"\stemDown",
        None => r"\stemNeutral",
    }
}
