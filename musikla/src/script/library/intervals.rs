//! Intervals counted in semitones, and scales of them.

use std::sync::Arc;

use musikla_syntax::tree::Operator;

use crate::{
    Music, Result,
    script::{
        Builtin, Callback, Datum, FromDatum, Native, builtins, failure, machine::Machine, noun,
    },
    theory::Interval,
};

pub(super) const FUNCTIONS: &[Builtin] = builtins! { call;
    "interval"(semitones: i32 = 0, octaves: i32 = 0) => Semitones(i64::from(semitones) + 12 * i64::from(octaves));
    "scale"(offsets: Vec<Datum>) => Offsets::of(call, offsets)?;
    "scale::steps"(steps: Vec<i16>) => {
        let sums = steps.iter().scan(0, |sum, step| {
            *sum += i64::from(*step);
            Some(*sum)
        });
        // A last step that closes the octave adds no degree.
        Offsets([0].into_iter().chain(sums.filter(|sum| *sum != 12)).collect())
    };
    "scale::white_keys"() => Offsets([0, 2, 4, 5, 7, 9, 11].into());
    "scale::black_keys"() => Offsets([1, 3, 6, 8, 10].into());
    "scale::black_keys_padded"() => Offsets([1, 3, 3, 6, 8, 10, 10].into());
    "scale::pentatonic_major"() => Offsets([0, 2, 4, 7, 9].into());
};

/// `music + by`, or `music - by`.
pub(crate) fn transposed(
    machine: &Machine,
    music: Music,
    by: Datum,
    is_down: bool,
) -> Result<Music> {
    if let Some(&interval) = by.native::<Interval>() {
        return Ok(if is_down {
            music - interval
        } else {
            music + interval
        });
    }
    let count = semitones(machine, by)?;
    Ok(if is_down {
        music - count
    } else {
        music + count
    })
}

pub(crate) fn negated_interval(value: &Datum) -> Option<Datum> {
    let counted = value
        .native::<Semitones>()
        .map(|count| Semitones(count.0.saturating_neg()).into());
    counted.or_else(|| {
        value
            .native::<Interval>()
            .map(|interval| (-*interval).into())
    })
}

fn semitones(machine: &Machine, value: Datum) -> Result<i64> {
    match value {
        Datum::Float(_) => i64::from_datum(value, machine),
        _ => count_of(&value).ok_or_else(|| value.mismatch("semitones or an interval")),
    }
}

pub(super) fn count_of(value: &Datum) -> Option<i64> {
    match value {
        Datum::Int(count) => Some(*count),
        Datum::Native(native) if native.kind() == Semitones::noun() => native.number(),
        _ => None,
    }
}

/// An interval with no spelling of its own.
#[derive(Clone)]
struct Semitones(i64);

impl Native for Semitones {
    noun!("an interval");

    fn describe(&self) -> String {
        format!("interval({})", self.0)
    }

    fn field(&self, name: &str) -> Option<Datum> {
        match name {
            "semitones" => Some(self.0.rem_euclid(12).into()),
            "octaves" => Some(self.0.div_euclid(12).into()),
            _ => None,
        }
    }

    fn operate(&self, operator: Operator, right: &Datum, _: bool) -> Option<Result<Datum>> {
        Some(Ok(Datum::from(Self(match operator {
            Operator::Add => self.0.saturating_add(count_of(right)?),
            Operator::Subtract => self.0.saturating_sub(count_of(right)?),
            _ => return None,
        }))))
    }

    fn number(&self) -> Option<i64> {
        Some(self.0)
    }
}

impl Native for Interval {
    noun!("an interval");

    fn describe(&self) -> String {
        Semitones(self.semitones().into()).describe()
    }

    fn field(&self, name: &str) -> Option<Datum> {
        Semitones(self.semitones().into()).field(name)
    }

    fn operate(&self, operator: Operator, right: &Datum, assigns: bool) -> Option<Result<Datum>> {
        Semitones(self.semitones().into()).operate(operator, right, assigns)
    }

    fn number(&self) -> Option<i64> {
        Some(self.semitones().into())
    }
}

/// A scale as semitones above any root. It is never empty.
#[derive(Clone)]
struct Offsets(Arc<[i64]>);

impl Offsets {
    fn of(machine: &Machine, offsets: Vec<Datum>) -> Result<Self> {
        if offsets.is_empty() {
            return Err(failure("a scale needs at least one offset"));
        }
        offsets
            .into_iter()
            .map(|offset| semitones(machine, offset))
            .collect::<Result<_>>()
            .map(Self)
    }

    /// Indexes wrap by octaves in both directions.
    fn at(&self, index: i64) -> Semitones {
        let count = self.0.len() as i64;
        Semitones(
            self.0[index.rem_euclid(count) as usize]
                .saturating_add(index.div_euclid(count).saturating_mul(12)),
        )
    }
}

impl Native for Offsets {
    noun!("a scale");

    fn describe(&self) -> String {
        format!("scale(@{:?})", self.0)
    }

    fn methods(&self) -> &'static [Builtin] {
        builtins! { call;
            "interval_at"(scale: Offsets, index: i64) => scale.at(index);
            "map"(scale: Offsets, function: Callback) => {
                let mapped = scale.0.iter().enumerate().map(|(index, offset)| function.offer(vec![Semitones(*offset).into(), index.into()]));
                Offsets::of(call, mapped.collect::<Result<_>>()?)?
            };
        }
    }

    fn index(&self, index: i64) -> Option<Result<Datum>> {
        Some(Ok(self.at(index).into()))
    }

    fn count(&self) -> Option<usize> {
        Some(self.0.len())
    }
}
