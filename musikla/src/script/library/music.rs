//! Time, voices and the basics of music.

use std::sync::Arc;

use musikla_syntax::tree::Operator;

use super::{Moment, streams};
use crate::{
    Music, Result, Voice,
    format::Dialect,
    script::{
        Builtin, Datum, Expression, Native, Rest, builtins, code::Op, failure, limits::check_text,
        machine::Machine, noun, operators,
    },
    theory::{Bend, Control, Fraction, Length, Pitch, Time},
};

pub(super) const FUNCTIONS: &[Builtin] = builtins! { call;
    "play"(music: Datum) => match music {
        Datum::Music(_) => music,
        _ => music.native::<Moment>().map(Moment::music).into(),
    };
    "discard"(values: Rest<Datum>) => for value in values.0 {
        if let Datum::Music(music) = value {
            streams::measure(call, &music)?;
        }
    };
    "cc"(controller: i32, value: i32) => Music::from(Control::new(controller, value)?);
    "bend"(position: i32) => Music::from(Bend::new(position)?);
    #[timely] "gettime"() => call.now()?;
    #[timely] "settime"(time: Fraction) => wait(call, time - (call.now()? * 1000).seconds())?;
    "seek"(time: Fraction) => wait(call, time)?;
    "setvoice"(voice: Voice) => Datum::Setting(Arc::new(voice));
    "voices\\create"(name: Arc<str>, modifiers: Option<Expression>, inherit: Option<Voice>) =>
        call.base_voice().with(inherit.unwrap_or_default()).with(settings(modifiers)).named(name);
    "titled"(music: Music, title: Arc<str>) => music.titled(title);
    "composed_by"(music: Music, composer: Arc<str>) => music.composed_by(composer);
    "Music"(events: Vec<Moment> = Vec::new()) => Music::from_events(events.into_iter().flat_map(|moment| moment.0));
    "Metronome"(beats: Option<u32>, tick: Option<Music>) => Metronome::new(call, beats, tick)?;
    "met"(beats: Option<u32>, tick: Option<Music>) => Metronome::new(call, beats, tick)?;
    "to_mkl"(music: Music) => {
        streams::measure(call, &music)?;
        let text = music.to_notation(Dialect::Script)?;
        check_text(text.len())?;
        text
    };
};

pub(super) const METHODS: &[Builtin] = builtins! { call;
    "first_note"(music: Music) => streams::opening(call, &music, 1, is_single_note)?.pop();
    "last_note"(music: Music) => streams::moments(call, &music)?.into_iter().rfind(is_single_note);
    "take"(music: Music, length: Length) => music.take(length);
    "skip"(music: Music, length: Length) => music.skip(length);
    "repeat"(music: Datum, times: Datum) => operators::apply(call, Operator::Multiply, music, times, false)?;
    "arp"(music: Music, pattern: Option<Music>) => match pattern {
        Some(pattern) => music.arpeggio(pattern),
        None => {
            let sounds = streams::moments(call, &music)?;
            Music::sequence(sounds.iter().flat_map(Moment::notes).map(|note| Moment::from(note).music()))
        }
    };
};

fn is_single_note(moment: &Moment) -> bool {
    moment.pitches().count() == 1
}

fn wait(machine: &Machine, milliseconds: Fraction) -> Result<Music> {
    let time = Time::try_from(milliseconds * Fraction::reduced(1, 1000));
    let time = time.map_err(|_| {
        failure("time cannot go back").with_help("play the parts together with `|`")
    })?;
    Ok(Music::rest(machine.context.length_of(time)))
}

/// The settings that an expression of modifiers names.
fn settings(modifiers: Option<Expression>) -> Voice {
    let ops = modifiers.iter().flat_map(|tree| &tree.0.code.ops);
    ops.fold(Voice::new(), |voice, op| match op {
        Op::Play(_, Some(change), _) => voice.with(&**change),
        _ => voice,
    })
}

/// So many ticks, each one beat after the last.
#[derive(Clone)]
struct Metronome(Music);

impl Metronome {
    fn new(machine: &Machine, beats: Option<u32>, tick: Option<Music>) -> Result<Self> {
        const CLAVES: i32 = 75;
        let (context, meter) = (&machine.context, machine.context.meter());
        let claves = Music::note(Pitch::from_midi(CLAVES)?, Length::SIXTEENTH)
            .with(Voice::predefined("drums")?);
        let beat =
            tick.unwrap_or(claves).take(context.time_of(meter.beat())) | Music::rest(meter.beat());
        Ok(Self(
            (beat * beats.unwrap_or(meter.beats())).fixed(context.clone()),
        ))
    }
}

impl Native for Metronome {
    noun!("a metronome");

    fn methods(&self) -> &'static [Builtin] {
        builtins! { call; "to_music"(metronome: Metronome) => metronome.0; }
    }
}
