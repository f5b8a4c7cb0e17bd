//! A font file, whose samples are read one instrument at a time.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::patch::Draft;
use super::region::*;
use super::riff::{self, Source};
use super::tables::{SampleHeader, Tables, addresses};
use super::{DRUM_BANK, PresetId};
use crate::synth::{cores, decode};

/// Brings the common fonts to about the level of the built-in one.
const VOLUME: f32 = 0.6;

const MOST_REGIONS: usize = 16_384;

/// Bounds the work of pairing a preset's zones with those of its instruments.
const MOST_PAIRS: usize = 1 << 20;

pub(super) struct Bank {
    source: Mutex<Box<dyn Source>>,
    tables: Tables,
}

impl Bank {
    pub fn open(mut source: Box<dyn Source>) -> Result<Self, String> {
        let tables = Tables::read(&mut *source)?;
        Ok(Self {
            source: Mutex::new(source),
            tables,
        })
    }

    pub fn is_compressed(&self) -> bool {
        self.tables.samples.iter().any(|sample| sample.compressed)
    }

    fn has(&self, id: PresetId) -> bool {
        self.tables.presets.contains_key(&id)
    }

    /// The preset that stands in for `id`: its General MIDI form, else the font's first.
    pub fn nearest(&self, id: PresetId) -> PresetId {
        let general = match id.bank {
            DRUM_BANK => PresetId { program: 0, ..id },
            _ => PresetId { bank: 0, ..id },
        };
        let mut choices = [id, general]
            .into_iter()
            .chain(self.tables.presets.keys().copied());
        choices.find(|&id| self.has(id)).unwrap_or(id)
    }

    pub fn draft(&self, id: PresetId) -> Result<Draft, String> {
        let zones = self.zones(id)?;
        let mut samples: BTreeMap<i16, _> = BTreeMap::new();
        for zone in &zones {
            samples
                .entry(zone.0[SAMPLE])
                .or_insert((self.tables.sample_of(zone), Ok(Vec::new())));
        }
        if self.is_compressed() {
            let jobs = samples.values_mut();
            cores::share(
                cores::available(),
                jobs,
                |(header, points)| *points = self.points(header),
                || (),
            );
        }

        let mut draft = Draft::new(VOLUME);
        let mut places = BTreeMap::new();
        for (index, (header, points)) in samples {
            let points = if self.is_compressed() {
                points?
            } else {
                self.points(header)?
            };
            places.insert(index, (draft.add_points(&points)?, points.len() as i64 / 2));
        }
        for zone in zones {
            let (at, length) = places[&zone.0[SAMPLE]];
            let SampleHeader {
                mut span,
                compressed,
                ..
            } = *self.tables.sample_of(&zone);
            if compressed {
                (span.start, span.end) = (0, length as u32);
            }
            let place =
                |address: i64| at + (address - i64::from(span.start)).clamp(0, length) as u32;
            let [start, end, loop_start, loop_end] = addresses(&zone, &span).map(place);
            if start < end {
                draft.add_region(
                    zone,
                    Span {
                        start,
                        end,
                        loop_start,
                        loop_end,
                        ..span
                    },
                )?;
            }
        }
        Ok(draft)
    }

    /// Every zone that the preset plays, with the preset's own settings added in.
    fn zones(&self, id: PresetId) -> Result<Vec<Zone>, String> {
        let pairs = self
            .tables
            .presets
            .get(&id)
            .into_iter()
            .flatten()
            .flat_map(|outer| {
                let inner = &self.tables.instruments[usize::from(outer.0[INSTRUMENT] as u16)];
                inner.iter().map(move |inner| (outer, inner))
            });
        let mut zones = Vec::new();
        for (count, (outer, inner)) in pairs.enumerate() {
            if count == MOST_PAIRS || zones.len() == MOST_REGIONS {
                return Err(format!("it has more than {MOST_REGIONS} regions"));
            }
            if inner.overlaps(outer) && !self.tables.sample_of(inner).in_rom {
                zones.push(inner.under(outer));
            }
        }
        Ok(zones)
    }

    /// A sample as 16-bit little-endian points.
    fn points(&self, header: &SampleHeader) -> Result<Vec<u8>, String> {
        let width = if header.compressed { 1 } else { 2 };
        let start = self.tables.points.start + width * u64::from(header.span.start);
        let size = width * u64::from(header.span.end - header.span.start);
        let bytes = riff::read(
            &mut **self.source.lock().unwrap_or_else(PoisonError::into_inner),
            start,
            size,
        )?;
        if header.compressed && size > 0 {
            let recording = decode::decode(bytes.into())
                .map_err(|cause| format!("its sample \"{}\" is damaged: {cause}", header.name))?;
            let points = recording
                .frames
                .iter()
                .map(|frame| (frame[0] * 32_768.0) as i16);
            return Ok(points.flat_map(i16::to_le_bytes).collect());
        }
        Ok(bytes)
    }
}
