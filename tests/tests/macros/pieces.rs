//! The examples and the first pages of the manual are checked pieces, bar by bar.

use std::fs;

use crate::compiler::{reports_on_each, root};

/// The music of an example, on one line and without its `main`.
fn example(name: &str) -> String {
    let text = fs::read_to_string(root().join("examples").join(name)).unwrap();
    let (music, _main) = text.split_once("fn main").unwrap();
    let code = music
        .lines()
        .filter(|line| !line.trim_start().starts_with("//") && !line.starts_with("use "));
    code.collect::<Vec<_>>().join(" ")
}

/// The code with the last sound before a `||` made a sixteenth of its length shorter, or about so.
fn shortened(code: &str, bar_check: usize) -> String {
    // The bar may end inside a call or a tie, or with a splice.
    let before = code[..bar_check].trim_end_matches([' ', ')', '~']);
    let start = before.rfind([' ', '(']).unwrap() + 1;
    let (pitch, length) = before[start..].split_at(
        before[start..]
            .find(|next: char| next.is_ascii_digit() || next == '/')
            .unwrap_or(before.len() - start),
    );
    let (top, bottom) = length.split_once('/').unwrap_or((length, "1"));
    let [top, bottom]: [u32; 2] = [top, bottom].map(|figure| figure.parse().unwrap_or(1));
    format!(
        "{}{pitch}{}/{}{}",
        &code[..start],
        15 * top,
        16 * bottom,
        &code[before.len()..]
    )
}

#[test]
fn every_shortened_bar_of_the_fugue_and_the_band_fails_to_compile() {
    for (name, least) in [("fugue.rs", 10), ("band.rs", 30)] {
        let code = example(name);
        let bar_checks: Vec<_> = code.match_indices("||").map(|(place, _)| place).collect();
        assert!(
            bar_checks.len() >= least,
            "{name} has {} checks",
            bar_checks.len()
        );
        let variants: Vec<_> = bar_checks
            .iter()
            .map(|place| shortened(&code, *place))
            .collect();
        let mut reports = reports_on_each([&code].into_iter().chain(&variants)).into_iter();
        assert!(reports.next().unwrap().is_empty(), "{name}");
        for (place, reports) in bar_checks.iter().zip(reports) {
            let is_refused = reports.iter().any(|report| {
                report.is_error && report.marked == "||" && report.message.contains("too short")
            });
            assert!(
                is_refused,
                "{name}: {}\n{reports:#?}",
                &code[place - 30..place + 2]
            );
        }
    }
}

/// Warnings fail the doctests of the manual, and clippy on the examples.
#[test]
fn all_their_music_is_in_checked_items() {
    let mut programs = Vec::new();
    for page in ["README.md", "docs/tutorial.md"] {
        let text = fs::read_to_string(root().join(page)).unwrap();
        programs.extend(
            text.split("```rust")
                .skip(1)
                .map(|block| block.split("```").next().unwrap().to_owned()),
        );
    }
    for entry in fs::read_dir(root().join("examples")).unwrap() {
        let path = entry.unwrap().path();
        programs.extend(
            (path.extension() == Some("rs".as_ref())).then(|| fs::read_to_string(path).unwrap()),
        );
    }
    for program in programs {
        for item in program
            .split("\n}\n")
            .filter(|item| item.contains("music!"))
        {
            assert!(item.contains("\n#[musikla::checked"), "{item}");
        }
    }
}
