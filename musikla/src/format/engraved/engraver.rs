//! Running abcm2ps, which draws a score as SVG.

use std::{
    collections::BTreeSet,
    fs, io,
    path::Path,
    process::{Command, ExitStatus, Stdio},
    thread,
    time::{Duration, Instant},
};

use musikla_syntax::document::Document;

use crate::format::abc::write::{self as abc, AbcDialect, MOST_ENGRAVED_VOICES};
use crate::{Error, ErrorKind, Result, Warning, format::Paper};

const PROGRAM: &str = "abcm2ps";
const WAY_OUT: &str = "save as .ly for LilyPond, or as .musicxml for a notation program";
/// It draws hundreds of pages in a second, so after this long it is caught in a loop.
const PATIENCE: Duration = Duration::from_secs(120);
/// Below this size a crowded line reads better than a smaller one.
const SMALLEST_SCALE: f64 = 0.55;

/// One picture, with its size in CSS pixels.
pub(in crate::format) struct EngravedPage {
    pub svg: String,
    pub width: f64,
    pub height: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::format) enum PageCut {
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
    document: &Document,
    paper: Paper,
    cut: PageCut,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<EngravedPage>> {
    check_voices(document)?;
    let tune = abc::tune(document, AbcDialect::Abcm2ps, warnings);
    let mut scale = abc::engraved_scale(document);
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

/// It would draw the pages without the voices that it has no room for.
fn check_voices(document: &Document) -> Result<()> {
    let staves = document.parts.iter().flat_map(|part| &part.staves);
    match staves.map(|staff| staff.voice_count().max(1)).sum() {
        ..=MOST_ENGRAVED_VOICES => Ok(()),
        count => Err(
            refusal(&format!("it has {count} voices")).with_help(format!(
                "{PROGRAM} draws at most {MOST_ENGRAVED_VOICES} voices; {WAY_OUT}"
            )),
        ),
    }
}

fn refusal(cause: &str) -> Error {
    let message = format!("{PROGRAM} could not draw this score: {cause}");
    Error::new(ErrorKind::Format, message).with_help(WAY_OUT)
}

fn run(source: &str, cut: PageCut, warnings: &mut Vec<Warning>) -> Result<Vec<EngravedPage>> {
    let folder = tempfile::tempdir()?;
    let file = |name: &str| folder.path().join(name);
    fs::write(file("score.abc"), source)?;
    let status = run_in(folder.path(), cut)?;
    if !matches!(status.code(), Some(0 | 1)) {
        return Err(refusal(&format!(
            "it crashed ({status}), through no fault of the music"
        )));
    }
    let log = fs::read(file("log"))?;
    let log = String::from_utf8_lossy(&log);
    let complaints = log
        .lines()
        .filter_map(|line| Some(line.split_once("error: ")?.1.trim()));
    let complaints: BTreeSet<_> = complaints.collect();
    let files = (1..).map_while(|number| fs::read(file(&format!("page{number:03}.svg"))).ok());
    let pages: Option<Vec<_>> = files
        .map(|bytes| page(&String::from_utf8_lossy(&bytes)))
        .collect();
    let Some(pages) = pages.filter(|pages| !pages.is_empty()) else {
        return Err(refusal(&match complaints.is_empty() {
            true => format!("it stopped before the last page ({status})"),
            false => Vec::from_iter(complaints).join("; "),
        }));
    };
    let warn = |complaint| format!("{PROGRAM} could not draw everything well: {complaint}");
    warnings.extend(complaints.into_iter().map(warn).map(Warning::new));
    Ok(pages)
}

fn run_in(folder: &Path, cut: PageCut) -> Result<ExitStatus> {
    let mode = if cut == PageCut::Pages { "-v" } else { "-g" };
    // -S keeps it from reading other files, and -k gives it room for a crowded page.
    let mut program = Command::new(PROGRAM)
        .args(["-q", "-S", "-k", "8192", mode, "-O", "page", "score.abc"])
        .current_dir(folder)
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(fs::File::create(folder.join("log"))?)
        .spawn()
        .map_err(cannot_run)?;
    let start = Instant::now();
    while start.elapsed() < PATIENCE {
        if let Some(status) = program.try_wait()? {
            return Ok(status);
        }
        thread::sleep(Duration::from_millis(2));
    }
    program.kill()?;
    program.wait()?;
    Err(refusal(&format!(
        "it was stopped after {} s",
        PATIENCE.as_secs()
    )))
}

fn settings(paper: Paper, scale: f64) -> String {
    let (width, height) = match paper {
        Paper::A4 => ("21cm", "29.7cm"),
        Paper::Letter => ("8.5in", "11in"),
    };
    let jumps = jump_styles();
    format!(
        "%abc-2.1
%%pagewidth {width}
%%pageheight {height}
%%leftmargin 1.6cm
%%rightmargin 1.6cm
%%topmargin 1.2cm
%%botmargin 1.2cm
%%pagescale {scale:.2}
%%linewarn 0
%%titletrim 0
%%measurenb 0
%%graceslurs 0
%%annotationfont serifItalic 14
%%voicefont serif 12
%%partsfont serifBold 14
%%partsbox 1
%%vocalfont serif 14
%%hyphencont 0
%%stretchlast 0.5
%%staffsep 64
%%footer \"-\t$P\t\"
{jumps}
"
    )
}

/// abcm2ps centres these words on their bar line and keeps no room for them, so they would run
/// into chord symbols and off the page. Padding as wide as the words makes them end at the line.
fn jump_styles() -> String {
    const JUMPS: [(&str, &str); 7] = [
        ("fine", "Fine"),
        ("D.C.", "D.C."),
        ("D.S.", "D.S."),
        ("D.C.alfine", "D.C. al Fine"),
        ("D.S.alfine", "D.S. al Fine"),
        ("D.C.alcoda", "D.C. al Coda"),
        ("D.S.alcoda", "D.S. al Coda"),
    ];
    let style = |(name, words): (&str, &str)| {
        // abcm2ps refuses a width above 80.
        let (width, padding) = (
            (7 * words.len()).min(80),
            "\u{a0}".repeat(7 * words.len() / 4),
        );
        format!("%%deco {name} 3 dacs 18 {width} 0 {words}{padding}\n")
    };
    JUMPS.map(style).concat()
}

/// A complete file without its prologue, title and comments, which hold dates and raw text.
fn page(file: &str) -> Option<EngravedPage> {
    let root = &file[file.find("<svg")?..];
    let size = |name: &str| root.split_once(name)?.1.split_once("px\"")?.0.parse().ok();
    let is_drawing = |line: &&str| !line.starts_with("<!--") && !line.starts_with("<title>");
    let svg = root
        .lines()
        .filter(is_drawing)
        .flat_map(|line| [line, "\n"])
        .collect();
    root.trim_end().ends_with("</svg>").then_some(EngravedPage {
        svg,
        width: size("width=\"")?,
        height: size("height=\"")?,
    })
}
