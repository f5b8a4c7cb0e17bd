//! `T120`, `L/8` and the other settings.

use std::ops::RangeInclusive;

use super::Parser;
use crate::diagnostic::quoted;
use crate::habits;
use crate::lexer::{prefix, words::is_note_letter};
use crate::rules::Fraction;
use crate::rules::dynamics::DynamicMark;
use crate::rules::pitch::{KeySignature, Mode, SpelledPitch};
use crate::tables::{chords, limits, pitches};
use crate::tree::{ExprKind, Level, Modifier, Pitch, Tones};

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
        if letter == 'V' && self.lexer.on_this_line() == Some('[') {
            return self.dynamic(start);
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

    fn dynamic(&mut self, start: usize) -> ExprKind {
        let opener = self.lexer.take(1);
        let inside = prefix(self.lexer.after(), |next| !matches!(next, ']' | '[' | '\n'));
        if !self.lexer.after()[inside.len()..].starts_with(']') {
            return self.fail(opener, "this `[` is never closed", "add the missing `]`");
        }
        self.lexer.jump(self.lexer.end + inside.len() + 1);
        match DynamicMark::named(inside.trim()) {
            Ok(mark) => ExprKind::Modifier(Modifier::Dynamic(mark)),
            Err(mistake) => self.fail(self.lexer.since(start), mistake.message, mistake.help),
        }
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
        let is_closed = self.lexer.rest()[inside.len()..].starts_with(']');
        let named = inside.strip_prefix('[').filter(|_| is_closed);
        let (tonic, mode) = match named {
            Some(name) if let Some(mode) = church_mode(name) => {
                let end = self.lexer.at + inside.len() + 1;
                self.lexer.take(1);
                let tonic = self.pitch();
                self.lexer.jump(end);
                (tonic?, mode)
            }
            Some(name) if let Some(help) = habits::foreign_key(name) => {
                self.lexer.take(inside.len() + 1);
                return self.no_key(start, &help);
            }
            _ => self.tonic_triad(start)?,
        };
        let tonic = SpelledPitch {
            step: tonic.step.into(),
            alteration: tonic.accidental.unwrap_or(0).into(),
        };
        if let Ok(key) = KeySignature::on(tonic, mode) {
            return Some(Modifier::Key(key));
        }
        // Twelve fifths further on lies the same sound.
        let sharps = pitches::fifths(tonic.step, tonic.alteration) - mode.fifths();
        let sharps = ((sharps + 6).rem_euclid(12) - 6) as i8;
        let (span, twin) = (self.lexer.since(start), KeySignature { sharps, mode });
        let written = quoted(span.of(self.lexer.text));
        self.report(
            span,
            format!("the key {written} would need more than seven sharps or flats"),
            format!("write `{}`, which sounds the same", twin.modifier()),
        );
        None
    }

    fn tonic_triad(&mut self, start: usize) -> Option<(Pitch, Mode)> {
        let triad = match self.lexer.on_this_line() {
            Some('[') => Some(self.chord(&mut 0)?),
            _ => None,
        };
        let is = |suffix, tones| chords::tones(suffix) == Some(tones);
        match triad {
            Some(Tones::Suffixed(tonic, tones)) if is("M", tones) || is("m", tones) => {
                Some((tonic, Mode::minor_if(is("m", tones))))
            }
            _ => self.no_key(
                start,
                "write a key as its major or minor triad, as in `K[DM]` or `K[_Bm]`",
            ),
        }
    }

    fn no_key<T>(&mut self, start: usize, help: &str) -> Option<T> {
        let span = self.lexer.since(start);
        let message = format!("{} is not a key", quoted(span.of(self.lexer.text)));
        self.report(span, message, help);
        None
    }
}

/// The mode in text such as `^Fdor` or `D dorian`.
fn church_mode(text: &str) -> Option<Mode> {
    let word = text.trim_start().trim_start_matches(['^', '_', '=']);
    let word = word.strip_prefix(is_note_letter)?.trim();
    Mode::of_suffix(word).filter(|_| word.len() > 1)
}
