//! Music from files.

use std::{
    collections::HashMap,
    fs,
    path::PathBuf,
    sync::{Arc, Mutex},
};

use musikla_syntax::suggest::closest;

use crate::{
    Event, EventKind, Music, Result, Voice,
    format::{LoadOptions, Piece},
    script::{
        Builtin, Datum, FromDatum, builtins, failure,
        keyboard::read_port,
        limits::{spend, spend_bytes},
        lock,
        machine::Machine,
    },
};

pub(super) const FUNCTIONS: &[Builtin] = builtins! { call;
    "load"(file: String, tune: Option<i64>, part: Option<Datum>) => {
        let piece = load(call, &file, tune)?;
        match part {
            Some(part) => part_of(call, &piece, part)?,
            None => piece.music(),
        }
    };
    "readmidi"(
        file: Option<String>,
        port: Option<Datum>,
        voices: Vec<Voice> = Vec::new(),
        cutoff_sequence: Option<Music>,
        ignore_message_types: Vec<String> = Vec::new(),
    ) => {
        let music = match (file, port) {
            (Some(file), None) if cutoff_sequence.is_none() => {
                load(call, &file, None)?.arranged(|index, part| played_by(part, voices.get(index)))
            }
            (Some(_), _) => return Err(failure("`port` and `cutoff_sequence` do not go with a file")),
            (None, Some(port)) => played_by(read_port(call, port, cutoff_sequence)?, voices.first()),
            (None, None) => return Err(failure("`readmidi` needs a file or a port")),
        };
        without(music, &ignore_message_types)
    };
};

/// Each file is read once, and warned of once, however often a loop names it.
#[derive(Default)]
struct Loaded(Mutex<HashMap<Request, Arc<Piece>>>);

/// A file, and the tune in it.
type Request = (PathBuf, Option<i64>);

fn load(machine: &Machine, file: &str, tune: Option<i64>) -> Result<Arc<Piece>> {
    let request = (machine.path(file)?, tune);
    let loaded = machine.state::<Loaded>();
    if let Some(known) = lock(&loaded.0).get(&request) {
        return Ok(Arc::clone(known));
    }
    let options = match tune.map(u32::try_from) {
        Some(Ok(number)) => LoadOptions::new().tune(number),
        Some(Err(_)) => return Err(failure("`tune` is the number in a tune's `X:` field")),
        None => LoadOptions::new(),
    };
    let piece = Arc::new(Piece::load_with(&request.0, &options)?);
    spend(20_000);
    spend_bytes(fs::metadata(&request.0).map_or(0, |file| file.len() as usize));
    for warning in piece.warnings() {
        machine.warn(warning);
    }
    lock(&loaded.0).insert(request, Arc::clone(&piece));
    Ok(piece)
}

/// The part with a name, or at an index.
fn part_of(machine: &Machine, piece: &Piece, choice: Datum) -> Result<Music> {
    if let Datum::Text(name) = &choice {
        let names = || piece.parts().iter().filter_map(|part| part.name());
        return piece.part(name).map(Music::from).ok_or_else(|| {
            let help = match (closest(name, names()), names().next()) {
                (Some(meant), _) => format!("did you mean `{meant}`?"),
                (None, Some(_)) => {
                    format!("its parts are {}", names().collect::<Vec<_>>().join(", "))
                }
                (None, None) => "its parts have no names; `part = 0` picks the first".to_owned(),
            };
            failure(format!("the file has no part named `{name}`")).with_help(help)
        });
    }
    let index = i64::from_datum(choice, machine)?;
    let found = usize::try_from(index)
        .ok()
        .and_then(|index| piece.parts().get(index));
    found.map(Music::from).ok_or_else(|| {
        failure(format!("the file has no part {index}")).with_help(format!(
            "it has {}, and the first is 0",
            piece.parts().len()
        ))
    })
}

/// Loaded notes have their times and velocities, so a voice gives only its instrument and name.
fn played_by(part: Music, voice: Option<&Voice>) -> Music {
    let Some(Voice {
        name, instrument, ..
    }) = voice.cloned()
    else {
        return part;
    };
    let player = Voice {
        name,
        instrument,
        ..Voice::new()
    };
    part.map_in_place(move |mut event| {
        event.context = event.context.with(&player);
        event
    })
}

/// The names are those of mido. It has many more, for messages that are never kept.
fn without(music: Music, types: &[String]) -> Music {
    if types.is_empty() {
        return music;
    }
    let keeps = |name: &str| !types.iter().any(|ignored| ignored == name);
    let (notes, controls, bends) = (
        keeps("note_on"),
        keeps("control_change"),
        keeps("pitchwheel"),
    );
    music.filter(move |event: &Event| match event.kind {
        EventKind::Note(_) => notes,
        EventKind::Control(_) => controls,
        EventKind::Bend(_) => bends,
        _ => true,
    })
}
