//! The functions of [`crate::compose`], under their own names.

use super::{Moment, intervals::count_of, transposed};
use crate::{
    Music, Result, Voice,
    compose::*,
    script::{Builtin, Datum, FromDatum, Rest, builtins, machine::Machine},
    theory::{Fraction, Interval, Length, Time},
};

pub(super) const FUNCTIONS: &[Builtin] = builtins! { call;
    "transpose"(music: Music, semitones: Datum = Datum::Int(0), octaves: i32 = 0) => match semitones {
        Datum::Text(name) => music + name.parse::<Interval>()?,
        by => transposed(call, music, by, false)?,
    } + Interval::octaves(octaves);
    "transpose_steps"(music: Music, steps: i32) => transpose_steps(music, steps);
    "mirror"(music: Music, axis: Music) => mirror(music, axis);
    "mirror_in_key"(music: Music, axis: Music) => mirror_in_key(music, axis);
    "scale_up"(from: Music, scale: ScaleName, notes: i32) => scale_up(from, scale.0, notes);
    "scale_down"(from: Music, scale: ScaleName, notes: i32) => scale_down(from, scale.0, notes);

    "chord"(notes: Rest<Datum>) => chord(listed(call, notes)?);
    "chord_name"(chord: Music) => chord_name(chord.fixed(call.context.clone()))?;
    "invert"(chords: Music, inversion: i32) => invert(chords, inversion);
    "smooth"(chords: Music) => smooth(chords);
    "arpeggio_up"(chords: Music) => arpeggio_up(chords);
    "arpeggio_down"(chords: Music) => arpeggio_down(chords);
    "perfect_cadence"(key: Music) => perfect_cadence(key);
    "imperfect_cadence"(key: Music) => imperfect_cadence(key);
    "plagal_cadence"(key: Music) => plagal_cadence(key);
    "half_cadence"(key: Music) => half_cadence(key);
    "deceptive_cadence"(key: Music) => deceptive_cadence(key);
    "ascending_fifths"(key: Music, chords: i32) => ascending_fifths(key, chords);
    "descending_fifths"(key: Music, chords: i32) => descending_fifths(key, chords);
    "ascending_5_6"(key: Music, chords: i32) => ascending_5_6(key, chords);
    "descending_5_6"(key: Music, chords: i32) => descending_5_6(key, chords);
    "progression"(key: Music, chords: String) => progression(key, chords);

    "sequence"(phrases: Rest<Datum>) => sequence(listed(call, phrases)?);
    "together"(phrases: Rest<Datum>) => together(listed(call, phrases)?);
    "band"(phrase: Music, names: String) => band(phrase, names);
    "ensemble"(phrase: Music, voices: Vec<Voice>) => ensemble(phrase, voices);
    "delay"(music: Music, by: Lasting) => delay(music, by.0);
    "place"(part: Music, times: Vec<Lasting>) => place(part, times.into_iter().map(|time| time.0));
    "fill_bar"() => fill_bar();
    "next_bar"() => next_bar();
    "reverse"(music: Music) => reverse(music);
    "faster"(music: Music, factor: Fraction) => faster(music, factor);
    "slower"(music: Music, factor: Fraction) => slower(music, factor);
    "tuplet"(music: Music, count: i32) => tuplet(music, count);
    "tuplet_in"(music: Music, count: i32, time: i32) => tuplet_in(music, count, time);
    "cue"(name: String) => cue(name);
    "section"(music: Music, name: String) => section(music, name);
    "at_cue"(piece: Music, name: String, part: Music) => at_cue(piece, name, part);
    "after_first"(piece: Music, name: String, part: Music) => after_first(piece, name, part);
    "after_every"(piece: Music, name: String, part: Music) => after_every(piece, name, part);
    "loop_under"(piece: Music, part: Music) => loop_under(piece, part);

    "repeated"(music: Music, times: i32) => repeated(music, times);
    "endings"(music: Music, endings: Vec<Music>) => crate::compose::endings(music, endings);
    "da_capo"(first: Music, second: Music) => da_capo(first, second);
    "dal_segno"(first: Music, second: Music) => dal_segno(first, second);
    "da_capo_al_coda"(first: Music, second: Music, coda: Music) => da_capo_al_coda(first, second, coda);
    "dal_segno_al_coda"(first: Music, second: Music, coda: Music) => dal_segno_al_coda(first, second, coda);
    "double_bar"() => double_bar();
    "lyrics"(music: Music, verse: String) => lyrics(music, verse);
    "symbols"(chords: Music) => symbols(chords);
    "conduct"(parts: Music, line: Music) => conduct(parts, line);

    "fit_range"(music: Music, how: String) => fit_range(music, how);
    "fit_between"(music: Music, range: Music, how: String) => fit_between(music, range, how);
    "split_keys"(music: Music, range: Music, instrument: Voice) => split_keys(music, range, instrument);
    "tuned"(music: Music, tuning: String) => tuned(music, tuning);
    "transposing"(music: Music, key: String) => transposing(music, key);
    "on_string"(music: Music, string: i32) => on_string(music, string);
    "drums"(line: String) => drums(line);
    "named_keys"(names: String, line: String) => named_keys(names, line);
    "steps"(sound: Sound, pattern: String) => steps(sound.0, pattern);
    "euclid"(sound: Sound, hits: i32, steps: i32) => euclid(sound.0, hits, steps);
    "euclid_from"(sound: Sound, hits: i32, steps: i32, skipped: i32) => euclid_from(sound.0, hits, steps, skipped);

    "staccato"(music: Music) => staccato(music);
    "staccato_by"(music: Music, share: Fraction) => staccato_by(music, share);
    "legato"(music: Music) => legato(music);
    "accent"(music: Music) => accent(music);
    "marcato"(music: Music) => marcato(music);
    "tenuto"(music: Music) => tenuto(music);
    "pizzicato"(music: Music) => pizzicato(music);
    "dynamic"(music: Music, mark: String) => dynamic(music, mark);
    "crescendo"(music: Music, from: String, to: String) => crescendo(music, from, to);
    "diminuendo"(music: Music, from: String, to: String) => diminuendo(music, from, to);
    "accelerando"(music: Music, tempo: Fraction) => accelerando(music, tempo);
    "ritardando"(music: Music, tempo: Fraction) => ritardando(music, tempo);
    "fermata"(music: Music) => fermata(music);
    "swing"(music: Music, ratio: Fraction) => swing(music, ratio);
    "swing_on"(music: Music, ratio: Fraction, unit: Lasting) => swing_on(music, ratio, unit.0);
    "humanize"(music: Music, milliseconds: Fraction, velocity: i32, seed: u64) => humanize(music, milliseconds, velocity, seed);
    "strum"(chords: Music, milliseconds: Fraction) => strum(chords, milliseconds);
    "grace"(small: Music, music: Music) => grace(small, music);
    "trill"(music: Music) => trill(music);
    "tremolo"(music: Music) => tremolo(music);
    "glissando"(music: Music) => glissando(music);
    "bend_ramp"(music: Music, from: Fraction, to: Fraction) => bend_ramp(music, from, to);
    "pedal"(music: Music) => pedal(music);
    "sustainon"() => sustainon();
    "sustainoff"() => sustainoff();
    "pan"(music: Music, position: Fraction) => pan(music, position);
    "pan_ramp"(music: Music, from: Fraction, to: Fraction) => pan_ramp(music, from, to);
    "ramp"(music: Music, controller: i32, from: i32, to: i32) => ramp(music, controller, from, to);
    "performed"(event: Moment, timestamp: Time, duration: Time) =>
        Moment(event.0.into_iter().map(|event| event.performed(timestamp, duration)).collect());

    "staff"(music: Music, number: i32) => staff(music, number);
    "clef"(name: String) => clef(name);
    "ottava"(music: Music, octaves: i32) => ottava(music, octaves);
    "words"(text: String) => words(text);
    "tempo_name"(name: String) => tempo_name(name);

    "choose"(phrases: Phrases, seed: u64) => choose(phrases, seed);
    "choose_weighted"(phrases: Phrases, weights: Vec<Fraction>, seed: u64) => choose_weighted(phrases, weights, seed);
    "shuffle"(phrases: Phrases, seed: u64) => shuffle(phrases, seed);
    "random_walk"(from: Music, scale: ScaleName, reach: i32, seed: u64) => random_walk(from, scale.0, reach, seed);
    "markov"(model: Music, order: i32, seed: u64) => markov(model, order, seed);
};

