//! What an expression stands for, as far as a reader can tell.

mod library;
mod operators;

use std::cell::OnceCell;
use std::rc::Rc;

use super::phrase::Node;
use super::{Leak, Obstacle, Phrase, Site, Times, Voice};
use crate::rules::Fraction;
use crate::rules::arithmetic::Number;
use crate::rules::pitch::SpelledPitch;
use crate::tree::{Level, Modifier};

/// The longest list that is kept item by item, and so the most passes of a loop that are unrolled.
pub const MOST_ITEMS: usize = 1024;

/// How deep lists may lie in each other, and how many values they may hold in all.
const DEEPEST_LIST: u32 = 16;
const LARGEST_LIST: usize = 16 * MOST_ITEMS;

/// A value of Rust or of a script.
#[derive(Clone)]
pub enum Value {
    /// Anything at all.
    Unknown(Obstacle),
    /// Something unknown that is not music, such as a number.
    NoMusic(Obstacle),
    /// `()` or `none`.
    Nothing,
    /// `true` or `false`.
    Bool(bool),
    /// An integer or a float.
    Number(Number),
    /// A string.
    Text(Rc<str>),
    /// Music.
    Music(Phrase),
    /// A voice or a single setting.
    Voice(Rc<Voice>),
    /// In a script, a voice that takes effect where it stands.
    Modifier(Rc<Voice>),
    /// So many whole notes, written at a place.
    Length(Fraction, Site),
    /// So many seconds.
    Time(Fraction),
    /// An interval's letter steps and semitones.
    Interval((i32, i32)),
    /// A pitch or a chord, if it is known which, written at a place.
    Pitches(Option<Rc<[SpelledPitch]>>, Site),
    /// An array, a tuple, an iterator, a struct or an object.
    List(Rc<List>),
    /// Any number of items like this one.
    Many(Rc<Value>, Obstacle),
    /// An `Option`, or a `Result` that is `Ok`.
    Optional(Option<Rc<Value>>),
    /// An `Err`. Where a value may be it or another, the other one counts.
    Failure,
    /// A function or a closure, by its index in the reader's own list.
    Function(usize),
    /// A player, a track or layers: whatever they are given is played from the default settings.
    Player,
}

/// The items of a [`Value::List`].
pub struct List {
    items: Vec<Value>,
    /// The name of each item, if they have names.
    names: Vec<Rc<str>>,
    depth: u32,
    size: usize,
    /// Set once a script may have changed it in place.
    changed_by: OnceCell<Obstacle>,
}

impl Value {
    /// An integer.
    pub const fn whole(number: i64) -> Self {
        Self::Number(Number::Whole(number))
    }

    /// A voice.
    pub fn voice(voice: Voice) -> Self {
        Self::Voice(Rc::new(voice))
    }

    /// `Some(self)` or `Ok(self)`.
    #[must_use]
    pub fn wrapped(self) -> Self {
        match self.list_size().0 < DEEPEST_LIST {
            true => Self::Optional(Some(Rc::new(self))),
            false => Self::too_large(),
        }
    }

    /// What is in it, if it is `Some` or `Ok`.
    #[must_use]
    pub fn unwrapped(self) -> Self {
        match self {
            Self::Optional(Some(inner)) => Rc::unwrap_or_clone(inner),
            other => other,
        }
    }

    /// Notes that music is played through the variable or the call at `site`.
    #[must_use]
    pub fn spliced(self, site: Site) -> Self {
        match self {
            Self::Music(phrase) => Self::Music(phrase.spliced(site)),
            other => other,
        }
    }

    /// Any number of items like this one.
    #[must_use]
    pub fn many(self, obstacle: &Obstacle) -> Self {
        match self.list_size().0 < DEEPEST_LIST {
            true => Self::Many(Rc::new(self), obstacle.clone()),
            false => Self::too_large(),
        }
    }

    /// A list.
    pub fn list(items: Vec<Self>) -> Self {
        Self::record(Vec::new(), items)
    }

