//! MusicXML, part-wise or time-wise, plain or compressed.

mod archive;
mod directions;
mod document;
mod instruments;
mod notes;
mod part;

use std::collections::HashMap;

use musikla_syntax::sheet::{self, Allowance, Layout, Notices, Sheet, Signs, Wholes};
use roxmltree::Node;

use crate::format::reading::{Failure, Reading};
use document::Element;
use part::{Extent, PartReader};

pub(in crate::format) use archive::is_archive;

/// Notices are placed by their offset in the text, since finding a line takes a pass over it.
type XmlNotices = Notices<usize>;

pub(in crate::format) fn recognises(text: &str) -> bool {
    text.trim_start().starts_with('<')
        && (text.contains("<score-partwise") || text.contains("<score-timewise"))
}

pub(in crate::format) fn read(file: &[u8]) -> Result<Reading, Failure> {
    let unpacked = is_archive(file).then(|| archive::score(file)).transpose()?;
    let text = document::prepare(unpacked.as_deref().unwrap_or(file))?;
    let document = document::parse(&text)?;
    let locate = |offset| document::locate(&text, offset);
    let root = document.root_element();
    let mut notices = XmlNotices::default();
    let sheet =
        score(root, text.len(), &mut notices).map_err(|cause| locate(root.offset()).fail(cause))?;
    Ok(Reading::new(
        crate::format::reading::Content::Sheet(sheet),
        notices.into_vec(),
        locate,
    ))
}

fn score(root: Node<'_, '_>, size: usize, notices: &mut XmlNotices) -> Result<Sheet, String> {
    let listed = root
        .child("part-list")
        .into_iter()
        .flat_map(|list| list.named("score-part"));
    let listed: Vec<Node<'_, '_>> = listed.collect();
    let by_id: HashMap<_, _> = listed
        .iter()
        .map(|entry| (entry.attribute("id"), *entry))
        .collect();
    let mut readers = Vec::new();
    for (index, (id, measures)) in measures_by_part(root)?.into_iter().enumerate() {
        let mut reader = PartReader::new(
            by_id
                .get(&id)
                .or(listed.get(index).filter(|_| id.is_none()))
                .copied(),
        );
        for measure in measures {
            reader.measure(measure, notices);
        }
        readers.push(reader);
    }

    // The parts share their repeats and bar lengths, so that a slip in one cannot put it out of
    // step. Only those with meters of their own go their own way.
    let count = readers
        .iter()
        .map(|reader| reader.bars.len())
        .max()
        .unwrap_or(0);
    let mut signs = vec![Signs::default(); count];
    let mut extents: HashMap<Vec<Wholes>, Vec<Extent>> = HashMap::new();
    for reader in &readers {
        for (shared, own) in signs.iter_mut().zip(&reader.signs) {
            *shared = merge(*shared, *own);
        }
        let shared = extents
            .entry(reader.full_lengths.clone())
            .or_insert_with(|| reader.extents.clone());
        for (shared, own) in shared.iter_mut().zip(&reader.extents) {
            *shared = shared.merge(*own);
        }
    }
    let mut allowance = Allowance::for_bytes(size);
    let order = sheet::order(&signs, &mut allowance)?;
    let mut parts = Vec::new();
    for reader in readers {
        let shared = &extents[&reader.full_lengths];
        let (part, bars) = reader.finish(shared, parts.is_empty());
        let mut layout = Layout::new(part, bars);
        for &index in &order {
            layout.play(index, &mut allowance)?;
        }
        parts.push(layout.finish());
    }
    let title = root
        .child("work")
        .and_then(|work| work.text_of("work-title"))
        .or(root.text_of("movement-title"));
    let composer = root.child("identification").and_then(|credits| {
        let mut creators = credits.named("creator");
        creators
            .find(|creator| creator.attribute("type") == Some("composer"))?
            .content()
    });
    Ok(Sheet {
        title: title.map(str::to_owned),
        composer: composer.map(str::to_owned),
        parts,
    })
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

fn merge(a: Signs, b: Signs) -> Signs {
    Signs {
        opens: a.opens || b.opens,
        times: a.times.max(b.times),
        ending: if a.ending == 0 { b.ending } else { a.ending },
        segno: a.segno || b.segno,
        coda: a.coda || b.coda,
        to_coda: a.to_coda || b.to_coda,
        fine: a.fine || b.fine,
        jump: a.jump.or(b.jump),
    }
}
