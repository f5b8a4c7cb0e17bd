//! The file's variables, whose names are made of ASCII letters.

use std::collections::{HashMap, HashSet};

use super::words::{block, spelled_number};

const LONGEST_STEM: usize = 24;

#[derive(Default)]
pub(super) struct LilyVariables {
    definitions: Vec<String>,
    stems: HashSet<String>,
    /// How often each stem was asked for.
    counts: HashMap<String, usize>,
}

impl LilyVariables {
    /// What the variables of a part start with: `violinTwo` for "Violin 2". No two parts share one.
    pub fn stem(&mut self, part_name: &str) -> String {
        let wanted = camel_case(part_name);
        let count = self.counts.entry(wanted.clone()).or_default();
        loop {
            *count += 1;
            let stem = match *count {
                1 => wanted.clone(),
                count => wanted.clone() + &spelled_number(count),
            };
            if self.stems.insert(stem.clone()) {
                return stem;
            }
        }
    }

    /// `mode` is nothing, or a word such as `\lyricmode` with a space after it.
    pub fn define(&mut self, name: &str, mode: &str, body: &str) {
        let opening = format!("{name} = {mode}{{");
        self.definitions.push(block(&opening, [body], "}"));
    }

    pub fn into_source(self) -> String {
        self.definitions.join("\n\n")
    }
}

fn camel_case(name: &str) -> String {
    let mut stem = String::new();
    for word in name.split(|sign: char| !sign.is_alphanumeric()) {
        for (index, sign) in word.chars().filter(char::is_ascii).enumerate() {
            match sign.to_digit(10) {
                _ if stem.len() >= LONGEST_STEM => {}
                Some(_) if stem.is_empty() => {}
                Some(digit) => stem += &spelled_number(digit as usize),
                None if stem.is_empty() => stem.push(sign.to_ascii_lowercase()),
                None if index == 0 => stem.push(sign.to_ascii_uppercase()),
                None => stem.push(sign),
            }
        }
    }
    // A stem never holds a word that follows stems, so that whole names differ as stems do.
    for role in [
        "Upper", "Lower", "Staff", "Tab", "Voice", "Verse", "Music", "Slurs",
    ] {
        stem = stem.replace(role, &role.to_lowercase());
    }
    if stem.is_empty() { "part".into() } else { stem }
}
