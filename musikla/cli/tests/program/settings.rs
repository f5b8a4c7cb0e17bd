//! `musikla.ini`.

use crate::{Home, assert_mentions, keys};

#[test]
fn the_settings_of_release_0_1_keep_their_meaning() {
    let home = Home::new();
    let settings = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/0.1/musikla.ini");
    let mut command = home.command("-c 'import steps; $tonic above(4) $fifth' --duration 8.1");
    let ran = command.env("MUSIKLA_CONFIG", settings).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&ran.stderr), "");
    assert_eq!(keys(&String::from_utf8_lossy(&ran.stdout)), [60, 64, 67]);
    assert_eq!(home.sample_rate("take.wav"), 22050);
}

#[test]
fn settings_come_from_the_home_folder_and_yield_to_the_command_line() {
    let home = Home::new();
    home.write("lib/scales.mkl", "$run = C D;");
    home.write("mine.mkl", "$mine = E;");
    let settings = "; mine\r\n[Musikla]\r\npath = lib\r\nautoload: mine.mkl\r\noutput = - -f summary\r\nsoundfont = builtin\r\n\
        [FluidSynth.Settings]\r\nsynth.gain = 0.5\r\nsynth.polyphony = 9\r\n";
    home.write("musikla.ini", format!("\u{feff}{settings}"));
    let ran = home.run("-c 'import scales; $run $mine'");
    assert!(ran.out.starts_with("notes 3\n"), "{}", ran.err);
    assert_mentions(&ran.err, &["warning", "musikla.ini:9", "synth.polyphony"]);
    assert_eq!(keys(&home.out("-c '$mine' -o -")), [64]);
    home.write("other.ini", "[Musikla]\noutput = x.wav -r 5");
    assert_mentions(
        &home.err(1, "-c C --config other.ini"),
        &["other.ini:2", "16000"],
    );
}

#[test]
fn settings_may_have_comments_after_them_and_words_in_any_case() {
    let home = Home::new();
    let settings = "[Musikla] ; mine\nsoundfont = Builtin  # small\noutput = take#2.wav -o \"a # b.wav\"\n\
        [FluidSynth.Settings]\nsynth.sample-rate = 22050 ; low\nsynth.reverb.active = False\n";
    home.write("musikla.ini", settings);
    assert_eq!(home.run("-c C/16").err, "");
    assert_eq!(home.sample_rate("take#2.wav"), 22050);
    assert_eq!(home.sample_rate("a # b.wav"), 22050);
}
