//! The pitch at which a player reads.

use musikla_syntax::{document::StatedTransposition, templates::transposition};

use super::onsets::opening;
use crate::{Music, music::PageSign};

/// Says that each part of the music is for an instrument in a key, whatever its sound. The notes
/// are still those that are heard: only [the player's part](Music::save_parts) is transposed.
///
/// The key is what a written middle C sounds as. `"Bb"` and `"F"` lie just below it, an octave
/// names any other, as in `"Bb2"` or `"Eb4"`, and `"C"` is concert pitch.
#[doc = example!(r#":clarinet transposing(A, ^C E; "A")"#, "A, ^C E")]
pub fn transposing(music: impl Into<Music>, key: impl AsRef<str>) -> Music {
    let stated = |interval| {
        let stated = StatedTransposition {
            interval,
            is_in_score: false,
        };
        opening(music.into(), PageSign::Transposition(stated).into())
    };
    transposition(key.as_ref())
        .map(stated)
        .map_err(Into::into)
        .into()
}
