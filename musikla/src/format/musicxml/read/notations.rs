//! The signs on a note: its `<tie>` and `<notations>` elements.

use musikla_syntax::document::{Ends, Entry, Head, Mark, NoteValue, SlurEnd};
use roxmltree::Node;

use super::draft::placement;
use super::tree::{Element, XmlNotices, leave_out, meaning};
use crate::format::musicxml::vocabulary::{ARTICULATIONS, ORNAMENTS, TECHNIQUES};

/// Every sign, with those of a group such as `<articulations>` in the place of the group.
pub(super) fn signs<'a, 'i>(note: Node<'a, 'i>) -> impl Iterator<Item = Node<'a, 'i>> {
    let outer = note.named("notations").flat_map(Element::elements);
    note.named("tie").chain(outer.flat_map(|sign| {
        let is_group = matches!(sign.name(), "articulations" | "ornaments" | "technical");
        let inner = sign.elements().filter(move |_| is_group);
        inner.chain((!is_group).then_some(sign))
    }))
}

/// Most programs write the signs of a chord on one of its notes, so all but ornaments go to the entry.
pub(super) fn read(
    sign: Node<'_, '_>,
    entry: &mut Entry,
    head: Option<&mut Head>,
    notices: &mut XmlNotices,
) {
    let kind = sign.attribute("type").unwrap_or_default();
    match (sign.name(), head) {
        ("tie" | "tied", Some(head)) if kind != "let-ring" => add_end(&mut head.tie, kind),
        ("string", Some(head)) => {
            head.string = sign
                .content()
                .and_then(|text| text.parse().ok())
                .filter(|string| *string > 0)
        }
        ("slur", _) if kind == "continue" => {}
        ("slur", _) => entry.slurs.push(SlurEnd {
            number: sign
                .attribute("number")
                .and_then(|text| text.parse().ok())
                .unwrap_or(1),
            is_start: kind == "start",
            placement: placement(sign),
        }),
        ("glissando" | "slide", _) => add_end(&mut entry.glissando, kind),
        ("tuplet", _) => tuplet_end(sign, entry),
        ("tremolo", _) if matches!(kind, "start" | "stop") => {
            // Each is drawn with the value of both, which would mislead without the strokes.
            (entry.value, entry.tuplet) = (
                NoteValue::of_length(entry.length)
                    .or(entry.value.filter(|_| entry.grace.is_some())),
                None,
            );
            notices.skip(
                sign.offset(),
                "a tremolo between two notes becomes two plain notes",
            );
        }
        ("tied", _) if kind == "let-ring" => {
            notices.skip(sign.offset(), "a tie that lets a note ring is not kept")
        }
        // The fret follows from the string, and dynamics are directions.
        ("tie" | "tied" | "fret" | "dynamics", _) => {}
        ("wavy-line", _) if kind != "start" => {}
        (name, head) => match (meaning(&ORNAMENTS, name), head, chord_mark(sign)) {
            (Some(ornament), Some(head), _) => head.marks = head.marks.with(ornament),
            (_, _, Some(mark)) => entry.marks = entry.marks.with(mark),
            _ => leave_out(sign, notices),
        },
    }
}

fn add_end(ends: &mut Ends, kind: &str) {
    ends.starts |= matches!(kind, "start" | "continue");
    ends.stops |= matches!(kind, "stop" | "continue");
}

fn tuplet_end(sign: Node<'_, '_>, entry: &mut Entry) {
    let Some(tuplet) = &mut entry.tuplet else {
        return;
    };
    add_end(
        &mut tuplet.bracket,
        sign.attribute("type").unwrap_or_default(),
    );
    if sign.has("type", "start") {
        tuplet.is_shown =
            !sign.has("show-number", "none") && !sign.parent().is_some_and(Element::is_hidden);
    }
}

fn chord_mark(sign: Node<'_, '_>) -> Option<Mark> {
    match sign.name() {
        "fermata" => Some(Mark::Fermata),
        "arpeggiate" => Some(Mark::Arpeggio),
        "spiccato" => Some(Mark::Staccatissimo),
        "tremolo" => {
            let strokes = sign.content().and_then(|text| text.parse::<usize>().ok());
            Some(Mark::TREMOLOS[strokes.unwrap_or(3).wrapping_sub(1).min(2)])
        }
        name => meaning(&ARTICULATIONS, name).or(meaning(&TECHNIQUES, name)),
    }
}
