//! The percussion staff.

use musikla_syntax::document::{Drum, Notehead};

use super::{bar_map::BarMap, draft::VoiceDraft, placed::PlacedNote, quantize::BeatInBar};

/// The usual place of a General MIDI drum in drum kit notation.
pub(super) fn drawn(key: u8) -> Drum {
    let (step, notehead) = match key {
        35 => (2, Notehead::Round),
        36 => (3, Notehead::Round),
        37 => (7, Notehead::Cross),
        38 | 40 => (7, Notehead::Round),
        39 => (6, Notehead::Cross),
        41 => (4, Notehead::Round),
        42 => (11, Notehead::Cross),
        43 => (5, Notehead::Round),
        44 => (1, Notehead::Cross),
        45 => (6, Notehead::Round),
        46 => (11, Notehead::CircledCross),
        47 => (8, Notehead::Round),
        48 => (9, Notehead::Round),
        49 => (12, Notehead::Cross),
        50 => (10, Notehead::Round),
        51 | 59 => (10, Notehead::Cross),
        52 | 55 | 57 => (13, Notehead::Cross),
        53 => (10, Notehead::CircledCross),
        54 => (8, Notehead::Cross),
        56 => (9, Notehead::Cross),
        // Bongos, congas and timbales, from high to low.
        60..=66 => (70 - i32::from(key), Notehead::Round),
        _ => (2 + i32::from(key % 4), Notehead::Cross),
    };
    Drum { step, notehead }
}

/// The hands above the feet.
///
/// A drum's length cannot be heard, so each stroke is written up to the next or to the beat's end.
pub(super) fn voices(notes: Vec<PlacedNote>, map: &BarMap) -> Vec<VoiceDraft> {
    let (feet, hands): (Vec<_>, Vec<_>) = notes
        .into_iter()
        .partition(|placed| matches!(placed.key(), 35 | 36 | 44));
    let mut voices = vec![hands, feet];
    voices.retain(|voice| !voice.is_empty());
    for voice in &mut voices {
        let mut next = None;
        for stroke in voice.chunk_by_mut(|a, b| a.start == b.start).rev() {
            let start = stroke[0].start;
            let longest = stroke
                .iter()
                .map(|placed| placed.end)
                .fold(BeatInBar::at(start, map).end, Ord::max);
            let end = next.map_or(longest, |next| longest.min(next));
            stroke.iter_mut().for_each(|placed| placed.end = end);
            next = Some(start);
        }
    }
    voices.into_iter().map(Into::into).collect()
}
