//! Keys as values of a script.

use musikla_syntax::{tables::keys::Held, tree};

use crate::{
    Context, Result,
    keyboard::{IntoTrigger, Kind, Trigger},
    script::{Builtin, Datum, FromDatum, Native, builtins, machine::Machine, noun},
    theory::Pitch,
};

pub(super) const FUNCTIONS: &[Builtin] = builtins! { call;
    "keyboard\\KeyStroke"(key: Trigger, ctrl: bool = false, alt: bool = false, shift: bool = false) =>
        Key(key.with_held(Held { ctrl, alt, shift }));
    "keyboard\\PianoKey"(note: Pitch) => Key(note.into());
    "keyboard\\KeyEvent"() => Key(Trigger::ANY_KEY);
    "keyboard\\MouseMove"() => Key(Trigger::MOUSE_MOVE);
    "keyboard\\MouseClick"() => Key(Trigger::MOUSE_CLICK);
    "keyboard\\MouseScroll"() => Key(Trigger::MOUSE_SCROLL);
    "keyboard_mido\\MidiEvent"() => Key(Trigger::MIDI);
};

struct Key(Trigger);

impl Native for Key {
    noun!("a key");

    fn describe(&self) -> String {
        self.0.to_string()
    }
}

/// A name, a key code, or a note for a key of a MIDI instrument.
impl FromDatum for Trigger {
    fn from_datum(datum: Datum, machine: &Machine) -> Result<Self> {
        match datum {
            Datum::Text(name) => name.parse(),
            Datum::Int(code) => code.into_trigger(),
            _ if let Some(Key(key)) = datum.native() => Ok(*key),
            Datum::Music(_) | Datum::Native(_) => Pitch::from_datum(datum, machine).map(Self::from),
            other => Err(other.mismatch("a key's name, a key code or a note")),
        }
    }
}

/// A key that the text names in full.
pub(super) fn written(trigger: &tree::Trigger, context: &Context) -> Result<Trigger> {
    Ok(match trigger {
        tree::Trigger::Stroke(stroke) => Trigger(Kind::Stroke(*stroke)),
        tree::Trigger::Code(held, code) => Trigger(Kind::Code(*held, *code)),
        tree::Trigger::Input(input) => Trigger(Kind::Any(*input)),
        tree::Trigger::Note(pitch) => {
            let step = i32::from(pitch.step) - 7 * i32::from(context.is_legacy());
            Pitch::at_step(step, pitch.accidental.unwrap_or(0).into())?.into()
        }
        tree::Trigger::Computed(..) => return Err(Datum::None.mismatch("a key")),
    })
}
