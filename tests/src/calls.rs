//! A call of each function in the library's table, made from the table's own row.

use musikla_syntax::rules::functions::{Accepts, Function, Grammar, Timing};

/// The settings under which the calls are played.
pub const SETTINGS: &str = "S4/4 L/8 T100 :guitar";

/// The functions that give music in Rust and in scripts, and need no file.
pub fn music_functions() -> impl Iterator<Item = &'static Function> {
    let gives_music =
        |function: &&Function| !matches!(function.timing, Timing::NoMusic | Timing::Unknown);
    Function::all()
        .filter(|function| Function::shared(function.name).is_some())
        .filter(gives_music)
}

/// A call that plays, but for the number that `replaced` gives to the parameter of an index.
pub fn call(function: &Function, replaced: Option<(usize, f64)>) -> String {
    let parameters = function.parameters.iter().enumerate();
    let required = parameters.filter(|(_, parameter)| parameter.accepts != Accepts::Optional);
    let arguments: Vec<_> = required
        .map(|(index, parameter)| match (replaced, parameter.accepts) {
            (Some((place, number)), Accepts::Numbers(_)) if place == index => {
                format!("@[1, {number}]")
            }
            (Some((place, number)), _) if place == index => number.to_string(),
            (_, accepts) => argument(function.name, parameter.name, accepts).to_owned(),
        })
        .collect();
    format!("{}({})", function.name, arguments.join("; "))
}

fn argument(function: &str, parameter: &str, accepts: Accepts) -> &'static str {
    match accepts {
        Accepts::Music if parameter == "piece" => "section(C2 cue(\"here\") D; \"here\") E",
        Accepts::Music if parameter == "chords" => "[CM]2 [FM]",
        Accepts::Music => "C2 E G",
        Accepts::Model if parameter == "range" => "[Cc]",
        Accepts::Model if parameter == "small" => "D/4",
        Accepts::Model if parameter == "chords" => "[CM]2 [G7]",
        Accepts::Model => "C2",
        Accepts::Triad => "[CM]2",
        Accepts::Sound | Accepts::Text(Grammar::Drums) => "\"kick\"",
        Accepts::Phrases | Accepts::SeveralPhrases | Accepts::Endings => "@[C2, E3]",
        Accepts::Span => "0.25",
        Accepts::Spans => "@[0.25, 1.5]",
        Accepts::Voice => ":flute",
        Accepts::Voices => "@[:flute, :oboe]",
        Accepts::Number(_) if function == "accelerando" => "200",
        Accepts::Number(_) if function == "ritardando" => "50",
        Accepts::Number(range) if range.most >= 3.0 => "3",
        Accepts::Number(_)
        | Accepts::Inversion
        | Accepts::Hits
        | Accepts::Integer
        | Accepts::Interval => "1",
        Accepts::Numbers(_) => "@[1, 2]",
        Accepts::Text(Grammar::Free) if function == "tuned" => "\"guitar\"",
        Accepts::Text(Grammar::Free) | Accepts::Any | Accepts::Optional => "\"here\"",
        Accepts::Text(Grammar::Numerals) => "\"I vi V7\"",
        Accepts::Text(Grammar::RisingScale | Grammar::FallingScale) => "\"C major\"",
        Accepts::Text(Grammar::KeyNames) => "\"boom=36\"",
        Accepts::Text(Grammar::NamedKeys) => "\"boom . boom\"",
        Accepts::Text(Grammar::Verse) => "\"A-men _\"",
        Accepts::Text(Grammar::Steps) => "\"x.x_.\"",
        Accepts::Text(Grammar::Instruments) => "\"flute oboe\"",
        Accepts::Text(Grammar::Transposition) => "\"Bb\"",
        Accepts::Text(Grammar::Clef) => "\"bass\"",
        Accepts::Text(Grammar::Fitting) => "\"fold\"",
        Accepts::Text(Grammar::Dynamic) => "\"mf\"",
        Accepts::Text(Grammar::Louder) => "\"ff\"",
        Accepts::Text(Grammar::Softer) => "\"pp\"",
    }
}
