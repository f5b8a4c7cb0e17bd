//! One beat as the file has it: its value, its notes and the signs beside it.

use musikla_syntax::document::{
    ChordSymbol, Ends, Mark, Marks, Metronome, NoteValue, Sign, Tuplet, Wholes,
};
use musikla_syntax::notices::Notices;

use super::effects::{self, NoteEffects};
use super::fields::{FieldStream, Read, Version};
use crate::format::reading::FilePlace;

const TIED: u8 = 2;
const DEAD: u8 = 3;
const FORTE: u8 = 6;
/// The controllers for volume and balance, each with the step at which it needs no setting.
pub(super) const MIX: [(u8, u8); 2] = [(7, 13), (10, 8)];
/// The flags for 8va, 8vb, 15ma and 15mb.
const OTTAVAS: [(i16, i8); 4] = [(0x10, 1), (0x20, -1), (0x40, 2), (0x100, -2)];

pub(super) struct TrackBeat {
    pub value: NoteValue,
    pub tuplet: Option<Tuplet>,
    /// It only gives the cursor a place, and takes no time.
    pub is_placeholder: bool,
    pub notes: Vec<FrettedNote>,
    pub marks: Marks,
    pub signs: Vec<Sign>,
    /// The track's sound from here on.
    pub program: Option<u8>,
    /// As in [`Sign::OttavaStart`], or 0.
    pub ottava: i8,
}

pub(super) struct FrettedNote {
    pub place: FilePlace,
    /// From 0 for the highest.
    pub string: usize,
    pub fret: u8,
    pub is_tied: bool,
    /// From 1 for `ppp` to 8 for `fff`.
    pub dynamic: u8,
    pub effects: NoteEffects,
}

pub(super) fn mix(controller: u8, step: u8) -> Sign {
    Sign::Control(controller, step.saturating_mul(8).min(127))
}

/// The signs for a tempo in quarter notes a minute. A hidden one is only heard.
pub(super) fn tempo_signs(quarters: i32, name: Option<String>, is_hidden: bool) -> Vec<Sign> {
    let wholes_per_minute = Wholes::ratio(quarters.into(), 4);
    let tempo = (quarters > 0).then(|| Sign::Tempo {
        wholes_per_minute,
        mark: (!is_hidden).then(|| Metronome::in_beat(wholes_per_minute, NoteValue::plain(2))),
    });
    let name = name.filter(|_| !is_hidden);
    let name = name.map(|name| Sign::TempoName(name.into()));
    name.into_iter().chain(tempo).collect()
}

impl TrackBeat {
    pub fn read(
        fields: &mut FieldStream<'_>,
        string_count: usize,
        notices: &mut Notices<FilePlace>,
    ) -> Read<Self> {
        let flags = fields.byte()?;
        let has = |flag: u8| flags & flag != 0;
        let is_placeholder = fields.byte_if(has(0x40))? == Some(0);
        let value = note_value(fields, has(0x01))?;
        let mut beat = Self {
            value,
            tuplet: tuplet(if has(0x20) { fields.int()? } else { 1 }, value),
            is_placeholder,
            notes: Vec::new(),
            marks: Marks::NONE,
            signs: Vec::new(),
            program: None,
            ottava: 0,
        };
        if has(0x02) {
            let name = effects::chord_name(fields, notices)?;
            beat.signs.extend(name.map(|name| {
                ChordSymbol::parse(&name).map_or_else(|| Sign::Words(name.into()), Sign::Symbol)
            }));
        }
        if has(0x04) {
            (beat.signs).extend(fields.text()?.map(|words| Sign::Words(words.into())));
        }
        if has(0x08) {
            beat.marks = effects::on_beat(fields, notices)?;
        }
        if has(0x10) {
            beat.read_mix_change(fields)?;
        }
        let strings = fields.byte()?;
        for string in (0..string_count).filter(|string| strings & (0x40 >> string) != 0) {
            beat.notes.push(note(fields, string, notices)?);
        }
        if fields.since(Version::Five) {
            let display = fields.short()?;
            let ottava = OTTAVAS.iter().find(|(flag, _)| display & flag != 0);
            beat.ottava = ottava.map_or(0, |(_, octaves)| *octaves);
            fields.skip_if(display & 0x800 != 0, 1)?;
        }
        Ok(beat)
    }

