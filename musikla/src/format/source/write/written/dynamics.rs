//! Dynamic marks and hairpins as `V[…]` before the notes of a part's lines.
//!
//! Each sign is written in the one line that has a note nearest to it, and the other lines follow
//! its levels. A hairpin runs until the velocity changes, so one that ends with no mark is ended by
//! a plain velocity, which is too near to the level to be printed as a new one.

use musikla_syntax::document::{Direction, Document, Hairpin, Sign, Wholes, dynamic_velocity};
use musikla_syntax::templates::DYNAMICS;

use super::page::SourceBars;
use super::runs::{DynamicLevel, SourceLine, TiedRun};
use crate::{format::losses::Losses, theory::Velocity};

/// Less than half of the way to the next level.
const SHADE: u8 = 7;
const PIANO: u8 = 48;

#[derive(Clone, Copy, PartialEq)]
enum DynamicSign {
    Level(u8),
    Sforzando,
    FortePiano,
    Hairpin(Hairpin),
    HairpinEnd,
}

#[derive(Clone, Copy)]
struct PlacedDynamic {
    position: Wholes,
    sign: DynamicSign,
    /// The index of the line that writes it.
    line: usize,
}

/// Whether some notes are louder than others. If not, no level needs stating.
pub(super) fn is_shaded(document: &Document) -> bool {
    let directions = document.parts.iter().flat_map(|part| &part.bars);
    let mut directions = directions.flat_map(|bar| &bar.directions);
    let heads = document.parts.iter().flat_map(|part| part.entries());
    let mut velocities = heads.flat_map(|entry| &entry.heads).map(|h| h.velocity);
    let first = velocities.next();
    directions.any(|each| matches!(each.sign, Sign::Dynamic(_) | Sign::HairpinStart(..)))
        || velocities.any(|velocity| Some(velocity) != first)
}

/// Whether `V[…]` has a mark for it. Any other is written as words.
pub(super) fn is_modifier(mark: &str) -> bool {
    of_mark(mark).is_some()
}

fn of_mark(mark: &str) -> Option<DynamicSign> {
    match mark {
        "sfz" | "sf" | "fz" | "sffz" | "rfz" | "rf" => Some(DynamicSign::Sforzando),
        "fp" | "sfp" | "sfzp" => Some(DynamicSign::FortePiano),
        _ => dynamic_velocity(mark).map(DynamicSign::Level),
    }
}

pub(super) fn add(
    lines: &mut [SourceLine],
    directions: &[(Wholes, &Direction)],
    is_shaded: bool,
    page: &SourceBars,
    losses: &mut Losses,
) {
    let signs = place(lines, directions, page, losses);
    for (index, line) in lines.iter_mut().enumerate() {
        let mut notes = line
            .runs
            .iter_mut()
            .filter(|run| run.has_notes())
            .peekable();
        let opening = notes.peek().filter(|_| is_shaded);
        let velocity = opening.map_or(Velocity::default().get(), |run| {
            run.first().heads[0].velocity
        });
        let mut follower = LevelFollower {
            line: index,
            level: velocity,
            velocity,
            is_named: false,
            hairpin: None,
        };
        let (mut waiting, mut block) = (&signs[..], None);
        for run in notes {
            let due;
            (due, waiting) = waiting.split_at(waiting.partition_point(|s| s.position <= run.start));
            let own = page.bars[run.bar()].block;
            let is_return = block.replace(own) != Some(own) && page.bars[own].is_returned_to;
            if !follower.pass(run, due, is_return && is_shaded) {
                let message = "the notation leaves out a hairpin in which no note starts";
                losses.add(message, page.number_at(run.start));
            }
        }
    }
}

fn place(
    lines: &[SourceLine],
    directions: &[(Wholes, &Direction)],
    page: &SourceBars,
    losses: &mut Losses,
) -> Vec<PlacedDynamic> {
    let starts = |line: &SourceLine| -> Vec<_> {
        let notes = line.runs.iter().filter(|run| run.has_notes());
        notes.map(|run| run.start).collect()
    };
    let starts: Vec<_> = lines.iter().map(starts).collect();
    let (mut signs, mut hairpin) = (Vec::new(), None);
    for &(position, direction) in directions {
        let next =
            |line: usize| starts[line].get(starts[line].partition_point(|at| *at < position));
        let nearest = (0..lines.len())
            .filter_map(|line| Some((next(line)?, lines[line].staff != direction.staff, line)))
            .min();
        let mut lose = |message: &str| losses.add(message, page.number_at(position));
        let (sign, line) = match (&direction.sign, nearest) {
            (Sign::HairpinEnd(number), _) => match hairpin.take_if(|(own, _)| own == number) {
                Some((_, line)) => (DynamicSign::HairpinEnd, line),
                None => continue,
            },
            (Sign::HairpinStart(..), Some(_)) if hairpin.is_some() => {
                lose("the notation has one hairpin at a time in a part");
                continue;
            }
            (Sign::HairpinStart(way, number), Some((.., line))) => {
                hairpin = Some((*number, line));
                (DynamicSign::Hairpin(*way), line)
            }
            (Sign::Dynamic(mark), Some((.., line))) => {
                let Some(sign) = of_mark(mark) else { continue };
                if !DYNAMICS.contains(&&**mark) && !matches!(&**mark, "sfz" | "fp") {
                    lose(&format!("the notation has only a mark near to `{mark}`"));
                }
                (sign, line)
            }
            (Sign::Dynamic(_) | Sign::HairpinStart(..), None) => {
                lose("the notation leaves out dynamics after the start of the last note");
                continue;
            }
            _ => continue,
        };
        signs.push(PlacedDynamic {
            position,
            sign,
            line,
        });
    }
    signs
}

