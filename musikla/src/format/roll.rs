//! A piano roll as SVG: the notes as they are heard, by time and key.

use std::{
    collections::HashMap,
    io::{self, Write},
};

use crate::format::xml::{Escaped, rounded};
use crate::{
    Annotation, Event, EventKind,
    theory::{Pitch, Time},
};

/// Colours that stay apart for the colour-blind, after Okabe and Ito.
const COLOURS: [&str; 7] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444",
];
const LEFT: f64 = 48.0;
const MARGIN: f64 = 16.0;
const ROW: f64 = 9.0;
const LINE: f64 = 18.0;

/// Where times and keys lie in the picture.
struct Frame {
    lowest: u8,
    highest: u8,
    top: f64,
    seconds: f64,
    width: f64,
}

impl Frame {
    fn x(&self, seconds: f64) -> f64 {
        rounded(LEFT + seconds / self.seconds * self.width)
    }

    fn y(&self, key: u8) -> f64 {
        self.top + f64::from(self.highest - key) * ROW
    }

    fn bottom(&self) -> f64 {
        self.y(self.lowest) + ROW
    }
}

pub(super) fn write(events: &[Event], end: Time, file: &mut impl Write) -> io::Result<()> {
    let notes = || {
        events
            .iter()
            .filter_map(|event| Some((event, event.note()?)))
    };
    let (mut parts, mut indexes) = (Vec::new(), HashMap::new());
    for (event, _) in notes() {
        indexes.entry(event.context.part()).or_insert_with(|| {
            parts.push(event.context.part());
            parts.len() - 1
        });
    }
    let title = events.iter().find_map(|event| match &event.kind {
        EventKind::Annotation(Annotation::Title(title)) => Some(Escaped(title)),
        _ => None,
    });
    let keys = || notes().map(|(_, note)| note.pitch.midi());
    let seconds = notes()
        .map(|(event, _)| event.end())
        .fold(end, Ord::max)
        .as_secs_f64()
        .max(1.0);
    let frame = Frame {
        lowest: keys().min().unwrap_or(60).saturating_sub(2) / 12 * 12,
        highest: (keys().max().unwrap_or(70) + 2).min(127),
        top: MARGIN + if title.is_some() { 28.0 } else { 0.0 },
        seconds,
        width: (seconds * 40.0).clamp(900.0, 30_000.0).round(),
    };
    let (width, legend) = (LEFT + frame.width + MARGIN, frame.bottom() + 2.0 * LINE);
    let height = legend + parts.len() as f64 * LINE;
    writeln!(
        file,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="11">"#
    )?;
    writeln!(file, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    if let Some(title) = title {
        writeln!(
            file,
            r#"<text x="{LEFT}" y="30" font-size="16">{title}</text>"#
        )?;
    }
    grid(&frame, file)?;
    let colour = |index: usize| COLOURS[index % COLOURS.len()];
    for (event, note) in notes() {
        let x = frame.x(event.start.as_secs_f64());
        writeln!(
            file,
            r#"<rect class="note" x="{x}" y="{}" width="{}" height="{ROW}" rx="2" stroke="white" stroke-width="0.5" fill="{}" fill-opacity="{:.2}"><title>{} at {}</title></rect>"#,
            frame.y(note.pitch.midi()),
            rounded(frame.x(event.end().as_secs_f64()) - x).max(1.5),
            colour(indexes[event.context.part()]),
            0.35 + 0.65 * f64::from(note.velocity.get()) / 127.0,
            note.pitch,
            event.start,
        )?;
    }
    for (index, part) in parts.iter().enumerate() {
        let y = legend + index as f64 * LINE;
        writeln!(
            file,
            r#"<rect x="{LEFT}" y="{}" width="18" height="{ROW}" rx="2" fill="{}"/>"#,
            y - ROW,
            colour(index)
        )?;
        writeln!(
            file,
            r#"<text x="{}" y="{y}">{}</text>"#,
            LEFT + 24.0,
            Escaped(&part.to_string())
        )?;
    }
    writeln!(file, "</svg>")
}

/// The black keys, each C, and the time.
fn grid(frame: &Frame, file: &mut impl Write) -> io::Result<()> {
    for pitch in (frame.lowest..=frame.highest).filter_map(|key| Pitch::from_midi(key.into()).ok())
    {
        let y = frame.y(pitch.midi());
        if pitch.alteration() != 0 {
            writeln!(
                file,
                r##"<rect x="{LEFT}" y="{y}" width="{}" height="{ROW}" fill="#f0f0f0"/>"##,
                frame.width
            )?;
        } else if pitch.midi() % 12 == 0 {
            writeln!(
                file,
                r##"<path d="M{LEFT} {}h{}" stroke="#bbb"/>"##,
                y + ROW,
                frame.width
            )?;
            writeln!(
                file,
                r#"<text x="{}" y="{}" text-anchor="end">{pitch}</text>"#,
                LEFT - 6.0,
                y + ROW
            )?;
        }
    }
    let least = 60.0 * frame.seconds / frame.width;
    let step = [1.0, 2.0, 5.0, 10.0, 30.0]
        .into_iter()
        .find(|step| *step >= least);
    let step = step.unwrap_or((least / 60.0).ceil() * 60.0);
    for seconds in (0..)
        .map(|count| f64::from(count) * step)
        .take_while(|seconds| *seconds <= frame.seconds)
    {
        let (x, whole) = (frame.x(seconds), seconds as u64);
        writeln!(
            file,
            r##"<path d="M{x} {}V{}" stroke="#ddd"/>"##,
            frame.top,
            frame.bottom()
        )?;
        writeln!(
            file,
            r#"<text x="{x}" y="{}" text-anchor="middle">{}:{:02}</text>"#,
            frame.bottom() + 14.0,
            whole / 60,
            whole % 60
        )?;
    }
    Ok(())
}
