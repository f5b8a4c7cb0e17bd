//! The signs on a note, and what is sung to it.

use musikla_syntax::document::{Entry, Mark, Marks, Syllable, Tuplet};

use super::spans::{Moment, SpanNumbers};
use super::units::side;
use crate::format::musicxml::vocabulary::{ARTICULATIONS, ELISION, ORNAMENTS, TECHNIQUES};
use crate::format::xml::{Xml, tag};

pub(super) fn tuplet(xml: &mut Xml, tuplet: Tuplet, is_shown: bool) {
    if tuplet.bracket.starts {
        let start = tag("tuplet").with("type", "start");
        xml.empty(match is_shown {
            true => start,
            false => start.with("bracket", "no").with("show-number", "none"),
        });
    }
    if tuplet.bracket.stops {
        xml.empty(tag("tuplet").with("type", "stop"));
    }
}

pub(super) fn slurs(xml: &mut Xml, entry: &Entry, at: Moment, numbers: &mut SpanNumbers) {
    for slur in &entry.slurs {
        if let Some(number) = numbers.written(slur.number, slur.is_start, at) {
            let end = tag("slur")
                .with("number", number)
                .with("type", if slur.is_start { "start" } else { "stop" });
            xml.empty(end.with_some("placement", slur.placement.map(side)));
        }
    }
}

pub(super) fn marks(xml: &mut Xml, marks: Marks) {
    if marks == Marks::NONE {
        return;
    }
    let listed = |xml: &mut Xml, table: &[(Mark, &'static str)]| {
        let shown = table.iter().filter(|(mark, _)| marks.has(*mark));
        shown.for_each(|(_, name)| xml.empty(*name));
    };
    listed(
        xml,
        &[(Mark::Fermata, "fermata"), (Mark::Arpeggio, "arpeggiate")],
    );
    xml.parent_if_filled("ornaments", |xml| {
        listed(xml, &ORNAMENTS);
        if let Some(index) = Mark::TREMOLOS.iter().rposition(|mark| marks.has(*mark)) {
            xml.leaf(tag("tremolo").with("type", "single"), index + 1);
        }
    });
    xml.parent_if_filled("technical", |xml| listed(xml, &TECHNIQUES));
    xml.parent_if_filled("articulations", |xml| listed(xml, &ARTICULATIONS));
}

pub(super) fn lyric(xml: &mut Xml, syllable: &Syllable) {
    let last = syllable.text.matches(ELISION).count();
    xml.parent(tag("lyric").with("number", syllable.verse), |xml| {
        for (index, text) in syllable.text.split(ELISION).enumerate() {
            if index > 0 {
                xml.leaf("elision", ELISION);
            }
            let hyphens = (
                syllable.hyphen.stops && index == 0,
                syllable.hyphen.starts && index == last,
            );
            let joint = match hyphens {
                (false, false) => "single",
                (false, true) => "begin",
                (true, true) => "middle",
                (true, false) => "end",
            };
            xml.leaf("syllabic", joint);
            xml.leaf("text", text);
        }
        if syllable.is_held {
            xml.empty("extend");
        }
    });
}
