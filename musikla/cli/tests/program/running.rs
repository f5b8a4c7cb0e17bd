//! Runs that go on until they are stopped.
#![cfg(unix)]

use std::io::{BufRead, BufReader};

use crate::{Home, Running, assert_mentions, keys, wait_until};

fn error_lines(running: &mut Running) -> impl Iterator<Item = String> + use<> {
    let stderr = running.0.stderr.take().unwrap();
    BufReader::new(stderr).lines().map(Result::unwrap)
}

#[test]
fn watch_follows_a_script_and_its_modules_and_outlives_a_mistake() {
    let home = Home::new();
    home.write("song.mkl", "import \"part\"; C $part");
    home.write("part.mkl", "$part = D;");
    let mut running = home.start("song.mkl --watch -o song.notes");
    let mut said = error_lines(&mut running);
    wait_until(|| keys(&home.read("song.notes")) == [60, 62]);
    home.write("part.mkl", "$part = H H;");
    assert!(said.any(|line| line.contains("part.mkl:1")));
    assert_eq!(keys(&home.read("song.notes")), [60, 62]);
    home.write("part.mkl", "$part = E F G;");
    wait_until(|| keys(&home.read("song.notes")) == [60, 64, 65, 67]);
    assert_eq!(running.interrupt(), Some(0));
}

#[test]
fn ctrl_c_in_a_render_leaves_the_old_file() {
    let home = Home::new();
    home.write("song.wav", "old");
    let call = "-c 'print(1); [CM] * 2000' -o song.wav --soundfont builtin";
    let mut running = home.start(call);
    wait_until(|| home.names().len() == 2);
    assert_eq!(running.interrupt(), Some(130));
    assert_eq!(
        (home.names().len(), home.read("song.wav")),
        (1, "old".to_owned())
    );
}

#[test]
fn watch_rewrites_a_page_that_follows_its_file() {
    let home = Home::new();
    home.write("tune.abc", "X:1\nT:First\nK:C\nCDEF|\n");
    home.out("tune.abc -o still.html");
    let mut running = home.start("tune.abc --watch -o tune.html");
    wait_until(|| home.read("tune.html").contains("First"));
    assert_ne!(home.read("tune.html"), home.read("still.html"));
    // As editors do: write another file, and rename it.
    home.write("new", "X:1\nT:Second\nK:C\nCDEF|\n");
    std::fs::rename(home.path("new"), home.path("tune.abc")).unwrap();
    wait_until(|| home.read("tune.html").contains("Second"));
    assert_eq!(running.interrupt(), Some(0));
}

#[test]
fn watch_recovers_when_a_module_is_wrong_from_the_start() {
    let home = Home::new();
    home.write("song.mkl", "import \"part\"; $part");
    home.write("part.mkl", "$part = H;");
    let mut running = home.start("song.mkl --watch -o song.notes");
    let mut said = error_lines(&mut running);
    assert_mentions(&said.next().unwrap(), &["part.mkl:1"]);
    home.write("part.mkl", "$part = E F;");
    wait_until(|| keys(&home.read("song.notes")) == [64, 65]);
}

#[test]
fn keyboards_with_no_player_are_told_of_and_their_log_spares_the_script() {
    let home = Home::new();
    home.write("keys.mkl", "E; @keyboard { a: C }");
    let ran = home.run("keys.mkl -o -");
    assert_eq!(keys(&ran.out), [64]);
    assert_mentions(&ran.err, &["keyboards are not played"]);
    assert_eq!(home.run("keys.mkl -o - --no-keyboards").err, "");
    assert_mentions(&home.err(2, "keys.mkl --record ./keys.mkl"), &["overwrite"]);
}

#[test]
fn watch_notices_when_a_missing_module_is_written() {
    let home = Home::new();
    home.write("song.mkl", "import \"part\"; $part");
    let mut running = home.start("song.mkl --watch -o song.notes");
    let mut said = error_lines(&mut running);
    assert_mentions(&said.next().unwrap(), &["part.mkl", "cannot read"]);
    home.write("part.mkl", "$part = E F;");
    wait_until(|| keys(&home.read("song.notes")) == [64, 65]);
}
