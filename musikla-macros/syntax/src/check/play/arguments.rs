//! The arguments of the library's functions, as far as they are known.

use super::Player;
use super::calls::Call;
use super::trace::{Note, Trace};
use crate::Mistake;
use crate::check::settings::Instrument;
use crate::check::{Argument, Obstacle, Site, Value};
use crate::rules::arguments::{self, Range};
use crate::rules::functions::{Accepts, Function, Grammar};
use crate::rules::pitch::{KeySignature, SpelledPitch};
use crate::tables::{clefs, pitches, scales};
use crate::templates::{self, ScaleTones};

type Checked = Result<(), Mistake>;

/// The first mistake in the numbers and texts of a call.
pub(in crate::check) fn argument_fault(
    function: &Function,
    arguments: &[Argument],
) -> Option<(Site, Mistake)> {
    let values: Vec<_> = arguments.iter().map(|argument| &argument.value).collect();
    let mut parameters = function.parameters.iter().zip(arguments).enumerate();
    parameters.find_map(|(index, (parameter, argument))| {
        Some((
            argument.site,
            check(parameter.accepts, &values, index).err()?,
        ))
    })
}

fn check(accepts: Accepts, values: &[&Value], index: usize) -> Checked {
    let value = values[index];
    let number = |value: &Value| value.fraction().map(|number| number.to_f64());
    let within =
        |value: &Value, range: &Range| number(value).map_or(Ok(()), |number| range.check(number));
    let instrument = |value: &Value| value.text().map_or(Ok(()), templates::instrument);
    let mut items = value.items().unwrap_or_default().iter();
    match (accepts, value.text()) {
        (Accepts::Number(range), _) => within(value, range),
        (Accepts::Numbers(range), _) => items.try_for_each(|item| within(item, range)),
        (Accepts::Hits, _) => {
            let steps = values.get(index + 1).and_then(|steps| number(steps));
            match steps.unwrap_or(arguments::STEPS.most) {
                steps if arguments::STEPS.check(steps).is_ok() => {
                    within(value, &Range::of_hits(steps))
                }
                _ => Ok(()),
            }
        }
        (Accepts::Endings, _) if let Some(all) = value.items() => {
            arguments::ending_count(all.len())
        }
        (Accepts::Voice, _) => instrument(value),
        (Accepts::Voices, _) => items.try_for_each(instrument),
        (Accepts::Interval, Some(name)) => templates::interval(name).map(drop),
        (Accepts::Sound, Some(names)) => templates::drum_line(names).map(drop),
        (Accepts::Text(grammar), Some(text)) => {
            let before = index
                .checked_sub(1)
                .and_then(|before| values[before].text());
            read(grammar, text, before)
        }
        _ => Ok(()),
    }
}

/// `before` is the argument before this one, if it is known text.
fn read(grammar: Grammar, text: &str, before: Option<&str>) -> Checked {
    match (grammar, before) {
        (Grammar::Free, _) | (Grammar::NamedKeys, None) => Ok(()),
        (Grammar::Numerals, _) => templates::numerals(text, false).map(drop),
        (Grammar::RisingScale | Grammar::FallingScale, _) => templates::scale(text).map(drop),
        (Grammar::Drums, _) => templates::drum_line(text).map(drop),
        (Grammar::KeyNames, _) => templates::key_line(text, "").map(drop),
        (Grammar::NamedKeys, Some(names)) => templates::key_line(names, text).map(drop),
        (Grammar::Verse, _) => templates::verse(text).map(drop),
        (Grammar::Steps, _) => templates::steps(text).map(drop),
        (Grammar::Instruments, _) => templates::instruments(text).map(drop),
        (Grammar::Transposition, _) => templates::transposition(text).map(drop),
        (Grammar::Clef, _) => clefs::named(text).map(drop),
        (Grammar::Fitting, _) => templates::outside(text).map(drop),
        (Grammar::Louder | Grammar::Softer, Some(from)) => {
            templates::hairpin(from, text, grammar == Grammar::Louder)
        }
        (Grammar::Dynamic | Grammar::Louder | Grammar::Softer, _) => {
            templates::dynamic(text).map(drop)
        }
    }
}

