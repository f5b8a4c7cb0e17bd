//! The bars of one ABC voice.

use std::{fmt::Write, ops::Range};

use super::{Reader, key_name, length, pitches::Speller, tempo, text};
use crate::{
    Mark,
    score::{Bar, Clef, Direction, Entry, Hairpin, Part, Score, Sign, Staff, silence},
    theory::{Fraction, Key},
};

const DECORATIONS: [(Mark, &str); 7] = [
    (Mark::Strum, "!arpeggio!"),
    (Mark::Fermata, "!fermata!"),
    (Mark::Trill, "!trill!"),
    (Mark::Marcato, "!marcato!"),
    (Mark::Accent, "!accent!"),
    (Mark::Tenuto, "!tenuto!"),
    (Mark::Staccato, "."),
];

pub(super) struct Voice<'a> {
    score: &'a Score,
    reader: Reader,
    part_index: usize,
    staff: &'a Staff,
    index: usize,
    /// Whether it is its part's first, which carries the name and the directions.
    leads: bool,
    directions: &'a [Direction],
    speller: Speller,
    /// Whether it has passed a change of tempo that is not printed, or that falls within a note.
    pub has_unplaced_tempo: bool,
}

impl<'a> Voice<'a> {
    pub fn new(
        score: &'a Score,
        reader: Reader,
        part_index: usize,
        staff: &'a Staff,
        index: usize,
        leads: bool,
    ) -> Self {
        Self {
            score,
            reader,
            part_index,
            staff,
            index,
            leads,
            directions: if leads {
                &score.parts[part_index].directions
            } else {
                &[]
            },
            speller: Speller::new(staff, reader),
            has_unplaced_tempo: false,
        }
    }

