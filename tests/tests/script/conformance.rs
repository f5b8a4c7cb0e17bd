//! The conformance cases, but for those of keyboards, grids and harmony.

use std::{fs, path::Path};

use musikla::script::Engine;

use super::{Printed, assert_none};

fn check(path: &Path, engine: Engine) -> Result<(), String> {
    let expected = |extension| fs::read_to_string(path.with_extension(extension));
    let printed = Printed::default();
    let script = printed.by(engine).run_file(path);
    let music = script.map_err(|error| error.to_string())?.music();
    // A second playing gives the same notes, and prints nothing more.
    for _ in 0..2 {
        musikla_tests::compare_listing(&music, &expected("notes").unwrap())?;
    }
    match (printed.text(), expected("out").unwrap_or_default()) {
        (got, wanted) if got == wanted => Ok(()),
        (got, wanted) => Err(format!("printed {got:?}, not {wanted:?}")),
    }
}

/// Gives how many cases there were.
fn check_folder(folder: &str, is_legacy: bool) -> usize {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let is_case = |name: &str| {
        let others = ["keyboard-", "grid-", "harmony-"];
        name.ends_with(".mkl") && !others.iter().any(|start| name.starts_with(start))
    };
    let entries = fs::read_dir(&folder).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let names: Vec<_> = names.filter(|name| is_case(name)).collect();
    assert_none(names.iter().filter_map(|name| {
        let engine = Engine::new().legacy(is_legacy).allow_reading(&folder);
        let fault = check(&folder.join(name), engine).err()?;
        Some(format!("{name}: {fault}"))
    }));
    names.len()
}

#[test]
fn every_case_passes() {
    assert!(check_folder("conformance", false) >= 110);
}

#[test]
fn every_legacy_case_passes() {
    assert!(check_folder("conformance/legacy", true) >= 3);
}
