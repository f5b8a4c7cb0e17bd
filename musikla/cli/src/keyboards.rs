//! Plays a script's keyboards in the studio.

use std::io::{IsTerminal, stdin};
use std::time::Instant;

use musikla::keyboard::{GlobalKeys, MidiInput, Trigger};
use musikla::script::Script;
use musikla::studio::Studio;

use crate::session::Session;
use crate::{interrupt, report};

/// Whether a script has keyboards, and someone is there to play them.
pub fn is_performance(session: &Session, script: &Script) -> bool {
    has_keys_to_play(session, script) && has_player(session)
}

/// Says so if keyboards stay silent for want of a player.
pub fn warn_if_unplayed(session: &Session, script: &Script) {
    if has_keys_to_play(session, script) && !has_player(session) {
        report::warning(
            "the keyboards are not played: that needs a terminal, --midi or --global-keys",
        );
    }
}

/// A script that turns a performance into files has its keyboards for that alone.
fn has_keys_to_play(session: &Session, script: &Script) -> bool {
    let arguments = &session.arguments;
    let is_asked = arguments.midi.is_some() || arguments.global_keys || arguments.record.is_some();
    let only_renders = script.has_read_performance() && !session.has_live_targets() && !is_asked;
    !arguments.no_keyboards && !only_renders && !script.keyboards().is_empty()
}

fn has_player(session: &Session) -> bool {
    stdin().is_terminal() || session.arguments.midi.is_some() || session.arguments.global_keys
}

/// A studio with the session's options. It plays until Ctrl-C, `--duration` or `is_over`.
pub fn studio(
    session: &Session,
    script: &Script,
    mut is_over: impl FnMut() -> bool + Send + 'static,
) -> musikla::Result<Studio> {
    let arguments = &session.arguments;
    let (started, duration) = (Instant::now(), arguments.duration);
    let mut studio = Studio::new()
        .script(script)
        .plain(arguments.plain)
        .stop_when(move || {
            let is_late = duration.is_some_and(|duration| started.elapsed() >= duration.into());
            interrupt::has_come() || is_late || is_over()
        });
    // The screen hides what the script has printed, which may be how to play it.
    let printed = session.printed.update(std::mem::take);
    if !arguments.plain {
        studio = studio.message(printed);
    }
    if let Some(port) = &arguments.midi {
        studio = studio.input(MidiInput::named(port));
    }
    if arguments.global_keys {
        let mut keys = GlobalKeys::new();
        for (code, name) in &session.config.key_map {
            match name.parse::<Trigger>() {
                Ok(key) => keys = keys.name_code(*code, key)?,
                Err(error) => {
                    studio =
                        studio.message(format!("[Keyboard.KeyMap] {code}: {}", error.message()));
                }
            }
        }
        studio = studio.input(keys);
    }
    Ok(arguments.record.iter().fold(studio, Studio::record))
}
