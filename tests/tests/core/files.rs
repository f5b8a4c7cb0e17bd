//! Saving never loses what was there.

use std::fs;

use musikla::{ErrorKind, format::*};

use crate::{beats, brisk, line};

#[test]
fn a_failed_save_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("piece.notes");
    fs::write(&path, "old").unwrap();
    assert_eq!(
        (line("C4 G9") + 12).save(&path).unwrap_err().kind(),
        ErrorKind::Value
    );
    assert_eq!(
        line("C4").forever().save(&path).unwrap_err().kind(),
        ErrorKind::Endless
    );
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn errors_name_the_file() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["missing/piece.mid", "piece.docx", "piece"] {
        let path = folder.path().join(name);
        assert_eq!(line("C4").save(&path).unwrap_err().place(), path.to_str());
    }
}

#[test]
fn the_note_list_has_up_to_three_decimals() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("piece.notes");
    brisk(
        beats("E4", 2, 3)
            .then(musikla::cc(64, 0))
            .then(beats("F4", 1, 10_000)),
    )
    .save(&path)
    .unwrap();
    assert_eq!(
        fs::read_to_string(path).unwrap(),
        "0 333.333 64 127 1\ncc 333.333 64 0\n333.333 0.05 65 127 1\n"
    );
}

#[test]
fn the_summary_counts_notes_and_parts() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("piece.txt");
    let music = brisk(line("E4 C4 G4") | line("C3").with(musikla::Voice::new().named("bass")));
    music
        .save_with(&path, &SaveOptions::new().format(Format::Summary))
        .unwrap();
    let expected = "notes 4\nlength 0:01.500\nparts 2\n  Acoustic Grand Piano: 3 notes, C4 to G4\n  bass (Acoustic Grand Piano): 1 note, C3 to C3\n";
    assert_eq!(fs::read_to_string(path).unwrap(), expected);
}

#[cfg(unix)]
#[test]
fn saving_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let (real, link) = (
        folder.path().join("real.notes"),
        folder.path().join("link.notes"),
    );
    fs::write(&real, "old").unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&real, &link).unwrap();
    line("C4").save(&link).unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&real).unwrap(), "0 4000 60 127 1\n");
    assert_eq!(
        fs::metadata(&real).unwrap().permissions().mode() & 0o777,
        0o640
    );
}
