//! The values of the fields other than `K:`.

use super::cursor::LineCursor;
use crate::document::{Metronome, NoteValue, Sign, Wholes};

/// The most sections that a `P:` field may ask for.
const MOST_SECTIONS: usize = 1000;
const QUOTES: [char; 3] = ['"', '“', '”'];
const FASTEST_RATE: f64 = 2e9;

/// `M:`, as its two figures, or `None` for free meter.
pub(super) fn meter(value: &str) -> Result<Option<(i64, i64)>, String> {
    let unreadable = || format!("`M:{value}` is not a meter; write one such as 6/8, C or none");
    match value {
        "C" | "c" => return Ok(Some((4, 4))),
        "C|" | "c|" => return Ok(Some((2, 2))),
        _ if value.is_empty() || value.eq_ignore_ascii_case("none") => return Ok(None),
        _ => {}
    }
    let (upper, lower) = value.split_once('/').ok_or_else(unreadable)?;
    let beats = upper.trim().trim_matches(['(', ')']).split('+');
    let upper: Option<i64> = beats
        .map(|term| term.trim().parse::<u16>().ok().map(i64::from))
        .sum();
    match (upper, LineCursor::new(lower.trim(), 0).number()) {
        (Some(upper @ 1..), Some(lower @ 1..)) => Ok(Some((upper, lower))),
        _ => Err(unreadable()),
    }
}

fn fraction(cursor: &mut LineCursor<'_>) -> Option<Wholes> {
    cursor.skip_space();
    let numerator = cursor.number()?;
    cursor.skip_space();
    let denominator = if cursor.eat('/') {
        cursor.skip_space();
        cursor.number()?
    } else {
        1
    };
    Some(Wholes::ratio(numerator, denominator)).filter(|length| *length > Wholes::ZERO)
}

/// `L:`.
pub(super) fn unit(value: &str) -> Result<Wholes, String> {
    fraction(&mut LineCursor::new(value, 0))
        .ok_or_else(|| format!("`L:{value}` is not a length; write one such as 1/8"))
}

/// The words of a `Q:` field.
pub(super) fn tempo_name(value: &str) -> Option<Sign> {
    let words: Vec<_> = value.split(QUOTES).skip(1).step_by(2).collect();
    let words = text(words.join(" ").trim());
    (!words.is_empty()).then(|| Sign::TempoName(words.into()))
}

/// The metronome mark of a `Q:` field, or `None` if it holds only words.
pub(super) fn tempo(value: &str, unit: Wholes) -> Result<Option<Sign>, String> {
    let figures: String = value.split(QUOTES).step_by(2).collect();
    if figures.trim().is_empty() {
        return Ok(None);
    }
    // A bare number counts quarter notes, which is what those who write one mean by it.
    let (beat, rate) = figures.split_once('=').unwrap_or(("1/4", &figures));
    let mut cursor = LineCursor::new(beat.trim(), 0);
    let beat = if cursor.eat('C') || cursor.eat('L') {
        unit * fraction(&mut cursor).unwrap_or(Wholes::ONE)
    } else {
        std::iter::from_fn(|| fraction(&mut cursor)).fold(Wholes::ZERO, |sum, length| sum + length)
    };
    let rate = LineCursor::new(rate.trim(), 0).take_while(|c| c.is_ascii_digit() || c == '.');
    let rate = rate.parse().ok().filter(|rate| *rate < FASTEST_RATE);
    match rate.and_then(Wholes::from_f64).map(|rate| rate * beat) {
        Some(wholes_per_minute) if wholes_per_minute > Wholes::ZERO => {
            let beat = NoteValue::of_length(beat).unwrap_or(NoteValue::plain(2));
            Ok(Some(Sign::Tempo {
                wholes_per_minute,
                mark: Some(Metronome::in_beat(wholes_per_minute, beat)),
            }))
        }
        _ => Err(format!(
            "`Q:{value}` is not a tempo; write one such as 1/4=120"
        )),
    }
}

