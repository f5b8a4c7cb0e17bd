//! Decorations, such as `!trill!`, and slurs.

use super::place::LineColumn;
use super::state::TuneReader;
use super::voice::{UNENDED_SLUR, VoiceReader};
use super::written::JumpSign;
use crate::document::{Hairpin, Jump, Mark, Pedal, Placement, Sign, SlurEnd, dynamic_velocity};

const PEDAL_CONTROLLER: u8 = 64;
const MOST_OPEN_SLURS: usize = 64;

/// The decorations for each mark that has any. The first is the one that we write.
pub const MARK_NAMES: [(Mark, &[&str]); 19] = [
    (Mark::Arpeggio, &["arpeggio"]),
    (Mark::Fermata, &["fermata", "invertedfermata"]),
    (Mark::Trill, &["trill", "trill("]),
    (Mark::Mordent, &["lowermordent", "mordent"]),
    (Mark::InvertedMordent, &["uppermordent", "pralltriller"]),
    (Mark::Turn, &["turn"]),
    (Mark::InvertedTurn, &["invertedturn"]),
    (Mark::UpBow, &["upbow"]),
    (Mark::DownBow, &["downbow"]),
    (Mark::Harmonic, &["open"]),
    (Mark::Breath, &["breath"]),
    (Mark::Tremolo1, &["/"]),
    (Mark::Tremolo2, &["//"]),
    (Mark::Tremolo3, &["///"]),
    (Mark::Marcato, &["marcato", "^"]),
    (Mark::Accent, &["accent", ">", "emphasis"]),
    (Mark::Tenuto, &["tenuto"]),
    (Mark::Staccatissimo, &["wedge"]),
    (Mark::Staccato, &["staccato"]),
];

/// The ottavas by their octaves. A decoration adds `(` or `)` to the name.
pub const OTTAVA_NAMES: [(i8, &str); 4] = [(1, "8va"), (-1, "8vb"), (2, "15ma"), (-2, "15mb")];

/// Whether a decoration is a dynamic mark, such as `mf` or `sfz`.
pub fn is_dynamic_name(name: &str) -> bool {
    name.len() <= 6 && name.contains(['p', 'f']) && name.chars().all(|c| "pmfsrz".contains(c))
}

/// The decoration that a letter stands for, unless a `U:` field says otherwise.
pub(super) fn default_symbol(symbol: char) -> Option<&'static str> {
    Some(match symbol {
        '.' => "staccato",
        '~' | 'R' => "roll",
        'H' => "fermata",
        'J' => "slide",
        'L' => "accent",
        'M' => "lowermordent",
        'O' => "coda",
        'P' => "uppermordent",
        'S' => "segno",
        'T' => "trill",
        'u' => "upbow",
        'v' => "downbow",
        _ => return None,
    })
}

fn jump_sign(name: &str) -> Option<JumpSign> {
    Some(match name {
        "segno" => JumpSign::Segno,
        "coda" => JumpSign::Coda,
        "dacoda" => JumpSign::ToCoda,
        "fine" => JumpSign::Fine,
        "D.C." | "dacapo" | "D.C.alfine" | "D.C.alcoda" => JumpSign::Jump(Jump::DaCapo),
        "D.S." | "D.S.alfine" | "D.S.alcoda" => JumpSign::Jump(Jump::DalSegno),
        _ => return None,
    })
}

impl TuneReader {
    pub(super) fn decoration(&mut self, name: &str, place: LineColumn) {
        let voice = self.voice();
        if let Some((mark, _)) = MARK_NAMES.iter().find(|(_, names)| names.contains(&name)) {
            voice.next.marks = voice.next.marks.with(*mark);
            let ornaments = match mark {
                Mark::Trill => "trills",
                Mark::Mordent | Mark::InvertedMordent => "mordents",
                Mark::Turn | Mark::InvertedTurn => "turns",
                Mark::Tremolo1 | Mark::Tremolo2 | Mark::Tremolo3 => "tremolos",
                _ => return,
            };
            let notice = format!("{ornaments} are kept as signs, but not played");
            self.notices.skip(place, notice);
        } else if let Some(sign) = jump_sign(name) {
            voice.waiting_jumps.push((sign, place));
        } else if is_dynamic_name(name) {
            voice.setup.velocity = dynamic_velocity(name).or(voice.setup.velocity);
            voice.direct(Sign::Dynamic(name.into()));
        } else if !voice.line_or_pedal(name) {
            let notice = format!("the decoration !{name}! is not kept");
            self.notices.skip(place, notice);
        }
    }

