//! Commands that wait for their place among the notes.

use musikla_syntax::document::{Bar, Wholes};

#[derive(Clone, Debug)]
pub(super) struct TimedCommand {
    pub offset: Wholes,
    pub text: String,
    /// It is written after its note, as `\p` is, and not before it, as `\clef` is.
    pub is_post_event: bool,
}

/// The commands of each bar, in order of offset.
#[derive(Clone, Debug)]
pub(super) struct BarCommands(Vec<Vec<TimedCommand>>);

/// The index of a bar, and an offset before its end.
pub(super) type BarPosition = (usize, Wholes);

/// The end of a bar is the start of the next. Nothing is printed after the last, so a sign at its
/// end moves a hair forward.
pub(super) fn position_of(bars: &[Bar], index: usize, offset: Wholes) -> BarPosition {
    match bars[index].length {
        length if offset < length => (index, offset),
        _ if index + 1 < bars.len() => (index + 1, Wholes::ZERO),
        length => (index, (length - Wholes::ratio(1, 128)).max(Wholes::ZERO)),
    }
}

impl BarCommands {
    pub fn new(bars: usize) -> Self {
        Self(vec![Vec::new(); bars])
    }

    pub fn before_note(&mut self, position: BarPosition, text: impl Into<String>) {
        self.insert(position, text.into(), false);
    }

    pub fn after_note(&mut self, position: BarPosition, text: impl Into<String>) {
        self.insert(position, text.into(), true);
    }

    fn insert(&mut self, (index, offset): BarPosition, text: String, is_post_event: bool) {
        let commands = &mut self.0[index];
        let command = TimedCommand {
            offset,
            text,
            is_post_event,
        };
        let place = commands.partition_point(|earlier| earlier.offset <= offset);
        commands.insert(place, command);
    }

    pub fn absorb(&mut self, other: Self) {
        for (own, added) in self.0.iter_mut().zip(other.0) {
            own.extend(added);
            own.sort_by_key(|command| command.offset);
        }
    }

    pub fn of_bar(&self, index: usize) -> &[TimedCommand] {
        &self.0[index]
    }
}
