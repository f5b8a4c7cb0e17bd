//! One part: the lines of its voices on their staves, with its lyrics, pedal, symbols and strings.

use musikla_syntax::document::{Head, Interval, Part, Strings, Wholes};
use musikla_syntax::rules::pitch::SpelledPitch;
use musikla_syntax::templates::transposition;

use super::printer::{LinePrinter, drawn_length, length};
use super::runs::SourceLine;
use super::{dynamics, lyrics, page::SourceBars, side_lines, signs};
use crate::format::source::write::{lines::bracketed, tokens::quoted};
use crate::format::{losses::Losses, source::dialect::Dialect};
use crate::score::instrument_of;
use crate::theory::{Pitch, Tuning};
use crate::{Result, music};

const MOST_STAVES: usize = 4;

pub(super) struct PartLines<'a> {
    part: &'a Part,
    /// Staff by staff, and at least one for each.
    pub voices: Vec<SourceLine>,
    pedal: Option<SourceLine>,
    symbols: Option<SourceLine>,
}

impl<'a> PartLines<'a> {
    pub fn of(
        part: &'a Part,
        is_first: bool,
        page: &SourceBars,
        is_shaded: bool,
        losses: &mut Losses,
    ) -> Self {
        let directions: Vec<_> = page.directions(&part.bars).collect();
        let calls = signs::calls(part, is_first, page, losses);
        let mut voices = Vec::new();
        for staff in part.staves.iter().enumerate() {
            let own = calls.iter().filter(|call| call.staff == staff.0);
            let cuts: Vec<_> = own.map(|call| call.position).collect();
            voices.push(SourceLine::of_voice(staff, 0, &cuts, page, losses));
            let others = (1..staff.1.voice_count())
                .map(|voice| SourceLine::of_voice(staff, voice, &[], page, losses));
            voices.extend(others.filter(SourceLine::has_notes));
        }
        for line in &mut voices {
            lyrics::gather(line, page, losses);
            line.add_slurs(page, losses);
        }
        signs::add_ottavas(&mut voices, &directions);
        for line in &mut voices {
            line.add_tuplets();
            line.add_ornaments();
            line.add_marks(page, losses);
            line.add_strings(page, losses);
        }
        signs::add_calls(&mut voices, calls, page, losses);
        dynamics::add(&mut voices, &directions, is_shaded, page, losses);
        if !part.has_notes() && !is_first {
            losses.add(
                "the notation gives no staff to a part that only rests",
                None,
            );
        }
        Self {
            part,
            voices,
            pedal: side_lines::pedal(&directions, page),
            symbols: side_lines::symbols(&directions, page, losses),
        }
    }

    pub fn only_line(&mut self) -> Option<&mut SourceLine> {
        match (&mut self.voices[..], &self.pedal, &self.symbols) {
            ([only], None, None) => Some(only),
            _ => None,
        }
    }

    /// Its name and its first sound, from the voices that play in it.
    pub fn voice(&self, voices: Vec<music::Part>) -> Result<music::Part> {
        Ok(music::Part {
            name: voices.into_iter().find_map(|voice| voice.name),
            instrument: instrument_of(self.part.program)?,
        })
    }

    /// All that follows the voice. `heading` are the modifiers and calls that it opens with.
    pub fn text(
        &self,
        heading: &[String],
        page: &SourceBars,
        dialect: Dialect,
        losses: &mut Losses,
    ) -> Result<String> {
        let printer = LinePrinter {
            page,
            dialect,
            unit: self.best_unit(),
            program: self.part.program,
        };
        let mut branches = self.staves(&printer, losses);
        branches.extend(self.pedal.iter().map(|line| printer.print(line)));
        let symbols = self.symbols.iter().map(|line| printer.print(line));
        branches.extend(symbols.map(|text| bracketed("symbols(", &text, ")")));
        let mut text = branches.join("\n|\n");
        let mut calls = Vec::new();
        if let Some(strings) = &self.part.strings {
            calls.push(("tuned(", tuning(strings)?));
            if is_past_usual_neck(self.part, strings) {
                losses.add("the notation has no tuning with more than 24 frets", None);
            }
        }
        if let Some(stated) = self.part.stated_transposition {
            match instrument_key(stated.interval) {
                Some(key) => calls.push(("transposing(", key)),
                None => losses.add("the notation leaves out an unusual transposition", None),
            }
        }
        if calls.is_empty() && branches.len() > 1 {
            text = bracketed("(", &text, ")");
        }
        for (opening, argument) in calls {
            text = bracketed(opening, &text, &format!("; {})", quoted(&argument)));
        }
        let unit = format!("L/{}", printer.unit.denominator());
        Ok(format!("{}\n{text}", [&[unit], heading].concat().join(" ")))
    }

