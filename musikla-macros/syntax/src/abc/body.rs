//! The symbols on a line of music.

use super::cursor::LineCursor;
use super::decorations::default_symbol;
use super::fields;
use super::place::LineColumn;
use super::state::TuneReader;
use super::voice::{NoteToken, OpenTuplet};
use crate::document::{Grace, Placement, Wholes};

/// The most characters in the name of a decoration.
const LONGEST_DECORATION: usize = 32;

impl TuneReader {
    pub(super) fn music_line(&mut self, mut line: LineCursor<'_>) {
        while let Some(symbol) = line.peek() {
            let place = line.place;
            let next = line.peek_second();
            match symbol {
                '%' => return,
                'A'..='G' | 'a'..='g' | '^' | '_' | '=' => {
                    if let Some(head) = self.head(&mut line) {
                        self.sound(&[head], head.length);
                    }
                }
                '|' | ':' => self.bar_line(&mut line),
                '.' if next == Some('|') => self.bar_line(&mut line),
                '[' if next == Some('|') => self.bar_line(&mut line),
                _ => {
                    line.advance();
                    self.symbol(symbol, place, &mut line);
                }
            }
        }
    }

    /// Reads what starts with `symbol`, which the cursor has passed.
    fn symbol(&mut self, symbol: char, place: LineColumn, line: &mut LineCursor<'_>) {
        let before_digit = line.peek().is_some_and(|c| c.is_ascii_digit());
        match symbol {
            'z' | 'x' => {
                let length = self.length(line);
                self.voice().next.is_hidden |= symbol == 'x';
                self.sound(&[], length);
            }
            'Z' | 'X' => {
                let count = line.number().unwrap_or(1);
                let index = self.voice_index();
                self.voices[index].rest_bars(count, symbol == 'X', &mut self.rested_bars);
            }
            '[' if before_digit => self.ending(line),
            '[' if line.peek_second() == Some(':')
                && line.peek().is_some_and(|c| c.is_ascii_alphabetic()) =>
            {
                match line.enclosed(']') {
                    Some(field) => self.field(field.as_bytes()[0] as char, &field[2..], place),
                    None => self.notices.fault(place, "this field has no closing `]`"),
                }
            }
            '[' => self.chord(place, line),
            '(' if before_digit => self.tuplet(place, line),
            '{' => self.grace_notes(place, line),
            '-' => {
                if !self.voice().tie(place) {
                    self.notices.fault(place, "this tie follows no note");
                }
            }
            '>' | '<' => self.broken_rhythm(symbol, place, line),
            '&' => self.voice().overlay(),
            'y' => {
                line.number();
                self.voice_if_begun(|voice| voice.end_ottava());
            }
            ')' => self.end_slur(place),
            _ if self.ornament(symbol, place, line) => {}
            _ => self.notices.fault(
                place,
                format!("`{}` means nothing in ABC", symbol.escape_debug()),
            ),
        }
    }

    /// Reads what may stand before a note, also within a chord. Tells whether `symbol` starts such a thing.
    fn ornament(&mut self, symbol: char, place: LineColumn, line: &mut LineCursor<'_>) -> bool {
        match symbol {
            '"' | '“' => match fields::quoted(line) {
                Some(text) => self.annotation(text),
                None => self.notices.fault(place, "this text has no closing `\"`"),
            },
            '!' | '+' => {
                let mut name = line.rest().char_indices().take(LONGEST_DECORATION);
                let end =
                    name.find(|&(_, c)| c == symbol || c.is_whitespace() || "|[:".contains(c));
                match end {
                    Some((length, close)) if close == symbol => {
                        let name = line.take(length);
                        line.advance();
                        self.decoration(name, place);
                    }
                    // A lone `!` is the line break of older programs.
                    _ => return symbol == '!',
                }
            }
            // A dot also makes a tie dotted.
            '.' if matches!(line.peek(), Some('|' | '-')) => {}
            '.' | '~' | 'H'..='W' | 'h'..='w' => {
                let name = self
                    .symbols
                    .get(&symbol)
                    .cloned()
                    .or_else(|| default_symbol(symbol).map(str::to_owned));
                match name {
                    Some(name) => self.decoration(&name, place),
                    None => self.notices.fault(
                        place,
                        format!("`{symbol}` is not a note, and no `U:` field defines it"),
                    ),
                }
            }
            '(' => {
                let sides = [('\'', Placement::Above), (',', Placement::Below)];
                let side = sides.into_iter().find(|(sign, _)| line.eat(*sign));
                self.start_slur(side.map(|(_, side)| side), place);
            }
            '`' | '\\' | '$' | '*' | '#' | ';' | '?' | '@' => {}
            _ => return symbol.is_whitespace(),
        }
        true
    }

    fn sound(&mut self, heads: &[NoteToken], length: Wholes) {
        let index = self.voice_index();
        self.voices[index].sound(heads, length, &mut self.notices);
    }

    fn head(&mut self, line: &mut LineCursor<'_>) -> Option<NoteToken> {
        let place = line.place;
        let mut accidental = line.accidental();
        if accidental.is_some() && line.peek().is_some_and(|c| c == '/' || c.is_ascii_digit()) {
            let size = self.length(line);
            accidental = accidental.map(|sign| sign * size.in_steps(1).min(2) as i32);
            self.notices
                .skip(place, "microtones are rounded to the nearest semitone");
        }
        let Some(step) = line.step() else {
            self.notices
                .fault(place, "this accidental stands before no note");
            return None;
        };
        Some(NoteToken {
            place,
            step,
            accidental,
            length: self.length(line),
            is_tied: false,
        })
    }

