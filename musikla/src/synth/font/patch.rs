//! One instrument, written as an SF2 of its own for rustysynth.
//!
//! rustysynth never sees a user's file: only these fonts, whose every index we have made.

use std::io::Read;
use std::sync::Arc;

use super::region::*;

/// The silence that the format asks for after each sample, in points.
const PADDING: usize = 46;

/// rustysynth reads out of bounds when one step is longer than a loop, so shorter ones are unrolled.
const SHORTEST_LOOP: u32 = 512;

/// The most sample data of one instrument, in bytes.
const LARGEST: usize = 1 << 30;

/// An instrument that is ready to play.
pub(crate) struct Patch {
    /// Its font, bank and program, for errors.
    pub name: String,
    pub font: Arc<rustysynth::SoundFont>,
    /// What the instrument itself sends to the reverb and the chorus, from 0 to 1.
    pub sends: [f32; 2],
    pub volume: f32,
    /// A bit for each key whose sound another can cut off, as with a hi-hat.
    pub exclusive_keys: u128,
}

/// The samples and regions of an instrument in the making.
pub(crate) struct Draft {
    /// 16-bit points, little-endian.
    points: Vec<u8>,
    regions: Vec<Region>,
    volume: f32,
}

impl Draft {
    /// `volume` is the factor on all of its sound.
    pub fn new(volume: f32) -> Self {
        Self {
            points: vec![0; 2 * PADDING],
            regions: Vec::new(),
            volume,
        }
    }

    /// Stores a sample and returns the index of its first point.
    pub fn add_points(&mut self, points: &[u8]) -> Result<u32, String> {
        let start = self.points.len();
        if start + points.len() > LARGEST {
            return Err("its samples take more than 1 GiB".into());
        }
        self.points.extend_from_slice(points);
        self.points.extend_from_slice(&[0; 2 * PADDING]);
        Ok((start / 2) as u32)
    }

    /// Adds a region whose span lies within the points stored so far.
    pub fn add_region(&mut self, mut zone: Zone, mut span: Span) -> Result<(), String> {
        if !zone.loops() || span.loop_start >= span.loop_end {
            zone.0[LOOP_MODE] = 0;
            (span.loop_start, span.loop_end) = (span.start, span.start);
        } else {
            span.start = span.start.min(span.loop_end - 1);
            if span.loop_end - span.loop_start < SHORTEST_LOOP {
                span = self.unroll(span)?;
            }
        }
        tame(&mut zone);
        self.regions.push(Region { zone, span });
        Ok(())
    }

    fn unroll(&mut self, span: Span) -> Result<Span, String> {
        let bytes = |from: u32, to: u32| &self.points[2 * from as usize..2 * to as usize];
        let first = span.start.min(span.loop_start);
        let length = span.loop_end - span.loop_start;
        let copies = SHORTEST_LOOP.div_ceil(length);
        let points = [
            bytes(first, span.loop_start),
            &bytes(span.loop_start, span.loop_end).repeat(copies as usize),
            bytes(span.loop_end, span.end.max(span.loop_end)),
        ]
        .concat();
        let at = self.add_points(&points)?;
        let loop_start = at + (span.loop_start - first);
        Ok(Span {
            start: at + (span.start - first),
            end: at + (points.len() / 2) as u32,
            loop_start,
            loop_end: loop_start + copies * length,
            ..span
        })
    }

    pub fn finish(mut self, name: &str) -> Result<Patch, String> {
        if self.regions.is_empty() {
            // rustysynth refuses an instrument with no region, so give it a silent one.
            let span = Span {
                end: 1,
                rate: 44_100,
                root: 60,
                ..Span::default()
            };
            self.add_region(Zone::DEFAULT, span)?;
        }
        self.separate_layers();
        let sends = [REVERB_SEND, CHORUS_SEND].map(|send| {
            let permille = self
                .regions
                .iter()
                .map(|region| f32::from(region.zone.0[send]));
            (permille.sum::<f32>() / self.regions.len() as f32 / 1000.0).clamp(0.0, 1.0)
        });

        let info = chunk(b"LIST", &[b"INFO", &chunk(b"ifil", &[&[2, 0, 1, 0]])]);
        let tables = self.tables()?;
        let size = self.points.len();
        let head = [
            &header(b"RIFF", 4 + info.len() + 20 + size + tables.len())[..],
            b"sfbk",
            &info,
            &header(b"LIST", 12 + size),
            b"sdta",
            &header(b"smpl", size),
        ]
        .concat();
        let mut file = head.as_slice().chain(&self.points[..]).chain(&tables[..]);
        let font = rustysynth::SoundFont::new(&mut file).map_err(|error| error.to_string())?;
        Ok(Patch {
            name: name.into(),
            font: Arc::new(font),
            sends,
            volume: self.volume,
            exclusive_keys: self.exclusive_keys(),
        })
    }

