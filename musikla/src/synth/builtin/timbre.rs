//! The recipe for one instrument. Times are in seconds and frequencies in hertz.

use super::dsp::Burst;

/// The partials of a note.
#[derive(Clone, Copy)]
pub(super) enum Series {
    /// Every harmonic, the nth at 1/n to this power: 1 is a sawtooth.
    Slope(f32),
    /// The levels of the first harmonics.
    Levels(&'static [f32]),
    /// The modes of a bar, bell or skin: the ratio to the note, the level, and how long it rings.
    Modes(&'static [(f32, f32, f32)]),
}

/// A filter that opens and closes with each note.
#[derive(Clone, Copy)]
pub(super) struct Sweep {
    /// The cutoff at rest, as a harmonic of the note.
    pub from: f32,
    pub octaves: f32,
    pub rise: f32,
    pub fall: f32,
    /// The share of the octaves that stays while the key is down.
    pub stays: f32,
    pub resonance_db: f32,
}

#[derive(Clone, Copy)]
pub(super) struct Timbre {
    pub series: Series,
    /// The level of the even harmonics: 0 is hollow, like a stopped pipe.
    pub even: f32,
    /// Where the string is set off, as a share of its length: harmonics with a node there are weak.
    pub pluck: f32,
    /// Below this, partials fall by 6 dB an octave: the body is too small to radiate them.
    pub lowest: f32,
    /// Above this, partials fall by 12 dB an octave.
    pub rolloff: f32,
    /// The body's resonances: centre, width in octaves, and gain in dB.
    pub formants: &'static [(f32, f32, f32)],
    /// The string's inharmonicity at middle C.
    pub stiffness: f32,
    /// How much faster a partial dies than the fundamental, when it is 1 kHz above it.
    pub damping: f32,
    /// The share of the sound that dies early and beats against the rest.
    pub prompt: f32,
    /// How long the upper harmonics take to speak.
    pub bloom: f32,
    /// How far the players of a section stray from the note, in cents.
    pub spread: f32,
    /// Steady noise: its level and centre.
    pub breath: (f32, f32),
    /// The noise of the hammer, pick or tongue.
    pub knock: Option<Burst>,
    pub attack: f32,
    /// The time in which a held middle C falls by 60 dB, if it does.
    pub ring: Option<f32>,
    pub release: f32,
    /// Depth in cents, and rate.
    pub vibrato: (f32, f32),
    /// Depth in dB, and rate.
    pub tremolo: (f32, f32),
    /// How far off pitch a note starts, in cents, and how long it takes to arrive.
    pub glide: (f32, f32),
    pub sweep: Option<Sweep>,
    /// How much softer notes are also duller, from 0 to 1.
    pub touch: f32,
    /// Two copies, left and right, each this many cents off the note.
    pub twin: Option<i16>,
    /// A correction to the level in dB, for what the measure of loudness does not see.
    pub trim: f32,
}

/// Defines a method that sets each field from its arguments.
macro_rules! setters {
    ($($field:ident($($argument:ident: $type:ty),*) = $value:expr;)*) => {$(
        pub const fn $field(mut self, $($argument: $type),*) -> Self {
            self.$field = $value;
            self
        }
    )*};
}

impl Timbre {
    /// A sound that lasts as long as its key is down.
    pub const fn held(series: Series) -> Self {
        Self {
            series,
            even: 1.0,
            pluck: 0.0,
            lowest: 0.0,
            rolloff: 6000.0,
            formants: &[],
            stiffness: 0.0,
            damping: 0.0,
            prompt: 0.0,
            bloom: 0.0,
            spread: 0.0,
            breath: (0.0, 1000.0),
            knock: None,
            attack: 0.008,
            ring: None,
            release: 0.12,
            vibrato: (0.0, 5.0),
            tremolo: (0.0, 5.0),
            glide: (0.0, 0.0),
            sweep: None,
            touch: 0.4,
            twin: None,
            trim: 0.0,
        }
    }

    /// A sound that dies away.
    pub const fn struck(series: Series, ring: f32) -> Self {
        Self::held(series)
            .ring(ring)
            .attack(0.0)
            .release(0.2)
            .touch(0.8)
    }

    setters! {
        series(series: Series) = series;
        even(level: f32) = level;
        pluck(place: f32) = place;
        lowest(hertz: f32) = hertz;
        rolloff(hertz: f32) = hertz;
        formants(formants: &'static [(f32, f32, f32)]) = formants;
        stiffness(coefficient: f32) = coefficient;
        damping(rate: f32) = rate;
        prompt(share: f32) = share;
        bloom(seconds: f32) = seconds;
        spread(cents: f32) = cents;
        breath(level: f32, hertz: f32) = (level, hertz);
        knock(level: f32, hertz: f32, seconds: f32) = Some(Burst { level, hertz, focus: 1.2, seconds });
        attack(seconds: f32) = seconds;
        ring(seconds: f32) = Some(seconds);
        release(seconds: f32) = seconds;
        vibrato(cents: f32, hertz: f32) = (cents, hertz);
        tremolo(decibels: f32, hertz: f32) = (decibels, hertz);
        glide(cents: f32, seconds: f32) = (cents, seconds);
        sweep(from: f32, octaves: f32, rise: f32, fall: f32, stays: f32, resonance_db: f32) =
            Some(Sweep { from, octaves, rise, fall, stays, resonance_db });
        touch(amount: f32) = amount;
        twin(cents: i16) = Some(cents);
        trim(decibels: f32) = decibels;
    }
}
