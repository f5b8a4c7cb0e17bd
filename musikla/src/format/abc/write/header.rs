//! The fields before the music.

use std::{collections::BTreeSet, fmt::Write};

use musikla_syntax::{
    abc::LYRICIST_LABEL,
    document::{Credits, Document, Entry, Sign},
    tables::chords,
};

use super::{
    dialect::AbcDialect,
    lengths::meter_name,
    pitches::{clef_name, key_name},
    plan::{AbcVoicePlan, AbcVoiceRole},
    signs, tempos, text,
};

pub(super) fn header(
    document: &Document,
    plans: &[AbcVoicePlan<'_>],
    dialect: AbcDialect,
) -> String {
    let mut abc = String::from(match dialect {
        AbcDialect::Standard => "%abc-2.1\nX:1\n",
        AbcDialect::Abcjs => "X:1\n%%barnumbers 0\n",
        AbcDialect::Abcm2ps => "X:1\n",
    });
    abc += &credits(&document.credits, dialect);
    let first = &document.parts[0];
    let _ = writeln!(
        abc,
        "M:{}\nL:1/8",
        meter_name(first.bars[0].time_signature())
    );
    abc.extend(tempos::opening(first, dialect));
    abc.extend(definitions(document, dialect));
    if dialect != AbcDialect::Abcjs && plans.iter().any(would_be_combined) {
        abc += "%%voicecombine -1\n";
    }
    let _ = writeln!(abc, "%%score {}", layout(document, plans));
    for (number, plan) in (1..).zip(plans) {
        let _ = writeln!(abc, "V:{number}{}", properties(document, plan, dialect));
    }
    let _ = writeln!(abc, "K:{}", key_name(first.bars[0].key.unwrap_or_default()));
    abc
}

fn credits(credits: &Credits, dialect: AbcDialect) -> String {
    let lines = |field: &str, words: Option<&str>| -> String {
        let lines = words
            .unwrap_or_default()
            .lines()
            .filter(|line| !line.trim().is_empty());
        lines
            .map(|line| format!("{field}{}\n", text::field(line, dialect)))
            .collect()
    };
    let mut abc = lines("T:", credits.title.as_deref()) + &lines("T:", credits.subtitle.as_deref());
    if abc.is_empty() && dialect == AbcDialect::Standard {
        abc += "T:\n";
    }
    abc + &lines("C:", credits.composer.as_deref())
        + &lines(&format!("C:{LYRICIST_LABEL} "), credits.lyricist.as_deref())
}

/// What abcm2ps and abc2midi must be taught.
fn definitions(document: &Document, dialect: AbcDialect) -> BTreeSet<String> {
    let bars = document.parts.iter().flat_map(|part| &part.bars);
    let definition = |sign: &Sign| match (sign, dialect) {
        (_, AbcDialect::Abcjs) => None,
        (Sign::TempoName(_), _) => Some(signs::BOLD_FONT_DEFINITION.to_owned()),
        (Sign::Dynamic(name), _) => signs::dynamic_definition(name),
        (Sign::OttavaStart(_), AbcDialect::Abcm2ps) => Some(signs::OTTAVA_DEFINITIONS.to_owned()),
        (Sign::Symbol(symbol), AbcDialect::Standard) => chord_definition(&symbol.suffix),
        _ => None,
    };
    bars.flat_map(|bar| &bar.directions)
        .filter_map(|each| definition(&each.sign))
        .collect()
}

/// abc2midi refuses a suffix that it does not know, even if it plays no chords.
fn chord_definition(suffix: &str) -> Option<String> {
    const KNOWN: [&str; 15] = [
        "", "m", "7", "m7", "m7b5", "maj7", "M7", "6", "m6", "aug", "dim", "dim7", "9", "sus4",
        "sus2",
    ];
    const MOST_TONES: usize = 6;
    let tones = chords::tones(suffix).filter(|_| !KNOWN.contains(&suffix))?;
    let semitones = tones
        .iter()
        .take(MOST_TONES)
        .map(|(_, semitones)| format!(" {semitones}"));
    Some(format!(
        "%%MIDI chordname {suffix}{}\n",
        semitones.collect::<String>()
    ))
}

/// abcm2ps 8.14.14 joins the tuplets of two voices that start with a rest, and may then crash.
fn would_be_combined(plan: &AbcVoicePlan<'_>) -> bool {
    let is_risky = |entry: &Entry| entry.heads.is_empty() && entry.tuplet.is_some();
    plan.role == AbcVoiceRole::Other && plan.entries.iter().flatten().any(is_risky)
}

/// How the voices share staves and braces. It also keeps the conductor off the page.
fn layout(document: &Document, plans: &[AbcVoicePlan<'_>]) -> String {
    let numbered = (1..)
        .zip(plans)
        .filter(|(_, plan)| plan.role != AbcVoiceRole::Conductor);
    let numbered: Vec<(usize, _)> = numbered.collect();
    let part = |voices: &[(usize, &AbcVoicePlan<'_>)]| {
        let staves = voices.chunk_by(|a, b| a.1.staff == b.1.staff);
        let staves = staves.map(|staff| {
            grouped(
                staff.iter().map(|(number, _)| number.to_string()),
                ["(", " ", ")"],
            )
        });
        grouped(staves, ["{", " | ", "}"])
    };
    let parts = numbered
        .chunk_by(|a, b| std::ptr::eq(a.1.part, b.1.part))
        .map(part);
    grouped(
        parts,
        if document.is_ensemble() {
            ["[", " ", "]"]
        } else {
            ["", " ", ""]
        },
    )
}

fn grouped(items: impl Iterator<Item = String>, [open, between, close]: [&str; 3]) -> String {
    match &items.collect::<Vec<_>>()[..] {
        [only] => only.clone(),
        items => format!("{open}{}{close}", items.join(between)),
    }
}

/// What follows a voice's number where it is declared.
fn properties(document: &Document, plan: &AbcVoicePlan<'_>, dialect: AbcDialect) -> String {
    let (part, mut abc) = (plan.part, String::new());
    if plan.role == AbcVoiceRole::Conductor {
        return abc;
    }
    let labels = [
        (
            "name",
            &part.name,
            document.shows_part_names() || dialect.is_played(),
        ),
        ("subname", &part.abbreviation, document.parts.len() > 1),
    ];
    for (property, label, is_shown) in labels {
        let leads = plan.role == AbcVoiceRole::First && plan.staff == 0;
        if let Some(label) = label.as_deref().filter(|_| is_shown && leads) {
            let _ = write!(abc, " {property}=\"{}\"", text::label(label, dialect));
        }
    }
    if dialect.is_played() && part.transposition.semitones != 0 {
        let _ = write!(abc, " transpose={}", part.transposition.semitones);
    }
    // abc2midi forgets the octave of a clef that does not come last.
    abc + " clef=" + &clef_name(part.staves[plan.staff].measures[0].clef)
}
