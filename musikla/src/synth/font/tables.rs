//! The presets, instruments and sample headers of a font, read and checked.

use std::collections::BTreeMap;

use super::PresetId;
use super::region::*;
use super::riff::{self, Chunk, Source, u16_at, u32_at};

/// Indices are 16 bits wide, so no table can use more records.
const MOST_RECORDS: u64 = 65_537;

pub(super) struct SampleHeader {
    pub name: String,
    /// For a compressed sample, the start and end count bytes and the loop counts from its start.
    pub span: Span,
    pub compressed: bool,
    /// The sample is in a sound card's memory, not in the file.
    pub in_rom: bool,
}

pub(super) struct Tables {
    pub presets: BTreeMap<PresetId, Vec<Zone>>,
    pub instruments: Vec<Vec<Zone>>,
    pub samples: Vec<SampleHeader>,
    pub points: Chunk,
}

/// How presets and instruments differ in their otherwise equal layout.
struct Level {
    noun: &'static str,
    bag_field: usize,
    base: Zone,
    /// The generator that points to the next level down.
    link: Generator,
}

const PRESETS: Level = Level {
    noun: "preset",
    bag_field: 24,
    base: Zone::NEUTRAL,
    link: INSTRUMENT,
};
const INSTRUMENTS: Level = Level {
    noun: "instrument",
    bag_field: 20,
    base: Zone::DEFAULT,
    link: SAMPLE,
};

impl Tables {
    pub fn read(source: &mut dyn Source) -> Result<Self, String> {
        let lists = riff::lists(source)?;
        let points = riff::find(
            &riff::children(source, riff::find(&lists, "sdta")?)?,
            "smpl",
        )?;
        let chunks = riff::children(source, riff::find(&lists, "pdta")?)?;
        let mut table = |id: &str, record: u64| {
            let Chunk { start, size, .. } = riff::find(&chunks, id)?;
            if size == 0 || size % record != 0 || size / record > MOST_RECORDS {
                return Err(format!(
                    "its `{id}` chunk has an impossible size of {size} bytes"
                ));
            }
            riff::read(source, start, size)
        };

        let samples = table("shdr", 46)?;
        let samples: Vec<_> = samples[..samples.len() - 46]
            .chunks(46)
            .map(sample_header)
            .collect();
        let (headers, bags, generators) =
            (table("inst", 22)?, table("ibag", 4)?, table("igen", 4)?);
        let instruments =
            INSTRUMENTS.zones(headers.chunks(22), &bags, &generators, samples.len())?;
        let (headers, bags, generators) =
            (table("phdr", 38)?, table("pbag", 4)?, table("pgen", 4)?);
        let zones = PRESETS.zones(headers.chunks(38), &bags, &generators, instruments.len())?;
        let ids = headers.chunks(38).map(|header| PresetId {
            bank: u16_at(header, 22),
            program: u16_at(header, 20),
        });
        // Of two presets with one number, the first counts.
        let presets: BTreeMap<_, _> = ids.zip(zones).rev().collect();
        if presets.is_empty() {
            return Err("it has no presets".into());
        }

        let tables = Self {
            presets,
            instruments,
            samples,
            points,
        };
        tables
            .instruments
            .iter()
            .flatten()
            .try_for_each(|zone| tables.check(zone))?;
        Ok(tables)
    }

    pub fn sample_of(&self, zone: &Zone) -> &SampleHeader {
        &self.samples[usize::from(zone.0[SAMPLE] as u16)]
    }

    fn check(&self, zone: &Zone) -> Result<(), String> {
        let SampleHeader {
            name,
            span,
            compressed,
            in_rom,
        } = self.sample_of(zone);
        if *in_rom {
            return Ok(());
        }
        let available = self.points.size / if *compressed { 1 } else { 2 };
        if span.start > span.end || u64::from(span.end) > available {
            return Err(format!(
                "its sample \"{name}\" lies outside the sample data"
            ));
        }
        if !(1..=1_000_000).contains(&span.rate) {
            return Err(format!(
                "its sample \"{name}\" has a rate of {} Hz",
                span.rate
            ));
        }
        // Many good fonts bend the rule that a loop has 32 points, so only refuse what cannot be played.
        let [.., loop_start, loop_end] = addresses(zone, span);
        let length = loop_end - loop_start;
        if zone.loops() && (1..4).contains(&length) && highest_step(zone, span) > length as f64 {
            return Err(format!(
                "its sample \"{name}\" has a loop of only {length} points"
            ));
        }
        Ok(())
    }
}

