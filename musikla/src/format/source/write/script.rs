//! A piece as a script.

use super::names::VoiceNames;
use super::parts::Printout;
use crate::format::source::dialect::Dialect;

fn comments<'a>(lines: impl Iterator<Item = &'a str>, dialect: Dialect) -> String {
    let sign = if dialect == Dialect::Script {
        "#"
    } else {
        "//"
    };
    lines
        .map(|line| super::tokens::comment(sign, line))
        .collect()
}

/// The parts side by side, under the title and composer as comments.
pub(super) fn plain(printout: &Printout, dialect: Dialect) -> String {
    let credits = [&printout.credits.title, &printout.credits.composer];
    let mut text = comments(credits.into_iter().filter_map(Option::as_deref), dialect);
    let names = VoiceNames::of(printout.parts.iter().map(|printed| &printed.part), false);
    text += &names.declarations();
    for (index, printed) in printout.parts.iter().enumerate() {
        let separator = if index > 0 { "\n| " } else { "" };
        let voice = names.voice(&printed.part);
        text += &format!("{separator}{voice} {}\n", printed.body);
    }
    text
}

/// As [`plain`], but the names, title and composer reach a score, and a line may conduct.
#[cfg(feature = "score")]
pub(super) fn titled(printout: &Printout) -> String {
    let credits = &printout.credits;
    let remarks = [&credits.subtitle, &credits.lyricist];
    let mut text = comments(
        remarks.into_iter().filter_map(Option::as_deref),
        Dialect::Script,
    );
    let names = VoiceNames::of(printout.parts.iter().map(|printed| &printed.part), true);
    text += &names.declarations();
    let parts = printout.parts.iter();
    let parts = parts.map(|printed| format!("{} {}", names.voice(&printed.part), printed.body));
    let mut piece = parts.collect::<Vec<_>>().join("\n\n| ");
    let mut calls = Vec::new();
    calls
        .extend((printout.conductor.as_ref()).map(|line| ("conduct(", line.replace('\n', "\n  "))));
    for (opening, credit) in [
        ("titled(", &credits.title),
        ("composed_by(", &credits.composer),
    ] {
        calls.extend(
            credit
                .as_deref()
                .map(|credit| (opening, super::tokens::quoted(credit))),
        );
    }
    if !calls.is_empty() {
        let opening: String = calls.iter().rev().map(|(opening, _)| *opening).collect();
        let closing: Vec<_> = calls.iter().map(|(_, last)| format!("; {last})")).collect();
        piece = super::lines::bracketed(&opening, &piece, &closing.join("\n"));
    }
    text + &piece + "\n"
}
