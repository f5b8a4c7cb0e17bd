//! Lists the notes of music files, for `tools/judge` to compare with other programs.
//!
//! Reads one path a line from standard input. For each it prints `file PATH`, then a line
//! `note PART SECONDS QUARTERS KEY` for each note, or `error MESSAGE`.

use std::io::{self, BufWriter, Write};

use musikla::format::Piece;
use musikla::theory::Time;
use musikla::{Context, EventKind, Mark};

fn main() -> anyhow::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    for path in io::stdin().lines() {
        let path = path?;
        writeln!(out, "file {path}")?;
        match Piece::load(&path) {
            Ok(piece) => list(&piece, &mut out)?,
            Err(error) => writeln!(out, "error {}", error.message())?,
        }
    }
    Ok(out.flush()?)
}

fn list(piece: &Piece, out: &mut impl Write) -> anyhow::Result<()> {
    for warning in piece.warnings() {
        writeln!(out, "warning {}", warning.message())?;
    }
    for (index, part) in piece.parts().iter().enumerate() {
        // The last change of tempo: its time, its place in quarter notes, and the new settings.
        let (mut since, mut counted, mut pace) = (Time::ZERO, 0.0, Context::default());
        for event in part.music().events() {
            let event = event?;
            let quarters =
                counted + 4.0 * pace.length_of(event.start - since).whole_notes().to_f64();
            match event.kind {
                EventKind::Conduct => {
                    (since, counted, pace) = (event.start, quarters, event.context)
                }
                EventKind::Note(note) if !note.has(Mark::Grace) => {
                    writeln!(
                        out,
                        "note {index} {:.6} {quarters:.6} {}",
                        event.start.as_secs_f64(),
                        note.pitch.midi()
                    )?;
                }
                _ => {}
            }
        }
    }
    Ok(())
}
