//! What the readers of files skip or doubt.

use std::collections::HashMap;

/// The most kinds of notice that are kept, so that a file of noise cannot flood the caller.
const MOST_KINDS: usize = 100;

/// Something that a reader skipped or doubts, at a place of type `P`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice<P> {
    /// Where it first occurs.
    pub place: P,
    /// What is wrong, or what was left out.
    pub message: String,
    /// How often it occurs.
    pub count: usize,
    /// Whether the file is at fault, rather than using something that we do not play.
    pub is_fault: bool,
}

/// Collects notices, one for each distinct message.
#[derive(Clone, Debug)]
pub struct Notices<P> {
    list: Vec<Notice<P>>,
    index: HashMap<String, usize>,
}

impl<P> Default for Notices<P> {
    fn default() -> Self {
        Self {
            list: Vec::new(),
            index: HashMap::new(),
        }
    }
}

impl<P> Notices<P> {
    /// Reports something valid that is left out.
    pub fn skip(&mut self, place: P, message: impl AsRef<str>) {
        self.add(place, message.as_ref(), false);
    }

    /// Reports a mistake in the file.
    pub fn fault(&mut self, place: P, message: impl AsRef<str>) {
        self.add(place, message.as_ref(), true);
    }

    /// The notices, in the order in which they arose.
    pub fn into_vec(self) -> Vec<Notice<P>> {
        self.list
    }

    fn add(&mut self, place: P, message: &str, is_fault: bool) {
        let is_surplus = self.list.len() >= MOST_KINDS && !self.index.contains_key(message);
        let message = if is_surplus {
            "there are further problems from here on"
        } else {
            message
        };
        if let Some(&index) = self.index.get(message) {
            self.list[index].count += 1;
        } else {
            self.index.insert(message.to_owned(), self.list.len());
            self.list.push(Notice {
                place,
                message: message.to_owned(),
                count: 1,
                is_fault,
            });
        }
    }
}
