//! Folding played-out repeats into signs again, while their passes are still equal.

use std::collections::{HashMap, HashSet};

use musikla_syntax::document::{
    Allowance, Bar, BarLine, Entry, Form, Head, Measure, Part, Sign, Wholes, playing_order,
};

use super::bar_map::BarMap;
use crate::{
    Event,
    music::{FormId, FormSign, PageCursor, PageSign},
    theory::{Fraction, Length, Time},
};

/// Which bar of the page each heard bar is.
pub(super) struct Folding {
    /// For each heard bar.
    page_indexes: Vec<usize>,
    page: Vec<PageBar>,
}

struct PageBar {
    /// The heard bar that is printed.
    heard: usize,
    number: usize,
    form: Form,
    line: BarLine,
}

/// The forms that must be written out, and a position where the first goes wrong.
pub(super) type Unfoldable = (HashSet<FormId>, Wholes);

/// What the signs say of one heard bar.
#[derive(Clone, Default)]
struct HeardSigns {
    places: Vec<(FormId, u32)>,
    form: Form,
    line: BarLine,
}

/// Where each form starts and ends, and whether it has a repeat sign.
type FormSpans = HashMap<FormId, (Wholes, Wholes, bool)>;

impl Folding {
    /// `parts` have all their bars as they are heard.
    pub fn find(events: &[Event], parts: &[Part], map: &BarMap) -> Result<Self, Unfoldable> {
        let (signs, spans) = heard_signs(events, map);
        let mut unfoldable = outer_repeats(&spans);
        let mut folding = Self {
            page_indexes: Vec::new(),
            page: Vec::new(),
        };
        let (mut cursor, mut replaying) = (PageCursor::default(), None);
        for (heard, signs) in signs.iter().enumerate() {
            for &(form, place) in &signs.places {
                let before = cursor.at();
                cursor.leap(form, place);
                replaying = if cursor.at() < before {
                    Some(form)
                } else {
                    replaying
                };
            }
            let index = cursor.advance().min(folding.page.len());
            folding.page_indexes.push(index);
            match folding.page.get_mut(index) {
                Some(printed) if is_replay(parts, printed.heard, heard, map) => printed.add(signs),
                Some(_) => unfoldable.extend(replaying.map(|form| (map.bars[heard].start, form))),
                None => folding.page.push(PageBar {
                    heard,
                    number: map.bars[heard].number,
                    form: signs.form,
                    line: signs.line,
                }),
            }
        }
        if unfoldable.is_empty() {
            unfoldable.extend(folding.misleading_form(&spans, map));
        }
        match unfoldable.iter().map(|(position, _)| *position).min() {
            Some(first) => Err((
                unfoldable.into_iter().map(|(_, form)| form).collect(),
                first,
            )),
            None => Ok(folding.numbered(map)),
        }
    }

    /// If a player who follows the signs would go astray, the widest form at that place.
    fn misleading_form(&self, spans: &FormSpans, map: &BarMap) -> Option<(Wholes, FormId)> {
        let forms: Vec<_> = self.page.iter().map(|bar| bar.form).collect();
        let order =
            playing_order(&forms, &mut Allowance::for_bytes(map.bars.len())).unwrap_or_default();
        let right = order
            .iter()
            .zip(&self.page_indexes)
            .take_while(|(a, b)| a == b);
        let at = map.bars[right.count().max(1) - 1].end;
        let rank = |(form, (start, end, _)): (&FormId, &(Wholes, Wholes, bool))| {
            ((*start < at && at <= *end, *end - *start, *start), *form)
        };
        let widest = spans.iter().map(rank).max_by_key(|(rank, _)| *rank);
        widest
            .filter(|_| order != self.page_indexes)
            .map(|((.., start), form)| (start, form))
    }

