//! Repeats, endings and jumps, and the order in which they have the bars played.

use super::Allowance;

/// The most times that one repeated section is played.
pub const MOST_PASSES: u8 = 64;

/// The signs on one bar that steer the order of playing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Form {
    /// A repeated section starts with this bar.
    pub opens: bool,
    /// A repeated section ends with this bar, and is played so many times; else 0.
    pub times: u8,
    /// If the bar lies under an ending, bit `n - 1` is set for each pass `n` that plays it.
    pub ending: u64,
    /// A dal segno returns to this bar.
    pub segno: bool,
    /// The coda starts with this bar.
    pub coda: bool,
    /// After a jump, the coda follows this bar.
    pub to_coda: bool,
    /// After a jump, the movement ends with this bar.
    pub fine: bool,
    /// Where to go, once, after this bar.
    pub jump: Option<Jump>,
}

/// A return to an earlier place, after which repeats are not taken again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Jump {
    /// To the start.
    DaCapo,
    /// To the sign.
    DalSegno,
}

impl Form {
    /// The signs of both.
    #[must_use]
    pub fn merged(self, other: Self) -> Self {
        Self {
            opens: self.opens || other.opens,
            times: self.times.max(other.times),
            ending: if self.ending == 0 {
                other.ending
            } else {
                self.ending
            },
            segno: self.segno || other.segno,
            coda: self.coda || other.coda,
            to_coda: self.to_coda || other.to_coda,
            fine: self.fine || other.fine,
            jump: self.jump.or(other.jump),
        }
    }

    /// The passes, from 1, on which the bar is played if it lies under an ending.
    pub fn passes(self) -> impl Iterator<Item = u32> {
        (1..=u64::BITS).filter(move |pass| self.ending & Self::pass(*pass) != 0)
    }

    /// The bit of [`Form::ending`] for a pass, or 0 if there cannot be such a pass.
    pub fn pass(number: u32) -> u64 {
        number
            .checked_sub(1)
            .and_then(|bit| 1u64.checked_shl(bit))
            .unwrap_or(0)
    }
}

/// The indices of the bars in the order of playing.
///
/// A repeat with no opening sign returns to the end of the last repeat, or to the start.
pub fn playing_order(bars: &[Form], allowance: &mut Allowance) -> Result<Vec<usize>, String> {
    let bars = &with_endings_mended(bars);
    let last_passes = last_passes(bars);
    let mut played = Vec::with_capacity(bars.len());
    let mut jump_taken = vec![false; bars.len()];
    let (mut at, mut start, mut pass) = (0, 0, 1);
    let mut segno = None;
    // Bars up to here are being played again after a jump.
    let mut returned_from = None;

    while let Some(bar) = bars.get(at) {
        allowance.spend(1)?;
        let leaves_endings = at > 0 && bars[at - 1].ending != 0 && bar.ending == 0;
        let shares_repeat =
            leaves_endings && pass < last_passes[at - 1] && closes_ahead(bars, at, allowance)?;
        if at != start && (bar.opens || leaves_endings && !shares_repeat) {
            (start, pass) = (at, 1);
        }
        let is_return = returned_from.is_some_and(|end| at <= end);
        // The last ending may go on past the bar with the jump.
        if is_return && bar.ending != 0 {
            pass = last_passes[at];
        }
        if bar.ending != 0 && bar.ending & Form::pass(pass) == 0 {
            at += 1;
            continue;
        }
        played.push(at);
        if bar.segno {
            segno = Some(at);
        }

        let times = u32::from(bar.times.min(MOST_PASSES));
        if times > 0 && !is_return && pass < times.max(last_passes[at]) {
            (at, pass) = (start, pass + 1);
            continue;
        }
        let target = match bar.jump {
            // Whatever stands after the jump is the next movement.
            _ if is_return && bar.fine => returned_from.map(|end| end + 1),
            _ if is_return && bar.to_coda => coda_after(bars, at, allowance)?,
            Some(jump) if !jump_taken[at] => {
                jump_taken[at] = true;
                returned_from = Some(at);
                if jump == Jump::DaCapo { Some(0) } else { segno }
            }
            _ => None,
        };
        at = target.unwrap_or(at + 1);
        let awaits_later_pass = bars
            .get(at)
            .is_some_and(|next| next.ending != 0 && next.ending & 1 == 0);
        if target.is_some() || times > 0 && bar.ending == 0 && !awaits_later_pass {
            (start, pass) = (at, 1);
        }
    }
    Ok(played)
}

