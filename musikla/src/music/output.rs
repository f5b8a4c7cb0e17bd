//! Where events go.

use super::{Event, Music};
use crate::{Result, theory::Time};

/// Something that receives events: a file, a device, or whatever the user writes.
///
/// ```
/// use musikla::{Event, Music, Output, theory::Pitch};
///
/// #[derive(Default)]
/// struct Highest(Option<Pitch>);
///
/// impl Output for Highest {
///     fn write(&mut self, event: &Event) -> musikla::Result<()> {
///         self.0 = self.0.max(event.note().map(|note| note.pitch));
///         Ok(())
///     }
/// }
///
/// let mut highest = Highest::default();
/// Music::sequence([60, 67, 64].map(Pitch::from_midi)).write_to(&mut highest)?;
/// assert_eq!(highest.0.map(Pitch::midi), Some(67));
/// # Ok::<(), musikla::Error>(())
/// ```
pub trait Output {
    /// Takes the next event. Events come in start order; ignore the kinds that you do not know.
    ///
    /// # Errors
    /// An error stops the music, and [`finish`](Self::finish) is not called.
    fn write(&mut self, event: &Event) -> Result<()>;

    /// Called once, after the last event of music that lasted until `end`.
    ///
    /// # Errors
    /// If the output cannot be completed.
    fn finish(&mut self, end: Time) -> Result<()> {
        let _ = end;
        Ok(())
    }
}

impl<O: Output + ?Sized> Output for Box<O> {
    fn write(&mut self, event: &Event) -> Result<()> {
        (**self).write(event)
    }

    fn finish(&mut self, end: Time) -> Result<()> {
        (**self).finish(end)
    }
}

/// Several outputs at once, which all get the events of one playing.
impl<O: Output> Output for Vec<O> {
    fn write(&mut self, event: &Event) -> Result<()> {
        self.iter_mut().try_for_each(|output| output.write(event))
    }

    fn finish(&mut self, end: Time) -> Result<()> {
        // One output's failure must not cost the others their files.
        self.iter_mut()
            .map(|output| output.finish(end))
            .fold(Ok(()), Result::and)
    }
}

impl Music {
    /// Gives every event to an output as fast as it takes them, then finishes it.
    ///
    /// # Errors
    /// If the music is endless or holds an error, or the output fails.
    pub fn write_to(&self, output: &mut (impl Output + ?Sized)) -> Result<()> {
        let end = self.walk().drain(|event| output.write(&event))?;
        output.finish(end)
    }
}
