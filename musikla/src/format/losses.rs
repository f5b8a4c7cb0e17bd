//! What a writer could not put into its file.

use crate::Warning;

/// Each kind once, at the first bar where it was met.
#[derive(Default)]
pub(super) struct Losses {
    prefix: &'static str,
    first_bars: Vec<(String, Option<usize>)>,
}

impl Losses {
    /// Every warning starts with `prefix`.
    #[cfg(feature = "score")]
    pub fn prefixed(prefix: &'static str) -> Self {
        Self {
            prefix,
            ..Self::default()
        }
    }

    pub fn add(&mut self, message: impl AsRef<str>, bar: impl Into<Option<usize>>) {
        let (message, bar) = (message.as_ref(), bar.into());
        match self
            .first_bars
            .iter_mut()
            .find(|(known, _)| known == message)
        {
            Some((_, first)) => *first = bar.min(*first),
            None => self.first_bars.push((message.to_owned(), bar)),
        }
    }

    pub fn into_warnings(self) -> impl Iterator<Item = Warning> {
        self.first_bars.into_iter().map(move |(message, bar)| {
            let warning = Warning::new(format!("{}{message}", self.prefix));
            match bar {
                Some(bar) => warning.at(format_args!("bar {bar}")),
                None => warning,
            }
        })
    }
}
