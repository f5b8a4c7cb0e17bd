//! Moving notes onto a beat.

use std::sync::Arc;

use crate::{
    Context, Event, Music, Position, Var, Voice,
    theory::{Length, Time},
};

/// Which edges of a note a [`Grid`] moves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Alignment {
    /// Starts and ends. A note whose ends would meet keeps its length.
    #[default]
    StartEnd,
    /// Starts only, so lengths are kept.
    Start,
    /// Everything moves as far as the first event does, so the rhythm is kept.
    Global,
}

/// Where a [`Grid`] sends an event that is in range of a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Direction {
    /// To the line that it is in range of.
    #[default]
    Both,
    /// Always back, to the last line.
    Left,
    /// Always forward, to the next line.
    Right,
}

/// Evenly spaced lines in time, to which live or stored notes are moved.
///
/// An event within the *forgiveness* of a line stays. Otherwise it moves to a line that has it in
/// *range*, the earlier one first. "Left" is before a line and "right" after it. The lines start at
/// the first event that a keyboard plays through the grid; clones share that origin.
///
/// ```
/// use musikla::{Music, keyboard::*, theory::*};
///
/// let grid = Grid::new(Length::QUARTER, Tempo::new(120)?).forgiveness(Time::from_millis(30));
/// let late = Music::note(Pitch::MIDDLE_C, Length::new(3, 20)?).repeat(2); // 0 and 600 ms
/// let tidy = grid.align(late, Alignment::Start);
/// assert_eq!(tidy.notes()?[1].start, Time::from_millis(500));
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Grid {
    /// Applied in turn; never empty.
    layers: Vec<Layer>,
    origin: Arc<Origin>,
    pub(crate) context: Context,
}

#[derive(Clone, Copy, Debug)]
struct Layer {
    cell: Time,
    forgiveness: Sides<Time>,
    range: Time,
    side_range: Sides<Option<Time>>,
    direction: Direction,
}

#[derive(Clone, Copy, Debug, Default)]
struct Sides<T> {
    left: T,
    right: T,
}

impl Layer {
    fn snap(&self, time: Time, origin: Time) -> Time {
        let cell = self.cell.seconds();
        let Some(cells) = (time.seconds() - origin.seconds()).checked_div(cell) else {
            return time;
        };
        let last = origin.seconds() + cell * cells.floor().into();
        let after = Time::clamped(time.seconds() - last);
        let before = self.cell - after;
        if after <= self.forgiveness.right || before <= self.forgiveness.left {
            return time;
        }
        let Sides { left, right } = self.side_range;
        let or_rest = |side: Option<Time>, other: Option<Time>| {
            side.unwrap_or(self.range * 2 - other.unwrap_or(self.range))
        };
        let (back, forward) = (
            after <= or_rest(right, left),
            before <= or_rest(left, right),
        );
        match self.direction {
            _ if !back && !forward => time,
            Direction::Both if back => time - after,
            Direction::Left => time - after,
            Direction::Both | Direction::Right => time + before,
        }
    }
}

impl Grid {
    /// Lines that are a written length apart, at the tempo and meter of a voice or single setting.
    pub fn new(cell: Length, voice: impl Into<Voice>) -> Self {
        Self::in_context(cell, Context::default().with(voice))
    }

    pub(crate) fn in_context(cell: Length, context: Context) -> Self {
        let cell = context.time_of(cell);
        let layer = Layer {
            cell,
            forgiveness: Sides::default(),
            range: Time::clamped(cell.seconds().scaled(1, 2)),
            side_range: Sides::default(),
            direction: Direction::Both,
        };
        Self {
            layers: vec![layer],
            origin: Arc::default(),
            context,
        }
    }

    fn set(mut self, change: impl Fn(&mut Layer)) -> Self {
        self.layers.iter_mut().for_each(change);
        self
    }

    /// How near to a line, on either side, an event is left alone. The default is zero.
    pub fn forgiveness(self, time: Time) -> Self {
        self.forgiveness_left(time).forgiveness_right(time)
    }

    /// The forgiveness before a line.
    pub fn forgiveness_left(self, time: Time) -> Self {
        self.set(|layer| layer.forgiveness.left = time)
    }

    /// The forgiveness after a line.
    pub fn forgiveness_right(self, time: Time) -> Self {
        self.set(|layer| layer.forgiveness.right = time)
    }

    /// How far from a line an event is drawn to it. The default is half a cell.
    ///
    /// If only one side has a range of its own, the other gets what is left of twice this.
    pub fn range(self, time: Time) -> Self {
        self.set(|layer| layer.range = time)
    }

    /// The range before a line.
    pub fn range_left(self, time: Time) -> Self {
        self.set(|layer| layer.side_range.left = Some(time))
    }

    /// The range after a line.
    pub fn range_right(self, time: Time) -> Self {
        self.set(|layer| layer.side_range.right = Some(time))
    }

    /// Forces the way that events in range move.
    pub fn direction(self, direction: Direction) -> Self {
        self.set(|layer| layer.direction = direction)
    }

    /// This grid and then another, both on this one's origin.
    pub fn then(mut self, next: &Self) -> Self {
        self.layers.extend(&next.layers);
        self
    }