    /// A file keeps its own numbers, as long as they are the only ones.
    fn numbered(mut self, map: &BarMap) -> Self {
        let is_filed = self.page.iter().all(|bar| map.bars[bar.heard].is_from_file);
        if !is_filed || !self.page.is_sorted_by_key(|bar| bar.number) {
            let mut number = 0;
            for bar in &mut self.page {
                let span = &map.bars[bar.heard];
                number += usize::from(span.downbeat == span.start);
                bar.number = number;
            }
        }
        let count = self.page.len();
        for (index, bar) in self.page.iter_mut().enumerate() {
            let is_bare = bar.line == BarLine::Single && !map.bars[bar.heard].is_from_file;
            bar.line = match bar.line {
                BarLine::Single if index + 1 == count || is_bare && bar.form.fine => BarLine::Final,
                _ if is_bare && bar.form.jump.is_some() => BarLine::Double,
                line => line,
            };
        }
        self
    }

    pub fn is_printed(&self, heard: usize) -> bool {
        self.page[self.page_indexes[heard]].heard == heard
    }

    /// The number on the page of a heard bar.
    pub fn number(&self, heard: usize) -> usize {
        self.page[self.page_indexes[heard]].number
    }

    /// The heard bar that is printed at an index of the page.
    pub fn heard(&self, index: usize) -> usize {
        self.page[index].heard
    }

    /// Leaves a part with the bars of the page, and gives them their signs.
    pub fn apply(&self, part: &mut Part) {
        for staff in &mut part.staves {
            let mut page = Vec::<Measure>::with_capacity(self.page.len());
            for (measure, &index) in staff.measures.drain(..).zip(&self.page_indexes) {
                match page.get_mut(index) {
                    Some(printed) => add_ties(printed, &measure),
                    None => page.push(measure),
                }
            }
            staff.measures = page;
        }
        let mut heard = 0..;
        part.bars
            .retain(|_| heard.next().is_some_and(|heard| self.is_printed(heard)));
        for (bar, printed) in part.bars.iter_mut().zip(&self.page) {
            (bar.number, bar.form, bar.line) = (printed.number, printed.form, printed.line);
        }
    }
}

impl PageBar {
    /// A sign such as "to coda" may be given only on the pass that follows it.
    fn add(&mut self, signs: &HeardSigns) {
        self.form = self.form.merged(signs.form);
    }
}

fn heard_signs(events: &[Event], map: &BarMap) -> (Vec<HeardSigns>, FormSpans) {
    let (mut bars, mut spans) = (
        vec![HeardSigns::default(); map.bars.len()],
        FormSpans::new(),
    );
    let (mut endings, mut ending_ends) = (Vec::new(), HashMap::<FormId, Vec<Wholes>>::new());
    let (mut last_jump, mut jumping) = (None, HashSet::new());
    for event in events {
        let Some(sign @ (PageSign::Form(..) | PageSign::BarLine(_))) = event.page_sign() else {
            continue;
        };
        let at = map.position(event.written_start());
        let (opening, closing) = (map.bar_index(at), map.closing_bar_index(at));
        let &PageSign::Form(id, sign) = sign else {
            if let PageSign::BarLine(line) = sign
                && at > Wholes::ZERO
            {
                bars[closing].line = *line;
            }
            continue;
        };
        let span = spans.entry(id).or_insert((at, at, false));
        if matches!(sign, FormSign::Jump(_)) {
            last_jump = Some(at);
            jumping.insert(id);
        }
        // A repeat that another form's jump returns to does not hold all that lies between.
        let is_over = span.2 && last_jump >= Some(span.1) && !jumping.contains(&id);
        if !is_over {
            (span.1, span.2) = (at, span.2 || matches!(sign, FormSign::RepeatEnd(_)));
        }
        let starts_bar = at < map.bars[opening].end;
        match sign {
            FormSign::Place(place) if starts_bar => bars[opening].places.push((id, place)),
            FormSign::RepeatStart => bars[opening].form.opens |= starts_bar,
            FormSign::Segno => bars[opening].form.segno |= starts_bar,
            FormSign::Coda => bars[opening].form.coda |= starts_bar,
            FormSign::EndingStart(passes) => endings.push((id, at, passes)),
            FormSign::EndingEnd => ending_ends.entry(id).or_default().push(at),
            // What they close has been sliced off.
            _ if at == Wholes::ZERO => {}
            FormSign::RepeatEnd(times) => bars[closing].form.times = times,
            FormSign::ToCoda => bars[closing].form.to_coda = true,
            FormSign::Fine => bars[closing].form.fine = true,
            FormSign::Jump(jump) => bars[closing].form.jump = Some(jump),
            FormSign::Place(_) => {}
        }
    }
    for (id, start, passes) in endings {
        let ends = ending_ends.get(&id).map_or(&[][..], Vec::as_slice);
        let end = ends.get(ends.partition_point(|end| *end <= start));
        let last = end.map_or(bars.len() - 1, |end| map.closing_bar_index(*end));
        (map.bar_index(start)..=last).for_each(|bar| bars[bar].form.ending = passes);
    }
    (bars, spans)
}

