//! Playing on a sound card and a MIDI port, whose servers `.ci/checks/program.sh` starts.
#![cfg(all(unix, feature = "jack"))]

use std::fs::File;
use std::process::Command;

use crate::{Home, Running, assert_mentions, keys, wait_until};

/// The strength of a frequency in a recording of 16-bit frames at 8 kHz, in its strongest tenth of a second.
fn strength(recording: &[u8], hertz: f64) -> f64 {
    let of_window = |window: &[u8]| {
        let (mut real, mut imaginary) = (0.0, 0.0);
        for (frame, bytes) in (0..).zip(window.as_chunks().0) {
            let (sine, cosine) =
                (std::f64::consts::TAU * hertz * f64::from(frame) / 8000.0).sin_cos();
            let level = f64::from(i16::from_le_bytes(*bytes));
            (real, imaginary) = (real + level * cosine, imaginary + level * sine);
        }
        f64::hypot(real, imaginary) / 400.0
    };
    recording.chunks(1600).map(of_window).fold(0.0, f64::max)
}

#[test]
#[ignore = "needs PulseAudio"]
fn the_speakers_play_and_follow_the_file() {
    let home = Home::new();
    let mut record = Command::new("parec");
    record.args(
        "-d card.monitor --format=s16le --rate=8000 --channels=1 --latency-msec=50".split(' '),
    );
    let _recorder = Running(
        record
            .stdout(File::create(home.path("heard")).unwrap())
            .spawn()
            .unwrap(),
    );
    let heard = |hertz| strength(&std::fs::read(home.path("heard")).unwrap(), hertz);
    assert_mentions(&home.out("--list devices"), &["default"]);

    home.write("song.mkl", "T240 :flute A * true");
    let mut running = home.start("song.mkl --watch --soundfont builtin -z 4096");
    wait_until(|| heard(440.0) > 500.0);
    assert!(heard(587.3) < 500.0);
    home.write("song.mkl", "T240 :flute d2 * true");
    wait_until(|| heard(587.3) > 500.0);
    assert_eq!(running.interrupt(), Some(0));
}

#[test]
#[ignore = "needs JACK"]
fn a_port_gets_its_voice_and_ctrl_c_releases_it_and_completes_the_file() {
    let home = Home::new();
    let mut dump = Command::new("stdbuf");
    dump.args(["-oL", "jack_midi_dump", "listener"])
        .stdout(File::create(home.path("sent")).unwrap());
    let _listener = Running(dump.spawn().unwrap());
    wait_until(|| home.run("--list ports").out.contains("listener"));

    let call =
        "-c '(:violin C16 | :cello E16) * true' -o midi://listener -v violin:3 -o take.notes";
    let mut running = home.start(call);
    wait_until(|| home.read("sent").contains("92 3c 7f"));
    assert_eq!(running.interrupt(), Some(0));
    wait_until(|| home.read("sent").contains("82 3c"));
    assert!(!home.read("sent").contains(" 40 7f"));
    assert_eq!(keys(&home.read("take.notes")), [60, 64]);
    assert_mentions(
        &home.err(1, "-c C -o midi://absent"),
        &["absent", "listener"],
    );
}

#[test]
#[ignore = "needs JACK and PulseAudio"]
fn a_midi_instrument_plays_a_script_with_no_terminal() {
    let home = Home::new();
    let instrument = "-c 'T480 (V90 E r) * true' -o midi://upright --virtual";
    let _instrument = home.start(instrument);
    wait_until(|| home.run("--list inputs").out.contains("upright"));
    let call = r"-c 'keyboard\midi(transpose = 12)' --midi upright -o take.notes --record take.csv";
    let mut running = home.start(call);
    wait_until(|| home.read("take.csv").matches("release").count() >= 2);
    assert_eq!(running.interrupt(), Some(0));
    assert_mentions(&home.read("take.notes"), &[" 76 90 1\n"]);
}