/// The dynamics of one line, note by note.
struct LevelFollower {
    line: usize,
    /// That of the last mark.
    level: u8,
    velocity: u8,
    /// Whether the last sign is a mark of this line, so that naming it again prints nothing new.
    is_named: bool,
    hairpin: Option<Hairpin>,
}

impl LevelFollower {
    /// `due` are the signs since the last note. Tells whether each hairpin among them is written.
    fn pass(&mut self, run: &mut TiedRun, due: &[PlacedDynamic], is_return: bool) -> bool {
        let (mut mark, mut accent, mut opened, mut is_complete) = (None, None, None, true);
        let before = self.velocity;
        for placed in due {
            let is_own = placed.line == self.line;
            match placed.sign {
                // Where both hands have a mark, each keeps its own.
                DynamicSign::Level(_) if !is_own && mark == Some((placed.position, true)) => {}
                DynamicSign::Level(level) => {
                    (self.level, self.velocity) = (level, level);
                    self.is_named = is_own || placed.position == run.start;
                    mark = Some((placed.position, is_own)).filter(|_| self.is_named);
                }
                DynamicSign::FortePiano => {
                    (self.level, self.velocity, self.is_named) = (PIANO, PIANO, false);
                    accent = is_own.then_some("V[fp]");
                }
                DynamicSign::Sforzando if is_own => accent = Some("V[sfz]"),
                DynamicSign::Hairpin(way) if is_own => opened = Some(way),
                DynamicSign::HairpinEnd if is_own => match opened.take() {
                    Some(_) => is_complete = false,
                    None => self.end_hairpin(before, due, placed.position),
                },
                _ => {}
            }
        }
        // Every pass of a repeat must open with the same mark, whatever the last one ended in.
        let name = DYNAMICS
            .iter()
            .find(|name| dynamic_velocity(name) == Some(self.level));
        let is_restated = is_return && name.is_some();
        if is_restated {
            (self.velocity, self.is_named, self.hairpin) = (self.level, true, None);
        }
        let is_marked = is_restated || mark.is_some_and(|(_, is_own)| is_own);
        run.level = Some(DynamicLevel {
            velocity: self.velocity,
            modifier: match name.filter(|_| self.is_named) {
                Some(name) => format!("V[{name}]"),
                None => format!("V{}", self.velocity),
            },
            is_marked,
        });
        run.shadings.extend(accent);
        run.shadings.extend(opened.map(|way| match way {
            Hairpin::Crescendo => "V[<]",
            Hairpin::Diminuendo => "V[>]",
        }));
        self.hairpin = opened.or(self.hairpin);
        // After any other sign, the same mark would be printed again.
        let is_level = |placed: &PlacedDynamic| matches!(placed.sign, DynamicSign::Level(_));
        self.is_named &= run.shadings.is_empty() && due.last().is_none_or(is_level);
        is_complete
    }

    /// Moves the velocity off `before`, unless one of the signs from `end` on stops the hairpin.
    fn end_hairpin(&mut self, before: u8, due: &[PlacedDynamic], end: Wholes) {
        let stops = |placed: &PlacedDynamic| {
            placed.line == self.line
                && placed.position >= end
                && placed.sign != DynamicSign::HairpinEnd
        };
        let way = self.hairpin.take();
        if due.iter().any(stops) || self.velocity != before {
            return;
        }
        let beyond = match way {
            Some(Hairpin::Crescendo) if before >= self.level && self.level < 127 - SHADE => {
                self.level + SHADE
            }
            Some(Hairpin::Crescendo) if before < self.level => self.level,
            _ if before > self.level => self.level,
            _ => self.level.saturating_sub(SHADE).max(1),
        };
        self.velocity = if beyond == before { self.level } else { beyond };
        self.is_named = false;
    }
}
