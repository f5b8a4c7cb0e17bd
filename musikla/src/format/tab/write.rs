//! Writing text tablature.

mod losses;
mod system;

use std::fmt::Write;

use musikla_syntax::document::{Bar, Document, Part, Sign, Strings, Wholes};

use self::system::TabSystem;
use crate::format::{losses::Losses, xml::is_unprintable};
use crate::{
    Annotation, Error, ErrorKind, Event, EventKind, Result, Warning,
    music::PageSign,
    score::instrument_of,
    theory::{Pitch, Time, Tuning},
};

/// The General MIDI basses.
const BASSES: std::ops::RangeInclusive<u8> = 33..=40;

/// Has repeats written out, since text has no signs for endings and jumps. Where no part has a
/// tuning, gives every pitched one that of a guitar or a bass.
pub(in crate::format) fn prepare(events: &mut Vec<Event>) -> Result<()> {
    events.retain(|event| !matches!(event.page_sign(), Some(PageSign::Form(..))));
    if events
        .iter()
        .any(|event| matches!(event.kind, EventKind::Annotation(Annotation::Tuning(_))))
    {
        return Ok(());
    }
    let mut tunings: Vec<Event> = Vec::new();
    for event in events.iter().filter(|event| event.note().is_some()) {
        let instrument = event.context.instrument();
        if !instrument.is_percussion()
            && tunings
                .iter()
                .all(|known| known.context.part() != event.context.part())
        {
            let name = if BASSES.contains(&instrument.program().get()) {
                "bass"
            } else {
                "guitar"
            };
            let kind = EventKind::Annotation(Annotation::Tuning(Tuning::named(name)?));
            tunings.push(Event::new(
                Time::ZERO,
                Time::ZERO,
                kind,
                event.context.clone(),
            ));
        }
    }
    events.extend(tunings);
    Ok(())
}

/// The document is a transcription of events that [`prepare`] has seen.
pub(in crate::format) fn text(document: &Document, warnings: &mut Vec<Warning>) -> Result<String> {
    let fretted = || document.parts.iter().filter(|part| part.strings.is_some());
    if fretted().next().is_none() {
        return Err(Error::new(
            ErrorKind::Format,
            "this music has no pitched notes to write as tablature",
        ));
    }
    let (mut text, mut losses) = (String::new(), Losses::default());
    let credits = &document.credits;
    for (name, value) in [
        ("Title", &credits.title),
        ("Subtitle", &credits.subtitle),
        ("Composer", &credits.composer),
        ("Lyricist", &credits.lyricist),
    ] {
        value.iter().for_each(|value| field(&mut text, name, value));
    }
    let tempos = tempos(&document.parts[0].bars, &mut losses);
    for part in &document.parts {
        let name = part.name.as_deref().unwrap_or_default();
        match &part.strings {
            Some(strings) => {
                text.push('\n');
                field(&mut text, "Part", name);
                let system = heading(&mut text, part, strings)?;
                write_bars(&mut text, part, system, &tempos, &mut losses);
            }
            None if !part.has_notes() => {}
            None => losses.add(
                format!("the part `{name}` has no tuning, and is left out"),
                None,
            ),
        }
    }
    losses::report(fretted(), &mut losses);
    warnings.extend(losses.into_warnings());
    Ok(text.trim().to_owned() + "\n")
}

fn field(text: &mut String, name: &str, value: impl ToString) {
    let value = value.to_string().replace(
        |sign: char| sign.is_whitespace() || is_unprintable(sign),
        " ",
    );
    let _ = writeln!(text, "{name}: {value}");
}

/// For each bar, the whole notes a minute that are stated before it, if they are new.
fn tempos(bars: &[Bar], losses: &mut Losses) -> Vec<Option<Wholes>> {
    let (mut heard, mut marked, mut stated) = (None, None, None);
    let of_bar = |bar: &Bar| {
        let (mut is_steady, mut due) = (true, marked.take());
        for direction in &bar.directions {
            if let Sign::Tempo {
                wholes_per_minute,
                mark,
            } = direction.sign
            {
                heard = Some(wholes_per_minute);
                is_steady &= direction.offset == Wholes::ZERO;
                if mark.is_some() || stated.or(due).is_none() {
                    *(if is_steady { &mut due } else { &mut marked }) = heard;
                }
            }
        }
        // The steps of a ritardando, and a fermata, would set the tempo of their whole bar.
        if is_steady {
            due = heard;
        } else {
            losses.add(
                "text tablature changes its tempo only at a bar line",
                bar.number,
            );
        }
        due.filter(|due| stated.replace(*due) != Some(*due))
    };
    bars.iter().map(of_bar).collect()
}

fn heading(text: &mut String, part: &Part, strings: &Strings) -> Result<TabSystem> {
    field(text, "Instrument", instrument_of(part.program)?.name());
    let pitches = (strings.keys.iter()).map(|key| Pitch::from_midi((*key).into()));
    let pitches = pitches.collect::<Result<Vec<_>>>()?;
    let names: Vec<_> = pitches.iter().rev().map(ToString::to_string).collect();
    field(text, "Tuning", names.join(" "));
    if strings.capo > 0 {
        field(text, "Capo", strings.capo);
    }
    let heads = part.entries().flat_map(|entry| &entry.heads);
    let frets = heads.filter_map(|head| head.fret).max().unwrap_or(0) + strings.capo;
    if frets > Tuning::default().frets() {
        field(text, "Frets", frets);
    }
    Ok(TabSystem::new(&pitches))
}

fn write_bars(
    text: &mut String,
    part: &Part,
    mut system: TabSystem,
    tempos: &[Option<Wholes>],
    losses: &mut Losses,
) {
    let mut meter = None;
    let measures = (part.staves.last().into_iter()).flat_map(|staff| &staff.measures);
    for ((bar, measure), tempo) in part.bars.iter().zip(measures).zip(tempos) {
        let mut fields = String::new();
        if let Some(tempo) = tempo {
            let thousandths = tempo.in_steps(4000);
            field(&mut fields, "Tempo", thousandths as f64 / 1000.0);
        }
        if meter.replace(bar.meter) != Some(bar.meter) {
            field(&mut fields, "Time", bar.meter);
        }
        if !bar.is_full() {
            let (upper, lower) = (bar.length.numerator(), bar.length.denominator());
            field(&mut fields, "Pickup", format_args!("{upper}/{lower}"));
        }
        if !fields.is_empty() {
            system.end(text);
            text.push_str(&fields);
        }
        system.add(bar, measure, text, losses);
    }
    system.end(text);
}
