//! A region: the keys and velocities that play one sample, and how they play it.

/// The number of a SoundFont generator, which is one setting of a region.
pub(crate) type Generator = usize;

pub(crate) const START_OFFSET: Generator = 0;
pub(crate) const END_OFFSET: Generator = 1;
pub(crate) const LOOP_START_OFFSET: Generator = 2;
pub(crate) const LOOP_END_OFFSET: Generator = 3;
pub(crate) const START_COARSE_OFFSET: Generator = 4;
pub(crate) const MOD_LFO_TO_PITCH: Generator = 5;
pub(crate) const VIBRATO_DEPTH: Generator = 6;
pub(crate) const MOD_ENVELOPE_TO_PITCH: Generator = 7;
pub(crate) const CUTOFF: Generator = 8;
pub(crate) const RESONANCE: Generator = 9;
pub(crate) const MOD_LFO_TO_CUTOFF: Generator = 10;
pub(crate) const MOD_ENVELOPE_TO_CUTOFF: Generator = 11;
pub(crate) const END_COARSE_OFFSET: Generator = 12;
pub(crate) const MOD_LFO_TO_VOLUME: Generator = 13;
pub(crate) const CHORUS_SEND: Generator = 15;
pub(crate) const REVERB_SEND: Generator = 16;
pub(crate) const PAN: Generator = 17;
pub(crate) const MOD_LFO_DELAY: Generator = 21;
pub(crate) const MOD_LFO_RATE: Generator = 22;
pub(crate) const VIBRATO_DELAY: Generator = 23;
pub(crate) const VIBRATO_RATE: Generator = 24;
pub(crate) const MOD_DELAY: Generator = 25;
pub(crate) const MOD_ATTACK: Generator = 26;
pub(crate) const MOD_HOLD: Generator = 27;
pub(crate) const MOD_DECAY: Generator = 28;
pub(crate) const MOD_SUSTAIN: Generator = 29;
pub(crate) const MOD_RELEASE: Generator = 30;
pub(crate) const DELAY: Generator = 33;
pub(crate) const ATTACK: Generator = 34;
pub(crate) const HOLD: Generator = 35;
pub(crate) const DECAY: Generator = 36;
pub(crate) const SUSTAIN: Generator = 37;
pub(crate) const RELEASE: Generator = 38;
pub(crate) const KEY_TO_DECAY: Generator = 40;
pub(crate) const INSTRUMENT: Generator = 41;
pub(crate) const KEYS: Generator = 43;
pub(crate) const VELOCITIES: Generator = 44;
pub(crate) const LOOP_START_COARSE_OFFSET: Generator = 45;
pub(crate) const ATTENUATION: Generator = 48;
pub(crate) const LOOP_END_COARSE_OFFSET: Generator = 50;
pub(crate) const COARSE_TUNE: Generator = 51;
pub(crate) const FINE_TUNE: Generator = 52;
pub(crate) const SAMPLE: Generator = 53;
pub(crate) const LOOP_MODE: Generator = 54;
pub(crate) const SCALE_TUNING: Generator = 56;
pub(crate) const EXCLUSIVE_CLASS: Generator = 57;
pub(crate) const ROOT_KEY: Generator = 58;
pub(crate) const GENERATORS: usize = 59;

/// The cutoff, in cents, at which the format says that the filter has no effect.
pub(crate) const OPEN_CUTOFF: i16 = 13_500;

/// The delays and the stages of both envelopes, in timecents.
pub(crate) const TIMES: [Generator; 12] = [
    MOD_LFO_DELAY,
    VIBRATO_DELAY,
    MOD_DELAY,
    MOD_ATTACK,
    MOD_HOLD,
    MOD_DECAY,
    MOD_RELEASE,
    DELAY,
    ATTACK,
    HOLD,
    DECAY,
    RELEASE,
];

/// The fine and coarse offsets of a sample's start, end, loop start and loop end.
pub(crate) const OFFSETS: [[Generator; 2]; 4] = [
    [START_OFFSET, START_COARSE_OFFSET],
    [END_OFFSET, END_COARSE_OFFSET],
    [LOOP_START_OFFSET, LOOP_START_COARSE_OFFSET],
    [LOOP_END_OFFSET, LOOP_END_COARSE_OFFSET],
];

/// The value of every generator.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Zone(pub [i16; GENERATORS]);

impl Zone {
    /// What a preset's zone starts from: its values are added to an instrument's.
    pub const NEUTRAL: Self = {
        let mut values = [0; GENERATORS];
        values[KEYS] = 0x7F00;
        values[VELOCITIES] = 0x7F00;
        Self(values)
    };

    /// What an instrument's zone starts from.
    pub const DEFAULT: Self = {
        let mut values = Self::NEUTRAL.0;
        let mut index = 0;
        while index < TIMES.len() {
            values[TIMES[index]] = -12_000;
            index += 1;
        }
        values[CUTOFF] = OPEN_CUTOFF;
        values[SCALE_TUNING] = 100;
        values[ROOT_KEY] = -1;
        Self(values)
    };

    /// The lowest and highest of `KEYS` or `VELOCITIES`.
    pub fn range(&self, generator: Generator) -> [u8; 2] {
        self.0[generator].to_le_bytes()
    }

    pub fn set_range(&mut self, generator: Generator, range: [u8; 2]) {
        self.0[generator] = i16::from_le_bytes(range);
    }

    fn shared_range(&self, other: &Self, generator: Generator) -> [u8; 2] {
        let (ours, theirs) = (self.range(generator), other.range(generator));
        [ours[0].max(theirs[0]), ours[1].min(theirs[1])]
    }

    /// Whether some note plays both zones.
    pub fn overlaps(&self, other: &Self) -> bool {
        [KEYS, VELOCITIES].into_iter().all(|generator| {
            let [low, high] = self.shared_range(other, generator);
            low <= high
        })
    }

    pub fn loops(&self) -> bool {
        self.0[LOOP_MODE] & 1 == 1
    }

    /// An instrument's zone as a zone of a preset plays it.
    pub fn under(mut self, preset: &Self) -> Self {
        for generator in [KEYS, VELOCITIES] {
            self.set_range(generator, self.shared_range(preset, generator));
        }
        let additive =
            (5..=11)
                .chain(13..=40)
                .chain([ATTENUATION, COARSE_TUNE, FINE_TUNE, SCALE_TUNING]);
        for generator in additive {
            self.0[generator] = self.0[generator].saturating_add(preset.0[generator]);
        }
        self
    }
}

/// Where a sample lies among the points of a font, and its pitch.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
    pub loop_start: u32,
    pub loop_end: u32,
    pub rate: u32,
    pub root: u8,
    pub cents: i8,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Region {
    pub zone: Zone,
    pub span: Span,
}
