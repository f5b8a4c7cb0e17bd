//! From the repeat signs and jumps on the bars to calls around them.

use std::ops::Range;

use musikla_syntax::document::{Allowance, Bar, Form, Jump, playing_order};

/// Bars by their indices on the page.
#[derive(Clone, Debug)]
pub(super) enum FormSection {
    Bars(Range<usize>),
    Repeated(Range<usize>, u8),
    /// With an ending for each pass.
    Endings(Range<usize>, Vec<Range<usize>>),
    /// What is played twice, what lies between, and the coda if there is one.
    Jump(Jump, Vec<Vec<FormSection>>),
}

/// None unless they play in the same order as the signs.
pub(super) fn sections(bars: &[Bar]) -> Option<Vec<FormSection>> {
    let forms: Vec<_> = bars.iter().map(|bar| bar.form).collect();
    let sections = with_jump(&forms)?;
    let wanted = playing_order(&forms, &mut Allowance::for_bytes(usize::MAX)).ok()?;
    (order(&sections) == wanted).then_some(sections)
}

fn with_jump(forms: &[Form]) -> Option<Vec<FormSection>> {
    let Some((at, jump)) = (forms.iter().enumerate()).find_map(|(at, form)| Some((at, form.jump?)))
    else {
        return repeats(forms, 0..forms.len());
    };
    let start = match jump {
        Jump::DaCapo => 0,
        Jump::DalSegno => forms[..at].iter().rposition(|form| form.segno)?,
    };
    let turn = (start..at).find(|index| forms[*index].fine || forms[*index].to_coda)?;
    let mut arguments = vec![
        repeats(forms, start..turn + 1)?,
        repeats(forms, turn + 1..at + 1)?,
    ];
    let mut after = repeats(forms, at + 1..forms.len())?;
    if !forms[turn].fine && !after.is_empty() {
        arguments.push(std::mem::take(&mut after));
    }
    let mut sections = repeats(forms, 0..start)?;
    sections.push(FormSection::Jump(jump, arguments));
    sections.extend(after);
    Some(sections)
}

fn repeats(forms: &[Form], bars: Range<usize>) -> Option<Vec<FormSection>> {
    let (mut sections, mut start, mut at) = (Vec::new(), bars.start, bars.start);
    while at < bars.end {
        let form = forms[at];
        if form.opens && start < at && form.ending == 0 {
            sections.push(FormSection::Bars(start..at));
            start = at;
        }
        if form.ending != 0 {
            let endings = endings(&forms[..bars.end], at).filter(|_| start < at)?;
            let end = endings.iter().map(|ending| ending.end).max()?;
            sections.push(FormSection::Endings(start..at, endings));
            (start, at) = (end, end);
            continue;
        }
        at += 1;
        if form.times > 1 {
            sections.push(FormSection::Repeated(start..at, form.times));
            start = at;
        }
    }
    sections.extend((start < at).then_some(FormSection::Bars(start..at)));
    Some(sections)
}

/// The bars of each pass's ending, the first of which starts at `first`.
fn endings(forms: &[Form], first: usize) -> Option<Vec<Range<usize>>> {
    let (mut brackets, mut at, mut taken) = (Vec::new(), first, 0);
    for bracket in forms[first..].chunk_by(|a, b| a.ending == b.ending && a.times == 0) {
        let passes = bracket[0].ending;
        if passes == 0 || passes & taken != 0 {
            break;
        }
        brackets.push((passes, at..at + bracket.len()));
        (at, taken) = (at + bracket.len(), taken | passes);
    }
    // A lone first ending has no bracket after it, and the call needs one.
    if taken == 1 && at < forms.len() {
        brackets.push((2, at..at + 1));
        taken = 3;
    }
    let of_pass = |pass| {
        let found = brackets.iter().find(|(own, _)| own & Form::pass(pass) != 0);
        found.map(|(_, bars)| bars.clone())
    };
    (1..=(taken.ilog2() + 1).max(2)).map(of_pass).collect()
}

/// The indices of the bars in the order of playing.
pub(super) fn order(sections: &[FormSection]) -> Vec<usize> {
    let mut played = Vec::new();
    play(sections, false, &mut played);
    played
}

fn play(sections: &[FormSection], is_return: bool, played: &mut Vec<usize>) {
    for section in sections {
        match section {
            FormSection::Bars(bars) => played.extend(bars.clone()),
            FormSection::Repeated(bars, times) => {
                let times = if is_return { 1 } else { *times };
                played.extend((0..times).flat_map(|_| bars.clone()));
            }
            FormSection::Endings(bars, endings) => {
                let skipped = if is_return { endings.len() - 1 } else { 0 };
                for ending in &endings[skipped..] {
                    played.extend(bars.clone().chain(ending.clone()));
                }
            }
            FormSection::Jump(_, arguments) => {
                play(&arguments[0], false, played);
                play(&arguments[1], false, played);
                play(&arguments[0], true, played);
                (arguments[2..].iter()).for_each(|coda| play(coda, false, played));
            }
        }
    }
}

/// The stretches with no sign inside, in the order of the source.
pub(super) fn blocks(sections: &[FormSection]) -> Vec<Range<usize>> {
    let of_section = |section: &FormSection| match section {
        FormSection::Bars(bars) | FormSection::Repeated(bars, _) => vec![bars.clone()],
        FormSection::Endings(bars, endings) => [bars].into_iter().chain(endings).cloned().collect(),
        FormSection::Jump(_, arguments) => arguments.iter().flat_map(|each| blocks(each)).collect(),
    };
    sections.iter().flat_map(of_section).collect()
}
