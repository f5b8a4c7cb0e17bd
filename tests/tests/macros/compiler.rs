//! Runs the compiler on a text, as `cargo check` would.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use serde_json::Value;

/// An error or a warning.
#[derive(Debug)]
pub struct Report {
    pub is_error: bool,
    pub line: usize,
    /// The source that it points at.
    pub marked: String,
    /// With its notes and help.
    pub message: String,
}

/// The files that cargo has built for the library and for its macros.
pub struct Built {
    pub library: PathBuf,
    pub macros: PathBuf,
}

pub static BUILT: LazyLock<Built> = LazyLock::new(|| {
    let arguments = "check --offline --package musikla --no-default-features --message-format json";
    let output = Command::new(env!("CARGO"))
        .args(arguments.split(' '))
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let file = |name: &str| {
        let artifact = json_lines(&output.stdout)
            .find(|message| message["target"]["name"] == name && message["filenames"].is_array());
        PathBuf::from(artifact.unwrap()["filenames"][0].as_str().unwrap())
    };
    Built {
        library: file("musikla"),
        macros: file("musikla_macros"),
    }
});

fn json_lines(output: &[u8]) -> impl Iterator<Item = Value> {
    serde_json::Deserializer::from_slice(output)
        .into_iter()
        .map(Result::unwrap)
}

/// The root of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// What the compiler says of a library with this source.
pub fn reports(source: &str) -> Vec<Report> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("song.rs"), source).unwrap();
    let output = Command::new("rustc")
        .args("--edition 2024 --crate-type lib --emit metadata --error-format json --allow unused song.rs".split(' '))
        .arg(format!("--extern=musikla={}", BUILT.library.display()))
        .arg(format!("-L{}", BUILT.library.parent().unwrap().display()))
        .current_dir(&folder)
        .output()
        .unwrap();
    let report = |message: Value| {
        let span = message["spans"]
            .as_array()?
            .iter()
            .find(|span| span["is_primary"] == true)?;
        let [start, end, line] = ["byte_start", "byte_end", "line_start"]
            .map(|key| span[key].as_u64().unwrap() as usize);
        Some(Report {
            is_error: message["level"] == "error",
            line,
            marked: source
                .get(start..end)
                .filter(|_| span["file_name"] == "song.rs")
                .unwrap_or_default()
                .to_owned(),
            message: message["rendered"].as_str()?.to_owned(),
        })
    };
    let reports: Vec<_> = json_lines(&output.stderr).filter_map(report).collect();
    assert_eq!(
        output.status.success(),
        !reports.iter().any(|report| report.is_error),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    reports
}

/// What the compiler should say of a text.
#[derive(Clone, Copy, Debug)]
pub enum Expected {
    Nothing,
    /// One error, with the source that it points at and words from its message.
    Error(&'static str, &'static str),
    /// One warning, with its lint and words from its message.
    Warning(&'static str, &'static str),
}

#[track_caller]
pub fn assert_reports(cases: &[(impl AsRef<str>, Expected)]) {
    let mut wrong = String::new();
    for ((text, expected), reports) in cases
        .iter()
        .zip(reports_on_each(cases.iter().map(|(text, _)| text)))
    {
        let is_right = match (expected, &reports[..]) {
            (Expected::Nothing, []) => true,
            (Expected::Error(marked, words), [only]) => {
                only.is_error && only.marked == *marked && only.message.contains(words)
            }
            (Expected::Warning(lint, words), [only]) => {
                !only.is_error
                    && only.message.contains(&format!("::{lint}`"))
                    && only.message.contains(words)
            }
            _ => false,
        };
        if !is_right {
            let messages: String = reports.iter().map(|report| &*report.message).collect();
            wrong += &format!("\n== {}\nexpected {expected:?}\n{messages}", text.as_ref());
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

/// The reports on each of some texts, which are compiled together as modules of one line each.
pub fn reports_on_each(texts: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<Vec<Report>> {
    let module = |(index, text): (usize, String)| {
        format!(
            "mod case{index} {{ use musikla::{{compose::*, prelude::*, theory::*}}; {text} }}\n"
        )
    };
    let lines: Vec<_> = texts
        .into_iter()
        .map(|text| text.as_ref().replace('\n', " "))
        .enumerate()
        .map(module)
        .collect();
    let mut each: Vec<_> = lines.iter().map(|_| Vec::new()).collect();
    for report in reports(&lines.concat()) {
        assert!(!report.marked.is_empty(), "{}", report.message);
        each[report.line - 1].push(report);
    }
    each
}
