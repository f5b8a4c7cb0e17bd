//! Faster and slower, at once or by degrees.

use musikla_syntax::document::Sign;
use musikla_syntax::rules::arguments::{FACTOR, TUPLET_COUNT, TUPLET_TIME};
use musikla_syntax::rules::timing::{changes_note_values, usual_tuplet_time};

use super::{
    arguments::within,
    onsets::{Parts, as_a_whole},
};
use crate::{
    Annotation, Context, Error, Event, EventKind, Music, Result,
    music::{PageSign, Timeline},
    theory::{Fraction, Integer, Length, Numeric, Tempo, Time},
};

/// The most steps of one gradual change.
const MOST_STEPS: i64 = 512;

/// Plays the music so many times as fast, from 0.01 to 100.
///
/// A simple factor such as 2 or 1.5 changes the note values, so the music still fits the beat of
/// other parts. Any other, such as 1.1, changes the tempo.
#[doc = example!("faster(C D; 2)", "C/2 D/2")]
pub fn faster(music: impl Into<Music>, factor: impl Numeric) -> Music {
    within(factor, &FACTOR)
        .map(|factor| sped(music.into(), factor))
        .into()
}

/// Plays the music so many times as slowly, by the rules of [`faster`].
#[doc = example!("slower(C D; 1.5)", "C3/2 D3/2")]
pub fn slower(music: impl Into<Music>, factor: impl Numeric) -> Music {
    within(factor, &FACTOR)
        .map(|factor| sped(music.into(), inverse(factor)))
        .into()
}

/// Plays so many notes in their usual time: 3 in that of 2, 5 to 7 in 4, 2 in 3 and 4 in 3.
///
/// It scales every length in the music, whatever the number of its notes.
#[doc = example!("tuplet(C D E; 3)", "C2/3 D2/3 E2/3")]
pub fn tuplet(music: impl Into<Music>, count: impl Integer) -> Music {
    let count = count.saturated();
    tuplet_in(music, count, usual_tuplet_time(count.unsigned_abs()))
}

/// Plays so many notes in the time of another number of them.
#[doc = example!("tuplet_in(C D E F G; 5, 3)", "C3/5 D3/5 E3/5 F3/5 G3/5")]
pub fn tuplet_in(music: impl Into<Music>, count: impl Integer, time: impl Integer) -> Music {
    let speed = within(count.saturated(), &TUPLET_COUNT)
        .and_then(|count| Ok(count * inverse(within(time.saturated(), &TUPLET_TIME)?)));
    speed
        .map(|speed| retimed(music.into(), speed, false))
        .into()
}

fn inverse(factor: Fraction) -> Fraction {
    Fraction::ONE.checked_div(factor).unwrap_or(Fraction::ONE)
}

fn sped(music: Music, speed: Fraction) -> Music {
    retimed(music, speed, !changes_note_values(speed.0))
}

fn retimed(music: Music, speed: Fraction, by_tempo: bool) -> Music {
    let stretch = inverse(speed);
    Music::stream(music.extent(), move |at| {
        let source = if by_tempo {
            at.walk(&music)
        } else {
            at.walk_apart(&music)
        };
        // Bar lines would no longer fall on bars.
        let is_kept = move |event: &Result<Event>| {
            by_tempo
                || !event
                    .as_ref()
                    .is_ok_and(|event| event.kind == EventKind::BarLine)
        };
        Ok(source.filter(is_kept).map(move |event| {
            let mut event = event?.warped(|time| time * stretch);
            if by_tempo {
                event.context = at_speed(&event.context, speed)?;
            }
            Ok(event)
        }))
    })
}

fn at_speed(context: &Context, speed: Fraction) -> Result<Context> {
    let marked = context.with(scaled(context.marked_tempo(), speed)?);
    Ok(match context.is_in_passing() {
        true => marked.in_passing(scaled(context.tempo(), speed)?),
        false => marked,
    })
}

fn scaled(tempo: Tempo, speed: Fraction) -> Result<Tempo> {
    Tempo::new(tempo.beats_per_minute() * speed)
}

