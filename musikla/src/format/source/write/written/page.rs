//! The bars that all lines share, and where a `||` holds on every pass.

use musikla_syntax::document::{Bar, Direction, Document, Wholes};
use musikla_syntax::rules::timing::Meter;

use super::form::{self, FormSection};
use crate::{format::losses::Losses, theory::Key};

/// After so many rounds of mending, every bar of the wrong length gets a meter of its own.
const MOST_ROUNDS: usize = 8;

pub(super) struct SourceBars {
    pub bars: Vec<SourceBar>,
    pub sections: Vec<FormSection>,
    /// The indices of the bars in the order of playing.
    pub order: Vec<usize>,
    /// Whether meters can give the lengths of all bars.
    is_checked: bool,
}

pub(super) struct SourceBar {
    pub number: usize,
    /// The distance from the first bar, with each bar counted once.
    pub start: Wholes,
    pub length: Wholes,
    lead_in: Wholes,
    pub meter: Meter,
    pub key: Key,
    /// The first bar of its stretch between signs of the form, which no call can reach out of.
    pub block: usize,
    /// Whether a repeat or a jump leads back to it.
    pub is_returned_to: bool,
}

impl SourceBar {
    pub fn end(&self) -> Wholes {
        self.start + self.length
    }

    fn is_full(&self) -> bool {
        self.lead_in == Wholes::ZERO && self.length == self.meter.bar()
    }

    fn closes(&self) -> bool {
        self.lead_in + self.length == self.meter.bar()
    }

    /// Whether the count of beats runs on from it into `next`.
    fn leads_to(&self, next: &Self) -> bool {
        match next.lead_in == Wholes::ZERO {
            true => self.closes(),
            false => self.meter == next.meter && self.lead_in + self.length == next.lead_in,
        }
    }
}

impl SourceBars {
    pub fn of(document: &Document, sections: Vec<FormSection>, losses: &mut Losses) -> Self {
        let written = &document.parts[0].bars;
        let has_keys = |bars: &&Vec<Bar>| bars.iter().any(|bar| bar.key.is_some());
        let keyed = document.parts.iter().map(|part| &part.bars).find(has_keys);
        if let Some(bar) = written.iter().find(|bar| bar.has_meter_symbol) {
            losses.add("the notation has a meter only as two figures", bar.number);
        }
        let mut end = Wholes::ZERO;
        let place = |(bar, keyed): (&Bar, &Bar)| {
            end += bar.length;
            SourceBar {
                number: bar.number,
                start: end - bar.length,
                length: bar.length,
                lead_in: bar.lead_in,
                meter: bar.meter,
                key: keyed.key.map(Key::of_signature).unwrap_or_default(),
                block: 0,
                is_returned_to: false,
            }
        };
        let bars = written.iter().zip(keyed.unwrap_or(written)).map(place);
        let mut page = Self {
            bars: bars.collect(),
            order: form::order(&sections),
            sections,
            is_checked: true,
        };
        for block in form::blocks(&page.sections) {
            (page.bars[block.clone()].iter_mut()).for_each(|bar| bar.block = block.start);
        }
        for pair in page.order.windows(2).filter(|pair| pair[1] <= pair[0]) {
            page.bars[pair[1]].is_returned_to = true;
        }
        page.mend_meters(losses);
        page
    }

    /// A bar that is too long, or too short and not filled up by the next, gets its own meter.
    fn mend_meters(&mut self, losses: &mut Losses) {
        for round in 0..=MOST_ROUNDS {
            let is_last_round = round == MOST_ROUNDS;
            let breaks = (self.order.windows(2))
                .filter(|pair| is_last_round || !self.bars[pair[0]].leads_to(&self.bars[pair[1]]));
            let odd = breaks.flat_map(|pair| {
                let (before, after) = (&self.bars[pair[0]], &self.bars[pair[1]]);
                let is_open = is_last_round || !before.closes();
                let is_late = is_last_round || after.lead_in != Wholes::ZERO;
                [is_open.then_some(pair[0]), is_late.then_some(pair[1])]
            });
            let odd: Vec<_> = odd.flatten().collect();
            if odd.is_empty() {
                return;
            }
            for index in odd {
                self.fit_meter(index, losses);
            }
        }
    }

    fn fit_meter(&mut self, index: usize, losses: &mut Losses) {
        let bar = &mut self.bars[index];
        if bar.is_full() {
            return;
        }
        let lower = bar.length.denominator().max(bar.meter.lower.into());
        let upper = bar.length * lower.into();
        match Meter::new(upper.numerator(), lower).filter(|_| upper.denominator() == 1) {
            Some(meter) => {
                (bar.meter, bar.lead_in) = (meter, Wholes::ZERO);
                let message = "the notation gives a bar of the wrong length a meter of its own";
                losses.add(message, bar.number);
            }
            None => {
                self.is_checked = false;
                let message = "no meter is as long as this bar, so the notation has no bar checks";
                losses.add(message, bar.number);
            }
        }
    }

    /// Whether a `||` follows this bar.
    pub fn is_checked(&self, index: usize) -> bool {
        self.is_checked && self.bars[index].closes()
    }

    /// The index of the bar that holds a position, or of the last one.
    pub fn index_at(&self, position: Wholes) -> usize {
        (self.bars.partition_point(|bar| bar.start <= position)).max(1) - 1
    }

    pub fn number_at(&self, position: Wholes) -> usize {
        self.bars[self.index_at(position)].number
    }

    /// The directions of a part's bars, in order, with their positions.
    pub fn directions<'a>(&self, bars: &'a [Bar]) -> impl Iterator<Item = (Wholes, &'a Direction)> {
        bars.iter().zip(&self.bars).flat_map(|(bar, placed)| {
            let directions = bar.directions.iter();
            directions.map(|direction| (placed.start + direction.offset, direction))
        })
    }
}
