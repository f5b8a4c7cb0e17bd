//! From the channels' parts to events. A recording has no notation, so none is kept.

use musikla_syntax::document::{Credits, Wholes};
use musikla_syntax::{notices::Notices, rules::pitch::SpelledPitch};

use super::channels::ChannelPart;
use super::timing::{TickLength, restored_tempos};
use super::track::{MidiTrack, TrackMessage};
use crate::format::reading::{FileContent, FilePlace};
use crate::music::{Line, PageSign, PartLayout};
use crate::score::{
    ContextCache, FileClock, PartNames, PerformedFile, PerformedPart, SettingChanges, instrument_of,
};
use crate::theory::{Bend, Control, Key, Pitch, Velocity};
use crate::{Annotation, Event, EventKind, Music, Note, Result, Voice};

/// The tracks of a file, with all their ticks counted from its start.
struct MidiSequence<'a> {
    tracks: &'a [MidiTrack],
    tick: TickLength,
    /// The keys of each track.
    keys: Vec<SettingChanges<Key>>,
    /// The first track that has any, which lends them to those that have none.
    key_track: usize,
}

pub(super) fn perform(
    tracks: &[MidiTrack],
    parts: &[ChannelPart],
    tick: TickLength,
    notices: &mut Notices<FilePlace>,
) -> Result<FileContent> {
    let sequence = MidiSequence::new(tracks, tick);
    let ends = tracks.iter().map(|track| track.end);
    let end = ends.chain(parts.iter().map(|part| part.span.end)).max();
    let end = tick.wholes(end.unwrap_or(0));
    let clock = sequence.clock(end, notices);

    let first_has_notes = parts.first().is_some_and(|part| part.track == 0);
    let title = tracks.first().and_then(|track| track.name.as_deref());
    let credits = Credits {
        title: title
            .filter(|_| tracks.len() == 1 || !first_has_notes)
            .map(Into::into),
        ..Credits::default()
    };
    let mut conductor = clock.conduct(end);
    conductor.extend(credits.title.clone().map(|title| {
        let kind = EventKind::Annotation(Annotation::Title(title));
        clock.event(Wholes::ZERO, kind, &mut ContextCache::new(Voice::new()))
    }));

    let mut names = PartNames::default();
    let perform = |part: &ChannelPart| {
        let track = &tracks[part.track];
        let name = match tracks.len() == 1 && parts.len() > 1 {
            true => Some(format!("Channel {}", part.channel.number + 1)),
            false => track.name.clone().or(track.instrument_name.clone()),
        };
        sequence.perform(part, name.as_deref(), &clock, &mut names)
    };
    let performance = PerformedFile {
        conductor: Music::from_events(conductor),
        parts: parts.iter().map(perform).collect::<Result<_>>()?,
    };
    Ok(FileContent::Heard(credits, performance))
}

impl<'a> MidiSequence<'a> {
    fn new(tracks: &'a [MidiTrack], tick: TickLength) -> Self {
        let keys_of = |track: &MidiTrack| {
            let keys = track.keys.iter();
            keys.map(|&(at, key)| (tick.wholes(at), key)).collect()
        };
        let has_keys = |track: &MidiTrack| !track.keys.is_empty();
        Self {
            tracks,
            tick,
            keys: tracks.iter().map(keys_of).collect(),
            key_track: tracks.iter().position(has_keys).unwrap_or(0),
        }
    }

    /// One setting of all the tracks, in order.
    fn merged<T: Copy>(&self, of: fn(&MidiTrack) -> &[(i64, T)]) -> Vec<(Wholes, T)> {
        let all = self.tracks.iter().flat_map(of);
        let mut all: Vec<_> = all
            .map(|&(at, value)| (self.tick.wholes(at), value))
            .collect();
        all.sort_by_key(|(at, _)| *at);
        all
    }

    fn clock(&self, end: Wholes, notices: &mut Notices<FilePlace>) -> FileClock {
        let mut tempos = self.merged(|track| &track.tempos);
        if self.tick.is_timecode && !std::mem::take(&mut tempos).is_empty() {
            notices.skip(
                FilePlace::Byte(12),
                "tempo events are skipped, since the file is timed in SMPTE frames",
            );
        }
        let keys = self.tracks.get(self.key_track).map(|track| &track.keys);
        let keys = keys.into_iter().flatten();
        FileClock::new(
            restored_tempos(&tempos, end),
            self.merged(|track| &track.meters).into_iter().collect(),
            keys.map(|&(at, key)| (self.tick.wholes(at), key)).collect(),
        )
    }

    fn perform(
        &self,
        part: &ChannelPart,
        name: Option<&str>,
        clock: &FileClock,
        names: &mut PartNames,
    ) -> Result<PerformedPart> {
        let own_keys = &self.keys[part.track];
        let spelling = match own_keys.is_empty() {
            true => &self.keys[self.key_track],
            false => own_keys,
        };
        let mut program = part.programs().next().unwrap_or_default();
        let changes_program = part.programs().any(|other| other != program);
        let instrument = instrument_of(program)?;
        let name = names.next(name, &instrument, changes_program);
        let mut contexts = ContextCache::new(name.voice.clone());
        contexts.set_instrument(instrument);

        // This puts the parts of a score in the order of the tracks.
        let layout = PageSign::Part(PartLayout {
            abbreviation: None,
            staves: None,
        });
        let heading = clock.event(Wholes::ZERO, layout.into(), &mut contexts);
        let mut events = Vec::with_capacity(part.messages.len() + 1);
        events.push(heading.in_line(Line::FIRST));
        let mut opening = None;
        for &(tick, sound, message) in &part.messages {
            // Controllers that set the channel up are meant for the sound of its first note.
            if opening.is_some() && std::mem::replace(&mut program, sound) != sound {
                contexts.set_instrument(instrument_of(sound)?);
            }
            let at = self.tick.wholes(tick);
            let context = contexts.at(at, clock, None, own_keys.at(at));
            let start = clock.time_at(at);
            let (kind, end) = match message {
                TrackMessage::Note {
                    key,
                    velocity,
                    ticks,
                } => {
                    opening.get_or_insert_with(|| name.opening(&context));
                    let sharps = spelling.at(at).map_or(0, |key| key.signature().sharps);
                    let pitch = Pitch::of(SpelledPitch::in_key(key, sharps))?;
                    let note = Note::new(pitch, Velocity::new(velocity.into())?);
                    let end = clock.time_at(self.tick.wholes(tick + ticks));
                    (EventKind::Note(note), end)
                }
                TrackMessage::Control(controller, value) => {
                    let control = Control::new(controller.into(), value.into())?;
                    (EventKind::Control(control), start)
                }
                TrackMessage::Bend(value) => (EventKind::Bend(Bend::new(value.into())?), start),
                TrackMessage::Program(_) | TrackMessage::Drums(_) => continue,
            };
            events.push(Event::new(start, end - start, kind, context));
        }
        Ok(PerformedPart {
            opening,
            music: Music::from_events(events),
        })
    }
}
