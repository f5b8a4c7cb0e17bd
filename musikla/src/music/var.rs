//! A value shared between a program and its music.

use std::{
    fmt,
    ops::{AddAssign, DivAssign, MulAssign, RemAssign, SubAssign},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use super::Music;

/// A shared cell that music reads when the stream reaches it. Clones share one value.
///
/// The audio thread never reads one, so setting it cannot disturb the sound.
///
/// ```
/// use musikla::{Music, Var, theory::Pitch};
///
/// let mut shift = Var::new(0);
/// let note = Music::from(Pitch::MIDDLE_C) + shift.clone();
/// shift += 7;
/// assert_eq!(note.notes()?[0].note().map(|note| note.pitch.midi()), Some(67));
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Default)]
pub struct Var<T>(Arc<Mutex<T>>);

impl<T> Var<T> {
    /// A cell that holds `value`.
    pub fn new(value: T) -> Self {
        Self(Arc::new(Mutex::new(value)))
    }

    /// A copy of the value.
    pub fn get(&self) -> T
    where
        T: Clone,
    {
        self.lock().clone()
    }

    /// Replaces the value.
    pub fn set(&self, value: T) {
        *self.lock() = value;
    }

    /// Changes the value in place, with no other change in between.
    ///
    /// `change` must not use this cell or a clone of it: it would wait for itself.
    pub fn update<R>(&self, change: impl FnOnce(&mut T) -> R) -> R {
        change(&mut self.lock())
    }

    /// The value, copied only if other handles to the cell remain.
    pub(crate) fn into_inner(self) -> T
    where
        T: Clone,
    {
        match Arc::try_unwrap(self.0) {
            Ok(cell) => cell.into_inner().unwrap_or_else(PoisonError::into_inner),
            Err(shared) => Self(shared).get(),
        }
    }

    /// Whether other handles to the cell exist.
    pub(crate) fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    fn lock(&self) -> MutexGuard<'_, T> {
        // One track's panic must not stop the others that share the cell.
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T> Clone for Var<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T: fmt::Debug> fmt::Debug for Var<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Var").field(&*self.lock()).finish()
    }
}

/// Whatever the cell holds each time the stream reaches it.
impl<T: Into<Music> + Clone + Send + 'static> From<Var<T>> for Music {
    fn from(cell: Var<T>) -> Self {
        Self::lazy(move |_| cell.get())
    }
}

macro_rules! assignments {
    ($($operator:ident::$method:ident)*) => {$(
        impl<T: $operator<R>, R> $operator<R> for Var<T> {
            fn $method(&mut self, right: R) {
                self.lock().$method(right);
            }
        }
    )*};
}

assignments! {
    AddAssign::add_assign SubAssign::sub_assign MulAssign::mul_assign
    DivAssign::div_assign RemAssign::rem_assign
}