/// Reads two habits of engravers as they are meant.
fn with_endings_mended(written: &[Form]) -> Vec<Form> {
    let is_later = |bar: &Form| bar.ending != 0 && bar.ending & 1 == 0;
    let mut bars = written.to_vec();
    let mut open_bracket = None;
    for at in 0..bars.len() {
        // A later ending cannot open a repeat: the bar after it does.
        if bars[at].opens && is_later(&bars[at]) && at + 1 < bars.len() {
            (bars[at].opens, bars[at + 1].opens) = (false, true);
        }
        // A first ending lasts until its repeat sign, even if its bracket is drawn shorter.
        if bars[at].ending != 0 || bars[at].opens {
            open_bracket = (bars[at].ending == 1).then_some(at);
        }
        if bars[at].times > 0
            && let Some(first) = open_bracket.take()
            && bars.get(at + 1).is_some_and(is_later)
        {
            bars[first..=at].iter_mut().for_each(|bar| bar.ending = 1);
        }
    }
    bars
}

/// For each bar under an ending, the last pass that its run of endings provides for.
fn last_passes(bars: &[Form]) -> Vec<u32> {
    let runs = bars.chunk_by(|a, b| a.ending != 0 && b.ending != 0 && !b.opens);
    runs.flat_map(|run| {
        let passes = run.iter().fold(0, |all, bar| all | bar.ending);
        let last = if passes == 0 {
            0
        } else {
            (passes.ilog2() + 1).max(2)
        };
        std::iter::repeat_n(last, run.len())
    })
    .collect()
}

/// Whether a repeat closes from this bar on before another opens.
fn closes_ahead(bars: &[Form], from: usize, allowance: &mut Allowance) -> Result<bool, String> {
    let next = bars[from..]
        .iter()
        .position(|bar| bar.opens || bar.times > 0);
    allowance.spend(next.unwrap_or(bars.len() - from))?;
    Ok(next.is_some_and(|distance| !bars[from + distance].opens))
}

fn coda_after(
    bars: &[Form],
    at: usize,
    allowance: &mut Allowance,
) -> Result<Option<usize>, String> {
    allowance.spend(bars.len() - at)?;
    Ok((at + 1..bars.len()).find(|&index| bars[index].coda))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each word is a bar: `(` opens, `)` closes, a digit is an ending, and letters are signs.
    fn played(bars: &str) -> Vec<usize> {
        let signs = |word: &str| Form {
            opens: word.contains('('),
            times: if word.contains(')') { 2 } else { 0 },
            ending: word
                .chars()
                .filter_map(|c| c.to_digit(10))
                .map(Form::pass)
                .sum(),
            segno: word.contains('S'),
            coda: word.contains('C'),
            to_coda: word.contains('T'),
            fine: word.contains('F'),
            jump: [('c', Jump::DaCapo), ('s', Jump::DalSegno)]
                .into_iter()
                .find_map(|(letter, jump)| word.contains(letter).then_some(jump)),
        };
        let bars: Vec<_> = bars.split(' ').map(signs).collect();
        playing_order(&bars, &mut Allowance::for_bytes(0)).unwrap()
    }

    #[test]
    fn repeats_return_to_their_start_or_to_the_last_repeat() {
        assert_eq!(played("- ( ) -"), [0, 1, 2, 1, 2, 3]);
        assert_eq!(played("- ) - )"), [0, 1, 0, 1, 2, 3, 2, 3]);
    }

    #[test]
    fn endings_are_played_on_their_passes() {
        assert_eq!(played("( 1 1) 2 - )"), [0, 1, 2, 0, 3, 4, 5, 4, 5]);
        assert_eq!(played("( 13) 2) 4"), [0, 1, 0, 2, 0, 1, 0, 3]);
        assert_eq!(played("( 1) -"), [0, 1, 0, 2]);
    }

    #[test]
    fn endings_are_read_as_they_are_meant() {
        assert_eq!(played("( 1 - ) 2"), [0, 1, 2, 3, 0, 4]);
        assert_eq!(played("( 1) (2 - )"), [0, 1, 0, 2, 3, 4, 3, 4]);
    }

    #[test]
    fn the_next_movement_follows_fine() {
        assert_eq!(played("F c - )"), [0, 1, 0, 2, 3, 2, 3]);
    }

    #[test]
    fn a_jump_is_taken_once_and_skips_repeats() {
        assert_eq!(played("( 1) 2F -c"), [0, 1, 0, 2, 3, 0, 2]);
        assert_eq!(played("( 1) 2c 2"), [0, 1, 0, 2, 0, 2, 3]);
        assert_eq!(played("- S T s C"), [0, 1, 2, 3, 1, 2, 4]);
    }
}
