//! Bar lines, repeats, endings and jumps.

use musikla_syntax::{
    abc::TIMES_SIGN,
    document::{Bar, BarLine, Form, Jump},
};

use super::dialect::AbcDialect;

/// Whether the bar is the last of its ending.
fn closes_ending(bars: &[Bar], index: usize) -> bool {
    let ending = bars[index].form.ending;
    ending != 0
        && bars
            .get(index + 1)
            .is_none_or(|next| next.form.ending != ending)
}

/// Whether a bar needs `|:`, which a repeat with no opening sign may need too: a player of several
/// voices repeats only from a sign, and after an earlier repeat ABC would return to a double bar.
fn opens_repeat(bars: &[Bar], index: usize) -> bool {
    let follows_repeat = |before: Form| match before.ending {
        0 => before.times > 0,
        passes => before.times == 0 && passes & Form::pass(1) == 0,
    };
    let form = bars[index].form;
    if form.opens || index > 0 && (form.ending != 0 || !follows_repeat(bars[index - 1].form)) {
        return form.opens;
    }
    let ahead = &bars[index..];
    let sign = ahead
        .iter()
        .position(|bar| bar.form.opens || bar.form.times > 0);
    let Some(close) = sign.filter(|sign| !ahead[*sign].form.opens) else {
        return false;
    };
    let is_double = |bar: &Bar| matches!(bar.line, BarLine::Double | BarLine::Final);
    index == 0 || ahead[..close].iter().any(is_double)
}

/// What stands before the notes of a bar. Within a line, the bar before has its repeat sign.
pub(super) fn opening(bars: &[Bar], index: usize, opens_line: bool) -> String {
    let form = bars[index].form;
    let mut abc = String::from(if opens_line && opens_repeat(bars, index) {
        "|: "
    } else {
        ""
    });
    if form.ending != 0
        && (index == 0 || closes_ending(bars, index - 1) || bars[index - 1].form.ending == 0)
    {
        let passes: Vec<_> = form.passes().map(|pass| pass.to_string()).collect();
        abc += &format!("[{} ", passes.join(","));
    }
    abc
}

/// The line after a bar.
pub(super) fn closing(
    bars: &[Bar],
    index: usize,
    ends_line: bool,
    dialect: AbcDialect,
) -> &'static str {
    let (bar, next) = (&bars[index], bars.get(index + 1));
    let next_opens = !ends_line && next.is_some() && opens_repeat(bars, index + 1);
    let leaves_endings = bar.form.ending != 0 && next.is_some_and(|next| next.form.ending == 0);
    match bar.line {
        _ if bar.form.times > 0 && next_opens => "::",
        _ if bar.form.times > 0 => ":|",
        _ if next_opens => "|:",
        BarLine::Final => "|]",
        BarLine::Double => "||",
        _ if next.is_none() => "|]",
        // In ABC an ending lasts until a double bar.
        _ if leaves_endings && dialect == AbcDialect::Abcm2ps => "!rbstop!|",
        _ if leaves_endings => "||",
        BarLine::Dashed => ".|",
        BarLine::Hidden if !dialect.is_played() => "[|]",
        BarLine::Single | BarLine::Hidden => "|",
    }
}

/// The decorations on the first note of a bar.
pub(super) fn opening_jumps(form: Form) -> String {
    let signs = [(form.coda, "!coda!"), (form.segno, "!segno!")];
    signs
        .into_iter()
        .filter_map(|(is_here, sign)| is_here.then_some(sign))
        .collect()
}

/// The count of a repeat, which stands on its sign.
pub(super) fn count(form: Form) -> Option<String> {
    (form.times > 2 && form.ending == 0).then(|| format!("\"^{}{TIMES_SIGN}\"", form.times))
}

/// The decorations on the line after a bar.
pub(super) fn closing_jumps(bars: &[Bar], index: usize, dialect: AbcDialect) -> String {
    let form = bars[index].form;
    let mut abc = String::from(if form.fine { "!fine!" } else { "" });
    if form.to_coda {
        abc += if dialect == AbcDialect::Abcjs {
            "!coda!"
        } else {
            "!dacoda!"
        };
    }
    if let Some(jump) = form.jump {
        let earlier = bars[..index].iter().rev().map(|bar| bar.form);
        let mut since_last_jump = earlier.take_while(|form| form.jump.is_none());
        let goal = since_last_jump.find(|form| form.fine || form.to_coda);
        let goal = goal.map_or("", |form| if form.fine { "alfine" } else { "alcoda" });
        let name = if jump == Jump::DaCapo { "D.C." } else { "D.S." };
        abc += &format!("!{name}{goal}!");
    }
    abc
}
