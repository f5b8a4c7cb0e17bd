//! Pitches and chords.

use super::Parser;
use crate::Span;
use crate::diagnostic::quoted;
use crate::lexer::words::{is_notation, is_note_letter};
use crate::lexer::{is_octave_up, is_word, prefix};
use crate::suggest::closest;
use crate::tables::chords::{self, SUFFIXES};
use crate::tables::limits::{ALTERATION, CHORD_NOTES};
use crate::tables::pitches::LETTERS;
use crate::tree::{Pitch, Tones};

/// More octave marks than this leave the keyboard under any `O`.
const OCTAVE_MARKS: usize = 12;

/// What other chord notations write, with our suffix.
const FOREIGN_SUFFIXES: [(&str, &str); 10] = [
    ("maj", "M"),
    ("major", "M"),
    ("min", "m"),
    ("minor", "m"),
    ("m7-5", "m7b5"),
    ("min9", "m9"),
    ("o", "dim"),
    ("o7", "dim7"),
    ("ø", "m7b5"),
    ("-", "m"),
];

impl Parser<'_> {
    /// A pitch, or `None` once its mistake is reported.
    pub(super) fn pitch(&mut self) -> Option<Pitch> {
        let start = self.lexer.at;
        let is_natural = self.is_macro() && self.is_at_spaced_natural();
        let signs = self
            .lexer
            .take_while(|sign| matches!(sign, '^' | '_' | '='));
        let next = if signs.is_empty() {
            self.lexer.peek()
        } else {
            self.lexer.on_this_line()
        };
        let is_spaced_equals = signs == "=" && self.lexer.touching().is_none() && !is_natural;
        let Some(letter) = next.filter(|letter| is_note_letter(*letter) && !is_spaced_equals)
        else {
            return self.missing_letter(start, signs);
        };
        self.lexer.take(1);
        let is_upper = letter.is_ascii_uppercase();
        let marks = prefix(self.lexer.after(), |mark| {
            is_octave_up(mark) || is_upper && mark == ','
        });
        self.lexer.jump(self.lexer.end + marks.len());
        let span = self.lexer.since(start);
        let octaves = marks.chars().count();

        let (message, help) = if self.lexer.after().starts_with(['#', '♯']) {
            self.lexer
                .jump(self.lexer.end + self.lexer.after().ceil_char_boundary(1));
            (
                "a sharp comes before its note".to_owned(),
                format!("write `^{letter}`"),
            )
        } else if is_upper && marks.contains(is_octave_up) {
            let lower = letter.to_ascii_lowercase();
            let help = format!(
                "the octave above `{letter}` is `{lower}`, and the next is `{lower}'` or `{lower}!`"
            );
            (
                "only a lower-case note is raised by a mark".to_owned(),
                help,
            )
        } else if octaves > OCTAVE_MARKS {
            (
                "this note lies outside the keys 0 to 127".to_owned(),
                "remove some octave marks".to_owned(),
            )
        } else if let Some(accidental) = accidental(signs) {
            let index = LETTERS
                .iter()
                .position(|known| known.eq_ignore_ascii_case(&letter))?
                as i8;
            let octave = if is_upper {
                -(octaves as i8)
            } else {
                1 + octaves as i8
            };
            return Some(Pitch {
                step: index + 7 * octave,
                accidental,
                span,
            });
        } else {
            let help = format!("write up to {ALTERATION} of `^` or of `_`, or one `=`");
            (format!("{} is not an accidental", quoted(signs)), help)
        };
        self.report(self.lexer.since(start), message, help);
        None
    }

    /// Whether `= F` comes next, which is how rustfmt writes the `=F` of `music!(C =F)`.
    pub(super) fn is_at_spaced_natural(&self) -> bool {
        let mut ahead = self.lexer;
        ahead.eat("=") && ahead.word().starts_with(is_note_letter) && is_notation(ahead.word())
    }

    fn missing_letter(&mut self, start: usize, signs: &str) -> Option<Pitch> {
        let word = self.lexer.touching().map_or("", |_| self.lexer.word());
        if signs == "=" && word.is_empty() {
            let help = "assign to a `$variable` or a `:voice`, compare with `==`, or write a natural as `=F`";
            self.report(
                self.lexer.since(start),
                "this `=` has no meaning here",
                help,
            );
        } else if signs.is_empty() {
            self.expected("a note", "the notes are `A` to `G` and `a` to `g`");
        } else {
            self.lexer
                .touching()
                .map(|_| self.lexer.take_while(is_word));
            let help = "follow it with one of `A` to `G` or `a` to `g`, as in `^F`";
            self.report(self.lexer.since(start), "this accidental has no note", help);
        }
        None
    }

    /// `[CEG]` or `[Cm]`, or `None` once its mistake is reported.
    /// Each note that has a `~` of its own sets its bit in `tied`.
    pub(super) fn chord(&mut self, tied: &mut u32) -> Option<Tones> {
        let opener = self.lexer.take(1);
        let tones = self.chord_tones(opener, tied);
        if tones.is_none() {
            let line = prefix(self.lexer.after(), |next| !matches!(next, ']' | '[' | '\n'));
            if self.lexer.after()[line.len()..].starts_with(']') {
                self.lexer.jump(self.lexer.end + line.len());
            }
        }
        self.lexer.eat("]");
        tones
    }

    /// The end of `[Am7/G]`. Every accidental is spelled out, so that no signature alters one.
    fn over_bass(&mut self, root: Pitch, tones: &[chords::Tone]) -> Option<Tones> {
        let bass = self.pitch()?;
        if !self.lexer.is_at("]") {
            self.expected("`]`", "one bass note follows the `/`, as in `[Am7/G]`");
            return None;
        }
        let upper = tones.iter().map(|tone| root.tone(*tone));
        let bass = Pitch {
            step: chords::bass_step(root.step.into(), bass.step.into()) as i8,
            accidental: bass.accidental.or(Some(0)),
            ..bass
        };
        Some(Tones::Listed([bass].into_iter().chain(upper).collect()))
    }

    fn chord_tones(&mut self, opener: Span, tied: &mut u32) -> Option<Tones> {
        if self.lexer.is_at("]") {
            self.report(
                opener,
                "this chord is empty",
                "list its notes, as in `[CEG]`; an array is `@[]`",
            );
            return None;
        }
        let root = self.pitch()?;
        let is_suffix = |next: char| next.is_alphanumeric() || "+-#".contains(next);
        // rustfmt puts spaces around the signs of `chord![C7+9]` and `chord![Am7/G]`.
        let spaced = prefix(self.lexer.rest(), |next| is_suffix(next) || next == ' ');
        let joined = spaced.trim_end().replace(" + ", "+");
        let after = &self.lexer.rest()[spaced.len()..];
        if let Some(tones) = chords::tones(&joined).filter(|_| after.trim_start().starts_with(']'))
        {
            self.lexer.take(spaced.len());
            return Some(Tones::Suffixed(root, tones));
        }
        let bass = after
            .strip_prefix('/')
            .map(|bass| bass.trim_start_matches(' '));
        if bass.is_some_and(|bass| {
            bass.starts_with(|next| is_note_letter(next) || "^_=".contains(next))
        }) && let Some(tones) = chords::tones(if joined.is_empty() { "M" } else { &joined })
        {
            self.lexer.take(spaced.len() + 1);
            return self.over_bass(root, tones);
        }
        let suffix = prefix(self.lexer.rest(), is_suffix);
        let suffix_span = Span::new(self.lexer.at, self.lexer.at + suffix.len());
        let is_closed = self.lexer.rest()[suffix.len()..]
            .trim_start()
            .starts_with(']');
        let mut pitches = vec![root];
        loop {
            if self.lexer.eat("~") {
                *tied |= 1 << (pitches.len() - 1).min(CHORD_NOTES - 1);
            }
            match self.lexer.peek() {
                Some(next) if is_note_letter(next) || "^_=".contains(next) => {
                    pitches.push(self.pitch()?);
                }
                _ => break,
            }
        }
        let is_length = |next: char| next.is_ascii_digit() || next == '/';
        let has_lengths = suffix.contains(|next| matches!(next, 'A'..='G')) || !is_closed;
        match self.lexer.peek() {
            Some(']') if pitches.len() <= CHORD_NOTES => {
                return Some(Tones::Listed(pitches.into()));
            }
            Some(']') => {
                let message = format!(
                    "this chord has {} notes, but the most is {CHORD_NOTES}",
                    pitches.len()
                );
                self.report(opener, message, "play two chords together with `|`");
            }
            Some(next) if is_length(next) && has_lengths => {
                let help = "put one length after the bracket, as in `[CEG]2`, or use `|`";
                self.report(
                    self.lexer.here(),
                    "the notes of a chord share one length",
                    help,
                );
            }
            _ if is_closed && !suffix.is_empty() => {
                let message = format!("there is no chord suffix {}", quoted(suffix));
                self.report(
                    suffix_span,
                    message,
                    suffix_help(suffix, root.span.of(self.lexer.text)),
                );
            }
            _ if prefix(self.lexer.rest(), |next| !matches!(next, '[' | '\n')).contains(']') => {
                self.expected(
                    "a note or `]`",
                    "a chord lists notes, as in `[CEG]`, or has a suffix, as in `[Cm]`",
                );
            }
            _ => self.report(opener, "this `[` is never closed", "add the missing `]`"),
        }
        None
    }
}

