//! Keyboards, grids, buffers and performances in scripts.

mod actions;
mod boards;
mod buffer_file;
mod buffers;
mod grids;
mod performances;
mod ports;
mod presets;
mod triggers;

use std::sync::{
    Arc,
    atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
};

use musikla_syntax::{tables::keys, tree};

pub(super) use boards::combine;
pub(super) use ports::read_port;

use super::{
    Builtin, Callback, Datum, FromDatum, FromValue, Handle, Native, Script, Value, code::Binding,
    machine::Machine, noun, realm::Realm,
};
use crate::{
    Result,
    keyboard::{Action, Flags, Keyboard, Rack, Trigger},
};

pub(super) const BOARDS: &[Builtin] = boards::FUNCTIONS;
pub(super) const BUFFERS: &[Builtin] = buffers::FUNCTIONS;
pub(super) const GRIDS: &[Builtin] = grids::FUNCTIONS;
pub(super) const PERFORMANCES: &[Builtin] = performances::FUNCTIONS;
pub(super) const PRESETS: &[Builtin] = presets::FUNCTIONS;
pub(super) const TRIGGERS: &[Builtin] = triggers::FUNCTIONS;

/// What one playing of a script has declared and asked for.
#[derive(Default)]
pub(crate) struct Keys {
    rack: Rack,
    has_read_performance: AtomicBool,
    /// How many times it has read from a MIDI port.
    port_reads: AtomicUsize,
}

/// An action holds its variables, which hold its keyboard: a ring that the heap cannot see.
impl Drop for Keys {
    fn drop(&mut self) {
        for keyboard in self
            .rack
            .all()
            .iter()
            .filter(|keyboard| !keyboard.is_hosted)
        {
            keyboard.unbind_all();
        }
    }
}

impl Realm {
    fn keys(&self) -> &Keys {
        self.keys.get_or_init(Box::default)
    }

    fn rack(&self) -> &Rack {
        &self.keys().rack
    }
}

impl Script {
    /// The keyboards that the script has made and not closed. They work after it is dropped.
    ///
    /// ```
    /// use musikla::{keyboard::Performance, script::Engine, theory::Time};
    ///
    /// let script = Engine::new().run("@keyboard hold extend { a: [Am] }")?;
    /// let take = Performance::new().tap(Time::ZERO, 'a', Time::from_secs(1))?;
    /// assert_eq!(take.to_music(script.keyboards())?.notes()?.len(), 3);
    /// # Ok::<(), musikla::Error>(())
    /// ```
    pub fn keyboards(&self) -> Vec<Keyboard> {
        let open = self.realm.rack().open().into_iter();
        open.map(|keyboard| handed_out(keyboard, &self.realm))
            .collect()
    }

    /// For the program, which renders such a script to its files instead of waiting for keys.
    #[doc(hidden)]
    pub fn has_read_performance(&self) -> bool {
        self.realm.keys().has_read_performance.load(Relaxed)
    }

    #[cfg(feature = "terminal")]
    pub(crate) fn midi_input(&self) -> crate::keyboard::MidiInput {
        let name = performances::port_name(&self.realm);
        name.map(crate::keyboard::MidiInput::named)
            .unwrap_or_default()
    }

    #[cfg(feature = "terminal")]
    pub(crate) fn rack(&self) -> Rack {
        self.realm.rack().clone()
    }
}

/// A script can combine it with its own, or `open` it to have it played with them.
impl From<Keyboard> for Value {
    fn from(mut keyboard: Keyboard) -> Self {
        keyboard.is_hosted = true;
        Self::Other(Handle(keyboard.into()))
    }
}

impl FromValue for Keyboard {
    fn from_value(value: Value) -> Result<Self> {
        let datum = Datum::from(value);
        datum
            .native()
            .cloned()
            .ok_or_else(|| datum.mismatch(Self::noun()))
    }
}

/// One `key: action` whose entry has run.
#[derive(Clone)]
pub(crate) struct Bound(Trigger, Action);

impl Native for Bound {
    noun!("a binding");
}

impl Bound {
    pub(super) fn new(
        machine: &Machine,
        binding: &Binding,
        computed: Datum,
        action: Datum,
    ) -> Result<Self> {
        let key = match &binding.key.trigger {
            tree::Trigger::Computed(held, _) => {
                Trigger::from_datum(computed, machine)?.with_held(*held)
            }
            written => triggers::written(written, &machine.context)?,
        };
        let action = actions::calling(
            Callback::from_datum(action, machine)?,
            binding.parameters.clone(),
        );
        Ok(Self(key, action.flags(Flags(binding.flags))))
    }
}

/// The value of `@keyboard flags { bindings }`.
pub(super) fn declare(
    machine: &Machine,
    flags: keys::Flags,
    bindings: Vec<Bound>,
) -> Result<Datum> {
    let keyboard = Keyboard::new();
    for Bound(key, action) in bindings {
        keyboard.insert(key, action.flags(Flags(flags)))?;
    }
    activate(machine, keyboard).map(Datum::from)
}

/// A script's keyboard answers to its keys from when it is made.
fn activate(machine: &Machine, keyboard: Keyboard) -> Result<Keyboard> {
    super::limits::spend(100 + 10 * (keyboard.keys().len() + machine.realm.rack().all().len()));
    machine.realm.is_live.store(true, Relaxed);
    machine.realm.rack().add(keyboard.clone())?;
    Ok(keyboard)
}

pub(super) fn exported(datum: &Datum, realm: &Arc<Realm>) -> Option<Datum> {
    Some(handed_out(datum.native::<Keyboard>()?.clone(), realm).into())
}

/// A keyboard on its way to the host, which may outlive the script and play it among others.
fn handed_out(mut keyboard: Keyboard, realm: &Arc<Realm>) -> Keyboard {
    keyboard.script_taps = Some(realm.rack().taps.clone());
    keyboard.keeping(realm.clone())
}
