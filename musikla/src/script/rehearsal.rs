//! Looking for a script's errors before its music replaces any that is playing.

use std::path::{Path, PathBuf};

use super::{Engine, Script, realm::Realm, source::Source};
use crate::{Error, ErrorKind, Music, Result, music::Extent, theory::Time};

/// How far music is followed: each limit ends the rehearsal.
const MOST_EVENTS: usize = 20_000;
const LONGEST: Time = Time::from_secs(600);

impl Engine {
    /// Runs a file, and follows its music far ahead. `files` gains all that it reads, even if it
    /// fails.
    pub(crate) fn run_rehearsed(&self, path: &Path, files: &mut Vec<PathBuf>) -> Result<Script> {
        let source = Source::read(path)?;
        let mut run = |engine: &Self, check: fn(&Music) -> Result<()>| {
            let realm = Realm::new(engine);
            let script = Script::run_in(&realm, &source, Some(path));
            let checked = script.and_then(|script| check(&script.music()).map(|()| script));
            files.extend(realm.files());
            checked
        };
        // Code that waits for the music runs once, so another script must stand in for this one.
        let mut understudy = self.clone().on_print(|_| {}).dry_run(true);
        understudy.is_rehearsal = true;
        match run(&understudy, follow) {
            Err(error) if error.kind() != ErrorKind::Cancelled => Err(error),
            _ => run(self, |music| match music.extent() {
                Extent::Finite => follow(music),
                _ => Ok(()),
            }),
        }
    }

    /// To be called before the host is changed. A rehearsal ends there.
    pub(super) fn allow_effect(&self) -> Result<()> {
        match self.is_rehearsal {
            true => Err(Error::new(ErrorKind::Cancelled, "the rehearsal is over")),
            false => Ok(()),
        }
    }
}

fn follow(music: &Music) -> Result<()> {
    for event in music.events().take(MOST_EVENTS) {
        if event?.start > LONGEST {
            break;
        }
    }
    Ok(())
}
