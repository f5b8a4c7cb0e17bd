//! The bars that one voice has filled, and their repeat signs.

use super::written::VoiceBar;
use crate::document::{Bar, BarLine, Clef, Direction, Entry, MOST_PASSES, Sign, Wholes};
use crate::rules::{pitch::KeySignature, timing::Meter};

/// Follows the count of a repeat in an annotation, since abc2midi refuses `|::` and `::|`.
pub const TIMES_SIGN: char = '×';
/// Further overlays share the last layer, so that a bar of ampersands stays small.
const MOST_LAYERS: usize = 32;

/// A bar line, with the repeat signs on it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct BarToken {
    /// How often the section before it is played, or 0.
    pub times: u8,
    /// How often the section after it is played, or 0.
    pub opens: u8,
    pub is_double: bool,
    pub style: BarLine,
}

/// Where an entry is kept.
#[derive(Clone, Copy, Debug)]
pub(super) struct EntryAddress {
    pub bar: usize,
    layer: usize,
    index: usize,
}

#[derive(Debug, Default)]
pub(super) struct BarFiller {
    pub bars: Vec<VoiceBar>,
    pub open: VoiceBar,
    pub offset: Wholes,
    /// How many `&` the open bar has had.
    pub overlay: u32,
    layer: usize,
    /// For each section in which the voice plays, its index and its first bar.
    pub sections: Vec<(usize, usize)>,
    /// The clef and key of the last entry.
    stated: (Clef, KeySignature),
    /// How much of the written bar was cut off at a change of meter.
    cut_off: Wholes,
    /// How often the open repeat is played.
    open_repeat: Option<u8>,
    /// Where a repeat with no opening sign returns to.
    repeat_start: usize,
    /// Whether the bar follows a plain bar line, so that it must be full.
    follows_plain_line: bool,
    pub holds_several_bars: bool,
    has_repeated: bool,
}

impl BarToken {
    fn is_plain(self) -> bool {
        self.times == 0 && self.opens == 0 && !self.is_double
    }
}

impl BarFiller {
    fn bar_mut(&mut self, index: usize) -> &mut VoiceBar {
        self.bars.get_mut(index).unwrap_or(&mut self.open)
    }

    pub fn entry_mut(&mut self, address: EntryAddress) -> &mut Entry {
        &mut self.bar_mut(address.bar).layers[address.layer][address.index]
    }

    pub fn is_at_bar_start(&self) -> bool {
        self.offset == Wholes::ZERO && self.overlay == 0
    }

    pub fn direct(&mut self, sign: Sign) -> &mut Direction {
        let directions = &mut self.open.bar.directions;
        let index = directions.len();
        directions.push(Direction::new(self.offset, sign));
        &mut directions[index]
    }

    /// Records the settings of the entry that comes next.
    pub fn state(
        &mut self,
        meter: Option<Meter>,
        has_meter_symbol: bool,
        clef: Clef,
        key: KeySignature,
    ) {
        let meter = meter.unwrap_or(self.open.bar.meter);
        if meter != self.open.bar.meter && self.overlay == 0 && self.offset > Wholes::ZERO {
            let so_far = self.cut_off + self.offset;
            self.open.bar.line = BarLine::Hidden;
            self.close_bar();
            self.cut_off = so_far;
        }
        let (last_clef, last_key) = std::mem::replace(&mut self.stated, (clef, key));
        if self.is_at_bar_start() {
            (self.open.bar.meter, self.open.clef, self.open.bar.key) = (meter, clef, Some(key));
            self.open.bar.has_meter_symbol = has_meter_symbol;
        } else if self.offset > Wholes::ZERO {
            if clef != last_clef {
                self.direct(Sign::Clef(clef));
            }
            if key != last_key {
                self.direct(Sign::Key(key));
            }
        }
    }

    /// Adds an entry here, without moving on.
    pub fn push(&mut self, entry: Entry) -> EntryAddress {
        self.push_in(self.layer, entry)
    }

    /// Adds an entry here, in a later layer that is free.
    pub fn push_beside(&mut self, entry: Entry) -> EntryAddress {
        let is_free = |layer: &usize| {
            let last = self
                .open
                .layers
                .get(*layer)
                .and_then(|entries| entries.last());
            last.is_none_or(|last| last.end() <= self.offset)
        };
        let free = (self.layer + 1..MOST_LAYERS).find(is_free);
        self.push_in(free.unwrap_or(MOST_LAYERS - 1), entry)
    }

    fn push_in(&mut self, layer: usize, mut entry: Entry) -> EntryAddress {
        let layers = &mut self.open.layers;
        layers.resize(layers.len().max(layer + 1), Vec::new());
        entry.offset = self.offset;
        layers[layer].push(entry);
        EntryAddress {
            bar: self.bars.len(),
            layer,
            index: layers[layer].len() - 1,
        }
    }

    /// Moves on from the entry at `address` by `length`, and takes along what stands after it.
    pub fn move_on(&mut self, address: EntryAddress, length: Wholes) {
        let start = self.entry_mut(address).offset;
        let (bar, end) = match self.bars.get_mut(address.bar) {
            Some(bar) => {
                bar.bar.length = start + length;
                (bar, start + length)
            }
            None => {
                self.offset = start + length;
                (&mut self.open, start + length)
            }
        };
        let graces = bar.layers[address.layer][address.index + 1..].iter_mut();
        (graces.filter(|entry| entry.offset > start)).for_each(|grace| grace.offset = end);
        if address.layer == 0 {
            let signs = bar.bar.directions.iter_mut().rev();
            (signs.take_while(|each| each.offset > start)).for_each(|each| each.offset = end);
        }
    }

