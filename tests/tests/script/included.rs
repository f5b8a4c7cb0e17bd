//! `include_music!`. Its compile errors are pinned with the other macros'.

use musikla::{include_music, script::Engine};
use musikla_tests::keys;

#[test]
fn a_script_is_embedded_with_its_modules() {
    // The engine reads no file, and the working directory is not the script's.
    assert_eq!(keys(&include_music!("files/song.mkl")), [60, 64, 72, 76]);
}

#[test]
fn an_engine_gives_it_values() {
    let engine = Engine::new().set("by", 2);
    assert_eq!(
        keys(&include_music!("files/song.mkl", engine)),
        [60, 64, 62, 66]
    );
    let failed = include_music!("files/song.mkl", &engine.set("by", "two"));
    let error = failed.notes().unwrap_err();
    assert_eq!(error.place(), Some("files/parts/../parts/lift.mkl:1:20"));
}
