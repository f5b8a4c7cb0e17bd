//! Modules, encodings, and the files that a script may touch.

use std::fs;

use musikla::{ErrorKind, script::Engine};
use musikla_tests::keys;
use tempfile::TempDir;

use super::{Printed, assert_failures};

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

/// Runs a text as if it were a file in the folder.
fn run(engine: &Engine, folder: &TempDir, text: &str) -> musikla::Result<musikla::script::Script> {
    engine.run_named(folder.path().join("main.mkl").to_str().unwrap(), text)
}

#[test]
fn modules_are_found_beside_their_importer_and_on_the_search_path() {
    let folder = folder(&[
        (
            "parts/verse.mkl",
            "import 'root'; $_step = 2; fun verse() => $root + $_step",
        ),
        (
            "parts/root.mkl",
            "print('once'); $root = C; $is_main = $__main__",
        ),
        ("library/drums/fills.mkl", "$fill = G"),
    ]);
    let printed = Printed::default();
    let engine = printed
        .by(Engine::new())
        .allow_reading(folder.path().join("parts"));
    let engine = engine.search_path(folder.path().join("library"));
    let text = "import 'parts/verse'; import 'parts/../parts/root.mkl'; import drums\\fills; verse() $fill";
    let script = run(&engine, &folder, text).unwrap();
    assert_eq!(
        (keys(&script.music()), &*printed.text()),
        (vec![62, 67], "once\n")
    );
    assert_eq!(script.get::<Option<i64>>("_step").unwrap(), None);
    assert!(!script.get::<bool>("is_main").unwrap());
    assert_failures(&engine, &[("import absent", "there is no module `absent`")]);
}

#[test]
fn preludes_reach_modules_and_autoloads_do_not() {
    let folder = folder(&[
        ("all.mkl", "$a = 1"),
        ("top.mkl", "$b = 2"),
        ("m.mkl", "$seen = @[$a, $b]"),
    ]);
    let engine = Engine::new()
        .search_path(folder.path())
        .prelude("all")
        .autoload("top");
    let script = engine.run("import m; $seen += @[$a, $b]").unwrap();
    assert_eq!(script.eval("$seen").unwrap().to_string(), "[1, None, 1, 2]");
}

#[test]
fn a_cycle_names_its_modules() {
    let folder = folder(&[("a.mkl", "import 'b'"), ("b.mkl", "import 'a'")]);
    let error = Engine::new()
        .allow_files()
        .run_file(folder.path().join("a.mkl"))
        .unwrap_err();
    assert!(
        error.message().ends_with("a.mkl -> b.mkl -> a.mkl"),
        "{error}"
    );
}

#[test]
fn files_need_the_hosts_leave() {
    let folder = folder(&[("open/m.mkl", ""), ("private.mkl", "")]);
    let reading = Engine::new().allow_reading(folder.path().join("open"));
    #[cfg(unix)]
    std::os::unix::fs::symlink("../private.mkl", folder.path().join("open/link.mkl")).unwrap();
    let refused = [
        (&Engine::new(), "import 'open/m'"),
        (&Engine::new(), "eval(\"import 'open/m'\")"),
        (&Engine::new(), "sample('open/a.wav')"),
        (&Engine::new(), "sfload('open/a.sf2')"),
        (&Engine::new(), "setinstrument(1, 0, 'open/a.sf2')"),
        (&Engine::new(), "getcwd()"),
        (&reading, "import 'private'"),
        (&reading, "import 'open/../private'"),
        (&reading, "import 'open/absent/../../private'"),
        #[cfg(unix)]
        (&reading, "import 'open/link'"),
        (&reading, "save(C; 'open/out.mid')"),
    ];
    for (engine, text) in refused {
        let error = run(engine, &folder, text).unwrap_err();
        assert!(error.message().contains("not allowed"), "{error}");
    }
    assert!(run(&reading, &folder, "import 'open/m'").is_ok());
    assert!(!folder.path().join("open/out.mid").exists());
}

#[test]
fn a_script_saves_beside_itself_unless_the_run_is_dry() {
    let (folder, engine) = (folder(&[]), Engine::new().allow_files());
    let text = "T120; save(C; @['a.mid', @['b.txt', '-f', 'notes']])";
    run(&engine.clone().dry_run(true), &folder, text).unwrap();
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
    run(&engine, &folder, text).unwrap();
    assert!(
        fs::read(folder.path().join("a.mid"))
            .unwrap()
            .starts_with(b"MThd")
    );
    assert_eq!(
        fs::read_to_string(folder.path().join("b.txt")).unwrap(),
        "0 2000 60 127 1\n"
    );
}

#[cfg(feature = "decode")]
#[test]
fn a_sample_lasts_as_long_as_it_is_told() {
    let (folder, engine) = (folder(&[]), Engine::new().allow_files());
    let text =
        "T120 L/4; save(C/4; 'hit.wav'); sample('hit.wav', 300) C sample('hit.wav', len = 2) D";
    let music = run(&engine, &folder, text).unwrap().music();
    assert_eq!(
        musikla_tests::timing(&music),
        [(300.0, 500.0, 60), (1800.0, 500.0, 62)]
    );
}

#[test]
fn a_missing_or_damaged_file_is_named() {
    let (folder, engine) = (folder(&[("bad.sf2", "RIFF")]), Engine::new().allow_files());
    for (text, name) in [
        ("sfload('bad.sf2')", "bad.sf2"),
        ("sample('no.wav')", "no.wav"),
        ("import 'no'", "no.mkl"),
    ] {
        let error = run(&engine, &folder, text).unwrap_err();
        assert!(error.message().contains(name), "{error}");
    }
    assert_eq!(
        engine.run_file(folder.path()).unwrap_err().kind(),
        ErrorKind::Io
    );
}

#[test]
fn files_as_people_save_them_give_the_same_notes() {
    let text = "# café\nL/4 C D;\nc' E\n";
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(order)
            .collect()
    };
    let forms: [Vec<u8>; 8] = [
        text.into(),
        format!("\u{feff}{text}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        b"# caf\xe9\nL/4\xa0C D;\nc\x92 E\n".into(),
        text.replace('\n', "\r\n").into(),
        text.replace(' ', "\u{a0}").into(),
        text.replace('\'', "’").into(),
    ];
    let folder = folder(&[]);
    for (index, bytes) in forms.iter().enumerate() {
        let path = folder.path().join("tune.mkl");
        fs::write(&path, bytes).unwrap();
        assert_eq!(
            keys(&Engine::new().run_file(path).unwrap().music()),
            [60, 62, 84, 64],
            "{index}"
        );
    }
}
