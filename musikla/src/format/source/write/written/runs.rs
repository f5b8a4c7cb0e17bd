//! A voice as a row of things that nothing can stand within: a rest, or notes joined by ties.

use std::ops::Range;

use musikla_syntax::document::{Entry, Head, Staff, Wholes};

use super::page::SourceBars;
use crate::format::losses::Losses;

/// One line of the notation, from the first bar to the last.
pub(super) struct SourceLine {
    pub staff: usize,
    /// They fill every bar.
    pub runs: Vec<TiedRun>,
    pub calls: Vec<EnclosingCall>,
}

#[derive(Default)]
pub(super) struct TiedRun {
    pub start: Wholes,
    pub end: Wholes,
    /// At least one, each with the index of its bar. Every tie has both ends here.
    pub entries: Vec<(usize, Entry)>,
    pub graces: Vec<Entry>,
    /// What is written in place of its notes, as a chord's suffix is.
    pub symbol: Option<String>,
    /// Indices of the calls around it, the outermost first.
    pub calls: Vec<usize>,
    /// Calls that take no time, such as a clef.
    pub signs: Vec<String>,
    pub level: Option<DynamicLevel>,
    /// Hairpins and accents, as in `V[<]`.
    pub shadings: Vec<&'static str>,
}

/// The velocity that a run is played at.
#[derive(Clone)]
pub(super) struct DynamicLevel {
    pub velocity: u8,
    pub modifier: String,
    /// The page has a mark here, even if nothing changes.
    pub is_marked: bool,
}

/// A function around some runs.
pub(super) struct EnclosingCall {
    /// As in `strum(`.
    pub opening: String,
    /// As in `; 30)`.
    pub closing: String,
    pub runs: Range<usize>,
}

impl TiedRun {
    pub fn first(&self) -> &Entry {
        &self.entries[0].1
    }

    pub fn bar(&self) -> usize {
        self.entries[0].0
    }

    pub fn has_notes(&self) -> bool {
        !self.first().heads.is_empty()
    }

    /// The entries in which a note starts.
    pub fn struck(&self) -> impl Iterator<Item = &Entry> {
        let entries = self.entries.iter().map(|(_, entry)| entry);
        entries.filter(|entry| entry.heads.iter().any(|head| !head.tie.stops))
    }
}

impl SourceLine {
    pub fn new(staff: usize) -> Self {
        Self {
            staff,
            runs: Vec::new(),
            calls: Vec::new(),
        }
    }

    /// Its rests are cut at the positions in `cuts`, so that a sign can stand there.
    pub fn of_voice(
        (index, staff): (usize, &Staff),
        voice: usize,
        cuts: &[Wholes],
        page: &SourceBars,
        losses: &mut Losses,
    ) -> Self {
        let (mut line, mut graces) = (Self::new(index), Vec::new());
        for (bar, measure) in staff.measures.iter().enumerate() {
            let (start, number) = (page.bars[bar].start, page.bars[bar].number);
            for entry in measure.voices.get(voice).into_iter().flatten() {
                if entry.grace.is_some() {
                    graces.push(entry.clone());
                } else if entry.length > Wholes::ZERO && !is_plain_rest(entry) {
                    line.rest_until(start + entry.offset, cuts, page);
                    if !line.add(bar, entry.clone(), &mut graces) {
                        losses.add("the notation leaves out a tie with only one end", number);
                    }
                }
            }
        }
        line.rest_until(page.bars[page.bars.len() - 1].end(), cuts, page);
        if let Some(run) = (line.runs.iter()).find(|run| !run.graces.is_empty() && !is_graced(run))
        {
            losses.add(LOST_GRACE, page.bars[run.bar()].number);
        }
        if !graces.is_empty() {
            losses.add(LOST_GRACE, page.bars.last().map(|bar| bar.number));
        }
        line
    }

    pub fn end(&self) -> Wholes {
        self.runs.last().map_or(Wholes::ZERO, |run| run.end)
    }

    pub fn has_notes(&self) -> bool {
        self.runs.iter().any(TiedRun::has_notes)
    }

    /// The index of the first run that starts at or after a position.
    pub fn index_from(&self, position: Wholes) -> usize {
        self.runs.partition_point(|run| run.start < position)
    }

    /// Adds rests, one for each bar and between each two `cuts`.
    pub fn rest_until(&mut self, end: Wholes, cuts: &[Wholes], page: &SourceBars) {
        let end = end.min(page.bars[page.bars.len() - 1].end());
        while self.end() < end {
            let (start, bar) = (self.end(), page.index_at(self.end()));
            let cut = cuts.get(cuts.partition_point(|cut| *cut <= start));
            let stop = end.min(page.bars[bar].end()).min(*cut.unwrap_or(&end));
            let rest = Entry {
                offset: start - page.bars[bar].start,
                length: stop - start,
                ..Entry::default()
            };
            self.push(bar, rest, Vec::new());
        }
    }

    fn push(&mut self, bar: usize, entry: Entry, graces: Vec<Entry>) {
        let start = self.end();
        self.runs.push(TiedRun {
            start,
            end: start + entry.length,
            entries: vec![(bar, entry)],
            graces,
            ..TiedRun::default()
        });
    }

    /// Tells whether each tie that ends on the entry has its start.
    fn add(&mut self, bar: usize, mut entry: Entry, graces: &mut Vec<Entry>) -> bool {
        let (mut is_whole, mut is_tied) = (true, false);
        let last = self.runs.last_mut().and_then(|run| run.entries.last_mut());
        let mut before = last.map(|(_, entry)| &mut entry.heads);
        for head in &mut entry.heads {
            let is_free =
                |other: &&mut Head| other.pitch.key() == head.pitch.key() && !other.tie.starts;
            let partner = (before.iter_mut()).find_map(|heads| heads.iter_mut().find(is_free));
            head.tie.starts = false;
            match partner.filter(|_| head.tie.stops) {
                Some(partner) => {
                    (partner.tie.starts, head.pitch, is_tied) = (true, partner.pitch, true);
                }
                None => is_whole &= !std::mem::take(&mut head.tie.stops),
            }
        }
        match self.runs.last_mut().filter(|_| is_tied) {
            Some(run) => {
                run.end += entry.length;
                run.entries.push((bar, entry));
            }
            None => self.push(bar, entry, std::mem::take(graces)),
        }
        is_whole
    }
}

const LOST_GRACE: &str = "the notation leaves out a grace note with no note after it";

/// Whether `grace` has both of its arguments.
pub(super) fn is_graced(run: &TiedRun) -> bool {
    !run.graces.is_empty() && run.has_notes()
}

/// Such rests are joined, since a score finds their values again.
fn is_plain_rest(entry: &Entry) -> bool {
    let has_signs = entry.marks != Default::default() || !entry.slurs.is_empty();
    entry.heads.is_empty() && entry.tuplet.is_none() && entry.lyrics.is_empty() && !has_signs
}
