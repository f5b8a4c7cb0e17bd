//! Named places, and parts that follow another piece.

use std::{
    collections::{BTreeSet, VecDeque},
    sync::Arc,
};

use musikla_syntax::{rules::functions::END_OF, suggest::closest};

use crate::{
    Error, Event, EventKind, Music, Position, Result, Voice,
    music::Walk,
    theory::{Length, Time},
};

/// The most names of cues that are kept for an error's hint.
const MOST_REMEMBERED: usize = 64;

/// Names this place. The player reports it and can switch at it, and MIDI files carry it.
#[doc = example!(r#"C D cue("chorus") E"#, "C D E")]
pub fn cue(name: impl AsRef<str>) -> Music {
    Music::event(EventKind::Cue(name.as_ref().into()), Length::ZERO)
}

/// Names some music: the cue `name` marks its start, and the cue `end of name` its end.
#[doc = example!(r#"section(C D; "verse") E"#, "C D E")]
pub fn section(music: impl Into<Music>, name: impl AsRef<str>) -> Music {
    let name = name.as_ref();
    Music::sequence([
        cue(name),
        music.into().grouped(),
        cue(format!("{END_OF}{name}")),
    ])
}

/// The piece, with a part that starts at every cue of a name, in the tempo, meter and key there.
///
/// It is an error if the piece ends without such a cue.
#[doc = example!(r#"at_cue(C cue("bell") D E; "bell"; g2)"#, "C D E | r g2")]
pub fn at_cue(piece: impl Into<Music>, name: impl AsRef<str>, part: impl Into<Music>) -> Music {
    on_cue(piece.into(), name.as_ref().into(), part.into(), usize::MAX)
}

/// The piece, with a part that starts when the first [`section`] of a name ends.
#[doc = example!(r#"after_first(section(C; "call") * 3; "call"; g)"#, "C C C | r g")]
pub fn after_first(
    piece: impl Into<Music>,
    name: impl AsRef<str>,
    part: impl Into<Music>,
) -> Music {
    on_cue(
        piece.into(),
        format!("{END_OF}{}", name.as_ref()).into(),
        part.into(),
        1,
    )
}

/// The piece, with a part that starts whenever a [`section`] of a name ends.
#[doc = example!(r#"after_every(section(C; "call") * 2; "call"; g)"#, "C C | r g g")]
pub fn after_every(
    piece: impl Into<Music>,
    name: impl AsRef<str>,
    part: impl Into<Music>,
) -> Music {
    at_cue(piece, format!("{END_OF}{}", name.as_ref()), part)
}

/// The piece, with a part that loops until the piece ends and is cut off there.
///
/// To find that end, it reads the piece ahead by up to one note of the part.
#[doc = example!("loop_under(c d e; C2)", "c d e | C2 C")]
pub fn loop_under(piece: impl Into<Music>, part: impl Into<Music>) -> Music {
    let (piece, part) = (piece.into(), part.into());
    Music::stream(piece.extent(), move |at| {
        // A part with nothing in it cannot loop, so a rest stands in. No code runs before a marker.
        let part = match at.walk(&part).next() {
            Some(_) => part.clone().forever(),
            None => Music::rest(Length::WHOLE).forever(),
        };
        let (mut piece, mut part) = (
            Lane::new(at.in_branch(0, 2).walk(&piece), Time::ZERO),
            Lane::new(at.in_branch(1, 2).walk(&part), Time::ZERO),
        );
        let mut next = move || -> Result<Option<Event>> {
            let (leading, Some(looped)) = (piece.next_start()?, part.next_start()?) else {
                return Ok(None);
            };
            if leading.is_some_and(|start| start <= looped) {
                return Ok(piece.read.pop_front());
            }
            let Some(event) = part.read.pop_front() else {
                return Ok(None);
            };
            while piece.end < event.written_end() && piece.read_one()? {}
            let end = piece.end;
            Ok(match event.start < end {
                true if event.written_end() > end => Some(event.warped(|time| time.min(end))),
                true => Some(event),
                false => None,
            })
        };
        Ok(std::iter::from_fn(move || next().transpose()))
    })
}

