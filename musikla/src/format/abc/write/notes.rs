//! Notes, chords and rests, with their marks.

use musikla_syntax::{
    abc::{CAESURA, MARK_NAMES},
    document::{Entry, Head, Mark, NoteValue, Placement, Wholes},
};

use super::{dialect::AbcDialect, lengths::length};

/// The slurs that start here.
pub(super) fn slur_starts(entry: &Entry, dialect: AbcDialect) -> String {
    let starts = entry.slurs.iter().filter(|slur| slur.is_start);
    let sides = starts.map(|slur| slur.placement.filter(|_| dialect == AbcDialect::Abcm2ps));
    sides
        .map(|side| match side {
            Some(Placement::Above) => "('",
            Some(Placement::Below) => "(,",
            None => "(",
        })
        .collect()
}

pub(super) fn decorations(entry: &Entry, dialect: AbcDialect) -> String {
    let mut marks = entry.all_marks();
    let is_abcjs = dialect == AbcDialect::Abcjs;
    if marks.has(Mark::Portato) {
        marks = marks.with(Mark::Tenuto).with(Mark::Staccato);
    }
    let mut abc = String::new();
    if marks.has(Mark::Caesura) && entry.grace.is_none() {
        abc += &format!("\"^{CAESURA}\"");
    }
    if entry.is_hidden && !entry.heads.is_empty() && !is_abcjs {
        abc += "!invisible!";
    }
    let slide = if is_abcjs { "glissando" } else { "~" };
    for (is_here, end) in [(entry.glissando.stops, ')'), (entry.glissando.starts, '(')] {
        abc.extend(is_here.then(|| format!("!{slide}{end}!")));
    }
    // abcjs takes none within the braces of grace notes.
    let takes_marks = !is_abcjs || entry.grace.is_none();
    for (mark, names) in MARK_NAMES
        .iter()
        .filter(|(mark, _)| takes_marks && marks.has(*mark))
    {
        abc += &if *mark == Mark::Staccato {
            ".".into()
        } else {
            format!("!{}!", names[0])
        };
    }
    abc
}

/// The letters with their length, their ties, and the slurs that end here.
pub(super) fn chord(
    entry: &Entry,
    written: Wholes,
    mut spell: impl FnMut(&Head) -> String,
) -> String {
    let all_tied = entry.heads.iter().all(|head| head.tie.starts);
    let mut abc = match &entry.heads[..] {
        [] => String::from(if entry.is_hidden { "x" } else { "z" }),
        [head] => spell(head),
        heads => {
            let tie = |head: &Head| {
                if head.tie.starts && !all_tied {
                    "-"
                } else {
                    ""
                }
            };
            let notes: String = heads.iter().map(|head| spell(head) + tie(head)).collect();
            format!("[{notes}]")
        }
    };
    abc += &length(written);
    if all_tied && !entry.heads.is_empty() {
        abc.push('-');
    }
    abc + &")".repeat(entry.slurs.iter().filter(|slur| !slur.is_start).count())
}

/// A grace note with no length is an eighth, or a sixteenth if it is not alone.
pub(super) fn grace_length(entry: &Entry, is_alone: bool) -> Wholes {
    let value = entry.value.map(NoteValue::length);
    value.map_or(Wholes::reduced(1, 8), |value| {
        value.scaled(if is_alone { 1 } else { 2 }, 1)
    })
}

/// How many notes and rests the tuplet holds that starts with the first of `entries`.
pub(super) fn tuplet_size(entries: &[Entry]) -> usize {
    let mut timed = entries.iter().filter(|entry| entry.grace.is_none());
    let (mut last, mut size) = (timed.next(), 1);
    for entry in timed {
        let goes_on = last.is_some_and(|last| {
            let both = last.tuplet.zip(entry.tuplet);
            last.end() == entry.offset
                && both.is_some_and(|(a, b)| !a.bracket.stops && a.ratio() == b.ratio())
        });
        if !goes_on {
            break;
        }
        (last, size) = (Some(entry), size + 1);
    }
    size
}
