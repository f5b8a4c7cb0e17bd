//! The beats and notes of one track.

use musikla_syntax::sheet::{Bar, Item, Note, Notices, Spelled, Ties, Wholes, Written, marks};

use super::effects;
use super::fields::{Fields, Read, Version};
use super::header::{self, Track};
use crate::format::reading::Place;

const TIED: u8 = 2;
const DEAD: u8 = 3;
const FORTE: u8 = 6;
/// The controllers for volume and balance, each with the step at which it needs no setting.
const MIX: [(u8, u8); 2] = [(7, 13), (10, 8)];

pub(super) struct TrackReader {
    pub track: Track,
    pub bars: Vec<Bar>,
    /// By voice and string, the last fret, which a tied note takes.
    frets: [[Option<u8>; 7]; 2],
}

/// Where the notes of a beat go.
struct Beat<'a> {
    bar: &'a mut Bar,
    voice: usize,
    offset: Wholes,
    length: Wholes,
    sharps: i8,
}

fn mix(controller: u8, step: u8) -> Item {
    Item::Control(controller, step.saturating_mul(8).min(127))
}

impl TrackReader {
    pub fn new(track: Track) -> Self {
        Self {
            track,
            bars: Vec::new(),
            frets: Default::default(),
        }
    }

    pub fn bar(
        &mut self,
        fields: &mut Fields<'_>,
        mut bar: Bar,
        sharps: i8,
        notices: &mut Notices<Place>,
    ) -> Read {
        if self.bars.is_empty() {
            bar.push(Wholes::ZERO, Item::Sound(self.track.channel.sound));
            for ((controller, _), step) in MIX
                .into_iter()
                .zip(self.track.channel.mix)
                .filter(|((_, usual), step)| step != usual)
            {
                bar.push(Wholes::ZERO, mix(controller, step));
            }
        }
        let is_five = fields.since(Version::Five);
        for voice in 0..=usize::from(is_five) {
            let mut beat = Beat {
                bar: &mut bar,
                voice,
                offset: Wholes::ZERO,
                length: Wholes::ZERO,
                sharps,
            };
            for _ in 0..fields.count("beats")? {
                self.beat(fields, &mut beat, notices)?;
            }
        }
        // The line break, which the last bar may lack.
        fields.skip_if(is_five && !fields.is_at_end(), 1)?;
        self.bars.push(bar);
        Ok(())
    }

    fn beat(
        &mut self,
        fields: &mut Fields<'_>,
        beat: &mut Beat<'_>,
        notices: &mut Notices<Place>,
    ) -> Read {
        let flags = fields.byte()?;
        let has = |flag: u8| flags & flag != 0;
        let is_placeholder = fields.byte_if(has(0x40))? == Some(0);
        beat.length = length(fields, has(0x01), has(0x20))?;
        if has(0x02) {
            notices.skip(fields.place(), "chord diagrams are not kept");
            effects::skip_chord(fields)?;
        }
        if has(0x04) {
            notices.skip(fields.place(), "annotations are not kept");
            fields.text()?;
        }
        if has(0x08) {
            effects::skip_on_beat(fields, notices)?;
        }
        if has(0x10) {
            self.mix_change(fields, beat)?;
        }
        let strings = fields.byte()?;
        for string in (0..self.track.string_count).filter(|string| strings & (0x40 >> string) != 0)
        {
            self.note(fields, beat, string, notices)?;
        }
        if fields.since(Version::Five) {
            let display = fields.short()?;
            fields.skip_if(display & 0x800 != 0, 1)?;
        }
        if !is_placeholder {
            beat.offset += beat.length;
            // Rests that run past the bar line take no time.
            if strings != 0 {
                beat.bar.length = beat.bar.length.max(beat.offset);
            }
        }
        Ok(())
    }

