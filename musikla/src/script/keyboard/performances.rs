//! Recording, replaying and reading performances.

use std::sync::atomic::Ordering::Relaxed;

use crate::{
    Music, Result, Var,
    keyboard::{Keyboard, Performance, Recorder, step_notation},
    script::{Builtin, builtins, library::measure, limits::spend, machine::Machine, realm::Realm},
    theory::Time,
};

pub(super) const FUNCTIONS: &[Builtin] = builtins! { call;
    #[timely] "keyboard\\record"(file: Option<String>) => {
        let path = file.map(|file| call.path_to_write(&file)).transpose()?.flatten();
        call.realm.rack().recorder.set(path.map(|path| Recorder::create(&path)).transpose()?)
    };
    #[timely] "keyboard\\replay"(file: String, delay: Time = Time::ZERO) => {
        let performance = load(call, &file)?;
        call.realm.rack().replays.update(|replays| replays.push((performance, delay)))
    };
    "keyboard\\readperf"(file: String, keyboards: Option<Vec<Keyboard>>) => {
        call.realm.keys().has_read_performance.store(true, Relaxed);
        // One that is named is meant, though it has been closed to live keys.
        let opened = |keyboard: Keyboard| if keyboard.is_closed() { keyboard.filter(|_| true) } else { keyboard };
        let keyboards = keyboards.unwrap_or_else(|| call.realm.rack().open());
        load(call, &file)?.to_music(keyboards.into_iter().map(opened))?
    };
    "keyboard\\step_notation"(music: Music) => {
        measure(call, &music)?;
        step_notation(&music.fixed(call.context.clone()))?
    };
    "get_midi_input_name"() => port_name(&call.realm);
    "set_midi_input_name"(name: Option<String>) => call.state::<DefaultPort>().0.set(Some(name));
};

/// The script's own choice of a port, if it has made one.
#[derive(Default)]
struct DefaultPort(Var<Option<Option<String>>>);

/// The MIDI port to listen to, if not all of them.
pub(super) fn port_name(realm: &Realm) -> Option<String> {
    let chosen = realm.state::<DefaultPort>().0.get();
    chosen.unwrap_or_else(|| realm.engine().midi_input.clone())
}

fn load(machine: &Machine, file: &str) -> Result<Performance> {
    let performance = Performance::load(machine.path(file)?)?;
    spend(20_000 + performance.events().count());
    Ok(performance)
}
