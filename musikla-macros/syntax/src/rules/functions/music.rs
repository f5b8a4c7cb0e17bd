//! The functions that Rust, `music!` and scripts share.

use super::Accepts::*;
use super::Grammar as G;
use super::Timing::*;
use super::{CuedAt, Function, Parameter, Pitches, rows};
use crate::rules::arguments::*;

/// Every function that is added must be listed here; see [`Function::is_known_by_name`].
pub(super) const UNKNOWN_BY_NAME: &[&str] = &[
    "bend",
    "clef",
    "conduct",
    "da_capo",
    "da_capo_al_coda",
    "dal_segno",
    "dal_segno_al_coda",
    "double_bar",
    "endings",
    "lyrics",
    "marcato",
    "ottava",
    "pizzicato",
    "repeated",
    "setinstrument",
    "staff",
    "symbols",
    "tempo_name",
    "tenuto",
    "transposing",
    "tremolo",
    "tuplet",
    "tuplet_in",
    "words",
];

pub(super) const FUNCTIONS: &[Function] = rows! {
    "cc"(controller: Number(&CONTROLLER), value: Number(&CONTROLLER_VALUE)) Instant, Made, "Sets a MIDI controller.";
    "bend"(position: Number(&BEND)) Instant, Made, "Moves the pitch wheel, up to two semitones each way.";
    "setinstrument"(program: Number(&PROGRAM), bank: Number(&BANK), soundfont: Optional) Instrument, Made, "Sets the instrument, as `I` does. Bank 128 holds the drum kits.";
    "sample"(file: Text(G::Free), duration: Optional, len: Optional) Unknown, Made, "Plays a sound file.";

    "transpose"(music: Music, semitones: Interval, octaves: Optional) Unchanged, Transposed, "Moves every note but the drums by semitones or an interval.";
    "transpose_steps"(music: Music, steps: Integer) Kept, Changed, "Moves every note by steps of the key.";
    "mirror"(music: Music, axis: Model) Kept, Changed, "Turns a melody upside down around a note.";
    "mirror_in_key"(music: Music, axis: Model) Kept, Changed, "Turns a melody upside down by steps of the key.";
    "scale_up"(from: Model, scale: Text(G::RisingScale), notes: Number(&NOTES)) Counted(1), Made, "Plays so many notes up a scale.";
    "scale_down"(from: Model, scale: Text(G::FallingScale), notes: Number(&NOTES)) Counted(1), Made, "Plays so many notes down a scale.";

    "chord"(notes: SeveralPhrases) OneChord, Made, "Makes a chord of the first note of each phrase.";
    "chord_name"(chord: Model) NoMusic, Made, "Gives the symbol of the first chord, such as `C/E`.";
    "invert"(chords: Music, inversion: Inversion) Kept, Changed, "Lifts so many of the lowest tones of each chord by an octave.";
    "smooth"(chords: Music) Kept, Changed, "Gives each chord the inversion nearest to the chord before.";
    "arpeggio_up"(chords: Model) Broken, Made, "Plays the tones of each chord from low to high.";
    "arpeggio_down"(chords: Model) Broken, Made, "Plays the tones of each chord from high to low.";
    "perfect_cadence"(key: Triad) Chords(&[3, 3, 4]), Made, "Plays IV V I.";
    "imperfect_cadence"(key: Triad) Chords(&[3, 3, 3]), Made, "Plays IV vii°64 I6.";
    "plagal_cadence"(key: Triad) Chords(&[3, 3]), Made, "Plays IV64 I.";
    "half_cadence"(key: Triad) Chords(&[3, 3, 3]), Made, "Plays IV ii6 V.";
    "deceptive_cadence"(key: Triad) Chords(&[3, 3, 3]), Made, "Plays IV V64 vi64.";
    "ascending_fifths"(key: Triad, chords: Number(&CHORDS)) Counted(3), Made, "Plays so many chords of I64 V ii64 vi …";
    "descending_fifths"(key: Triad, chords: Number(&CHORDS)) Counted(3), Made, "Plays so many chords of I IV64 vii° iii64 …";
    "ascending_5_6"(key: Triad, chords: Number(&CHORDS)) Counted(3), Made, "Plays so many chords of I vi6 ii vii°6 …";
    "descending_5_6"(key: Triad, chords: Number(&CHORDS)) Counted(3), Made, "Plays so many chords of I64 V vi64 iii …";
    "progression"(key: Triad, chords: Text(G::Numerals)) Numerals, Made, "Plays chords by Roman numeral.";

    "sequence"(phrases: SeveralPhrases) Sequence, Kept, "Plays the phrases one after another.";
    "together"(phrases: SeveralPhrases) Together, Kept, "Plays the phrases all at once.";
    "band"(phrase: Music, names: Text(G::Instruments)) Doubled, Kept, "Plays one phrase on several instruments at once.";
    "ensemble"(phrase: Music, voices: Voices) Doubled, Kept, "Plays one phrase in several voices at once.";
    "delay"(music: Music, by: Span) Delayed, Kept, "Starts the music later.";
    "place"(part: Music, times: Spans) Delayed, Kept, "Plays a part at each of several times.";
    "fill_bar"() FillBar, Made, "Rests to the end of the bar. At the start of one it does nothing.";
    "next_bar"() NextBar, Made, "Rests until the next bar starts.";
    "reverse"(music: Music) Reversed, Mixed, "Plays the music backwards.";
    "faster"(music: Music, factor: Number(&FACTOR)) Faster, Kept, "Plays the music so many times as fast.";
    "slower"(music: Music, factor: Number(&FACTOR)) Slower, Kept, "Plays the music so many times as slowly.";
    "tuplet"(music: Music, count: Number(&TUPLET_COUNT)) Tuplet, Kept, "Plays so many notes in their usual time, as 3 in that of 2.";
    "tuplet_in"(music: Music, count: Number(&TUPLET_COUNT), time: Number(&TUPLET_TIME)) Tuplet, Kept, "Plays so many notes in the time of another number.";
    "cue"(name: Text(G::Free)) Cue, Made, "Names this place.";
    "section"(music: Music, name: Text(G::Free)) Section, Kept, "Names some music, with a cue at each end.";
    "at_cue"(piece: Music, name: Text(G::Free), part: Music) Cued(CuedAt::EachCue), Kept, "Adds a part at every cue of a name.";
    "after_first"(piece: Music, name: Text(G::Free), part: Music) Cued(CuedAt::FirstEnd), Kept, "Adds a part after the first section of a name.";
    "after_every"(piece: Music, name: Text(G::Free), part: Music) Cued(CuedAt::EachEnd), Kept, "Adds a part after every section of a name.";
    "loop_under"(piece: Music, part: Music) LoopedUnder, Kept, "Loops a part until the piece ends.";

    "repeated"(music: Music, times: Number(&PASSES)) Repeated, Kept, "Plays the music so many times, between repeat signs.";
    "endings"(music: Music, endings: Endings) Repeated, Kept, "Plays the music before each of its numbered endings.";
    "da_capo"(first: Music, second: Music) Jump, Kept, "Plays both, and the first again with no repeats.";
    "dal_segno"(first: Music, second: Music) Jump, Kept, "As `da_capo`, from a segno.";
    "da_capo_al_coda"(first: Music, second: Music, coda: Music) Jump, Kept, "As `da_capo`, and then a coda.";
    "dal_segno_al_coda"(first: Music, second: Music, coda: Music) Jump, Kept, "As `dal_segno`, and then a coda.";
    "double_bar"() Instant, Made, "Prints a double bar here.";
    "lyrics"(music: Music, verse: Text(G::Verse)) Lyrics, Kept, "Sets the next verse under the notes, a syllable to each.";
    "symbols"(chords: Music) Symbols, Made, "Prints the chords as symbols, and is silent.";
    "conduct"(parts: Music, line: Music) Conducted, Kept, "Gives all the parts the tempos, meters, keys and fermatas of a silent line.";

    "fit_range"(music: Music, how: Text(G::Fitting)) Kept, Changed, "Keeps each note within its instrument's range.";
    "fit_between"(music: Music, range: Model, how: Text(G::Fitting)) Kept, Changed, "Keeps each note within a range.";
    "split_keys"(music: Music, range: Model, instrument: Voice) Kept, Changed, "Gives a range of keys to another instrument.";
    "tuned"(music: Music, tuning: Text(G::Free)) Kept, Tuned, "Names the strings for tablature.";
    "transposing"(music: Music, key: Text(G::Transposition)) Kept, Kept, "Names the key of the instrument, for its part to be written in.";
    "on_string"(music: Music, string: Number(&STRING)) Kept, Kept, "Fixes the string on which tablature puts each note.";
    "drums"(line: Text(G::Drums)) Steps, Made, "Plays drums by name, one unit length for each word.";
    "named_keys"(names: Text(G::KeyNames), line: Text(G::NamedKeys)) Steps, Made, "Plays keys under names of your own.";
    "steps"(sound: Sound, pattern: Text(G::Steps)) Steps, Made, "Strikes a drum, note or chord in a pattern of steps.";
    "euclid"(sound: Sound, hits: Hits, steps: Number(&STEPS)) Steps, Made, "Spreads so many hits evenly over so many steps.";
    "euclid_from"(sound: Sound, hits: Hits, steps: Number(&STEPS), skipped: Integer) Steps, Made, "As `euclid`, starting so many steps into the cycle.";

    "staccato"(music: Music) Kept, Kept, "Sounds each note for half of its length.";
    "staccato_by"(music: Music, share: Number(&SHARE)) Kept, Kept, "Sounds each note for a share of its length.";
    "legato"(music: Music) Kept, Slurred, "Joins each note to the next.";
    "accent"(music: Music) Kept, Kept, "Plays each note a quarter harder.";
    "marcato"(music: Music) Kept, Kept, "Plays each note half as hard again.";
    "tenuto"(music: Music) Kept, Kept, "Marks each note to be held for its full length.";
    "pizzicato"(music: Music) Kept, Kept, "Plucks the notes, in the same part.";
    "dynamic"(music: Music, mark: Text(G::Dynamic)) Kept, Kept, "Plays at a dynamic mark from `ppp` to `fff`.";
    "crescendo"(music: Music, from: Text(G::Dynamic), to: Text(G::Louder)) Kept, Kept, "Grows from one dynamic mark to another.";
    "diminuendo"(music: Music, from: Text(G::Dynamic), to: Text(G::Softer)) Kept, Kept, "Fades from one dynamic mark to another.";
    "accelerando"(music: Music, tempo: Number(&TEMPO)) Gradual, Kept, "Speeds up evenly to a tempo.";
    "ritardando"(music: Music, tempo: Number(&TEMPO)) Gradual, Kept, "Slows down evenly to a tempo.";
    "fermata"(music: Music) Fermata, Kept, "Holds the notes for twice their length.";
    "swing"(music: Music, ratio: Number(&SWING_RATIO)) Kept, Kept, "Swings the eighths.";
    "swing_on"(music: Music, ratio: Number(&SWING_RATIO), unit: Span) Kept, Kept, "Swings pairs of another length.";
    "humanize"(music: Music, milliseconds: Number(&TIME_SPREAD), velocity: Number(&VELOCITY_SPREAD), seed: Integer) Kept, Mixed, "Moves each note a little in time and velocity, by chance.";
    "strum"(chords: Music, milliseconds: Number(&STRUM_GAP)) Kept, Mixed, "Rolls each chord, from the top if the gap is negative.";
    "grace"(small: Model, music: Music) Kept, Mixed, "Plays small notes in time that they take from the first note.";
    "trill"(music: Music) Kept, Mixed, "Alternates each note with the next one up in the key.";
    "tremolo"(music: Music) Kept, Mixed, "Repeats each note quickly.";
    "glissando"(music: Music) Kept, Mixed, "Slides from each note to the next.";
    "bend_ramp"(music: Music, from: Number(&BEND_SEMITONES), to: Number(&BEND_SEMITONES)) Kept, Kept, "Bends the pitch over the length of the music.";
    "pedal"(music: Music) Kept, Kept, "Holds the sustain pedal over the music.";
    "sustainon"() Instant, Made, "Presses the sustain pedal.";
    "sustainoff"() Instant, Made, "Releases the sustain pedal.";
    "pan"(music: Music, position: Number(&PAN)) Kept, Kept, "Places each part from left to right.";
    "pan_ramp"(music: Music, from: Number(&PAN), to: Number(&PAN)) Kept, Kept, "Moves each part from one place to another.";
    "ramp"(music: Music, controller: Number(&CONTROLLER), from: Number(&CONTROLLER_VALUE), to: Number(&CONTROLLER_VALUE)) Kept, Kept, "Moves a MIDI controller over the length of the music.";

    "staff"(music: Music, number: Number(&STAFF)) Kept, Kept, "Prints the music on one staff, counted from the top.";
    "clef"(name: Text(G::Clef)) Instant, Made, "Prints what follows in a clef.";
    "ottava"(music: Music, octaves: Number(&OTTAVA)) Kept, Kept, "Prints the music so many octaves lower than it sounds, under an octave sign.";
    "words"(text: Text(G::Free)) Instant, Made, "Prints words such as `dolce` here.";
    "tempo_name"(name: Text(G::Free)) Instant, Made, "Prints the name of a tempo here, in bold.";

    "choose"(phrases: Phrases, seed: Integer) Endless, Made, "Plays phrases for ever, each chosen with equal chance.";
    "choose_weighted"(phrases: Phrases, weights: Numbers(&WEIGHT), seed: Integer) Endless, Made, "As `choose`, with a weight for each phrase.";
    "shuffle"(phrases: Phrases, seed: Integer) Endless, Made, "Plays all the phrases in a random order, round after round.";
    "random_walk"(from: Model, scale: Text(G::RisingScale), reach: Number(&REACH), seed: Integer) Endless, Made, "Wanders along a scale for ever.";
    "markov"(model: Model, order: Number(&ORDER), seed: Integer) Endless, Made, "Goes on for ever in the manner of some music.";
};
