//! From bytes to an XML tree, safely.

use std::{str::FromStr, sync::Arc};

use encoding_rs::Encoding;
use musikla_syntax::{document::Wholes, notices::Notices};
use roxmltree::{Document, Error, Node};

use crate::format::reading::{FilePlace, ReadFailure};

/// Notices are placed by their offset in the text, since finding a line takes a pass over it.
pub(super) type XmlNotices = Notices<usize>;

/// The parser recurses into elements, and compares each attribute with all the others.
const MAX_DEPTH: usize = 64;
const MAX_ATTRIBUTES: usize = 64;

/// Decodes the text and blanks out its prolog, so that no entity is declared. Lines keep their numbers.
pub(super) fn prepare(bytes: &[u8]) -> Result<String, ReadFailure> {
    let mut text = match declared_encoding(bytes).filter(|_| str::from_utf8(bytes).is_err()) {
        Some(encoding) => encoding.decode(bytes).0.into_owned(),
        None => musikla_syntax::decode(bytes),
    };
    let root = check_markup(&text)?;
    let blank: String = text[..root]
        .chars()
        .map(|c| if c == '\n' { c } else { ' ' })
        .collect();
    text.replace_range(..root, &blank);
    text.truncate(text.trim_end_matches(['\0', '\u{1a}']).len());
    Ok(text)
}

/// The legacy encoding that the XML declaration names.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes
        .strip_prefix(b"<?xml")?
        .split(|byte| *byte == b'>')
        .next()?;
    let (_, value) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let encoding = Encoding::for_label_no_replacement(value.split(['"', '\'']).nth(1)?.as_bytes())?;
    (encoding.output_encoding() != encoding_rs::UTF_8).then_some(encoding)
}

/// Enforces the limits, and returns the offset of the root element.
fn check_markup(text: &str) -> Result<usize, ReadFailure> {
    let (mut at, mut depth, mut root) = (0, 0usize, None);
    while let Some(start) = text[at..].find('<').map(|distance| at + distance) {
        let rest = &text[start..];
        let enclosures = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
        if let Some((open, close)) = enclosures.iter().find(|(open, _)| rest.starts_with(open)) {
            at = rest[open.len()..]
                .find(close)
                .map_or(text.len(), |length| start + open.len() + length);
            continue;
        }
        let (length, attributes) = tag(rest);
        at = start + length;
        if rest.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !rest.starts_with("<!") {
            root = root.or(Some(start));
            depth += usize::from(!rest[..length].ends_with('/'));
        }
        if depth > MAX_DEPTH {
            return Err(locate(text, start).fail(format!(
                "elements nest deeper than the limit of {MAX_DEPTH}"
            )));
        }
        if attributes > MAX_ATTRIBUTES {
            return Err(locate(text, start).fail(format!(
                "an element has more than the limit of {MAX_ATTRIBUTES} attributes"
            )));
        }
    }
    root.ok_or_else(|| locate(text, 0).fail("it holds no XML element"))
}

/// The length of the tag at the start of the text, up to its `>`, and its number of quoted values.
fn tag(text: &str) -> (usize, usize) {
    let (mut quote, mut values) = (None, 0);
    for (at, byte) in text.bytes().enumerate().skip(1) {
        match (quote, byte) {
            (None, b'>' | b'<') => return (at, values),
            (None, b'"' | b'\'') => (quote, values) = (Some(byte), values + 1),
            _ if quote == Some(byte) => quote = None,
            _ => {}
        }
    }
    (text.len(), values)
}

pub(super) fn parse(text: &str) -> Result<Document<'_>, ReadFailure> {
    Document::parse(text).map_err(|error| {
        let position = error.pos();
        let place = FilePlace::Text {
            line: position.row as usize,
            column: position.col as usize,
        };
        match error {
            Error::UnexpectedEndOfStream | Error::UnclosedRootNode => {
                locate(text, text.len()).fail("the file ends in the middle of the score")
            }
            Error::UnknownEntityReference(name, _) => place.fail(format!(
                "it uses the entity `&{name};`, and entities are never expanded"
            )),
            error => place.fail(format!(
                "the XML is not well formed: {}",
                error.to_string().replace(&format!(" at {position}"), "")
            )),
        }
    })
}

pub(super) fn locate(text: &str, offset: usize) -> FilePlace {
    let before = &text[..offset];
    let line = before.rsplit('\n').next().unwrap_or_default();
    FilePlace::Text {
        line: before.matches('\n').count() + 1,
        column: line.chars().count() + 1,
    }
}

/// A number below a billion, to six decimals.
pub(super) fn decimal(text: &str) -> Option<Wholes> {
    const SCALE: f64 = 1e6;
    let value: f64 = text.trim().parse().ok()?;
    (value.abs() < 1e9).then(|| Wholes::ratio((value * SCALE).round() as i64, SCALE as i64))
}

/// The text with single spaces between its words, unless it is blank.
pub(super) fn one_line(text: &str) -> Option<Arc<str>> {
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    (!line.is_empty()).then(|| line.into())
}

/// What a word stands for in a table of the vocabulary.
pub(super) fn meaning<T: Copy>(table: &[(T, &str)], word: &str) -> Option<T> {
    let row = table.iter().find(|(_, name)| *name == word);
    row.map(|(meaning, _)| *meaning)
}

/// Warns of an element that is printed, and that a document has no place for.
pub(super) fn leave_out(element: Node<'_, '_>, notices: &mut XmlNotices) {
    notices.skip(
        element.offset(),
        format!("<{}> is not kept", element.name()),
    );
}

/// Short ways into the tree.
pub(super) trait Element<'a, 'i: 'a>: Copy {
    fn node(self) -> Node<'a, 'i>;

    fn name(self) -> &'a str {
        self.node().tag_name().name()
    }

    fn offset(self) -> usize {
        self.node().range().start
    }

    fn named(self, name: &'static str) -> impl Iterator<Item = Node<'a, 'i>> {
        self.node()
            .children()
            .filter(move |child| child.name() == name)
    }

    fn child(self, name: &'static str) -> Option<Node<'a, 'i>> {
        self.named(name).next()
    }

    /// The element's own text, unless that is blank.
    fn content(self) -> Option<&'a str> {
        let texts = self
            .node()
            .children()
            .filter(Node::is_text)
            .filter_map(|text| text.text());
        texts.map(str::trim).find(|text| !text.is_empty())
    }

    fn text_of(self, child: &'static str) -> Option<&'a str> {
        self.child(child)?.content()
    }

    fn number_of<T: FromStr>(self, child: &'static str) -> Option<T> {
        self.text_of(child)?.parse().ok()
    }

    fn decimal_of(self, child: &'static str) -> Option<Wholes> {
        decimal(self.text_of(child)?)
    }

    fn has(self, attribute: &str, value: &str) -> bool {
        self.node().attribute(attribute) == Some(value)
    }

    fn is_hidden(self) -> bool {
        self.has("print-object", "no")
    }

    fn elements(self) -> impl Iterator<Item = Node<'a, 'i>> {
        self.node().children().filter(Node::is_element)
    }
}

impl<'a, 'i: 'a> Element<'a, 'i> for Node<'a, 'i> {
    fn node(self) -> Self {
        self
    }
}