    /// Returns to the start of the bar, for notes that sound with those already there.
    pub fn start_overlay(&mut self) {
        self.open.bar.length = self.open.bar.length.max(std::mem::take(&mut self.offset));
        self.overlay += 1;
        self.layer = (self.open.layers.len().max(self.layer + 1)).min(MOST_LAYERS - 1);
    }

    pub fn bar_line(&mut self, line: BarToken) {
        let had_notes = self.close_bar();
        self.follows_plain_line = line.is_plain() && (had_notes || self.follows_plain_line);
        if line.times > 0 {
            self.close_repeat(line.times);
        }
        let last = self.bars.last_mut().map(|last| &mut last.bar);
        let ending = &mut self.open.bar.form.ending;
        // An ending that has no bar yet starts after this line, as in `|1 |: ...`.
        let has_begun = had_notes
            || last
                .as_ref()
                .is_some_and(|last| last.form.ending == *ending);
        if !line.is_plain() && has_begun {
            *ending = 0;
        }
        if let Some(last) = last.filter(|_| line.times == 0 && line.opens == 0)
            && last.line == BarLine::Single
        {
            last.line = line.style;
        }
        if line.opens > 0 {
            self.open.bar.form.opens = true;
            self.open_repeat = Some(line.opens);
        } else if line.is_double && self.open_repeat.is_none() && self.has_repeated {
            self.repeat_start = self.bars.len();
        }
    }

    /// Starts an ending that is played on the passes in `mask`.
    pub fn ending(&mut self, mask: u64) {
        self.close_bar();
        self.open.bar.form.ending = mask;
        self.follows_plain_line = false;
    }

    /// Notes that what follows belongs to a section, if it does not already.
    pub fn enter_section(&mut self, section: usize) {
        if self
            .sections
            .last()
            .is_none_or(|(last, _)| *last != section)
        {
            self.ending(0);
            self.sections.push((section, self.bars.len()));
            self.repeat_start = self.bars.len();
        }
    }

    fn close_repeat(&mut self, times: u8) {
        self.has_repeated = true;
        let opened = self.open_repeat.take();
        let in_ending = self
            .bars
            .last()
            .is_some_and(|last| last.bar.form.ending > 1);
        let first = self.bars.get_mut(self.repeat_start);
        if let Some(first) = first.filter(|_| opened.is_none() && !in_ending) {
            first.bar.form.opens |= first.bar.form.ending == 0;
        }
        if let Some(last) = self.bars.last_mut() {
            last.bar.form.times = times.max(opened.unwrap_or(0));
        }
        self.repeat_start = self.bars.len();
    }

    /// Ends the bar, unless no time has passed in it. Tells whether it did.
    pub fn close_bar(&mut self) -> bool {
        self.open.bar.length = self.open.bar.length.max(self.offset);
        (self.overlay, self.layer) = (0, 0);
        if self.open.bar.length == Wholes::ZERO {
            return false;
        }
        (self.offset, self.cut_off) = (Wholes::ZERO, Wholes::ZERO);
        self.holds_several_bars = false;
        let mut next = VoiceBar::default();
        (next.bar.meter, next.bar.key) = (self.open.bar.meter, self.open.bar.key);
        next.bar.has_meter_symbol = self.open.bar.has_meter_symbol;
        (next.clef, next.bar.form.ending) = (self.stated.0, self.open.bar.form.ending);
        self.bars.push(std::mem::replace(&mut self.open, next));
        true
    }

    /// The length of the open bar, if it is wrong. A short bar is right at either end of a section.
    pub fn wrong_length(&self, full: Wholes, line: BarToken) -> Option<Wholes> {
        let length = self.cut_off + self.open.bar.length.max(self.offset);
        let must_be_full = length > Wholes::ZERO && line.is_plain() && self.follows_plain_line;
        let is_wrong = length > full || length < full && must_be_full;
        (is_wrong && !self.holds_several_bars).then_some(length)
    }

    /// The bars. What stands after the last bar line goes to the end of the last bar.
    pub fn finish(mut self) -> Vec<VoiceBar> {
        self.close_bar();
        self.bars.iter_mut().for_each(VoiceBar::settle);
        self.open.settle();
        let Some(last) = self.bars.last_mut() else {
            let has_graces = !self.open.layers.is_empty();
            return Vec::from_iter(has_graces.then_some(self.open));
        };
        let offset = last.bar.length;
        let signs = self.open.bar.directions.into_iter();
        (last.bar.directions).extend(signs.map(|each| Direction { offset, ..each }));
        let graces = self.open.layers.into_iter().flatten();
        if let Some(layer) = last.layers.first_mut() {
            layer.extend(graces.map(|grace| Entry { offset, ..grace }));
        }
        self.bars
            .iter_mut()
            .for_each(|each| count_passes(&mut each.bar));
        self.bars
    }
}

/// Takes words such as `3×` at a closing repeat sign for its count.
fn count_passes(bar: &mut Bar) {
    let count = |direction: &Direction| match &direction.sign {
        Sign::Words(words) if direction.offset == bar.length && bar.form.times > 0 => {
            let count = words.strip_suffix(TIMES_SIGN)?.parse().ok();
            count.filter(|count| (2..=MOST_PASSES).contains(count))
        }
        _ => None,
    };
    let mut directions = bar.directions.iter().enumerate();
    if let Some((index, times)) = directions.find_map(|(index, each)| Some((index, count(each)?))) {
        bar.directions.remove(index);
        bar.form.times = times;
    }
}
