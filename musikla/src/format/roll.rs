//! A piano roll as SVG: the notes as they are heard, by time and key.

use std::{
    collections::HashMap,
    io::{self, Write},
};

use crate::format::xml::{self, Tag, Xml, rounded, tag};
use crate::{
    Annotation, Event, EventKind, Note,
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
struct RollAxes {
    lowest: u8,
    highest: u8,
    top: f64,
    seconds: f64,
    width: f64,
}

impl RollAxes {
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
        EventKind::Annotation(Annotation::Title(title)) => Some(title),
        _ => None,
    });
    let keys = || notes().map(|(_, note)| note.pitch.midi());
    let seconds = notes()
        .map(|(event, _)| event.end())
        .fold(end, Ord::max)
        .as_secs_f64()
        .max(1.0);
    let frame = RollAxes {
        lowest: keys().min().unwrap_or(60).saturating_sub(2) / 12 * 12,
        highest: (keys().max().unwrap_or(70) + 2).min(127),
        top: MARGIN + if title.is_some() { 28.0 } else { 0.0 },
        seconds,
        width: (seconds * 40.0).clamp(900.0, 30_000.0).round(),
    };
    let (width, legend) = (LEFT + frame.width + MARGIN, frame.bottom() + 2.0 * LINE);
    let height = legend + parts.len() as f64 * LINE;
    let root = (xml::svg(width, height).with("font-family", "sans-serif")).with("font-size", 11);
    let colour = |index: usize| COLOURS[index % COLOURS.len()];
    let mut picture = Xml::default();
    picture.parent(root, |xml| {
        xml.empty(
            tag("rect")
                .with("width", "100%")
                .with("height", "100%")
                .with("fill", "white"),
        );
        if let Some(title) = title {
            xml.leaf(label(LEFT, 30.0).with("font-size", 16), title);
        }
        key_rows(xml, &frame);
        time_lines(xml, &frame);
        for (event, note) in notes() {
            note_bar(
                xml,
                &frame,
                event,
                note,
                colour(indexes[event.context.part()]),
            );
        }
        for (index, part) in parts.iter().enumerate() {
            let y = legend + index as f64 * LINE;
            xml.empty(row(LEFT, y - ROW, 18.0, colour(index)).with("rx", 2));
            xml.leaf(label(LEFT + 24.0, y), part);
        }
    });
    file.write_all(picture.as_bytes())
}

fn label(x: f64, y: f64) -> Tag {
    tag("text").with("x", x).with("y", y)
}

/// A rectangle as high as one key.
fn row(x: f64, y: f64, width: f64, colour: &str) -> Tag {
    let corner = tag("rect").with("x", x).with("y", y);
    corner
        .with("width", width)
        .with("height", ROW)
        .with("fill", colour)
}

fn line(path: String, colour: &str) -> Tag {
    tag("path").with("d", path).with("stroke", colour)
}

fn note_bar(xml: &mut Xml, frame: &RollAxes, event: &Event, note: &Note, colour: &str) {
    let x = frame.x(event.start.as_secs_f64());
    let width = rounded(frame.x(event.end().as_secs_f64()) - x).max(1.5);
    let opacity = 0.35 + 0.65 * f64::from(note.velocity.get()) / 127.0;
    let bar = row(x, frame.y(note.pitch.midi()), width, colour)
        .with("class", "note")
        .with("rx", 2)
        .with("stroke", "white")
        .with("stroke-width", 0.5)
        .with("fill-opacity", format_args!("{opacity:.2}"));
    xml.parent(bar, |xml| {
        xml.leaf("title", format_args!("{} at {}", note.pitch, event.start))
    });
}

/// The black keys, and each C.
fn key_rows(xml: &mut Xml, frame: &RollAxes) {
    let keys = frame.lowest..=frame.highest;
    for pitch in keys.filter_map(|key| Pitch::from_midi(key.into()).ok()) {
        let y = frame.y(pitch.midi());
        if pitch.alteration() != 0 {
            xml.empty(row(LEFT, y, frame.width, "#f0f0f0"));
        } else if pitch.midi() % 12 == 0 {
            xml.empty(line(format!("M{LEFT} {}h{}", y + ROW, frame.width), "#bbb"));
            xml.leaf(label(LEFT - 6.0, y + ROW).with("text-anchor", "end"), pitch);
        }
    }
}

fn time_lines(xml: &mut Xml, frame: &RollAxes) {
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
        xml.empty(line(
            format!("M{x} {}V{}", frame.top, frame.bottom()),
            "#ddd",
        ));
        xml.leaf(
            label(x, frame.bottom() + 14.0).with("text-anchor", "middle"),
            format_args!("{}:{:02}", whole / 60, whole % 60),
        );
    }
}
