//! `T120`, `L/8` and the other settings.

use std::ops::RangeInclusive;

use super::Parser;
use crate::diagnostic::quoted;
use crate::habits;
use crate::lexer::prefix;
use crate::rules::Fraction;
use crate::rules::pitch::{KeySignature, SpelledPitch};
use crate::tables::{chords, limits, pitches};
use crate::tree::{ExprKind, Level, Modifier, Tones};

impl Parser<'_> {
    pub(super) fn modifier(&mut self) -> ExprKind {
        let start = self.lexer.at;
        let letter = self.lexer.peek().unwrap_or_default().to_ascii_uppercase();
        self.lexer.take(1);
        if matches!(self.lexer.on_this_line(), Some('$' | '{')) {
            return self.computed(start, letter);
        }
        if self
            .lexer
            .touching()
            .is_some_and(|sign| "=:".contains(sign))
            && self.lexer.after()[1..].starts_with(|next: char| next.is_ascii_digit())
        {
            let sign = self.lexer.take(1);
            self.skip_marks();
            let written = self.lexer.since(start);
            let meant = written.of(self.lexer.text).replace(['=', ':'], "");
            let message = format!("a modifier takes no `{}`", sign.of(self.lexer.text));
            return self.fail(written, message, format!("write {}", quoted(&meant)));
        }
        let mut ranged = |name, range, meaning| self.ranged(start, name, range, meaning);
        let modifier = match letter {
            'T' => self.tempo(start),
            'V' => ranged(
                "velocity",
                limits::VELOCITY,
                "from silent to loudest, as in `V90`",
            )
            .map(Modifier::Velocity),
            'O' => ranged("octave", limits::OCTAVE, "middle C is in `O4`").map(Modifier::Octave),
            'I' => ranged(
                "program",
                limits::PROGRAM,
                "programs count from the piano, `I1`",
            )
            .map(Modifier::Program),
            'L' => self.unit_length(start),
            'S' => self.meter(start),
            _ => self.key_signature(start),
        };
        modifier.map_or(ExprKind::Error, ExprKind::Modifier)
    }

    fn computed(&mut self, start: usize, letter: char) -> ExprKind {
        let letter_span = self.lexer.since(start);
        let number = match self.lexer.peek() {
            Some('$') => self.variable_with_members(),
            _ => {
                let start = self.lexer.at;
                let block = self.block();
                self.node(start, block)
            }
        };
        let level = match letter {
            'T' => Level::Tempo,
            'V' => Level::Velocity,
            'O' => Level::Octave,
            'I' => Level::Program,
            _ => {
                let help = match self.is_macro() {
                    true => {
                        "a `Length`, `Meter` or `Key` is a modifier by itself, as in `$unit C D`"
                    }
                    false => "`T`, `V`, `O` and `I` can; for a computed length, use `**`",
                };
                return self.fail(letter_span, format!("`{letter}` cannot be computed"), help);
            }
        };
        ExprKind::Computed(level, number)
    }

    fn ranged(
        &mut self,
        start: usize,
        name: &str,
        range: RangeInclusive<i64>,
        meaning: &str,
    ) -> Option<u8> {
        let is_negative = self.lexer.touching() == Some('-') && self.lexer.eat("-");
        let value = self.figure();
        let is_whole = !matches!(self.lexer.touching(), Some('.' | '/'));
        if !is_whole {
            self.skip_marks();
        }
        let span = self.lexer.since(start);
        let written = quoted(span.of(self.lexer.text));
        let message = match value {
            Some(value) if range.contains(&value) && is_whole && !is_negative => {
                return Some(value as u8);
            }
            Some(_) if is_whole => format!("the {name} {written} is out of range"),
            _ => format!("the {name} {written} needs a whole number"),
        };
        self.report(
            span,
            message,
            format!("write {} to {}: {meaning}", range.start(), range.end()),
        );
        None
    }

    fn tempo(&mut self, start: usize) -> Option<Modifier> {
        let is_negative = self.lexer.touching() == Some('-') && self.lexer.eat("-");
        let whole = self.figure();
        let figures = if self.lexer.on_this_line() == Some('/')
            && !self.lexer.is_at("//")
            && self.lexer.eat("/")
        {
            whole.zip(self.figure())
        } else if self.lexer.touching() == Some('.') && self.lexer.eat(".") {
            let decimals = self.lexer.take_while(|digit| digit.is_ascii_digit());
            let scale = 10_i64.saturating_pow(decimals.len() as u32);
            let top = whole
                .zip(decimals.parse().ok())
                .map(|(whole, part)| whole.saturating_mul(scale).saturating_add(part));
            top.zip(Some(scale))
        } else {
            whole.zip(Some(1))
        };
        let (slowest, fastest) = limits::TEMPO.into_inner();
        let span = self.lexer.since(start);
        let fault = match figures {
            Some((top, bottom)) if top.max(bottom) > limits::LENGTH_FIGURE => "has too many digits",
            Some((top, bottom @ 1..))
                if !is_negative && (slowest * bottom..=fastest * bottom).contains(&top) =>
            {
                return Some(Modifier::Tempo(Fraction::ratio(top, bottom)));
            }
            Some(_) => "is out of range",
            None => "needs a number",
        };
        let message = format!("the tempo {} {fault}", quoted(span.of(self.lexer.text)));
        self.report(
            span,
            message,
            format!("write {slowest} to {fastest} beats a minute, as in `T120`"),
        );
        None
    }

    fn unit_length(&mut self, start: usize) -> Option<Modifier> {
        let letter_end = self.lexer.end;
        let length = self.length()?;
        let message = match length.numerator() {
            _ if self.lexer.end == letter_end => "`L` needs a length",
            0 => "the unit length cannot be zero",
            _ => return Some(Modifier::Length(length)),
        };
        self.report(
            self.lexer.since(start),
            message,
            "write `L/4` for quarter notes, `L/8` for eighths",
        );
        None
    }

    fn meter(&mut self, start: usize) -> Option<Modifier> {
        let upper = self.figure();
        let has_slash = self.lexer.on_this_line() == Some('/') && self.lexer.eat("/");
        let lower = if has_slash { self.figure() } else { Some(4) };
        let help = match upper.zip(lower) {
            Some((upper, lower)) if limits::is_meter(upper, lower) => {
                return Some(Modifier::Meter(upper as u8, lower as u8));
            }
            Some((upper, _)) if limits::is_meter(upper, 4) => {
                "the lower figure is a note value: 1, 2, 4, 8, 16, 32, 64 or 128"
            }
            _ => "a bar has 1 to 255 beats, as in `S3/4` or `S6/8`",
        };
        let span = self.lexer.since(start);
        self.report(
            span,
            format!("{} is not a meter", quoted(span.of(self.lexer.text))),
            help,
        );
        None
    }

    fn key_signature(&mut self, start: usize) -> Option<Modifier> {
        let inside = prefix(self.lexer.rest(), |next| !matches!(next, ']' | '\n'));
        if let Some(help) = inside.strip_prefix('[').and_then(habits::modal_key)
            && self.lexer.rest()[inside.len()..].starts_with(']')
        {
            self.lexer.take(inside.len() + 1);
            let span = self.lexer.since(start);
            self.report(
                span,
                format!("{} is not a key", quoted(span.of(self.lexer.text))),
                help,
            );
            return None;
        }
        let triad = if self.lexer.on_this_line() == Some('[') {
            Some(self.chord()?)
        } else {
            None
        };
        let span = self.lexer.since(start);
        let written = quoted(span.of(self.lexer.text));
        let is = |suffix, tones| chords::tones(suffix) == Some(tones);
        let (tonic, minor) = match triad {
            Some(Tones::Suffixed(tonic, tones)) if is("M", tones) || is("m", tones) => {
                (tonic, is("m", tones))
            }
            _ => {
                let help = "write a key as its major or minor triad, as in `K[DM]` or `K[_Bm]`";
                self.report(span, format!("{written} is not a key"), help);
                return None;
            }
        };
        let tonic = SpelledPitch {
            step: tonic.step.into(),
            alteration: tonic.accidental.unwrap_or(0).into(),
        };
        if let Ok(key) = KeySignature::on(tonic, minor) {
            return Some(Modifier::Key(key));
        }
        // Twelve fifths further on lies the same sound.
        let lowest = if minor { -3 } else { -6 };
        let fifths =
            (pitches::fifths(tonic.step, tonic.alteration) - lowest).rem_euclid(12) + lowest;
        let (letter, alteration) = pitches::from_fifths(fifths);
        let twin = format!(
            "{}{}",
            pitches::spell(letter, alteration),
            if minor { 'm' } else { 'M' }
        );
        let message = format!("the key {written} would need more than seven sharps or flats");
        self.report(
            span,
            message,
            format!("write `K[{twin}]`, which sounds the same"),
        );
        None
    }
}
