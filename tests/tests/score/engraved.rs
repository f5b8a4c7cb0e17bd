//! Pages drawn by abcm2ps and by abcjs.

use std::{path::Path, process::Command};

use musikla::{format::SaveOptions, prelude::*};

use crate::{
    formats::awkward,
    judges::{judge, kept_folder},
    pieces, saved,
};

fn long() -> Music {
    music! { T120 L/16 (C E G c e c G E | C,4 G,,4) * 120 }.titled("Étude für Элиза")
}

/// The left hand goes down to the bass clef, then key and meter change, all above a drum.
fn changes() -> Music {
    let bars = |left: Music| music! { (e * 24 | $left * 24 | :drums D,, * 24) };
    music! { L/8 K[DM] bars(D/2 G/2) bars(C,) S3/4 K[_EM] bars(C,) bars(G,,) bars(C,) }
}

fn output(program: &str, arguments: &[&str], path: &Path, last: &[&str]) -> String {
    let output = Command::new(program)
        .args(arguments)
        .arg(path)
        .args(last)
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[ignore = "needs abcm2ps"]
fn the_engraver_has_no_complaint() {
    let complaints = (0..60).map(|seed| (seed, saved(&pieces::random(seed), "svg").1));
    assert_eq!(
        complaints
            .filter(|(_, warnings)| !warnings.is_empty())
            .collect::<Vec<_>>(),
        []
    );
}

#[test]
#[ignore = "needs abcm2ps"]
fn more_voices_than_the_engraver_holds_are_refused() {
    let part =
        |index| music! { L/4 (g4 | c d e f | r E3) }.with(Voice::new().named(format!("{index}")));
    let folder = tempfile::tempdir().unwrap();
    let error = Music::parallel((0..12).map(part))
        .save(folder.path().join("x.svg"))
        .unwrap_err();
    assert!(error.help().unwrap().contains("32 voices"), "{error}");
}

#[test]
#[ignore = "needs abcm2ps and xmllint"]
fn an_svg_holds_every_page_and_its_words_as_text() {
    let path = kept_folder("svg-scores").join("x.svg");
    long().save(&path).unwrap();
    let pages = output(
        "xmllint",
        &["--xpath", "count(//*[@class='page'])"],
        &path,
        &[],
    );
    assert!(pages.trim().parse::<u32>().unwrap() > 1);
    assert_eq!(awkward().save_with(&path, &SaveOptions::new()).unwrap(), []);
    let words = output(
        "xmllint",
        &["--xpath", "string(//*[@class='page'])"],
        &path,
        &[],
    );
    assert_eq!(
        words.matches("<b> & \"q\" 100% $1 \\n --> </pre>").count(),
        2,
        "title and composer: {words}"
    );
}

#[cfg(feature = "pdf")]
#[test]
#[ignore = "needs abcm2ps, poppler and a font"]
fn a_pdf_has_several_pages_of_the_chosen_paper_and_keeps_its_text() {
    let path = kept_folder("pdf-scores").join("x.pdf");
    assert_eq!(long().save_with(&path, &SaveOptions::new()).unwrap(), []);
    assert!(output("pdfinfo", &[], &path, &[]).contains("(A4)"));
    let words = output("pdftotext", &[], &path, &["-"]);
    assert!(
        words.contains("Étude für Элиза") && words.matches('\u{c}').count() > 1,
        "{words}"
    );
    awkward()
        .save_with(&path, &SaveOptions::new().paper("letter".parse().unwrap()))
        .unwrap();
    assert!(output("pdfinfo", &[], &path, &[]).contains("(letter)"));
    assert!(output("pdftotext", &[], &path, &["-"]).contains("<b> & \"q\" 100% $1 \\n --> </pre>"));
}

#[test]
#[ignore = "needs Chromium, the npm packages of tools/judge and the built program"]
fn a_browser_draws_prints_and_follows_the_page() {
    let folder = kept_folder("web-scores");
    let named = [
        ("awkward", awkward()),
        ("long", long()),
        ("changes", changes()),
        ("band", crate::band::piece()),
        ("fugue", crate::fugue::fugue()),
        ("guitar", crate::guitar::piece()),
    ];
    let named = named
        .into_iter()
        .map(|(name, music)| (name.to_owned(), music));
    for (name, music) in
        named.chain((0..15).map(|seed| (format!("random-{seed}"), pieces::random(seed))))
    {
        music.save(folder.join(format!("{name}.html"))).unwrap();
    }
    #[cfg(feature = "import")]
    crate::abc_signs::save_pages(&folder);
    // Cargo puts the program one folder above the tests.
    let test = std::env::current_exe().unwrap();
    let program = test.ancestors().nth(2).unwrap().join("musikla");
    judge("node", "page.mjs", &folder, &[&program]);
}
