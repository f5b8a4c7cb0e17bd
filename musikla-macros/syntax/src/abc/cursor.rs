use super::place::LineColumn;

/// Numbers are capped here, so that sums and products of a few cannot overflow.
const LARGEST_NUMBER: i64 = 1_000_000_000;

/// Walks along one line.
#[derive(Clone, Copy, Debug)]
pub(super) struct LineCursor<'a> {
    rest: &'a str,
    pub place: LineColumn,
}

impl<'a> LineCursor<'a> {
    pub fn new(text: &'a str, line: usize) -> Self {
        Self {
            rest: text,
            place: LineColumn { line, column: 1 },
        }
    }

    pub fn rest(&self) -> &'a str {
        self.rest
    }

    /// A cursor that ends after so many bytes.
    pub fn up_to(self, bytes: usize) -> Self {
        Self {
            rest: &self.rest[..bytes],
            ..self
        }
    }

    pub fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    pub fn peek_second(&self) -> Option<char> {
        self.rest.chars().nth(1)
    }

    /// Moves past so many bytes, and returns them.
    pub fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest;
        self.place.column += taken.chars().count();
        taken
    }

    pub fn advance(&mut self) -> Option<char> {
        let next = self.peek()?;
        self.take(next.len_utf8());
        Some(next)
    }

    pub fn eat(&mut self, wanted: char) -> bool {
        self.peek() == Some(wanted) && self.advance().is_some()
    }

    pub fn take_while(&mut self, accepts: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|c| !accepts(c)).unwrap_or(self.rest.len()))
    }

    /// The text up to `close`, which is passed too. `None` if the line ends first.
    pub fn enclosed(&mut self, close: char) -> Option<&'a str> {
        let inside = self.take_while(|c| c != close);
        self.eat(close).then_some(inside)
    }

    pub fn skip_space(&mut self) {
        self.take_while(char::is_whitespace);
    }

    pub fn number(&mut self) -> Option<i64> {
        let digits = self.take_while(|c| c.is_ascii_digit());
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(LARGEST_NUMBER).min(LARGEST_NUMBER))
    }

    /// A run of sharps or flats, or a natural, as an alteration.
    pub fn accidental(&mut self) -> Option<i32> {
        let signs = self.take_while(|c| matches!(c, '^' | '_' | '='));
        let alteration = |sign| i32::from(sign == '^') - i32::from(sign == '_');
        (!signs.is_empty()).then(|| signs.chars().take(4).map(alteration).sum())
    }

    /// A note's letter with its octave marks, as steps above middle C.
    pub fn step(&mut self) -> Option<i32> {
        let letter = self.peek()?;
        let step = "CDEFGABcdefgab".find(letter)? as i32;
        self.advance();
        let marks = self.take_while(|c| matches!(c, ',' | '\'' | '’' | '‘'));
        Some(
            step + marks
                .chars()
                .take(20)
                .map(|mark| if mark == ',' { -7 } else { 7 })
                .sum::<i32>(),
        )
    }
}
