//! What stands where in a saved MusicXML score, read with an XML parser alone.

use musikla::Music;
use roxmltree::{Document, Node, ParsingOptions};

/// An element of a measure.
#[derive(Debug)]
pub struct Printed {
    pub part: usize,
    pub bar: usize,
    /// In quarter notes from the start of the bar.
    pub beat: f64,
    pub staff: usize,
    pub voice: String,
    /// Its name, then those of the elements and attribute values within it, and their texts.
    pub words: Vec<String>,
}

/// Every element of every measure.
pub struct Page {
    pub names: Vec<String>,
    pub printed: Vec<Printed>,
}

fn child_text<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.children()
        .find(|child| child.has_tag_name(name))?
        .text()
}

fn words(node: Node<'_, '_>) -> Vec<String> {
    let own = |node: Node<'_, '_>| {
        let values = node.attributes().map(|attribute| attribute.value());
        let all = [node.tag_name().name()]
            .into_iter()
            .chain(values)
            .chain(node.text());
        all.map(|word| word.trim().to_owned())
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
    };
    node.descendants()
        .filter(Node::is_element)
        .flat_map(own)
        .collect()
}

impl Page {
    pub fn of(music: &Music) -> Self {
        let text = crate::text(music, "musicxml");
        let options = ParsingOptions {
            allow_dtd: true,
            ..ParsingOptions::default()
        };
        let document = Document::parse_with_options(&text, options).unwrap();
        let named = |name| {
            document
                .descendants()
                .filter(move |node| node.has_tag_name(name))
        };
        let mut printed = Vec::new();
        for (part, node) in named("part").enumerate() {
            let mut divisions = 1.0;
            for measure in node.children().filter(Node::is_element) {
                let (mut now, mut last) = (0.0, 0.0);
                for element in measure.children().filter(Node::is_element) {
                    let number =
                        |name| child_text(element, name).map(|text| text.parse::<f64>().unwrap());
                    divisions = number("divisions").unwrap_or(divisions);
                    if element.children().any(|child| child.has_tag_name("chord")) {
                        now = last;
                    }
                    let words = words(element);
                    (words[0] != "backup").then(|| {
                        printed.push(Printed {
                            part,
                            bar: measure
                                .attribute("number")
                                .unwrap()
                                .trim_start_matches('X')
                                .parse()
                                .unwrap(),
                            beat: now + number("offset").unwrap_or(0.0) / divisions,
                            staff: number("staff").unwrap_or(1.0) as usize,
                            voice: child_text(element, "voice").unwrap_or_default().to_owned(),
                            words,
                        });
                    });
                    let sign = if element.has_tag_name("backup") {
                        -1.0
                    } else {
                        1.0
                    };
                    (last, now) = (
                        now,
                        now + sign * number("duration").unwrap_or(0.0) / divisions,
                    );
                }
            }
        }
        let names = named("part-name").map(|name| name.text().unwrap_or_default().to_owned());
        Self {
            names: names.collect(),
            printed,
        }
    }

    /// The elements that hold one of this name.
    pub fn with(&self, name: &str) -> impl Iterator<Item = &Printed> {
        self.printed.iter().filter(move |printed| printed.has(name))
    }

    /// Each of them as `bar:beat word`, with the word after the name. Beats count from 1.
    pub fn signs(&self, name: &str) -> Vec<String> {
        let sign = |printed: &Printed| {
            format!(
                "{}:{} {}",
                printed.bar,
                printed.beat + 1.0,
                printed.after(name)
            )
        };
        self.with(name).map(sign).collect()
    }

    /// The letters of the notes that pass a test, with `r` for a rest that is drawn.
    pub fn letters(&self, keep: impl Fn(&Printed) -> bool) -> String {
        let notes = self
            .with("note")
            .filter(|note| keep(note) && !note.has("no"));
        notes
            .map(|note| {
                if note.has("rest") {
                    "r"
                } else {
                    note.after("step")
                }
            })
            .collect()
    }
}

impl Printed {
    pub fn has(&self, word: &str) -> bool {
        self.words.iter().any(|own| own == word)
    }

    /// The word after this one, passing over how it is drawn.
    pub fn after(&self, word: &str) -> &str {
        let later = self.words.iter().skip_while(|own| *own != word).skip(1);
        let mut later = later.filter(|own| !matches!(own.as_str(), "italic" | "bold"));
        later.next().map_or("", String::as_str)
    }
}
