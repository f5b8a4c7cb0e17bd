//! The program, run as a user runs it.

mod conformance;
mod devices;
mod errors;
mod inputs;
mod outputs;
mod parts;
mod running;
mod settings;
mod terminal;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

/// A folder that is the user's home and the working folder.
struct Home(TempDir);

struct Ran {
    status: Option<i32>,
    out: String,
    err: String,
}

impl Home {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    fn sample_rate(&self, wav: &str) -> u32 {
        u32::from_le_bytes(
            std::fs::read(self.path(wav)).unwrap()[24..28]
                .try_into()
                .unwrap(),
        )
    }

    fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// The program with arguments that are split as a shell would.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_musikla"));
        let home: &Path = self.0.path();
        command
            .args(shlex::split(arguments).unwrap())
            .current_dir(home);
        command
            .env("HOME", home)
            .env("USERPROFILE", home)
            .env_remove("MUSIKLA_CONFIG");
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    #[cfg(unix)]
    fn start(&self, arguments: &str) -> Running {
        Running(self.command(arguments).spawn().unwrap())
    }

    fn pipe(&self, input: &[u8], arguments: &str) -> Ran {
        let mut child = self.command(arguments).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        let output = child.wait_with_output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Ran {
            status: output.status.code(),
            out: text(&output.stdout),
            err: text(&output.stderr),
        }
    }

    fn run(&self, arguments: &str) -> Ran {
        self.pipe(b"", arguments)
    }

    /// What a run that must succeed prints.
    #[track_caller]
    fn out(&self, arguments: &str) -> String {
        let Ran { status, out, err } = self.run(arguments);
        assert_eq!(status, Some(0), "{arguments}: {err}");
        out
    }

    /// What a run that must fail with this status says.
    #[track_caller]
    fn err(&self, expected: i32, arguments: &str) -> String {
        let Ran { status, out, err } = self.run(arguments);
        assert_eq!(
            (status, out.as_str()),
            (Some(expected), ""),
            "{arguments}: {err}"
        );
        err
    }
}

/// The keys in a `.notes` listing.
fn keys(listing: &str) -> Vec<u8> {
    listing
        .lines()
        .filter_map(|line| line.split(' ').nth(2)?.parse().ok())
        .collect()
}

#[track_caller]
fn assert_mentions(text: &str, parts: &[&str]) {
    parts
        .iter()
        .for_each(|part| assert!(text.contains(part), "no {part:?} in:\n{text}"));
}

/// A run that ends with the test, whatever happens.
#[cfg(unix)]
struct Running(std::process::Child);

#[cfg(unix)]
impl Running {
    fn interrupt(&mut self) -> Option<i32> {
        self.send_ctrl_c();
        self.0.wait().unwrap().code()
    }

    fn send_ctrl_c(&self) {
        Command::new("sh")
            .arg("-c")
            .arg(format!("kill -INT {}", self.0.id()))
            .status()
            .unwrap();
    }

    fn has_ended(&mut self) -> bool {
        !matches!(self.0.try_wait(), Ok(None))
    }
}

#[cfg(unix)]
impl Drop for Running {
    fn drop(&mut self) {
        // JACK refuses new clients for a while after one is killed.
        if !self.has_ended() {
            self.send_ctrl_c();
        }
        if !happens_within(5, || self.has_ended()) {
            let _ = self.0.kill();
        }
    }
}

#[cfg(unix)]
#[track_caller]
fn wait_until(is_done: impl Fn() -> bool) {
    assert!(happens_within(60, is_done), "it did not happen in a minute");
}

#[cfg(unix)]
fn happens_within(seconds: u64, mut is_done: impl FnMut() -> bool) -> bool {
    let start = std::time::Instant::now();
    while start.elapsed().as_secs() < seconds {
        if is_done() {
            return true;
        }
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    false
}
