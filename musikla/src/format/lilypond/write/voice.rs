//! The music of one voice, bar by bar.

use musikla_syntax::document::{Entry, Grace, MidiProgram, NoteValue, Part, Stem, Tuplet, Wholes};

use super::{
    commands::{BarCommands, TimedCommand},
    instruments::midi_instrument,
    note::{EntryInVoice, StaffKind, grace_length, pause_after, post_event, tuplet_ratio},
    outline::{BarRow, Outline, RowMusic, bars_duration},
    skips::{grace_skip, with_gaps},
    slurs,
    stems::{VoiceSetting, drawn_staff, stem_command},
    words::duration,
};
use crate::format::losses::Losses;

/// A voice, and where it is drawn.
pub(super) struct VoiceOnStaff<'a> {
    pub part: &'a Part,
    pub kind: StaffKind,
    pub staff: usize,
    /// Its index in the staff's measures, unless it is hidden.
    pub voice: Option<usize>,
    /// What `\change Staff` calls each staff of the part that it may go to.
    pub staff_ids: &'a [Option<String>],
    pub bars: Vec<&'a [Entry]>,
    pub commands: &'a BarCommands,
}

impl VoiceOnStaff<'_> {
    pub fn music(&self, outline: &Outline<'_>, losses: &mut Losses) -> String {
        let bars = self.part.bars.iter().zip(&self.bars).enumerate();
        let filled: Vec<_> = bars
            .map(|(index, (bar, entries))| with_gaps(bar, entries, self.commands.of_bar(index)))
            .collect();
        let entries: Vec<&Entry> = filled.iter().flatten().collect();
        let mut writer = LilyVoiceWriter {
            voice: self,
            slurs: slurs::post_events(&entries),
            entries,
            words: Vec::new(),
            setting: VoiceSetting::ALONE,
            settled_on: None,
            stem: None,
            staff: self.staff,
            program: Some(self.part.program),
            tuplet: None,
            is_beamed: [false; 2],
            losses,
            bar: 0,
        };
        let has_one_sound = (writer.entries.iter().flat_map(|entry| &entry.heads))
            .all(|head| head.program == self.part.program);
        let mut in_voice =
            (0..writer.entries.len()).map(|index| EntryInVoice::new(&writer.entries, index));
        let opening = match in_voice.any(|entry| entry.has_waiting_tie()) {
            true => "\\set tieWaitForNote = ##t\n",
            false => "",
        };
        let mut first = 0;
        let lines = outline.lines(|row| {
            let entries = first..first + filled[row.index].len();
            first += filled[row.index..][..row.count]
                .iter()
                .map(Vec::len)
                .sum::<usize>();
            if row.opens_section() && !has_one_sound {
                writer.program = None;
            }
            writer.row(row, entries)
        });
        format!("{opening}{lines}")
    }
}

/// Holds what LilyPond remembers from note to note, so that only changes are written.
struct LilyVoiceWriter<'a> {
    voice: &'a VoiceOnStaff<'a>,
    /// Those of all bars.
    entries: Vec<&'a Entry>,
    slurs: Vec<String>,
    /// Those of this row.
    words: Vec<String>,
    setting: VoiceSetting,
    /// The staff for which the setting was chosen in this bar.
    settled_on: Option<usize>,
    stem: Option<Stem>,
    staff: usize,
    program: Option<MidiProgram>,
    tuplet: Option<Tuplet>,
    /// Whether a beam is open among the main notes, and among the grace notes.
    is_beamed: [bool; 2],
    losses: &'a mut Losses,
    bar: usize,
}

