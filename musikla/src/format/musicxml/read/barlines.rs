//! Bar lines, repeat signs and endings: the `<barline>` element.

use musikla_syntax::document::{Bar, BarLine, Form, MOST_PASSES};
use roxmltree::Node;

use super::tree::{Element, XmlNotices, meaning};
use crate::format::musicxml::vocabulary::BAR_STYLES;

#[derive(Default)]
pub(super) struct BarLineReader {
    /// The ending under which the next bar lies, and whether a repeat opens there.
    next: Form,
    /// A repeat has opened, and not yet closed.
    is_in_repeat: bool,
}

impl BarLineReader {
    /// What earlier bars have said about the one that starts now.
    pub fn opening_form(&mut self) -> Form {
        let form = self.next;
        self.next.opens = false;
        form
    }

    pub fn read(
        &mut self,
        line: Node<'_, '_>,
        bar: &mut Bar,
        before: Option<&mut Bar>,
        notices: &mut XmlNotices,
    ) {
        let is_left = line.has("location", "left");
        for element in line.elements() {
            match element.name() {
                "ending" => self.ending(
                    element,
                    !is_left && line.child("repeat").is_some(),
                    &mut bar.form,
                ),
                name @ ("fermata" | "segno" | "coda") => notices.skip(
                    element.offset(),
                    format!("<{name}> on a bar line is not kept"),
                ),
                _ => {}
            }
        }
        if let Some(before) = &before {
            self.renumber(line, before.form, &mut bar.form, notices);
        }
        match line.child("repeat") {
            Some(repeat) if repeat.has("direction", "forward") => self.open(line, &mut bar.form),
            Some(repeat) => self.close(repeat, before.filter(|_| is_left).unwrap_or(bar), notices),
            None => style(line, if is_left { before } else { Some(bar) }, notices),
        }
    }

    fn ending(&mut self, ending: Node<'_, '_>, is_over_repeat: bool, form: &mut Form) {
        if ending.has("type", "start") {
            let numbers = ending.attribute("number").unwrap_or_default();
            let passes = numbers
                .split(|c: char| !c.is_ascii_digit())
                .filter_map(|number| number.parse().ok());
            form.ending = passes.fold(0, |mask, pass| mask | Form::pass(pass));
            self.next.ending = form.ending;
            return;
        }
        // A bracket with no start, over a repeat sign, can only be a first ending.
        if form.ending == 0 && is_over_repeat {
            form.ending = Form::pass(1);
        }
        self.next.ending = 0;
    }

    /// An ending whose passes all belong to the one before it would never be played.
    fn renumber(
        &mut self,
        line: Node<'_, '_>,
        before: Form,
        form: &mut Form,
        notices: &mut XmlNotices,
    ) {
        let is_later = form.ending != 0 && form.ending & Form::pass(1) == 0;
        if is_later && before.times > 0 && form.ending & !before.ending == 0 {
            let pass = (1..=MOST_PASSES.into()).find(|pass| Form::pass(*pass) > before.ending);
            let Some(pass) = pass else { return };
            form.ending = Form::pass(pass);
            if self.next.ending != 0 {
                self.next.ending = form.ending;
            }
            let message = format!(
                "this ending has the number of the one before it, and is taken for ending {pass}"
            );
            notices.skip(line.offset(), message);
        }
    }

    fn open(&mut self, line: Node<'_, '_>, form: &mut Form) {
        if line.has("location", "right") {
            // A bar line holds one repeat, so some programs write `:||:` as its second half.
            if self.is_in_repeat {
                form.times = form.times.max(2);
            }
            self.next.opens = true;
        } else {
            form.opens = true;
        }
        self.is_in_repeat = true;
    }

    fn close(&mut self, repeat: Node<'_, '_>, bar: &mut Bar, notices: &mut XmlNotices) {
        let times = repeat.attribute("times");
        let times = times
            .and_then(|times| times.trim().parse::<u32>().ok())
            .unwrap_or(2);
        if times > MOST_PASSES.into() {
            notices.skip(
                repeat.offset(),
                format!("a section is played at most {MOST_PASSES} times"),
            );
        }
        (self.is_in_repeat, self.next.ending) = (false, 0);
        bar.form.times = times.clamp(1, MOST_PASSES.into()) as u8;
    }
}

fn style(line: Node<'_, '_>, ended: Option<&mut Bar>, notices: &mut XmlNotices) {
    let (Some(name), Some(bar)) = (line.text_of("bar-style"), ended) else {
        return;
    };
    match meaning(&BAR_STYLES, name).filter(|_| !line.has("location", "middle")) {
        Some(BarLine::Single) => {}
        Some(style) => bar.line = style,
        None => notices.skip(line.offset(), "this kind of bar line is not kept"),
    }
}