/// `P:` in the header, such as `A(BC)2`, as the letters of the sections to play.
pub(super) fn section_order(value: &str) -> Result<Vec<char>, String> {
    let mut cursor = LineCursor::new(value, 0);
    let mut order = Vec::new();
    let mut groups = Vec::new();
    let mut last = 0;
    loop {
        if let Some(times) = cursor.number() {
            let group = order.split_off(last);
            if order.len() as i64 + group.len() as i64 * times > MOST_SECTIONS as i64 {
                return Err(format!(
                    "`P:{value}` asks for more than {MOST_SECTIONS} sections"
                ));
            }
            order.extend(group.iter().cycle().take(group.len() * times as usize));
        }
        match cursor.advance() {
            None => return Ok(order),
            Some(letter @ 'A'..='Z') => {
                last = order.len();
                order.push(letter);
            }
            Some('(') => groups.push(order.len()),
            Some(')') => last = groups.pop().unwrap_or(0).min(order.len()),
            Some('.' | ' ' | '\t') => {}
            Some(_) => {
                return Err(format!(
                    "`P:{value}` is not an order of sections, so they are played as written"
                ));
            }
        }
    }
}

/// The words of a `K:` or `V:` field: `name=value`, `name="a value"`, or a bare word as the name.
pub(super) fn properties(value: &str) -> impl Iterator<Item = (&str, Option<&str>)> {
    let mut cursor = LineCursor::new(value, 0);
    std::iter::from_fn(move || {
        cursor.skip_space();
        if !cursor.peek()?.is_alphabetic() {
            return Some((cursor.take_while(|c| !c.is_whitespace()), None));
        }
        let name = cursor.take_while(|c| !c.is_whitespace() && c != '=');
        let value = cursor.eat('=').then(|| {
            cursor.skip_space();
            if cursor.eat('"') {
                quoted(&mut cursor).unwrap_or_default()
            } else {
                cursor.take_while(|c| !c.is_whitespace())
            }
        });
        Some((name, value))
    })
}

/// The text up to a closing quote that is not escaped.
pub(super) fn quoted<'a>(cursor: &mut LineCursor<'a>) -> Option<&'a str> {
    let text = cursor.rest();
    loop {
        match cursor.advance()? {
            '\\' => drop(cursor.eat('\\') || cursor.eat('"')),
            '"' | '”' => {
                return text[..text.len() - cursor.rest().len()].strip_suffix(['"', '”']);
            }
            _ => {}
        }
    }
}

/// A field's value up to its comment.
pub(super) fn without_comment(value: &str) -> &str {
    let comment = value.match_indices('%').find(|(at, _)| {
        value[..*at]
            .bytes()
            .rev()
            .take_while(|byte| *byte == b'\\')
            .count()
            % 2
            == 0
    });
    value[..comment.map_or(value.len(), |(at, _)| at)].trim()
}

/// A title, name or syllable with its escapes, such as `\'e`, `\u00e9` and `&amp;`, replaced.
pub(super) fn text(value: &str) -> String {
    const ACCENTS: [(char, &str, &str); 7] = [
        ('`', "AEIOUaeiou", "ÀÈÌÒÙàèìòù"),
        ('\'', "AEIOUYaeiouy", "ÁÉÍÓÚÝáéíóúý"),
        ('^', "AEIOUaeiou", "ÂÊÎÔÛâêîôû"),
        ('~', "ANOano", "ÃÑÕãñõ"),
        ('"', "AEIOUaeiouy", "ÄËÏÖÜäëïöüÿ"),
        ('c', "Cc", "Çç"),
        ('/', "Oo", "Øø"),
    ];
    const NAMED: [(&str, char); 14] = [
        ("\\\\", '\\'),
        ("\\%", '%'),
        ("\\&", '&'),
        ("\\-", '-'),
        ("\\_", '_'),
        ("\\*", '*'),
        ("\\|", '|'),
        ("\\ss", 'ß'),
        ("\\aa", 'å'),
        ("\\AA", 'Å'),
        ("\\ae", 'æ'),
        ("\\n", ' '),
        ("&amp;", '&'),
        ("&quot;", '"'),
    ];
    let escape = |rest: &str| {
        if let Some((name, plain)) = NAMED.iter().find(|(name, _)| rest.starts_with(name)) {
            return Some((*plain, name.len()));
        }
        let mut chars = rest.strip_prefix('\\')?.chars();
        let (accent, letter) = (chars.next()?, chars.next()?);
        if accent == 'u' {
            return Some((
                char::from_u32(u32::from_str_radix(rest.get(2..6)?, 16).ok()?)?,
                6,
            ));
        }
        let (_, plain, accented) = ACCENTS.iter().find(|(sign, ..)| *sign == accent)?;
        Some((accented.chars().nth(plain.find(letter)?)?, 3))
    };
    let mut cursor = LineCursor::new(value, 0);
    std::iter::from_fn(|| match escape(cursor.rest()) {
        Some((plain, length)) => {
            cursor.take(length);
            Some(plain)
        }
        None => cursor.advance(),
    })
    .collect()
}
