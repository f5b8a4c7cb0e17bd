//! `--watch`.

use std::path::PathBuf;
use std::time::SystemTime;

use anyhow::Result;
use musikla::play::{At, Track};
use musikla::script::Script;

use crate::arguments::wrong_call;
use crate::session::Session;
use crate::source::Input;
use crate::stage::Stage;
use crate::{interrupt, keyboards, report};

/// What changes when a file is saved; `None` while it is missing.
type Stamp = Option<(SystemTime, u64)>;

/// The files that the music has come from. Asking them by name follows editors that save by renaming.
#[derive(Clone)]
struct Watched(Vec<(PathBuf, Stamp)>);

impl Watched {
    fn add(&mut self, path: PathBuf) {
        if self.0.iter().all(|(known, _)| *known != path) {
            let stamp = stamp(&path);
            self.0.push((path, stamp));
        }
    }

    fn has_changed(&mut self) -> bool {
        self.0.iter_mut().fold(false, |changed, (path, old)| {
            let new = stamp(path);
            std::mem::replace(old, new) != new || changed
        })
    }
}

fn stamp(path: &std::path::Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

pub fn run(session: &Session) -> Result<()> {
    let Some(file) = session.arguments.file.clone().filter(|file| file.is_file()) else {
        Input::read(&session.arguments)?;
        return Err(wrong_call("--watch needs an ordinary file").into());
    };
    interrupt::listen();
    let is_played = session.has_live_targets() && !session.arguments.check;
    let stage = is_played.then(|| Stage::open(session)).transpose()?;
    let (mut watched, mut track) = (Watched(Vec::new()), None);
    watched.add(file.clone());
    let (mut performed, mut ended) = (None, Ok(()));
    while !interrupt::has_come() {
        let mut script = None;
        let reloaded = reload(session, stage.as_ref(), &mut track, &mut script);
        let add_modules = |watched: &mut Watched| {
            let read = session.read.update(std::mem::take);
            read.into_iter().for_each(|module| watched.add(module))
        };
        add_modules(&mut watched);
        let mistake = reloaded.as_ref().err().map(|error| format!("{error:#}"));
        match reloaded {
            Ok(()) => report::note(format_args!(
                "{} is loaded; waiting for changes (Ctrl-C ends)",
                file.display()
            )),
            Err(_) if interrupt::has_come() => break,
            Err(error) => report::error(&error),
        }
        if mistake.is_none() {
            performed = script
                .clone()
                .filter(|script| keyboards::is_performance(session, script));
        }
        if let (Some(stage), Some(script)) = (&stage, &performed) {
            let played = perform(session, stage, script, &watched, mistake);
            if played.is_err() || !watched.has_changed() {
                ended = played;
                break;
            }
        } else {
            while interrupt::pause() && !watched.has_changed() {
                add_modules(&mut watched);
                stage
                    .iter()
                    .filter_map(Stage::failure)
                    .for_each(|error| report::error(&error.into()));
            }
        }
        // An editor may write a file in several steps.
        while interrupt::pause() && watched.has_changed() {}
    }
    ended.and(stage.map_or(Ok(()), Stage::close))
}

/// Plays the last good script's keyboards until a file changes or the player quits.
fn perform(
    session: &Session,
    stage: &Stage,
    script: &Script,
    watched: &Watched,
    mistake: Option<String>,
) -> Result<()> {
    let mut watched = watched.clone();
    let studio = keyboards::studio(session, script, move || watched.has_changed())?;
    stage.perform(studio.message(mistake.unwrap_or_default()))
}

fn reload(
    session: &Session,
    stage: Option<&Stage>,
    track: &mut Option<Track>,
    script: &mut Option<Script>,
) -> Result<()> {
    let loaded = session.load(Input::read(&session.arguments)?.as_ref())?;
    script.clone_from(&loaded.script);
    if session.arguments.check {
        return session.check(&loaded.music);
    }
    if !session.save(&loaded.music)? {
        report::warning("the music is endless, so its files are not written; give a --duration");
    }
    match (stage, &*track) {
        (Some(stage), Some(track)) => track.switch_to(stage.prepared(&loaded.music), At::NextBar),
        (Some(stage), None) => *track = Some(stage.player.play(stage.prepared(&loaded.music))),
        (None, _) => {}
    }
    Ok(())
}
