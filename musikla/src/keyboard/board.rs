//! A set of bindings.

use std::{
    any::Any,
    fmt,
    ops::{Add, AddAssign, Sub, SubAssign},
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
};

use super::{
    Action, Alignment, Flags, Grid, InputEvent, IntoTrigger, Trigger,
    buffer::Taps,
    command::{Command, Mailbox},
};
use crate::{Error, Music, Result, Var};

/// Tells a keyboard and its clones from all others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Id(u64);

/// An instrument: keys bound to actions. `@keyboard` in the notation makes one.
///
/// Clones are handles to one keyboard, so it can be changed, closed or pressed while it is played.
/// The methods that take `self`, `+` and `-` give a new keyboard and leave the old one as it is.
///
/// ```
/// use musikla::{keyboard::*, theory::*};
///
/// let keys = Keyboard::new()
///     .flags(Flags::HOLD | Flags::EXTEND)
///     .bind('a', Pitch::MIDDLE_C)
///     .bind("ctrl+s", Chord::from_suffix(Pitch::MIDDLE_C, "m")?);
///
/// let take = Performance::new()
///     .with(Time::ZERO, InputEvent::press("a".parse()?))
///     .with(Time::from_millis(300), InputEvent::release("a".parse()?));
/// assert_eq!(take.to_music([&keys])?.duration()?, Time::from_millis(300));
/// # Ok::<(), musikla::Error>(())
/// ```
///
/// Building a keyboard never fails. A key that does not exist is an error when it is played.
#[derive(Clone)]
#[must_use = "a keyboard does nothing until it is played"]
pub struct Keyboard {
    pub(crate) id: Id,
    state: Var<State>,
    pub(super) taps: Taps,
    /// The buffers that listen to all the keyboards of the script that this handle comes from.
    pub(crate) script_taps: Option<Taps>,
    pub(super) mailbox: Mailbox,
    owners: Vec<Owner>,
    /// Whether a host has given this handle to a script, which must leave its keys bound.
    #[cfg(feature = "script")]
    pub(crate) is_hosted: bool,
}

/// What actions need and must not hold themselves, such as the script that holds their keyboard.
type Owner = Arc<dyn Any + Send + Sync>;

#[derive(Clone, Default)]
struct State {
    bindings: Vec<(Trigger, Action)>,
    /// Given to each key that is bound later.
    flags: Flags,
    prefix: Option<Music>,
    closed: bool,
    error: Option<Error>,
}

impl State {
    /// A key may have one action for its press and one for its release.
    fn put(&mut self, key: Trigger, action: Action) {
        let mut bindings = self.bindings.iter_mut();
        match bindings.find(|old| old.0 == key && old.1.flags.release == action.flags.release) {
            Some(old) => old.1 = action,
            None => self.bindings.push((key, action)),
        }
    }

    fn bind(&mut self, key: Trigger, action: Action) {
        let action = action.flags(self.flags);
        match self.prefix.clone() {
            Some(prefix) => self.put(key, action.after(prefix)),
            None => self.put(key, action),
        }
    }

    fn remove_all(&mut self, others: &[(Trigger, Action)]) {
        self.bindings
            .retain(|(key, _)| others.iter().all(|other| other.0 != *key));
    }
}

impl Keyboard {
    /// A keyboard with no keys.
    pub fn new() -> Self {
        Self::of(State::default())
    }

