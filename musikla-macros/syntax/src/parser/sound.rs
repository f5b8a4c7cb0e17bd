//! Notes, chords and rests with their lengths and ties.

use num_rational::Ratio;

use super::Parser;
use crate::diagnostic::quoted;
use crate::lexer::words::{is_notation, is_note_letter, starts_pitches};
use crate::rules::Fraction;
use crate::tables::limits::LENGTH_FIGURE;
use crate::tree::{ExprKind, Sound, Tie, Tones};

/// Wide enough for a length with its dots, before it is held against its limit.
type Wide = Ratio<i128>;

impl Parser<'_> {
    pub(super) fn sound(&mut self) -> ExprKind {
        let (mut part_start, mut tied) = (self.lexer.at, 0);
        let mut sound = self.untied(&mut tied).map(|(tones, length)| Sound {
            tones,
            length,
            ties: Box::new([]),
        });
        let mut ties = Vec::new();
        while self.lexer.is_at("~") || tied != 0 {
            let (tilde, only) = match self.lexer.is_at("~") {
                true => (self.lexer.take(1), None),
                false => (self.lexer.since(part_start), Some(tied)),
            };
            let bar_check = self.lexer.is_at("||").then(|| self.lexer.take(2));
            if !self.is_at_pitches() {
                let help = match only {
                    None => "write the same note again after it, as in `C~C` or `C~ || C`",
                    Some(_) => "write the tied note again in the next chord, as in `[C~EG] [CFA]`",
                };
                return self.fail(tilde, "this tie leads to no note", help);
            }
            (part_start, tied) = (self.lexer.at, 0);
            sound = sound
                .zip(self.untied(&mut tied))
                .and_then(|(sound, (tones, length))| {
                    if sound.tones == Tones::Rest {
                        self.report(tilde, "a rest cannot be tied", "remove the `~`");
                        return None;
                    }
                    let span = self.lexer.since(part_start);
                    ties.push(Tie {
                        length,
                        bar_check,
                        only,
                        tones,
                        span,
                    });
                    Some(sound)
                });
        }
        sound.map_or(ExprKind::Error, |sound| {
            ExprKind::Sound(Sound {
                ties: ties.into(),
                ..sound
            })
        })
    }

    fn is_at_pitches(&self) -> bool {
        self.lexer.peek().is_some_and(|first| {
            let is_in_run = self.lexer.at < self.notation_until;
            starts_pitches(first)
                && (!is_note_letter(first) || is_in_run || is_notation(self.lexer.word()))
        })
    }

    fn untied(&mut self, tied: &mut u32) -> Option<(Tones, Fraction)> {
        let tones = match self.lexer.peek() {
            Some('[') => self.chord(tied),
            _ if self.lexer.eat("r") || self.lexer.eat("R") => Some(Tones::Rest),
            _ => self.pitch().map(Tones::Note),
        };
        if tones.is_none() {
            *tied = 0;
            self.skip_marks();
            return None;
        }
        tones.zip(self.length())
    }

    /// `2`, `/2` or `3/2` with any dots, or 1 if none is written.
    pub(super) fn length(&mut self) -> Option<Fraction> {
        let start = self.lexer.at;
        let upper = self.figure();
        let has_slash = self.lexer.on_this_line() == Some('/')
            && !self.lexer.is_at("//")
            && self.lexer.eat("/");
        let lower = if has_slash { self.figure() } else { Some(1) };
        let dots = self
            .lexer
            .touching()
            .map_or("", |_| self.lexer.take_while(|dot| dot == '.'));
        let (message, help) = match (upper, lower) {
            (None, _) if !has_slash && dots.is_empty() => return Some(Fraction::ONE),
            _ if !dots.is_empty()
                && self
                    .lexer
                    .touching()
                    .is_some_and(|next| next.is_ascii_digit()) =>
            {
                self.skip_marks();
                (
                    "a length has no decimal point",
                    "write a fraction, as in `C3/2`; dots come last, as in `C2.`",
                )
            }
            (_, None) => (
                "a number is missing after this `/`",
                "write a half as `/2`; for a computed length, use `**`",
            ),
            (_, Some(0)) => (
                "a length cannot be divided by zero",
                "write `/2` for a half, `/4` for a quarter",
            ),
            (upper, Some(lower)) => {
                let plain = Wide::new(upper.unwrap_or(1).into(), lower.into());
                let halves = 1_i128 << dots.len().min(60);
                return self.narrow(start, plain * Wide::new(2 * halves - 1, halves));
            }
        };
        self.report(self.lexer.since(start), message, help);
        None
    }

    /// The whole number that comes next on this line. One too large to hold is `i64::MAX`.
    pub(super) fn figure(&mut self) -> Option<i64> {
        self.lexer.on_this_line().filter(char::is_ascii_digit)?;
        Some(
            self.lexer
                .take_while(|digit| digit.is_ascii_digit())
                .parse()
                .unwrap_or(i64::MAX),
        )
    }

    fn narrow(&mut self, start: usize, length: Wide) -> Option<Fraction> {
        let figure = |wide: &i128| {
            i64::try_from(*wide)
                .ok()
                .filter(|figure| *figure <= LENGTH_FIGURE)
        };
        let span = self.lexer.since(start);
        let written = span.of(self.lexer.text);
        // Two figures that were both too large to hold would cancel out.
        let is_held = written.len() < 38;
        let narrowed = figure(length.numer())
            .zip(figure(length.denom()))
            .filter(|_| is_held);
        if narrowed.is_none() {
            let message = format!("the length {} is too long or too fine", quoted(written));
            self.report(
                span,
                message,
                format!("the figures of a length go up to {LENGTH_FIGURE}"),
            );
        }
        narrowed.map(|(upper, lower)| Fraction::reduced(upper, lower))
    }
}
