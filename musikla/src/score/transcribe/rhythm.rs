//! Lengths as tied and dotted values, and the tuplets among them.

use musikla_syntax::document::{Ends, NoteValue, Tuplet, Wholes};

use super::bar_map::BarSpan;
use crate::score::pulse::{Pulse, common_multiple, needs_tuplet, odd_part};

/// One drawn value.
#[derive(Clone, Copy, Debug)]
pub(super) struct DrawnValue {
    pub length: Wholes,
    pub value: NoteValue,
    pub tuplet: Option<Tuplet>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NoteOrRest {
    Rest,
    Note,
    /// A note that goes on in the next bar.
    TiedNote,
}

/// The rhythm of one voice in one bar.
pub(super) struct Rhythm {
    downbeat: Wholes,
    bar: Pulse,
    tuplets: Vec<(Pulse, Tuplet)>,
}

impl Rhythm {
    /// `edges` are the places, in order, where something starts or ends.
    pub fn new(bar: &BarSpan, edges: impl Iterator<Item = Wholes>) -> Self {
        let edges: Vec<_> = edges.map(|edge| edge - bar.downbeat).collect();
        let mut rhythm = Self {
            downbeat: bar.downbeat,
            bar: bar.pulse(),
            tuplets: Vec::new(),
        };
        rhythm.find_tuplets(rhythm.bar, &edges);
        rhythm
    }

    fn find_tuplets(&mut self, pulse: Pulse, edges: &[Wholes]) {
        let edges = within(pulse, edges);
        if !edges.iter().copied().any(needs_tuplet) {
            return;
        }
        match tuplet_over(pulse, edges) {
            Some(tuplet) => self.tuplets.push((pulse, tuplet)),
            None => pulse
                .children()
                .for_each(|child| self.find_tuplets(child, edges)),
        }
    }

    /// The values that fill the time between two edges.
    pub fn spell(&self, start: Wholes, end: Wholes, filling: NoteOrRest) -> Vec<DrawnValue> {
        let (mut start, end) = (start - self.downbeat, end - self.downbeat);
        let mut pieces = Vec::new();
        let first = self
            .tuplets
            .partition_point(|(pulse, _)| pulse.end() <= start);
        for (pulse, tuplet) in self.tuplets[first..]
            .iter()
            .take_while(|(pulse, _)| pulse.start < end)
        {
            self.plain(start, pulse.start, filling, &mut pieces);
            start = start.max(pulse.start);
            let until = end.min(pulse.end());
            let stretch = Wholes::ratio(tuplet.actual, tuplet.normal);
            while start < until {
                let Some(value) = values((until - start) * stretch).next() else {
                    break;
                };
                let length = value.length() * Wholes::ratio(tuplet.normal, tuplet.actual);
                let bracket = Ends {
                    starts: start == pulse.start,
                    stops: start + length == pulse.end(),
                };
                let tuplet = Some(Tuplet { bracket, ..*tuplet });
                pieces.push(DrawnValue {
                    length,
                    value,
                    tuplet,
                });
                start += length;
            }
        }
        self.plain(start, end, filling, &mut pieces);
        pieces
    }

    fn plain(&self, start: Wholes, end: Wholes, filling: NoteOrRest, pieces: &mut Vec<DrawnValue>) {
        if start >= end {
            return;
        }
        let pulse = self.around(start, end);
        let fits = |start, value: NoteValue| self.allows(start, value, filling);
        let from_start = || values(end - start).find(|value| fits(start, *value));
        if let Some(value) = from_start().filter(|value| value.length() == end - start) {
            let length = end - start;
            return pieces.push(DrawnValue {
                length,
                value,
                tuplet: None,
            });
        }
        let cut = if start == pulse.start {
            from_start().map(|value| start + value.length())
        } else if end == pulse.end() {
            let last = values(end - start).find(|value| fits(end - value.length(), *value));
            last.map(|value| end - value.length())
        } else {
            None
        };
        let cut = cut.unwrap_or_else(|| pulse.child_at(start).end());
        self.plain(start, cut, filling, pieces);
        self.plain(cut, end, filling, pieces);
    }