    pub fn length(&self) -> Wholes {
        self.value.length() * self.tuplet.map_or(Wholes::ONE, Tuplet::ratio)
    }

    fn read_mix_change(&mut self, fields: &mut FieldStream<'_>) -> Read {
        let is_five = fields.since(Version::Five);
        // A value that does not change is negative.
        let value =
            |fields: &mut FieldStream<'_>| Ok(Some(fields.byte()?).filter(|value| *value < 128));
        self.program = value(fields)?;
        fields.skip_if(is_five, 16)?;
        let levels: Vec<Option<u8>> = (0..6).map(|_| value(fields)).collect::<Read<_>>()?;
        for ((controller, _), step) in MIX.into_iter().zip(&levels) {
            self.signs.extend(step.map(|step| mix(controller, step)));
        }
        let name = if is_five { fields.text()? } else { None };
        let tempo = fields.int()?;
        // How long each change takes.
        fields.skip(levels.iter().flatten().count() + usize::from(tempo >= 0))?;
        let hidden = fields.byte_if(tempo >= 0 && fields.since(Version::FiveOne))?;
        if tempo > 0 {
            (self.signs).extend(tempo_signs(tempo, name, hidden.unwrap_or(0) != 0));
        }
        // Which tracks it concerns, the wah pedal and an effect's name.
        fields.skip(usize::from(fields.since(Version::Four)) + usize::from(is_five))?;
        fields.skip_texts(if fields.since(Version::FiveOne) { 2 } else { 0 })
    }
}

fn note(
    fields: &mut FieldStream<'_>,
    string: usize,
    notices: &mut Notices<FilePlace>,
) -> Read<FrettedNote> {
    let (place, is_five) = (fields.place(), fields.since(Version::Five));
    let flags = fields.byte()?;
    let has = |flag: u8| flags & flag != 0;
    let kind = fields.byte_if(has(0x20))?;
    fields.skip_if(has(0x01) && !is_five, 2)?;
    let dynamic = fields.byte_if(has(0x10))?.unwrap_or(FORTE).clamp(1, 8);
    let fret = fields.byte_if(has(0x20))?.filter(|fret| *fret < 100);
    // The fingering, and in version 5 the share of its length that it sounds and its spelling.
    fields.skip_if(has(0x80), 2)?;
    fields.skip_if(is_five, if has(0x01) { 9 } else { 1 })?;
    let mut effects = match has(0x08) {
        true => effects::on_note(fields, notices)?,
        false => NoteEffects::default(),
    };
    if has(0x02) && is_five {
        effects.marks = effects.marks.with(Mark::Marcato);
    } else if has(0x40) {
        effects.marks = effects.marks.with(Mark::Accent);
    }
    if kind == Some(DEAD) {
        notices.skip(place, "dead notes are played at their fret's pitch");
    }
    Ok(FrettedNote {
        place,
        string,
        fret: fret.unwrap_or(0),
        is_tied: kind == Some(TIED),
        dynamic,
        effects,
    })
}

fn note_value(fields: &mut FieldStream<'_>, is_dotted: bool) -> Read<NoteValue> {
    let (place, past_quarter) = (fields.place(), fields.byte()? as i8);
    if !(-2..=6).contains(&past_quarter) {
        return Err(place.fail(format!("{past_quarter} is not a note value")));
    }
    Ok(NoteValue {
        halvings: i32::from(past_quarter) + 2,
        dots: is_dotted.into(),
    })
}

/// So many notes take the time of the power of two below.
fn tuplet(notes: i32, value: NoteValue) -> Option<Tuplet> {
    ((3..=13).contains(&notes) && notes.count_ones() > 1).then(|| Tuplet {
        actual: notes.into(),
        normal: 1 << notes.ilog2(),
        unit: NoteValue::plain(value.halvings),
        bracket: Ends::default(),
        is_shown: true,
    })
}