impl Player<'_> {
    /// Checks a call that a bare check does not follow. `own_path` is what a function of the
    /// user's own is called with, if the call may be of one.
    pub(super) fn literal_arguments(
        &mut self,
        function: &'static Function,
        arguments: &[Argument],
        own_path: &str,
    ) {
        if let Some((site, mistake)) = argument_fault(function, arguments) {
            return self.fail(site, or_own(mistake, function, own_path));
        }
        if let Some(Argument {
            value: Value::Music(model),
            site,
        }) = arguments.first()
        {
            let call = Call {
                function,
                arguments,
                site: *site,
                obstacle: Obstacle::new(String::new()),
            };
            let trace = self.apart(model).trace;
            self.check_chords(&call, &trace, own_path);
        }
    }

    /// Checks what a function asks of the notes of its first argument, which played as `trace`.
    pub(super) fn check_chords(&mut self, call: &Call, trace: &Trace, own_path: &str) {
        let Some(first) = trace
            .notes
            .first()
            .filter(|_| !trace.has_gaps && !trace.has_layers)
        else {
            return;
        };
        let chord = trace.notes.iter().take(first.chord_size);
        let chord: Option<Vec<_>> = chord.map(|note| Some(note.pitch?.0)).collect();
        for (parameter, argument) in call.function.parameters.iter().zip(call.arguments) {
            let (site, checked) = match (parameter.accepts, &chord) {
                (Accepts::Triad, Some(triad)) => {
                    (argument.site, KeySignature::of_triad(triad).map(drop))
                }
                (
                    Accepts::Text(grammar @ (Grammar::RisingScale | Grammar::FallingScale)),
                    Some(chord),
                ) => {
                    let rising = grammar == Grammar::RisingScale;
                    let checked = chord
                        .first()
                        .map_or(Ok(()), |note| in_scale(*note, &argument.value, rising));
                    (call.arguments[0].site, checked)
                }
                (Accepts::Inversion, _) if let Some(inversion) = argument.value.integer() => {
                    let is_melodic =
                        |note: &&Note| note.instrument.is_some_and(|own| own != Instrument::Drums);
                    let mut sizes = trace
                        .notes
                        .iter()
                        .filter(is_melodic)
                        .map(|note| note.chord_size)
                        .filter(|size| *size > 1);
                    (
                        argument.site,
                        sizes.try_for_each(|size| arguments::inversion(inversion, size).map(drop)),
                    )
                }
                _ => continue,
            };
            if let Err(mistake) = checked {
                return self.fail(site, or_own(mistake, call.function, own_path));
            }
        }
    }
}

fn or_own(mut mistake: Mistake, function: &Function, own_path: &str) -> Mistake {
    if !own_path.is_empty() {
        let name = function.name;
        mistake.help += &format!(" (call a `{name}` of your own as `{own_path}{name}`)");
    }
    mistake
}

/// Checks that a note belongs to a scale that names its tonic, if each of its notes has one
/// spelling.
fn in_scale(note: SpelledPitch, scale: &Value, rising: bool) -> Checked {
    let Some(scale) = scale.text().and_then(|text| templates::scale(text).ok()) else {
        return Ok(());
    };
    let tones = match scale.tones {
        ScaleTones::Named(scales::CHROMATIC | scales::WHOLE_TONE) | ScaleTones::Semitones(_) => {
            None
        }
        ScaleTones::Named(scales::MELODIC_MINOR) if !rising => scales::tones("minor"),
        ScaleTones::Named(name) => scales::tones(name),
    };
    let Some(((step, alteration), tones)) = scale.tonic.zip(tones) else {
        return Ok(());
    };
    let notes = tones
        .iter()
        .map(|tone| SpelledPitch { step, alteration }.tone(*tone));
    let class = |pitch: SpelledPitch| pitches::fifths(pitch.step, pitch.alteration);
    match notes.clone().any(|own| class(own) == class(note)) {
        true => Ok(()),
        false => Err(arguments::not_in_scale(note, notes)),
    }
}
