//! What events carry for the page, beyond their written times. None of it is heard.

use std::{
    collections::HashMap,
    hash::{Hash, Hasher},
    sync::{
        Arc,
        atomic::{AtomicU32, Ordering},
    },
};

use musikla_syntax::document::{
    BarLine, ChordSymbol, Direction, Ends, Entry, Jump, Marks, Sign, StatedTransposition, Syllable,
    Wholes,
};

use musikla_syntax::rules::dynamics::DynamicMark;

use super::{Annotation, Event, EventKind, Mark, Music, line::LineRange};

/// A sign that is an event of its own, with no length.
#[doc(hidden)]
#[derive(Clone, Debug, Eq)]
pub struct PageEvent(Arc<PageSign>);

/// Which playing a form belongs to takes no part, so that music gives equal events each time.
impl PartialEq for PageEvent {
    fn eq(&self, other: &Self) -> bool {
        match (&*self.0, &*other.0) {
            (PageSign::Form(_, one), PageSign::Form(_, other)) => one == other,
            (one, other) => one == other,
        }
    }
}

impl Hash for PageEvent {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &*self.0 {
            PageSign::Form(_, sign) => sign.hash(state),
            sign => sign.hash(state),
        }
    }
}

/// What a [`PageEvent`] says.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PageSign {
    /// A sign beside the staff, whose offset and staff count only if it is from a
    /// file: any other goes with the next note of its line. A shared sign, and one of a part with
    /// no notes, goes to the top staff.
    Direction {
        direction: Direction,
        is_from_file: bool,
    },
    /// A `V[…]` with the lines under it. It becomes other signs before any output sees it.
    Modifier(DynamicMark, LineRange),
    Form(FormId, FormSign),
    /// A bar of a file starts here, which need not be as long as the meter says.
    Bar {
        number: usize,
        lead_in: Wholes,
        length: Wholes,
        has_meter_symbol: bool,
    },
    /// The bar that ends here has this line.
    BarLine(BarLine),
    Subtitle(Arc<str>),
    Lyricist(Arc<str>),
    /// How a file laid out the event's part.
    Part(PartLayout),
    /// The event's part is written for a transposing instrument.
    Transposition(StatedTransposition),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PartLayout {
    pub abbreviation: Option<Arc<str>>,
    /// Unless the format has no staves.
    pub staves: Option<usize>,
}

/// One playing of a repeat, a da capo or a whole file. Its signs are printed together or not at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FormId(u32);

/// A sign of the form. It is given each time that it is passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum FormSign {
    /// What follows stands at this place of the page; see [`PageCursor`]. A form gives one at its
    /// start, at each place that it will return to, and after each leap.
    Place(u32),
    // These stand at the start of what they govern.
    RepeatStart,
    /// With the passes, as in `Form::ending`.
    EndingStart(u64),
    Segno,
    Coda,
    // These stand at the end.
    /// With the times that the section is played.
    RepeatEnd(u8),
    EndingEnd,
    ToCoda,
    Fine,
    Jump(Jump),
}

/// How a note or a rest is written, where somebody said so.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notation {
    pub staff: Option<StaffChoice>,
    /// What is printed under it, by verse. Only one note of a chord has them.
    pub lyrics: Vec<Syllable>,
    /// Bit `n - 1` is set for each verse `n` that has a syllable here, or holds one over it.
    pub verses: u64,
    /// The verse that is sung this time.
    pub sung_verse: Option<u8>,
    /// Whether it is a rest under a fermata.
    pub has_fermata: bool,
    /// As a file had it: one for each of the notes that are tied into this one.
    pub figures: Arc<[Figure]>,
}

/// The staff that `staff` has put a note on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StaffChoice {
    /// From 0.
    pub index: usize,
    /// Parts whose notes have one `call` share the staff.
    pub call: u32,
}

/// One printed note or rest of a file.
#[derive(Clone, Debug)]
#[cfg_attr(
    not(feature = "score"),
    expect(dead_code, reason = "only scores read all of it")
)]
pub(crate) struct Figure {
    /// Its chord, whose own heads are not read. The lyrics of a note's first figure are not read
    /// either, since its [`Notation`] has them.
    pub entry: Arc<Entry>,
    /// How long it is held, which is more than its entry's length if its tie passes over a gap.
    pub held: Wholes,
    pub staff: usize,
    pub voice: usize,
    pub crossing: i8,
    pub tie: Ends,
    pub marks: Marks,
    pub is_rest: bool,
}

