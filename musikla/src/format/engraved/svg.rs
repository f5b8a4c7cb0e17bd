//! An engraved score as one SVG picture.

use std::{fmt::Display, io::Write};

use musikla_syntax::document::Document;

use super::engraver::{self, PageCut};
use crate::format::xml::{self, Tag, Xml, rounded, tag};
use crate::{Result, Warning, format::Paper};

const GAP: f64 = 16.0;

/// Writes the pages one below the other. A single page is trimmed to its music.
pub(in crate::format) fn write(
    document: &Document,
    paper: Paper,
    file: &mut impl Write,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let mut pages = engraver::draw(document, paper, PageCut::Pages, warnings)?;
    if pages.len() == 1 {
        pages = engraver::draw(document, paper, PageCut::Strip, &mut Vec::new())?;
        pages.iter_mut().for_each(|page| page.height += GAP);
    }
    let width = pages[0].width;
    let height = pages.iter().map(|page| page.height + GAP).sum::<f64>() - GAP;
    let root = xml::svg(width, height);
    let mut picture = Xml::default();
    picture.parent(root, |xml| {
        xml.leaf(
            "title",
            document.credits.title.as_deref().unwrap_or("Score"),
        );
        xml.empty(sheet("100%").with("fill", "#bbb"));
        let mut top = 0.0;
        for (number, page) in (1..).zip(&pages) {
            let shift = format!("translate(0 {top:.2})");
            xml.parent(
                tag("g").with("class", "page").with("transform", shift),
                |xml| {
                    xml.empty(sheet(rounded(page.height)).with("fill", "white"));
                    // Each page defines the same glyphs. A quote in users' text is an entity, so it cannot match.
                    let own = page.svg.replace(" id=\"", &format!(" id=\"p{number}-"));
                    xml.embed_markup(&own.replace("href=\"#", &format!("href=\"#p{number}-")));
                },
            );
            top += page.height + GAP;
        }
    });
    Ok(file.write_all(picture.as_bytes())?)
}

/// A rectangle as wide as the picture.
fn sheet(height: impl Display) -> Tag {
    tag("rect").with("width", "100%").with("height", height)
}
