//! Buffers and the looper in scripts.

use std::{path::PathBuf, sync::Arc};

use super::{
    actions::alive,
    activate,
    buffer_file::{self, Shelf},
};
use crate::{
    Music,
    keyboard::{Buffer, Keyboard, Trigger},
    script::{
        Builtin, Datum, FromDatum, Native, Reference, builtins, library::measure, limits::spend,
        machine::Machine, noun,
    },
};

pub(super) const FUNCTIONS: &[Builtin] = builtins! { call;
    "keyboard\\Buffer"(keyboards: Option<Vec<Keyboard>>, start: bool = true) => {
        let buffer = listening(call, keyboards.as_deref());
        if start {
            buffer.start();
        }
        buffer
    };
    #[timely] "keyboard\\Buffer::save_all"(file: String, buffers: Vec<Buffer>) => {
        spend(20_000);
        call.path_to_write(&file)?.into_iter().try_for_each(|path| Buffer::save_all(path, &buffers))?
    };
    #[timely] "keyboard\\Buffer::load_all"(file: String, buffers: Vec<Buffer>) => {
        spend(20_000);
        buffer_file::load(&call.path(&file)?, &buffers, call.context.is_legacy())?
    };
    "keyboard\\bufslot"(bf: Buffer, key: Trigger = "p".parse()?) => {
        // A buffer records from when it is made, and the key's first press must start a take.
        bf.stop();
        activate(call, Keyboard::bufslot(&bf, key))?
    };
    "keyboard\\bufpad"(
        buffers: Option<Reference>,
        keys: Vec<Trigger> = Vec::from_datum("1234567890".into(), call)?,
        savename: String = "buffers.mkl".into(),
        load_key: Trigger = "f7".parse()?,
        save_key: Trigger = "f8".parse()?,
        keyboards: Option<Vec<Keyboard>>,
    ) => {
        let mut slots: Vec<Buffer> = match buffers.as_ref().map(Reference::get).filter(Datum::is_true) {
            Some(given) => Vec::from_datum(given, call)?,
            None => Vec::new(),
        };
        slots.iter().for_each(Buffer::stop);
        slots.resize_with(slots.len().max(keys.len()), || listening(call, keyboards.as_deref()));
        buffers.iter().try_for_each(|variable| variable.set(slots.clone().into(), call))?;
        let pad = Keyboard::bufpad(keys.into_iter().zip(slots.clone()));
        activate(call, pad + shelf(call, slots, &savename).keyboard(save_key, load_key))?
    };
};

impl Native for Buffer {
    noun!("a buffer");

    fn methods(&self) -> &'static [Builtin] {
        builtins! { call;
            #[timely] "start"(buffer: Buffer) => buffer.start();
            #[timely] "stop"(buffer: Buffer, discard: bool = false) => if discard { buffer.discard() } else { buffer.stop() };
            #[timely] "clear"(buffer: Buffer) => buffer.clear();
            #[timely] "toggle"(buffer: Buffer, clear: bool = false) => match (buffer.is_recording(), clear) {
                (_, true) => buffer.retake(),
                (true, false) => buffer.stop(),
                (false, false) => buffer.start(),
            };
            #[timely] "to_music"(buffer: Buffer) => buffer.to_music();
            "from_music"(buffer: Buffer, music: Music) => {
                measure(call, &music)?;
                buffer.set_music(music.fixed(call.context.clone()))?
            };
        }
    }

    fn field(&self, name: &str) -> Option<Datum> {
        match name {
            "recording" => Some(self.is_recording().into()),
            "duration" => Some(self.duration().into()),
            _ => None,
        }
    }
}

/// A buffer for these keyboards, or for all that the script has now or later.
fn listening(machine: &Machine, keyboards: Option<&[Keyboard]>) -> Buffer {
    spend(100);
    match keyboards {
        Some(keyboards) => Buffer::new(keyboards),
        None => Buffer::tapping([machine.realm.rack().taps.clone()]),
    }
}

/// The script proposes the path, so the answer is subject to the script's permissions.
fn shelf(machine: &Machine, buffers: Vec<Buffer>, file: &str) -> Shelf {
    let realm = Arc::downgrade(&machine.realm);
    Shelf {
        buffers,
        path: crate::Var::new(machine.source().folder.join(file)),
        is_legacy: machine.context.is_legacy(),
        reach: Arc::new(move |path: PathBuf, purpose| alive(&realm)?.reach(&path, purpose)),
    }
}
