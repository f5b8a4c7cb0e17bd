//! What the parts of `conduct` take from its line while they are played.

use musikla_syntax::rules::signatures::Signatures;

use super::{Context, Voice};
use crate::theory::{Key, Meter, Tempo, Time};

#[derive(Debug)]
pub(crate) struct Conducting {
    pub signatures: Signatures<Option<Key>>,
    /// If the line decides the tempo, the one time of a whole note at which the parts are played
    /// before they are fitted to it. It keeps them in step across a change of meter in mid-note.
    pub whole_time: Option<Time>,
}

impl Conducting {
    /// A part's settings under the line's meter and key, where it has them.
    pub fn settings(
        &self,
        own: &Context,
        meter: Option<Meter>,
        key: Option<Option<Key>>,
    ) -> Context {
        let context = own.with(Voice {
            meter,
            key: key.filter(|key| *key != own.key()),
            ..Voice::new()
        });
        match self.whole_time {
            Some(wanted) if wanted != context.whole_time() => {
                let speed = context.whole_time().over(wanted);
                context.with(Tempo::clamped(context.tempo().beats_per_minute() * speed))
            }
            _ => context,
        }
    }
}