    /// A list whose items have names.
    pub fn record(names: Vec<Rc<str>>, items: Vec<Self>) -> Self {
        let sizes = items.iter().map(Self::list_size);
        let (depth, size) = sizes.fold((0, 1), |all, one| (all.0.max(one.0), all.1 + one.1));
        if depth >= DEEPEST_LIST || size > LARGEST_LIST {
            return Self::too_large();
        }
        Self::List(Rc::new(List {
            items,
            names,
            depth: depth + 1,
            size,
            changed_by: OnceCell::new(),
        }))
    }

    fn too_large() -> Self {
        Self::Unknown(Obstacle::new("a list is too large to follow"))
    }

    /// The integers from `start` up to `end`.
    pub fn range(start: &Self, end: &Self, otherwise: &Obstacle) -> Self {
        match start.integer().zip(end.integer()) {
            Some((start, end)) if end.saturating_sub(start) <= MOST_ITEMS as i64 => {
                Self::list((start..end).map(Self::whole).collect())
            }
            _ => {
                let obstacle = start.obstacle().or(end.obstacle()).unwrap_or(otherwise);
                Self::NoMusic(obstacle.clone()).many(obstacle)
            }
        }
    }

    /// How deep its lists lie, and how many values they hold.
    fn list_size(&self) -> (u32, usize) {
        match self {
            Self::List(list) => (list.depth, list.size),
            Self::Many(inner, _) | Self::Optional(Some(inner)) => {
                let (depth, size) = inner.list_size();
                (depth + 1, size)
            }
            _ => (0, 1),
        }
    }

    /// Why it is not known, if it is not.
    pub fn obstacle(&self) -> Option<&Obstacle> {
        match self {
            Self::Unknown(obstacle) | Self::NoMusic(obstacle) | Self::Many(_, obstacle) => {
                Some(obstacle)
            }
            Self::List(list) => list.changed_by.get(),
            _ => None,
        }
    }

    /// Whether it, or any value in it, may differ from run to run.
    pub fn varies(&self) -> bool {
        let mut varies = false;
        self.visit(&mut |value| varies |= value.obstacle().is_some_and(Obstacle::varies));
        varies
    }

    /// The integer that it is.
    pub fn integer(&self) -> Option<i64> {
        match self {
            Self::Number(Number::Whole(whole)) => Some(*whole),
            Self::Number(Number::Real(real)) if *real == (*real as i64) as f64 => {
                Some(*real as i64)
            }
            _ => None,
        }
    }

    /// The number that it is.
    pub fn fraction(&self) -> Option<Fraction> {
        match self {
            Self::Number(Number::Whole(whole)) => Some((*whole).into()),
            Self::Number(Number::Real(real)) => Fraction::from_f64(*real),
            _ => None,
        }
    }

