//! A computer keyboard as a piano.

use std::{borrow::Cow, fmt, sync::Arc};

use super::{Action, Flags, Keyboard};
use crate::{Music, theory::Pitch};

const WHITE_KEYS: [i32; 7] = [0, 2, 4, 5, 7, 9, 11];

/// The characters on a computer keyboard's rows.
///
/// A row starts a little to the left of the one below it, as `a` does above `z`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Layout(Cow<'static, str>);

impl Layout {
    /// The US layout.
    pub const QWERTY: Self = Self::of("1234567890-= qwertyuiop[] asdfghjkl;' zxcvbnm,./");
    /// The German layout.
    pub const QWERTZ: Self = Self::of("1234567890ß qwertzuiopü+ asdfghjklöä# yxcvbnm,.-");
    /// The French layout.
    pub const AZERTY: Self = Self::of("&é\"'(-è_çà)= azertyuiop qsdfghjklmù* wxcvbn,;:!");
    /// The Dvorak layout.
    pub const DVORAK: Self = Self::of("1234567890[] ',.pyfgcrl/= aoeuidhtns- ;qjkxbmwvz");
    /// The Colemak layout.
    pub const COLEMAK: Self = Self::of("1234567890-= qwfpgjluy;[] arstdhneio' zxcvbkm,./");
    /// The Portuguese layout.
    pub const PORTUGUESE: Self = Self::of("1234567890'« qwertyuiop+ asdfghjklçº zxcvbnm,.-");

    const fn of(rows: &'static str) -> Self {
        Self(Cow::Borrowed(rows))
    }

    /// Rows of characters from the top, with spaces or line breaks between them.
    pub fn new(rows: impl Into<String>) -> Self {
        Self(Cow::Owned(rows.into()))
    }
}

impl Default for Layout {
    fn default() -> Self {
        Self::QWERTY
    }
}

/// Lays notes out on the rows of a computer keyboard. They sound for as long as their keys are held.
///
/// By default rows alternate from the bottom between white and black keys, as on a piano: `z` is
/// middle C, `s` is C sharp, and `q` is an octave higher.
///
/// ```
/// use musikla::{keyboard::*, theory::*};
///
/// // Each key plays a triad of A minor.
/// let keys = Piano::new().key("A3".parse()?).scale([0, 2, 3, 5, 7, 8, 10]).chord([0, 2, 4]).build();
/// let take = Performance::new().tap(Time::ZERO, 'z', Time::from_secs(1))?;
/// assert_eq!(step_notation(&take.to_music([keys])?)?, "[A,CE]");
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Piano {
    layout: Layout,
    key: Pitch,
    scales: Vec<Vec<i32>>,
    /// Steps of the row's scale, each with semitones to add.
    pub(crate) chord: Vec<(i32, i32)>,
    rows: Vec<Row>,
    pub(crate) sound: Option<Sound>,
}

/// Makes a key's music from its note and its place in the row.
pub(crate) type Sound = Arc<dyn Fn(Music, i32) -> Music + Send + Sync>;

#[derive(Clone, Copy, Debug, Default)]
struct Row {
    is_skipped: bool,
    semitones: i32,
    steps: i32,
}

impl Piano {
    /// White and black keys from middle C, on QWERTY.
    pub fn new() -> Self {
        Self {
            layout: Layout::QWERTY,
            key: Pitch::MIDDLE_C,
            scales: Vec::new(),
            chord: vec![(0, 0)],
            rows: Vec::new(),
            sound: None,
        }
    }

    /// Uses another layout.
    pub fn layout(self, layout: Layout) -> Self {
        Self { layout, ..self }
    }

    /// The note of the bottom row's first key.
    pub fn key(self, key: Pitch) -> Self {
        Self { key, ..self }
    }

    /// Gives the rows a scale, in semitones above its first note, in place of white and black keys.
    ///
    /// Each row starts an octave above the last. With several scales, rows take them in turn, and
    /// each round starts an octave higher.
    pub fn scale(mut self, semitones: impl IntoIterator<Item = i32>) -> Self {
        self.scales.push(semitones.into_iter().collect());
        self
    }

