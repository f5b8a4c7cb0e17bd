//! MusicXML 4.0, plain and compressed.

mod measure;
mod note;

use std::{
    collections::BTreeSet,
    io::{self, Seek, Write},
};

use musikla_syntax::tables::drums;
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

use crate::format::xml::{Xml, tag};
use crate::score::{Part, Score, Staff};

const PROLOGUE: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN" "http://www.musicxml.org/dtds/partwise.dtd">
"#;

const CONTAINER: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<container>
  <rootfiles>
    <rootfile full-path="score.musicxml" media-type="application/vnd.recordare.musicxml+xml"/>
  </rootfiles>
</container>
"#;

pub(in crate::format) fn write(score: &Score, file: &mut impl Write) -> io::Result<()> {
    let mut xml = Xml::with_prologue(PROLOGUE);
    xml.parent(tag("score-partwise").with("version", "4.0"), |xml| {
        header(xml, score);
        for (number, part) in (1..).zip(&score.parts) {
            xml.parent(tag("part").with("id", format!("P{number}")), |xml| {
                let mut measures = measure::Measures::new(score, part, number);
                (0..score.bars.len()).for_each(|index| measures.write(xml, index));
            });
        }
    });
    file.write_all(xml.as_bytes())
}

pub(in crate::format) fn write_compressed(
    score: &Score,
    file: impl Write + Seek,
) -> io::Result<()> {
    let method = |method| SimpleFileOptions::default().compression_method(method);
    let mut archive = ZipWriter::new(file);
    // Readers tell the type from the first bytes, so this comes first and as it is.
    archive.start_file("mimetype", method(CompressionMethod::Stored))?;
    archive.write_all(b"application/vnd.recordare.musicxml")?;
    archive.start_file(
        "META-INF/container.xml",
        method(CompressionMethod::Deflated),
    )?;
    archive.write_all(CONTAINER.as_bytes())?;
    archive.start_file("score.musicxml", method(CompressionMethod::Deflated))?;
    write(score, &mut archive)?;
    archive.finish()?;
    Ok(())
}

fn header(xml: &mut Xml, score: &Score) {
    if let Some(title) = &score.title {
        xml.parent("work", |xml| xml.leaf("work-title", title));
    }
    xml.parent("identification", |xml| {
        if let Some(composer) = &score.composer {
            xml.leaf(tag("creator").with("type", "composer"), composer);
        }
        xml.parent("encoding", |xml| {
            xml.leaf("software", "Musikla");
            for element in ["accidental", "beam"] {
                xml.empty(tag("supports").with("element", element).with("type", "yes"));
            }
        });
    });
    xml.parent("part-list", |xml| {
        if score.is_ensemble() {
            xml.parent(tag("part-group").with("type", "start"), |xml| {
                xml.leaf("group-symbol", "bracket")
            });
        }
        for (number, part) in (1..).zip(&score.parts) {
            xml.parent(tag("score-part").with("id", format!("P{number}")), |xml| {
                let is_alone = score.parts.len() == 1;
                xml.leaf(
                    if is_alone {
                        tag("part-name").with("print-object", "no")
                    } else {
                        tag("part-name")
                    },
                    &part.name,
                );
                if !is_alone {
                    xml.leaf("part-abbreviation", &part.abbreviation);
                }
                instruments(xml, part, number);
            });
        }
        if score.is_ensemble() {
            xml.empty(tag("part-group").with("type", "stop"));
        }
    });
}

/// Declares the part's instrument, or each drum that it strikes.
fn instruments(xml: &mut Xml, part: &Part, number: usize) {
    let heads = part.staves.iter().flat_map(Staff::heads);
    let mut drums: BTreeSet<_> = heads
        .map(|head| head.drum.map(|_| head.pitch().midi()))
        .collect();
    if drums.is_empty() {
        drums.insert(None);
    }
    for drum in &drums {
        xml.parent(
            tag("score-instrument").with("id", instrument_id(number, *drum)),
            |xml| match drum {
                Some(key) => xml.leaf("instrument-name", drum_name(*key)),
                None => xml.leaf("instrument-name", &part.instrument),
            },
        );
    }
    for drum in drums {
        xml.parent(
            tag("midi-instrument").with("id", instrument_id(number, drum)),
            |xml| {
                xml.leaf(
                    "midi-channel",
                    crate::format::midi::channel(part, number - 1),
                );
                if (1..128).contains(&part.instrument.bank()) {
                    xml.leaf("midi-bank", u32::from(part.instrument.bank()) * 128 + 1);
                }
                xml.leaf("midi-program", part.instrument.program().get());
                if let Some(key) = drum {
                    xml.leaf("midi-unpitched", u32::from(key) + 1);
                }
            },
        );
    }
}

fn drum_name(key: u8) -> String {
    // The full names come last.
    let named = drums::all().filter(|(_, named)| *named == key).last();
    named.map_or_else(|| format!("drum {key}"), |(name, _)| name.replace('_', " "))
}

fn instrument_id(part: usize, drum: Option<u8>) -> String {
    format!("P{part}-I{}", drum.map_or(1, |key| u32::from(key) + 1))
}
