//! Loud and soft.

use std::collections::HashMap;

use musikla_syntax::templates;

use super::{
    controls::control,
    onsets::{Parts, as_a_whole},
};
use crate::{
    Annotation, Event, EventKind, Music, Result,
    music::swell_points,
    theory::{Control, Dynamic, Fraction, Time},
};

/// Plays at a dynamic mark from `"ppp"` to `"fff"`, or a [`Dynamic`], and prints it.
///
/// Like a voice, it holds wherever the music does not set its own `V` or dynamic.
#[doc = example!(r#"dynamic(C D; "p") dynamic(E F; "ff")"#)]
pub fn dynamic(music: impl Into<Music>, mark: impl AsRef<str>) -> Music {
    let played = |mark: Dynamic| {
        music
            .into()
            .imposing(mark.velocity())
            .rewrite(Time::ZERO, move |_| {
                // Whether the last note of each part was at this level.
                let mut is_in_force = HashMap::new();
                move |event: Event, out: &mut Vec<Event>| {
                    let is_ours = event.context.velocity() == mark.velocity();
                    let sign = EventKind::Annotation(Annotation::Dynamic(mark));
                    match &event.kind {
                        EventKind::Note(_) => {
                            let was_ours =
                                is_in_force.insert(event.context.part().clone(), is_ours);
                            out.extend(
                                (is_ours && was_ours != Some(true)).then(|| event.beside(sign)),
                            );
                        }
                        EventKind::Annotation(Annotation::Dynamic(_)) => {
                            is_in_force.insert(event.context.part().clone(), event.kind == sign);
                        }
                        _ => {}
                    }
                    out.push(event);
                    Ok(())
                }
            })
    };
    mark.as_ref().parse().map(played).into()
}

/// Grows from one dynamic mark at the first note to another at the last, and prints a hairpin.
///
/// Accents keep their share. A single held note or chord swells by the expression controller.
#[doc = example!(r#"crescendo(C D E F; "p", "f")"#)]
pub fn crescendo(music: impl Into<Music>, from: impl AsRef<str>, to: impl AsRef<str>) -> Music {
    hairpin(music.into(), from.as_ref(), to.as_ref(), true).into()
}

/// Fades from one dynamic mark to a softer one, as [`crescendo`] grows.
#[doc = example!(r#"diminuendo(F E D C; "f", "pp")"#)]
pub fn diminuendo(music: impl Into<Music>, from: impl AsRef<str>, to: impl AsRef<str>) -> Music {
    hairpin(music.into(), from.as_ref(), to.as_ref(), false).into()
}

fn hairpin(music: Music, from: &str, to: &str, grows: bool) -> Result<Music> {
    templates::hairpin(from, to, grows)?;
    let (from, to): (Dynamic, Dynamic) = (from.parse()?, to.parse()?);
    let sign = if grows {
        Annotation::Crescendo
    } else {
        Annotation::Diminuendo
    };
    let level = |mark: Dynamic| Fraction::from(i32::from(mark.velocity().get()));
    // A middling velocity leaves room for the accents within.
    Ok(as_a_whole(
        music.imposing(Dynamic::Mf.velocity()),
        move |events, end| {
            let starts = || {
                events
                    .iter()
                    .filter(|event| event.note().is_some() && event.is_printed())
                    .map(Event::written_start)
            };
            let Some((first, last)) = starts().min().zip(starts().max()) else {
                return Ok(());
            };
            let (parts, loudest) = (Parts::of(events), level(from.max(to)));
            events.retain(|event| {
                !matches!(event.kind, EventKind::Annotation(Annotation::Dynamic(_)))
            });
            for event in events.iter_mut() {
                let share = (event.written_start() - first)
                    .over(last - first)
                    .min(Fraction::ONE);
                let wanted = if first == last {
                    loudest
                } else {
                    level(from) + (level(to) - level(from)) * share
                };
                let factor = wanted.checked_div(i32::from(event.context.velocity().get()).into());
                if let Some((note, factor)) = event.note_mut().zip(factor) {
                    note.velocity = note.velocity.scaled(factor);
                }
            }
            let peak = if first == last { end } else { last };
            let printed = |sign| EventKind::Annotation(sign);
            let mut added: Vec<_> = parts
                .each(first, Time::ZERO, printed(Annotation::Dynamic(from)))
                .collect();
            added.extend(parts.each(first, peak - first, printed(sign.clone())));
            added.extend(parts.each(peak, Time::ZERO, printed(Annotation::Dynamic(to))));
            if first == last {
                let (from, to) = (from.velocity().get(), to.velocity().get());
                for (start, value) in swell_points(first..end, from, to) {
                    let change = control(Control::EXPRESSION.into(), value)?;
                    added.extend(parts.each(start, Time::ZERO, change));
                }
            }
            events.splice(..0, added);
            Ok(())
        },
    ))
}
