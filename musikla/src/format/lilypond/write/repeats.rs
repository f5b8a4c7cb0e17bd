//! The braces that let LilyPond play the bars in their order.
//!
//! Plain repeats are `\repeat volta`. LilyPond would take those again after a da capo, so in any
//! other form each stretch of bars has a tag, and the MIDI score lists the tags in turn.

use std::{collections::BTreeSet, ops::Range};

use musikla_syntax::document::Form;

/// Braces around some bars.
pub(super) struct RepeatBraces {
    pub bars: Range<usize>,
    pub opening: String,
}

/// The repeats, outermost first, if LilyPond would draw them as written and play them in `order`.
pub(super) fn voltas(forms: &[Form], order: &[usize]) -> Option<Vec<RepeatBraces>> {
    let (mut found, mut unfolded, mut at) = (Vec::new(), Vec::new(), 0);
    let is_plain = |form: &Form| !form.opens && form.ending == 0;
    while let Some(close) = (at..forms.len()).find(|&bar| forms[bar].times > 0) {
        let start = (at..=close).rfind(|&bar| forms[bar].opens).unwrap_or(at);
        forms[at..start].iter().all(is_plain).then_some(())?;
        unfolded.extend(at..start);
        let body = start
            ..(start..=close)
                .find(|&bar| forms[bar].ending != 0)
                .unwrap_or(close + 1);
        let endings = endings_from(forms, body.end, close);
        let last_pass = endings.iter().flat_map(|bars| forms[bars.start].passes());
        let times = last_pass.max().unwrap_or(forms[close].times.into());
        for pass in (1..=times).map(Form::pass) {
            let taken = endings
                .iter()
                .filter(|bars| forms[bars.start].ending & pass != 0);
            unfolded.extend(body.clone().chain(taken.cloned().flatten()));
        }
        at = endings.last().map_or(body.end, |bars| bars.end);
        let is_odd = endings.len() == 1 || !endings.is_empty() && forms[at - 1].times > 0;
        if body.is_empty() || is_odd || at <= close || unfolded.len() > order.len() {
            return None;
        }
        found.push(RepeatBraces {
            bars: start..at,
            opening: format!(r"\repeat volta {times} {{"),
        });
        found.extend((!endings.is_empty()).then(|| RepeatBraces {
            bars: body.end..at,
            opening: r"\alternative {".into(),
        }));
        found.extend(endings.into_iter().map(|bars| {
            let numbers = forms[bars.start].passes().map(|pass| pass.to_string());
            let opening = format!(r"\volta {} {{", numbers.collect::<Vec<_>>().join(","));
            RepeatBraces { bars, opening }
        }));
    }
    unfolded.extend(at..forms.len());
    (forms[at..].iter().all(is_plain) && unfolded == order).then_some(found)
}

/// The bars of each ending of the repeat that first closes at `close`.
fn endings_from(forms: &[Form], first: usize, close: usize) -> Vec<Range<usize>> {
    let mut endings: Vec<Range<usize>> = Vec::new();
    let run = (first..forms.len()).take_while(|&bar| forms[bar].ending != 0 && !forms[bar].opens);
    for bar in run.take_while(|_| first <= close) {
        match endings.last_mut() {
            Some(bars) if forms[bars.start].ending == forms[bar].ending => bars.end += 1,
            _ => endings.push(bar..bar + 1),
        }
    }
    endings
}

/// A tag for each stretch that is played without a leap, and the tags in the order of playing.
pub(super) fn tagged(bar_count: usize, order: &[usize]) -> (Vec<RepeatBraces>, Vec<String>) {
    let runs = order.chunk_by(|bar, next| bar + 1 == *next);
    let edges = runs.flat_map(|run| [run[0], run[run.len() - 1] + 1]);
    let edges: BTreeSet<_> = edges.chain([0, bar_count]).collect();
    let edges: Vec<_> = edges.into_iter().collect();
    let tag = |stretch: usize| format!("#'section{}", stretch + 1);
    let stretches = edges
        .windows(2)
        .enumerate()
        .map(|(index, edges)| RepeatBraces {
            bars: edges[0]..edges[1],
            opening: format!(r"\tag {} {{", tag(index)),
        });
    let played = order.iter().filter_map(|bar| edges.binary_search(bar).ok());
    (stretches.collect(), played.map(tag).collect())
}