    /// Makes each key play these steps of the scale above its own: `[0, 2, 4]` for triads.
    pub fn chord(self, steps: impl IntoIterator<Item = i32>) -> Self {
        let chord = steps.into_iter().map(|step| (step, 0)).collect();
        Self { chord, ..self }
    }

    /// Leaves a row unbound. Rows count from 0 at the bottom.
    pub fn skip_row(self, row: u8) -> Self {
        self.row(row, |row| row.is_skipped = true)
    }

    /// Moves a row by semitones.
    pub fn transpose_row(self, row: u8, semitones: i32) -> Self {
        self.row(row, |row| row.semitones = semitones)
    }

    /// Starts a row so many steps up its scale.
    pub fn shift_row(self, row: u8, steps: i32) -> Self {
        self.row(row, |row| row.steps = steps)
    }

    fn row(mut self, row: u8, change: impl FnOnce(&mut Row)) -> Self {
        let row = usize::from(row);
        self.rows
            .resize(self.rows.len().max(row + 1), Row::default());
        change(&mut self.rows[row]);
        self
    }

    /// The keyboard. Keys whose notes lie beyond the MIDI keys stay unbound.
    pub fn build(&self) -> Keyboard {
        let mut keyboard = Keyboard::new().flags(Flags::HOLD | Flags::EXTEND);
        for (index, keys) in self.layout.0.split_whitespace().rev().enumerate() {
            let row = self.rows.get(index).copied().unwrap_or_default();
            for (place, key) in (0..).zip(keys.chars()).filter(|_| !row.is_skipped) {
                let step = i64::from(place) + i64::from(row.steps);
                if let Some(action) = self.action(index, row, step) {
                    keyboard = keyboard.bind(key, action);
                }
            }
        }
        keyboard
    }

    fn action(&self, index: usize, row: Row, step: i64) -> Option<Action> {
        let pitch = |above: i32, semitones: i32| {
            let offset = self.offset(index, step, above.into())? + i64::from(row.semitones);
            let key = i64::from(self.key.midi()) + offset + i64::from(semitones);
            Pitch::from_midi(key.try_into().ok()?).ok()
        };
        let pitches = self
            .chord
            .iter()
            .map(|(above, semitones)| pitch(*above, *semitones));
        let pitches: Vec<_> = pitches.collect::<Option<_>>()?;
        let names: Vec<_> = pitches.iter().map(Pitch::to_string).collect();
        let mut action = Action::from(Music::parallel(pitches)).label(names.join(" "));
        if let Some(sound) = self.sound.clone() {
            let step = step.try_into().ok()?;
            action = action.map(move |music| sound(music, step));
        }
        Some(action)
    }

    /// The semitones from the first key to a note so many steps `above` a key.
    fn offset(&self, row: usize, step: i64, above: i64) -> Option<i64> {
        let octaves = |round: usize| 12 * i64::try_from(row / round).unwrap_or(0);
        if !self.scales.is_empty() {
            let scale = &self.scales[row % self.scales.len()];
            return Some(degree(scale, step + above)? + octaves(self.scales.len()));
        }
        let white = |step| degree(&WHITE_KEYS, step);
        if row.is_multiple_of(2) {
            return Some(white(step + above)? + octaves(2));
        }
        // A black key lies left of the white key with its number, where there is room for one.
        let has_room = step > 0 && white(step)? - white(step - 1)? == 2;
        has_room.then_some(white(step + above)? - 1 + octaves(2))
    }
}

fn degree(scale: &[i32], step: i64) -> Option<i64> {
    let count = i64::try_from(scale.len()).ok()?;
    let within = scale[usize::try_from(step.checked_rem_euclid(count)?).ok()?];
    Some(i64::from(within) + 12 * step.div_euclid(count))
}

impl From<Piano> for Keyboard {
    fn from(piano: Piano) -> Self {
        piano.build()
    }
}

impl Default for Piano {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Piano {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Piano")
            .field("layout", &self.layout)
            .field("key", &self.key)
            .field("scales", &self.scales)
            .finish_non_exhaustive()
    }
}
