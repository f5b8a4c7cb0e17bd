//! The staves of one part: their variables, and their place in the two scores.

use musikla_syntax::{
    document::{ClefSign, Entry, Interval, Part, Staff},
    rules::pitch::SpelledPitch,
};

use super::{
    arpeggios, chords,
    commands::BarCommands,
    drums,
    instruments::midi_instrument,
    lyrics,
    note::StaffKind,
    outline::Outline,
    signs::{self, StaffSigns},
    slurs,
    variables::LilyVariables,
    voice::VoiceOnStaff,
    words::{absolute_pitch, block, quoted, spelled_number},
};
use crate::format::losses::Losses;

const HIDDEN_VOICE: &str =
    r"\new Voice \with { \hideNotes \override NoteColumn.ignore-collision = ##t }";

/// What the two scores hold for a part.
pub(super) struct PartContexts {
    pub printed: String,
    pub played: String,
}

impl PartContexts {
    /// Defines the part's variables too.
    pub fn of(
        part: &Part,
        shows_name: bool,
        outline: &Outline<'_>,
        variables: &mut LilyVariables,
        losses: &mut Losses,
    ) -> Self {
        let mut part = part.clone();
        let mut carriers = slurs::carriers(&mut part, losses);
        let stem = variables.stem(part.name.as_deref().unwrap_or_default());
        let ids: Vec<_> = (0..part.staves.len())
            .map(|staff| stem.clone() + &role(&part, staff))
            .collect();
        let symbols = chords::music(&part, outline, losses).map(|body| {
            variables.define(&format!("{stem}Chords"), r"\chordmode ", &body);
            format!(r"\new ChordNames \{stem}Chords")
        });
        let mut settings = if shows_name { names(&part) } else { Vec::new() };
        if arpeggios::settle(&mut part) {
            settings.extend((ids.len() == 1).then(|| r"\consists Span_arpeggio_engraver".into()));
            settings.push("connectArpeggios = ##t".into());
        }
        let (mut printed, mut played) = (Vec::new(), Vec::new());
        for (staff, signs) in signs::of_part(&part, losses).into_iter().enumerate() {
            let mut writer = StaffWriter {
                part: &part,
                staff,
                kind: kind_of(&part.staves[staff]),
                ids: &ids,
                outline,
                variables,
                losses,
            };
            let mut contents = writer.contents(signs);
            writer.add_carriers(&std::mem::take(&mut carriers), &mut contents);
            let own_settings = if ids.len() == 1 { &settings[..] } else { &[] };
            printed.push(writer.context(own_settings, &contents.printed));
            printed.extend(contents.verses);
            // Tablature under a staff shows the same notes again.
            if writer.kind != StaffKind::Tablature || staff == 0 {
                played.push(writer.context(&midi_setting(&part), &contents.played));
            }
        }
        let has_tablature = part
            .staves
            .iter()
            .any(|staff| kind_of(staff) == StaffKind::Tablature);
        if ids.len() > 1 {
            let group = if has_tablature {
                r"\new StaffGroup"
            } else {
                r"\new PianoStaff"
            };
            printed = vec![context(group, &settings, &printed)];
        }
        Self {
            printed: symbols
                .into_iter()
                .chain(printed)
                .collect::<Vec<_>>()
                .join("\n"),
            played: played.join("\n"),
        }
    }
}

fn kind_of(staff: &Staff) -> StaffKind {
    match staff.measures.first().map(|measure| measure.clef.sign) {
        Some(ClefSign::Tab) => StaffKind::Tablature,
        _ if drums::is_drum_staff(staff) => StaffKind::Drums,
        _ => StaffKind::Pitched,
    }
}

/// What tells a staff from the others of its part.
fn role(part: &Part, staff: usize) -> String {
    let is_tablature = |staff: &Staff| kind_of(staff) == StaffKind::Tablature;
    match part
        .staves
        .iter()
        .filter(|staff| !is_tablature(staff))
        .count()
    {
        _ if is_tablature(&part.staves[staff]) && staff + 1 == part.staves.len() => "Tab".into(),
        1 if staff == 0 => String::new(),
        2 if staff < 2 => ["Upper", "Lower"][staff].into(),
        _ => format!("Staff{}", spelled_number(staff + 1)),
    }
}

fn names(part: &Part) -> Vec<String> {
    let names = [
        ("instrumentName", &part.name),
        ("shortInstrumentName", &part.abbreviation),
    ];
    let setting = |(setting, name): (&str, &Option<_>)| {
        name.as_deref()
            .map(|name| format!("{setting} = {}", quoted(name)))
    };
    names.into_iter().filter_map(setting).collect()
}

fn midi_setting(part: &Part) -> Vec<String> {
    let name = (!part.program.is_drums).then(|| midi_instrument(part.program));
    name.map(|name| format!("midiInstrument = \"{name}\""))
        .into_iter()
        .collect()
}

fn context(head: &str, settings: &[String], contents: &[String]) -> String {
    let opening = match settings {
        [] => format!("{head} <<"),
        _ => block(&format!(r"{head} \with {{"), settings, "} <<"),
    };
    block(&opening, contents, ">>")
}

/// What stands in one staff of each score, and under the printed one.
#[derive(Default)]
struct StaffContents {
    printed: Vec<String>,
    played: Vec<String>,
    verses: Vec<String>,
}

struct StaffWriter<'a> {
    part: &'a Part,
    staff: usize,
    kind: StaffKind,
    ids: &'a [String],
    outline: &'a Outline<'a>,
    variables: &'a mut LilyVariables,
    losses: &'a mut Losses,
}

