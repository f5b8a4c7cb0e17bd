//! Breaks notation into lines of a few bars.

const BARS_IN_LINE: usize = 4;
/// A line ends at the first bar line past this many characters.
const COMFORTABLE_WIDTH: usize = 56;
const GREATEST_WIDTH: usize = 92;

#[derive(Debug, Default)]
pub(super) struct LineBreaker {
    text: String,
    width: usize,
    bars: usize,
    is_break_due: bool,
}

impl LineBreaker {
    pub fn word(&mut self, word: &str) {
        if self.is_break_due
            || self.width > 0 && self.width + word.len() >= GREATEST_WIDTH && word != "||"
        {
            self.text.push('\n');
            (self.width, self.bars, self.is_break_due) = (0, 0, false);
        } else if self.width > 0 {
            self.text.push(' ');
        }
        self.text.push_str(word);
        self.width += word.len() + 1;
    }

    /// Adds to the last word.
    #[cfg(feature = "score")]
    pub fn append(&mut self, text: &str) {
        self.text.push_str(text);
        self.width += text.len();
    }

    pub fn end_bar(&mut self) {
        self.bars += 1;
        self.is_break_due = self.bars >= BARS_IN_LINE || self.width >= COMFORTABLE_WIDTH;
    }

    pub fn finish(self) -> String {
        self.text
    }
}

pub(super) fn indented(text: &str, by: usize) -> String {
    let lines: Vec<String> = text
        .lines()
        .map(|line| format!("{:by$}{line}", "").trim_end().to_owned())
        .collect();
    lines.join("\n")
}

/// Text that is indented between an opening and a closing, each on its own line.
#[cfg(feature = "score")]
pub(super) fn bracketed(opening: &str, text: &str, closing: &str) -> String {
    format!("{opening}\n{}\n{closing}", indented(text, 4))
}
