//! Prints the plan of one voice, a line at a time.

use std::{fmt::Write, ops::Range};

use musikla_syntax::{
    document::{ClefSign, Entry, Grace, MidiProgram, NoteValue, Sign, Wholes},
    rules::pitch::KeySignature,
};

use super::{
    bar_lines,
    dialect::AbcDialect,
    lengths::meter_name,
    lyrics::AbcLyrics,
    notes,
    pitches::{AbcSpeller, clef_name, key_name},
    plan::{AbcSign, AbcSignKind, AbcVoicePlan, AbcVoiceRole, BarOffset},
    settings::AbcVoiceSettings,
};

pub(super) struct AbcVoiceWriter<'a> {
    pub plan: &'a AbcVoicePlan<'a>,
    number: usize,
    pub dialect: AbcDialect,
    /// The line so far.
    pub abc: String,
    /// Those that are still to come.
    pub signs: &'a [AbcSign],
    /// Decorations and annotations that wait for the next note, rest or bar line.
    pub waiting: String,
    /// How many more notes the open tuplet takes.
    tuplet_left: usize,
    /// Whether that tuplet is written as the lengths that its notes last.
    spells_out_tuplet: bool,
    /// Whether a player may reach the start of a repeat with another program.
    repeats_programs: bool,
    /// That of the header, which holds until the voice has its own.
    opening_key: KeySignature,
    pub settings: AbcVoiceSettings,
    speller: AbcSpeller,
    pub lyrics: AbcLyrics<'a>,
}

impl<'a> AbcVoiceWriter<'a> {
    pub fn new(
        plan: &'a AbcVoicePlan<'a>,
        number: usize,
        opening_key: KeySignature,
        dialect: AbcDialect,
    ) -> Self {
        let entries = || plan.entries.iter().flatten();
        let heads = || entries().flat_map(|entry| &entry.heads);
        let program = heads()
            .next()
            .map_or(plan.part.program, |head| head.program);
        let clef = plan.part.staves[plan.staff].measures[0].clef;
        Self {
            plan,
            number,
            dialect,
            abc: String::new(),
            signs: &plan.signs,
            waiting: String::new(),
            tuplet_left: 0,
            spells_out_tuplet: false,
            opening_key,
            repeats_programs: heads().any(|head| head.program != program)
                && plan.part.bars.iter().any(|bar| bar.form.times > 0),
            settings: AbcVoiceSettings::new(dialect, number, plan.staff, clef, program),
            speller: AbcSpeller::new(heads(), dialect),
            lyrics: AbcLyrics::new(entries()),
        }
    }

    /// The voice's field, its music for these bars, and its lyrics.
    pub fn line(&mut self, bars: Range<usize>) -> String {
        self.abc = format!("V:{}\n", self.number);
        if bars.start == 0 && self.plan.role != AbcVoiceRole::Conductor {
            self.opening();
        }
        let mut index = bars.start;
        while index < bars.end {
            let count = self.plan.part.bars[index]
                .rest_bars
                .clamp(1, bars.end - index);
            self.open_bar(index, index == bars.start);
            match count {
                1 => self.bar(index),
                _ => self.long_rest(index..index + count),
            }
            index += count;
            self.close_bar(index - 1, index == bars.end);
        }
        format!(
            "{}\n{}",
            self.abc.trim_end(),
            self.lyrics.fields(self.dialect)
        )
    }

    fn key(&self, bar: usize) -> KeySignature {
        let is_drums = self.plan.part.staves[self.plan.staff].measures[bar]
            .clef
            .sign
            == ClefSign::Percussion;
        self.plan.part.bars[bar]
            .key
            .filter(|_| !is_drums)
            .unwrap_or_default()
    }

