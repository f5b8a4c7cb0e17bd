//! MusicXML, part-wise or time-wise, plain or compressed.
//!
//! Each part is first read into drafts of its measures, in the file's order. Then the parts agree
//! on their bars, the ends of slurs and hairpins are paired, and the chords go to staves and voices.

mod archive;
mod attributes;
mod barlines;
mod bars;
mod credits;
mod directions;
mod draft;
mod harmony;
mod instruments;
mod lyrics;
mod notations;
mod notes;
mod part;
mod spans;
mod tablature;
mod tree;
mod tuplets;
mod voices;

use std::collections::HashMap;

use musikla_syntax::document::{Allowance, Document};
use roxmltree::Node;

use crate::format::reading::{FileContent, FileReading, ReadFailure};
use tree::{Element, XmlNotices};

pub(in crate::format) use archive::is_archive;

pub(in crate::format) fn recognises(text: &str) -> bool {
    text.trim_start().starts_with('<')
        && (text.contains("<score-partwise") || text.contains("<score-timewise"))
}

pub(in crate::format) fn read(file: &[u8]) -> Result<FileReading, ReadFailure> {
    let unpacked = is_archive(file).then(|| archive::score(file)).transpose()?;
    let text = tree::prepare(unpacked.as_deref().unwrap_or(file))?;
    let tree = tree::parse(&text)?;
    let locate = |offset| tree::locate(&text, offset);
    let root = tree.root_element();
    let mut notices = XmlNotices::default();
    let document =
        score(root, text.len(), &mut notices).map_err(|cause| locate(root.offset()).fail(cause))?;
    Ok(FileReading::new(
        FileContent::Written(document),
        notices.into_vec(),
        locate,
    ))
}

fn score(root: Node<'_, '_>, size: usize, notices: &mut XmlNotices) -> Result<Document, String> {
    let credits = credits::read(root, notices);
    let listed = root.child("part-list").into_iter();
    let listed: Vec<_> = listed.flat_map(|list| list.named("score-part")).collect();
    let positions: HashMap<_, _> = (listed.iter().enumerate())
        .map(|(position, entry)| (entry.attribute("id"), position))
        .collect();
    let mut drafts = Vec::new();
    for (index, (id, measures)) in measures_by_part(root)?.into_iter().enumerate() {
        let position = positions
            .get(&id)
            .copied()
            .or(id.is_none().then_some(index));
        let entry = position.and_then(|position| listed.get(position)).copied();
        drafts.push((
            position.unwrap_or(usize::MAX),
            part::read(entry, &measures, notices),
        ));
    }
    // The list gives the order on the page.
    drafts.sort_by_key(|(position, _)| *position);
    let mut drafts: Vec<_> = drafts.into_iter().map(|(_, draft)| draft).collect();
    bars::agree(&mut drafts, &mut Allowance::for_bytes(size))?;
    bars::report_unplayed(&drafts, &mut Allowance::for_bytes(size), notices)?;
    let parts = drafts.into_iter().map(|draft| part::finish(draft, notices));
    let mut parts = parts.collect::<Result<Vec<_>, _>>()?;
    bars::share_directions(&mut parts);
    let document = Document { credits, parts };
    document.check_size(&mut Allowance::for_bytes(size))?;
    Ok(document)
}

type PartMeasures<'a, 'i> = (Option<&'a str>, Vec<Node<'a, 'i>>);

/// Each part's id, with the elements that hold its music bar by bar.
fn measures_by_part<'a, 'i>(root: Node<'a, 'i>) -> Result<Vec<PartMeasures<'a, 'i>>, String> {
    match root.name() {
        "score-partwise" => Ok(root
            .named("part")
            .map(|part| (part.attribute("id"), part.named("measure").collect()))
            .collect()),
        "score-timewise" => {
            let mut parts: Vec<PartMeasures<'a, 'i>> = Vec::new();
            let mut positions = HashMap::new();
            for content in root
                .named("measure")
                .flat_map(|measure| measure.named("part"))
            {
                let id = content.attribute("id");
                let position = *positions.entry(id).or_insert_with(|| {
                    parts.push((id, Vec::new()));
                    parts.len() - 1
                });
                parts[position].1.push(content);
            }
            Ok(parts)
        }
        other => Err(format!(
            "its root element is <{other}>, not <score-partwise> or <score-timewise>"
        )),
    }
}
