//! MusicXML 4.0, plain and compressed.

mod attributes;
mod directions;
mod form;
mod harmony;
mod instruments;
mod notations;
mod note;
mod part;
mod spans;
mod units;

use std::io::{self, Seek, Write};

use musikla_syntax::document::{Credits, Document};
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

use self::instruments::PartInstruments;
use crate::Warning;
use crate::format::xml::{Xml, tag};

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

pub(in crate::format) fn write(
    document: &Document,
    file: &mut impl Write,
    warnings: &mut Vec<Warning>,
) -> io::Result<()> {
    let parts = document.parts.iter().enumerate();
    let instruments: Vec<_> = parts
        .map(|(index, part)| PartInstruments::of(part, index))
        .collect();
    let mut xml = Xml::with_prologue(PROLOGUE);
    xml.parent(tag("score-partwise").with("version", "4.0"), |xml| {
        credits(xml, &document.credits);
        xml.parent("part-list", |xml| part_list(xml, document, &instruments));
        for (index, (part, instruments)) in document.parts.iter().zip(&instruments).enumerate() {
            xml.parent(tag("part").with("id", &instruments.part_id), |xml| {
                part::write(xml, part, instruments, index == 0, warnings);
            });
        }
    });
    file.write_all(xml.as_bytes())
}

pub(in crate::format) fn write_compressed(
    document: &Document,
    file: impl Write + Seek,
    warnings: &mut Vec<Warning>,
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
    write(document, &mut archive, warnings)?;
    archive.finish()?;
    Ok(())
}

fn credits(xml: &mut Xml, credits: &Credits) {
    if let Some(title) = &credits.title {
        xml.parent("work", |xml| xml.leaf("work-title", title));
    }
    if let Some(subtitle) = &credits.subtitle {
        xml.leaf("movement-title", subtitle);
    }
    xml.parent("identification", |xml| {
        for (role, name) in [
            ("composer", &credits.composer),
            ("lyricist", &credits.lyricist),
        ] {
            if let Some(name) = name {
                xml.leaf(tag("creator").with("type", role), name);
            }
        }
        xml.parent("encoding", |xml| {
            xml.leaf("software", "Musikla");
            for element in ["accidental", "beam"] {
                xml.empty(tag("supports").with("element", element).with("type", "yes"));
            }
        });
    });
}

fn part_list(xml: &mut Xml, document: &Document, instruments: &[PartInstruments]) {
    if document.is_ensemble() {
        xml.parent(tag("part-group").with("type", "start"), |xml| {
            xml.leaf("group-symbol", "bracket")
        });
    }
    let hidden = (!document.shows_part_names()).then_some("no");
    for (part, instruments) in document.parts.iter().zip(instruments) {
        xml.parent(tag("score-part").with("id", &instruments.part_id), |xml| {
            xml.leaf(
                tag("part-name").with_some("print-object", hidden),
                part.name.as_deref().unwrap_or_default(),
            );
            if let Some(abbreviation) = part
                .abbreviation
                .as_ref()
                .filter(|_| document.parts.len() > 1)
            {
                xml.leaf("part-abbreviation", abbreviation);
            }
            instruments.declare(xml);
        });
    }
    if document.is_ensemble() {
        xml.empty(tag("part-group").with("type", "stop"));
    }
}