    fn part(&self) -> &'a Part {
        &self.score.parts[self.part_index]
    }

    /// What follows the voice's number where it is declared.
    pub fn properties(&self) -> String {
        let mut abc = String::new();
        let has_company = self.score.parts.len() > 1;
        if self.leads && (has_company || self.reader == Reader::Any) {
            let name = text::label(&self.part().name, self.reader);
            let _ = write!(abc, "name=\"{name}\" ");
        }
        if self.leads && has_company {
            let _ = write!(
                abc,
                "subname=\"{}\" ",
                text::label(&self.part().abbreviation, self.reader)
            );
        }
        // abc2midi forgets the octave of a clef that does not come last.
        abc + "clef=" + clef_name(self.staff.measures[0].clef)
    }

    /// The lines before its first note.
    pub fn opening(&self) -> String {
        let instrument = &self.part().instrument;
        let mut abc = String::new();
        if instrument.is_percussion() && self.reader != Reader::Abcjs {
            abc += "K:C clef=perc\n";
        }
        if self.reader == Reader::Any {
            // abc2midi would roll every chord.
            abc += "%%MIDI chordattack 0\n";
            if instrument.is_percussion() {
                abc += "%%MIDI channel 10\n";
            }
            let _ = write!(
                abc,
                "%%MIDI program {}\n{}",
                instrument.program().get() - 1,
                self.speller.drum_map()
            );
        }
        abc
    }

    pub fn line(&mut self, bars: Range<usize>) -> String {
        let mut abc = String::new();
        for index in bars.clone() {
            let bar = &self.score.bars[index];
            self.changes(&mut abc, index, index == bars.start);
            self.speller.start_bar(bar.key);
            let measure = &self.staff.measures[index];
            match measure
                .voices
                .get(self.index)
                .filter(|entries| !entries.is_empty())
            {
                Some(entries) => self.entries(&mut abc, entries, bar, measure.clef),
                None => self.entries(&mut abc, &silence(bar, true), bar, measure.clef),
            }
            if index + 1 < self.score.bars.len() {
                abc += "| ";
            } else {
                abc += &self.directions(bar, bar.end).1;
                abc += "|]";
            }
        }
        abc.trim_end().to_owned() + "\n"
    }

    fn changes(&self, abc: &mut String, index: usize, opens_line: bool) {
        let before = index.saturating_sub(1);
        let (bar, earlier) = (&self.score.bars[index], &self.score.bars[before]);
        let clef = self.staff.measures[index].clef;
        let (is_drums, is_abcjs) = (clef == Clef::Percussion, self.reader == Reader::Abcjs);
        let restates = is_abcjs && opens_line;
        if restates {
            // It would start the line in the key of the voice before, and in its first clef.
            let key = if is_drums { Key::default() } else { bar.key };
            let _ = write!(abc, "[K:{} clef={}]", key_name(key), clef_name(clef));
        } else {
            if clef != self.staff.measures[before].clef && (self.index == 0 || is_abcjs) {
                let _ = write!(abc, "[K:clef={}]", clef_name(clef));
            }
            if bar.key != earlier.key && !is_drums {
                let _ = write!(abc, "[K:{}]", key_name(bar.key));
            }
        }
        if bar.meter != earlier.meter && !restates {
            let _ = write!(abc, "[M:{}]", bar.meter);
        }
    }

    fn entries(&mut self, abc: &mut String, entries: &[Entry], bar: &Bar, clef: Clef) {
        for (index, entry) in entries.iter().enumerate() {
            let (fields, mut signs) = self.directions(bar, entry.start);
            *abc += &fields;
            let mut written = entry.value.map_or(entry.length, |value| value.length());
            if let Some(tuplet) = entry.tuplet {
                let is_last =
                    |entry: &Entry| entry.tuplet.is_none_or(|tuplet| tuplet.bracket.stops);
                let count = || {
                    entries[index..]
                        .iter()
                        .take_while(|entry| !is_last(entry))
                        .count()
                        + 1
                };
                // abcjs reads only one digit of each figure, but spaces any length rightly.
                let is_too_long = self.reader == Reader::Abcjs && tuplet.actual > 9;
                if is_too_long {
                    written = entry.length;
                }
                let _ = match (tuplet.actual, tuplet.normal) {
                    _ if !tuplet.bracket.starts => Ok(()),
                    (actual, normal) if is_too_long => write!(abc, "\"^{actual}:{normal}\""),
                    (3, 2) if count() == 3 => write!(abc, "(3"),
                    (actual, normal) => write!(abc, "({actual}:{normal}:{}", count()),
                };
            }
            // The engravers would move the signs to the middle of the bar with its rest.
            if self.reader != Reader::Any && entry.value.is_none() && !signs.is_empty() {
                *abc += &(std::mem::take(&mut signs) + "y");
            }
            self.entry(abc, entry, &signs, &length(written), clef);
            if !entry.is_beamed_to_next {
                abc.push(' ');
            }
        }
    }

    fn entry(&mut self, abc: &mut String, entry: &Entry, signs: &str, length: &str, clef: Clef) {
        if entry.slur.starts {
            abc.push('(');
        }
        if !entry.graces.is_empty() {
            *abc += if entry.graces.len() == 1 { "{/" } else { "{" };
            abc.extend(
                entry
                    .graces
                    .iter()
                    .map(|head| self.speller.spell(head, clef)),
            );
            abc.push('}');
        }
        *abc += signs;
        let shown = DECORATIONS.iter().filter(|(mark, _)| entry.shows(*mark));
        abc.extend(shown.map(|(_, name)| *name));
        let slide = if self.reader == Reader::Abcjs {
            "glissando"
        } else {
            "~"
        };
        for (is_here, end) in [(entry.glissando.stops, ')'), (entry.glissando.starts, '(')] {
            if is_here {
                let _ = write!(abc, "!{slide}{end}!");
            }
        }
        let all_tied = entry.heads.iter().all(|head| head.tie.starts);
        match &entry.heads[..] {
            [] => abc.push(if entry.is_hidden { 'x' } else { 'z' }),
            [head] => *abc += &self.speller.spell(head, clef),
            heads => {
                abc.push('[');
                for head in heads {
                    *abc += &self.speller.spell(head, clef);
                    if head.tie.starts && !all_tied {
                        abc.push('-');
                    }
                }
                abc.push(']');
            }
        }
        *abc += length;
        if all_tied && !entry.heads.is_empty() {
            abc.push('-');
        }
        if entry.slur.stops {
            abc.push(')');
        }
    }

    /// The directions up to `now`: the fields that go before a note, and the signs that go on it.
    fn directions(&mut self, bar: &Bar, now: Fraction) -> (String, String) {
        let (mut fields, mut signs) = (String::new(), String::new());
        let count = self
            .directions
            .partition_point(|direction| direction.at <= now);
        for Direction { at, sign } in self.directions.split_off(..count).unwrap_or_default() {
            let arrow = |hairpin: &Hairpin| {
                if *hairpin == Hairpin::Opening {
                    '<'
                } else {
                    '>'
                }
            };
            let _ = match sign {
                // The header has it.
                Sign::Tempo { .. } if *at == Fraction::ZERO => Ok(()),
                Sign::Tempo {
                    whole_time,
                    is_printed: true,
                } if *at == now || self.reader != Reader::Any => {
                    write!(fields, "[Q:{}]", tempo(bar, *whole_time))
                }
                Sign::Tempo { .. } => {
                    self.has_unplaced_tempo = true;
                    Ok(())
                }
                // Only the engravers take a part's name for a mere label, and only a plain one.
                Sign::Rehearsal(name) if self.reader != Reader::Any && text::is_plain(name) => {
                    write!(fields, "[P:{name}]")
                }
                Sign::Rehearsal(words) | Sign::Words(words) => {
                    write!(signs, "\"^{}\"", text::quoted(words, self.reader))
                }
                Sign::Dynamic(dynamic) => write!(signs, "!{dynamic}!"),
                Sign::HairpinStart(hairpin) => write!(signs, "!{}(!", arrow(hairpin)),
                Sign::HairpinEnd(hairpin) => write!(signs, "!{})!", arrow(hairpin)),
            };
        }
        (fields, signs)
    }
}

fn clef_name(clef: Clef) -> &'static str {
    match clef {
        Clef::Treble | Clef::Tab => "treble",
        Clef::LowTreble => "treble-8",
        Clef::Alto => "alto",
        Clef::Bass => "bass",
        Clef::LowBass => "bass-8",
        Clef::Percussion => "perc",
    }
}
