//! From events to a document. It guesses only what nobody wrote.

mod as_written;
mod bar_map;
mod clefs;
mod directions;
mod draft;
mod drums;
mod dynamics;
mod entries;
mod fold;
mod frets;
mod groups;
mod hands;
mod keys;
mod lines;
mod measures;
mod names;
mod options;
mod part;
mod pending_warnings;
mod placed;
mod quantize;
mod rhythm;
mod slurs;
mod spans;
mod spelling;
mod staves;
mod swing;
mod tempos;
mod voices;

use std::collections::HashSet;

use musikla_syntax::document::{Credits, Document};

pub(super) use self::bar_map::BarMap;
pub(super) use self::clefs::{change as change_clefs, strain as clef_strain};
use self::{fold::Folding, part::PartDraft, pending_warnings::PendingWarnings};
pub(crate) use self::{frets::Tablature, options::TranscribeOptions};
use crate::{
    Annotation, Context, Event, EventKind, Result, Warning,
    music::{self, FormId, PageSign},
    theory::Time,
};

/// How often single repeats are given up before all are.
const MOST_ATTEMPTS: usize = 4;

/// A document at concert pitch, which is still to be laid out.
#[derive(Debug)]
pub(crate) struct Transcription {
    /// It has at least one part and one bar.
    pub document: Document,
    pub warnings: Vec<Warning>,
    /// For each part of the document, what plays in it.
    pub voices: Vec<Vec<music::Part>>,
}

/// Writes down music that lasts until `end`.
///
/// # Errors
/// If it has too many bars, or required tablature cannot be played.
pub(crate) fn transcribe(
    mut events: Vec<Event>,
    end: Time,
    options: &TranscribeOptions,
) -> Result<Transcription> {
    // Where one part reaches its fermata sooner, the others still keep the tempo.
    events.sort_by_cached_key(|event| {
        let is_held = event.context.is_in_passing() && event.written_duration() > Time::ZERO;
        (event.written_start(), is_held)
    });
    let mut pending_warnings = PendingWarnings::default();
    if events
        .iter()
        .any(|event| matches!(event.kind, EventKind::Custom(_)))
    {
        pending_warnings.add(Warning::new(
            "samples and custom events are left out of a score",
        ));
    }
    // Repeat signs cut bars, so a repeat that must be written out means starting again.
    for attempt in 1.. {
        let mut unequal = match attempt_with(&events, end, options, pending_warnings.clone())? {
            Ok(transcription) => return Ok(transcription),
            Err(unequal) => unequal,
        };
        pending_warnings.add(unequal.warning);
        if attempt == MOST_ATTEMPTS {
            unequal.forms = events.iter().filter_map(form_of).collect();
        }
        events.retain(|event| form_of(event).is_none_or(|form| !unequal.forms.contains(&form)));
    }
    unreachable!("with no form left, every attempt succeeds")
}

/// Repeats and jumps that signs cannot stand for.
struct UnequalForms {
    forms: HashSet<FormId>,
    warning: Warning,
}

fn form_of(event: &Event) -> Option<FormId> {
    match event.page_sign()? {
        PageSign::Form(form, _) => Some(*form),
        _ => None,
    }
}

fn attempt_with(
    events: &[Event],
    end: Time,
    options: &TranscribeOptions,
    mut pending_warnings: PendingWarnings,
) -> Result<Result<Transcription, UnequalForms>> {
    let fallback = Context::default();
    let (groups, shared) = groups::of(events, options.shares_staves, &fallback);
    let mut map = BarMap::new(events, end, groups.len())?;
    let mut drafts: Vec<_> = (groups.into_iter())
        .map(|group| PartDraft::new(group, &map, &mut pending_warnings))
        .collect();
    let last_end = drafts.iter().map(PartDraft::end).max().unwrap_or_default();
    map.cover(last_end);
    if drafts.iter().any(|draft| draft.is_played) {
        // A recording runs on after its last note.
        map.trim(last_end);
    }
    drafts[0].group.events.extend(shared);
    drafts[0]
        .group
        .events
        .sort_by_cached_key(|event| event.written_start());
    let shared_keys = keys::SharedKeys::of(events, &map);
    let mut parts = Vec::new();
    for draft in &mut drafts {
        parts.push(draft.write_out(&shared_keys, options, &map, &mut pending_warnings)?);
    }
    let folding = match Folding::find(events, &parts, &map) {
        Ok(folding) => folding,
        Err((forms, position)) => {
            let message = "signs cannot stand for this repeat, since its passes differ or it \
                           holds another, so it is written out";
            let warning =
                Warning::new(message).at(format_args!("bar {}", map.bar(position).number));
            return Ok(Err(UnequalForms { forms, warning }));
        }
    };
    let mut for_all = tempos::marks(events, &map, &folding);
    for_all.extend(swing::words(events, &map));
    for (draft, part) in drafts.iter().zip(&mut parts) {
        draft.finish(
            part,
            std::mem::take(&mut for_all),
            &folding,
            &map,
            &mut pending_warnings,
        );
    }
    Ok(Ok(Transcription {
        document: Document {
            credits: credits(events),
            parts,
        },
        warnings: pending_warnings
            .into_warnings(|position| folding.number(map.bar_index(position))),
        voices: drafts.into_iter().map(|draft| draft.group.voices).collect(),
    }))
}

/// The first of each kind.
fn credits(events: &[Event]) -> Credits {
    let mut credits = Credits::default();
    for event in events {
        let (credit, text) = match (&event.kind, event.page_sign()) {
            (EventKind::Annotation(Annotation::Title(text)), _) => (&mut credits.title, text),
            (EventKind::Annotation(Annotation::Composer(text)), _) => (&mut credits.composer, text),
            (_, Some(PageSign::Subtitle(text))) => (&mut credits.subtitle, text),
            (_, Some(PageSign::Lyricist(text))) => (&mut credits.lyricist, text),
            _ => continue,
        };
        credit.get_or_insert_with(|| text.clone());
    }
    credits
}
