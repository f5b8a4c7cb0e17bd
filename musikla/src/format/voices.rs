//! Keeping only some of the voices.

use std::collections::HashSet;

use super::{kind::Format, staged::Staged, writer::FormatWriter};
use crate::{
    Annotation, Error, Event, EventKind, Result, Warning,
    music::{PageSign, Part},
    theory::Time,
};

/// The voices that [`SaveOptions::voices`](super::SaveOptions::voices) names. With none, all are kept.
#[derive(Clone, Debug, Default)]
pub(super) struct ChosenVoices(Vec<String>);

impl ChosenVoices {
    pub fn new(names: impl Iterator<Item = String>) -> Self {
        Self(names.collect())
    }

    pub fn keeps_all(&self) -> bool {
        self.0.is_empty()
    }

    pub fn keeps(&self, voice: &Part) -> bool {
        self.keeps_all() || self.0.iter().any(|name| voice.is_voice(name))
    }

    /// The error for when none of the `voices` that there are is kept.
    pub fn mismatch<'a>(&self, voices: impl IntoIterator<Item = &'a Part>) -> Error {
        let mut seen = HashSet::new();
        let names = voices.into_iter().map(Part::voice_name);
        let names: Vec<_> = names.filter(|name| seen.insert(*name)).collect();
        let (chosen, names) = (self.0.join("` or `"), names.join(", "));
        Error::value(format!(
            "`{chosen}` matches none of the voices, which are {names}"
        ))
    }
}

/// Whether an event is one player's. Tempos, bar lines, titles and the form are everybody's.
pub(super) fn is_of_one_player(event: &Event) -> bool {
    use Annotation::{Crescendo, Diminuendo, Dynamic, Tuning, Words};
    use EventKind::{Bend, Control, Custom, Note, Rest};
    match (&event.kind, event.page_sign()) {
        (Note(_) | Rest | Control(_) | Bend(_) | Custom(_), _) => true,
        (EventKind::Annotation(Words(_) | Dynamic(_) | Crescendo | Diminuendo | Tuning(_)), _) => {
            true
        }
        (_, Some(PageSign::Direction { direction, .. })) => !direction.is_shared,
        (_, sign) => matches!(sign, Some(PageSign::Part(_) | PageSign::Transposition(_))),
    }
}

/// What a file of other voices gets in place of one player's event. A format that counts bars
/// gets a rest, since tempos and meters are read from the settings of events.
pub(super) fn stand_in(event: &Event, format: Format) -> Option<Event> {
    let counts_bars = matches!(format, Format::Midi | Format::PianoRoll | Format::Tab);
    let takes_time = matches!(
        event.kind,
        EventKind::Note(_) | EventKind::Rest | EventKind::Custom(_)
    );
    (counts_bars && takes_time).then(|| event.clone().silenced())
}

/// Gives a writer the events of the chosen voices, and those that are everybody's.
pub(super) struct VoiceFilter {
    writer: Box<dyn FormatWriter>,
    format: Format,
    chosen: ChosenVoices,
    /// Those with notes, in order, for as long as no note was kept.
    left_out: Option<(Vec<Part>, HashSet<Part>)>,
}

impl VoiceFilter {
    pub fn new(writer: Box<dyn FormatWriter>, format: Format, chosen: ChosenVoices) -> Self {
        Self {
            writer,
            format,
            chosen,
            left_out: Some(Default::default()),
        }
    }
}

impl FormatWriter for VoiceFilter {
    fn write(&mut self, event: &Event, file: &mut Staged) -> Result<()> {
        let (voice, is_note) = (event.context.part(), event.note().is_some());
        if !is_of_one_player(event) || self.chosen.keeps(voice) {
            self.left_out.take_if(|_| is_note);
            return self.writer.write(event, file);
        }
        if let Some((voices, seen)) = self.left_out.as_mut().filter(|_| is_note) {
            voices.extend(seen.insert(voice.clone()).then(|| voice.clone()));
        }
        stand_in(event, self.format).map_or(Ok(()), |rest| self.writer.write(&rest, file))
    }

    fn finish(&mut self, end: Time, file: &mut Staged) -> Result<Vec<Warning>> {
        match &self.left_out {
            Some((voices, _)) if !voices.is_empty() => Err(self.chosen.mismatch(voices)),
            _ => self.writer.finish(end, file),
        }
    }
}
