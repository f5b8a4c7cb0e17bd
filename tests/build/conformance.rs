//! A test for each conformance case that needs no script feature.

use std::{fs, io};

/// The library functions that the cases may call.
const FUNCTIONS: &[&str] = &[
    "ascending_5_6",
    "cc",
    "chord",
    "deceptive_cadence",
    "descending_fifths",
    "invert",
    "perfect_cadence",
    "plagal_cadence",
    "repeat",
    "setinstrument",
    "sustainoff",
    "sustainon",
];

pub fn tests() -> io::Result<String> {
    let mut tests = Vec::new();
    for entry in fs::read_dir("conformance")? {
        let path = entry?.path();
        if path.extension().is_none_or(|extension| extension != "mkl") {
            continue;
        }
        let script = fs::read_to_string(&path)?;
        let code: String = script
            .lines()
            .map(|line| line.split('#').next().unwrap_or_default().to_owned() + "\n")
            .collect();
        if !needs_scripts(&code) {
            let case = path.file_stem().unwrap_or_default().to_string_lossy();
            let (name, tokens) = (case.replace('-', "_"), code.replace('\'', "!"));
            tests.push(format!(
                "case!({name}, {case:?}, music!({script:?}), music! {{ {tokens} }});\n"
            ));
        }
    }
    tests.sort();
    Ok(format!(
        "const CASES: usize = {};\n{}",
        tests.len(),
        tests.concat()
    ))
}

fn needs_scripts(code: &str) -> bool {
    let is_name = |character: char| character.is_alphanumeric() || character == '_';
    let callees = code
        .match_indices('(')
        .filter_map(|(index, _)| code[..index].rsplit(|c| !is_name(c)).next());
    code.contains('$')
        || callees
            .filter(|name| !name.is_empty())
            .any(|name| !FUNCTIONS.contains(&name))
}
