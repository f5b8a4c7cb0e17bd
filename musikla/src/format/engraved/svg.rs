//! An engraved score as one SVG picture.

use std::io::Write;

use super::engraver::{self, Cut};
use crate::format::xml::Escaped;
use crate::{Result, Warning, format::Paper, score::Score};

const GAP: f64 = 16.0;

/// Writes the pages one below the other. A single page is trimmed to its music.
pub(in crate::format) fn write(
    score: &Score,
    paper: Paper,
    file: &mut impl Write,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let mut pages = engraver::draw(score, paper, Cut::Pages, warnings)?;
    if pages.len() == 1 {
        pages = engraver::draw(score, paper, Cut::Strip, &mut Vec::new())?;
        pages.iter_mut().for_each(|page| page.height += GAP);
    }
    let width = pages[0].width;
    let height = pages.iter().map(|page| page.height + GAP).sum::<f64>() - GAP;
    writeln!(
        file,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.2}" height="{height:.2}" viewBox="0 0 {width:.2} {height:.2}">"#
    )?;
    writeln!(
        file,
        "<title>{}</title>",
        Escaped(score.title.as_deref().unwrap_or("Score"))
    )?;
    writeln!(file, r##"<rect width="100%" height="100%" fill="#bbb"/>"##)?;
    let mut top = 0.0;
    for (number, page) in (1..).zip(&pages) {
        writeln!(
            file,
            r#"<g class="page" transform="translate(0 {top:.2})">"#
        )?;
        writeln!(
            file,
            r#"<rect width="{width:.2}" height="{:.2}" fill="white"/>"#,
            page.height
        )?;
        // Each page defines the same glyphs. A quote in users' text is an entity, so it cannot match.
        let own = page.svg.replace(" id=\"", &format!(" id=\"p{number}-"));
        writeln!(
            file,
            "{}</g>",
            own.replace("href=\"#", &format!("href=\"#p{number}-"))
        )?;
        top += page.height + GAP;
    }
    Ok(writeln!(file, "</svg>")?)
}
