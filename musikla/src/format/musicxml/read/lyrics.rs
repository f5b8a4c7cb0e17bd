//! The `<lyric>` element.

use musikla_syntax::document::{Ends, Syllable};
use roxmltree::Node;

use super::tree::{Element, XmlNotices, one_line};
use crate::format::musicxml::vocabulary::ELISION;

/// The elisions of music fonts, which MuseScore writes as text.
const ELISION_GLYPHS: [char; 3] = ['\u{e550}', '\u{e551}', '\u{e552}'];

/// Adds a note's syllables to those of its chord. One whose verse is taken goes to the next.
pub(super) fn read(note: Node<'_, '_>, syllables: &mut Vec<Syllable>, notices: &mut XmlNotices) {
    for lyric in note.named("lyric").filter(|lyric| !lyric.is_hidden()) {
        let Some(mut syllable) = syllable(lyric) else {
            continue;
        };
        let mut position = syllables.partition_point(|other| other.verse < syllable.verse);
        if syllables.get(position) == Some(&syllable) && lyric.has_attribute("number") {
            continue;
        }
        let taken = syllables[position..].iter().zip(syllable.verse..=u8::MAX);
        let taken = taken
            .take_while(|(other, verse)| other.verse == *verse)
            .count();
        position += taken;
        match u8::try_from(usize::from(syllable.verse) + taken) {
            Ok(verse) => {
                syllable.verse = verse;
                syllables.insert(position, syllable);
            }
            Err(_) => notices.skip(lyric.offset(), "a note has at most 255 verses"),
        }
    }
}

fn syllable(lyric: Node<'_, '_>) -> Option<Syllable> {
    let mut text = String::new();
    for element in lyric.elements() {
        match element.name() {
            "text" => text += element.text().unwrap_or_default(),
            "elision" => text.push(ELISION),
            _ => {}
        }
    }
    let mut joints = lyric.named("syllabic").filter_map(Element::content);
    let first = joints.next();
    let extends = |line: Node<'_, '_>| !line.has("type", "stop");
    Some(Syllable {
        verse: lyric.attribute("number").and_then(verse).unwrap_or(1),
        text: one_line(&text.replace(ELISION_GLYPHS, ELISION.encode_utf8(&mut [0; 4])))?,
        hyphen: Ends {
            stops: matches!(first, Some("middle" | "end")),
            starts: matches!(joints.last().or(first), Some("begin" | "middle")),
        },
        is_held: lyric.named("extend").any(extends),
    })
}

/// Sibelius writes `part1verse2`.
fn verse(number: &str) -> Option<u8> {
    let digits = number.trim().rsplit(|c: char| !c.is_ascii_digit()).next()?;
    digits.parse().ok().filter(|verse| *verse > 0)
}
