//! The titles and authors.

use musikla_syntax::document::Credits;
use roxmltree::Node;

use super::tree::{Element, XmlNotices, one_line};

/// The file's own fields come first, and then what it prints on its first page.
pub(super) fn read(root: Node<'_, '_>, notices: &mut XmlNotices) -> Credits {
    let printed = |kind| {
        let mut credits = root.named("credit");
        let credit = credits.find(|credit| credit.text_of("credit-type") == Some(kind))?;
        printed_text(credit)
    };
    let creator = |kind| {
        let mut creators = root.child("identification")?.named("creator");
        creators
            .find(|each| each.has("type", kind))?
            .content()
            .map(Into::into)
    };
    let work = root
        .child("work")
        .and_then(|work| work.text_of("work-title"));
    let movement = root.text_of("movement-title");
    let title = work
        .or(movement)
        .map(Into::into)
        .or_else(|| printed("title"));
    let subtitle = movement.filter(|_| work.is_some()).map(Into::into);
    let credits = Credits {
        subtitle: (subtitle.or_else(|| printed("subtitle")))
            .filter(|own| Some(own) != title.as_ref()),
        title,
        composer: creator("composer").or_else(|| printed("composer")),
        lyricist: (creator("lyricist").or_else(|| creator("poet"))).or_else(|| printed("lyricist")),
    };
    let kept = [
        &credits.title,
        &credits.subtitle,
        &credits.composer,
        &credits.lyricist,
    ];
    let kept = kept.map(|text| text.as_deref().and_then(one_line));
    for credit in root.named("credit") {
        let text = printed_text(credit);
        if text.is_some() && !kept.contains(&text) {
            let message =
                "of the text around the music, only the titles, composer and lyricist are kept";
            notices.skip(credit.offset(), message);
        }
    }
    credits
}

fn printed_text(credit: Node<'_, '_>) -> Option<std::sync::Arc<str>> {
    let lines: Vec<_> = credit
        .named("credit-words")
        .filter_map(Element::content)
        .collect();
    one_line(&lines.join(" "))
}
