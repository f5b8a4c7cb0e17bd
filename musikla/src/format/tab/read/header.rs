//! Lines such as `Capo: 2`, and the tuning that they and the strings' labels tell.

use musikla_syntax::{
    document::Wholes,
    rules::timing::Meter,
    tables::{limits::TEMPO, pitches::natural_key, programs},
    templates,
};

use crate::theory::{Pitch, Tuning};

const FIELDS: [&str; 13] = [
    "title",
    "subtitle",
    "composer",
    "lyricist",
    "part",
    "instrument",
    "tuning",
    "capo",
    "frets",
    "tempo",
    "bpm",
    "time",
    "pickup",
];

/// The name in lower case and the value of a line that sets something.
pub(super) fn field(line: &str) -> Option<(String, &str)> {
    let line = line.trim();
    let rest = line.trim_start_matches(char::is_alphabetic);
    let name = line[..line.len() - rest.len()].to_lowercase();
    let value = rest.trim_start_matches([' ', '\t', '\u{a0}']);
    // `Capo 2` needs no colon, but lyrics may begin with `Time` or `Part`.
    let is_bare = matches!(name.as_str(), "capo" | "tempo") && number(value).is_some();
    let value = value
        .strip_prefix([':', '='])
        .or(is_bare.then_some(value))?;
    FIELDS
        .contains(&name.as_str())
        .then_some((name, value.trim()))
}

/// The first number in a text such as `2nd fret`.
fn number(text: &str) -> Option<Wholes> {
    let digits = text.trim_start_matches(|sign: char| !sign.is_ascii_digit());
    let end = digits
        .find(|sign: char| !sign.is_ascii_digit() && sign != '.' && sign != ',')
        .unwrap_or(digits.len());
    let decimal = digits[..end].replace(',', ".");
    Wholes::from_f64(decimal.trim_end_matches('.').parse().ok()?)
}

fn fraction(text: &str) -> Option<(u32, u32)> {
    let (upper, lower) = text.split_once('/')?;
    Some((
        upper.trim().parse().ok()?,
        lower.split_whitespace().next()?.parse().ok()?,
    ))
}

#[derive(Default)]
pub(super) struct TabSettings {
    /// Counted from 0.
    pub program: Option<u8>,
    tuning: Option<String>,
    capo: Option<i32>,
    frets: Option<i32>,
    pub meter: Option<Meter>,
    /// Whole notes a minute from the next bar on, if that is new.
    pub tempo: Option<Wholes>,
    /// The length of the next bar alone.
    pickup: Option<Wholes>,
}

impl TabSettings {
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        let unreadable = |example| format!("`{name}` takes a value such as `{example}`");
        let whole = || number(value).map(|number| number.in_steps(1).min(1000) as i32);
        match name {
            "instrument" => {
                self.program = programs::program(&identifier(value)).map(|program| program - 1)
            }
            "tuning" => self.tuning = Some(value.into()),
            "capo" => {
                self.capo = Some(
                    whole()
                        .or_else(|| capo_in_words(value))
                        .ok_or_else(|| unreadable("2"))?,
                )
            }
            "frets" => self.frets = Some(whole().ok_or_else(|| unreadable("24"))?),
            "pickup" => {
                let length = fraction(value)
                    .filter(|(upper, lower)| *upper > 0 && *lower > 0 && upper / lower < 256);
                let (upper, lower) = length.ok_or_else(|| unreadable("1/4"))?;
                self.pickup = Some(Wholes::ratio(upper.into(), lower.into()));
            }
            // `Time: 3:42` is how long the song is.
            "time" if value.contains('/') => {
                let meter = fraction(value)
                    .and_then(|(upper, lower)| Meter::new(upper.into(), lower.into()));
                self.meter = Some(meter.ok_or_else(|| unreadable("3/4"))?);
            }
            "tempo" | "bpm" if number(value).is_some() => {
                let tempo = number(value).filter(|tempo| TEMPO.contains(&tempo.in_steps(1)));
                self.tempo = Some(tempo.ok_or_else(|| unreadable("120"))?.scaled(1, 4));
            }
            _ => {}
        }
        Ok(())
    }

    /// The length of the next bar, if the text has told it.
    pub fn stated_bar(&self) -> Option<Wholes> {
        self.pickup.or(self.meter.map(Meter::bar))
    }

    pub fn end_bar(&mut self) {
        self.pickup = None;
    }

    /// The tuning of a system with these labels, from the bottom line up.
    pub fn tuning(&self, labels: &[&str], before: Option<&Tuning>) -> Result<Tuning, String> {
        let count = labels.len();
        let fits = |tuning: &Tuning| tuning.strings().len() == count;
        let stated = self.tuning.as_deref().and_then(stated).filter(fits);
        let tuning = match (stated, of_labels(labels)) {
            (Some(stated), _) => stated,
            (None, Some(labelled)) => labelled,
            (None, None) if self.tuning.is_some() => {
                return Err(format!("its tuning is not one of {count} strings: list them, as in `Tuning: E1 A1 D2 G2`"));
            }
            (None, None) => before.cloned().filter(fits).or_else(|| usual(count)).ok_or_else(|| {
                format!("these {count} lines need a tuning, as in `Tuning: E1 A1 D2 G2`, or an empty line between systems")
            })?,
        };
        let (frets, capo) = (
            self.frets.unwrap_or(tuning.frets().into()),
            self.capo.unwrap_or(tuning.capo().into()),
        );
        let tuning = tuning
            .with_frets(frets)
            .and_then(|tuning| tuning.with_capo(capo));
        tuning.map_err(|error| error.message().into())
    }
}

