//! Putting notes into entries, with the signs that fall on each of their tied values.

use musikla_syntax::document::{
    self, Ends, Entry, Grace, Head, Marks, MidiProgram, NoteValue, SlurEnd, Wholes,
};

use super::{
    drums,
    placed::{FileValues, PlacedNote},
};
use crate::{Mark, Note, music::Figure, score::convert::MARKS};

/// An entry with the value that a file gave it, and nothing on it yet.
pub(super) fn as_filed(file_values: &FileValues, offset: Wholes) -> Entry {
    let entry = &file_values.figure().entry;
    Entry {
        offset,
        length: entry.length,
        value: entry.value.or(entry.grace.map(|_| NoteValue::plain(3))),
        tuplet: entry.tuplet.filter(|_| entry.grace.is_none()),
        grace: entry.grace,
        is_hidden: entry.is_hidden,
        ..Entry::default()
    }
}

/// A rest of a file, or one that has taken the place of a note.
pub(super) fn filed_rest(file_values: &FileValues, offset: Wholes) -> Entry {
    let (mut rest, figure) = (as_filed(file_values, offset), file_values.figure());
    if figure.is_rest {
        rest.marks = figure.entry.marks;
        rest.slurs.clone_from(&figure.entry.slurs);
        rest.lyrics.clone_from(&figure.entry.lyrics);
    }
    rest
}

/// The hidden rest between two offsets, if there is room.
pub(super) fn gap(from: Wholes, to: Wholes) -> Option<Entry> {
    (from < to).then(|| Entry {
        offset: from,
        length: to - from,
        is_hidden: true,
        ..Entry::default()
    })
}

/// The entries of the small notes that `grace` has put before a note.
pub(super) fn graces(main: &PlacedNote, offset: Wholes) -> impl Iterator<Item = Entry> {
    let is_one_chord = |_: &Note, next: &Note| next.chord.is_some_and(|tone| tone.index > 0);
    let is_alone = main.graces.chunk_by(is_one_chord).count() == 1;
    main.graces.chunk_by(is_one_chord).map(move |chord| {
        let mut heads: Vec<_> = chord.iter().map(|note| head(*note, main.program)).collect();
        heads.sort_by_key(|head| head.pitch.key());
        Entry {
            offset,
            value: Some(NoteValue::plain(if is_alone { 3 } else { 4 })),
            grace: Some(if is_alone {
                Grace::Slashed
            } else {
                Grace::Plain
            }),
            heads,
            ..Entry::default()
        }
    })
}

fn head(note: Note, program: MidiProgram) -> Head {
    Head {
        velocity: note.velocity.get(),
        string: note.string.map(Into::into),
        drum: program.is_drums.then(|| drums::drawn(note.pitch.midi())),
        ..Head::new(note.pitch.spelled(), program)
    }
}

/// Adds a note to an entry that holds all or some of its length. The bar starts at `bar_start`.
pub(super) fn add_note(entry: &mut Entry, placed: &PlacedNote, bar_start: Wholes) {
    let opens = placed.start >= bar_start + entry.offset;
    let closes = placed.end <= bar_start + entry.end();
    let mut head = head(placed.note, placed.program);
    head.tie = Ends {
        stops: !opens,
        starts: !closes,
    };
    let mut filed_marks = Marks::NONE;
    if let Some(file_values) = &placed.file_values {
        let figures = file_values
            .figures
            .iter()
            .map(|figure| figure.marks.union(figure.entry.marks));
        filed_marks = figures.fold(Marks::NONE, Marks::union);
        let shown = match file_values.is_intact {
            true => file_values.index..=file_values.index,
            false => 0..=file_values.figures.len() - 1,
        };
        let (first, last) = (*shown.start(), *shown.end());
        for figure in &file_values.figures[shown] {
            add_figure(entry, &mut head, figure, placed.note, (opens, closes));
        }
        head.tie.stops |= first > 0;
        head.tie.starts |= last + 1 < file_values.figures.len();
    }
    // A sign that was added since goes on the note once, however it is tied.
    let is_added = |mark: &Mark| {
        let is_filed = |(sign, own): &(document::Mark, Mark)| own == mark && filed_marks.has(*sign);
        placed.note.has(*mark) && !MARKS.iter().any(is_filed)
    };
    let added = MARKS
        .iter()
        .filter(|(sign, mark)| *sign != document::Mark::Staccatissimo && is_added(mark));
    let added = added.map(|(sign, _)| *sign);
    head.marks = (head.marks).union(shown_marks(added, (!head.tie.stops, !head.tie.starts)));
    if let (Some(heard), Some(value)) = (placed.note.tremolo, entry.value) {
        let strokes = (i32::from(heard.get()) - value.halvings.max(2)).clamp(1, 3);
        entry.marks = entry
            .marks
            .with(document::Mark::TREMOLOS[strokes as usize - 1]);
    }
    add_lines(entry, &placed.slurs, placed.glissando, (opens, closes));
    for syllable in placed.lyrics.iter().filter(|_| opens) {
        if let Err(place) =
            (entry.lyrics).binary_search_by_key(&syllable.verse, |known| known.verse)
        {
            entry.lyrics.insert(place, syllable.clone());
        }
    }
    let place = (entry.heads).partition_point(|lower| lower.pitch.key() <= head.pitch.key());
    entry.heads.insert(place, head);
}

/// Whether an entry holds the start of a note, and its end.
type NoteEnds = (bool, bool);

fn add_figure(entry: &mut Entry, head: &mut Head, figure: &Figure, note: Note, edges: NoteEnds) {
    let is_kept = |sign: &document::Mark| {
        let public = MARKS.iter().find(|(own, _)| own == sign);
        public.is_none_or(|(_, mark)| note.has(*mark))
    };
    let shown = |marks: Marks| shown_marks(marks.iter().filter(is_kept), edges);
    entry.marks = entry.marks.union(shown(figure.entry.marks));
    head.marks = head.marks.union(shown(figure.marks));
    head.crossing = figure.crossing;
    head.tie.stops |= figure.tie.stops && entry.grace.is_some();
    head.tie.starts |= figure.tie.starts && entry.grace.is_some();
    add_lines(entry, &figure.entry.slurs, figure.entry.glissando, edges);
}

fn shown_marks(marks: impl Iterator<Item = document::Mark>, (opens, closes): NoteEnds) -> Marks {
    use document::Mark::{Breath, Caesura, Fermata, Staccatissimo, Staccato};
    let is_here = |mark: &document::Mark| match mark {
        Staccato | Staccatissimo | Fermata | Breath | Caesura => closes,
        _ => opens || document::Mark::TREMOLOS.contains(mark),
    };
    marks.filter(is_here).collect()
}

fn add_lines(entry: &mut Entry, slurs: &[SlurEnd], glissando: Ends, (opens, closes): NoteEnds) {
    for end in slurs {
        if (if end.is_start { opens } else { closes }) && !entry.slurs.contains(end) {
            entry.slurs.push(*end);
        }
    }
    entry.slurs.sort_by_key(|end| end.is_start);
    entry.glissando.stops |= glissando.stops && opens;
    entry.glissando.starts |= glissando.starts && closes;
}