    /// The lines before its first note.
    fn opening(&mut self) {
        let (key, clef) = (key_name(self.key(0)), self.settings.clef);
        let _ = match clef.sign {
            _ if self.dialect == AbcDialect::Abcjs => Ok(()),
            ClefSign::Percussion => writeln!(self.abc, "K:C clef=perc"),
            _ if self.key(0) != self.opening_key => writeln!(self.abc, "K:{key}"),
            _ => Ok(()),
        };
        if self.dialect == AbcDialect::Abcm2ps && !self.plan.is_top {
            // Only the top staff shows the brackets of endings.
            self.abc += "%%repbra 0\n";
        }
        if !self.dialect.is_played() {
            return;
        }
        // abc2midi would roll every chord, and strum the chord symbols.
        self.abc += "%%MIDI chordattack 0\n";
        let mut directions = self.plan.part.bars.iter().flat_map(|bar| &bar.directions);
        if directions.any(|each| matches!(each.sign, Sign::Symbol(_))) {
            self.abc += "%%MIDI gchordoff\n";
        }
        let MidiProgram {
            number, is_drums, ..
        } = self.settings.program.unwrap_or_default();
        if is_drums {
            self.abc += "%%MIDI channel 10\n";
        }
        let _ = write!(
            self.abc,
            "%%MIDI program {number}\n{}",
            self.speller.drum_map()
        );
    }

    fn open_bar(&mut self, index: usize, opens_line: bool) {
        let (bars, before) = (&self.plan.part.bars, index.saturating_sub(1));
        let (bar, key) = (&bars[index], self.key(index));
        let restates = self.dialect == AbcDialect::Abcjs && opens_line;
        if restates {
            // It would start the line in the key of the voice before, and in its first clef.
            self.settings.clef = self.plan.clef_at(self.plan.staff, (index, Wholes::ZERO));
            let _ = write!(
                self.abc,
                "[K:{} clef={}]",
                key_name(key),
                clef_name(self.settings.clef)
            );
        } else if self.plan.role != AbcVoiceRole::Conductor {
            self.follow_clef((index, Wholes::ZERO));
            if key != self.key(before) {
                let _ = write!(self.abc, "[K:{}]", key_name(key));
            }
        }
        if bar.time_signature() != bars[before].time_signature() && !restates {
            let _ = write!(self.abc, "[M:{}]", meter_name(bar.time_signature()));
        }
        self.abc += &bar_lines::opening(bars, index, opens_line);
        self.speller.start_bar(key);
        if self.repeats_programs && (index == 0 || bar.form.opens || bar.form.ending != 0) {
            self.settings.program = None;
        }
        if self.plan.is_top {
            self.waiting += &bar_lines::opening_jumps(bar.form);
        }
    }

    fn close_bar(&mut self, index: usize, ends_line: bool) {
        let bars = &self.plan.part.bars;
        self.pass_signs((index, bars[index].length));
        if self.dialect == AbcDialect::Abcjs {
            self.put_on_space();
        }
        self.abc += &std::mem::take(&mut self.waiting);
        if self.plan.is_top || self.dialect.is_played() {
            self.abc.extend(bar_lines::count(bars[index].form));
        }
        if self.plan.is_top {
            self.abc += &bar_lines::closing_jumps(bars, index, self.dialect);
        }
        self.abc += bar_lines::closing(bars, index, ends_line, self.dialect);
        self.abc.push(' ');
    }

    pub fn follow_clef(&mut self, at: BarOffset) {
        if self.plan.role != AbcVoiceRole::Conductor {
            let clef = self.plan.clef_at(self.plan.staff, at);
            self.abc.extend(
                self.settings
                    .clef(clef, self.plan.role == AbcVoiceRole::First),
            );
        }
    }

    /// Writes the fields up to `now`, and lets the other signs wait for what stands there.
    pub fn pass_signs(&mut self, now: BarOffset) {
        let count = self.signs.partition_point(|sign| sign.at <= now);
        let passed = self.signs.split_off(..count).unwrap_or_default();
        for together in passed.chunk_by(|a, b| a.at == b.at) {
            for sign in together {
                match sign.kind {
                    AbcSignKind::Field => self.abc += &sign.text,
                    AbcSignKind::OnSpace => {
                        self.abc += &format!("{}y", sign.text);
                    }
                    AbcSignKind::OnNote => self.waiting += &sign.text,
                    AbcSignKind::Dynamic(side) => {
                        self.abc.extend(self.settings.dynamics(side));
                        self.waiting += &sign.text;
                    }
                }
            }
            if together[0].at < now {
                self.put_on_space();
            }
        }
    }

    pub fn put_on_space(&mut self) {
        if !self.waiting.is_empty() {
            self.abc += &(std::mem::take(&mut self.waiting) + "y");
            self.lyrics.add_rest();
        }
    }

