//! What there is to show at one moment, on the screen or as plain text.

use crate::{
    Context,
    keyboard::{Action, Buffer, Performer, Rack, Trigger},
    theory::{Pitch, Time},
};

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct View {
    pub bindings: Vec<Binding>,
    pub notes: Vec<Pitch>,
    pub beat: Beat,
    pub buffers: Vec<Slot>,
    pub is_recording: bool,
    /// The notation so far, during step entry.
    pub steps: Option<String>,
    pub prompt: Option<Prompt>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Binding {
    pub key: Trigger,
    pub label: String,
    pub is_playing: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Beat {
    pub context: Context,
    /// Both count from 1.
    pub bar: u32,
    pub beat: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Slot {
    pub key: Trigger,
    pub state: State,
    pub duration: Time,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum State {
    Empty,
    Recording,
    Stopped,
    Playing,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Prompt {
    pub title: String,
    pub before: String,
    pub after: String,
}

#[derive(Clone, Debug)]
pub(super) struct Message {
    pub text: String,
    pub is_error: bool,
}

impl State {
    pub fn name(self) -> &'static str {
        match self {
            Self::Empty => "empty",
            Self::Recording => "recording",
            Self::Stopped => "stopped",
            Self::Playing => "playing",
        }
    }
}

impl Beat {
    /// The beat so long after the first.
    fn after(time: Time, context: Context) -> Self {
        let meter = context.meter();
        let beats = context.length_of(time).over(meter.beat()).floor();
        let beats = u32::try_from(beats).unwrap_or(0);
        Self {
            bar: beats / meter.beats() + 1,
            beat: beats % meter.beats() + 1,
            context,
        }
    }
}

impl View {
    /// The state of the keyboards. The beat is that of a grid, or else the music's, or else counted
    /// from the start at the tempo of the first key.
    pub fn of(performer: &Performer, rack: &Rack, music_beat: Option<&Beat>) -> Self {
        let stage = performer.stage();
        let (now, playing) = (stage.now(), Vec::from_iter(stage.engine.playing()));
        let mut notes: Vec<_> = stage
            .sounding
            .values()
            .filter_map(|(_, pitch)| *pitch)
            .collect();
        drop(stage);
        notes.sort();
        notes.dedup();

        let mut view = Self {
            notes,
            is_recording: rack.recorder.update(|recorder| recorder.is_some()),
            ..Self::default()
        };
        let (mut buffers, mut grid, mut first) = (Vec::<Buffer>::new(), None, None);
        for keyboard in rack.open() {
            for (key, action) in keyboard.bindings() {
                let is_playing = playing
                    .iter()
                    .any(|slot| slot.keyboard == keyboard.id && slot.key == key);
                match &action.buffer {
                    Some(buffer) if buffers.iter().any(|known| known.is(buffer)) => {}
                    Some(buffer) => {
                        view.buffers.push(Slot::of(key, buffer, is_playing));
                        buffers.push(buffer.clone());
                    }
                    None => {}
                }
                view.bindings.push(Binding {
                    key,
                    label: label(&action),
                    is_playing,
                });
                grid = grid.or_else(|| action.grid.clone());
                first.get_or_insert(action);
            }
        }
        view.beat = match (grid, music_beat) {
            (Some((grid, _)), _) => Beat::after(now - grid.origin().unwrap_or(now), grid.context),
            (None, Some(beat)) => beat.clone(),
            (None, None) => {
                let note = first.and_then(|action| action.preview().next());
                Beat::after(now, note.map(|note| note.context).unwrap_or_default())
            }
        };
        view
    }

    pub fn note_names(&self) -> String {
        self.notes
            .iter()
            .map(Pitch::to_string)
            .collect::<Vec<_>>()
            .join(" ")
    }
}

impl Slot {
    fn of(key: Trigger, buffer: &Buffer, is_playing: bool) -> Self {
        let duration = buffer.duration();
        let state = match () {
            () if buffer.is_recording() => State::Recording,
            () if is_playing => State::Playing,
            () if duration == Time::ZERO => State::Empty,
            () => State::Stopped,
        };
        Self {
            key,
            state,
            duration,
        }
    }
}

fn label(action: &Action) -> String {
    let words = action
        .label
        .as_deref()
        .unwrap_or("music")
        .split_whitespace();
    printable(&words.collect::<Vec<_>>().join(" "))
}

/// Text that cannot command the terminal.
pub(super) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}