    fn of(state: State) -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        Self {
            id: Id(COUNT.fetch_add(1, Ordering::Relaxed)),
            state: Var::new(state),
            taps: Taps::default(),
            script_taps: None,
            mailbox: Mailbox::default(),
            owners: Vec::new(),
            #[cfg(feature = "script")]
            is_hosted: false,
        }
    }

    /// An open keyboard with changed state. Buffers that listen to this one hear that one too.
    fn derive(self, change: impl FnOnce(&mut State)) -> Self {
        let mut state = self.state.into_inner();
        let own = Some(&self.taps).filter(|taps| taps.may_be_heard());
        for taps in own.into_iter().chain(&self.script_taps) {
            for (_, action) in &mut state.bindings {
                action.listen(taps);
            }
        }
        state.closed = false;
        change(&mut state);
        Self {
            owners: self.owners,
            ..Self::of(state)
        }
    }

    /// Binds a key to music or to an [`Action`], in place of what it did before.
    pub fn bind(self, key: impl IntoTrigger, action: impl Into<Action>) -> Self {
        self.derive(|state| match key.into_trigger() {
            Ok(key) => state.bind(key, action.into()),
            Err(error) => _ = state.error.get_or_insert(error),
        })
    }

    /// Adds flags to every key, also to those that are bound later.
    pub fn flags(self, flags: Flags) -> Self {
        self.map(|key, action| (key, action.flags(flags)))
            .derive(|state| state.flags |= flags)
    }

    /// Plays something before every action, also those that are bound later. Its modifiers last.
    pub fn prefix(self, prefix: impl Into<Music>) -> Self {
        let prefix = prefix.into();
        self.map(|key, action| (key, action.after(prefix.clone())))
            .derive(|state| {
                state.prefix = Some(prefix.then(state.prefix.take().unwrap_or_default()));
            })
    }

    /// Changes each binding's key, its action, or both.
    ///
    /// ```
    /// use musikla::keyboard::Keyboard;
    ///
    /// let low = Keyboard::piano();
    /// let high = low.clone().map(|key, action| (key.shift(), action.map(|music| music + 24)));
    /// assert_eq!((&low + &high).keys().len(), 2 * low.keys().len());
    /// ```
    pub fn map(self, mut change: impl FnMut(Trigger, Action) -> (Trigger, Action)) -> Self {
        self.derive(|state| {
            for (key, action) in std::mem::take(&mut state.bindings) {
                let (key, action) = change(key, action);
                state.put(key, action);
            }
        })
    }

    /// Keeps the keys that pass a test.
    pub fn filter(self, mut keep: impl FnMut(Trigger) -> bool) -> Self {
        self.derive(|state| state.bindings.retain(|(key, _)| keep(*key)))
    }

    /// Moves the music of every key onto a grid, after any grid that it has already.
    ///
    /// What a live key would move into the past sounds at once, and is recorded on the grid.
    pub fn with_grid(self, grid: &Grid, alignment: Alignment) -> Self {
        self.map(|key, mut action| {
            let grid = match action.grid.take() {
                Some((earlier, _)) => earlier.then(grid),
                None => grid.clone(),
            };
            action.grid = Some((grid, alignment));
            (key, action)
        })
    }

    /// As [`bind`](Self::bind), but changes this very keyboard, even while it is played.
    ///
    /// # Errors
    /// If there is no such key.
    pub fn insert(&self, key: impl IntoTrigger, action: impl Into<Action>) -> Result<()> {
        let (key, action) = (key.into_trigger()?, action.into());
        self.state.update(|state| state.bind(key, action));
        Ok(())
    }

    /// The bound keys, in the order of binding.
    pub fn keys(&self) -> Vec<Trigger> {
        self.state
            .update(|state| state.bindings.iter().map(|(key, _)| *key).collect())
    }

    /// Makes it answer to its keys again.
    pub fn open(&self) {
        self.state.update(|state| state.closed = false);
    }

    /// Stops its music and makes it ignore its keys.
    pub fn close(&self) {
        self.state.update(|state| state.closed = true);
        self.stop_all();
    }

    /// Whether it ignores its keys.
    pub fn is_closed(&self) -> bool {
        self.state.update(|state| state.closed)
    }

    /// Acts as if a key went down on this keyboard alone: at once, or when it is next played live.
    ///
    /// # Errors
    /// If there is no key of that name.
    pub fn press(&self, key: impl IntoTrigger) -> Result<()> {
        self.ask(key, |id, key| {
            Command::Input(Some(id), InputEvent::press(key))
        })
    }

    /// Acts as if a key came up.
    ///
    /// # Errors
    /// If there is no key of that name.
    pub fn release(&self, key: impl IntoTrigger) -> Result<()> {
        self.ask(key, |id, key| {
            Command::Input(Some(id), InputEvent::release(key))
        })
    }

    /// Starts a key's music, unless it is playing.
    ///
    /// # Errors
    /// If there is no key of that name.
    pub fn start(&self, key: impl IntoTrigger) -> Result<()> {
        self.ask(key, |id, key| Command::Start(id, Some(key)))
    }

    /// Stops a key's music, whatever its flags.
    ///
    /// # Errors
    /// If there is no key of that name.
    pub fn stop(&self, key: impl IntoTrigger) -> Result<()> {
        self.ask(key, |id, key| Command::Stop(id, Some(key)))
    }

    /// Starts the music of each key that is not playing.
    pub fn start_all(&self) {
        self.mailbox.post(Command::Start(self.id, None));
    }

    /// Stops the music of every key.
    pub fn stop_all(&self) {
        self.mailbox.post(Command::Stop(self.id, None));
    }

    fn ask(&self, key: impl IntoTrigger, command: fn(Id, Trigger) -> Command) -> Result<()> {
        self.mailbox.post(command(self.id, key.into_trigger()?));
        Ok(())
    }

    /// Whether it is closed for good, since this is the last handle to it.
    pub(super) fn is_abandoned(&self) -> bool {
        !self.state.is_shared() && self.is_closed()
    }

    /// A handle that keeps `owner` alive, as do the keyboards that are made from it.
    pub(crate) fn keeping(mut self, owner: Owner) -> Self {
        if !self.owners.iter().any(|known| Arc::ptr_eq(known, &owner)) {
            self.owners.push(owner);
        }
        self
    }

    #[cfg(feature = "script")]
    pub(crate) fn unbind_all(&self) {
        drop(
            self.state
                .update(|state| std::mem::take(&mut state.bindings)),
        );
    }

    /// The first mistake made in building it.
    pub(crate) fn check(&self) -> Result<()> {
        self.state
            .update(|state| state.error.clone())
            .map_or(Ok(()), Err)
    }

    pub(crate) fn bindings(&self) -> Vec<(Trigger, Action)> {
        self.select(|_| true)
    }

    /// The bindings that an event concerns: those of its key, then those of its kinds.
    pub(super) fn matching(&self, event: &InputEvent) -> Vec<(Trigger, Action)> {
        let mut named = event.names().map(|name| self.select(|key| key == name));
        let mut found = named.find(|found| !found.is_empty()).unwrap_or_default();
        found.extend(self.select(|key| event.kinds().contains(&key)));
        found
    }

    pub(super) fn select(&self, wanted: impl Fn(Trigger) -> bool) -> Vec<(Trigger, Action)> {
        let mut found: Vec<_> = self.state.update(|state| {
            let bindings = state.bindings.iter().filter(|(key, _)| wanted(*key));
            bindings.cloned().collect()
        });
        for (_, action) in &mut found {
            action.listen(&self.taps);
            self.script_taps.iter().for_each(|taps| action.listen(taps));
        }
        found
    }
}

