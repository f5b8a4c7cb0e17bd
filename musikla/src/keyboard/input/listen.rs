//! Taking a performance from an input, with no sound.

use std::{
    sync::{Arc, Weak, mpsc},
    time::Instant,
};

use super::{Feed, Input, Listener, Report};
use crate::{
    Music, Result,
    keyboard::{InputEvent, Performance},
    theory::Time,
};

impl Listener for mpsc::Sender<(Instant, Report)> {
    fn hear(&self, _: usize, report: Report) {
        // An error means that the listening is over.
        let _ = self.send((Instant::now(), report));
    }
}

impl Performance {
    /// Listens to an input until it quits, or until the notes of `cutoff` are played on MIDI keys.
    ///
    /// Time starts at the first event. The cut-off phrase itself is left out.
    ///
    /// ```no_run
    /// use musikla::{Music, keyboard::*, theory::Pitch};
    ///
    /// let cutoff = Music::sequence([36, 38, 36].map(Pitch::from_midi));
    /// let music = Performance::listen(MidiInput::new(), &cutoff)?.to_music([Keyboard::midi()])?;
    /// # Ok::<(), musikla::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the input fails, or the phrase is endless or holds an error.
    pub fn listen(mut input: impl Input, cutoff: &Music) -> Result<Self> {
        let notes = cutoff.notes()?;
        let phrase: Vec<_> = notes
            .iter()
            .filter_map(|event| Some(event.note()?.pitch.midi()))
            .collect();
        let (sender, reports) = mpsc::channel();
        let sender = Arc::new(sender);
        let listener: Weak<mpsc::Sender<_>> = Arc::downgrade(&sender);
        input.start(Feed {
            listener,
            source: 0,
        })?;

        let mut events: Vec<(Time, InputEvent)> = Vec::new();
        let (mut origin, mut end) = (None, Time::ZERO);
        // The key of each note so far, and its place among the events.
        let (mut struck, mut places) = (Vec::new(), Vec::new());
        for (instant, report) in reports {
            let event = match report {
                Report::Event(event) => event,
                Report::End(Ok(())) => break,
                Report::End(Err(error)) => return Err(error),
                Report::ReleaseAll | Report::Warning(_) => continue,
            };
            end = Time::from_ticks(
                (instant - *origin.get_or_insert(instant)).as_millis() as u64,
                1000,
            );
            if let Some(pitch) = event.key().pitch().filter(|_| event.pressed()) {
                struck.push(pitch.midi());
                places.push(events.len());
            }
            events.push((end, event));
            if !phrase.is_empty() && struck.ends_with(&phrase) {
                let first = places[places.len() - phrase.len()];
                end = events[first].0;
                events.truncate(first);
                break;
            }
        }
        Ok(Self::from_iter(events).until(end))
    }
}
