//! A queue of timed orders that moves from memory to a temporary file as it grows.

use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};

use tempfile::SpooledTempFile;

use crate::synth::message::{Action, Message};

const IN_MEMORY: usize = 1 << 20;

#[derive(Clone, Copy)]
pub(super) enum Order {
    /// Builds the part of the blueprint with this index.
    Install(u32),
    Apply(Message),
    /// The music has ended: every key and pedal comes up.
    Release,
}

#[derive(Clone, Copy)]
pub(super) struct Record {
    pub block: u64,
    pub order: Order,
}

/// A record as stored: its block, a number, a tag with three bytes, and a slot.
type Stored = [[u8; 4]; 5];

impl Record {
    fn store(self) -> Stored {
        let (slot, number, tagged) = match self.order {
            Order::Install(index) => (0, index, [0; 4]),
            Order::Apply(Message { slot, action }) => match action {
                Action::Start { id, key, velocity } => (slot, id, [1, key, velocity, 0]),
                Action::Strike {
                    id,
                    level,
                    pan,
                    reverb,
                } => (slot, id, [2, level, pan, reverb]),
                Action::End { id } => (slot, id, [3, 0, 0, 0]),
                Action::Control { controller, value } => (slot, 0, [4, controller, value, 0]),
                Action::Bend(amount) => (slot, amount.into(), [5, 0, 0, 0]),
            },
            Order::Release => (0, 0, [6, 0, 0, 0]),
        };
        [
            self.block as u32,
            (self.block >> 32) as u32,
            number,
            u32::from_le_bytes(tagged),
            slot.into(),
        ]
        .map(u32::to_le_bytes)
    }

    fn restore(stored: Stored) -> Self {
        let [low, high, id, _, slot] = stored.map(u32::from_le_bytes);
        let apply = |action| {
            Order::Apply(Message {
                slot: slot as u16,
                action,
            })
        };
        let order = match stored[3] {
            [0, ..] => Order::Install(id),
            [1, key, velocity, _] => apply(Action::Start { id, key, velocity }),
            [2, level, pan, reverb] => apply(Action::Strike {
                id,
                level,
                pan,
                reverb,
            }),
            [3, ..] => apply(Action::End { id }),
            [4, controller, value, _] => apply(Action::Control { controller, value }),
            [5, ..] => apply(Action::Bend(id as u16)),
            _ => Order::Release,
        };
        Self {
            block: u64::from(high) << 32 | u64::from(low),
            order,
        }
    }
}

pub(super) struct Spool(BufWriter<SpooledTempFile>);

impl Spool {
    pub fn new() -> Self {
        Self(BufWriter::new(SpooledTempFile::new(IN_MEMORY)))
    }

    pub fn push(&mut self, record: Record) -> io::Result<()> {
        self.0.write_all(record.store().as_flattened())
    }

    pub fn read(&mut self) -> io::Result<Records<'_>> {
        self.0.rewind()?;
        Ok(Records {
            file: BufReader::new(self.0.get_mut()),
            next: None,
        })
    }
}

pub(super) struct Records<'a> {
    file: BufReader<&'a mut SpooledTempFile>,
    next: Option<Record>,
}

impl Records<'_> {
    pub fn next_before(&mut self, block: u64) -> io::Result<Option<Record>> {
        if self.next.is_none() && !self.file.fill_buf()?.is_empty() {
            let mut stored = Stored::default();
            self.file.read_exact(stored.as_flattened_mut())?;
            self.next = Some(Record::restore(stored));
        }
        Ok(self.next.take_if(|record| record.block < block))
    }
}