/// Handles are equal if they are clones of each other.
impl PartialEq for Keyboard {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Eq for Keyboard {}

impl Default for Keyboard {
    fn default() -> Self {
        Self::new()
    }
}

impl From<&Keyboard> for Keyboard {
    fn from(keyboard: &Keyboard) -> Self {
        keyboard.clone()
    }
}

/// Takes over the other's keys, in place.
impl<K: Into<Keyboard>> AddAssign<K> for Keyboard {
    fn add_assign(&mut self, other: K) {
        let other = other.into();
        let (bindings, error) = (other.bindings(), other.check().err());
        self.state.update(|state| {
            state.remove_all(&bindings);
            state.bindings.extend(bindings);
            state.error = state.error.take().or(error);
        });
        *self = other.owners.into_iter().fold(self.clone(), Self::keeping);
    }
}

/// Unbinds the other's keys in place, and stops their music.
impl<K: Into<Keyboard>> SubAssign<K> for Keyboard {
    fn sub_assign(&mut self, other: K) {
        let other = other.into();
        let (bindings, error) = (other.bindings(), other.check().err());
        self.state.update(|state| {
            state.remove_all(&bindings);
            state.error = state.error.take().or(error);
        });
        for (key, _) in bindings {
            self.mailbox.post(Command::Stop(self.id, Some(key)));
        }
    }
}

macro_rules! operators {
    ($($(#[$doc:meta])* $operator:ident::$method:ident, $assign:ident;)*) => {$(
        $(#[$doc])*
        impl<K: Into<Keyboard>> $operator<K> for Keyboard {
            type Output = Keyboard;

            fn $method(self, other: K) -> Keyboard {
                let mut made = self.derive(|_| {});
                made.$assign(other);
                made
            }
        }

        $(#[$doc])*
        impl<K: Into<Keyboard>> $operator<K> for &Keyboard {
            type Output = Keyboard;

            fn $method(self, other: K) -> Keyboard {
                self.clone().$method(other)
            }
        }
    )*};
}

operators! {
    /// The keys of both. Where they share one, the right side wins.
    Add::add, add_assign;
    /// The keys that the right side does not bind.
    Sub::sub, sub_assign;
}

impl fmt::Debug for Keyboard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Keyboard")
            .field("keys", &self.keys())
            .field("closed", &self.is_closed())
            .finish()
    }
}
