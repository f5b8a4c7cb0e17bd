//! Which of the lines that `|` joins an event was written in.

/// A written line. Lines compare in the order of the source, and the first branch of a parallel
/// carries on the line around it: in `C (D | F) E`, only `F` is in a second line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Line(u32);

/// A line, and the numbers after it that are free for the parallels within it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LineRange {
    first: Line,
    free_bits: u32,
}

impl Line {
    /// For an event that nobody wrote, such as one of a MIDI file or a take.
    pub const NONE: Self = Self(u32::MAX);
    /// The line of music with no parallel.
    pub const FIRST: Self = Self(0);
    const BITS: u32 = 31;
}

impl LineRange {
    pub const ALL: Self = Self {
        first: Line::FIRST,
        free_bits: Line::BITS,
    };

    #[inline]
    pub fn line(self) -> Line {
        self.first
    }

    /// One line, without those of the parallels within it.
    pub fn only(line: Line) -> Self {
        Self {
            first: line,
            free_bits: 0,
        }
    }

    pub fn lines(self) -> std::ops::RangeInclusive<Line> {
        self.first..=Line(self.first.0 + ((1 << self.free_bits) - 1))
    }

    pub fn contains(self, line: Line) -> bool {
        self.lines().contains(&line)
    }

    pub fn covers(self, other: Self) -> bool {
        self.free_bits >= other.free_bits && self.contains(other.first)
    }

    /// The range of one of so many branches. Once the numbers run out, branches share a line.
    pub fn branch(self, index: usize, count: usize) -> Self {
        // Parallels of up to four number their lines alike, so that the second stays the second.
        let bits = count.max(4).next_power_of_two().ilog2();
        match self.free_bits.checked_sub(bits) {
            Some(free_bits) => Self {
                first: Line(self.first.0 + ((index as u32) << free_bits)),
                free_bits,
            },
            None => self,
        }
    }

    /// Where a line of finished events lies when they are played here.
    pub fn nest(self, line: Line) -> Line {
        match line {
            Line::NONE => line,
            Line(number) => Line(self.first.0 + (number >> (Line::BITS - self.free_bits))),
        }
    }
}