impl LilyVoiceWriter<'_> {
    fn push(&mut self, word: impl Into<String>) {
        self.words.push(word.into());
    }

    fn lose(&mut self, message: &'static str) {
        self.losses
            .add(message, self.voice.part.bars[self.bar].number);
    }

    fn row(&mut self, row: &BarRow, range: std::ops::Range<usize>) -> RowMusic {
        let mut commands = self.voice.commands.of_bar(row.index);
        let is_blank = self.entries[range.clone()]
            .iter()
            .all(|entry| entry.is_gap());
        if is_blank && commands.is_empty() && row.grace == Wholes::ZERO {
            return RowMusic::Skip;
        }
        self.bar = row.index;
        self.settled_on = None;
        let is_main = |index: &usize| self.entries[*index].grace.is_none();
        let mains: Vec<_> = range.clone().filter(is_main).collect();
        let mut graces_from = range.start;
        for (rank, &index) in mains.iter().enumerate() {
            let (entry, is_last) = (self.entries[index], rank + 1 == mains.len());
            let due;
            (due, commands) =
                commands.split_at(commands.partition_point(|each| each.offset < entry.end()));
            if self.tuplet.is_some() && !continues(self.tuplet, entry.tuplet) {
                self.close_tuplet();
            }
            let leading = due
                .iter()
                .filter(|each| each.offset <= entry.offset && !each.is_post_event);
            self.words
                .extend(leading.map(|command| command.text.clone()));
            let graces = graces_from..index;
            let own = grace_length(self.entries[graces.clone()].iter().copied());
            self.graces(
                graces,
                if rank == 0 {
                    row.grace - own
                } else {
                    Wholes::ZERO
                },
            );
            graces_from = index + 1;
            let trailing = graces_from..if is_last { range.end } else { graces_from };
            self.main_note(index, row, due, is_last, trailing);
        }
        self.close_tuplet();
        RowMusic::Text(std::mem::take(&mut self.words).join(" "))
    }

    fn choose_setting(&mut self) {
        if self.settled_on.replace(self.staff) == Some(self.staff) {
            return;
        }
        let VoiceOnStaff {
            part, staff, voice, ..
        } = *self.voice;
        let setting =
            voice.and_then(|voice| VoiceSetting::of(part, self.bar, (staff, voice), self.staff));
        if let Some(setting) = setting.filter(|setting| *setting != self.setting) {
            (self.setting, self.stem) = (setting, setting.stem);
            self.push(setting.command);
        }
    }

    fn graces(&mut self, range: std::ops::Range<usize>, padding: Wholes) {
        if range.is_empty() {
            return self.words.extend(grace_skip(padding));
        }
        self.prepare(range.start);
        self.push(match self.entries[range.start].grace {
            Some(Grace::Slashed) => r"\slashedGrace {",
            _ => r"\grace {",
        });
        if padding > Wholes::ZERO {
            self.push(format!("s{}", duration(padding)));
        }
        self.grace_notes(range);
    }

    /// Up to the closing brace.
    fn grace_notes(&mut self, range: std::ops::Range<usize>) {
        for index in range.clone() {
            self.change_staff(self.entries[index]);
            let note = self.note(index, index + 1 == range.end);
            self.push(note);
        }
        self.push("}");
    }

    /// `trailing` are the grace notes that end the bar after it.
    fn main_note(
        &mut self,
        index: usize,
        row: &BarRow,
        commands: &[TimedCommand],
        is_last: bool,
        trailing: std::ops::Range<usize>,
    ) {
        let (entry, bar) = (self.entries[index], &self.voice.part.bars[self.bar]);
        self.prepare(index);
        self.open_tuplet(entry);
        let (here, later) =
            commands.split_at(commands.partition_point(|each| each.offset <= entry.offset));
        let attached = here.iter().filter(|command| command.is_post_event);
        let mut attached: String = attached.map(|command| command.text.as_str()).collect();
        let fills_bar =
            entry.heads.is_empty() && entry.value.is_none() && entry.length == bar.length;
        let is_bar_rest = fills_bar
            && !entry.is_hidden
            && (bar.is_full() || NoteValue::of_length(bar.length).is_none());
        if is_bar_rest && !attached.is_empty() {
            // On the rest itself they would be centred in the bar.
            self.push(format!("<>{}", std::mem::take(&mut attached)));
        }
        if entry.is_hidden && !entry.heads.is_empty() && self.voice.voice.is_some() {
            self.push(r"\once \hideNotes");
        }
        for command in later {
            let delay = (command.offset - entry.offset).over(tuplet_ratio(entry));
            self.push(format!(r"\after {} {}", duration(delay), command.text));
        }
        if !trailing.is_empty() {
            self.push(r"\afterGrace");
        }
        let note = if is_bar_rest || fills_bar && row.count > 1 {
            let marks: String = entry.marks.iter().map(post_event).collect();
            let letter = if entry.is_hidden { 's' } else { 'R' };
            format!("{letter}{}{marks}", bars_duration(bar, row.count))
        } else {
            self.note(index, is_last)
        };
        self.push(note + &attached);
        if !trailing.is_empty() {
            self.push("{");
            self.grace_notes(trailing);
        }
        self.words.extend(pause_after(entry).map(str::to_owned));
        if entry.tuplet.is_some_and(|tuplet| tuplet.bracket.stops) {
            self.close_tuplet();
        }
    }

    /// The note with its beam and slurs. No beam goes on from the last of a bar or of some graces.
    fn note(&mut self, index: usize, is_last: bool) -> String {
        let entry = self.entries[index];
        if EntryInVoice::new(&self.entries, index).has_open_tie() {
            self.lose("a tie that leaves its voice is drawn open, and not played");
        }
        let goes_on =
            entry.is_beamed_to_next && !is_last && self.voice.kind != StaffKind::Tablature;
        let was_open = std::mem::replace(
            &mut self.is_beamed[usize::from(entry.grace.is_some())],
            goes_on,
        );
        let beam = match (was_open, goes_on) {
            (false, true) => "[",
            (true, false) => "]",
            _ => "",
        };
        EntryInVoice::new(&self.entries, index).text(self.voice.kind) + beam + &self.slurs[index]
    }

    /// Sets the staff, the stem and the sound of an entry.
    fn prepare(&mut self, index: usize) {
        let entry = self.entries[index];
        if !(entry.is_hidden && entry.heads.is_empty()) {
            self.change_staff(entry);
            self.choose_setting();
        }
        let Some(head) = entry
            .heads
            .first()
            .filter(|_| self.voice.kind != StaffKind::Tablature)
        else {
            return;
        };
        let stem = entry.stem.or(self.setting.stem);
        if entry.grace.is_none() && std::mem::replace(&mut self.stem, stem) != stem {
            self.push(stem_command(stem));
        }
        let is_heard = self.voice.voice.is_some() && self.voice.kind == StaffKind::Pitched;
        if is_heard && self.program.replace(head.program) != Some(head.program) {
            let name = midi_instrument(head.program);
            self.push(format!(r#"\set Staff.midiInstrument = "{name}""#));
        }
    }

    fn change_staff(&mut self, entry: &Entry) {
        if entry
            .heads
            .windows(2)
            .any(|pair| pair[0].crossing != pair[1].crossing)
        {
            self.lose("a chord that spans two staves is drawn on one");
        }
        let staff = drawn_staff(entry, self.voice.staff);
        if let Some(Some(id)) = self
            .voice
            .staff_ids
            .get(staff)
            .filter(|_| staff != self.staff)
        {
            self.staff = staff;
            self.push(format!(r#"\change Staff = "{id}""#));
        }
    }

    fn open_tuplet(&mut self, entry: &Entry) {
        let Some(tuplet) = entry.tuplet.filter(|_| self.tuplet.is_none()) else {
            return;
        };
        if !tuplet.is_shown {
            self.push(r"\once \omit TupletNumber \once \omit TupletBracket");
        }
        self.push(format!(r"\tuplet {}/{} {{", tuplet.actual, tuplet.normal));
        self.tuplet = Some(tuplet);
    }

    fn close_tuplet(&mut self) {
        if self.tuplet.take().is_some() {
            self.push("}");
        }
    }
}

fn continues(open: Option<Tuplet>, next: Option<Tuplet>) -> bool {
    open.zip(next)
        .is_some_and(|(open, next)| !next.bracket.starts && open.ratio() == next.ratio())
}
