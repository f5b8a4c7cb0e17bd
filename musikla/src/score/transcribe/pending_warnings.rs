//! Warnings that wait for the numbers of their bars, which folding repeats changes.

use musikla_syntax::document::Wholes;

use crate::Warning;

const MOST_RANGES: usize = 8;

#[derive(Clone, Debug, Default)]
pub(super) struct PendingWarnings(Vec<PendingWarning>);

#[derive(Clone, Debug)]
enum PendingWarning {
    Ready(Warning),
    InBars {
        message: String,
        part: String,
        positions: Vec<Wholes>,
    },
}

impl PendingWarnings {
    pub fn add(&mut self, warning: Warning) {
        self.0.push(PendingWarning::Ready(warning));
    }

    /// One warning for all the positions, if there are any.
    pub fn add_at(&mut self, message: impl Into<String>, part: &str, positions: Vec<Wholes>) {
        if !positions.is_empty() {
            self.0.push(PendingWarning::InBars {
                message: message.into(),
                part: part.to_owned(),
                positions,
            });
        }
    }

    pub fn into_warnings(self, bar_number: impl Fn(Wholes) -> usize) -> Vec<Warning> {
        let warning = |doubt| match doubt {
            PendingWarning::Ready(warning) => warning,
            PendingWarning::InBars {
                message,
                part,
                positions,
            } => {
                let bars = listed(positions.into_iter().map(&bar_number).collect());
                Warning::new(message).at(format!("{part}, {bars}"))
            }
        };
        self.0.into_iter().map(warning).collect()
    }
}

/// As in `bars 2-4, 9`.
fn listed(mut bars: Vec<usize>) -> String {
    bars.sort_unstable();
    bars.dedup();
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    let ranges: Vec<_> = bars.chunk_by(|a, b| a + 1 == *b).map(range).collect();
    let noun = if bars.len() == 1 { "bar" } else { "bars" };
    let more = if ranges.len() > MOST_RANGES {
        " and later"
    } else {
        ""
    };
    let list = ranges[..ranges.len().min(MOST_RANGES)].join(", ");
    format!("{noun} {list}{more}")
}
