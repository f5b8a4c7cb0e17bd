//! Hot reload, on a player that is stepped by hand. A bar lasts four seconds.

use std::{
    fs,
    time::{Duration, Instant, SystemTime},
};

use musikla::{
    Result, Var,
    play::{NoticeKind, Player, Settings, Stepper},
    script::{Engine, Script},
    studio::HotReload,
    theory::Time,
};
use tempfile::TempDir;

struct Session {
    song: HotReload,
    player: Player,
    stepper: Stepper,
    folder: TempDir,
    saves: u64,
}

impl Session {
    /// A second into the music.
    fn start(engine: Engine, text: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("song.mkl");
        fs::write(&path, text).unwrap();
        let (player, mut stepper) = Player::stepped(Settings::default()).unwrap();
        let song = HotReload::play(&engine.allow_reading(folder.path()), path, &player).unwrap();
        stepper.skip(Time::from_secs(1));
        Self {
            song,
            player,
            stepper,
            folder,
            saves: 0,
        }
    }

    /// Saves by renaming, as many editors do, and waits for the reload.
    fn save(&mut self, name: &str, text: &str) -> Result<Script> {
        let draft = self.folder.path().join("draft");
        fs::write(&draft, text).unwrap();
        // Some file systems keep only whole seconds.
        self.saves += 10;
        let file = fs::File::options().write(true).open(&draft).unwrap();
        file.set_modified(SystemTime::now() + Duration::from_secs(self.saves))
            .unwrap();
        drop(file);
        fs::rename(draft, self.folder.path().join(name)).unwrap();
        let start = Instant::now();
        loop {
            if let Some(reloaded) = self.song.poll() {
                return reloaded;
            }
            assert!(
                start.elapsed() < Duration::from_secs(60),
                "the change went unseen"
            );
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    /// The second and key of each note that has been heard, after so many more milliseconds.
    fn heard(&mut self, millis: u32) -> Vec<(u32, u8)> {
        self.stepper.skip(Time::from_millis(millis));
        let notes = self
            .player
            .notices()
            .filter_map(|notice| match notice.kind {
                NoticeKind::Note(event) => Some((
                    notice.time.as_secs_f64().round() as u32,
                    event.note()?.pitch.midi(),
                )),
                _ => None,
            });
        notes.collect()
    }
}

#[test]
fn a_saved_change_is_heard_from_the_next_bar() {
    let mut session = Session::start(Engine::new(), "L/2 C * true");
    assert!(session.song.poll().is_none());
    session.save("song.mkl", "L/2 G * true").unwrap();
    assert_eq!(session.heard(5500), [(0, 60), (2, 60), (4, 67), (6, 67)]);
}

#[test]
fn the_old_music_outlives_every_kind_of_error() {
    let mut session = Session::start(Engine::new(), "C * true");
    for text in [
        "G H",
        "missing()",
        "$up = 99; G G G + $up",
        "$n = 0; while true { G; $n += 1; if $n == 20 { missing() } }",
    ] {
        session.save("song.mkl", text).expect_err(text);
    }
    assert_eq!(session.heard(3500), [(0, 60), (4, 60)]);
    session.save("song.mkl", "E * true").unwrap();
    assert_eq!(session.heard(4000), [(8, 64)]);
}

#[test]
fn modules_are_watched_even_before_they_work() {
    let mut session = Session::start(Engine::new(), "C * true");
    session
        .save("song.mkl", "import 'part'; $part * true")
        .unwrap_err();
    session.save("part.mkl", "$part = H").unwrap_err();
    session.save("part.mkl", "$part = A").unwrap();
    assert_eq!(session.heard(3500), [(0, 60), (4, 69)]);
}

#[test]
fn looking_ahead_leaves_the_host_alone() {
    let (calls, loads) = (Var::new(0), Var::new(0));
    let counted = calls.clone();
    let engine = Engine::new().set("loads", loads.clone());
    let engine = engine.function("count", move || counted.update(|count| *count += 1));
    let mut session = Session::start(engine, "count(); C * true");
    session
        .save("song.mkl", "$loads += 1; count(); D * true")
        .unwrap();
    assert_eq!((calls.get(), loads.get()), (2, 1));
}

#[test]
fn a_failure_while_playing_brings_the_old_music_back() {
    let shift = Var::new(0);
    let mut session = Session::start(Engine::new().set("shift", shift.clone()), "C * true");
    session
        .save("song.mkl", "while true { G + $shift }")
        .unwrap();
    assert_eq!(session.heard(4000), [(0, 60), (4, 67)]);
    shift.set(100);
    assert_eq!(session.heard(4000), []);
    assert!(matches!(session.song.poll(), Some(Err(_))));
    assert_eq!(session.heard(1000), [(9, 60)]);
    assert!(session.song.poll().is_none());
}