fn capo_in_words(value: &str) -> Option<i32> {
    const ROMAN: [&str; 12] = [
        "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii",
    ];
    let word = identifier(value);
    let fret = (1..)
        .zip(ROMAN)
        .find(|(_, numeral)| *numeral == word)
        .map(|(fret, _)| fret);
    fret.or((word.is_empty() || word.starts_with("no")).then_some(0))
}

fn identifier(words: &str) -> String {
    let words = words
        .split(|sign: char| !sign.is_alphanumeric())
        .filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_lowercase()
}

fn usual(strings: usize) -> Option<Tuning> {
    let names = [
        "bass",
        "five_string_bass",
        "guitar",
        "seven_string",
        "eight_string",
    ];
    Tuning::named(names.get(strings.checked_sub(4)?)?).ok()
}

/// Pitches, a name such as `Drop D`, or letters such as `D A D G A D` and `EADGBe`.
fn stated(text: &str) -> Option<Tuning> {
    let name = identifier(text.split('(').next().unwrap_or(text));
    if matches!(name.as_str(), "standard" | "e_standard" | "standard_e") {
        return Some(Tuning::default());
    }
    text.parse()
        .or_else(|_| Tuning::named(&name))
        .ok()
        .or_else(|| {
            let words: Vec<_> = text
                .split([' ', '-', ','])
                .filter(|word| !word.is_empty())
                .collect();
            match words[..] {
                [word] => of_labels(&word.split_inclusive(|_| true).collect::<Vec<_>>()),
                _ => of_labels(&words),
            }
        })
}

/// The first tuning of the library with these letters, or else the one nearest to the usual.
fn of_labels(labels: &[&str]) -> Option<Tuning> {
    let capitalised: Vec<_> = labels
        .iter()
        .map(|label| Some(label.get(..1)?.to_uppercase() + &label[1..]))
        .collect::<Option<_>>()?;
    if let Ok(pitches) = capitalised
        .iter()
        .map(|label| label.parse())
        .collect::<Result<Vec<Pitch>, _>>()
    {
        return Tuning::new(pitches).ok();
    }
    let class = |label: &String| {
        let label = if label == "H" { "B" } else { label };
        templates::pitch(label)
            .map(|(letter, alteration, _)| (natural_key(letter) + alteration).rem_euclid(12))
    };
    let classes: Vec<_> = capitalised.iter().map(class).collect::<Option<_>>()?;
    let has_classes = |tuning: &Tuning| {
        tuning
            .strings()
            .iter()
            .map(|string| i32::from(string.midi() % 12))
            .eq(classes.iter().copied())
    };
    Tuning::library()
        .into_iter()
        .map(|(_, tuning)| tuning)
        .find(has_classes)
        .or_else(|| {
            // A few lines alone are the top strings of a guitar.
            let model = usual(classes.len()).unwrap_or_default();
            let near = model
                .strings()
                .get(model.strings().len().checked_sub(classes.len())?..)?;
            let pitch = |(near, class): (&Pitch, &i32)| {
                let lowest = i32::from(near.midi()) - 7;
                Pitch::from_midi(lowest + (class - lowest).rem_euclid(12)).ok()
            };
            Tuning::new(
                near.iter()
                    .zip(&classes)
                    .map(pitch)
                    .collect::<Option<Vec<_>>>()?,
            )
            .ok()
        })
}
