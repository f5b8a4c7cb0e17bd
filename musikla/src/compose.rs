//! A composer's vocabulary: harmony, arrangement, drums, expression and chance.
//!
//! Each item is a small function from music to music, with the same name in Rust, in `music!` and
//! in scripts. A bad value gives music that is an error when it is played; in `music!`, a bad
//! literal is a compile error.
//!
//! ```
//! use musikla::{compose::*, music};
//!
//! let piece = music! {
//!     T112 L/8 V90 swing(
//!         smooth(progression([CM]8, "ii7 V7 IM7 vi7"))
//!         | steps("ride", "x.xxx.xx") * 4,
//!     2)
//! };
//! assert_eq!(piece.notes()?.len(), 16 + 24);
//! # Ok::<(), musikla::Error>(())
//! ```

/// A doc example of some notation. With a second text, both must sound the same notes.
macro_rules! example {
    ($notation:literal) => {
        concat!(
            "\n```\n# use musikla::{compose::*, music};\nlet music = music! { ", $notation, " };\n",
            "# assert!(!music.take(8).notes().unwrap().is_empty());\n```"
        )
    };
    ($notation:literal, $same:literal) => {
        concat!(
            "\n```\n# use musikla::{compose::*, music};\nlet music = music! { ", $notation, " };\n",
            "let sounds_like = music! { ", $same, " };\n",
            "# let heard = |music: musikla::Music| {\n",
            "#     let row = |event: &musikla::Event| (event.start, event.duration, event.note().unwrap().pitch);\n",
            "#     let mut rows: Vec<_> = music.notes().unwrap().iter().map(row).collect();\n",
            "#     rows.sort();\n#     rows\n# };\n",
            "# assert_eq!(heard(music), heard(sounds_like));\n```"
        )
    };
}

mod arguments;
mod arrangement;
mod articulation;
mod chance;
mod chords;
mod conduct;
mod controls;
mod cues;
mod dynamics;
mod feel;
mod fermata;
mod instruments;
mod jumps;
mod line;
mod lyrics;
mod melody;
mod onsets;
mod ornaments;
mod progressions;
mod random;
mod repeats;
mod rhythm;
mod speed;
mod staves;
mod symbols;
mod transposing;

#[cfg(feature = "script")]
pub(crate) use arguments::Phrases;
pub use arguments::{IntoInterval, IntoPhrases, IntoScale, IntoSound, IntoTuning, IntoVoice};
pub use arrangement::{
    band, delay, ensemble, fill_bar, next_bar, place, reverse, sequence, together,
};
pub use articulation::{accent, legato, marcato, staccato, staccato_by, tenuto};
pub use chance::{choose, choose_weighted, markov, random_walk, shuffle};
pub use chords::{arpeggio_down, arpeggio_up, chord, chord_name, invert, smooth};
pub use conduct::conduct;
pub use controls::{bend_ramp, pan, pan_ramp, pedal, ramp, sustainoff, sustainon};
pub use cues::{after_every, after_first, at_cue, cue, loop_under, section};
pub use dynamics::{crescendo, diminuendo, dynamic};
pub use feel::{humanize, swing, swing_on};
pub use fermata::fermata;
pub use instruments::{
    OutOfRange, fit_between, fit_range, on_string, pizzicato, split_keys, tuned,
};
pub use jumps::{da_capo, da_capo_al_coda, dal_segno, dal_segno_al_coda};
pub use lyrics::lyrics;
pub use melody::{mirror, mirror_in_key, scale_down, scale_up, transpose, transpose_steps};
pub use ornaments::{glissando, grace, strum, tremolo, trill};
pub use progressions::{
    ascending_5_6, ascending_fifths, deceptive_cadence, descending_5_6, descending_fifths,
    half_cadence, imperfect_cadence, perfect_cadence, plagal_cadence, progression,
};
pub use repeats::{double_bar, endings, repeated};
pub use rhythm::{drums, euclid, euclid_from, named_keys, steps};
pub use speed::{accelerando, faster, ritardando, slower, tuplet, tuplet_in};
pub use staves::{clef, ottava, staff, tempo_name, words};
pub use symbols::symbols;
pub use transposing::transposing;
