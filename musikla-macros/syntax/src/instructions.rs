//! The constant tables in which `music!` hands literal notation to the library.
//!
//! A table is a byte string. That costs rustc next to nothing however long it is, where each call or
//! enum variant in the output would be type-checked and evaluated.

use crate::rules::dynamics::DynamicMark;
use crate::rules::pitch::Mode;
use crate::steps::Step;
use crate::tables::players::PlayerId;

/// One instruction for building music on a stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    /// Plays a step.
    Step(Step),
    /// Starts a list of parts, which one of the following ends and turns into one part.
    Open,
    /// Plays the parts in turn.
    Sequence,
    /// The same, and ends their modifiers.
    Group,
    /// Plays them at once.
    Parallel,
    /// Passes them to a call of the table, with a row of numbers and texts. Both are indices.
    Call(u32, u32),
}

/// A field of an instruction.
trait Field: Sized {
    fn write(self, bytes: &mut Vec<u8>);
    fn read(bytes: &mut &[u8]) -> Option<Self>;
}

impl Field for u8 {
    fn write(self, bytes: &mut Vec<u8>) {
        bytes.push(self);
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        bytes.split_off_first().copied()
    }
}

impl Field for i8 {
    fn write(self, bytes: &mut Vec<u8>) {
        bytes.push(self as u8);
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        u8::read(bytes).map(u8::cast_signed)
    }
}

impl Field for bool {
    fn write(self, bytes: &mut Vec<u8>) {
        bytes.push(self as u8);
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        u8::read(bytes).map(|byte| byte != 0)
    }
}

impl Field for Mode {
    fn write(self, bytes: &mut Vec<u8>) {
        bytes.push(self as u8);
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        Self::ALL.get(usize::from(u8::read(bytes)?)).copied()
    }
}

impl Field for PlayerId {
    fn write(self, bytes: &mut Vec<u8>) {
        bytes.push(self.0);
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        u8::read(bytes).map(Self)
    }
}

impl Field for DynamicMark {
    fn write(self, bytes: &mut Vec<u8>) {
        bytes.push(Self::all().take_while(|(_, mark)| *mark != self).count() as u8);
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        Some(Self::all().nth(u8::read(bytes)?.into())?.1)
    }
}

/// One byte for a small number. A larger one follows the highest byte in full.
impl Field for u32 {
    fn write(self, bytes: &mut Vec<u8>) {
        if self < u8::MAX as Self {
            return bytes.push(self as u8);
        }
        bytes.push(u8::MAX);
        bytes.extend(self.to_le_bytes());
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        match u8::read(bytes)? {
            u8::MAX => Some(Self::from_le_bytes(bytes.split_off(..4)?.try_into().ok()?)),
            small => Some(small.into()),
        }
    }
}

/// Each row has the first byte of an instruction, its fields, and its form as a pattern and a value.
macro_rules! codes {
    ($($code:literal [$($field:ident)*] ($($form:tt)*);)*) => {
        impl Instruction {
            /// Appends its code and its fields.
            pub fn encode(self, bytes: &mut Vec<u8>) {
                match self {
                    $($($form)* => {
                        bytes.push($code);
                        $($field.write(bytes);)*
                    })*
                }
            }

            /// The instructions that were encoded.
            pub fn decode(mut bytes: &[u8]) -> impl Iterator<Item = Self> {
                std::iter::from_fn(move || match u8::read(&mut bytes)? {
                    $($code => {
                        $(let $field = Field::read(&mut bytes)?;)*
                        Some($($form)*)
                    })*
                    _ => None,
                })
            }
        }
    };
}

codes! {
    0 [] (Self::Open);
    1 [] (Self::Sequence);
    2 [] (Self::Group);
    3 [] (Self::Parallel);
    4 [call row] (Self::Call(call, row));
    5 [step sign top bottom] (Self::Step(Step::Note(step, sign, top, bottom)));
    6 [step sign] (Self::Step(Step::Tone(step, sign)));
    7 [top bottom] (Self::Step(Step::Rest(top, bottom)));
    8 [] (Self::Step(Step::Tie));
    9 [may_be_last] (Self::Step(Step::BarCheck(may_be_last)));
    10 [top bottom] (Self::Step(Step::Tempo(top, bottom)));
    11 [top bottom] (Self::Step(Step::Unit(top, bottom)));
    12 [value] (Self::Step(Step::Velocity(value)));
    13 [value] (Self::Step(Step::Octave(value)));
    14 [upper lower] (Self::Step(Step::Meter(upper, lower)));
    15 [value] (Self::Step(Step::Program(value)));
    16 [] (Self::Step(Step::Drums));
    17 [sharps mode] (Self::Step(Step::Key(sharps, mode)));
    18 [mark] (Self::Step(Step::Dynamic(mark)));
    19 [player] (Self::Step(Step::Player(player)));
    20 [notes] (Self::Step(Step::TieSome(notes)));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_of_every_size_come_back() {
        let note = |figure| Instruction::Step(Step::Note(-35, crate::steps::PLAIN, figure, 3));
        let all = [0, 254, 255, 256, u32::MAX]
            .map(|figure| [note(figure), Instruction::Call(figure, figure)])
            .concat();
        let mut bytes = Vec::new();
        all.iter()
            .for_each(|instruction| instruction.encode(&mut bytes));
        assert_eq!(Instruction::decode(&bytes).collect::<Vec<_>>(), all);
    }
}