    fn exclusive_keys(&self) -> u128 {
        let zones = self.regions.iter().map(|region| &region.zone);
        zones
            .filter(|zone| zone.0[EXCLUSIVE_CLASS] != 0)
            .map(|zone| zone.range(KEYS))
            .flat_map(|[low, high]| low..=high.min(127))
            .fold(0, |keys, key| keys | 1 << key)
    }

    /// In rustysynth the layers of one note cut each other off if they share an exclusive class,
    /// which leaves half of a stereo hi-hat. Each layer gets a class of its own.
    fn separate_layers(&mut self) {
        for index in (0..self.regions.len()).rev() {
            let zone = self.regions[index].zone;
            let class = zone.0[EXCLUSIVE_CLASS];
            if class != 0 {
                let earlier = self.regions[..index].iter();
                let layer = earlier.filter(|other| {
                    other.zone.0[EXCLUSIVE_CLASS] == class && other.zone.overlaps(&zone)
                });
                let layer = layer.take(255).count() as i16;
                self.regions[index].zone.0[EXCLUSIVE_CLASS] = class + 128 * layer;
            }
        }
    }

    /// The `pdta` list: one preset, of one instrument, with a sample header for each region.
    fn tables(&self) -> Result<Vec<u8>, String> {
        let too_large = |_| "it has more than 65,535 settings".to_owned();
        let (mut bags, mut generators, mut samples) = (vec![0; 4], Vec::new(), Vec::new());
        for (index, Region { zone, span }) in self.regions.iter().enumerate() {
            for generator in (0..GENERATORS).filter(|&at| zone.0[at] != Zone::DEFAULT.0[at]) {
                generators.extend(pair(generator as u16, zone.0[generator] as u16));
            }
            generators.extend(pair(SAMPLE as u16, index as u16));
            bags.extend(pair(
                u16::try_from(generators.len() / 4).map_err(too_large)?,
                0,
            ));
            samples.extend([0; 20]);
            for field in [
                span.start,
                span.end,
                span.loop_start,
                span.loop_end,
                span.rate,
            ] {
                samples.extend(field.to_le_bytes());
            }
            samples.extend([span.root, span.cents as u8, 0, 0, 1, 0]);
        }
        let regions = (self.regions.len() as u16).to_le_bytes();
        Ok(chunk(
            b"LIST",
            &[
                b"pdta",
                &chunk(b"phdr", &[&[0; 38 + 24], &[1, 0], &[0; 12]]),
                &chunk(b"pbag", &[&pair(0, 0), &pair(1, 0)]),
                &chunk(b"pmod", &[&[0; 10]]),
                &chunk(b"pgen", &[&pair(INSTRUMENT as u16, 0), &pair(0, 0)]),
                &chunk(b"inst", &[&[0; 22 + 20], &regions]),
                &chunk(b"ibag", &[&bags]),
                &chunk(b"imod", &[&[0; 10]]),
                &chunk(b"igen", &[&generators, &pair(0, 0)]),
                &chunk(b"shdr", &[&samples, &[0; 46]]),
            ],
        ))
    }
}

/// Brings a zone's values into range, clears those that its span holds, and turns off idle work.
fn tame(zone: &mut Zone) {
    let values = &mut zone.0;
    for generator in OFFSETS.into_iter().flatten().chain([SAMPLE, INSTRUMENT]) {
        values[generator] = 0;
    }
    for generator in TIMES {
        values[generator] = values[generator].clamp(-12_000, 8_000);
    }
    values[EXCLUSIVE_CLASS] &= 127;
    values[RESONANCE] = values[RESONANCE].clamp(0, 960);
    values[CUTOFF] = values[CUTOFF].max(1_500);
    // rustysynth ignores a tremolo of negative depth, which differs only in its phase.
    values[MOD_LFO_TO_VOLUME] = values[MOD_LFO_TO_VOLUME].saturating_abs().min(960);
    // rustysynth runs an open filter too, at 40% of a voice's cost, unless it lies past Nyquist.
    let moves = values[MOD_LFO_TO_CUTOFF] != 0 || values[MOD_ENVELOPE_TO_CUTOFF] != 0;
    if values[CUTOFF] >= OPEN_CUTOFF && values[RESONANCE] == 0 && !moves {
        values[CUTOFF] = 18_000;
    }
    // Likewise an oscillator that drives nothing, unless it is too slow ever to move.
    if [MOD_LFO_TO_PITCH, MOD_LFO_TO_CUTOFF, MOD_LFO_TO_VOLUME].map(|depth| values[depth]) == [0; 3]
    {
        values[MOD_LFO_RATE] = -20_000;
    }
}

fn pair(first: u16, second: u16) -> [u8; 4] {
    (u32::from(second) << 16 | u32::from(first)).to_le_bytes()
}

fn header(id: &[u8; 4], size: usize) -> Vec<u8> {
    [*id, (size as u32).to_le_bytes()].concat()
}

fn chunk(id: &[u8; 4], body: &[&[u8]]) -> Vec<u8> {
    let body = body.concat();
    [header(id, body.len()), body].concat()
}
