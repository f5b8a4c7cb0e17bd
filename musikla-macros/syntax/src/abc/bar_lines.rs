//! Bar lines, repeat signs and the numbers of endings.

use super::bars::BarToken;
use super::cursor::LineCursor;
use super::state::TuneReader;
use crate::document::{BarLine, Form, MOST_PASSES};

impl TuneReader {
    pub(super) fn bar_line(&mut self, line: &mut LineCursor<'_>) {
        let is_dotted = line.eat('.');
        let (place, text) = (line.place, line.rest());
        let before = line.take_while(|c| c == ':').len();
        let mut strokes = 0;
        loop {
            match (line.peek(), line.peek_second()) {
                (Some('|'), _) | (Some('['), Some('|')) => {}
                (Some(']'), _) if strokes + before > 0 => {}
                _ => break,
            }
            line.advance();
            strokes += 1;
        }
        let style = match &text[before..before + strokes] {
            "[|]" => BarLine::Hidden,
            _ if is_dotted => BarLine::Dashed,
            "|]" | "||]" => BarLine::Final,
            _ if strokes > 1 => BarLine::Double,
            _ => BarLine::Single,
        };
        let after = line.take_while(|c| c == ':').len();
        let (before, after) = match (before, strokes) {
            (1, 0) => {
                return self
                    .notices
                    .fault(place, "a lone `:` is not a repeat sign; write `:|` or `|:`");
            }
            (colons, 0) => (colons / 2, colons / 2),
            _ => (before, after),
        };
        let times = |colons: usize| {
            if colons == 0 {
                0
            } else {
                (colons + 1).min(MOST_PASSES.into()) as u8
            }
        };
        let bar_line = BarToken {
            times: times(before),
            opens: times(after),
            is_double: strokes > 1,
            style,
        };
        let index = self.voice_index();
        self.voices[index].bar_line(bar_line, place, &mut self.notices);
        if line.peek().is_some_and(|c| c.is_ascii_digit()) {
            self.ending(line);
        }
    }

    /// A list of passes such as `1`, `1,3` or `1-3`.
    pub(super) fn ending(&mut self, line: &mut LineCursor<'_>) {
        let place = line.place;
        let mut mask = 0;
        let mut range_from = None;
        while let Some(pass) = line.number() {
            if !(1..=MOST_PASSES.into()).contains(&pass) {
                return self.notices.fault(
                    place,
                    format!("endings are numbered from 1 to {MOST_PASSES}"),
                );
            }
            mask = (range_from.unwrap_or(pass)..=pass)
                .fold(mask, |mask, pass| mask | Form::pass(pass as u32));
            if !line.peek_second().is_some_and(|c| c.is_ascii_digit()) {
                break;
            }
            range_from = line.eat('-').then_some(pass);
            if range_from.is_none() && !line.eat(',') {
                break;
            }
        }
        self.voice().filler.ending(mask);
    }
}
