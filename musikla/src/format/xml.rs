//! Writing XML and HTML in which users' text stays text.

use std::fmt::{self, Display, Write};

/// Text that is safe between tags and inside a quoted attribute.
pub(super) struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\n' => f.write_char('\n'),
            _ if is_unprintable(character) => f.write_char(' '),
            _ => f.write_char(character),
        })
    }
}

/// Whether a character breaks a line or is barred from XML.
pub(super) fn is_unprintable(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}')
}

/// A number with at most three decimals, and none that is needless.
pub(super) fn rounded(number: f64) -> f64 {
    (number * 1000.0).round() / 1000.0
}

/// Indented XML. A tag is an element's name, then any attributes.
#[derive(Default)]
pub(super) struct Xml {
    pub text: String,
    depth: usize,
}

impl Xml {
    /// Continues a document inside so many open elements.
    pub fn at_depth(depth: usize) -> Self {
        Self {
            text: String::new(),
            depth,
        }
    }

    fn line(&mut self, line: fmt::Arguments<'_>) {
        self.text.extend(std::iter::repeat_n("  ", self.depth));
        // Writing to a string cannot fail.
        let _ = writeln!(self.text, "{line}");
    }

    pub fn parent(&mut self, tag: &str, children: impl FnOnce(&mut Self)) {
        self.line(format_args!("<{tag}>"));
        self.depth += 1;
        children(self);
        self.depth -= 1;
        self.line(format_args!("</{}>", name(tag)));
    }

    /// As `parent`, for an element that is left out when it has no children.
    pub fn parent_if_filled(&mut self, tag: &str, children: impl FnOnce(&mut Self)) {
        let mut inner = Self::at_depth(self.depth + 1);
        children(&mut inner);
        if !inner.text.is_empty() {
            self.parent(tag, |xml| xml.text += &inner.text);
        }
    }

    /// An element that holds a number, a keyword or [`Escaped`] text.
    pub fn leaf(&mut self, tag: &str, content: impl Display) {
        self.line(format_args!("<{tag}>{content}</{}>", name(tag)));
    }

    pub fn empty(&mut self, tag: &str) {
        self.line(format_args!("<{tag}/>"));
    }
}

fn name(tag: &str) -> &str {
    tag.split_once(' ').map_or(tag, |(name, _)| name)
}
