//! Playing a script that is edited meanwhile.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    time::{Duration, Instant, SystemTime},
};

use crate::{
    Result,
    play::{At, Player, Track},
    script::{Engine, Script},
};

/// How long files must stay as they are before they are read. Editors save in several steps.
const SETTLING: Duration = Duration::from_millis(50);

/// What changes when a file is saved, or `None` while it is missing. Asking by name follows editors
/// that save by renaming.
type Stamp = Option<(SystemTime, u64)>;

/// A track that follows a script file, and changes over at the next bar when the file or one of
/// its modules is saved. It needs the `script` feature.
///
/// If the new text has an error, the old music plays on.
///
/// ```no_run
/// use musikla::{prelude::*, script::Engine, studio::HotReload};
///
/// let player = Player::new(Settings::default())?;
/// let engine = Engine::new().allow_reading("assets");
/// let mut song = HotReload::play(&engine, "assets/song.mkl", &player)?;
/// loop {
///     if let Some(Err(error)) = song.poll() {
///         eprintln!("{error}");
///     }
///     // The rest of the game's frame.
/// }
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Debug)]
pub struct HotReload {
    engine: Engine,
    path: PathBuf,
    track: Track,
    script: Script,
    /// What to go back to if `script` fails while it plays.
    fallback: Option<Script>,
    /// Whether `script` has failed with nothing to go back to, and the host has been told.
    has_failed: bool,
    stamps: BTreeMap<PathBuf, Stamp>,
    /// When a change was last seen, if it has yet to be read.
    changed: Option<Instant>,
}

impl HotReload {
    /// Runs the script in a file, and plays its music on a new track.
    ///
    /// # Errors
    /// If the file cannot be read, or the script has an error.
    pub fn play(engine: &Engine, path: impl AsRef<Path>, player: &Player) -> Result<Self> {
        let path = path.as_ref().to_owned();
        let mut stamps = BTreeMap::from([(path.clone(), stamp(&path))]);
        let script = load(engine, &path, &mut stamps)?;
        Ok(Self {
            engine: engine.clone(),
            path,
            track: player.play(script.music()),
            script,
            fallback: None,
            has_failed: false,
            stamps,
            changed: None,
        })
    }

    /// Looks for a change, and gives the new script or its error if there was one. Call it often,
    /// such as once a frame. A changed script runs on this thread.
    ///
    /// New music is followed ahead, so most of its errors are found before it is heard. If it
    /// still fails while it plays, that error is given too, and the music before it starts again.
    pub fn poll(&mut self) -> Option<Result<Script>> {
        if self.has_settled_change() {
            let loaded = load(&self.engine, &self.path, &mut self.stamps);
            if let Ok(script) = &loaded {
                let has_failed =
                    std::mem::take(&mut self.has_failed) || self.track.error().is_some();
                self.track.switch_to(script.music(), At::NextBar);
                let old = std::mem::replace(&mut self.script, script.clone());
                self.fallback = (!has_failed).then_some(old);
            }
            return Some(loaded);
        }
        // If the music that is being replaced fails, the track goes on with the new.
        let has_stopped = !self.has_failed && self.track.is_finished();
        let error = self.track.error().filter(|_| has_stopped)?;
        match self.fallback.take() {
            Some(old) => {
                self.track.switch_to(old.music(), At::Now);
                self.script = old;
            }
            None => self.has_failed = true,
        }
        Some(Err(error))
    }

    /// The track, which stays the same through every reload.
    pub fn track(&self) -> &Track {
        &self.track
    }

    /// The latest script that had no error.
    pub fn script(&self) -> &Script {
        &self.script
    }

    fn has_settled_change(&mut self) -> bool {
        // A script may name a file only when its music gets there.
        watch(&mut self.stamps, self.script.files());
        for (path, known) in &mut self.stamps {
            let now = stamp(path);
            if std::mem::replace(known, now) != now {
                self.changed = Some(Instant::now());
            }
        }
        let settled = self.changed.take_if(|seen| seen.elapsed() >= SETTLING);
        settled.is_some()
    }
}

fn load(engine: &Engine, path: &Path, stamps: &mut BTreeMap<PathBuf, Stamp>) -> Result<Script> {
    let mut files = Vec::new();
    let script = engine.run_rehearsed(path, &mut files);
    watch(stamps, files);
    script
}

fn watch(stamps: &mut BTreeMap<PathBuf, Stamp>, files: Vec<PathBuf>) {
    for file in files {
        stamps.entry(file).or_insert_with_key(|file| stamp(file));
    }
}

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}
