//! Where the music comes from.

use crate::{Home, assert_mentions, keys};

#[test]
fn code_files_and_pipes_give_the_same_notes() {
    let home = Home::new();
    let (script, notes) = ("T120 L/4 C e", "0 500 60 127 1\n500 500 76 127 1\n");
    home.write("song.mkl", script);
    assert_eq!(home.out(&format!("-c '{script}' -o -")), notes);
    assert_eq!(home.out("song.mkl -o - -f notes"), notes);
    assert_eq!(home.pipe(script.as_bytes(), "-o -").out, notes);
    assert_eq!(home.pipe(script.as_bytes(), "- -o -").out, notes);
}

#[test]
fn code_follows_the_file_and_sees_its_names() {
    let home = Home::new();
    home.write("song.mkl", "C; $late = E;");
    assert_eq!(keys(&home.out("song.mkl -o - -c '$late G'")), [60, 64, 67]);
}

#[test]
fn files_as_people_save_them_give_the_same_notes() {
    let home = Home::new();
    let text = "# Étude “no 1”\r\nL/4\u{a0}C c’\r\nD";
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(bytes)
            .collect()
    };
    let files: [Vec<u8>; 5] = [
        text.into(),
        format!("\u{feff}{text}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        b"# \xc9tude \x93no 1\x94\rL/4\xa0C c\x92\rD".into(),
    ];
    for bytes in files {
        home.write("song.mkl", &bytes);
        assert_eq!(keys(&home.out("song.mkl -o -")), [60, 84, 62]);
        assert_eq!(keys(&home.pipe(&bytes, "-o -").out), [60, 84, 62]);
    }
}

#[test]
fn an_empty_script_is_silence() {
    let home = Home::new();
    home.write("empty.mkl", "");
    assert_eq!(home.out("empty.mkl -o - -o empty.mid"), "");
    assert!(
        home.out("empty.mkl -o - -f summary")
            .starts_with("notes 0\n")
    );
}

#[test]
fn other_formats_are_imported() {
    let home = Home::new();
    home.write("tunes.abc", "X:1\nK:C\nCD|\n\nX:7\nK:G\nFG|\n");
    assert_mentions(&home.run("tunes.abc -o -").err, &["--tune"]);
    assert_eq!(
        keys(&home.out("tunes.abc --tune 7 -o - -o tune.mid")),
        [66, 67]
    );
    assert_eq!(keys(&home.out("tune.mid -o -")), [66, 67]);
    assert_eq!(
        keys(
            &home
                .pipe(&std::fs::read(home.path("tune.mid")).unwrap(), "-o -")
                .out
        ),
        [66, 67]
    );
    assert_mentions(&home.err(1, "tunes.abc --tune 3 -o -"), &["tunes.abc", "3"]);
}

#[test]
fn scripts_get_arguments_variables_and_imports() {
    let home = Home::new();
    home.write("parts.mkl", "$up = 2; G");
    let code = r"print($sys\args, $sys\vars::by); C + $up";
    let out = home.out(&format!("-i parts.mkl -o - -v by -3 -c '{code}' -- one -v"));
    assert_mentions(&out, &["one", "-v", " -3\n"]);
    assert_eq!(keys(&out), [62]);
}