/// A number that no other call has had lately.
pub(crate) fn fresh_id() -> u32 {
    static NEXT: AtomicU32 = AtomicU32::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl FormId {
    pub fn fresh() -> Self {
        Self(fresh_id())
    }
}

impl PageSign {
    /// A sign that source code asks for, on its usual side of the staff.
    pub fn direction(sign: Sign) -> Self {
        Self::Direction {
            direction: Direction::new(Wholes::ZERO, sign),
            is_from_file: false,
        }
    }

    pub fn is_clef(&self) -> bool {
        matches!(self, Self::Direction { direction, .. } if matches!(direction.sign, Sign::Clef(_)))
    }

    /// The same, for every player.
    pub fn shared(sign: Sign) -> Self {
        Self::Direction {
            direction: Direction {
                is_shared: true,
                ..Direction::new(Wholes::ZERO, sign)
            },
            is_from_file: false,
        }
    }

    /// Whether it holds for the whole piece, wherever it stands.
    pub fn is_heading(&self) -> bool {
        matches!(
            self,
            Self::Subtitle(_) | Self::Lyricist(_) | Self::Part(_) | Self::Transposition(_)
        )
    }
}

impl Notation {
    /// For a note that is played backwards: its slurs turn round, and its values no longer hold.
    pub fn reverse(&mut self) {
        let reversed = |figure: &Figure| {
            let mut entry = Entry::clone(&figure.entry);
            entry.offset = -Wholes::ONE;
            entry.slurs.iter_mut().for_each(|end| end.is_start ^= true);
            (entry.glissando.starts, entry.glissando.stops) =
                (entry.glissando.stops, entry.glissando.starts);
            Figure {
                entry: Arc::new(entry),
                ..*figure
            }
        };
        self.figures = self.figures.iter().rev().map(reversed).collect();
    }
}

impl From<PageSign> for EventKind {
    fn from(sign: PageSign) -> Self {
        Self::Annotation(Annotation::Page(PageEvent(Arc::new(sign))))
    }
}

impl From<PageSign> for Music {
    fn from(sign: PageSign) -> Self {
        Annotation::Page(PageEvent(Arc::new(sign))).into()
    }
}

impl Event {
    pub(crate) fn has_fermata(&self) -> bool {
        self.note().is_some_and(|note| note.has(Mark::Fermata))
            || self.notation().is_some_and(|notation| notation.has_fermata)
    }

    pub(crate) fn chord_symbol(&self) -> Option<&ChordSymbol> {
        match self.page_sign()? {
            PageSign::Direction { direction, .. } => match &direction.sign {
                Sign::Symbol(symbol) => Some(symbol),
                _ => None,
            },
            _ => None,
        }
    }

    /// The mark and its lines, if this is where a `V[…]` stands.
    #[inline]
    pub(crate) fn dynamic_modifier(&self) -> Option<(DynamicMark, LineRange)> {
        match self.page_sign()? {
            PageSign::Modifier(mark, lines) => Some((*mark, *lines)),
            _ => None,
        }
    }

    /// Replaces the sign of an event that is a direction.
    pub(crate) fn set_sign(&mut self, sign: Sign) {
        if let EventKind::Annotation(Annotation::Page(page)) = &mut self.kind
            && let PageSign::Direction { direction, .. } = Arc::make_mut(&mut page.0)
        {
            direction.sign = sign;
        }
    }

    #[inline]
    pub(crate) fn page_sign(&self) -> Option<&PageSign> {
        match &self.kind {
            EventKind::Annotation(Annotation::Page(sign)) => Some(&sign.0),
            _ => None,
        }
    }
}

/// Follows played-out music over its page, counting bars, notes or anything else that is printed.
///
/// A place that was met before leads back to where it was met. A form's first place is where the
/// cursor stands, and any other new place follows all that the form has had so far. So a repeat
/// with two endings, `Place(0) a first Place(0) a Place(1) second`, counts `a first second`.
#[derive(Debug, Default)]
pub(crate) struct PageCursor {
    at: usize,
    /// Where it stood before any leap of this moment, since parts may each bring their own.
    arrived: usize,
    places: HashMap<(FormId, u32), usize>,
    furthest: HashMap<FormId, usize>,
}

impl PageCursor {
    /// Follows a [`FormSign::Place`].
    pub fn leap(&mut self, form: FormId, place: u32) {
        let furthest = *(self.furthest.entry(form))
            .and_modify(|furthest| *furthest = self.arrived.max(self.at).max(*furthest))
            .or_insert(self.at);
        self.at = *self.places.entry((form, place)).or_insert(furthest);
    }

    #[cfg(feature = "score")]
    pub fn at(&self) -> usize {
        self.at
    }

    /// Passes one printed thing, and gives its index on the page.
    pub fn advance(&mut self) -> usize {
        self.at += 1;
        self.arrived = self.at;
        self.at - 1
    }
}
