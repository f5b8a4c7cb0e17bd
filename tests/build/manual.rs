//! The README and every page of the manual, as modules whose Rust examples are doctests.

use std::{fs, io, path::PathBuf};

const IN_SCRATCH_FOLDER: &str = "# let _folder = musikla_tests::enter_scratch_folder();";

pub fn pages() -> io::Result<String> {
    let mut paths = vec![PathBuf::from("../README.md")];
    for entry in fs::read_dir("../docs")? {
        paths.push(entry?.path());
    }
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    paths.sort();

    let mut modules = String::new();
    for path in paths {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let name = name.to_lowercase().replace('-', "_");
        let page = with_runnable_examples(&fs::read_to_string(&path)?);
        modules += &format!("#[doc = {page:?}]\nmod {name} {{}}\n");
    }
    Ok(modules)
}

/// Adds what a reader need not see: a folder to write in, and a function for `?` to return from.
/// The warnings of a checked piece are made errors.
fn with_runnable_examples(page: &str) -> String {
    let mut text = String::new();
    let mut lines = page.lines();
    while let Some(line) = lines.next() {
        text += line;
        text += "\n";
        if line.starts_with("```rust") {
            let code: Vec<_> = lines.by_ref().take_while(|line| *line != "```").collect();
            let code = code.join("\n");
            let is_program = code.contains("fn main(");
            let result = if is_program { "main()" } else { "Ok(())" };
            text += &format!(
                "# #![deny(deprecated)]\n# fn main() -> musikla::Result<()> {{\n{IN_SCRATCH_FOLDER}\n{code}\n# {result} }}\n```\n"
            );
        }
    }
    text
}