    /// The smallest pulse that holds a span.
    fn around(&self, start: Wholes, end: Wholes) -> Pulse {
        let mut pulse = self.bar;
        loop {
            let child = pulse.child_at(start);
            if child.end() < end {
                return pulse;
            }
            pulse = child;
        }
    }

    /// Whether one value may stand here without hiding a beat that the reader needs.
    fn allows(&self, start: Wholes, value: NoteValue, filling: NoteOrRest) -> bool {
        let end = start + value.length();
        let pulse = self.around(start, end);
        let (opens, closes) = (start == pulse.start, end == pulse.end());
        if opens && closes {
            return true;
        }
        let is_edge = |at| at == pulse.end() || pulse.child_at(at).start == at;
        if filling == NoteOrRest::Rest {
            return opens && pulse.is_beat() && (pulse.is_binary() || is_edge(end));
        }
        if filling == NoteOrRest::TiedNote
            && pulse == self.bar
            && pulse.is_binary()
            && !pulse.is_beat()
        {
            return false;
        }
        if is_edge(start) && is_edge(end) {
            return true;
        }
        if !pulse.is_binary() && !pulse.is_ternary() {
            return false;
        }
        let is_middle = |at| {
            let child = pulse.child_at(at);
            at == child.start + child.length().scaled(1, 2)
        };
        let is_syncopation = is_middle(start) && is_middle(end) && value.dots == 0;
        is_syncopation
            || (value.dots > 0 && (opens || (closes && pulse.is_binary())))
            || (pulse.is_ternary() && is_edge(start) && is_middle(end))
    }
}

/// The edges that lie strictly inside a pulse.
fn within(pulse: Pulse, edges: &[Wholes]) -> &[Wholes] {
    let (start, end) = (pulse.start, pulse.end());
    &edges[edges.partition_point(|at| *at <= start)..edges.partition_point(|at| *at < end)]
}

/// The tuplet that covers a whole pulse, unless its parts read better by themselves.
fn tuplet_over(pulse: Pulse, edges: &[Wholes]) -> Option<Tuplet> {
    let division = |pulse: Pulse| {
        let share = |at: &Wholes| (*at - pulse.start).checked_div(pulse.length());
        let shares = within(pulse, edges).iter().filter_map(share);
        shares.map(Wholes::denominator).fold(1, common_multiple)
    };
    let steps = division(pulse);
    let actual = odd_part(steps);
    let mut parts = pulse.children().map(|child| odd_part(division(child)));
    let on_edge = pulse.children().any(|child| edges.contains(&child.start));
    let is_apt = if pulse.is_ternary() {
        actual % 3 != 0
    } else if !pulse.is_binary() {
        false
    } else if pulse.is_beat() {
        steps == actual || (!on_edge && steps <= 4 * actual)
    } else if pulse.length() <= Wholes::reduced(1, 2) {
        steps == actual && parts.all(|part| part == actual || part == 1)
    } else {
        steps == actual && parts.all(|part| part == actual) && pulse.length() <= Wholes::from(2)
    };
    if !is_apt || (pulse.is_ternary() && steps > 2 * actual) {
        return None;
    }
    let mut normal = if pulse.is_ternary() { 3 } else { 1 };
    while normal * 2 < actual {
        normal *= 2;
    }
    Some(Tuplet {
        actual,
        normal,
        unit: values(pulse.length() * Wholes::ratio(1, normal)).next()?,
        bracket: Ends::default(),
        is_shown: true,
    })
}

/// The values that are no longer than `length`, longest first.
fn values(length: Wholes) -> impl Iterator<Item = NoteValue> {
    let longest =
        (length.denominator().ilog2() as i32 - length.numerator().max(1).ilog2() as i32 - 1)
            .max(-1);
    // Nothing shorter than the length's own finest step is ever of use.
    let shortest = length.denominator().ilog2() as i32 + 8;
    (longest..=shortest)
        .flat_map(|halvings| [1, 0].map(|dots| NoteValue { halvings, dots }))
        .filter(move |value| value.length() <= length)
}
