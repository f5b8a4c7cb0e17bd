//! Step entry: from played notes to notation.

use crate::{
    Music, Result,
    theory::{Pitch, Time},
};

/// Notes that start within so many milliseconds of the one before are one chord.
const CHORD_SPREAD_MS: u32 = 50;

/// The pitches of played music as notation to paste, without their timing.
///
/// Notes that are struck together become a chord.
///
/// ```
/// use musikla::{keyboard::*, theory::Time};
///
/// let short = Time::from_millis(100);
/// let take = Performance::new()
///     .tap(Time::ZERO, 's', short)?
///     .tap(Time::from_secs(1), 'z', short)?
///     .tap(Time::from_millis(1010), 'q', short)?;
/// assert_eq!(step_notation(&take.to_music([Keyboard::piano()])?)?, "^C [Cc]");
/// # Ok::<(), musikla::Error>(())
/// ```
///
/// # Errors
/// If the music is endless or holds an error.
pub fn step_notation(music: &Music) -> Result<String> {
    Ok(steps(music)?.join(" "))
}

/// The notation of each note or chord.
pub(crate) fn steps(music: &Music) -> Result<Vec<String>> {
    let notes = music.notes()?;
    let chords =
        notes.chunk_by(|one, next| next.start - one.start < Time::from_millis(CHORD_SPREAD_MS));
    let written = chords.map(|chord| {
        let mut pitches: Vec<_> = chord
            .iter()
            .filter_map(|event| Some(event.note()?.pitch))
            .collect();
        pitches.sort();
        pitches.dedup_by_key(|pitch| pitch.midi());
        let text: String = pitches.iter().copied().map(written).collect();
        if pitches.len() > 1 {
            format!("[{text}]")
        } else {
            text
        }
    });
    Ok(written.collect())
}

/// With `!` for a high octave, which both scripts and the macro read.
fn written(pitch: Pitch) -> String {
    let sign = if pitch.alteration() < 0 { "_" } else { "^" };
    let accidental = sign.repeat(pitch.alteration().unsigned_abs().into());
    let letter = pitch.letter().to_string();
    let marks = |mark: &str, count: i8| mark.repeat(count.unsigned_abs().into());
    match pitch.octave() {
        octave @ ..=4 => format!("{accidental}{letter}{}", marks(",", 4 - octave)),
        octave => format!(
            "{accidental}{}{}",
            letter.to_lowercase(),
            marks("!", octave - 5)
        ),
    }
}