/// Speeds up evenly to a tempo by the end of the music. Afterwards the old tempo returns.
///
/// Put it around every part that sounds, or in the line of [`conduct`](super::conduct): those
/// outside it keep their own tempo.
#[doc = example!("T90 L/4 accelerando(C D E F G A B c; 140)")]
pub fn accelerando(music: impl Into<Music>, tempo: impl Numeric) -> Music {
    gradually(music.into(), tempo.fraction().and_then(Tempo::new), true)
}

/// Slows down evenly to a tempo by the end of the music, as [`accelerando`] speeds up.
#[doc = example!("T120 L/4 ritardando(G F E D | G,,4; 70) C4")]
pub fn ritardando(music: impl Into<Music>, tempo: impl Numeric) -> Music {
    gradually(music.into(), tempo.fraction().and_then(Tempo::new), false)
}

/// A stretch of the music at one speed.
struct Stage {
    from: Time,
    /// Where `from` comes to lie.
    moved: Time,
    stretch: Fraction,
}

fn stages(first: &Context, duration: Time, final_speed: Fraction) -> Vec<Stage> {
    let eighth = first.time_of(Length::EIGHTH);
    let step = eighth * duration.over(eighth * MOST_STEPS).ceil().max(1);
    let (count, mut moved) = (duration.over(step).ceil().max(1), Time::ZERO);
    let stage = |index: i64| {
        let speed =
            Fraction::ONE + (final_speed - Fraction::ONE) * Fraction::ratio(index + 1, count);
        // Stretches on one grid add up exactly; the last is left alone, to arrive at the tempo.
        let on_grid = Fraction::ratio(inverse(speed).in_steps(1000).max(1), 1000);
        let stretch = if index + 1 == count {
            inverse(speed)
        } else {
            on_grid
        };
        let stage = Stage {
            from: step * index,
            moved,
            stretch,
        };
        moved += step * stretch;
        stage
    };
    (0..count).map(stage).collect()
}

/// The words over a gradual change: for users' outputs, and for the page of every part.
fn announcement(events: &[Event], words: &str) -> Vec<Event> {
    let public = EventKind::Annotation(Annotation::Words(words.into()));
    let parts = Parts::of(events);
    let public = parts.each(Time::ZERO, Time::ZERO, public).take(1);
    let shared = events.first().map(|first| {
        let sign = PageSign::shared(Sign::Words(words.into()));
        first.in_its_line(Time::ZERO, Time::ZERO, sign.into())
    });
    public.map(Event::unprinted).chain(shared).collect()
}

fn gradually(music: Music, target: Result<Tempo>, quickens: bool) -> Music {
    as_a_whole(music, move |events, duration| {
        let target = target.clone()?;
        let timed: Vec<_> = events
            .iter()
            .filter(|event| event.written_duration() > Time::ZERO)
            .collect();
        let Some(first) = timed.first().map(|event| event.context.clone()) else {
            return Ok(());
        };
        let (name, words) = if quickens {
            ("an accelerando", "accel.")
        } else {
            ("a ritardando", "rit.")
        };
        if target != first.tempo() && (target > first.tempo()) != quickens {
            return Err(Error::value(format!(
                "{name} cannot go from tempo {} to {target}",
                first.tempo()
            ))
            .with_help("give the tempo to arrive at, in beats a minute"));
        }
        let final_speed = target.beats_per_minute() * inverse(first.tempo().beats_per_minute());
        let stages = stages(&first, duration, final_speed);
        let stage_at = |time: Time| &stages[stages.partition_point(|stage| stage.from <= time) - 1];
        let mut added = announcement(events, words);
        let mut timeline = Timeline::new(&first);
        let (mut leading, mut timed) = (&first, timed.iter().peekable());
        for stage in &stages {
            while let Some(event) = timed.next_if(|event| event.start <= stage.from) {
                if timeline.observe(event) {
                    leading = &event.context;
                }
            }
            added.push(Event::new(
                stage.from,
                Time::ZERO,
                EventKind::Conduct,
                leading.clone(),
            ));
        }
        for mut event in added.into_iter().chain(std::mem::take(events)) {
            let stage = stage_at(event.start.max(event.written_start()));
            let tempo = scaled(event.context.tempo(), inverse(stage.stretch))?;
            event.context = event.context.in_passing(tempo);
            events.push(event.warped(|time| {
                let stage = stage_at(time);
                stage.moved + (time - stage.from) * stage.stretch
            }));
        }
        Ok(())
    })
}