    /// The string that it is.
    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }

    /// Its items, if it is a list whose items are known.
    pub fn items(&self) -> Option<&[Self]> {
        match self {
            Self::List(list) if list.changed_by.get().is_none() && list.names.is_empty() => {
                Some(&list.items)
            }
            Self::Optional(item) => Some(item.as_deref().map_or(&[], std::slice::from_ref)),
            _ => None,
        }
    }

    /// One item of a list whose items are not known one by one, and why they are not.
    pub fn any_item(&self, otherwise: &Obstacle) -> (Self, Obstacle) {
        let obstacle = self.obstacle().unwrap_or(otherwise).clone();
        match self {
            Self::Many(item, _) => (Self::clone(item), obstacle),
            _ => (Self::Unknown(obstacle.clone()), obstacle),
        }
    }

    /// A field of a struct, a tuple or an object.
    pub fn field(&self, name: &str) -> Option<Self> {
        let Self::List(list) = self else { return None };
        let named = list.names.iter().position(|known| **known == *name);
        let item = list.items.get(named.or_else(|| name.parse().ok())?);
        item.filter(|_| list.changed_by.get().is_none()).cloned()
    }

    /// Shows it and every value in it.
    pub fn visit(&self, see: &mut impl FnMut(&Self)) {
        see(self);
        match self {
            Self::List(list) => list.items.iter().for_each(|item| item.visit(see)),
            Self::Many(item, _) | Self::Optional(Some(item)) => item.visit(see),
            _ => {}
        }
    }

    /// All the music in it.
    pub fn phrases(&self) -> Vec<Phrase> {
        let mut phrases = Vec::new();
        self.visit(&mut |value| {
            if let Self::Music(phrase) = value {
                phrases.push(phrase.clone());
            }
        });
        phrases
    }

    /// The index of every function in it.
    pub fn functions(&self) -> Vec<usize> {
        let mut indices = Vec::new();
        self.visit(&mut |value| {
            if let Self::Function(index) = value {
                indices.push(*index);
            }
        });
        indices
    }

    pub(super) fn depth(&self) -> u32 {
        let deepest = self.phrases().iter().map(Phrase::depth).max();
        self.list_size().0 + deepest.unwrap_or(0)
    }

    /// Forgets the items of every list in it, and tells whether any were known until now.
    pub(super) fn change_in_place(&self, obstacle: &Obstacle) -> bool {
        let mut was_known = false;
        self.visit(&mut |value| {
            if let Self::List(list) = value {
                was_known |= list.changed_by.set(obstacle.clone()).is_ok();
            }
        });
        was_known
    }

    /// Whether both are certain to be one value.
    pub(super) fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Nothing, Self::Nothing) | (Self::Player, Self::Player) => true,
            (Self::Bool(one), Self::Bool(two)) => one == two,
            (Self::Number(one), Self::Number(two)) => one == two,
            (Self::Text(one), Self::Text(two)) => one == two,
            (Self::Music(one), Self::Music(two)) => one.is(two),
            (Self::Voice(one), Self::Voice(two)) => one == two,
            (Self::Length(one, _), Self::Length(two, _)) => one == two,
            (Self::List(one), Self::List(two)) => Rc::ptr_eq(one, two),
            (Self::Function(one), Self::Function(two)) => one == two,
            _ => false,
        }
    }

    /// What it plays among the notes of `music!`. `otherwise` is the obstacle if it is none of the
    /// things that can stand there.
    pub fn into_phrase(self, otherwise: &Obstacle) -> Phrase {
        if let Some(items) = self.items() {
            let parts = items.iter().map(|item| item.clone().into_phrase(otherwise));
            return Phrase::sequence(parts.collect());
        }
        match self {
            Self::Music(phrase) => phrase,
            Self::Nothing => Phrase::sequence(Vec::new()),
            Self::Pitches(pitches, site) => Phrase::new(Node::Pitches(pitches, None, site)),
            Self::Voice(_) | Self::Modifier(_) | Self::Length(..) => {
                Phrase::set(self.into_voice(otherwise))
            }
            Self::Many(ref item, ref obstacle) if let Self::Music(phrase) = &**item => {
                phrase.clone().repeated(Times::Unknown(obstacle.clone()))
            }
            _ => Phrase::unknown(self.obstacle().unwrap_or(otherwise), Leak::Maybe),
        }
    }

    /// What it sets when it is used as a voice.
    pub fn into_voice(self, otherwise: &Obstacle) -> Voice {
        match self {
            Self::Voice(voice) | Self::Modifier(voice) => Rc::unwrap_or_clone(voice),
            Self::Length(unit, site) => Voice::of_modifier(Modifier::Length(unit), site),
            _ => Voice::unknown(self.obstacle().unwrap_or(otherwise)),
        }
    }

    /// The modifier `T$number` or its like, which is written at `site`.
    pub(super) fn level(&self, level: Level, site: Site, otherwise: &Obstacle) -> (Phrase, Voice) {
        let voice = match self.fraction().map(|number| level.modifier(number)) {
            Some(Ok(modifier)) => Voice::of_modifier(modifier, site),
            Some(Err(mistake)) => {
                return (Phrase::new(Node::Failed(mistake, site)), Voice::default());
            }
            // Its own obstacle, since a `Var` may give another tempo at each place.
            None => Voice::of_unknown_level(level, otherwise, site),
        };
        (Phrase::set(voice.clone()), voice)
    }
}
