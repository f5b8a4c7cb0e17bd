//! What a script does with a keyboard.
//!
//! A keyboard that is made from others closes them, or their keys would sound twice.

use std::sync::Arc;

use musikla_syntax::{tables::keys, tree::Operator};

use super::{actions, actions::Function, activate, grids::Mode};
use crate::{
    Result,
    keyboard::{
        Action, Flags, Grid, InputEvent, Keyboard, Trigger,
        command::{Command, Notice, Question},
    },
    script::{Builtin, Callback, Datum, FromDatum, Native, builtins, machine::Machine, noun},
};

pub(super) const FUNCTIONS: &[Builtin] = builtins! { call;
    "keyboard\\create"() => activate(call, Keyboard::new())?;
    #[timely] "keyboard\\start"(keyboard: Keyboard, key: Trigger) => keyboard.start(key)?;
    #[timely] "keyboard\\stop"(keyboard: Keyboard, key: Trigger) => keyboard.stop(key)?;
    #[timely] "keyboard\\start_all"(keyboard: Keyboard) => keyboard.start_all();
    #[timely] "keyboard\\stop_all"(keyboard: Option<Keyboard>) => match keyboard {
        Some(keyboard) => keyboard.stop_all(),
        None => post(call, Command::Silence),
    };
    #[timely] "keyboard\\close"(keyboard: Keyboard) => keyboard.close();
    #[timely] "keyboard\\on_press"(key: Trigger) => post(call, Command::Input(None, InputEvent::press(key)));
    #[timely] "keyboard\\on_release"(key: Trigger) => post(call, Command::Input(None, InputEvent::release(key)));
    #[timely] "keyboard\\open_repl"() => post(call, Command::Notify(Notice::Editor));
    #[timely] "keyboard\\filedialog"(
        title: String = "File".into(),
        text: Option<String>,
        default_value: String = String::new(),
        cb: Callback,
    ) => {
        let function = Function::from(cb);
        let answer = move |path: &str| function.call(&function.context, vec![path.into()]).map(|_| String::new());
        let question = Question { title: text.unwrap_or(title), default: default_value, answer: Arc::new(answer) };
        post(call, Command::Notify(Notice::Ask(question)))
    };
};

const METHODS: &[Builtin] = builtins! { call;
    "bind"(
        keyboard: Keyboard,
        key: Trigger,
        action: Datum,
        hold: bool = false,
        toggle: bool = false,
        repeat: bool = false,
        extend: bool = false,
        release: bool = false,
    ) => {
        let flags = Flags(keys::Flags { hold, toggle, repeat, extend, release });
        keyboard.insert(key, actions::of(call, action)?.flags(flags))?
    };
    "keys"(keyboard: Keyboard) => keyboard.keys().iter().map(Trigger::to_string).collect::<Vec<_>>();
    "clone"(keyboard: Keyboard) => activate(call, keyboard.filter(|_| true))?;
    "map"(keyboard: Keyboard, function: Callback) => {
        let function = Function::from(function);
        replace(call, keyboard, |old| old.map(|key, action| {
            let function = function.clone();
            (key, action.map(move |music| function.music(vec![key.to_string().into(), music.into()])))
        }))?
    };
    "map_actions"(keyboard: Keyboard, function: Callback) => {
        let mapped = Keyboard::new();
        for (key, action) in keyboard.bindings() {
            if let Some((key, action)) = mapped_action(call, &function, key, action)? {
                mapped.insert(key, action)?;
            }
        }
        replace(call, keyboard, |_| mapped)?
    };
    "filter"(keyboard: Keyboard, function: Callback) => {
        let mut kept = Vec::new();
        for key in keyboard.keys() {
            kept.extend(function.offer(vec![key.to_string().into()])?.is_true().then_some(key));
        }
        replace(call, keyboard, |old| old.filter(|key| kept.contains(&key)))?
    };
    "with_grid"(keyboard: Keyboard, grid: Grid, mode: Mode = Mode::default()) =>
        replace(call, keyboard, |old| old.with_grid(&grid, mode.0))?;
    #[timely] "open"(keyboard: Keyboard) => activate(call, keyboard)?.open();
    #[timely] "close"(keyboard: Keyboard) => keyboard.close();
    #[timely] "start"(keyboard: Keyboard, key: Trigger) => keyboard.start(key)?;
    #[timely] "stop"(keyboard: Keyboard, key: Trigger) => keyboard.stop(key)?;
    #[timely] "start_all"(keyboard: Keyboard) => keyboard.start_all();
    #[timely] "stop_all"(keyboard: Keyboard) => keyboard.stop_all();
    #[timely] "on_press"(keyboard: Keyboard, key: Trigger) => keyboard.press(key)?;
    #[timely] "on_release"(keyboard: Keyboard, key: Trigger) => keyboard.release(key)?;
};

impl Native for Keyboard {
    noun!("a keyboard");

    fn describe(&self) -> String {
        format!("<a keyboard of {:?}>", self.keys())
    }

    fn methods(&self) -> &'static [Builtin] {
        METHODS
    }

    fn field(&self, name: &str) -> Option<Datum> {
        (name == "is_closed").then(|| self.is_closed().into())
    }
}

/// `+`, `-`, `+=` and `-=` between keyboards.
pub(in crate::script) fn combine(
    machine: &Machine,
    operator: Operator,
    left: &Keyboard,
    right: &Keyboard,
    assigns: bool,
) -> Result<Datum> {
    let mut made = if assigns {
        left.clone()
    } else {
        left.clone().filter(|_| true)
    };
    if operator == Operator::Add {
        made += right;
        if right.id != made.id {
            right.close();
        }
    } else {
        made -= right;
    }
    if !assigns {
        left.close();
    }
    activate(machine, made).map(Datum::from)
}

fn post(machine: &Machine, command: Command) {
    machine.realm.rack().mailbox.post(command);
}

fn replace(
    machine: &Machine,
    old: Keyboard,
    make: impl FnOnce(Keyboard) -> Keyboard,
) -> Result<Keyboard> {
    old.close();
    activate(machine, make(old))
}

/// The function gives an action, `@[key, action]`, or `none` to unbind the key.
fn mapped_action(
    machine: &Machine,
    function: &Callback,
    key: Trigger,
    action: Action,
) -> Result<Option<(Trigger, Action)>> {
    let flags = Flags(action.flags);
    let (key, value) = match function.offer(vec![key.to_string().into(), action.into()])? {
        Datum::None => return Ok(None),
        Datum::List(pair) if let [key, value] = &pair.to_vec()[..] => {
            (Trigger::from_datum(key.clone(), machine)?, value.clone())
        }
        value => (key, value),
    };
    Ok(Some((key, actions::of(machine, value)?.flags(flags))))
}
