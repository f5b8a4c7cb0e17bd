//! Warnings about music that plays, but hardly as it was meant.

mod notes;
mod parts;
mod written_parallel;

use super::{Checker, Finding, Site};
use crate::Mistake;
pub use notes::NameKind;

macro_rules! lints {
    ($($(#[$doc:meta])* $lint:ident = $name:literal,)*) => {
        /// A kind of warning.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Lint {
            $($(#[$doc])* $lint,)*
        }

        impl Lint {
            /// Every lint.
            pub const ALL: &[Self] = &[$(Self::$lint),*];

            /// What `allow(…)` calls it.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$lint => $name,)*
                }
            }
        }
    };
}

lints! {
    /// A `||` that is neither proven nor refused.
    UnprovenBar = "unproven_bar",
    /// Lyrics whose notes cannot be counted.
    UnprovenLyrics = "unproven_lyrics",
    /// `T120 L/4 a | b`.
    FirstBranchSettings = "first_branch_settings",
    /// `C D E F | G A B c`.
    ParallelAsBarLine = "parallel_as_bar_line",
    /// Checked parts of unequal length.
    UnequalParts = "unequal_parts",
    /// Parts whose bar lines disagree.
    MisalignedBars = "misaligned_bars",
    /// A fermata or a change of tempo in one part only.
    LoneTempoChange = "lone_tempo_change",
    /// A note outside its instrument's range.
    OutOfRange = "out_of_range",
    /// Bars of whole notes where `L` was forgotten.
    MissingUnit = "missing_unit",
    /// A name that is read as notes.
    NameAsNotes = "name_as_notes",
}

impl Lint {
    /// The lint of a name.
    pub fn named(name: &str) -> Result<Self, Mistake> {
        let found = Self::ALL.iter().find(|lint| lint.name() == name);
        let names = Self::ALL.iter().map(|lint| lint.name());
        found
            .copied()
            .ok_or_else(|| Mistake::unknown("lint", name, names))
    }

    /// Whether one wrong bar would set it off, so that it is not shown beside errors.
    pub(super) const fn follows_errors(self) -> bool {
        matches!(
            self,
            Self::UnprovenBar | Self::UnequalParts | Self::MisalignedBars
        )
    }
}

impl Checker {
    fn warn(&mut self, lint: Lint, site: Site, message: String, help: impl Into<String>) {
        self.findings
            .lint(lint, Finding::new(site, Mistake::new(message, help)));
    }
}
