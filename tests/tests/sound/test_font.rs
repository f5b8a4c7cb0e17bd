//! A small SF2 of one sine wave, written from the format's specification.

use std::f64::consts::TAU;

use musikla::synth::{SoundFont, SoundSettings};

/// One preset of one instrument. As it comes, it is an organ that plays pure tones in tune.
#[derive(Clone)]
pub struct TestFont {
    pub bank: u16,
    pub program: u16,
    /// The sample has 1000 points, with a cycle of 100.
    pub loop_points: [u32; 2],
    /// The generators of the preset's zone, and of each of the instrument's.
    pub preset_zone: Vec<(u16, i16)>,
    pub zones: Vec<Vec<(u16, i16)>>,
}

pub const TREMOLO: u16 = 13;
pub const PAN: u16 = 17;
pub const RELEASE: u16 = 38;
pub const COARSE_TUNE: u16 = 51;
pub const EXCLUSIVE_CLASS: u16 = 57;

impl Default for TestFont {
    fn default() -> Self {
        Self {
            bank: 0,
            program: 0,
            loop_points: [100, 900],
            preset_zone: Vec::new(),
            zones: vec![Vec::new()],
        }
    }
}

/// Settings that play every part in pure tones, with no effects.
pub fn sines() -> SoundSettings {
    crate::analysis::dry(TestFont::default().font())
}

pub fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_le_bytes(), body].concat()
}

fn words(values: impl IntoIterator<Item = u16>) -> Vec<u8> {
    values.into_iter().flat_map(u16::to_le_bytes).collect()
}

fn name(text: &str) -> Vec<u8> {
    format!("{text:\0<20}").into_bytes()
}

impl TestFont {
    pub fn font(&self) -> SoundFont {
        SoundFont::from_bytes(self.bytes()).unwrap()
    }

    pub fn bytes(&self) -> Vec<u8> {
        let sine = (0..1000)
            .map(|point| (16_000.0 * (TAU * f64::from(point) / 100.0).sin()) as i16 as u16);
        let points = words(sine.chain([0; 46]));
        let settings = |zone: &[(u16, i16)]| {
            words(
                zone.iter()
                    .flat_map(|&(generator, value)| [generator, value as u16]),
            )
        };

        let (mut bags, mut generators) = (words([0, 0]), Vec::new());
        for zone in &self.zones {
            let looped_sample = words([54, 1, 53, 0]);
            generators.extend([settings(zone), looped_sample].concat());
            bags.extend(words([generators.len() as u16 / 4, 0]));
        }
        let addresses =
            [0, 1000, self.loop_points[0], self.loop_points[1], 44_000].map(u32::to_le_bytes);
        let presets = [
            name("sine"),
            words([self.program, self.bank, 0, 0, 0, 0, 0, 0, 0]),
            name("EOP"),
            words([0, 0, 1, 0, 0, 0, 0, 0, 0]),
        ];
        let tables = [
            b"pdta".to_vec(),
            chunk(b"phdr", &presets.concat()),
            chunk(
                b"pbag",
                &words([0, 0, self.preset_zone.len() as u16 + 1, 0]),
            ),
            chunk(b"pmod", &[0; 10]),
            chunk(
                b"pgen",
                &[settings(&self.preset_zone), words([41, 0, 0, 0])].concat(),
            ),
            chunk(
                b"inst",
                &[
                    name("sine"),
                    words([0]),
                    name("EOI"),
                    words([self.zones.len() as u16]),
                ]
                .concat(),
            ),
            chunk(b"ibag", &bags),
            chunk(b"imod", &[0; 10]),
            chunk(b"igen", &[generators, words([0, 0])].concat()),
            chunk(
                b"shdr",
                &[
                    name("sine"),
                    addresses.concat(),
                    vec![69, 0, 0, 0, 1, 0],
                    vec![0; 46],
                ]
                .concat(),
            ),
        ];
        let lists = [
            b"sfbk".to_vec(),
            chunk(
                b"LIST",
                &[b"INFO".to_vec(), chunk(b"ifil", &words([2, 1]))].concat(),
            ),
            chunk(
                b"LIST",
                &[b"sdta".to_vec(), chunk(b"smpl", &points)].concat(),
            ),
            chunk(b"LIST", &tables.concat()),
        ];
        chunk(b"RIFF", &lists.concat())
    }
}
