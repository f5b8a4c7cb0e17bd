//! The count of bars, when the music before it may have gone several ways.

use std::rc::Rc;

use crate::check::findings::Arm;
use crate::check::site::Doubt;
use crate::check::{Finding, Obstacle};
use crate::rules::Fraction;
use crate::rules::bars::{BarCounter, is_whole_bars};
use crate::rules::timing::Meter;

/// More ways than this are given up for a doubt.
const MOST_WAYS: usize = 8;

#[derive(Clone)]
pub(super) struct Count {
    /// At least one. After `if $on { C } else { C2 }` there are two.
    pub ways: Vec<Way>,
    /// Set if the length since the last bar line is not known.
    pub doubt: Option<Doubt>,
    /// Set if it is not known whether there was a pickup, or whether one may still come.
    pub pickup_doubt: Option<Obstacle>,
    /// Why there are several ways, if there are.
    pub fork: Option<Obstacle>,
    /// Whether the number of the bar is known.
    pub is_numbered: bool,
}

#[derive(Clone)]
pub(super) struct Way {
    pub counter: BarCounter,
    /// The arm that is certain to lead this way.
    pub arm: Option<Arm>,
    /// The error of a short bar that was taken for the last, in case the music goes on.
    pub last_bar: Option<Rc<Finding>>,
}

impl Count {
    /// At the start of a piece.
    pub fn new(now: Fraction, whole_time: Fraction) -> Self {
        Self::of(BarCounter::new(now, whole_time), true)
    }

    fn of(counter: BarCounter, is_numbered: bool) -> Self {
        Self {
            ways: vec![Way {
                counter,
                arm: None,
                last_bar: None,
            }],
            doubt: None,
            pickup_doubt: None,
            fork: None,
            is_numbered,
        }
    }

    /// For music that is only measured or will be moved.
    pub fn apart(&self, now: Fraction, meter: Meter, whole_time: Fraction) -> Self {
        Self::of(
            self.counter().apart(now, meter, whole_time),
            self.is_numbered,
        )
    }

    /// At a `||` that is not proven. It either closes a bar or stops the music, so counting can go
    /// on from it.
    pub fn resumed(now: Fraction, meter: Meter, whole_time: Fraction, obstacle: &Obstacle) -> Self {
        let mut counter = BarCounter::new(now, whole_time);
        counter.pass_bar_line(now, meter);
        Self {
            pickup_doubt: Some(obstacle.clone()),
            ..Self::of(counter, false)
        }
    }

    /// The count of the first way.
    pub fn counter(&self) -> &BarCounter {
        &self.ways[0].counter
    }

    pub fn change(&mut self, change: impl Fn(&mut BarCounter)) {
        self.ways
            .iter_mut()
            .for_each(|way| change(&mut way.counter));
    }

    pub fn set_tempo(&mut self, now: Fraction, whole_time: Fraction) {
        self.change(|counter| counter.set_tempo(now, whole_time));
    }

    pub fn start_bar(&mut self, now: Fraction, meter: Meter) {
        self.change(|counter| counter.start_bar(now, meter));
    }

    pub fn open_with_meter(&mut self) {
        self.change(BarCounter::open_with_meter);
        self.pickup_doubt = None;
    }

    pub fn add_doubt(&mut self, doubt: &Doubt) {
        doubt.add_to(&mut self.doubt);
        self.is_numbered &= doubt.is_slight;
    }

    /// After something that may have opened a group with a meter.
    pub fn doubt_pickup(&mut self, obstacle: &Obstacle) {
        self.change(BarCounter::open_with_meter);
        self.pickup_doubt = Some(obstacle.clone());
    }

    pub fn is_on_bar_line(&self, now: Fraction, meter: Meter) -> bool {
        let is_on_line = |way: &Way| is_whole_bars(way.counter.counted(now), meter);
        self.ways.iter().all(is_on_line)
    }

    /// Whether every later `||` gets the same verdicts from both counts, read at these times.
    pub fn agrees(&self, now: Fraction, other: &Self, then: Fraction, meter: Meter) -> bool {
        let mut ways = self.ways.iter().zip(&other.ways);
        self.ways.len() == other.ways.len()
            && self.doubt.is_some() == other.doubt.is_some()
            && self.pickup_doubt.is_some() == other.pickup_doubt.is_some()
            && ways.all(|(one, two)| one.counter.agrees(now, &two.counter, then, meter))
    }

    /// The count when any of these may hold. Each comes with its own time, and the result reads
    /// `now`.
    pub fn any_of(
        counts: Vec<(Self, Fraction)>,
        now: Fraction,
        meter: Meter,
        obstacle: &Obstacle,
    ) -> Self {
        let mut all = Self {
            ways: Vec::new(),
            ..Self::new(now, Fraction::ONE)
        };
        for (count, end) in counts {
            all.fork = all.fork.or(count.fork.filter(|_| count.ways.len() > 1));
            all.is_numbered &= count.is_numbered;
            count.doubt.iter().for_each(|doubt| all.add_doubt(doubt));
            all.pickup_doubt = all.pickup_doubt.or(count.pickup_doubt);
            all.ways.extend(count.ways.into_iter().map(|way| Way {
                counter: way.counter.rebased(end, now),
                ..way
            }));
        }
        all.fork.get_or_insert_with(|| obstacle.clone());
        all.join_ways(now, meter);
        if all.ways.len() > MOST_WAYS {
            all.ways.truncate(1);
            all.add_doubt(&obstacle.doubt());
            all.doubt_pickup(obstacle);
        }
        all
    }

    /// Makes one of the ways that agree.
    pub fn join_ways(&mut self, now: Fraction, meter: Meter) {
        if self.ways.len() == 1 {
            return;
        }
        let number = self.counter().bar_number(now, meter);
        for way in std::mem::take(&mut self.ways) {
            self.is_numbered &= way.counter.bar_number(now, meter) == number;
            let agrees = |known: &Way| known.counter.agrees(now, &way.counter, now, meter);
            if !self.ways.iter().any(agrees) {
                self.ways.push(way);
            }
        }
        if let [only] = &mut self.ways[..] {
            only.arm = None;
        }
    }
}
