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
    /// Whether a bar that does not fit moves to the next line as a whole.
    keeps_bars: bool,
    /// Where in the text the last bar of this line ends.
    bar_end: Option<usize>,
}

impl LineBreaker {
    #[cfg(feature = "score")]
    pub fn keeping_bars() -> Self {
        Self {
            keeps_bars: true,
            ..Self::default()
        }
    }

    pub fn word(&mut self, word: &str) {
        if self.keeps_bars
            && self.width + word.len() >= GREATEST_WIDTH
            && let Some(end) = self.bar_end.take().filter(|end| *end < self.text.len())
        {
            self.text.replace_range(end..=end, "\n");
            (self.width, self.bars) = (self.text.len() - end, 0);
        }
        if self.is_break_due
            || self.width > 0 && self.width + word.len() >= GREATEST_WIDTH && word != "||"
        {
            self.text.push('\n');
            self.bar_end = None;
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
        self.bar_end = Some(self.text.len());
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
