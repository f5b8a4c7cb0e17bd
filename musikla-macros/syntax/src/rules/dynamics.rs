//! What may stand in `V[…]`.

use crate::Mistake;
use crate::templates::DYNAMICS;

/// A dynamic mark that is written as a modifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DynamicMark {
    /// One of the eight levels, by its index in [`DYNAMICS`].
    Level(u8),
    /// `<`.
    Crescendo,
    /// `>`.
    Diminuendo,
    /// `sfz`.
    Sforzando,
    /// `fp`.
    FortePiano,
}

impl DynamicMark {
    /// Every mark, with what stands between its brackets.
    pub fn all() -> impl Iterator<Item = (&'static str, Self)> + Clone {
        let levels = (0..).zip(DYNAMICS);
        let levels = levels.map(|(index, name)| (*name, Self::Level(index)));
        levels.chain([
            ("<", Self::Crescendo),
            (">", Self::Diminuendo),
            ("sfz", Self::Sforzando),
            ("fp", Self::FortePiano),
        ])
    }

    /// The mark that some text between the brackets stands for.
    pub fn named(name: &str) -> Result<Self, Mistake> {
        let found = Self::all().find(|(known, _)| *known == name);
        found.map(|(_, mark)| mark).ok_or_else(|| {
            let names: Vec<_> = Self::all().map(|(name, _)| name).collect();
            Mistake::new(
                format!(
                    "there is no dynamic mark {}",
                    crate::diagnostic::quoted(name)
                ),
                format!("use one of {}, as in `V[mf]`", names.join(" ")),
            )
        })
    }

    /// What stands between its brackets.
    pub fn name(self) -> &'static str {
        let found = Self::all().find(|(_, mark)| *mark == self);
        found.map_or("", |(name, _)| name)
    }
}
