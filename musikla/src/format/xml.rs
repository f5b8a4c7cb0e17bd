//! Writing XML and HTML. Names are literals, and every value and all content is escaped here.

use std::fmt::{self, Display, Write};

/// An element's name and attributes.
#[derive(Clone, Debug)]
pub(super) struct Tag {
    name: &'static str,
    attributes: String,
}

/// An indented document, or a piece of one.
#[derive(Default)]
pub(super) struct Xml {
    text: String,
    depth: usize,
}

/// Appends text so that it is safe between tags and inside a quoted attribute.
struct Escaper<'a>(&'a mut String);

impl Write for Escaper<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for character in text.chars() {
            match character {
                '&' => self.0.push_str("&amp;"),
                '<' => self.0.push_str("&lt;"),
                '>' => self.0.push_str("&gt;"),
                '"' => self.0.push_str("&quot;"),
                _ if character != '\n' && is_unprintable(character) => self.0.push(' '),
                _ => self.0.push(character),
            }
        }
        Ok(())
    }
}

fn push_escaped(text: &mut String, value: impl Display) {
    // Writing to a string cannot fail.
    let _ = write!(Escaper(text), "{value}");
}

/// Whether a character breaks a line or is barred from XML.
pub(super) fn is_unprintable(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}')
}

/// A number with at most three decimals, and none that is needless.
pub(super) fn rounded(number: f64) -> f64 {
    (number * 1000.0).round() / 1000.0
}

/// A template with each `@@name@@` replaced by the text for that name.
pub(super) fn filled(template: &'static str, text_for: impl Fn(&str) -> String) -> String {
    let mut page = String::new();
    // Only the template is searched for blanks, so users' text can never be taken for one.
    for (index, piece) in template.split("@@").enumerate() {
        match index % 2 {
            0 => page.push_str(piece),
            _ => push_escaped(&mut page, text_for(piece)),
        }
    }
    page
}

/// A tag with no attributes yet.
pub(super) fn tag(name: &'static str) -> Tag {
    Tag {
        name,
        attributes: String::new(),
    }
}

/// The root of a picture of this size.
pub(super) fn svg(width: f64, height: f64) -> Tag {
    let (width, height) = (rounded(width), rounded(height));
    tag("svg")
        .with("xmlns", "http://www.w3.org/2000/svg")
        .with("width", width)
        .with("height", height)
        .with("viewBox", format_args!("0 0 {width} {height}"))
}

impl Tag {
    pub fn with(mut self, name: &'static str, value: impl Display) -> Self {
        self.attributes.extend([" ", name, "=\""]);
        push_escaped(&mut self.attributes, value);
        self.attributes.push('"');
        self
    }

    /// As `with`, for an attribute that may be absent.
    pub fn with_some(self, name: &'static str, value: Option<impl Display>) -> Self {
        match value {
            Some(value) => self.with(name, value),
            None => self,
        }
    }
}

impl From<&'static str> for Tag {
    fn from(name: &'static str) -> Self {
        tag(name)
    }
}

impl Xml {
    /// A document that starts with a declaration.
    pub fn with_prologue(prologue: &'static str) -> Self {
        Self {
            text: prologue.into(),
            depth: 0,
        }
    }

    pub fn as_bytes(&self) -> &[u8] {
        self.text.as_bytes()
    }

    pub fn parent(&mut self, tag: impl Into<Tag>, children: impl FnOnce(&mut Self)) {
        let tag = tag.into();
        self.open(&tag, ">\n");
        self.depth += 1;
        children(self);
        self.depth -= 1;
        self.indent();
        self.close(&tag);
    }

    /// As `parent`, for an element that is left out when it has no children.
    pub fn parent_if_filled(&mut self, tag: impl Into<Tag>, children: impl FnOnce(&mut Self)) {
        let (start, mut is_filled) = (self.text.len(), false);
        self.parent(tag, |xml| {
            let before = xml.text.len();
            children(xml);
            is_filled = xml.text.len() > before;
        });
        if !is_filled {
            self.text.truncate(start);
        }
    }

    /// An element that holds text.
    pub fn leaf(&mut self, tag: impl Into<Tag>, content: impl Display) {
        let tag = tag.into();
        self.open(&tag, ">");
        push_escaped(&mut self.text, content);
        self.close(&tag);
    }

    pub fn empty(&mut self, tag: impl Into<Tag>) {
        self.open(&tag.into(), "/>\n");
    }

    /// Copies in what an engraver has drawn. This is the only way past the escaping.
    pub fn embed_markup(&mut self, markup: &str) {
        self.text.extend([markup, "\n"]);
    }

    fn indent(&mut self) {
        self.text.extend(std::iter::repeat_n("  ", self.depth));
    }

    fn open(&mut self, tag: &Tag, end: &str) {
        self.indent();
        self.text.extend(["<", tag.name, &tag.attributes, end]);
    }

    fn close(&mut self, tag: &Tag) {
        self.text.extend(["</", tag.name, ">\n"]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn content_values_and_blanks_stay_text() {
        let (raw, escaped) = ("\"><b>&\u{1}", "&quot;&gt;&lt;b&gt;&amp; ");
        let mut xml = Xml::default();
        xml.leaf(tag("a").with("id", raw), raw);
        xml.parent_if_filled("unused", |_| {});
        assert_eq!(xml.text, format!("<a id=\"{escaped}\">{escaped}</a>\n"));
        assert_eq!(
            filled("<p>@@words@@</p>", |_| raw.into()),
            format!("<p>{escaped}</p>")
        );
    }
}
