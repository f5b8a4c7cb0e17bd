//! What to write in place of the signs of ABC that this notation does not have.

use crate::Mistake;
use crate::lexer::words::starts_pitches;
use crate::rules::dynamics::DynamicMark;
use crate::rules::pitch::{KeySignature, Mode, SpelledPitch};
use crate::tables::{chords, pitches};
use crate::templates;

/// For `C2-C2`.
pub const TIE: &str = "a tie is `~`, as in `C2~C2`";

/// For `C>D`.
pub const BROKEN_RHYTHM: &str =
    "write a dotted rhythm with its lengths: `C>D` is `C. D/2`, and `C<D` is `C/2 D.`";

/// For `(3abc`, if the text opens with a tuplet.
pub fn tuplet(text: &str) -> Option<&'static str> {
    let mut characters = text.strip_prefix('(')?.chars();
    let is_tuplet = matches!(characters.next()?, '2'..='9')
        && characters
            .find(|next| *next != ' ')
            .is_some_and(starts_pitches);
    is_tuplet.then_some(TUPLET)
}

const TUPLET: &str =
    "write a triplet with its lengths: `(3abc` is `a2/3 b2/3 c2/3`, or `tuplet(a b c; 3)`";

/// For `.C`.
pub const STACCATO: &str =
    "a staccato note is `staccato(C)`, and the dot of a dotted one comes after it: `C.`";

/// For `{g}`.
pub const GRACE: &str = "braces hold Rust; grace notes are written as in `grace(g; C)`";

/// For `!f!` or `!trill!`.
pub fn decoration(name: &str) -> String {
    match name {
        _ if DynamicMark::named(name).is_ok() => {
            format!(
                "write `V[{name}]` before the notes, or a level around them: `dynamic(C D; \"f\")`"
            )
        }
        "trill" | "fermata" | "accent" | "staccato" | "tenuto" | "marcato" => {
            format!("it goes around its notes: `{name}(C)`")
        }
        _ => "signs go around their notes, as in `trill(C)` or `dynamic(C D; \"f\")`".to_owned(),
    }
}

/// For `"G7"`.
pub fn text_among_notes(text: &str) -> Mistake {
    let chord = templates::pitch(text).and_then(|(letter, alteration, suffix)| {
        let suffix = if suffix.is_empty() { "M" } else { suffix };
        chords::tones(suffix).map(|_| format!("{}{suffix}", pitches::spell(letter, alteration)))
    });
    let help = match chord {
        Some(chord) => format!(
            "to play the chord, write `[{chord}]`, in a part of its own: `C D | [{chord}]2`"
        ),
        None => {
            "a chord is written as in `[G7]`, and a named place as in `cue(\"verse\")`".to_owned()
        }
    };
    Mistake::new("a string is not music", help)
}

/// For `K[F#dor]` or `K[Dmin]`, if `text` is a tonic and a mode as ABC writes them.
pub fn foreign_key(text: &str) -> Option<String> {
    let tonic = text.trim_start_matches(['^', '_', '=']);
    let signs = &text[..text.len() - tonic.len()];
    let (step, after, word) = templates::pitch(tonic)?;
    let alteration = after + signs.matches('^').count() as i32 - signs.matches('_').count() as i32;
    let word = Some(word.trim()).filter(|word| word.chars().all(char::is_alphabetic))?;
    let mode = match word.to_ascii_lowercase().get(..3)? {
        "maj" => Mode::Major,
        "min" => Mode::Minor,
        start => Mode::of_suffix(start)?,
    };
    let key = KeySignature::on(SpelledPitch { step, alteration }, mode).ok()?;
    Some(format!("write `{}`", key.modifier()))
}