    /// Shares another grid's origin.
    pub fn sync_with(mut self, other: &Self) -> Self {
        self.origin = other.origin.clone();
        self
    }

    /// Puts a line at a time, or with `None` lets the next event place the lines.
    pub fn reset(&self, origin: Option<Time>) {
        self.origin.set.set(origin);
        self.origin.found.set(None);
    }

    /// The time between two lines; for composed grids, that of the first.
    pub fn cell(&self) -> Time {
        self.layers[0].cell
    }

    /// An endless click on every line, stronger where a bar starts.
    ///
    /// Bind it with `toggle` on a keyboard that has this grid, and it keeps time with the keys.
    /// Buffers do not record it.
    pub fn metronome(&self) -> Music {
        let (context, cell) = (self.context.clone(), self.context.length_of(self.cell()));
        let bar = context.meter().bar();
        super::metronome::clicks(move |line| (cell * line).over(bar).denominator() == 1, cell)
            .fixed(context)
    }

    /// Moves stored or endless music. Unless the grid was [`reset`](Self::reset) to a time, the
    /// first event is on a line.
    pub fn align(&self, music: impl Into<Music>, alignment: Alignment) -> Music {
        let grid = self.clone();
        let earliest = self.layers.iter().map(|layer| layer.cell).sum();
        music.into().rewrite(earliest, move |at: &Position| {
            // Each playing has its own origin, so that the music stays replayable.
            let (grid, offset) = (grid.apart(&mut Origins::default()), at.time());
            let mut aligner = Aligner::new(Some((grid, alignment)));
            move |mut event: Event, out: &mut Vec<Event>| {
                if !matches!(event.kind, crate::EventKind::Rest) {
                    let played = offset + event.start;
                    let start = aligner.start(played);
                    let end = aligner.end(played, start, played + event.duration);
                    let (start, end) = (start - offset, end - offset);
                    event = Event::new(start, end - start, event.kind, event.context);
                    out.push(event);
                }
                Ok(())
            }
        })
    }

    #[cfg(feature = "script")]
    pub(crate) fn layer_count(&self) -> usize {
        self.layers.len()
    }

    pub(crate) fn origin(&self) -> Option<Time> {
        self.origin.set.get().or_else(|| self.origin.found.get())
    }

    fn snap(&self, time: Time) -> Time {
        let found = || self.origin.found.update(|found| *found.get_or_insert(time));
        let origin = self.origin.set.get().unwrap_or_else(found);
        self.layers
            .iter()
            .fold(time, |time, layer| layer.snap(time, origin))
    }

    /// The same lines with an origin of their own, shared with the grids that share this one's.
    pub(super) fn apart(&self, origins: &mut Origins) -> Self {
        let known = origins
            .0
            .iter()
            .find(|(shared, _)| Arc::ptr_eq(shared, &self.origin));
        let origin = known.map(|(_, own)| own.clone()).unwrap_or_else(|| {
            let own = Arc::new(Origin {
                set: self.origin.set.clone(),
                found: Var::default(),
            });
            origins.0.push((self.origin.clone(), own.clone()));
            own
        });
        Self {
            origin,
            ..self.clone()
        }
    }
}

/// The origins that grids have on a clock other than the live one.
#[derive(Default)]
pub(super) struct Origins(Vec<(Arc<Origin>, Arc<Origin>)>);

/// The time of one line.
#[derive(Debug, Default)]
struct Origin {
    /// As `reset` has set it, which holds on every clock.
    set: Var<Option<Time>>,
    /// As the first event has set it.
    found: Var<Option<Time>>,
}

/// Aligns the events of one phrase, stored or live. With no grid it moves nothing.
pub(super) struct Aligner {
    grid: Option<(Grid, Alignment)>,
    /// When the first event was played, and where it went.
    first: Option<(Time, Time)>,
}

impl Aligner {
    pub fn new(grid: Option<(Grid, Alignment)>) -> Self {
        Self { grid, first: None }
    }

    pub fn start(&mut self, played: Time) -> Time {
        match &self.grid {
            None => played,
            Some((grid, Alignment::Global)) => {
                let (from, to) = *self
                    .first
                    .get_or_insert_with(|| (played, grid.snap(played)));
                played + to - from
            }
            Some((grid, _)) => grid.snap(played),
        }
    }

    /// As [`start`](Self::start) for something silent, which must not place the lines.
    pub fn start_if_known(&mut self, played: Time) -> Time {
        let is_known = match &self.grid {
            Some((_, Alignment::Global)) => self.first.is_some(),
            Some((grid, _)) => grid.origin().is_some(),
            None => false,
        };
        if is_known { self.start(played) } else { played }
    }

    /// The end of a note that was played from `played` to `released`, and moved to `start`.
    pub fn end(&self, played: Time, start: Time, released: Time) -> Time {
        let snapped = match &self.grid {
            Some((grid, Alignment::StartEnd)) if released > played => Some(grid.snap(released)),
            _ => None,
        };
        snapped
            .filter(|end| *end > start)
            .unwrap_or(start + (released - played))
    }
}