    pub(super) fn start_slur(&mut self, placement: Option<Placement>, place: LineColumn) {
        self.slur_count += 1;
        let (number, is_start) = (self.slur_count, true);
        let voice = self.voice();
        if voice.open_slurs.len() == MOST_OPEN_SLURS {
            let (_, place) = voice.open_slurs.remove(0);
            self.notices.skip(place, UNENDED_SLUR);
        }
        let voice = self.voice();
        voice.next.slurs.push(SlurEnd {
            number,
            is_start,
            placement,
        });
        voice.open_slurs.push((number, place));
    }

    pub(super) fn end_slur(&mut self, place: LineColumn) {
        let voice = self.voices.get_mut(self.current);
        if voice.and_then(VoiceReader::end_slur).is_none() {
            self.notices
                .skip(place, "this slur has no start on an earlier note");
        }
    }
}

impl VoiceReader {
    /// Applies a decoration that starts or ends something, and tells whether it is one.
    fn line_or_pedal(&mut self, name: &str) -> bool {
        match name {
            "<(" | "crescendo(" => self.direct(Sign::HairpinStart(Hairpin::Crescendo, 1)),
            ">(" | "diminuendo(" => self.direct(Sign::HairpinStart(Hairpin::Diminuendo, 1)),
            "<)" | "crescendo)" | ">)" | "diminuendo)" => self.direct(Sign::HairpinEnd(1)),
            "~(" | "-(" | "glissando(" => self.next.glissando.starts = true,
            "~)" | "-)" | "glissando)" => self.next.glissando.stops = true,
            "ped" | "ped(" => self.pedal(Pedal::Down, 127),
            "ped-up" | "ped)" => self.pedal(Pedal::Up, 0),
            "invisible" => self.next.is_hidden = true,
            "trill)" | "nil" | "none" | "" => {}
            _ => {
                let end = |&(octaves, stem): &(i8, &str)| Some((octaves, name.strip_prefix(stem)?));
                match OTTAVA_NAMES.iter().find_map(end) {
                    Some((octaves, "(")) => self.direct(Sign::OttavaStart(octaves)),
                    Some((_, ")")) => self.ends_ottava = true,
                    _ => return false,
                }
            }
        }
        true
    }

    fn pedal(&mut self, pedal: Pedal, value: u8) {
        let offset = self.filler.offset;
        let last = self.filler.open.bar.directions.iter_mut().rev().nth(1);
        match last.filter(|last| last.offset == offset && last.sign == Sign::Pedal(Pedal::Up)) {
            Some(lift) if pedal == Pedal::Down => lift.sign = Sign::Pedal(Pedal::Change),
            _ => self.direct(Sign::Pedal(pedal)),
        }
        self.direct(Sign::Control(PEDAL_CONTROLLER, value));
    }

    /// Ends the innermost slur that started before the last note: `(A(B)C)` is two in a row.
    fn end_slur(&mut self) -> Option<()> {
        let slurs = &mut self.filler.entry_mut(self.last_entry?).slurs;
        // Slurs are numbered in order, and an entry lists its starts last.
        let ends = slurs.partition_point(|slur| !slur.is_start);
        let too_late = slurs.get(ends).or(self.next.slurs.first());
        let too_late = too_late.map_or(u32::MAX, |slur| slur.number);
        let earlier = self
            .open_slurs
            .partition_point(|(number, _)| *number < too_late);
        if earlier == 0 {
            let (number, _) = self.open_slurs.pop()?;
            slurs.pop_if(|slur| slur.number == number);
            self.next.slurs.pop_if(|slur| slur.number == number);
            return None;
        }
        let (number, _) = self.open_slurs.remove(earlier - 1);
        slurs.insert(
            ends,
            SlurEnd {
                number,
                is_start: false,
                placement: None,
            },
        );
        Some(())
    }
}
