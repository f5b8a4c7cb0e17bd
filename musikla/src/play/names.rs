//! Choosing a device by name.

use crate::{Error, Result};

/// The place of the name that is `wanted`, or else of the only one that contains it in any case.
pub(crate) fn find_named(names: &[String], wanted: &str, noun: &str) -> Result<usize> {
    if let Some(index) = names.iter().position(|name| name == wanted) {
        return Ok(index);
    }
    let part = wanted.to_lowercase();
    let matches: Vec<_> = (0..names.len())
        .filter(|&index| names[index].to_lowercase().contains(&part))
        .collect();
    let (message, choices) = match matches[..] {
        [only] => return Ok(only),
        [] => (
            format!("no {noun} is named `{wanted}`"),
            (0..names.len()).collect(),
        ),
        _ => (
            format!("more than one {noun} has `{wanted}` in its name"),
            matches,
        ),
    };
    let quoted: Vec<_> = choices
        .iter()
        .map(|&index| format!("`{}`", names[index]))
        .collect();
    let help = match quoted[..] {
        [] => format!("the system has no {noun} at all"),
        _ => format!("choose one of {}", quoted.join(", ")),
    };
    Err(Error::value(message).with_help(help))
}
