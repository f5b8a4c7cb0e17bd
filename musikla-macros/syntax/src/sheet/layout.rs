use std::collections::HashMap;

use super::{Allowance, Item, Note, Part, Wholes};

/// A bar as it is written.
#[derive(Clone, Debug, Default)]
pub struct Bar {
    /// What it holds, in any order.
    pub items: Vec<Written>,
    /// How long it lasts.
    pub length: Wholes,
}

/// An item at its place in a bar.
#[derive(Clone, Copy, Debug)]
pub struct Written {
    /// The distance from the bar's start.
    pub offset: Wholes,
    /// What happens.
    pub item: Item,
    /// For a note, how it joins its neighbours.
    pub ties: Ties,
}

/// How a note joins others of its pitch.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ties {
    /// The voice or string. A tie prefers a note in the same lane.
    pub lane: u32,
    /// It is held into a note that starts where it ends.
    pub forward: bool,
    /// It continues a note that ends where it starts.
    pub back: bool,
    /// It continues the last note in its lane, however long ago that ended.
    pub across_gap: bool,
}

impl Written {
    /// The note, unless it is a grace note.
    fn lasting_note(&self) -> Option<Note> {
        match self.item {
            Item::Note(note) if note.length > Wholes::ZERO => Some(note),
            _ => None,
        }
    }
}

impl Bar {
    /// Adds an item that has no ties.
    pub fn push(&mut self, offset: Wholes, item: Item) {
        self.items.push(Written {
            offset,
            item,
            ties: Ties::default(),
        });
    }
}

/// The last tempo, meter, key and sound.
type Settings = [Option<Item>; 4];

fn slot(item: Item) -> Option<usize> {
    match item {
        Item::Tempo(_) => Some(0),
        Item::Meter(..) => Some(METER),
        Item::Key(..) => Some(2),
        Item::Sound(_) => Some(3),
        _ => None,
    }
}

const METER: usize = 1;

/// Puts the bars of one part end to end, in any order.
#[derive(Debug)]
pub struct Layout {
    /// Each bar, with the settings that the page gives it.
    bars: Vec<(Settings, Bar)>,
    part: Part,
    settings: Settings,
    /// Where the last bar line stands.
    bar_start: Wholes,
    /// By lane and key, the last note, and whether it is tied forward.
    last_in_lane: HashMap<(u32, i32), (usize, bool)>,
    /// By key, the last note that is tied forward, and where its tie starts.
    last_tied: HashMap<i32, (usize, Wholes)>,
}

impl Layout {
    /// Starts laying `bars` out into `part`.
    pub fn new(part: Part, mut bars: Vec<Bar>) -> Self {
        let mut settings = Settings::default();
        let with_settings = |mut bar: Bar| {
            bar.items.sort_by_key(|written| written.offset);
            let mut opening = settings;
            for written in &bar.items {
                if let Some(slot) = slot(written.item) {
                    settings[slot] = Some(written.item);
                    if written.offset == Wholes::ZERO {
                        opening[slot] = Some(written.item);
                    }
                }
            }
            (opening, bar)
        };
        Self {
            bars: bars.drain(..).map(with_settings).collect(),
            part,
            settings: Settings::default(),
            bar_start: Wholes::ZERO,
            last_in_lane: HashMap::new(),
            last_tied: HashMap::new(),
        }
    }

    /// Where the bars played so far end.
    pub fn end(&self) -> Wholes {
        self.part.end
    }

    /// Rests until a later place.
    pub fn wait_until(&mut self, place: Wholes) {
        self.part.end = self.part.end.max(place);
    }

    /// Plays the bar of this index next, if there is one.
    pub fn play(&mut self, index: usize, allowance: &mut Allowance) -> Result<(), String> {
        allowance.spend(1)?;
        let Some((opening, bar)) = self.bars.get_mut(index) else {
            return Ok(());
        };
        allowance.spend(bar.items.len())?;
        let (opening, bar) = (*opening, std::mem::take(bar));
        let start = self.part.end;
        self.draw_bar_line(bar.length);
        // After a jump, the settings are those of the page, not of the bar just left.
        for item in opening.into_iter().flatten() {
            self.set(start, item);
        }
        let mut unheld = Vec::new();
        for together in bar.items.chunk_by(|a, b| a.offset == b.offset) {
            let at = start + together[0].offset;
            // A tie with no partner of its own takes a note of another lane, so it must come last.
            unheld.extend(
                together
                    .iter()
                    .filter(|written| !self.hold(at, written, false)),
            );
            for written in unheld.drain(..) {
                if !self.hold(at, written, true) {
                    self.set(at, written.item);
                    self.remember(written, self.part.items.len().saturating_sub(1));
                }
            }
        }
        self.part.end = start + bar.length;
        self.bars[index].1 = bar;
        Ok(())
    }

    /// The finished part.
    pub fn finish(mut self) -> Part {
        self.part.items.sort_by_key(|(at, _)| *at);
        self.part
    }

    /// A repeat sign may split a bar in two: the halves get no line between them.
    fn draw_bar_line(&mut self, next_length: Wholes) {
        let so_far = self.part.end - self.bar_start;
        let completes_bar = matches!(self.settings[METER], Some(Item::Meter(upper, lower))
            if so_far + next_length == Wholes::new(upper.into(), lower.into()));
        if so_far > Wholes::ZERO && next_length > Wholes::ZERO && !completes_bar {
            self.bar_start = self.part.end;
            self.part.items.push((self.bar_start, Item::BarLine));
        }
    }

    fn set(&mut self, at: Wholes, item: Item) {
        if slot(item).is_none_or(|slot| self.settings[slot].replace(item) != Some(item)) {
            self.part.items.push((at, item));
        }
    }

    /// Joins a note to the one that is tied to it, and tells whether there is one.
    fn hold(&mut self, at: Wholes, written: &Written, from_any_lane: bool) -> bool {
        let (Some(note), ties) = (written.lasting_note(), written.ties) else {
            return false;
        };
        let key = note.pitch.key();
        let items = &mut self.part.items;
        let end_of = |index: usize| match items[index] {
            (start, Item::Note(held)) => start + held.length,
            (start, _) => start,
        };
        let in_lane = self
            .last_in_lane
            .get(&(ties.lane, key))
            .filter(|&&(index, forward)| {
                let end = end_of(index);
                // A tie that is marked at both ends may pass over a short gap.
                let bridges = ties.across_gap || forward && ties.back && at - end <= Wholes::ONE;
                end == at && (forward || ties.back) || end <= at && bridges
            });
        let elsewhere = || {
            let &(index, end) = self.last_tied.get(&key)?;
            ((ties.back || from_any_lane) && end == at && end_of(index) == at).then_some(index)
        };
        let Some(index) = in_lane.map(|&(index, _)| index).or_else(elsewhere) else {
            return false;
        };
        if let (start, Item::Note(held)) = &mut items[index] {
            held.length = at + note.length - *start;
            held.marks |= note.marks;
        }
        self.remember(written, index);
        true
    }

    /// Notes that the item at `index` ends with this written note.
    fn remember(&mut self, written: &Written, index: usize) {
        let (Some(note), ties) = (written.lasting_note(), written.ties) else {
            return;
        };
        let key = note.pitch.key();
        self.last_in_lane
            .insert((ties.lane, key), (index, ties.forward));
        if ties.forward
            && let (start, Item::Note(held)) = self.part.items[index]
        {
            self.last_tied.insert(key, (index, start + held.length));
        }
    }
}