/// What a run of signs means: `Some(None)` for no signs, and `None` for nonsense.
fn accidental(signs: &str) -> Option<Option<i8>> {
    let count = i8::try_from(signs.len())
        .ok()
        .filter(|count| i32::from(*count) <= ALTERATION)?;
    match signs {
        "" => Some(None),
        "=" => Some(Some(0)),
        _ if signs.bytes().all(|sign| sign == b'^') => Some(Some(count)),
        _ if signs.bytes().all(|sign| sign == b'_') => Some(Some(-count)),
        _ => None,
    }
}

fn suffix_help(suffix: &str, root: &str) -> String {
    let known = || SUFFIXES.iter().map(|(name, _)| *name);
    let foreign = FOREIGN_SUFFIXES
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(suffix));
    let is_plain = !suffix.contains(|digit| "24689".contains(digit));
    if let Some(rest) = suffix
        .strip_prefix('b')
        .filter(|rest| chords::tones(rest).is_some())
    {
        format!("a flat comes before its note: `[_{root}{rest}]`")
    } else if let Some(meant) = foreign
        .map(|(_, ours)| *ours)
        .or_else(|| closest(suffix, known()).filter(|_| is_plain))
    {
        format!("did you mean `[{root}{meant}]`?")
    } else {
        "list the notes, as in `[CFG]`, or use a suffix such as M, m, 7, M7, m7, dim, aug, sus4 or 9"
            .to_owned()
    }
}
