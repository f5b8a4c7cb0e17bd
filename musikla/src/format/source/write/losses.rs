//! What notation cannot say about an event.

use musikla_syntax::document::{Marks, Sign};

use crate::music::{FormSign, Notation, PageSign};
use crate::{Annotation, Event, EventKind};

const SIGNS: &str = "words and signs for the score";

/// In either mode.
pub(super) fn of_font(event: &Event) -> Option<&'static str> {
    let has_font = event.note().is_some() && event.context.instrument().font().is_some();
    has_font.then_some("the SoundFont of an instrument")
}

/// In the exact mode.
pub(super) fn of_exact(event: &Event) -> impl Iterator<Item = &'static str> {
    let own = match &event.kind {
        EventKind::Custom(_) => Some("samples and custom events"),
        EventKind::Cue(_) => Some("cues"),
        EventKind::Annotation(Annotation::Tuning(_)) => Some("tunings and strings"),
        EventKind::Annotation(Annotation::Title(_) | Annotation::Composer(_)) => None,
        EventKind::Annotation(_) => event
            .page_sign()
            .is_none_or(says_something)
            .then_some(SIGNS),
        _ => event.notation().is_some_and(has_signs).then_some(SIGNS),
    };
    let is_sung = event.notation().is_some_and(|each| !each.lyrics.is_empty());
    (own.into_iter().chain(of_font(event))).chain(is_sung.then_some("lyrics"))
}

/// Bars and tempos are kept in another way, and staves and clefs are only the layout.
fn says_something(sign: &PageSign) -> bool {
    match sign {
        PageSign::Direction { direction, .. } => {
            !matches!(direction.sign, Sign::Tempo { .. } | Sign::Clef(_))
        }
        PageSign::Form(_, FormSign::Place(_)) => false,
        PageSign::Bar { .. } | PageSign::BarLine(_) | PageSign::Part(_) => false,
        _ => true,
    }
}

fn has_signs(notation: &Notation) -> bool {
    notation.figures.iter().any(|figure| {
        !figure.entry.slurs.is_empty() || figure.marks.union(figure.entry.marks) != Marks::NONE
    })
}
