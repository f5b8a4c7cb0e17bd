//! The byte string in which `music!` hands literal notation to the library.
//!
//! A string costs rustc next to nothing however long it is, where each call in the output would be
//! type-checked and optimised.

/// One instruction for building music on a stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    /// Plays a [`Step`](crate::steps::Step), by its index among the macro's distinct steps.
    Step(u32),
    /// Starts a list of parts, which one of the following ends and turns into one part.
    Open,
    /// Plays the parts in turn.
    Sequence,
    /// The same, and ends their modifiers.
    Group,
    /// Plays them at once.
    Parallel,
    /// Passes them to a call.
    Call {
        /// The index of the call among those of its table.
        call: u32,
        /// The index of its numbers and texts.
        row: u32,
    },
}

/// The codes below this one stand for the instructions that are not steps.
const FIRST_STEP: u32 = 5;

impl Instruction {
    /// Appends its numbers in three bytes each, lowest first. A text within
    /// [`MAX_SIZE`](crate::MAX_SIZE) needs no more.
    pub fn encode(self, bytes: &mut Vec<u8>) {
        let numbers: &[u32] = match self {
            Self::Open => &[0],
            Self::Sequence => &[1],
            Self::Group => &[2],
            Self::Parallel => &[3],
            Self::Call { call, row } => &[4, call, row],
            Self::Step(index) => &[FIRST_STEP + index],
        };
        for number in numbers {
            bytes.extend_from_slice(&number.to_le_bytes()[..3]);
        }
    }

    /// The instructions that were encoded.
    pub fn decode(bytes: &[u8]) -> impl Iterator<Item = Self> {
        let numbers = bytes.as_chunks().0.iter();
        let mut numbers =
            numbers.map(|&[low, middle, high]| u32::from_le_bytes([low, middle, high, 0]));
        std::iter::from_fn(move || {
            Some(match numbers.next()? {
                0 => Self::Open,
                1 => Self::Sequence,
                2 => Self::Group,
                3 => Self::Parallel,
                4 => Self::Call {
                    call: numbers.next()?,
                    row: numbers.next()?,
                },
                code => Self::Step(code - FIRST_STEP),
            })
        })
    }
}
