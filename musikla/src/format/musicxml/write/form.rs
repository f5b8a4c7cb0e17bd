//! Bar lines, repeat signs, endings and jumps.

use musikla_syntax::document::{Bar, BarLine, Form, Jump};

use super::units::word_for;
use crate::format::musicxml::vocabulary::BAR_STYLES;
use crate::format::xml::{Tag, Xml, tag};

/// Whether one bracket covers both bars.
fn share_ending(first: Form, second: Form) -> bool {
    first.ending == second.ending && first.times == 0
}

pub(super) fn left_line(xml: &mut Xml, before: Option<&Bar>, form: Form) {
    xml.parent_if_filled(tag("barline").with("location", "left"), |xml| {
        if form.opens {
            xml.leaf("bar-style", "heavy-light");
        }
        if form.ending != 0 && !before.is_some_and(|before| share_ending(before.form, form)) {
            xml.leaf(ending(form, "start"), passes(form, "."));
        }
        if form.opens {
            xml.empty(tag("repeat").with("direction", "forward"));
        }
    });
}

pub(super) fn right_line(xml: &mut Xml, bar: &Bar, next: Option<&Bar>) {
    let (form, repeats) = (bar.form, bar.form.times > 0);
    let line = if repeats { BarLine::Final } else { bar.line };
    xml.parent_if_filled(tag("barline").with("location", "right"), |xml| {
        if line != BarLine::Single {
            xml.leaf("bar-style", word_for(&BAR_STYLES, line));
        }
        if form.ending != 0 && !next.is_some_and(|next| share_ending(form, next.form)) {
            let is_closed = repeats || next.is_none();
            xml.empty(ending(form, if is_closed { "stop" } else { "discontinue" }));
        }
        if repeats {
            let times = Some(form.times).filter(|times| *times != 2);
            xml.empty(
                tag("repeat")
                    .with("direction", "backward")
                    .with_some("times", times),
            );
        }
    });
}

fn ending(form: Form, kind: &str) -> Tag {
    tag("ending")
        .with("number", passes(form, ""))
        .with("type", kind)
}

fn passes(form: Form, after_each: &str) -> String {
    let passes: Vec<_> = form
        .passes()
        .map(|pass| format!("{pass}{after_each}"))
        .collect();
    passes.join(", ")
}

/// The signs at the start of a bar that a jump may lead to.
pub(super) fn targets(xml: &mut Xml, form: Form) {
    for (is_here, name) in [(form.segno, "segno"), (form.coda, "coda")] {
        if is_here {
            direction(xml, tag("sound").with(name, name), |xml| xml.empty(name));
        }
    }
}

/// The words at the end of a bar, each with the `<sound>` that has it played so.
pub(super) fn jumps(xml: &mut Xml, form: Form, jump_words: Option<&str>) {
    let mut words = |words: &str, attribute, value: &str| {
        direction(xml, tag("sound").with(attribute, value), |xml| {
            xml.leaf(tag("words").with("justify", "right"), words);
        });
    };
    if form.to_coda {
        words("To Coda", "tocoda", "coda");
    }
    if form.fine {
        words("Fine", "fine", "yes");
    }
    match form.jump.zip(jump_words) {
        Some((Jump::DaCapo, text)) => words(text, "dacapo", "yes"),
        Some((Jump::DalSegno, text)) => words(text, "dalsegno", "segno"),
        None => {}
    }
}

fn direction(xml: &mut Xml, sound: Tag, printed: impl FnOnce(&mut Xml)) {
    xml.parent(tag("direction").with("placement", "above"), |xml| {
        xml.parent("direction-type", printed);
        xml.empty(sound);
    });
}