    fn staves(&self, printer: &LinePrinter<'_>, losses: &mut Losses) -> Vec<String> {
        let mut voice = |line: &SourceLine| {
            let verses = lyrics::verses(line, printer.page, losses);
            let closing: Vec<_> = verses.iter().map(|verse| format!("; {verse})")).collect();
            match verses.len() {
                0 => printer.print(line),
                count => bracketed(
                    &"lyrics(".repeat(count),
                    &printer.print(line),
                    &closing.join("\n"),
                ),
            }
        };
        let is_plain = self.voices.len() == 1 || self.part.program.is_drums;
        let staff = |lines: &[SourceLine]| {
            let voices: Vec<_> = lines.iter().map(&mut voice).collect();
            let closing = format!("; {})", (lines[0].staff + 1).min(MOST_STAVES));
            match is_plain {
                true => voices,
                false => vec![bracketed("staff(", &voices.join("\n|\n"), &closing)],
            }
        };
        let staves = self.voices.chunk_by(|a, b| a.staff == b.staff);
        staves.flat_map(staff).collect()
    }

    /// The unit length that makes the lengths shortest to write.
    fn best_unit(&self) -> Wholes {
        let runs = || self.voices.iter().flat_map(|line| &line.runs);
        let cost = |unit: &Wholes| -> usize {
            let notes = runs().filter(|run| run.has_notes());
            let lengths =
                notes.flat_map(|run| run.entries.iter().map(|(_, each)| drawn_length(run, each)));
            lengths.map(|drawn| length(drawn, *unit, true).len()).sum()
        };
        let units = [4, 8, 16, 2].map(|figure| Wholes::ratio(1, figure));
        units.into_iter().min_by_key(cost).unwrap_or(units[0])
    }
}

fn is_past_usual_neck(part: &Part, strings: &Strings) -> bool {
    let fret = |head: &Head| {
        let open = strings.keys.get(usize::from(head.string?) - 1)?;
        Some(head.pitch.key() - i32::from(*open))
    };
    let frets = part
        .entries()
        .flat_map(|entry| &entry.heads)
        .filter_map(fret);
    frets.max() > Some(Tuning::default().frets().into())
}

/// By its name if it has one.
fn tuning(strings: &Strings) -> Result<String> {
    let pitches = (strings.keys.iter().rev()).map(|key| Pitch::from_midi((*key).into()));
    let open = Tuning::new(pitches.collect::<Result<Vec<_>>>()?)?;
    let keys = |tuning: &Tuning| {
        tuning
            .strings()
            .iter()
            .map(|s| s.midi())
            .collect::<Vec<_>>()
    };
    let names = musikla_syntax::tables::tunings::TUNINGS
        .iter()
        .map(|(name, _)| *name);
    let mut named =
        names.filter(|name| Tuning::named(name).is_ok_and(|own| keys(&own) == keys(&open)));
    let name = named.next().map_or_else(|| open.to_string(), str::to_owned);
    Ok(match strings.capo {
        0 => name,
        capo => format!("{name} capo {capo}"),
    })
}

/// What a written middle C sounds as, with no octave if that needs none.
fn instrument_key(interval: Interval) -> Option<String> {
    let sounding = interval.pitch(SpelledPitch::in_key(60, 0))?;
    let names = [sounding.class_name(), sounding.to_string()];
    (names.into_iter()).find(|name| transposition(name).is_ok_and(|own| own == interval))
}
