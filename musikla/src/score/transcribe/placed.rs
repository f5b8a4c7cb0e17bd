//! Notes and rests with their positions, on their way to the page.

use std::sync::Arc;

use musikla_syntax::document::{Ends, MidiProgram, SlurEnd, Syllable, Wholes};

use super::bar_map::{BarMap, is_near};
use crate::{
    Event, Note,
    music::{Figure, Line},
    score::convert::program_of,
};

#[derive(Clone, Debug)]
pub(super) struct PlacedNote {
    pub start: Wholes,
    pub end: Wholes,
    pub note: Note,
    pub program: MidiProgram,
    /// The small notes that `grace` has put before it. Those of a file are notes of no length.
    pub graces: Vec<Note>,
    /// The line that it was written in.
    pub line: Option<Line>,
    /// The staff that `staff` chose.
    pub staff: Option<usize>,
    pub lyrics: Vec<Syllable>,
    /// Those that follow from its marks. The slurs of a file are in its figures.
    pub slurs: Vec<SlurEnd>,
    pub glissando: Ends,
    /// Whether it was transposed by semitones together with its key, so that it needs spelling.
    pub has_moved_key: bool,
    pub file_values: Option<FileValues>,
}

/// A rest that a file had.
#[derive(Clone, Debug)]
pub(super) struct PlacedRest {
    pub start: Wholes,
    pub line: Option<Line>,
    pub file_values: FileValues,
}

/// How a file had a note or a rest.
#[derive(Clone, Debug)]
pub(super) struct FileValues {
    /// At least one.
    pub figures: Arc<[Figure]>,
    /// Whether it still has its length and its place in the bar, so that its values hold.
    pub is_intact: bool,
    /// Once an intact note is divided into its figures, which of them this is.
    pub index: usize,
}

impl PlacedNote {
    pub fn new(event: &Event, note: Note, map: &BarMap) -> Self {
        let (start, end, file_values) = locate(event, map);
        let notation = event.notation();
        Self {
            start,
            end,
            note,
            program: program_of(event.context.instrument()),
            graces: Vec::new(),
            line: line_of(event),
            staff: notation.and_then(|notation| Some(notation.staff?.index)),
            lyrics: notation.map_or_else(Vec::new, |notation| notation.lyrics.clone()),
            slurs: Vec::new(),
            glissando: Ends::default(),
            has_moved_key: file_values.is_none()
                && event.context.signature() != event.context.key(),
            file_values,
        }
    }

    /// Its MIDI key.
    pub fn key(&self) -> i32 {
        self.note.pitch.midi().into()
    }

    pub fn is_intact(&self) -> bool {
        self.file_values
            .as_ref()
            .is_some_and(|file_values| file_values.is_intact)
    }

    /// Whether it is a file's grace note.
    pub fn is_grace(&self) -> bool {
        (self.file_values.as_ref())
            .is_some_and(|file_values| file_values.figure().entry.grace.is_some())
    }

    /// An intact note as the tied notes that its file had. Any other stays whole.
    pub fn into_figures(self) -> Vec<Self> {
        let Some(file_values) = self
            .file_values
            .clone()
            .filter(|file_values| file_values.is_intact && file_values.figures.len() > 1)
        else {
            return vec![self];
        };
        let piece = |(start, file_values): (Wholes, FileValues)| {
            let (is_first, is_last) = (
                file_values.index == 0,
                file_values.index + 1 == file_values.figures.len(),
            );
            let is_here = |end: &SlurEnd| if end.is_start { is_first } else { is_last };
            Self {
                start,
                end: start + file_values.figure().entry.length,
                graces: if is_first {
                    self.graces.clone()
                } else {
                    Vec::new()
                },
                lyrics: if is_first {
                    &self.lyrics
                } else {
                    &file_values.figure().entry.lyrics
                }
                .clone(),
                slurs: self.slurs.iter().copied().filter(is_here).collect(),
                glissando: Ends {
                    stops: self.glissando.stops && is_first,
                    starts: self.glissando.starts && is_last,
                },
                file_values: Some(file_values),
                ..self
            }
        };
        file_values.divided(self.start).map(piece).collect()
    }
}

impl PlacedRest {
    /// The rests that stand for an event, if its file's values still hold.
    pub fn of(event: &Event, map: &BarMap) -> Vec<Self> {
        let (start, _, file_values) = locate(event, map);
        let file_values = file_values.filter(|file_values| {
            file_values.is_intact && file_values.figure().entry.grace.is_none()
        });
        let rest = |(start, file_values)| Self {
            start,
            line: line_of(event),
            file_values,
        };
        (file_values
            .iter()
            .flat_map(|file_values| file_values.divided(start)))
        .map(rest)
        .collect()
    }
}

impl FileValues {
    pub fn figure(&self) -> &Figure {
        &self.figures[self.index]
    }

    /// Each figure with its start.
    fn divided(&self, mut end: Wholes) -> impl Iterator<Item = (Wholes, Self)> {
        self.figures.iter().enumerate().map(move |(index, figure)| {
            let start = end;
            end += figure.held;
            (
                start,
                Self {
                    index,
                    ..self.clone()
                },
            )
        })
    }
}

pub(super) fn line_of(event: &Event) -> Option<Line> {
    Some(event.line).filter(|line| *line != Line::NONE)
}

/// Where an event starts and ends, exactly as in its file if it is intact.
fn locate(event: &Event, map: &BarMap) -> (Wholes, Wholes, Option<FileValues>) {
    let (start, end) = (
        map.position(event.written_start()),
        map.position(event.written_end()),
    );
    let figures = event.notation().map(|notation| &notation.figures);
    let Some(figures) = figures.filter(|figures| !figures.is_empty()) else {
        return (start, end, None);
    };
    let (first, mut held) = (&figures[0].entry, Wholes::ZERO);
    figures.iter().for_each(|figure| held += figure.held);
    let has_values = figures.iter().all(|figure| {
        let entry = &figure.entry;
        entry.value.is_some() || figure.is_rest || entry.grace.is_some()
    });
    let bar = map.bar_with(start, first.offset);
    let bar = bar.filter(|_| has_values && is_near(end - start, held));
    let file_values = FileValues {
        figures: figures.clone(),
        is_intact: bar.is_some(),
        index: 0,
    };
    match bar.map(|index| map.bars[index].start + first.offset) {
        Some(start) => (start, start + held, Some(file_values)),
        None => (start, end, Some(file_values)),
    }
}