    /// A multiplier such as `3`, `/`, `//` or `3/2`.
    fn length(&mut self, line: &mut LineCursor<'_>) -> Wholes {
        let place = line.place;
        let mut length = Wholes::ratio(line.number().unwrap_or(1), 1);
        while line.eat('/') {
            length = length * Wholes::ratio(1, line.number().unwrap_or(2));
        }
        if length == Wholes::ZERO {
            self.notices.fault(place, "a length cannot hold a zero");
            return Wholes::ONE;
        }
        length
    }

    fn chord(&mut self, place: LineColumn, line: &mut LineCursor<'_>) {
        let mut heads: Vec<NoteToken> = Vec::new();
        let (mut first_length, mut slur_ends) = (None, 0);
        loop {
            let inner = line.place;
            match line.peek() {
                None | Some('|' | '[' | '%') => {
                    break self.notices.fault(place, "this chord has no closing `]`");
                }
                Some('A'..='G' | 'a'..='g' | '^' | '_' | '=') => {
                    heads.extend(self.head(line));
                    first_length = first_length.or(heads.first().map(|head| head.length));
                    continue;
                }
                Some(_) => {}
            }
            match line.advance().unwrap_or(']') {
                ']' => break,
                ')' => slur_ends += 1,
                '-' => heads
                    .last_mut()
                    .into_iter()
                    .for_each(|head| head.is_tied = true),
                'z' | 'x' => first_length = first_length.or(Some(self.length(line))),
                symbol if self.ornament(symbol, inner, line) => {}
                symbol => self.notices.fault(
                    inner,
                    format!("`{}` cannot stand in a chord", symbol.escape_debug()),
                ),
            }
        }
        let scale = self.length(line);
        for head in &mut heads {
            head.length = head.length * scale;
        }
        if let Some(length) = first_length {
            self.sound(&heads, length * scale);
        }
        (0..slur_ends).for_each(|_| self.end_slur(place));
    }

    fn grace_notes(&mut self, place: LineColumn, line: &mut LineCursor<'_>) {
        let start = *line;
        let mut inside = start.up_to(line.take_while(|c| !matches!(c, '}' | '|')).len());
        let kind = if inside.eat('/') {
            Grace::Slashed
        } else {
            Grace::Plain
        };
        // What stands before the braces is for the main note.
        let main_marks = std::mem::take(&mut self.voice().next.marks);
        let (mut heads, mut in_chord) = (Vec::<NoteToken>::new(), false);
        while let Some(symbol) = inside.peek() {
            let inner = inside.place;
            if matches!(symbol, 'A'..='G' | 'a'..='g' | '^' | '_' | '=') {
                heads.extend(self.head(&mut inside));
            } else {
                inside.advance();
                match symbol {
                    '[' => in_chord = true,
                    ']' => {
                        let figure = inside
                            .peek()
                            .is_some_and(|c| c == '/' || c > '0' && c <= '9');
                        let scale = if figure {
                            self.length(&mut inside)
                        } else {
                            Wholes::ONE
                        };
                        heads
                            .iter_mut()
                            .for_each(|head| head.length = head.length * scale);
                        in_chord = false;
                    }
                    ')' => self.end_slur(inner),
                    '(' | '!' | '.' => drop(self.ornament(symbol, inner, &mut inside)),
                    '-' => self
                        .notices
                        .skip(inner, "ties from grace notes are not kept"),
                    _ => {}
                }
            }
            if !heads.is_empty() && (!in_chord || inside.peek().is_none()) {
                let index = self.voice_index();
                self.voices[index].grace(&heads, kind, &mut self.notices);
                heads.clear();
            }
        }
        self.voice().next.marks = main_marks;
        if !line.eat('}') {
            self.notices
                .fault(place, "these grace notes have no closing `}`");
        }
    }

    /// `(p:q:r`: the next `r` notes are played `p` in the time of `q`.
    fn tuplet(&mut self, place: LineColumn, line: &mut LineCursor<'_>) {
        let notes = line.number().unwrap_or(0);
        let mut figure = || line.eat(':').then(|| line.number()).flatten();
        let (time, count) = (figure(), figure());
        let voice = self.voice();
        let is_compound = voice
            .setup
            .meter
            .is_some_and(|(upper, _)| upper > 3 && upper % 3 == 0);
        let time = time.unwrap_or(match notes {
            2 | 4 | 8 => 3,
            3 | 6 => 2,
            _ if is_compound => 3,
            _ => 2,
        });
        if notes == 0 || time == 0 || count == Some(0) {
            return self.notices.fault(place, "a tuplet cannot hold a zero");
        }
        voice.tuplet = Some(OpenTuplet::new(notes, time, count.unwrap_or(notes)));
    }

    fn broken_rhythm(&mut self, symbol: char, place: LineColumn, line: &mut LineCursor<'_>) {
        let dots = 1 + line.take_while(|c| c == symbol).len().min(7);
        let short = Wholes::ratio(1, 1 << dots);
        let long = Wholes::ratio(2, 1) - short;
        let (first, second) = if symbol == '>' {
            (long, short)
        } else {
            (short, long)
        };
        if !self.voice().break_rhythm(first, second) {
            self.notices
                .fault(place, format!("this `{symbol}` follows no note"));
        }
    }
}
