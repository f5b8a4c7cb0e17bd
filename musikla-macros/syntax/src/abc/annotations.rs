//! Text in quotes: chord symbols and annotations.

use super::fields;
use super::state::TuneReader;
use crate::document::{ChordSymbol, Mark, Placement, Sign};

/// ABC has no decoration for a caesura, so it is this annotation.
pub const CAESURA: &str = "//";
/// The chord symbol for no chord, which may also be an annotation.
pub const NO_CHORD: &str = "N.C.";

/// Starts an annotation in the font of `%%setfont-1`. Words in bold name a tempo.
pub const FIRST_FONT: &str = "$1";

impl TuneReader {
    /// Whether the current voice is the first on the page.
    fn is_at_top(&self) -> bool {
        let listed = self
            .score_directive
            .iter()
            .flat_map(|layout| layout.groups.iter().flatten().flatten())
            .next();
        let own = self.voices.get(self.current).map(|voice| &voice.label.id);
        listed.map_or(self.current == 0, |top| Some(top) == own)
    }

    pub(super) fn annotation(&mut self, quoted: &str) {
        let (placement, words) = match quoted.split_at_checked(1) {
            Some(("_", words)) => (Some(Placement::Below), words),
            Some(("^" | "<" | ">", words)) => (Some(Placement::Above), words),
            Some(("@", rest)) => {
                let is_figure = |c: char| c.is_ascii_digit() || "+-.,".contains(c);
                (Some(Placement::Above), rest.trim_start_matches(is_figure))
            }
            _ => (None, quoted),
        };
        let words = words.trim();
        if words.is_empty() {
            return;
        }
        if let Some(name) = words
            .strip_prefix(FIRST_FONT)
            .filter(|_| self.has_bold_font)
        {
            let is_at_top = self.is_at_top();
            let direction = self
                .voice()
                .filler
                .direct(Sign::TempoName(fields::text(name).into()));
            direction.placement = placement.unwrap_or(Placement::Above);
            direction.is_shared = is_at_top;
            return;
        }
        let voice = self.voice();
        if words == CAESURA {
            voice.next.marks = voice.next.marks.with(Mark::Caesura);
            return;
        }
        let symbol = (placement.is_none() && words.starts_with(char::is_uppercase)
            || words == NO_CHORD)
            .then(|| ChordSymbol::parse(words));
        let boxed = words
            .strip_prefix('[')
            .and_then(|rest| rest.strip_suffix(']'));
        let sign = match (symbol.flatten(), boxed) {
            (Some(symbol), _) => {
                let shift = voice.page_shift();
                Sign::Symbol(symbol.moved(|pitch| shift.pitch(pitch).unwrap_or(pitch)))
            }
            (_, Some(name)) if quoted.starts_with('^') => {
                Sign::Rehearsal(fields::text(name).into())
            }
            _ => Sign::Words(fields::text(words).into()),
        };
        voice.filler.direct(sign).placement = placement.unwrap_or(Placement::Above);
    }
}
