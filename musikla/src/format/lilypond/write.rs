//! A document as the source of LilyPond 2.24: its variables, a score to print and one to play.

mod arpeggios;
mod chords;
mod commands;
mod contexts;
mod drums;
mod global;
mod instruments;
mod lyrics;
mod note;
mod outline;
mod repeats;
mod signs;
mod skips;
mod slurs;
mod stems;
mod variables;
mod voice;
mod words;

use musikla_syntax::document::{Credits, Document};

use self::{
    contexts::PartContexts,
    outline::Outline,
    variables::LilyVariables,
    words::{block, quoted},
};
use crate::{
    Warning,
    format::{losses::Losses, paper::Paper},
};

const LAYOUT: &str = r"\layout {
  \context {
    \Score
    % Beams are written out, and each note takes a syllable or a _.
    autoBeaming = ##f
    melismaBusyProperties = #'()
    skipBars = ##t
    \override MultiMeasureRest.expand-limit = #1
    alternativeRestores = #'()
  }
  \context {
    \Lyrics
    \override LyricSpace.minimum-distance = #1.2
  }
}";

/// Bar checks are off, since a leap may land in another meter.
const MIDI: &str = r"\midi {
  \context {
    \Score
    midiChannelMapping = #'instrument
    ignoreBarChecks = ##t
  }
}";

pub(in crate::format) fn source(
    document: &Document,
    paper: Paper,
    warnings: &mut Vec<Warning>,
) -> String {
    let outline = Outline::of(document);
    let (mut variables, mut losses) = (LilyVariables::default(), Losses::prefixed("in LilyPond, "));
    variables.define("global", "", &global::music(document, &outline));
    let shows_names = document.shows_part_names();
    let parts: Vec<_> = (document.parts.iter())
        .map(|part| PartContexts::of(part, shows_names, &outline, &mut variables, &mut losses))
        .collect();
    warnings.extend(losses.into_warnings());

    let group = match document.is_ensemble() {
        // A choir's bar lines stop at each staff, so none runs through the words.
        true if document.parts.iter().any(lyrics::is_sung) => r"\new ChoirStaff <<",
        true => r"\new StaffGroup <<",
        false => "<<",
    };
    let printed = block(group, parts.iter().map(|part| &part.printed), ">>");
    let played = parts.iter().map(|part| &part.played);
    let played = block(outline.unfolding(), played, ">>");
    let sections = [
        r#"\version "2.24.0""#.to_owned(),
        header(&document.credits),
        page(document, paper, shows_names),
        drums::definitions(document),
        variables.into_source(),
        outline.definition(),
        block(r"\score {", [&printed, LAYOUT], "}"),
        block(r"\score {", [&played, MIDI], "}"),
    ];
    let sections: Vec<_> = (sections.into_iter().filter(|text| !text.is_empty())).collect();
    sections.join("\n\n") + "\n"
}

fn header(credits: &Credits) -> String {
    let fields = [
        ("title", &credits.title),
        ("subtitle", &credits.subtitle),
        ("composer", &credits.composer),
        ("poet", &credits.lyricist),
    ];
    let given = fields
        .into_iter()
        .filter_map(|(field, text)| Some(format!("{field} = {}", quoted(text.as_ref()?))));
    block(r"\header {", given.chain(["tagline = ##f".into()]), "}")
}

/// LilyPond makes no room for the names of parts by itself.
fn page(document: &Document, paper: Paper, shows_names: bool) -> String {
    let millimetres = |name: Option<&str>| {
        let letters = name.map(|name| name.chars().count().min(24));
        letters.map_or(0, |letters| 2 * letters + 4)
    };
    let named = document.parts.iter().filter(|_| shows_names);
    let first = named.clone().map(|part| millimetres(part.name.as_deref()));
    let later = named.map(|part| millimetres(part.abbreviation.as_deref()));
    let settings = [
        format!("#(set-paper-size \"{paper}\")"),
        format!(r"indent = {}\mm", first.fold(10, usize::max)),
        format!(r"short-indent = {}\mm", later.fold(0, usize::max)),
    ];
    let staves: usize = document.parts.iter().map(|part| part.staves.len()).sum();
    // In points, so that a system fits on a page.
    let size = match staves {
        ..=2 => 20,
        3..=8 => 18,
        _ => (180 / staves).clamp(8, 16),
    };
    format!("#(set-global-staff-size {size})\n") + &block(r"\paper {", settings, "}")
}