impl StaffWriter<'_> {
    fn contents(&mut self, signs: StaffSigns) -> StaffContents {
        let (staff, id) = (&self.part.staves[self.staff], &self.ids[self.staff]);
        let mut contents = StaffContents::default();
        let outline = self.outline;
        let mut add = |opening: &str, variable: &str| {
            contents.printed.push(format!(r"{opening}\{variable}"));
            contents
                .played
                .push(format!("{opening}{}", outline.played(variable)));
        };
        add("", "global");
        let voice_bars = |voice: usize| -> Vec<&[Entry]> {
            let voices = staff
                .measures
                .iter()
                .map(|measure| measure.voices.get(voice));
            voices
                .map(|entries| entries.map_or(&[][..], Vec::as_slice))
                .collect()
        };
        let mut commands = signs.of_staff;
        let mut heads = voice_bars(0)
            .into_iter()
            .flatten()
            .flat_map(|entry| &entry.heads);
        if heads.any(|head| head.crossing != 0) {
            let name = format!("{id}Signs");
            self.define(&name, None, vec![&[]; staff.measures.len()], &commands);
            add("", &name);
            commands = BarCommands::new(staff.measures.len());
        }
        commands.absorb(signs.of_voice);
        let count = staff.voice_count().max(1);
        for voice in 0..count {
            let (bars, name) = match count {
                1 => (voice_bars(voice), format!("{id}Music")),
                _ => (
                    voice_bars(voice),
                    format!("{id}Voice{}", spelled_number(voice + 1)),
                ),
            };
            if voice > 0 && bars.iter().copied().flatten().all(Entry::is_gap) {
                continue;
            }
            let verses = lyrics::verses(&bars);
            self.define(&name, Some(voice), bars, &commands);
            commands = BarCommands::new(staff.measures.len());
            add(
                &format!(r#"\new {}Voice = "{name}" "#, self.prefix()),
                &name,
            );
            for (number, body) in verses
                .into_iter()
                .filter(|_| self.kind != StaffKind::Tablature || self.staff == 0)
            {
                let owner = if count == 1 { id } else { &name };
                let verse = format!("{owner}Verse{}", spelled_number(number.into()));
                self.variables.define(&verse, r"\lyricmode ", &body);
                contents
                    .verses
                    .push(format!(r#"\new Lyrics \lyricsto "{name}" \{verse}"#));
            }
        }
        contents
    }

    fn add_carriers(&mut self, carriers: &[Vec<Vec<Entry>>], contents: &mut StaffContents) {
        for (index, bars) in carriers
            .iter()
            .enumerate()
            .filter(|_| self.kind == StaffKind::Pitched)
            .collect::<Vec<_>>()
        {
            let name = format!("{}Slurs{}", self.ids[self.staff], spelled_number(index + 1));
            let commands = BarCommands::new(bars.len());
            self.define(
                &name,
                None,
                bars.iter().map(Vec::as_slice).collect(),
                &commands,
            );
            contents.printed.push(format!(r"{HIDDEN_VOICE} \{name}"));
        }
    }

    fn define(
        &mut self,
        name: &str,
        voice: Option<usize>,
        bars: Vec<&[Entry]>,
        commands: &BarCommands,
    ) {
        let is_reachable = |staff: &Staff| [self.kind, kind_of(staff)] == [StaffKind::Pitched; 2];
        let staves = self.part.staves.iter().zip(self.ids);
        let staff_ids: Vec<_> = staves
            .map(|(staff, id)| is_reachable(staff).then(|| id.clone()))
            .collect();
        let voice = VoiceOnStaff {
            part: self.part,
            kind: self.kind,
            staff: self.staff,
            voice,
            staff_ids: &staff_ids,
            bars,
            commands,
        };
        let mode = if self.kind == StaffKind::Drums {
            r"\drummode "
        } else {
            ""
        };
        self.variables
            .define(name, mode, &voice.music(self.outline, self.losses));
    }

    /// What LilyPond's names for the staff and its voices start with.
    fn prefix(&self) -> &'static str {
        match self.kind {
            StaffKind::Pitched => "",
            StaffKind::Drums => "Drum",
            StaffKind::Tablature => "Tab",
        }
    }

    fn context(&self, settings: &[String], contents: &[String]) -> String {
        let (mut settings, mut contents) = (settings.to_vec(), contents.to_vec());
        let shift = self.part.transposition;
        match (self.kind, &self.part.strings) {
            (StaffKind::Drums, _) => {
                settings.extend(drums::settings(&self.part.staves[self.staff]))
            }
            (StaffKind::Tablature, Some(strings)) => {
                // Frets are counted from the capo, and found from the written pitches.
                let open = |key: &u8| i32::from(*key) + i32::from(strings.capo) - shift.semitones;
                let pitch =
                    |key| absolute_pitch(SpelledPitch::in_key(open(key).clamp(0, 127) as u8, 0));
                let pitches: Vec<_> = strings.keys.iter().rev().map(pitch).collect();
                settings.push(format!(
                    r"stringTunings = \stringTuning <{}>",
                    pitches.join(" ")
                ));
                settings.extend((self.staff == 0).then(|| r"\tabFullNotation".to_owned()));
            }
            _ => {}
        }
        if shift != Interval::default() && self.kind != StaffKind::Drums {
            let middle_c = SpelledPitch::in_key(60, 0).moved((shift.steps, shift.semitones));
            contents.insert(0, format!(r"\transposition {}", absolute_pitch(middle_c)));
        }
        let head = format!(
            r#"\new {}Staff = "{}""#,
            self.prefix(),
            self.ids[self.staff]
        );
        context(&head, &settings, &contents)
    }
}
