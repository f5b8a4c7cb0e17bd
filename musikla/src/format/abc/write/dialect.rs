//! Who reads the tune.

/// The most that abcm2ps has room for.
pub(in crate::format) const MOST_ENGRAVED_VOICES: usize = 32;

/// The engravers differ from the standard, and from each other, in details.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::format) enum AbcDialect {
    /// For a file, which any program may draw or play.
    Standard,
    Abcjs,
    Abcm2ps,
}

impl AbcDialect {
    pub(super) fn is_played(self) -> bool {
        self == Self::Standard
    }

    /// What a message calls it.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Standard => "ABC",
            Self::Abcjs => "abcjs",
            Self::Abcm2ps => "abcm2ps",
        }
    }
}
