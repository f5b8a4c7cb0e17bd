//! The `.notes` listing.

use std::io::Write;

use super::{staged::Staged, writer::FormatWriter};
use crate::{Event, EventKind, Result, Warning, theory::Time};

#[derive(Default)]
pub(super) struct NoteList {
    line: Vec<u8>,
}

impl NoteList {
    // Written by hand because `write!` would cost more than making the events does.
    fn number(&mut self, value: u64) {
        let from = self.line.len();
        let mut rest = value;
        while rest > 0 || self.line.len() == from {
            self.line.push(b'0' + (rest % 10) as u8);
            rest /= 10;
        }
        self.line[from..].reverse();
        self.line.push(b' ');
    }

    fn milliseconds(&mut self, time: Time) {
        let micros = time.ticks(1_000_000);
        self.number(micros / 1000);
        let (mut rest, mut place) = (micros % 1000, 100);
        if rest > 0 {
            self.line.pop();
            self.line.push(b'.');
            while rest > 0 {
                self.line.push(b'0' + (rest / place) as u8);
                (rest, place) = (rest % place, place / 10);
            }
            self.line.push(b' ');
        }
    }
}

impl FormatWriter for NoteList {
    fn write(&mut self, event: &Event, file: &mut Staged) -> Result<()> {
        self.line.clear();
        match &event.kind {
            EventKind::Note(note) => {
                let instrument = event.context.instrument();
                let program = if instrument.is_percussion() {
                    0
                } else {
                    instrument.program().get()
                };
                self.milliseconds(event.start);
                self.milliseconds(event.duration);
                for value in [note.pitch.midi(), note.velocity.get(), program] {
                    self.number(value.into());
                }
            }
            EventKind::Control(control) => {
                self.line.extend_from_slice(b"cc ");
                self.milliseconds(event.start);
                self.number(control.controller().into());
                self.number(control.value().into());
            }
            _ => return Ok(()),
        }
        self.line.pop();
        self.line.push(b'\n');
        Ok(file.write_all(&self.line)?)
    }

    fn finish(&mut self, _: Time, _: &mut Staged) -> Result<Vec<Warning>> {
        Ok(Vec::new())
    }
}
