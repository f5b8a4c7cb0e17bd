//! The words of a verse: `A-ma-zing _ grace`.

use crate::Mistake;
use crate::diagnostic::quoted;
use crate::document::Ends;

/// What a verse gives to one note.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum VerseStep {
    /// A syllable, and whether its word goes on from an earlier note and to a later one.
    Sing(String, Ends),
    /// `_`: the syllable before goes on.
    Hold,
    /// `*`: nothing.
    Skip,
}

/// What joins the syllables that share a note.
pub const UNDERTIE: char = '‿';

#[derive(Default)]
struct VerseReader {
    steps: Vec<VerseStep>,
    syllable: String,
    /// Whether a hyphen has come since the last syllable.
    is_in_word: bool,
}

impl VerseReader {
    fn end_syllable(&mut self) {
        if !self.syllable.is_empty() {
            let hyphen = Ends {
                stops: std::mem::take(&mut self.is_in_word),
                starts: false,
            };
            let text = std::mem::take(&mut self.syllable);
            self.steps.push(VerseStep::Sing(text, hyphen));
        }
    }

    fn hyphen(&mut self) {
        self.end_syllable();
        if std::mem::replace(&mut self.is_in_word, true) {
            return;
        }
        let last = self.steps.iter_mut().rev().find_map(|step| match step {
            VerseStep::Sing(_, hyphen) => Some(hyphen),
            _ => None,
        });
        last.into_iter().for_each(|hyphen| hyphen.starts = true);
    }

    fn hold(&mut self) -> Result<(), Mistake> {
        self.end_syllable();
        if matches!(self.steps.last(), None | Some(VerseStep::Skip)) {
            return Err(Mistake::new(
                "a `_` in these lyrics has no syllable to hold",
                "write `*` for a note with no syllable",
            ));
        }
        self.steps.push(VerseStep::Hold);
        Ok(())
    }
}

/// One step for each note that is sung.
pub fn verse(text: &str) -> Result<Vec<VerseStep>, Mistake> {
    let (mut reader, mut characters) = (VerseReader::default(), text.chars());
    while let Some(character) = characters.next() {
        match character {
            '-' => reader.hyphen(),
            '_' => reader.hold()?,
            '*' => {
                reader.end_syllable();
                reader.steps.push(VerseStep::Skip);
            }
            '~' => reader.syllable.push(UNDERTIE),
            '\\' => reader.syllable.push(escaped(characters.next())?),
            // French sets its punctuation off with these.
            '\u{a0}' | '\u{202f}' => reader.syllable.push(character),
            _ if character == '|' || character.is_whitespace() => reader.end_syllable(),
            _ if character.is_control() => {
                return Err(Mistake::new(
                    format!("these lyrics hold the control character {character:?}"),
                    "remove it",
                ));
            }
            _ => reader.syllable.push(character),
        }
    }
    reader.end_syllable();
    Ok(reader.steps)
}

fn escaped(character: Option<char>) -> Result<char, Mistake> {
    let special = character.filter(|character| r"-_*~|\ ".contains(*character));
    special.ok_or_else(|| {
        Mistake::new(
            r"a `\` in these lyrics stands before nothing that needs it",
            r"it makes plain text of a space or of one of `-_*~|\`",
        )
    })
}

impl VerseStep {
    fn shown(&self) -> String {
        quoted(match self {
            Self::Sing(text, _) => text,
            Self::Hold => "_",
            Self::Skip => "*",
        })
    }
}

/// Checks that a verse has one step for each of so many notes.
pub fn fit_verse(steps: &[VerseStep], notes: usize) -> Result<(), Mistake> {
    let (parting, help) = match (steps.get(notes), steps.last()) {
        _ if steps.len() == notes => return Ok(()),
        (Some(extra), _) => (
            format!(
                "the notes end before syllable {}, {}",
                notes + 1,
                extra.shown()
            ),
            "tied and slurred notes take none, and a repeat counts once; `~` joins two on one note",
        ),
        (None, last) => (
            format!(
                "the words end{} before note {}",
                last.map_or(String::new(), |last| format!(" with {},", last.shown())),
                steps.len() + 1
            ),
            "split words with `-`, hold a syllable with `_`, or skip a note with `*`",
        ),
    };
    let counted = |count: usize, noun: &str| match count {
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    };
    let (syllables, notes) = (counted(steps.len(), "syllable"), counted(notes, "note"));
    let message = format!("these lyrics have {syllables} for {notes}: {parting}");
    Err(Mistake::new(message, help))
}
