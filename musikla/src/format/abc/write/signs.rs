//! Directions as decorations and annotations.

use musikla_syntax::{
    abc::{FIRST_FONT, NO_CHORD, OTTAVA_NAMES, is_dynamic_name},
    document::{Hairpin, Pedal, Placement, Sign},
};

use super::{
    dialect::AbcDialect,
    plan::{AbcSign, AbcSignKind, BarOffset},
    text,
};

const STANDARD_DYNAMICS: [&str; 11] = [
    "pppp", "ppp", "pp", "p", "mp", "mf", "f", "ff", "fff", "ffff", "sfz",
];

/// Brackets that leave the pitches alone. abcm2ps's own move only one voice, from its second note.
pub(super) const OTTAVA_DEFINITIONS: &str = "\
%%deco va( 3 o8va 10 0 0
%%deco va) 3 o8va 10 0 0
%%deco vb( 4 o8vb 10 0 0
%%deco vb) 4 o8vb 10 0 0
";

pub(super) const BOLD_FONT_DEFINITION: &str = "%%setfont-1 Times-Bold 15\n";

/// The line that teaches abcm2ps a dynamic mark, if it needs one.
pub(super) fn dynamic_definition(name: &str) -> Option<String> {
    let is_new = is_dynamic_name(name) && !STANDARD_DYNAMICS.contains(&name);
    is_new.then(|| format!("%%deco {name} 6 pf 18 4 {} {name}\n", 5 * name.len()))
}

pub(super) fn annotation(words: &str, side: Placement, dialect: AbcDialect) -> String {
    quoted_beside(&text::annotation(words, dialect), side)
}

fn quoted_beside(text: &str, side: Placement) -> String {
    let side = if side == Placement::Above { '^' } else { '_' };
    format!("\"{side}{text}\"")
}

/// Words in bold, where a `Q:` field will not do.
pub(super) fn tempo_name(
    at: BarOffset,
    name: &str,
    side: Placement,
    dialect: AbcDialect,
) -> AbcSign {
    let font = if dialect == AbcDialect::Abcjs {
        ""
    } else {
        FIRST_FONT
    };
    let text = quoted_beside(&format!("{font}{}", text::annotation(name, dialect)), side);
    AbcSign {
        at,
        kind: AbcSignKind::OnNote,
        text,
    }
}

/// A mark with words, such as `più f`. A player follows it only if it is a decoration.
fn worded_dynamic(name: &str, side: Placement) -> String {
    let (marks, words): (Vec<_>, Vec<_>) = name
        .split_whitespace()
        .partition(|word| STANDARD_DYNAMICS.contains(word));
    let words =
        (!words.is_empty()).then(|| annotation(&words.join(" "), side, AbcDialect::Standard));
    words
        .into_iter()
        .chain(marks.iter().map(|mark| format!("!{mark}!")))
        .collect()
}

/// A sign that has no second end. Tempos and clefs are written elsewhere.
pub(super) fn single(
    at: BarOffset,
    sign: &Sign,
    side: Placement,
    dialect: AbcDialect,
) -> Option<AbcSign> {
    let is_abcjs = dialect == AbcDialect::Abcjs;
    let mut kind = AbcSignKind::OnNote;
    let text = match sign {
        // Only the engravers take a part's name for a mere label, and only a plain one.
        Sign::Rehearsal(name) if !dialect.is_played() && text::is_plain(name) => {
            kind = AbcSignKind::Field;
            format!("[P:{name}]")
        }
        Sign::Rehearsal(name) => format!("\"^[{}]\"", text::annotation(name, dialect)),
        Sign::Dynamic(name)
            if STANDARD_DYNAMICS.contains(&&**name) || is_dynamic_name(name) && !is_abcjs =>
        {
            kind = AbcSignKind::Dynamic(side);
            format!("!{name}!")
        }
        Sign::Dynamic(name) if dialect.is_played() => worded_dynamic(name, side),
        Sign::Words(words) | Sign::Dynamic(words) if !words.trim().is_empty() => {
            annotation(words, side, dialect)
        }
        Sign::Pedal(pedal) => match (pedal, is_abcjs) {
            (Pedal::Down, false) => "!ped!".into(),
            (Pedal::Change, false) if dialect.is_played() => "!ped-up!!ped!".into(),
            // Pressing again implies the lift, and the two signs would be drawn on top of each other.
            (Pedal::Change, false) => "!ped!".into(),
            (Pedal::Up, false) => "!ped-up!".into(),
            (Pedal::Down, true) => annotation("Ped.", Placement::Below, dialect),
            (Pedal::Change, true) => annotation("* Ped.", Placement::Below, dialect),
            (Pedal::Up, true) => annotation("*", Placement::Below, dialect),
        },
        // abc2midi refuses a chord symbol with no root.
        Sign::Symbol(symbol) if symbol.root.is_none() && dialect.is_played() => {
            format!("\"^{NO_CHORD}\"")
        }
        Sign::Symbol(symbol) => format!("\"{}\"", text::annotation(&symbol.to_string(), dialect)),
        _ => return None,
    };
    Some(AbcSign { at, kind, text })
}

pub(super) fn hairpin(
    hairpin: Hairpin,
    side: Placement,
    [start, end]: [BarOffset; 2],
) -> [AbcSign; 2] {
    let arrow = if hairpin == Hairpin::Crescendo {
        '<'
    } else {
        '>'
    };
    [(start, '('), (end, ')')].map(|(at, bracket)| AbcSign {
        at,
        kind: AbcSignKind::Dynamic(side),
        text: format!("!{arrow}{bracket}!"),
    })
}

/// Where an engraver has no bracket, the ottava is words that `loco` ends.
pub(super) fn ottava(
    octaves: i8,
    [start, end]: [BarOffset; 2],
    dialect: AbcDialect,
) -> [AbcSign; 2] {
    let named = OTTAVA_NAMES
        .iter()
        .find(|(count, _)| *count == octaves.clamp(-2, 2));
    let name = named.map_or("", |(_, name)| name);
    let side = if octaves > 0 {
        Placement::Above
    } else {
        Placement::Below
    };
    let (kinds, texts) = match dialect {
        AbcDialect::Standard => (
            [AbcSignKind::OnSpace; 2],
            [format!("!{name}(!"), format!("!{name})!")],
        ),
        AbcDialect::Abcm2ps if octaves.abs() == 1 => (
            [AbcSignKind::OnNote, AbcSignKind::OnSpace],
            ['(', ')'].map(|bracket| format!("!{}{bracket}!", &name[1..])),
        ),
        _ => (
            [AbcSignKind::OnNote; 2],
            [name, "loco"].map(|words| annotation(words, side, dialect)),
        ),
    };
    let [opening, closing] = texts;
    [
        AbcSign {
            at: start,
            kind: kinds[0],
            text: opening,
        },
        AbcSign {
            at: end,
            kind: kinds[1],
            text: closing,
        },
    ]
}
