//! Every conformance case gives its notes and its prints.

use std::fs;
use std::path::Path;

use musikla_tests::same_listing;

use crate::Home;

fn check_folder(folder: &str, flags: &str) -> usize {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../tests/conformance")
        .join(folder);
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let scripts: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|end| end == "mkl"))
        .collect();
    let mut failures = Vec::new();
    for script in &scripts {
        let home = Home::new();
        let ran = home.run(&format!(
            "{} {flags} -o got.notes",
            shlex::try_quote(script.to_str().unwrap()).unwrap()
        ));
        let notes = fs::read_to_string(script.with_extension("notes")).unwrap();
        let prints = fs::read_to_string(script.with_extension("out")).unwrap_or_default();
        let got = home.read("got.notes");
        if ran.status != Some(0) || ran.out != prints || !same_listing(&got, &notes) {
            failures.push(format!(
                "{}:\n{}{}{got}",
                script.display(),
                ran.err,
                ran.out
            ));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    scripts.len()
}

#[test]
fn every_case_passes() {
    assert!(check_folder("", "") > 100);
}

#[test]
fn every_legacy_case_passes() {
    assert!(check_folder("legacy", "--legacy") >= 3);
}
