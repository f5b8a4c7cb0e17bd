//! `Q:` fields.

use musikla_syntax::document::{
    DEFAULT_TEMPO, Direction, Metronome, NoteValue, Part, Placement, Sign, Wholes,
};

use super::{
    dialect::AbcDialect,
    plan::{AbcSign, AbcSignKind, AbcVoicePlan, AbcVoiceRole, BarOffset},
    signs, text,
};

const START: BarOffset = (0, Wholes::ZERO);

/// The name and the rate that stand at one place.
struct AbcTempo {
    at: BarOffset,
    name: String,
    /// In whole notes a minute.
    heard: Option<Wholes>,
    mark: Option<Metronome>,
}

impl AbcTempo {
    fn of(at: BarOffset, directions: &[Direction]) -> Option<Self> {
        let (mut names, mut heard, mut printed) = (Vec::new(), None, None);
        for direction in directions {
            match &direction.sign {
                Sign::TempoName(name) if direction.is_shared => names.push(name.trim()),
                Sign::Tempo {
                    wholes_per_minute,
                    mark,
                } => (heard, printed) = (Some(*wholes_per_minute), mark.or(printed)),
                _ => {}
            }
        }
        let name = names.join(" ");
        (heard.is_some() || !name.is_empty()).then_some(Self {
            at,
            name,
            heard,
            mark: printed,
        })
    }

    /// A player needs the opening tempo even if it was not printed. ABC has only whole rates, so a
    /// shorter note stands in for the beat if that makes one exact.
    fn shown_mark(&self, dialect: AbcDialect) -> Option<Metronome> {
        let Some(heard) = self.heard.filter(|_| dialect.is_played()) else {
            return self.mark;
        };
        let is_needed = self.at == START && heard != DEFAULT_TEMPO;
        let mark = self
            .mark
            .or(is_needed.then(|| Metronome::in_beat(heard, NoteValue::plain(2))))?;
        let shorter = [2, 3].map(|halvings| Metronome::in_beat(heard, NoteValue::plain(halvings)));
        let is_rounded = mark == Metronome::in_beat(heard, mark.beat) && rate(mark) != heard;
        let exact = shorter
            .into_iter()
            .find(|mark| is_rounded && rate(*mark) == heard);
        exact.or(Some(mark))
    }

    /// abc2midi refuses a field with only a name, or guesses a tempo for it.
    fn is_annotation(&self, dialect: AbcDialect) -> bool {
        dialect.is_played() && !self.name.is_empty() && self.shown_mark(dialect).is_none()
    }

    /// The value of its field, if it has one.
    fn value(&self, dialect: AbcDialect) -> Option<String> {
        let name = (!self.name.is_empty())
            .then(|| format!("\"{}\"", text::tempo_name(&self.name, dialect)));
        let mark = self.shown_mark(dialect).map(|mark| {
            let beat = mark.beat.length();
            format!(
                "{}/{}={}",
                beat.numerator(),
                beat.denominator(),
                mark.per_minute
            )
        });
        let words: Vec<_> = name.into_iter().chain(mark).collect();
        (!words.is_empty() && !self.is_annotation(dialect)).then(|| words.join(" "))
    }

    /// Whether a player gets the right tempo from its field.
    fn plays_as_printed(&self) -> bool {
        match self.shown_mark(AbcDialect::Standard) {
            Some(mark) => Some(rate(mark)) == self.heard,
            None => self.at == START,
        }
    }
}

fn rate(mark: Metronome) -> Wholes {
    mark.beat.length() * mark.per_minute.into()
}

fn tempos(part: &Part) -> impl Iterator<Item = AbcTempo> {
    part.bars.iter().enumerate().flat_map(|(index, bar)| {
        let places = bar.directions.chunk_by(|a, b| a.offset == b.offset);
        places.filter_map(move |together| AbcTempo::of((index, together[0].offset), together))
    })
}

/// The header's field.
pub(super) fn opening(part: &Part, dialect: AbcDialect) -> Option<String> {
    let first = tempos(part).next().filter(|tempo| tempo.at == START)?;
    Some(format!("Q:{}\n", first.value(dialect)?))
}

/// All that is printed but the header's field.
pub(super) fn printed(part: &Part, dialect: AbcDialect) -> impl Iterator<Item = AbcSign> {
    tempos(part).filter_map(move |tempo| match tempo.is_annotation(dialect) {
        true => Some(signs::tempo_name(
            tempo.at,
            &tempo.name,
            Placement::Above,
            dialect,
        )),
        false => Some(field(
            tempo.at,
            &tempo.value(dialect).filter(|_| tempo.at != START)?,
        )),
    })
}

fn field(at: BarOffset, value: &str) -> AbcSign {
    AbcSign {
        at,
        kind: AbcSignKind::Field,
        text: format!("[Q:{value}]"),
    }
}

/// A voice with every tempo, if the fields of the `top` voice would mislead a player.
pub(super) fn conductor<'a>(top: &AbcVoicePlan<'a>) -> Option<AbcVoicePlan<'a>> {
    let part = top.part;
    let last_repeat = part.bars.iter().rposition(|bar| bar.form.times > 0);
    // abc2midi keeps its tempo when it returns to the start of a repeat.
    let is_repeated = |at: BarOffset| at != START && Some(at.0) <= last_repeat;
    let misleads = |tempo: AbcTempo| {
        !tempo.plays_as_printed() || !top.has_room_at(tempo.at) || is_repeated(tempo.at)
    };
    if !tempos(part)
        .filter(|tempo| tempo.heard.is_some())
        .any(misleads)
    {
        return None;
    }
    let mut plan = AbcVoicePlan::silent(part, 0, AbcVoiceRole::Conductor);
    let mut changes = tempos(part)
        .filter_map(|tempo| Some((tempo.at, tempo.heard?)))
        .peekable();
    let (mut heard, mut ending) = (DEFAULT_TEMPO, 0);
    // Nobody reads it, so a short note can make the whole rate precise.
    let precise = |at, heard: Wholes| field(at, &format!("1/64={}", heard.in_steps(64).max(1)));
    for (index, bar) in part.bars.iter().enumerate() {
        let start = (index, Wholes::ZERO);
        let is_goal =
            std::mem::replace(&mut ending, bar.form.ending) != bar.form.ending || bar.form.opens;
        if (is_goal || index == 0) && changes.peek().is_none_or(|(at, _)| *at != start) {
            plan.signs.push(precise(start, heard));
        }
        while let Some((at, rate)) = changes.next_if(|(at, _)| at.0 == index) {
            heard = rate;
            plan.signs.push(precise(at, heard));
        }
    }
    Some(plan)
}
