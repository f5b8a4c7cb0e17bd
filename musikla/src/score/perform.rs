//! From a document to music. Repeats are played out, and the notation travels with the events.

mod clock;
mod conductor;
mod names;
mod notes;
mod part;
mod route;

use musikla_syntax::document::Document;

use self::route::PlayingOrder;
pub(crate) use self::{
    clock::{ContextCache, FileClock, SettingChanges},
    names::PartNames,
    part::PerformedPart,
};
use crate::{Music, Result};

/// A file as music.
#[derive(Clone, Debug)]
pub(crate) struct PerformedFile {
    /// The titles, tempo changes, bar lines, form and end that all parts share.
    pub conductor: Music,
    pub parts: Vec<PerformedPart>,
}

impl PerformedFile {
    /// The document must have passed [`Document::check_size`].
    pub fn of(document: &Document) -> Result<Self> {
        let routes: Vec<_> = document.parts.iter().map(PlayingOrder::through).collect();
        let clock = conductor::clock(&routes);
        // Parts that only rest take their names last, so that no other is numbered for them.
        let (mut names, mut parts) = (PartNames::default(), vec![None; routes.len()]);
        for has_notes in [true, false] {
            for (route, part) in routes.iter().zip(&mut parts) {
                if route.part.has_notes() == has_notes {
                    *part = Some(part::perform(route, &clock, &mut names)?);
                }
            }
        }
        Ok(Self {
            conductor: conductor::conduct(&document.credits, &routes, &clock),
            parts: parts.into_iter().flatten().collect(),
        })
    }

    pub fn music(&self) -> Music {
        self.arranged(|_, part| part)
    }

    /// All parts together, each that has notes changed by its index among those.
    pub fn arranged(&self, change: impl Fn(usize, Music) -> Music) -> Music {
        let mut indexes = 0..;
        let parts = self.parts.iter().map(|part| {
            match part.opening.as_ref().and_then(|_| indexes.next()) {
                Some(index) => change(index, part.music.clone()),
                None => part.music.clone(),
            }
        });
        Music::parallel(std::iter::once(self.conductor.clone()).chain(parts))
    }
}