/// The repeats that hold a shorter one, each with its start: signs cannot nest.
fn outer_repeats(spans: &FormSpans) -> Vec<(Wholes, FormId)> {
    let repeats = spans.iter().filter(|(_, (.., repeats))| *repeats);
    let mut repeats: Vec<_> = repeats
        .map(|(form, (start, end, _))| (*start, -*end, *form))
        .collect();
    repeats.sort_by_key(|(start, end, _)| (*start, *end));
    let same: Vec<_> = repeats.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).collect();
    let outer = same.windows(2).filter(|pair| pair[1][0].0 < -pair[0][0].1);
    outer
        .flat_map(|pair| pair[0])
        .map(|(start, _, form)| (*start, *form))
        .collect()
}

/// Whether the heard bar `again` may be played from the print of `first`.
fn is_replay(parts: &[Part], first: usize, again: usize, map: &BarMap) -> bool {
    let is_same = |part: &Part| {
        let mut staves = part.staves.iter();
        is_same_bar(&part.bars[first], &part.bars[again])
            && staves.all(|staff| is_same_measure(&staff.measures[first], &staff.measures[again]))
    };
    tempos_in(first, map) == tempos_in(again, map) && parts.iter().all(is_same)
}

/// The tempos of a bar, with their offsets in thousandths of a whole note.
fn tempos_in(bar: usize, map: &BarMap) -> Vec<(i64, Time)> {
    let (bar, sliver) = (&map.bars[bar], Wholes::reduced(1, 100_000));
    let changes = map.tempos.changes();
    let before = |position| {
        changes.partition_point(|change| change.position < Length::clamped(Fraction(position)))
    };
    let changes = &changes[before(bar.start + sliver).max(1) - 1
        ..before(bar.end - sliver).max(before(bar.start + sliver))];
    let offset = |position: Length| (position.whole_notes().0 - bar.start).in_steps(1000).max(0);
    changes
        .iter()
        .map(|change| (offset(change.position), change.whole_time))
        .collect()
}

/// A sign before a repeat is met only once, so a later pass may have fewer.
fn is_same_bar(first: &Bar, again: &Bar) -> bool {
    let is_printed = |direction| first.directions.contains(direction);
    let mut signs = (again.directions.iter())
        .filter(|direction| !matches!(direction.sign, Sign::Clef(_) | Sign::Pedal(_)));
    (first.length, first.meter) == (again.length, again.meter) && signs.all(is_printed)
}

/// How hard a note is struck is not on the page, and a tie may lead into one ending only.
fn is_same_measure(first: &Measure, again: &Measure) -> bool {
    let printed = |entry: &Entry| Entry {
        heads: (entry.heads.iter())
            .map(|head| Head {
                marks: head.marks,
                ..Head::new(head.pitch, head.program)
            })
            .collect(),
        ..entry.clone()
    };
    first
        .entries()
        .map(printed)
        .eq(again.entries().map(printed))
}

fn add_ties(printed: &mut Measure, again: &Measure) {
    let heads = printed
        .voices
        .iter_mut()
        .flatten()
        .flat_map(|entry| &mut entry.heads);
    for (head, again) in heads.zip(again.entries().flat_map(|entry| &entry.heads)) {
        head.tie.starts |= again.tie.starts;
        head.tie.stops |= again.tie.stops;
    }
}
