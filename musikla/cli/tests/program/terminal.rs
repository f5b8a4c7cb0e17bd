//! The program on a real terminal, which tmux provides.
#![cfg(unix)]

use std::process::Command;

use crate::{Home, assert_mentions, keys, wait_until};

/// A terminal that runs the program in a home, and then shows its status.
struct Terminal<'a>(&'a Home);

impl<'a> Terminal<'a> {
    fn run(home: &'a Home, arguments: &str) -> Self {
        let program = shlex::try_quote(env!("CARGO_BIN_EXE_musikla")).unwrap();
        // The trap keeps the shell alive through Ctrl-C.
        let line = format!("trap : INT; {program} {arguments}; echo status $?; sleep 600");
        let terminal = Self(home);
        terminal.tmux(&[
            "new-session",
            "-d",
            "-x",
            "100",
            "-y",
            "50",
            "sh",
            "-c",
            &line,
        ]);
        terminal
    }

    fn tmux(&self, arguments: &[&str]) -> String {
        let mut tmux = Command::new("tmux");
        tmux.args(["-f", "/dev/null", "-S"])
            .arg(self.0.path("tmux"))
            .args(arguments);
        tmux.current_dir(self.0.path(""))
            .env("HOME", self.0.path(""))
            .env_remove("NO_COLOR");
        String::from_utf8_lossy(&tmux.output().unwrap().stdout).into_owned()
    }

    fn write(&self, text: &str) -> &Self {
        // tmux takes a last semicolon for the end of its command.
        let text = text
            .strip_suffix(';')
            .map_or(text.to_owned(), |text| format!("{text}\\;"));
        self.tmux(&["send-keys", "-l", &text]);
        self
    }

    fn press(&self, key: &str) -> &Self {
        self.tmux(&["send-keys", key]);
        self
    }

    /// Waits until the screen holds the text.
    #[track_caller]
    fn shows(&self, text: &str) -> &Self {
        wait_until(|| self.screen().contains(text));
        self
    }

    /// Waits for an empty prompt.
    #[track_caller]
    fn prompts(&self) -> &Self {
        wait_until(|| self.screen().trim_end().ends_with("\n>"));
        self
    }

    #[track_caller]
    fn enter(&self, line: &str) -> &Self {
        self.prompts().write(line).shows(line).press("Enter")
    }

    fn screen(&self) -> String {
        self.tmux(&["capture-pane", "-p"])
    }
}

impl Drop for Terminal<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}", self.screen());
        }
        self.tmux(&["kill-server"]);
    }
}

#[test]
#[ignore = "needs tmux"]
fn the_prompt_continues_completes_colours_and_remembers() {
    let home = Home::new();
    let terminal = Terminal::run(&home, "-o played.notes");
    terminal
        .enter("fun higher($tune) {")
        .write("$tune + 12 }")
        .press("Enter");
    terminal.enter("$motif = C E;").prompts();
    terminal
        .write(":violi")
        .press("Tab")
        .write(" highe")
        .press("Tab")
        .write("($mo")
        .press("Tab")
        .write(")");
    terminal.shows("> :violin higher($motif)");
    assert_mentions(
        &terminal.tmux(&["capture-pane", "-p", "-e"]),
        &["\x1b[34m$motif"],
    );
    terminal.press("Enter").shows("C5 E5");
    terminal.enter("C H").shows("there is no note `H`");
    terminal.enter("help").shows("lengths and chords");
    terminal.enter("help swing").shows("ratio: 1 to 3");
    terminal.enter("help swong").shows("did you mean `swing`");
    terminal.enter("6 * 7").shows("\n42\n");
    terminal
        .prompts()
        .write("forgotten")
        .press("C-c")
        .prompts()
        .press("C-d")
        .shows("status 0");
    assert_eq!(keys(&home.read("played.notes")), [72, 76]);

    let later = Home::new();
    later.write(".musikla_history", home.read(".musikla_history"));
    Terminal::run(&later, "-o played.notes")
        .prompts()
        .press("Up")
        .shows("> 6 * 7");
}

#[test]
#[ignore = "needs tmux"]
fn a_long_render_shows_progress_until_ctrl_c() {
    let home = Home::new();
    let terminal = Terminal::run(&home, "-c '[CM] * 2000' -o long.wav --soundfont builtin");
    terminal
        .shows("long.wav [")
        .shows("%")
        .press("C-c")
        .shows("status 130");
    assert!(!terminal.screen().contains('%'));
    assert_eq!(home.names(), ["tmux"]);
}

#[test]
#[ignore = "needs tmux"]
fn binary_output_is_kept_off_a_terminal() {
    Terminal::run(&Home::new(), "-c C -o - -f mid")
        .shows("not text")
        .shows("status 2");
}

#[test]
#[ignore = "needs tmux"]
fn keyboards_are_played_into_files_and_their_log_renders_the_same() {
    let home = Home::new();
    home.write(
        "keys.mkl",
        "print(\"try a\"); @keyboard { a: C/8; s: [Dm]/8 }",
    );
    let call = "keys.mkl -o take.mid -o take.wav --record take.csv --soundfont builtin";
    let terminal = Terminal::run(&home, call);
    terminal
        .shows("recording to take.wav")
        .shows("try a")
        .press("a")
        .press("s");
    wait_until(|| home.read("take.csv").contains("release,KeyStroke,s"));
    terminal.press("C-c").shows("status 0");
    assert_eq!(keys(&home.out("take.mid -o -")), [60, 62, 65, 69]);
    let sound = std::fs::read(home.path("take.wav")).unwrap();
    assert!(sound[100..].iter().filter(|byte| **byte != 0).count() > 10_000);

    // On a terminal too, this waits for no keys.
    let later = Home::new();
    for name in ["keys.mkl", "take.csv"] {
        later.write(name, home.read(name));
    }
    Terminal::run(
        &later,
        r#"keys.mkl -c 'keyboard\readperf("take.csv")' -o again.notes"#,
    )
    .shows("status 0");
    assert_eq!(keys(&later.read("again.notes")), [60, 62, 65, 69]);
}

#[test]
#[ignore = "needs tmux"]
fn closing_the_terminal_completes_the_take() {
    let home = Home::new();
    let terminal = Terminal::run(&home, "-c '@keyboard toggle extend { a: G }' -o take.notes");
    terminal.shows("Ctrl-C quits").press("a").shows("G4");
    drop(terminal);
    wait_until(|| keys(&home.read("take.notes")) == [67]);
}
