//! What a key does.

use std::{
    fmt,
    ops::{BitOr, BitOrAssign},
    sync::Arc,
};

use musikla_syntax::tables::keys;

use super::{
    Alignment, Buffer, Grid, InputEvent,
    buffer::Taps,
    command::{self, Command},
};
use crate::{Context, Event, Music, music::Extent, theory::Pitch};

/// How a key starts and stops its music. Combine flags with `|`.
///
/// With none, each press plays the music to its end, and presses overlap.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Flags(pub(crate) keys::Flags);

macro_rules! flags {
    ($($(#[$doc:meta])* $name:ident = $field:ident;)*) => {
        impl Flags {
            /// No flag.
            pub const NONE: Self = Self(keys::Flags { $($field: false),* });
            $($(#[$doc])* pub const $name: Self = Self(keys::Flags { $field: true, ..Self::NONE.0 });)*
        }

        impl fmt::Debug for Flags {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let names = [$(self.0.$field.then_some(stringify!($name))),*];
                write!(f, "Flags({})", Vec::from_iter(names.into_iter().flatten()).join(" | "))
            }
        }
    };
}

flags! {
    /// Releasing the key stops the music.
    HOLD = hold;
    /// A press stops the music if it is playing. It overrules `HOLD`.
    TOGGLE = toggle;
    /// The action runs again whenever its music ends. `EXTEND` overrules it.
    REPEAT = repeat;
    /// Notes, and a pedal that the music presses, last until the music is stopped.
    EXTEND = extend;
    /// The action runs when the key comes up.
    RELEASE = release;
}

impl BitOr for Flags {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0.union(other.0))
    }
}

impl BitOrAssign for Flags {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

/// What runs at each press of a key. It may change state, yield music, or both.
///
/// ```
/// use musikla::{Var, keyboard::*, theory::Pitch};
///
/// let presses = Var::new(0);
/// let counter = presses.clone();
/// let keys = Keyboard::new()
///     .bind('a', Action::new(|event| Pitch::from_midi(event.vel() / 2)).flags(Flags::HOLD))
///     .bind('s', Action::run(move |_| counter.update(|count| *count += 1)).label("count"));
/// ```
#[derive(Clone)]
#[must_use]
pub struct Action {
    make: Arc<dyn Fn(&InputEvent) -> Music + Send + Sync>,
    pub(crate) flags: keys::Flags,
    pub(crate) label: Option<Arc<str>>,
    /// The settings where it was declared.
    pub(crate) context: Context,
    pub(crate) grid: Option<(Grid, Alignment)>,
    /// The buffer that it operates. Buffers do not record such an action.
    pub(crate) buffer: Option<Buffer>,
    /// The buffers of each keyboard that it has been part of.
    pub(super) taps: Vec<Taps>,
    /// Music that names its instruments without running any user code, so they can be loaded early.
    pub(crate) preview: Music,
}

impl Action {
    /// Plays what the closure returns. With [`Flags::REPEAT`] it is called for each pass.
    pub fn new<M: Into<Music>>(make: impl Fn(&InputEvent) -> M + Send + Sync + 'static) -> Self {
        Self {
            make: Arc::new(move |event| make(event).into()),
            flags: keys::Flags::default(),
            label: None,
            context: Context::default(),
            grid: None,
            buffer: None,
            taps: Vec::new(),
            preview: Pitch::MIDDLE_C.into(),
        }
    }

    /// Calls the closure and plays nothing.
    pub fn run(effect: impl Fn(&InputEvent) + Send + Sync + 'static) -> Self {
        Self::new(move |event| {
            effect(event);
            Music::empty()
        })
    }

    /// Stops the music of every keyboard that is being played, and lifts the pedals.
    pub fn stop_all() -> Self {
        Self::run(|_| drop(command::issue(Command::Silence))).label("stop all")
    }

    /// Adds flags.
    pub fn flags(mut self, flags: Flags) -> Self {
        self.flags = self.flags.union(flags.0);
        self
    }

    /// Says on the screen what it does.
    pub fn label(mut self, label: impl Into<Arc<str>>) -> Self {
        self.label = Some(label.into());
        self
    }

    /// Changes the music of each press.
    pub fn map(self, change: impl Fn(Music) -> Music + Send + Sync + 'static) -> Self {
        let make = self.make;
        Self {
            make: Arc::new(move |event| change(make(event))),
            ..self
        }
    }

    /// Plays `prefix` first. The action then runs where the prefix ends, with its modifiers.
    pub(crate) fn after(self, prefix: Music) -> Self {
        let (make, preview) = (self.make, known(&prefix).then(self.preview));
        let prefixed = move |event: &InputEvent| {
            let (make, event) = (Arc::clone(&make), *event);
            prefix.clone().then(Music::lazy(move |_| make(&event)))
        };
        Self {
            make: Arc::new(prefixed),
            preview,
            ..self
        }
    }

    /// Lets a keyboard's buffers hear it. Taps that nothing can use any more are dropped.
    pub(super) fn listen(&mut self, taps: &Taps) {
        self.taps.retain(|old| !old.is(taps) && old.may_be_heard());
        self.taps.push(taps.clone());
    }

    /// A few notes on the instruments that it is likely to use.
    pub(crate) fn preview(&self) -> impl Iterator<Item = Event> + use<> {
        let events = self.preview.clone().fixed(self.context.clone()).events();
        events
            .take(64)
            .flatten()
            .filter(|event| event.note().is_some())
    }

    /// One pass, in the settings of the declaration and at the velocity of the key.
    pub(crate) fn music(&self, event: &InputEvent) -> Music {
        let context = match event.velocity() {
            Some(velocity) => self.context.with(velocity),
            None => self.context.clone(),
        };
        let (make, event) = (Arc::clone(&self.make), *event);
        Music::lazy(move |_| make(&event)).fixed(context)
    }
}

/// Plays the same music at each press.
impl<M: Into<Music>> From<M> for Action {
    fn from(music: M) -> Self {
        let music = music.into();
        Self {
            preview: known(&music).then(Pitch::MIDDLE_C),
            ..Self::new(move |_| music.clone())
        }
    }
}

/// The music, unless code decides what it is.
fn known(music: &Music) -> Music {
    match music.extent() {
        Extent::Finite => music.clone(),
        Extent::Open | Extent::Endless => Music::empty(),
    }
}

impl fmt::Debug for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Action")
            .field("label", &self.label)
            .field("flags", &Flags(self.flags))
            .finish_non_exhaustive()
    }
}
