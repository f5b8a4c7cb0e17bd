//! Source as a composer writes it, printed from the transcribed document.
//!
//! Each voice of each staff becomes one line of notation from the first bar to the last, with its
//! own repeats. Its notes are gathered into [`runs`], around which [`calls`] stand. What all parts
//! share, where it changes, is the line of a `conduct`.

mod calls;
mod conductor;
mod dynamics;
mod form;
mod lyrics;
mod page;
mod part;
mod printer;
mod runs;
mod side_lines;
mod signs;

use std::collections::{HashMap, HashSet};

use musikla_syntax::document::{Document, Entry};

use self::{conductor::SharedLine, form::FormSection, page::SourceBars, part::PartLines};
use super::losses;
use super::parts::{PrintedPart, Printout};
use crate::format::{losses::Losses, source::dialect::Dialect};
use crate::music::{Figure, PageSign};
use crate::score::{Tablature, TranscribeOptions, Transcription, transcribe};
use crate::theory::{Control, Time};
use crate::{Event, EventKind, Result, Warning};

const OPTIONS: TranscribeOptions = TranscribeOptions {
    tablature: Tablature::Omitted,
    tuning: None,
    shares_staves: false,
};

pub(super) fn printout(
    mut events: Vec<Event>,
    end: Time,
    dialect: Dialect,
) -> Result<(Printout, Vec<Warning>)> {
    let mut losses = Losses::default();
    let openings = opening_controls(&events, &mut losses);
    report_shared_staves(&events, &mut losses);
    events.iter_mut().for_each(free_stray_tie);
    let (transcription, sections) = with_sections(events, end, &mut losses)?;
    let Transcription {
        document,
        mut warnings,
        voices,
    } = transcription;
    let credits = &document.credits;
    if credits.subtitle.is_some() || credits.lyricist.is_some() {
        losses.add(
            "the notation has a subtitle or lyricist only as a comment",
            None,
        );
    }

    let page = SourceBars::of(&document, sections, &mut losses);
    let is_shaded = dynamics::is_shaded(&document);
    let mut parts: Vec<_> = (document.parts.iter().enumerate())
        .map(|(index, part)| PartLines::of(part, index == 0, &page, is_shaded, &mut losses))
        .collect();
    let conductor = SharedLine::of(&document, &page, &mut parts, &mut losses);
    let opening = conductor.opening(&page)?;
    let mut printout = Printout {
        credits: credits.clone(),
        conductor: conductor.text(&page)?,
        parts: Vec::new(),
    };
    for (lines, voices) in parts.into_iter().zip(voices) {
        let controls = voices.iter().filter_map(|voice| openings.get(voice));
        let heading: Vec<_> = opening.iter().chain(controls.flatten()).cloned().collect();
        printout.parts.push(PrintedPart {
            part: lines.voice(voices)?,
            body: lines.text(&heading, &page, dialect, &mut losses)?,
        });
    }
    warnings.extend(losses.into_warnings());
    Ok((printout, warnings))
}

/// The calls that set each voice up before its first note. The pedal has its marks.
fn opening_controls(
    events: &[Event],
    losses: &mut Losses,
) -> HashMap<crate::music::Part, Vec<String>> {
    let (mut calls, mut has_played) = (HashMap::<_, Vec<_>>::new(), HashSet::new());
    for event in events {
        let voice = event.context.part();
        match event.kind {
            EventKind::Control(control) if control.controller() == Control::SUSTAIN => {}
            EventKind::Control(control)
                if event.start == Time::ZERO || !has_played.contains(voice) =>
            {
                let call = format!("cc({}, {})", control.controller(), control.value());
                let known = calls.entry(voice.clone()).or_default();
                let stem = format!("cc({},", control.controller());
                known.retain(|earlier: &String| !earlier.starts_with(&stem));
                known.push(call);
            }
            EventKind::Control(_) | EventKind::Bend(_) => {
                losses.add(
                    "the notation leaves out bends and changes of controllers",
                    None,
                );
            }
            EventKind::Note(_) => _ = has_played.insert(voice),
            _ => {}
        }
        if let Some(loss) = losses::of_font(event) {
            losses.add(format!("the notation leaves out {loss}"), None);
        }
    }
    calls
}

fn report_shared_staves(events: &[Event], losses: &mut Losses) {
    let mut names = HashMap::new();
    let is_shared = |event: &Event| {
        let choice = event.notation().and_then(|notation| notation.staff);
        choice
            .filter(|_| event.note().is_some())
            .is_some_and(|choice| {
                let name = event.context.part().to_string();
                *names.entry(choice.call).or_insert_with(|| name.clone()) != name
            })
    };
    if events.iter().any(is_shared) {
        losses.add("the notation gives parts that share a staff one each", None);
    }
}

/// A `~` cannot lead to another voice or over a gap, so such a note is written down afresh.
fn free_stray_tie(event: &mut Event) {
    let strays = |pair: &[Figure]| {
        (pair[0].staff, pair[0].voice) != (pair[1].staff, pair[1].voice)
            || pair[0].held != pair[0].entry.length
    };
    if (event.notation()).is_some_and(|notation| notation.figures.windows(2).any(strays)) {
        event.notation_mut().figures = [].into();
    }
}

/// Writes the repeats out if calls cannot stand for them.
fn with_sections(
    mut events: Vec<Event>,
    end: Time,
    losses: &mut Losses,
) -> Result<(Transcription, Vec<FormSection>)> {
    let folded = transcribe(events.clone(), end, &OPTIONS)?;
    let reason = match form::sections(&folded.document.parts[0].bars) {
        None => "no call gives their order",
        Some(sections) if is_tied_across(&folded.document, &sections) => "a tie crosses a sign",
        Some(sections) => return Ok((folded, sections)),
    };
    losses.add(
        format!("the notation writes out repeats and jumps, since {reason}"),
        None,
    );
    events.retain(|event| !matches!(event.page_sign(), Some(PageSign::Form(..))));
    let unfolded = transcribe(events, end, &OPTIONS)?;
    let bars = 0..unfolded.document.parts[0].bars.len();
    Ok((unfolded, vec![FormSection::Bars(bars)]))
}

fn is_tied_across(document: &Document, sections: &[FormSection]) -> bool {
    let is_held_over = |entry: &Entry| {
        entry.offset == Default::default() && entry.heads.iter().any(|head| head.tie.stops)
    };
    let staves = || document.parts.iter().flat_map(|part| &part.staves);
    form::blocks(sections)
        .iter()
        .any(|bars| staves().any(|staff| staff.measures[bars.start].entries().any(is_held_over)))
}
