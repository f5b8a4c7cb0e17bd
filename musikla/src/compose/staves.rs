//! Staves, clefs, octave signs and words. They change the page, and nothing that is heard.

use std::collections::VecDeque;

use musikla_syntax::{
    document::Sign,
    rules::arguments::{OTTAVA, STAFF},
    tables::clefs,
};

use super::{
    arguments::within,
    onsets::{Ahead, by_onset},
};
use crate::{
    Event, Music,
    music::{PageSign, StaffChoice, fresh_id},
    theory::{Integer, Time},
};

/// Prints the music on one staff of its part, from 1 for the top one to 4.
///
/// Parts inside one call share the staff, each with its own stems. The innermost call wins.
#[doc = example!("staff(c e; 1) | staff(C, G,; 2)", "c e | C, G,")]
pub fn staff(music: impl Into<Music>, number: impl Integer) -> Music {
    let number = number.saturated();
    let placed = |_| {
        music.into().transform(move |events, _| {
            let choice = StaffChoice {
                index: number as usize - 1,
                call: fresh_id(),
            };
            events.map(move |event| {
                let mut event = event?;
                if !event.is_marker() {
                    event.notation_mut().staff.get_or_insert(choice);
                }
                Ok(event)
            })
        })
    };
    within(number, &STAFF).map(placed).into()
}

/// Prints the staff of the next note in a clef, from here on.
///
/// The clefs are `treble`, `bass`, `alto`, `tenor`, `treble_8vb`, `treble_8va`, `bass_8vb`,
/// `bass_8va`, `soprano`, `mezzo_soprano`, `baritone`, `french` and `percussion`.
#[doc = example!(r#":cello clef("bass") C, G, clef("tenor") E G"#, "C, G, E G")]
pub fn clef(name: impl AsRef<str>) -> Music {
    let sign = clefs::named(name.as_ref()).map(|clef| PageSign::direction(Sign::Clef(clef)));
    sign.map_err(Into::into).into()
}

/// Prints words above the staff of the next note.
#[doc = example!(r#"words("dolce") C D"#, "C D")]
pub fn words(text: impl AsRef<str>) -> Music {
    PageSign::direction(Sign::Words(text.as_ref().into())).into()
}

/// Prints the name of a tempo in bold, for all the parts. It goes with a `T` at the same place.
#[doc = example!(r#"T132 tempo_name("Allegro") C D"#, "T132 C D")]
pub fn tempo_name(name: impl AsRef<str>) -> Music {
    PageSign::direction(Sign::TempoName(name.as_ref().into())).into()
}

/// Prints the music so many octaves lower than it sounds, from -2 to 2: 1 is 8va, and -1 is 8vb.
///
/// The innermost call wins.
#[doc = example!("ottava(c!! e!! g!!; 1)", "c!! e!! g!!")]
pub fn ottava(music: impl Into<Music>, octaves: impl Integer) -> Music {
    let octaves = octaves.saturated();
    let bracketed = |_| match octaves {
        0 => music.into().grouped(),
        _ => by_onset(music.into(), Ahead::NextEvent, move |_| {
            let (mut brackets, mut end) = (OctaveBrackets::default(), Time::ZERO);
            move |group: &mut Vec<Event>, later: &VecDeque<Event>| {
                for event in std::mem::take(group) {
                    end = end.max(event.written_end());
                    group.extend(brackets.sign_before(&event, octaves as i8));
                    group.push(event);
                }
                if later.is_empty() {
                    group.extend(brackets.open.iter().map(|first| bracket_end(first, end)));
                }
                Ok(())
            }
        }),
    };
    within(octaves, &OTTAVA).map(bracketed).into()
}

/// The brackets of one `ottava`. Each line of each part has its own, since it may have its own staff.
#[derive(Default)]
struct OctaveBrackets {
    /// The first note under each.
    open: Vec<Event>,
    /// The start of each inner `ottava` that has not ended.
    inner: Vec<Event>,
}

impl OctaveBrackets {
    fn sign_before(&mut self, event: &Event, octaves: i8) -> Option<Event> {
        let staff = |event: &Event| Some(event.notation()?.staff?.index);
        let is_alike = |other: &Event| {
            (other.line, other.context.part(), staff(other))
                == (event.line, event.context.part(), staff(event))
        };
        let sign = match event.page_sign() {
            Some(PageSign::Direction { direction, .. }) => Some(&direction.sign),
            _ => None,
        };
        match sign {
            Some(Sign::OttavaStart(_)) => {
                self.inner.push(event.clone());
                self.open.remove(self.open.iter().position(is_alike)?);
                Some(event.beside(PageSign::direction(Sign::OttavaEnd).into()))
            }
            Some(Sign::OttavaEnd) => {
                self.inner.retain(|start| !is_alike(start));
                None
            }
            _ if event.note().is_none() || !event.is_printed() => None,
            _ if self.open.iter().chain(&self.inner).any(is_alike) => None,
            _ => {
                self.open.push(event.clone());
                Some(event.beside(PageSign::direction(Sign::OttavaStart(octaves)).into()))
            }
        }
    }
}

fn bracket_end(first: &Event, end: Time) -> Event {
    first.in_its_line(end, Time::ZERO, PageSign::direction(Sign::OttavaEnd).into())
}
