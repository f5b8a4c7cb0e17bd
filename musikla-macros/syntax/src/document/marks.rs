//! The signs on a note.

macro_rules! marks {
    ($($name:ident $words:literal,)*) => {
        /// An articulation, an ornament or a playing technique.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Mark {
            $(#[doc = $words] $name,)*
        }

        impl Mark {
            /// Every mark.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// What a message calls it.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$name => $words,)*
                }
            }
        }
    };
}

marks! {
    Staccato "staccato",
    Staccatissimo "staccatissimo",
    Tenuto "tenuto",
    Portato "portato",
    Accent "accent",
    Marcato "marcato",
    Breath "breath mark",
    Caesura "caesura",
    Fermata "fermata",
    Trill "trill",
    Mordent "mordent",
    InvertedMordent "inverted mordent",
    Turn "turn",
    InvertedTurn "inverted turn",
    Arpeggio "arpeggio",
    UpBow "up-bow",
    DownBow "down-bow",
    Harmonic "harmonic",
    Tremolo1 "tremolo of one stroke",
    Tremolo2 "tremolo of two strokes",
    Tremolo3 "tremolo of three strokes",
}

/// A set of [`Mark`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Marks(u32);

impl Mark {
    /// The tremolos, by their strokes from one.
    pub const TREMOLOS: [Self; 3] = [Self::Tremolo1, Self::Tremolo2, Self::Tremolo3];
}

impl Marks {
    /// The empty set.
    pub const NONE: Self = Self(0);

    /// The set with one more.
    #[must_use]
    pub const fn with(self, mark: Mark) -> Self {
        Self(self.0 | 1 << mark as u32)
    }

    /// The set with one less.
    #[must_use]
    pub const fn without(self, mark: Mark) -> Self {
        Self(self.0 & !(1 << mark as u32))
    }

    /// The marks of both.
    #[must_use]
    pub const fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Whether it holds a mark.
    pub const fn has(self, mark: Mark) -> bool {
        self.0 & 1 << mark as u32 != 0
    }

    /// Its marks.
    pub fn iter(self) -> impl Iterator<Item = Mark> {
        let all = if self.0 == 0 { &[] } else { Mark::ALL };
        all.iter().copied().filter(move |mark| self.has(*mark))
    }
}

impl FromIterator<Mark> for Marks {
    fn from_iter<I: IntoIterator<Item = Mark>>(marks: I) -> Self {
        marks.into_iter().fold(Self::NONE, Self::with)
    }
}