    fn mix_change(&mut self, fields: &mut Fields<'_>, beat: &mut Beat<'_>) -> Read {
        let is_five = fields.since(Version::Five);
        // A value that does not change is negative.
        let value = |fields: &mut Fields<'_>| Ok(Some(fields.byte()?).filter(|value| *value < 128));
        if let Some(program) = value(fields)? {
            self.track.channel.sound.program = program;
            beat.bar
                .push(beat.offset, Item::Sound(self.track.channel.sound));
        }
        fields.skip_if(is_five, 16)?;
        let levels: Vec<Option<u8>> = (0..6).map(|_| value(fields)).collect::<Read<_>>()?;
        for ((controller, _), step) in MIX.into_iter().zip(&levels) {
            if let Some(step) = step {
                beat.bar.push(beat.offset, mix(controller, *step));
            }
        }
        fields.skip_texts(is_five.into())?;
        let tempo = fields.int()?;
        if let Some(tempo) = header::tempo(tempo) {
            beat.bar.push(beat.offset, Item::Tempo(tempo));
        }
        // How long each change takes, which tracks it concerns, the wah pedal and an effect's name.
        fields.skip(levels.iter().flatten().count())?;
        fields.skip_if(tempo >= 0, 1 + usize::from(fields.since(Version::FiveOne)))?;
        fields.skip(usize::from(fields.since(Version::Four)) + usize::from(is_five))?;
        fields.skip_texts(if fields.since(Version::FiveOne) { 2 } else { 0 })
    }

    fn note(
        &mut self,
        fields: &mut Fields<'_>,
        beat: &mut Beat<'_>,
        string: usize,
        notices: &mut Notices<Place>,
    ) -> Read {
        let (place, is_five) = (fields.place(), fields.since(Version::Five));
        let flags = fields.byte()?;
        let has = |flag: u8| flags & flag != 0;
        let kind = fields.byte_if(has(0x20))?;
        fields.skip_if(has(0x01) && !is_five, 2)?;
        let dynamic = fields.byte_if(has(0x10))?.unwrap_or(FORTE).clamp(1, 8);
        let fret = fields
            .byte_if(has(0x20))?
            .filter(|fret| *fret < 100)
            .unwrap_or(0);
        // The fingering, and in version 5 the share of its length that it sounds and its spelling.
        fields.skip_if(has(0x80), 2)?;
        fields.skip_if(is_five, if has(0x01) { 9 } else { 1 })?;
        let effects = if has(0x08) {
            effects::on_note(fields, notices)?
        } else {
            Default::default()
        };
        let mut marks = if effects.is_staccato {
            marks::STACCATO
        } else {
            0
        };
        if has(0x40) || has(0x02) && is_five {
            marks |= marks::ACCENT;
        }
        if kind == Some(DEAD) {
            notices.skip(place, "dead notes are played at their fret's pitch");
        }

        let is_tied = kind == Some(TIED);
        let last_fret = &mut self.frets[beat.voice][string];
        if is_tied && last_fret.is_none() {
            notices.fault(place, "a note that is tied to nothing is skipped");
            return Ok(());
        }
        let fret = *last_fret.insert(last_fret.filter(|_| is_tied).unwrap_or(fret));
        // Drum tracks have no tuning: the fret is the drum.
        let open = self
            .track
            .part
            .strings
            .get(string)
            .map(|open| open + self.track.part.capo);
        let key = open.unwrap_or(0).saturating_add(fret);
        if key > 127 {
            notices.fault(place, "a note above MIDI key 127 is skipped");
            return Ok(());
        }
        let note = Note {
            pitch: Spelled::in_key(key, beat.sharps),
            length: beat.length,
            velocity: (16 * dynamic).min(127),
            marks,
            string: if open.is_some() { string as u8 + 1 } else { 0 },
        };
        if let Some(key) = effects
            .grace_fret
            .map(|fret| open.unwrap_or(0).saturating_add(fret))
            .filter(|key| *key < 128)
        {
            let grace = Note {
                pitch: Spelled::in_key(key, beat.sharps),
                length: Wholes::ZERO,
                marks: marks::GRACE,
                ..note
            };
            beat.bar.push(beat.offset, Item::Note(grace));
        }
        let ties = Ties {
            lane: (8 * beat.voice + string) as u32,
            across_gap: is_tied,
            ..Ties::default()
        };
        beat.bar.items.push(Written {
            offset: beat.offset,
            item: Item::Note(note),
            ties,
        });
        Ok(())
    }
}

fn length(fields: &mut Fields<'_>, is_dotted: bool, is_tuplet: bool) -> Read<Wholes> {
    let (place, halvings) = (fields.place(), fields.byte()? as i8);
    if !(-2..=6).contains(&halvings) {
        return Err(place.fail(format!("{halvings} is not a note value")));
    }
    let plain = Wholes::new(if is_dotted { 3 } else { 2 }, 2 << (halvings + 2));
    Ok(match if is_tuplet { fields.int()? } else { 1 } {
        notes @ 1..=13 => plain * Wholes::new(1 << notes.ilog2(), notes.into()),
        _ => plain,
    })
}
