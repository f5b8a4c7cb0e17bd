//! Every script in the manual.
//!
//! A block tagged `mkl` runs and plays, one tagged `mkl,check` only parses, and one tagged
//! `mkl,error` must fail. Comments of the form `# prints TEXT` give its output line by line.

use std::{fs, path::Path};

use musikla::script::Engine;

use super::{Printed, assert_none};

const EVENTS: usize = 2_000;

fn check(name: &str, tag: &str, text: &str) -> Result<(), String> {
    let printed = Printed::default();
    let engine = printed.by(Engine::new()).allow_files().dry_run(true);
    let play = || {
        let mut events = engine.run_named(name, text)?.music().events().take(EVENTS);
        events.try_for_each(|event| event.map(drop))
    };
    match tag {
        "" => play().map_err(|error| error.to_string())?,
        ",check" => return engine.check(name, text).map_err(|error| error.to_string()),
        ",error" if play().is_err() => {}
        _ => return Err(format!("this is not `mkl{tag}`")),
    }
    let promised = text.lines().filter_map(|line| line.split_once("# prints "));
    let promised: String = promised.map(|(_, line)| format!("{line}\n")).collect();
    match printed.text() {
        got if promised.is_empty() || got == promised => Ok(()),
        got => Err(format!("it printed\n{got}")),
    }
}

#[test]
fn every_block_runs() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let pages = fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let pages = pages.chain([root.join("README.md")]);
    let (mut count, mut faults) = (0, Vec::new());
    for page in
        pages.filter(|page| page.is_file() && page.extension().is_some_and(|end| end == "md"))
    {
        let (name, text) = (page.to_str().unwrap(), fs::read_to_string(&page).unwrap());
        for block in text.replace("\r\n", "\n").split("```mkl").skip(1) {
            let (tag, rest) = block.split_once('\n').unwrap();
            let (script, _) = rest.split_once("```").unwrap();
            faults.extend(
                check(name, tag, script)
                    .err()
                    .map(|fault| format!("{name}\n{script}{fault}")),
            );
            count += 1;
        }
    }
    assert_none(faults);
    assert!(count >= 10, "blocks are being left out");
}
