//! What a writer could not put into its file.

use crate::Warning;

/// Each kind once, at the first bar where it was met.
#[derive(Default)]
pub(super) struct Losses(Vec<(String, Option<usize>)>);

impl Losses {
    pub fn add(&mut self, message: impl AsRef<str>, bar: impl Into<Option<usize>>) {
        let (message, bar) = (message.as_ref(), bar.into());
        match self.0.iter_mut().find(|(known, _)| known == message) {
            Some((_, first)) => *first = bar.min(*first),
            None => self.0.push((message.to_owned(), bar)),
        }
    }

    pub fn into_warnings(self) -> impl Iterator<Item = Warning> {
        self.0.into_iter().map(|(message, bar)| match bar {
            Some(bar) => Warning::new(message).at(format_args!("bar {bar}")),
            None => Warning::new(message),
        })
    }
}
