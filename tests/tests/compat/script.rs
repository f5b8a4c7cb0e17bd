//! A script and its module.

use std::path::Path;

use musikla::script::Engine;

#[test]
fn a_script_of_the_first_release_plays_the_same_notes() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/compat/files/script");
    let engine = Engine::new().allow_reading(&folder);
    let script = engine.run_file(folder.join("piece.mkl")).unwrap();
    let expected = include_str!("files/script/piece.notes");
    if let Err(difference) = musikla_tests::compare_listing(&script.music(), expected) {
        panic!("{difference}");
    }
    assert_eq!(script.get::<String>("summary").unwrap(), "UP-DOWN 2");
}
