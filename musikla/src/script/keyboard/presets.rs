//! The keyboards that are ready to play, in scripts.

use std::sync::Arc;

use musikla_syntax::{diagnostic::quoted, tables::keys::Held};

use super::{
    actions::{self, Function},
    activate,
};
use crate::{
    Music, Result,
    keyboard::{Action, Flags, Keyboard, Layout, Piano, Trigger},
    script::{
        Builtin, Callback, Datum, FromDatum, builtins, failure, limits::spend, machine::Machine,
    },
    theory::Pitch,
};

const LAYOUTS: [(&str, Layout); 6] = [
    ("qwerty", Layout::QWERTY),
    ("qwertz", Layout::QWERTZ),
    ("azerty", Layout::AZERTY),
    ("dvorak", Layout::DVORAK),
    ("colemak", Layout::COLEMAK),
    ("portuguese", Layout::PORTUGUESE),
];
/// The most characters in a layout, and notes in a key's chord.
const MOST_KEYS: usize = 1024;
const MOST_NOTES: usize = 32;

pub(super) const FUNCTIONS: &[Builtin] = builtins! { call;
    "keyboard\\piano"(
        layout: Layout = Layout::QWERTY,
        scales: Vec<Vec<Semitones>> = Vec::new(),
        disable_rows: Vec<u8> = Vec::new(),
        key: Pitch = Pitch::at_step(-7 * i32::from(call.context.is_legacy()), 0)?,
        chord: Option<Steps>,
        map: Option<Callback>,
        transpose: Semitones = Semitones(0),
        transpose_rows: Vec<Semitones> = Vec::new(),
        shift_rows: Vec<i32> = Vec::new(),
        toggle: bool = false,
        ctrl: bool = false,
        alt: bool = false,
        shift: bool = false,
    ) => {
        let key = Pitch::from_midi(i32::from(key.midi()) + transpose.0)?;
        let mut piano = Piano::new().layout(layout).key(key);
        piano = scales.into_iter().fold(piano, |piano, scale| piano.scale(scale.into_iter().map(|it| it.0)));
        piano = disable_rows.into_iter().fold(piano, Piano::skip_row);
        piano = (0..=u8::MAX).zip(transpose_rows).fold(piano, |piano, (row, by)| piano.transpose_row(row, by.0));
        piano = (0..=u8::MAX).zip(shift_rows).fold(piano, |piano, (row, by)| piano.shift_row(row, by));
        if let Some(steps) = chord {
            piano.chord = steps.0;
        }
        if let Some(function) = map.map(Function::from) {
            piano.sound = Some(Arc::new(move |music, place| function.music(vec![music.into(), place.into()])));
        }
        spend(20_000);
        let keyboard = piano.build().map(|key, action| (key.with_held(Held { ctrl, alt, shift }), toggled(action, toggle)));
        activate(call, in_voice(call, keyboard))?
    };
    "keyboard\\midi"(
        toggle: bool = false,
        transpose: Semitones = Semitones(0),
        range_start: Pitch = Pitch::from_midi(0)?,
        range_end: Pitch = Pitch::from_midi(127)?,
    ) => {
        let range = range_start.midi()..=range_end.midi();
        let note = Action::new(move |event| {
            let moved = Pitch::from_midi(i32::from(event.pitch().midi()) + transpose.0).ok();
            moved.filter(|_| range.contains(&event.pitch().midi())).map(Music::from).unwrap_or_default()
        });
        let note = toggled(note.flags(Flags::HOLD | Flags::EXTEND).label("its note"), toggle);
        activate(call, in_voice(call, Keyboard::midi().bind(Trigger::ANY_NOTE, note)))?
    };
    "keyboard\\repl"(key: Trigger = "\\".parse()?) => activate(call, Keyboard::repl(key))?;
    "keyboard\\steps"(key: Trigger = "f2".parse()?) => activate(call, Keyboard::steps(key))?;
    "keyboard\\debug"(cb: Datum) => activate(call, Keyboard::new().bind(Trigger::ANY_KEY, actions::of(call, cb)?))?;
    // `piano` reads both texts itself.
    "keyboard\\build_layout"(text: Arc<str>) => text;
    "keyboard\\build_chord_key"(text: Arc<str>) => text;
};

/// Gives the keys the settings that are in force.
pub(super) fn in_voice(machine: &Machine, keyboard: Keyboard) -> Keyboard {
    keyboard.map(|key, mut action| {
        action.context = machine.context.clone();
        (key, action)
    })
}

fn toggled(action: Action, is_toggle: bool) -> Action {
    action.flags(if is_toggle {
        Flags::TOGGLE
    } else {
        Flags::NONE
    })
}

/// A layout's name, or its rows from the top.
impl FromDatum for Layout {
    fn from_datum(datum: Datum, machine: &Machine) -> Result<Self> {
        let rows = match datum {
            Datum::List(_) => Vec::<String>::from_datum(datum, machine)?.join(" "),
            text => String::from_datum(text, machine)?,
        };
        if rows.chars().count() > MOST_KEYS {
            return Err(failure(format!(
                "a layout has at most {MOST_KEYS} characters"
            )));
        }
        let named = LAYOUTS.into_iter().find(|(name, _)| *name == rows);
        Ok(named.map_or_else(|| Self::new(rows), |(_, layout)| layout))
    }
}

/// A number of semitones, or an interval.
#[derive(Clone, Copy)]
struct Semitones(i32);

impl FromDatum for Semitones {
    fn from_datum(datum: Datum, machine: &Machine) -> Result<Self> {
        let number = match &datum {
            Datum::Native(interval) => interval.number().map(Datum::Int),
            _ => None,
        };
        i16::from_datum(number.unwrap_or(datum), machine).map(|count| Self(count.into()))
    }
}

/// Steps of a scale, each with semitones to add: `@[0, 2, 4]` or `"0 _2 4"`.
struct Steps(Vec<(i32, i32)>);

impl FromDatum for Steps {
    fn from_datum(datum: Datum, machine: &Machine) -> Result<Self> {
        let step = |word: &str| {
            let number = word.trim_start_matches(['_', '^']);
            let signs = word[..word.len() - number.len()].chars();
            let semitones = signs.map(|sign| if sign == '^' { 1 } else { -1 }).sum();
            let unknown = |_| {
                failure(format!(
                    "{} is not a step such as `2`, `_2` or `^4`",
                    quoted(word)
                ))
            };
            number
                .parse()
                .map(|step| (step, semitones))
                .map_err(unknown)
        };
        let steps: Vec<_> = match datum {
            Datum::Text(text) => text.split_whitespace().map(step).collect::<Result<_>>()?,
            list => Vec::<i32>::from_datum(list, machine)?
                .into_iter()
                .map(|step| (step, 0))
                .collect(),
        };
        match steps.len() {
            1..=MOST_NOTES => Ok(Self(steps)),
            count => Err(failure(format!(
                "a chord has 1 to {MOST_NOTES} steps, not {count}"
            ))),
        }
    }
}
