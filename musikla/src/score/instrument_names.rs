//! What scores and the files of parts call an instrument.

use std::ops::RangeInclusive;

use crate::music::Part;

/// General MIDI programs from the top of the page down, with a name and its short form.
const INSTRUMENTS: &[(RangeInclusive<u8>, &str, &str)] = &[
    (73..=73, "Piccolo", "Picc."),
    (74..=74, "Flute", "Fl."),
    (75..=75, "Recorder", "Rec."),
    (69..=69, "Oboe", "Ob."),
    (70..=70, "English Horn", "E. Hn."),
    (72..=72, "Clarinet", "Cl."),
    (71..=71, "Bassoon", "Bsn."),
    (65..=65, "Soprano Sax", "S. Sax"),
    (66..=66, "Alto Sax", "A. Sax"),
    (67..=67, "Tenor Sax", "T. Sax"),
    (68..=68, "Baritone Sax", "B. Sax"),
    (61..=61, "Horn", "Hn."),
    (57..=57, "Trumpet", "Tpt."),
    (60..=60, "Muted Trumpet", "M. Tpt."),
    (58..=58, "Trombone", "Tbn."),
    (59..=59, "Tuba", "Tba."),
    (62..=62, "Brass", "Brass"),
    (48..=48, "Timpani", "Timp."),
    (53..=54, "Choir", "Choir"),
    (41..=41, "Violin", "Vln."),
    (42..=42, "Viola", "Vla."),
    (43..=43, "Cello", "Vc."),
    (49..=50, "Strings", "Str."),
    (44..=44, "Double Bass", "Db."),
    (25..=26, "Guitar", "Gtr."),
    (27..=31, "Electric Guitar", "E. Gtr."),
    (47..=47, "Harp", "Hp."),
    (1..=4, "Piano", "Pno."),
    (5..=6, "Electric Piano", "E. Pno."),
    (7..=7, "Harpsichord", "Hpsd."),
    (17..=21, "Organ", "Org."),
    (33..=38, "Bass", "Bass"),
    (39..=40, "Synth Bass", "Bass"),
];

/// The place of a program from the top of the page, if it has one.
pub(super) fn row(program: u8) -> Option<usize> {
    let mut rows = INSTRUMENTS.iter();
    rows.position(|(programs, ..)| programs.contains(&program))
}

pub(crate) fn part_name(part: &Part) -> String {
    of_voice(part).0
}

/// A voice's name, and its short form.
pub(super) fn of_voice(part: &Part) -> (String, String) {
    let name = part.to_string();
    let known = row(part.instrument.program().get())
        .filter(|_| !part.instrument.is_percussion() && part.instrument.title().is_none());
    // Importers number the parts that have no name but their instrument's.
    let number = name.strip_prefix(&part.instrument.to_string());
    let number = number.filter(|rest| rest.trim_start().chars().all(|sign| sign.is_ascii_digit()));
    match known.zip(number) {
        Some((row, number)) => {
            let (_, long, short) = INSTRUMENTS[row];
            (format!("{long}{number}"), format!("{short}{number}"))
        }
        None => {
            let short = shorten(&name);
            (name, short)
        }
    }
}

fn shorten(name: &str) -> String {
    let word = |word: &str| {
        if matches!(word, "Soprano" | "Alto" | "Tenor" | "Bass") && word == name {
            return format!("{}.", &word[..1]);
        }
        let mut rows = INSTRUMENTS.iter();
        match rows.find(|(_, long, _)| long.eq_ignore_ascii_case(word)) {
            Some((.., short)) => (*short).to_owned(),
            None if word.chars().count() <= 5 => word.to_owned(),
            None => word.chars().take(3).chain(['.']).collect(),
        }
    };
    let words: Vec<_> = name.split_whitespace().map(word).collect();
    words[words.len().saturating_sub(2)..].join(" ")
}