/// A stream that starts at some time, with what has been read of it.
struct Lane {
    walk: Walk,
    offset: Time,
    read: VecDeque<Event>,
    /// How long it lasts at least.
    end: Time,
}

impl Lane {
    fn new(walk: Walk, offset: Time) -> Self {
        Self {
            walk,
            offset,
            read: VecDeque::new(),
            end: offset,
        }
    }

    fn read_one(&mut self) -> Result<bool> {
        // The bar lines of a part that comes in later may not be the piece's.
        let is_stray = |event: &Event| self.offset > Time::ZERO && event.kind == EventKind::BarLine;
        let next = self.walk.find(|event| !event.as_ref().is_ok_and(is_stray));
        let Some(mut event) = next.transpose()? else {
            return Ok(false);
        };
        event.start += self.offset;
        self.end = self.end.max(event.written_end());
        self.read.push_back(event);
        Ok(true)
    }

    fn next_start(&mut self) -> Result<Option<Time>> {
        if self.read.is_empty() {
            self.read_one()?;
        }
        Ok(self.read.front().map(|event| event.start))
    }
}

fn on_cue(piece: Music, name: Arc<str>, part: Music, times: usize) -> Music {
    Music::stream(piece.extent().max(part.extent()), move |at| {
        let mut cued = Cued {
            lanes: vec![Lane::new(at.in_branch(0, 2).walk(&piece), Time::ZERO)],
            at: at.in_branch(1, 2),
            name: name.clone(),
            part: part.clone(),
            times,
            started: 0,
            others: BTreeSet::new(),
        };
        Ok(std::iter::from_fn(move || cued.next().transpose()))
    })
}

struct Cued {
    /// The piece, then the parts that are playing.
    lanes: Vec<Lane>,
    at: Position,
    name: Arc<str>,
    part: Music,
    times: usize,
    started: usize,
    others: BTreeSet<Arc<str>>,
}

impl Cued {
    fn next(&mut self) -> Result<Option<Event>> {
        let mut soonest: Option<(Time, usize)> = None;
        let mut index = 0;
        while index < self.lanes.len() {
            match self.lanes[index].next_start()? {
                None if index > 0 => drop(self.lanes.remove(index)),
                start => {
                    soonest = soonest
                        .into_iter()
                        .chain(start.map(|start| (start, index)))
                        .min();
                    index += 1;
                }
            }
        }
        let Some((_, index)) = soonest else {
            return if self.started > 0 {
                Ok(None)
            } else {
                Err(self.missing())
            };
        };
        let event = self.lanes[index].read.pop_front();
        if let Some(event) = event.as_ref().filter(|_| index == 0) {
            self.notice(event);
        }
        Ok(event)
    }

    fn notice(&mut self, event: &Event) {
        let EventKind::Cue(name) = &event.kind else {
            return;
        };
        if *name == self.name && self.started < self.times {
            let there = &event.context;
            let voice = Voice {
                key: Some(there.key()),
                ..Voice::from(there.tempo()).with(there.meter())
            };
            self.lanes.push(Lane::new(
                self.at.walk_apart(&self.part.clone().imposing(voice)),
                event.start,
            ));
            self.started += 1;
        } else if self.others.len() < MOST_REMEMBERED {
            self.others.insert(name.clone());
        }
    }

    fn missing(&self) -> Error {
        let (noun, prefix) = if self.name.starts_with(END_OF) {
            ("section", END_OF)
        } else {
            ("cue", "")
        };
        let name = &self.name[prefix.len()..];
        let help = match closest(
            name,
            self.others
                .iter()
                .filter_map(|other| other.strip_prefix(prefix)),
        ) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => format!("mark one with `{noun}`"),
        };
        Error::value(format!("this piece has no {noun} `{name}`")).with_help(help)
    }
}
