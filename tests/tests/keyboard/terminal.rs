//! The studio in a real terminal. Each test starts itself again inside tmux, as the player.

use std::{
    env, fs,
    process::{self, Command},
    thread,
    time::Duration,
};

use musikla::{Result, script::Engine, studio::Studio};
use tempfile::TempDir;

use crate::live::{eventually, tapped};

const INSIDE: &str = "MUSIKLA_TEST_PANE";

/// Plays `keys.mkl`, and keeps what is sent to the synthesizer in the file `sent`.
fn play() -> Result<()> {
    let script = Engine::new().allow_files().run_file("keys.mkl")?;
    let (player, sent) = tapped()?;
    let copy = sent.clone();
    let publish =
        move |text: String| fs::write("next", text).and_then(|()| fs::rename("next", "sent"));
    fs::write("pid", process::id().to_string())?;
    let studio = Studio::new().script(&script).music(script.music());
    let ended = studio
        .stop_when(move || publish(copy.get()).is_err())
        .perform(&player);
    player.close()?;
    publish(sent.get() + "end")?;
    ended
}

struct Pane(TempDir);

impl Pane {
    fn start(script: &str) -> Self {
        Self::start_with(script, "", "")
    }

    /// `before` and `after` stand around the command, in the shell.
    fn start_with(script: &str, before: &str, after: &str) -> Self {
        if env::var_os(INSIDE).is_some() {
            process::exit(
                play()
                    .inspect_err(|error| eprintln!("{error}"))
                    .is_err()
                    .into(),
            );
        }
        let pane = Self(tempfile::tempdir().unwrap());
        fs::write(pane.0.path().join("keys.mkl"), script).unwrap();
        let (program, test) = (env::current_exe().unwrap(), thread::current());
        let line = format!(
            "stty -g >modes; {before} {INSIDE}=1 \"$0\" --ignored --exact \"$1\" --nocapture {after}; \
             status=$?; stty -g | cmp - modes && echo restored with $status; sleep 60"
        );
        let shell = [
            "sh",
            "-c",
            &line,
            program.to_str().unwrap(),
            test.name().unwrap(),
        ];
        pane.tmux(&[&["new-session", "-d", "-x", "92", "-y", "24"][..], &shell].concat());
        pane.shows("Ctrl-C quits");
        pane
    }

    fn tmux(&self, arguments: &[&str]) -> String {
        let mut tmux = Command::new("tmux");
        tmux.current_dir(&self.0)
            .args(["-u", "-f", "/dev/null", "-S", "socket"]);
        String::from_utf8_lossy(&tmux.args(arguments).output().expect("tmux runs").stdout).into()
    }

    fn press(&self, keys: &str) {
        self.tmux(
            &["send-keys"]
                .into_iter()
                .chain(keys.split(' '))
                .collect::<Vec<_>>(),
        );
    }

    fn write(&self, text: &str) {
        self.tmux(&["send-keys", "-l", text]);
    }

    fn screen(&self) -> String {
        self.tmux(&["capture-pane", "-p", "-J"])
    }

    fn file(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap_or_default()
    }

    fn shows(&self, text: &str) {
        eventually(text, || self.screen().contains(text));
    }

    fn hides(&self, text: &str) {
        eventually(text, || !self.screen().contains(text));
    }

    fn sends(&self, notes: &str) {
        eventually(notes, || self.file("sent").contains(notes));
    }
}

impl Drop for Pane {
    fn drop(&mut self) {
        if thread::panicking() {
            eprintln!("{}\nsent: {}", self.screen(), self.file("sent"));
        }
        self.tmux(&["kill-server"]);
    }
}

const CHORDS: &str = "$shift = 0; @keyboard hold extend { a: C + $shift; ctrl+s: [Dm]; up: { $shift += 1 }; t toggle: G }";

#[test]
#[ignore = "needs tmux"]
fn typed_keys_play_and_releases_are_guessed() {
    let pane = Pane::start(CHORDS);
    pane.shows("a C + $shift");
    pane.press("Up a");
    pane.sends("+61 -61");
    pane.press("C-s");
    pane.sends("+62 +65 +69 -");
    assert_eq!(pane.screen().matches("does not report releases").count(), 1);
    pane.press("t");
    pane.shows("G4");
    pane.press("C-c");
    pane.shows("restored with 0");
    pane.sends("+67 -67");
    assert_eq!(
        pane.tmux(&["display", "-p", "#{alternate_on} #{cursor_flag}"]),
        "0 1\n"
    );
}