    fn bar(&mut self, index: usize) {
        let (mut entries, mut now) = (&self.plan.entries[index][..], Wholes::ZERO);
        while let Some(first) = entries.first() {
            self.gap(index, now..first.offset);
            let is_grace = |entry: &&Entry| entry.grace.is_some() && entry.offset == first.offset;
            let (graces, rest) = entries.split_at(entries.iter().take_while(is_grace).count());
            let main = rest.first().filter(|main| main.offset == first.offset);
            let at = (index, first.offset);
            self.follow_clef(at);
            self.pass_signs(at);
            if let Some(main) = main {
                self.prepare(main, rest);
            }
            self.graces(graces, at);
            if let Some(main) = main {
                self.entry(main, at);
            }
            now = main.map_or(first.offset, Entry::end);
            entries = &rest[usize::from(main.is_some())..];
        }
        self.gap(index, now..self.plan.part.bars[index].length);
    }

    /// The fields that an entry needs, and the start of its tuplet. It is the first of `entries`.
    fn prepare(&mut self, entry: &Entry, entries: &[Entry]) {
        if let Some(head) = entry.heads.first() {
            self.abc.extend(self.settings.program(head.program));
            self.abc
                .extend(self.settings.staff(self.plan.staff_of(entry)));
            self.abc.extend(self.settings.stem(entry.stem));
        }
        let Some(tuplet) = entry.tuplet.filter(|_| self.tuplet_left == 0) else {
            return;
        };
        self.tuplet_left = notes::tuplet_size(entries);
        self.abc.extend(self.settings.tuplets(tuplet.is_shown));
        // abcjs reads only one digit of each figure, but spaces any length rightly.
        let largest = tuplet
            .actual
            .max(tuplet.normal)
            .max(self.tuplet_left as i64);
        self.spells_out_tuplet = self.dialect == AbcDialect::Abcjs && largest > 9;
        let _ = match (tuplet.actual, tuplet.normal, self.tuplet_left) {
            (actual, normal, _) if self.spells_out_tuplet => {
                write!(self.waiting, "\"^{actual}:{normal}\"")
            }
            (3, 2, 3) => write!(self.abc, "(3"),
            (actual, normal, size) => write!(self.abc, "({actual}:{normal}:{size}"),
        };
    }

    fn graces(&mut self, graces: &[Entry], at: BarOffset) {
        let Some(first) = graces.first() else {
            return;
        };
        self.abc += if first.grace == Some(Grace::Slashed) {
            "{/"
        } else {
            "{"
        };
        for grace in graces {
            self.abc += &notes::slur_starts(grace, self.dialect);
            self.chord(grace, notes::grace_length(grace, graces.len() == 1), at);
        }
        self.abc.push('}');
    }

    fn entry(&mut self, entry: &'a Entry, at: BarOffset) {
        self.tuplet_left = self.tuplet_left.saturating_sub(1);
        if entry.heads.is_empty() && entry.value.is_none() {
            // The engravers would move the signs to the middle of the bar with its rest.
            if !self.dialect.is_played() {
                self.put_on_space();
            }
            self.waiting += &notes::decorations(entry, self.dialect);
            return self.rests('z', entry.length, at.0);
        }
        self.abc += &notes::slur_starts(entry, self.dialect);
        self.abc += &std::mem::take(&mut self.waiting);
        let value = entry
            .value
            .filter(|_| entry.tuplet.is_none() || !self.spells_out_tuplet);
        self.chord(entry, value.map_or(entry.length, NoteValue::length), at);
        match entry.heads.is_empty() {
            true => self.lyrics.add_rest(),
            false => self.lyrics.add_note(entry),
        }
        if !entry.is_beamed_to_next {
            self.abc.push(' ');
        }
    }

    fn chord(&mut self, entry: &Entry, written: Wholes, at: BarOffset) {
        let staff = self.plan.staff_of(entry);
        let octaves = self.plan.clef_at(staff, at).octaves + self.plan.ottava_at(staff, at);
        self.abc += &notes::decorations(entry, self.dialect);
        self.abc += &notes::chord(entry, written, |head| self.speller.spell(head, octaves));
    }
}
