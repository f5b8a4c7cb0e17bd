//! Cutting time into bars: as a file had them, or else by the meter and the bar checks.

use musikla_syntax::document::Wholes;

use super::{
    span::{BarSpan, is_near},
    survey::{FileBar, TimingSurvey},
};
use crate::{Error, ErrorKind, Result, score::pulse::is_writable};

/// The most bars in a score, counted over all its parts.
const MOST_BARS: usize = 200_000;
/// A file's bar of more whole notes is cut by the meter.
const LONGEST_FILE_BAR: i32 = 64;
const SLIVER: Wholes = Wholes::reduced(1, 1_000_000);

pub(super) fn cut(survey: &TimingSurvey, end: Wholes, parts: usize) -> Result<Vec<BarSpan>> {
    let (mut bars, mut source) = (Vec::<BarSpan>::new(), Wholes::ZERO);
    while source + SLIVER < end || bars.is_empty() {
        if bars.len() >= MOST_BARS / parts.max(1) {
            let message = format!("a score holds at most {MOST_BARS} bars over all its parts");
            return Err(
                Error::new(ErrorKind::Limit, message).with_help("`slice` the music into movements")
            );
        }
        let (bar, next) = next_bar(survey, bars.last(), source, end);
        bars.push(bar);
        source = next;
    }
    // The last bar may complete the pickup.
    let missing = -bars[0].downbeat;
    if let [_, .., last] = &mut bars[..]
        && !last.is_from_file
        && end - last.source == missing
    {
        last.end = last.start + missing;
    }
    Ok(split_at_signs(bars, &survey.sign_lines, end))
}

/// The bar that starts at `source` in the stream, and where the next one does.
fn next_bar(
    survey: &TimingSurvey,
    last: Option<&BarSpan>,
    source: Wholes,
    end: Wholes,
) -> (BarSpan, Wholes) {
    let TimingSurvey { meters, checks, .. } = survey;
    let start = last.map_or(Wholes::ZERO, |last| last.end);
    let later = meters.partition_point(|(at, _)| *at <= source + SLIVER);
    let meter = meters[later.max(1) - 1].1;
    let span = |number, lead_in, length, is_from_file| BarSpan {
        number,
        downbeat: start - lead_in,
        start,
        end: start + length,
        meter,
        // It lasts, so that bars which are added to a file's do not restate the meter.
        has_meter_symbol: last.is_some_and(|last| last.has_meter_symbol && last.meter == meter),
        is_from_file,
        source,
    };
    if let Some(bar) = file_bar(&survey.file_bars, last, source) {
        return (
            BarSpan {
                has_meter_symbol: bar.has_meter_symbol,
                ..span(bar.number, bar.lead_in, bar.length, true)
            },
            source + bar.length,
        );
    }
    let full = meter.bar();
    let mut next = source + full;
    // A line that enters off the beat has bar checks of its own, which must not cut the bars that
    // another line confirms.
    if checks.binary_search(&next).is_err()
        && let Some(check) = checks.get(checks.partition_point(|at| *at <= source + SLIVER))
        && (*check < end || last.is_none())
    {
        next = next.min(*check);
    }
    let is_pickup = last.is_none() && next < full;
    if let Some((change, _)) = meters.get(later) {
        next = next.min(*change);
    }
    let mut length = next - source;
    if !is_writable(length) {
        length = Wholes::ratio(length.in_steps(32).max(1), 32).min(full);
    }
    let number = last.map_or(usize::from(!is_pickup), |bar| bar.number + 1);
    let lead_in = if is_pickup {
        full - length
    } else {
        Wholes::ZERO
    };
    (span(number, lead_in, length, false), next)
}

/// The file's bar that starts here, unless the music has been stretched or moved off it.
fn file_bar(bars: &[FileBar], last: Option<&BarSpan>, source: Wholes) -> Option<FileBar> {
    let after = |position: Wholes| bars.get(bars.partition_point(|bar| bar.position < position));
    let bar = *after(source - SLIVER).filter(|bar| is_near(bar.position, source))?;
    let end = source + bar.length;
    let is_whole = match after(source + SLIVER) {
        Some(next) if is_near(next.position, end) => true,
        Some(next) => next.position > end && last.is_some_and(|last| last.is_from_file),
        None => last.is_none_or(|last| last.is_from_file),
    };
    let is_sane = bar.length > SLIVER && bar.length + bar.lead_in <= LONGEST_FILE_BAR.into();
    (is_whole && is_sane).then_some(bar)
}

/// A repeat sign within a bar makes it two. One at the `end` leaves the last bar short.
fn split_at_signs(bars: Vec<BarSpan>, signs: &[Wholes], end: Wholes) -> Vec<BarSpan> {
    let mut split = Vec::with_capacity(bars.len());
    for mut bar in bars {
        let later = &signs[signs.partition_point(|at| *at <= bar.source + SLIVER)..];
        let limit = bar.source + bar.length() - SLIVER;
        for &source in later.iter().take_while(|at| **at < limit) {
            let start = bar.start + (source - bar.source);
            if is_writable(start - bar.downbeat) {
                split.push(BarSpan { end: start, ..bar });
                (bar.start, bar.source) = (start, source);
            }
        }
        if bar.source < end || split.is_empty() {
            split.push(bar);
        }
    }
    split
}