/// The start, end, loop start and loop end of a sample, moved by a zone's offsets.
pub(super) fn addresses(zone: &Zone, span: &Span) -> [i64; 4] {
    let plain = [span.start, span.end, span.loop_start, span.loop_end];
    std::array::from_fn(|index| {
        let [fine, coarse] = OFFSETS[index].map(|generator| i64::from(zone.0[generator]));
        i64::from(plain[index]) + fine + 32_768 * coarse
    })
}

/// How many points pass in one frame at 44.1 kHz, on the zone's highest key.
fn highest_step(zone: &Zone, span: &Span) -> f64 {
    let root = u8::try_from(zone.0[ROOT_KEY]).unwrap_or(span.root);
    let keys = f64::from(zone.range(KEYS)[1].min(127)) - f64::from(root);
    let semitones = keys * f64::from(zone.0[SCALE_TUNING]) / 100.0 + f64::from(zone.0[COARSE_TUNE]);
    f64::from(span.rate) / 44_100.0 * (semitones / 12.0).exp2()
}

impl Level {
    /// The zones of each header but the terminator, with the global zone folded into the others.
    fn zones<'a>(
        &self,
        headers: impl Iterator<Item = &'a [u8]>,
        bags: &[u8],
        generators: &[u8],
        targets: usize,
    ) -> Result<Vec<Vec<Zone>>, String> {
        let headers: Vec<_> = headers.collect();
        let each = headers.windows(2).map(|pair| {
            let damaged =
                |what| format!("its {} \"{}\" points to {what}", self.noun, name(pair[0]));
            let [first, last] =
                [pair[0], pair[1]].map(|header| usize::from(u16_at(header, self.bag_field)));
            if first > last || 4 * last >= bags.len() {
                return Err(damaged("zones that do not exist"));
            }
            let (mut global, mut zones) = (self.base, Vec::new());
            for bag in first..last {
                let [from, to] = [bag, bag + 1].map(|bag| 4 * usize::from(u16_at(bags, 4 * bag)));
                let settings = generators
                    .get(from..to)
                    .ok_or_else(|| damaged("settings that do not exist"))?;
                let (mut zone, mut target) = (global, None);
                for setting in settings.chunks(4) {
                    let (generator, value) = (usize::from(u16_at(setting, 0)), u16_at(setting, 2));
                    if let Some(slot) = zone.0.get_mut(generator) {
                        *slot = value as i16;
                    }
                    if generator == self.link {
                        target = Some(usize::from(value));
                    }
                }
                match target {
                    Some(target) if target >= targets => {
                        return Err(damaged("a sound that does not exist"));
                    }
                    Some(_) => zones.push(zone),
                    None if bag == first => global = zone,
                    None => {}
                }
            }
            Ok(zones)
        });
        each.collect()
    }
}

fn sample_header(record: &[u8]) -> SampleHeader {
    let kind = u16_at(record, 44);
    SampleHeader {
        name: name(record),
        span: Span {
            start: u32_at(record, 20),
            end: u32_at(record, 24),
            loop_start: u32_at(record, 28),
            loop_end: u32_at(record, 32),
            rate: u32_at(record, 36),
            // Unpitched samples say 255, and play as if recorded at middle C.
            root: if record[40] > 127 { 60 } else { record[40] },
            cents: record[41] as i8,
        },
        compressed: kind & 0x10 != 0,
        in_rom: kind & 0x8000 != 0,
    }
}

fn name(record: &[u8]) -> String {
    let text = record[..20]
        .split(|&byte| byte == 0)
        .next()
        .unwrap_or_default();
    text.trim_ascii().escape_ascii().to_string()
}