#[test]
#[ignore = "needs tmux"]
fn reported_releases_end_notes_and_repeats_do_not_retrigger() {
    let pane = Pane::start(CHORDS);
    // In the kitty protocol: `a` goes down and repeats twice. Ctrl+S goes down, and comes up bare.
    pane.write("\x1b[97;1:1u\x1b[97;1:2u\x1b[97;1:2u\x1b[115;5:1u\x1b[57442;1:3u\x1b[115;1:3u");
    pane.sends("-69");
    thread::sleep(Duration::from_secs(1));
    let sent = pane.file("sent");
    assert_eq!(
        (sent.matches("+60").count(), sent.matches("-60").count()),
        (1, 0)
    );
    pane.write("\x1b[97;1:3u");
    pane.sends("-60");
}

#[test]
#[ignore = "needs tmux"]
fn the_editor_completes_and_changes_what_is_playing() {
    let pane = Pane::start(&format!("{CHORDS}; keyboard\\repl()"));
    pane.press("t \\");
    pane.shows("Editor");
    pane.write("$shi\t = 12\r@keyboard { q: B, }; print(\"bound\", 6 * 7)\rnonsense()\r");
    pane.shows("> $shift = 12");
    pane.shows("bound 42");
    pane.shows("<input>:1:1");
    assert!(
        pane.file("sent").ends_with("+67 "),
        "typing plays nothing and stops nothing"
    );
    pane.write("T600 B * true\r");
    pane.sends("+71 -71 +71");
    pane.press("C-c");
    pane.hides("Editor");
    // In the kitty protocol its release follows, which must not quit.
    pane.write("\x1b[99;5:3u\\");
    pane.shows("Editor");
    pane.press("Escape");
    pane.hides("Editor");
    pane.press("a q");
    pane.sends("-71 +72 +59");
}

#[test]
#[ignore = "needs tmux"]
fn a_loop_is_recorded_saved_and_loaded() {
    let pane = Pane::start(
        "@keyboard hold extend { z: E }; keyboard\\bufpad($loops, \"12\"); keyboard\\record(\"take.csv\")",
    );
    pane.press("M-1");
    pane.shows("1 recording");
    pane.press("z");
    pane.sends("+64 -64");
    pane.press("1");
    pane.sends("+64 -64 +64 -64 +64");
    pane.press("F8");
    pane.shows("buffers.mkl");
    pane.write("\x15mine.mkl\r");
    pane.shows("saved mine.mkl");
    assert!(pane.file("mine.mkl").starts_with("# musikla buffers 1\n"));
    fs::write(
        pane.0.path().join("mine.mkl"),
        "$buffers = @{}; $buffers::set(1; T120 A2)",
    )
    .unwrap();
    pane.press("F7");
    pane.shows("Load buffers from");
    pane.press("Enter");
    pane.shows("2 stopped 4.0 s");
    assert!(pane.file("take.csv").contains(",release,KeyStroke,z,"));
}

#[test]
#[ignore = "needs tmux"]
fn plain_mode_speaks_step_entry_with_no_screen() {
    let pane = Pane::start_with(
        "keyboard\\piano(); keyboard\\steps()",
        "MUSIKLA_PLAIN=1",
        "",
    );
    pane.shows("key f2: step entry");
    assert_eq!(pane.tmux(&["display", "-p", "#{alternate_on}"]), "0\n");
    pane.press("F2");
    pane.shows("play notes or chords");
    pane.press("s");
    pane.sends("-61");
    pane.write("zcq");
    pane.shows("step [CEc]");
    pane.press("F2");
    pane.shows("^C [CEc]");
}

#[test]
#[ignore = "needs tmux"]
fn a_signal_restores_the_terminal_and_standard_output_stays_clean() {
    let pane = Pane::start_with(CHORDS, "", ">out");
    pane.press("t");
    pane.sends("+67");
    assert!(
        Command::new("sh")
            .args(["-c", "kill $0", &pane.file("pid")])
            .status()
            .unwrap()
            .success()
    );
    pane.shows("restored with 0");
    pane.sends("-67");
    assert!(!pane.file("out").contains('\x1b'));
}

#[test]
#[ignore = "needs tmux"]
fn closing_the_terminal_ends_the_playing() {
    let pane = Pane::start(CHORDS);
    pane.press("t");
    pane.sends("+67");
    pane.tmux(&["kill-server"]);
    pane.sends("end");
    pane.sends("-67");
}
