//! Running abcm2ps, which draws a score as SVG.

use std::{
    fs, io,
    process::{Command, Stdio},
};

use crate::format::abc::write::{self as abc, Reader};
use crate::{Error, ErrorKind, Result, Warning, format::Paper, score::Score};

const PROGRAM: &str = "abcm2ps";
const TOO_MANY_VOICES: &str = "Too many voices";
/// Below this size a crowded line reads better than a smaller one.
const SMALLEST_SCALE: f64 = 0.55;

/// One picture, with its size in CSS pixels.
pub(in crate::format) struct Page {
    pub svg: String,
    pub width: f64,
    pub height: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::format) enum Cut {
    Pages,
    /// One picture that ends where the music does.
    Strip,
}

/// Fails before any work is done if the program cannot be run.
pub(in crate::format) fn check_installed() -> Result<()> {
    let version = Command::new(PROGRAM)
        .arg("-V")
        .stdin(Stdio::null())
        .output();
    version.map(drop).map_err(cannot_run)
}

fn cannot_run(cause: io::Error) -> Error {
    let message = match cause.kind() {
        io::ErrorKind::NotFound => format!(
            "SVG and PDF scores are drawn by the program {PROGRAM}, which is not on the PATH"
        ),
        _ => format!("cannot run {PROGRAM}: {cause}"),
    };
    Error::new(ErrorKind::Unsupported, message).with_help(
        "install it with `sudo apt install abcm2ps` or `brew install abcm2ps`, or from \
         http://moinejf.free.fr; or save as .html or .musicxml, which need nothing",
    )
}

/// At least one page, in the largest size at which every bar fits a line.
pub(in crate::format) fn draw(
    score: &Score,
    paper: Paper,
    cut: Cut,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Page>> {
    let tune = abc::tune(score, Reader::Abcm2ps);
    let staves: usize = score.parts.iter().map(|part| part.staves.len()).sum();
    // A whole system must fit on a page.
    let mut scale = match staves {
        ..=4 => 1.0,
        _ => (9.0 / staves as f64).min(0.9),
    };
    loop {
        let mut complaints = Vec::new();
        let pages = run(&(settings(paper, scale) + &tune), cut, &mut complaints)?;
        let is_crowded = |complaint: &Warning| complaint.message().contains("too much shrunk");
        if scale <= SMALLEST_SCALE || !complaints.iter().any(is_crowded) {
            warnings.extend(complaints);
            return Ok(pages);
        }
        scale *= 0.85;
    }
}

fn run(source: &str, cut: Cut, warnings: &mut Vec<Warning>) -> Result<Vec<Page>> {
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("score.abc"), source)?;
    let mode = if cut == Cut::Pages { "-v" } else { "-g" };
    // -S keeps it from reading other files, and -k gives it room for a crowded page.
    let output = Command::new(PROGRAM)
        .args(["-q", "-S", "-k", "8192", mode, "-O", "page", "score.abc"])
        .current_dir(folder.path())
        .stdin(Stdio::null())
        .output()
        .map_err(cannot_run)?;
    let log = String::from_utf8_lossy(&output.stderr);
    let mut complaints: Vec<_> = log
        .lines()
        .filter_map(|line| Some(line.split_once("error: ")?.1.trim()))
        .collect();
    complaints.sort_unstable();
    complaints.dedup();
    let files =
        (1..).map_while(|number| fs::read(folder.path().join(format!("page{number:03}.svg"))).ok());
    let pages: Option<Vec<_>> = files
        .map(|bytes| page(&String::from_utf8_lossy(&bytes)))
        .collect();
    // It would draw the pages without the voices that it has no room for.
    if complaints.contains(&TOO_MANY_VOICES) {
        complaints = vec![TOO_MANY_VOICES];
    }
    let is_whole = output.status.code().is_some() && complaints != [TOO_MANY_VOICES];
    match pages.filter(|pages| is_whole && !pages.is_empty()) {
        Some(pages) => {
            let warn = |complaint| {
                Warning::new(format!(
                    "{PROGRAM} could not draw everything well: {complaint}"
                ))
            };
            warnings.extend(complaints.into_iter().map(warn));
            Ok(pages)
        }
        None => {
            let cause = if complaints.is_empty() {
                output.status.to_string()
            } else {
                complaints.join("; ")
            };
            Err(Error::new(
                ErrorKind::Format,
                format!("{PROGRAM} could not draw this score: {cause}"),
            )
            .with_help(
                "it draws at most 32 voices on 16 staves; save as .html or .musicxml instead",
            ))
        }
    }
}

fn settings(paper: Paper, scale: f64) -> String {
    let (width, height) = match paper {
        Paper::A4 => ("21cm", "29.7cm"),
        Paper::Letter => ("8.5in", "11in"),
    };
    format!(
        "%abc-2.1
%%pagewidth {width}
%%pageheight {height}
%%leftmargin 1.6cm
%%rightmargin 1.6cm
%%topmargin 1.2cm
%%botmargin 1.2cm
%%pagescale {scale:.2}
%%linebreak <none>
%%linewarn 0
%%titletrim 0
%%measurenb 0
%%graceslurs 0
%%annotationfont serifItalic 14
%%voicefont serif 12
%%partsfont serifBold 14
%%pos dynamic below
%%pos volume below
%%staffsep 64
%%footer \"-\t$P\t\"

"
    )
}

/// A complete file without its prologue, title and comments, which hold dates and raw text.
fn page(file: &str) -> Option<Page> {
    let root = &file[file.find("<svg")?..];
    let size = |name: &str| root.split_once(name)?.1.split_once("px\"")?.0.parse().ok();
    let is_drawing = |line: &&str| !line.starts_with("<!--") && !line.starts_with("<title>");
    let svg = root
        .lines()
        .filter(is_drawing)
        .flat_map(|line| [line, "\n"])
        .collect();
    root.trim_end().ends_with("</svg>").then_some(Page {
        svg,
        width: size("width=\"")?,
        height: size("height=\"")?,
    })
}
