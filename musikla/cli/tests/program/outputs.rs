//! Where the music goes.

use crate::{Home, assert_mentions, keys};

#[test]
fn an_option_belongs_to_the_output_before_it() {
    let home = Home::new();
    home.out("-c 'L/64 C' -r 32000 -o a.wav -o b.wav -r 16000 -o c -f wav --soundfont builtin");
    assert_eq!(
        ["a.wav", "b.wav", "c"].map(|name| home.sample_rate(name)),
        [32000, 16000, 32000]
    );
}

#[test]
fn several_outputs_share_one_run_of_the_script() {
    let home = Home::new();
    assert_eq!(
        home.out("-c 'C; print(1); D' -o a.notes -o b.mid -o c.mkl -o d.musicxml"),
        "1\n"
    );
    for file in ["b.mid", "c.mkl", "d.musicxml"] {
        assert_eq!(keys(&home.out(&format!("{file} -o -"))), [60, 62], "{file}");
    }
}

#[test]
fn a_voice_can_be_written_alone() {
    let home = Home::new();
    let duet = "-c ':lead = I74; :lead C | :cello E'";
    assert_eq!(
        keys(&home.out(&format!(
            "{duet} -o - --voice cello -o lead.notes --voice lead"
        ))),
        [64]
    );
    assert_eq!(keys(&home.read("lead.notes")), [60]);
    assert_mentions(
        &home.err(1, &format!("{duet} -o - --voice viola")),
        &["lead, cello"],
    );
}

#[test]
fn duration_cuts_endless_music() {
    let home = Home::new();
    assert_eq!(
        home.out("-c 'L/4 while true { C }' --duration 1.5 -o -"),
        "0 1000 60 127 1\n1000 500 60 127 1\n"
    );
    assert_mentions(&home.err(1, "-c 'C * true' -o loop.mid"), &["--duration"]);
    assert!(home.names().is_empty());
}

#[test]
fn events_and_timings_stay_off_standard_output() {
    let ran = Home::new().run("-c '^F' -o - --print-events --profile");
    assert_eq!(ran.out, "0 4000 66 127 1\n");
    assert_mentions(&ran.err, &["F#4", "ms"]);
}

#[test]
fn instruments_and_functions_are_listed() {
    let home = Home::new();
    assert_mentions(
        &home.out("--list instruments"),
        &["I41   :violin\n", ":piano", ":drums"],
    );
    assert_mentions(
        &home.out("--list functions"),
        &["print\n", "perfect_cadence\n"],
    );
}

#[test]
#[cfg(all(target_os = "linux", not(feature = "live")))]
fn playing_without_live_gives_the_command_to_run() {
    let home = Home::new();
    assert_mentions(
        &home.err(1, "-c C"),
        &["cargo install", "--features live", "libasound2-dev", "-o "],
    );
    assert_eq!(home.out("-c 'print(1 + 1)'"), "2\n");
}