impl FromDatum for Phrases {
    fn from_datum(datum: Datum, machine: &Machine) -> Result<Self> {
        match datum {
            Datum::List(_) => Vec::from_datum(datum, machine).map(Self::List),
            _ => Music::from_datum(datum, machine).map(Self::NotesOf),
        }
    }
}

/// One list, which may be written as several arguments.
fn listed(machine: &Machine, Rest(arguments): Rest<Datum>) -> Result<Phrases> {
    let list = <[Datum; 1]>::try_from(arguments).map_or_else(Datum::from, |[only]| only);
    Phrases::from_datum(list, machine)
}

/// Music, or the names of drums.
struct Sound(Music);

impl FromDatum for Sound {
    fn from_datum(datum: Datum, machine: &Machine) -> Result<Self> {
        match datum {
            Datum::Text(names) => Ok(Self(drums(names))),
            _ => Music::from_datum(datum, machine).map(Self),
        }
    }
}

/// Music, or a rest of so many whole notes, of which only the length counts.
struct Lasting(Music);

impl FromDatum for Lasting {
    fn from_datum(datum: Datum, machine: &Machine) -> Result<Self> {
        match datum {
            Datum::Music(music) => Ok(Self(music)),
            _ => Ok(Self(Music::rest(Length::from_datum(datum, machine)?))),
        }
    }
}

/// The text of a scale. An array or a `scale` gives its semitones.
struct ScaleName(String);

impl FromDatum for ScaleName {
    fn from_datum(datum: Datum, machine: &Machine) -> Result<Self> {
        if let Datum::Text(name) = datum {
            return Ok(Self(name.to_string()));
        }
        let word = |offset: Datum| match count_of(&offset) {
            Some(semitones) => Ok(format!("{semitones} ")),
            None => Err(offset.mismatch("semitones")),
        };
        let offsets = Vec::<Datum>::from_datum(datum, machine)?;
        offsets
            .into_iter()
            .map(word)
            .collect::<Result<_>>()
            .map(Self)
    }
}
