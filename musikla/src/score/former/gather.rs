//! From events to a score.

use std::collections::{HashMap, HashSet};

use super::{Score, Tablature, bars::Layout, directions, keys, names, source::Source, swing};
use crate::{
    Annotation, Context, Event, EventKind, Result, Warning,
    theory::{Time, Tuning},
};

impl Score {
    /// The score of music that lasts until `end`. A `tuning` replaces those of its parts.
    ///
    /// # Errors
    /// If it has too many bars, or required tablature cannot be played.
    pub fn new(
        mut events: Vec<Event>,
        end: Time,
        tablature: Tablature,
        tuning: Option<&Tuning>,
    ) -> Result<Self> {
        events.sort_by_cached_key(Event::written_start);
        let fallback = Context::default();
        let (mut sources, strays) = sources(&events, &fallback);
        let mut layout = Layout::new(&events, end, sources.len())?;
        keys::assign(&events, &mut layout);
        let mut warnings = Vec::new();
        if events
            .iter()
            .any(|event| matches!(event.kind, EventKind::Custom(_)))
        {
            warnings.push(Warning::new(
                "samples and custom events are left out of a score",
            ));
        }
        for source in &mut sources {
            source.place(&layout, &mut warnings);
        }
        let ends = sources
            .iter()
            .flat_map(|source| &source.tones)
            .map(|tone| tone.end);
        let last_end = ends.max().unwrap_or_default();
        layout.cover(last_end);
        if sources.iter().any(|source| source.is_played) {
            // A recording runs on after its last note.
            layout.trim(last_end);
        }
        let mut shared = directions::of_score(&events, &layout);
        shared.extend(swing::words(&events, &layout));
        shared.extend(directions::of_part(&strays, &layout));
        let mut parts = Vec::new();
        for mut source in sources {
            source.tune(tuning);
            let has_tab = source.finger(tablature, &layout, &mut warnings)?;
            let mut part = source.engrave(has_tab, &layout, &mut warnings);
            part.directions.splice(..0, shared.drain(..));
            directions::settle(&mut part.directions, &layout);
            parts.push(part);
        }
        let annotations = || {
            events.iter().filter_map(|event| match &event.kind {
                EventKind::Annotation(annotation) => Some(annotation),
                _ => None,
            })
        };
        Ok(Self {
            title: annotations().find_map(|annotation| match annotation {
                Annotation::Title(title) => Some(title.clone()),
                _ => None,
            }),
            composer: annotations().find_map(|annotation| match annotation {
                Annotation::Composer(composer) => Some(composer.clone()),
                _ => None,
            }),
            bars: layout.bars,
            parts,
            warnings,
        })
    }
}

fn is_drawn(event: &Event) -> bool {
    event.note().is_some() && event.is_printed()
}

/// The parts that have notes, from the top of the page down, and the events of all others.
fn sources<'a>(events: &'a [Event], fallback: &'a Context) -> (Vec<Source<'a>>, Vec<&'a Event>) {
    let source = |part| Source {
        part,
        events: Vec::new(),
        tones: Vec::new(),
        is_played: false,
        tuning: None,
    };
    let sounding: HashSet<_> = events
        .iter()
        .filter(|event| is_drawn(event))
        .map(|event| event.context.part())
        .collect();
    let (mut sources, mut strays, mut indexes) = (Vec::new(), Vec::new(), HashMap::new());
    for event in events {
        let part = event.context.part();
        if !sounding.contains(part) {
            strays.push(event);
            continue;
        }
        let index = *indexes.entry(part).or_insert_with(|| {
            sources.push(source(part));
            sources.len() - 1
        });
        sources[index].events.push(event);
    }
    // Those who name their parts have an order in mind. Others get the usual one.
    let are_named = sources.iter().any(|source| source.part.name.is_some());
    // Drums go last. A title is in the default part whatever plays first, so it sets no order.
    sources.sort_by_key(|source| {
        let first = source
            .events
            .iter()
            .find(|event| event.note().is_some() || event.kind == EventKind::Rest);
        (
            source.part.instrument.is_percussion(),
            (!are_named).then(|| names::rank(&source.part.instrument)),
            first.map(|event| std::ptr::from_ref(*event)),
        )
    });
    if sources.is_empty() {
        sources.push(source(
            events
                .last()
                .map_or(fallback, |event| &event.context)
                .part(),
        ));
    }
    (sources, strays)
}
