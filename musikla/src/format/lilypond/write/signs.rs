//! The clefs, keys and directions of a part, as commands on its staves.

use musikla_syntax::{
    document::{Clef, ClefSign, Direction, Hairpin, Part, Pedal, Placement, Sign, Wholes},
    rules::pitch::KeySignature,
};

use super::{
    commands::{BarCommands, BarPosition, position_of},
    words::{note_name, quoted},
};
use crate::format::losses::Losses;

const DYNAMICS: &[&str] = &[
    "ppppp", "pppp", "ppp", "pp", "p", "mp", "mf", "f", "ff", "fff", "ffff", "fffff", "fp", "sf",
    "sfp", "sff", "sfz", "fz", "sp", "spp", "rfz", "n",
];

pub(super) struct StaffSigns {
    /// Clefs, keys, ottavas and pedals, which must not follow a voice to another staff.
    pub of_staff: BarCommands,
    /// Dynamics, hairpins and words.
    pub of_voice: BarCommands,
    /// The number of the open hairpin, and where it started. A voice has one at a time.
    hairpin: Option<(u8, BarPosition)>,
    last_dynamic: Option<BarPosition>,
    is_pedal_down: bool,
}

/// For each staff.
pub(super) fn of_part(part: &Part, losses: &mut Losses) -> Vec<StaffSigns> {
    let mut staves: Vec<_> = (0..part.staves.len())
        .map(|staff| StaffSigns::new(part, staff))
        .collect();
    if let Some(strings) = part.strings.as_ref().filter(|strings| strings.capo > 0) {
        let words = format!(r#"^"Capo {}""#, strings.capo);
        staves[0].of_voice.after_note((0, Wholes::ZERO), words);
    }
    let bars = part.bars.iter().enumerate();
    let mut directions: Vec<_> = bars
        .flat_map(|(index, bar)| {
            let placed = move |each: &Direction| position_of(&part.bars, index, each.offset);
            bar.directions.iter().map(move |each| (placed(each), each))
        })
        .collect();
    // At one place, what ends comes before what starts.
    directions.sort_by_key(|(position, direction)| {
        let rank = match direction.sign {
            Sign::HairpinEnd(_) | Sign::OttavaEnd | Sign::Pedal(Pedal::Up) => 0,
            Sign::HairpinStart(..) => 2,
            _ => 1,
        };
        (*position, rank)
    });
    for (position, direction) in directions {
        let holder = staves.iter().position(|staff| match direction.sign {
            Sign::HairpinEnd(number) => staff.hairpin.is_some_and(|(open, _)| open == number),
            Sign::Pedal(_) => staff.is_pedal_down,
            _ => false,
        });
        let index = holder.unwrap_or(direction.staff.min(staves.len() - 1));
        if let Some(loss) = staves[index].add(position, direction) {
            losses.add(loss, part.bars[position.0].number);
        }
    }
    staves
}

impl StaffSigns {
    fn new(part: &Part, staff: usize) -> Self {
        let mut of_staff = BarCommands::new(part.bars.len());
        let (mut clef, mut sharps) = (None, None);
        for (index, (bar, measure)) in part
            .bars
            .iter()
            .zip(&part.staves[staff].measures)
            .enumerate()
        {
            let Some(command) = clef_command(measure.clef) else {
                continue;
            };
            if clef.replace(measure.clef) != Some(measure.clef) {
                of_staff.before_note((index, Wholes::ZERO), command);
            }
            // LilyPond would print the same signature again for a change of mode alone.
            let is_new = |new: &KeySignature| sharps.replace(new.sharps) != Some(new.sharps);
            if let Some(new) = bar.key.filter(is_new) {
                of_staff.before_note((index, Wholes::ZERO), key_command(new));
            }
            for direction in bar.directions.iter().filter(|each| each.staff == staff) {
                match direction.sign {
                    Sign::Clef(within) => clef = Some(within),
                    Sign::Key(within) => sharps = Some(within.sharps),
                    _ => {}
                }
            }
        }
        Self {
            of_staff,
            of_voice: BarCommands::new(part.bars.len()),
            hairpin: None,
            last_dynamic: None,
            is_pedal_down: false,
        }
    }

    /// Gives what is lost by it, if anything.
    fn add(&mut self, at: BarPosition, direction: &Direction) -> Option<&'static str> {
        let is_above = direction.placement == Placement::Above;
        let (side, usual_side) = if is_above { ("^", "^") } else { ("_", "") };
        match &direction.sign {
            Sign::Words(words) => {
                self.of_voice
                    .after_note(at, format!(r"{side}\markup \italic {}", quoted(words)));
            }
            Sign::Dynamic(mark) => {
                // LilyPond's own marks end a hairpin, and a note takes only one of them.
                let is_free = self.hairpin.is_none() && self.last_dynamic != Some(at);
                let text = if is_free && DYNAMICS.contains(&&**mark) {
                    self.last_dynamic = Some(at);
                    format!(r"{usual_side}\{mark}")
                } else if mark.chars().all(|letter| "fmnprsz".contains(letter)) {
                    format!(r"{side}\markup \dynamic {}", quoted(mark))
                } else {
                    format!(r"{side}\markup \bold \italic {}", quoted(mark))
                };
                self.of_voice.after_note(at, text);
            }
            Sign::HairpinStart(hairpin, number) => {
                if self.hairpin.is_some_and(|(_, start)| start == at) {
                    return Some("of two hairpins that start together on a staff, one is left out");
                }
                let wedge = if *hairpin == Hairpin::Crescendo {
                    '<'
                } else {
                    '>'
                };
                self.of_voice
                    .after_note(at, format!(r"{usual_side}\{wedge}"));
                let cut = self.hairpin.replace((*number, at));
                return cut.map(|_| "a hairpin ends where the next one on its staff starts");
            }
            Sign::HairpinEnd(number) => {
                if self.hairpin.take_if(|(open, _)| open == number).is_some() {
                    self.of_voice.after_note(at, r"\!");
                }
            }
            Sign::OttavaStart(octaves) => self
                .of_staff
                .before_note(at, format!(r"\ottava #{octaves}")),
            Sign::OttavaEnd => self.of_staff.before_note(at, r"\ottava #0"),
            Sign::Pedal(pedal) => {
                let was_down = std::mem::replace(&mut self.is_pedal_down, *pedal != Pedal::Up);
                if was_down {
                    self.of_staff.after_note(at, r"\sustainOff");
                }
                if self.is_pedal_down {
                    self.of_staff.after_note(at, r"\sustainOn");
                }
            }
            Sign::Clef(clef) => self.of_staff.before_note(at, clef_command(*clef)?),
            Sign::Key(key) => self.of_staff.before_note(at, key_command(*key)),
            // The first three are in `global`, symbols have a line, and the rest are only heard.
            Sign::Tempo { .. } | Sign::TempoName(_) | Sign::Rehearsal(_) => {}
            Sign::Symbol(_) | Sign::Control(..) | Sign::Bend(_) => {}
        }
        None
    }
}

/// Drums and tablature have staves of their own kind, with their clefs and no keys.
fn clef_command(clef: Clef) -> Option<String> {
    let name = match (clef.sign, clef.line) {
        (ClefSign::Percussion | ClefSign::Tab, _) => return None,
        (ClefSign::G, 1) => "french",
        (ClefSign::G, _) => "treble",
        (ClefSign::F, 3) => "varbaritone",
        (ClefSign::F, 5) => "subbass",
        (ClefSign::F, _) => "bass",
        (ClefSign::C, 1) => "soprano",
        (ClefSign::C, 2) => "mezzosoprano",
        (ClefSign::C, 4) => "tenor",
        (ClefSign::C, 5) => "baritone",
        (ClefSign::C, _) => "alto",
    };
    let figure = 7 * u32::from(clef.octaves.unsigned_abs()) + 1;
    Some(match clef.octaves {
        0 => format!(r"\clef {name}"),
        ..0 => format!(r#"\clef "{name}_{figure}""#),
        _ => format!(r#"\clef "{name}^{figure}""#),
    })
}

fn key_command(key: KeySignature) -> String {
    format!(r"\key {} \{}", note_name(key.tonic()), key.mode.name())
}
