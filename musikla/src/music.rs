//! `Music`, its events, voices, operators and transformers.

mod agenda;
mod arpeggio;
mod build;
mod channels;
mod conducted;
mod context;
mod dynamics;
mod event;
mod events;
mod generate;
mod line;
mod lyric;
mod map;
mod node;
mod note;
mod operands;
mod operators;
mod origin;
mod output;
mod page;
mod position;
mod ramp;
mod reorder;
mod shift;
mod shift_key;
mod slice;
mod stretch;
mod switches;
mod table;
mod tempo_map;
mod timeline;
mod var;
mod voice;
mod walk;
#[cfg(feature = "script")]
mod written;

pub(crate) use agenda::{Agenda, Due};
pub use build::{bend, cc, setinstrument};
pub(crate) use channels::{Channel, Channels, Message};
pub(crate) use conducted::Conducting;
pub use context::Context;
pub(crate) use context::Part;
pub use event::{Annotation, CustomEvent, Event, EventKind};
pub use events::Events;
pub(crate) use generate::Generator;
pub(crate) use line::Line;
pub use lyric::Lyric;
pub(crate) use lyric::PassCounter;
pub(crate) use node::Extent;
pub use node::Music;
pub(crate) use note::ChordTone;
pub use note::{Mark, Note};
pub(crate) use operands::Measure;
pub use operands::{Multiplier, Span, Times, Transposition};
pub(crate) use origin::{Origin, OriginLease, OriginText, StepOrigins};
pub use output::Output;
pub(crate) use page::{
    Figure, FormId, FormSign, Notation, PageCursor, PageSign, PartLayout, StaffChoice, fresh_id,
};
pub use position::Position;
pub(crate) use ramp::{ramp_points, swell_points};
pub(crate) use switches::Switches;
pub use table::Step;
pub(crate) use tempo_map::{TempoChange, TempoMap};
pub(crate) use timeline::Timeline;
pub use var::Var;
pub use voice::Voice;
pub(crate) use walk::Walk;
#[cfg(feature = "script")]
pub(crate) use written::{ErrorPlace, Locate};
