//! The bars of a part in the order of playing.

use musikla_syntax::document::{Allowance, Bar, Direction, Part, Sign, Wholes};

use super::SettingChanges;
use crate::{
    score::convert::meter_of,
    theory::{Key, Meter},
};

pub(super) struct PlayingOrder<'a> {
    pub part: &'a Part,
    pub visits: Vec<PlayedBar<'a>>,
    pub end: Wholes,
}

/// One playing of a bar.
#[derive(Clone, Copy)]
pub(super) struct PlayedBar<'a> {
    pub index: usize,
    pub bar: &'a Bar,
    pub start: Wholes,
    /// From 1, the how manieth time that it is played.
    pub pass: u8,
    /// Whether it is reached by a leap.
    pub is_after_leap: bool,
}

impl<'a> PlayingOrder<'a> {
    pub fn through(part: &'a Part) -> Self {
        let order = part.playing_order(&mut Allowance::for_bytes(usize::MAX));
        let mut passes = vec![0_u8; part.bars.len()];
        let (mut end, mut expected) = (Wholes::ZERO, 0);
        let visit = |index: usize| {
            let (bar, start) = (&part.bars[index], end);
            end += bar.length;
            passes[index] = passes[index].saturating_add(1);
            PlayedBar {
                index,
                bar,
                start,
                pass: passes[index],
                is_after_leap: std::mem::replace(&mut expected, index + 1) != index,
            }
        };
        let visits = order.unwrap_or_default().into_iter().map(visit).collect();
        Self { part, visits, end }
    }

    /// Each direction with its position, each time that it is passed.
    pub fn directions(&self) -> impl Iterator<Item = (Wholes, &'a Direction)> {
        self.visits.iter().flat_map(PlayedBar::directions)
    }

    pub fn meters(&self) -> SettingChanges<Meter> {
        let meter = |visit: &PlayedBar<'_>| (visit.start, meter_of(visit.bar.meter));
        self.visits.iter().map(meter).collect()
    }

    /// The keys that sound.
    pub fn keys(&self) -> SettingChanges<Key> {
        let written = self.visits.iter().flat_map(|visit| {
            let later = visit
                .directions()
                .filter_map(|(at, direction)| match direction.sign {
                    Sign::Key(key) => Some((at, key)),
                    _ => None,
                });
            visit
                .bar
                .key
                .map(|key| (visit.start, key))
                .into_iter()
                .chain(later)
        });
        written
            .map(|(at, key)| (at, Key::of_signature(self.part.transposition.key(key))))
            .collect()
    }
}

impl<'a> PlayedBar<'a> {
    pub fn directions(&self) -> impl Iterator<Item = (Wholes, &'a Direction)> + use<'a> {
        let start = self.start;
        (self.bar.directions.iter()).map(move |direction| (start + direction.offset, direction))
    }

    pub fn end(&self) -> Wholes {
        self.start + self.bar.length
    }
}
