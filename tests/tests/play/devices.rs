//! Sound cards and MIDI ports, on the servers that .ci/checks/play.sh starts.

use std::{
    env, fs,
    path::PathBuf,
    process::{Child, Command},
    thread,
    time::Duration,
};

use musikla::{ErrorKind, prelude::*};

use crate::{
    hosts::{strongest, tone},
    rig::*,
};

const SINK_RATE: usize = 48_000;

/// The folder of the check's own servers. Without it, a test would play on the machine's.
fn folder() -> PathBuf {
    env::var_os("MUSIKLA_TEST_SERVERS")
        .expect("run .ci/checks/play.sh")
        .into()
}

/// A program that is ended when this is dropped.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// A PulseAudio server with a null sink, at the socket that `PULSE_SERVER` names.
fn server() -> Running {
    let socket = folder().join("pulse.sock");
    let _ = fs::remove_file(&socket);
    let protocol = format!(
        "module-native-protocol-unix socket={} auth-anonymous=1",
        socket.display()
    );
    let sink = "module-null-sink sink_name=t rate=48000 format=float32le norewinds=1";
    let flags = [
        "-n",
        "--daemonize=no",
        "--exit-idle-time=-1",
        "--use-pid-file=no",
        "--disable-shm",
        "--log-level=0",
    ];
    let server = Command::new("pulseaudio")
        .args(flags)
        .args(["-L", sink, "-L", &protocol])
        .env("HOME", folder())
        .spawn();
    let server = Running(server.expect("pulseaudio is installed"));
    eventually(|| {
        Command::new("pactl")
            .arg("info")
            .output()
            .unwrap()
            .status
            .success()
    });
    server
}

/// The left channel of what the sink is sent while `play` runs, from its first sound.
fn record(play: impl FnOnce()) -> Vec<f32> {
    let path = folder().join("heard.raw");
    let flags = [
        "-d",
        "t.monitor",
        "--format=float32le",
        "--rate=48000",
        "--channels=2",
        "--latency-msec=20",
    ];
    let _recorder = Running(
        Command::new("parec")
            .args(flags)
            .stdout(fs::File::create(&path).unwrap())
            .spawn()
            .unwrap(),
    );
    let size = || fs::metadata(&path).unwrap().len();
    eventually(|| size() > 0);
    play();
    let played = size();
    eventually(|| size() > played + 8 * SINK_RATE as u64 / 2);
    let bytes = fs::read(&path).unwrap();
    let left = bytes
        .as_chunks::<8>()
        .0
        .iter()
        .map(|frame| f32::from_le_bytes(frame[..4].try_into().unwrap()));
    left.skip_while(|sample| sample.abs() < 0.01).collect()
}

fn peak(samples: &[f32]) -> f32 {
    samples
        .iter()
        .fold(0.0, |most, sample| sample.abs().max(most))
}

/// The pitch that most of the loud twentieths of a second have: a busy machine may break a few.
fn pitch(samples: &[f32], rate: usize) -> u32 {
    let loud = samples
        .chunks_exact(rate / 20)
        .filter(|chunk| peak(chunk) > 0.02);
    let mut pitches: Vec<_> = loud
        .take(9)
        .map(|chunk| strongest(chunk, rate as u32))
        .collect();
    pitches.sort_unstable();
    pitches[pitches.len() / 2]
}

fn on(device: &str) -> Settings {
    settings()
        .device(device)
        .buffer(4096)
        .look_ahead(Duration::from_secs(2))
}

#[test]
#[ignore = "needs PulseAudio"]
fn play_returns_once_the_music_and_its_tail_have_been_heard() {
    let _server = server();
    let tone = tone();
    let heard = record(|| music! { T240 $tone }.play().unwrap());
    assert_eq!(pitch(&heard, SINK_RATE), 440);
    let last = heard.iter().rposition(|sample| *sample != 0.0).unwrap();
    assert!(
        last > SINK_RATE,
        "a note of one second was heard for {last} frames"
    );
    assert!(peak(&heard[last - 480..]) < 0.001, "the ending was chopped");
}

/// What the card `narrow` was last sent: it takes only integers, in mono, at 8 kHz.
fn sent_to_narrow() -> Vec<f32> {
    let bytes = fs::read(folder().join("8000-1-S32_LE.raw")).unwrap();
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|sample| i32::from_le_bytes(*sample) as f32 / i32::MAX as f32)
        .collect()
}

#[test]
#[ignore = "needs JACK"]
fn any_rate_format_and_channel_count_plays_in_tune() {
    let wide = folder().join("8000-6-FLOAT_LE.raw");
    assert!(
        Player::devices()
            .unwrap()
            .contains(&"Narrow (narrow)".to_owned())
    );
    for card in ["narrow", "WIDE"] {
        let (player, tone) = (Player::new(on(card)).unwrap(), tone());
        player.play(music! { T240 $tone });
        player.wait().unwrap();
    }
    assert_eq!(pitch(&sent_to_narrow(), 8000), 440);
    let bytes = fs::read(wide).unwrap();
    let channel = |index| -> Vec<_> {
        bytes
            .as_chunks()
            .0
            .iter()
            .skip(index)
            .step_by(6)
            .map(|sample| f32::from_le_bytes(*sample))
            .collect()
    };
    assert_eq!([0, 1].map(|index| pitch(&channel(index), 8000)), [440; 2]);
    assert!((2..6).all(|index| peak(&channel(index)) == 0.0));

    let error = Player::new(on("gramophone")).unwrap_err();
    assert!(
        error.message().contains("`gramophone`") && error.help().unwrap().contains("narrow"),
        "{error}"
    );
}

#[test]
#[ignore = "needs PulseAudio"]
fn dropping_the_player_leaves_no_drone() {
    let _server = server();
    let heard = record(|| {
        let player = Player::new(settings().buffer(4096)).unwrap();
        let track = player.play(music! { :church_organ cc(64, 127) [CG]16 });
        eventually(|| millis(track.position()) > 500);
    });
    assert!(peak(&heard) > 0.02);
    assert_eq!(peak(&heard[heard.len() - 480..]), 0.0);
}

#[test]
#[ignore = "needs PulseAudio and JACK"]
fn a_lost_card_is_reported_and_the_music_goes_on_at_another_rate() {
    let server = server();
    let player = Player::new(settings().look_ahead(Duration::from_secs(2))).unwrap();
    let track = player.play(tone().forever());
    eventually(|| millis(track.position()) > 300);
    drop(server);
    eventually(|| {
        player
            .notices()
            .any(|notice| matches!(notice.kind, NoticeKind::DeviceLost(_)))
    });
    assert_eq!(player.wait().unwrap_err().kind(), ErrorKind::Device);
    assert!(player.reopen(None).is_err() && !track.is_finished());

    let place = millis(track.position());
    player.reopen(Some("narrow")).unwrap();
    assert!(
        player.reopen(Some("gramophone")).is_err(),
        "a wrong name leaves the card playing"
    );
    eventually(|| millis(track.position()) > place + 1000);
    track.stop(At::Now);
    player.wait().unwrap();
    drop(player);
    assert_eq!(pitch(&sent_to_narrow(), 8000), 440);
}

#[cfg(feature = "jack")]
mod jack {
    use std::sync::mpsc::{self, Receiver, Sender};

    use midir::{MidiInput, os::unix::VirtualInput};
    use musikla::play::MidiPort;

    use super::*;

    fn keep(_: u64, bytes: &[u8], sender: &mut Sender<Vec<u8>>) {
        let _ = sender.send(bytes.to_vec());
    }

    fn check_that_a_drone_is_played_and_released(port: MidiPort, messages: &Receiver<Vec<u8>>) {
        let next = |count| -> Vec<_> {
            (0..count)
                .map(|_| messages.recv_timeout(Duration::from_secs(30)).unwrap())
                .collect()
        };
        let player = Player::silent(on("none")).unwrap();
        player
            .connect(port.route("church_organ", 3).unwrap())
            .unwrap();
        player.play(music! { :church_organ cc(64, 127) [CG]16 });
        assert_eq!(
            next(4),
            [
                &[0xC2, 19][..],
                &[0xB2, 64, 127],
                &[0x92, 60, 127],
                &[0x92, 67, 127]
            ]
        );
        drop(player);
        assert_eq!(next(3), [[0xB2, 64, 0], [0x82, 60, 64], [0x82, 67, 64]]);
    }

    #[test]
    #[ignore = "needs JACK"]
    fn a_port_is_listed_and_opened_by_name() {
        folder();
        let (sender, messages) = mpsc::channel();
        let _input = MidiInput::new("listener")
            .unwrap()
            .create_virtual("Old Organ", keep, sender)
            .unwrap();
        eventually(|| {
            MidiPort::list()
                .unwrap()
                .iter()
                .any(|name| name.contains("Old Organ"))
        });
        assert!(
            MidiPort::open("theremin")
                .unwrap_err()
                .help()
                .unwrap()
                .contains("Old Organ")
        );
        let port = MidiPort::open("old organ").unwrap();
        check_that_a_drone_is_played_and_released(port, &messages);
    }

    #[test]
    #[ignore = "needs JACK"]
    fn a_burst_longer_than_the_queue_of_midir_arrives_whole() {
        folder();
        let (sender, messages) = mpsc::channel();
        let _input = MidiInput::new("listener")
            .unwrap()
            .create_virtual("desk", keep, sender)
            .unwrap();
        eventually(|| {
            MidiPort::list()
                .unwrap()
                .iter()
                .any(|name| name.contains("desk"))
        });
        let (player, mut stepper) = Player::stepped(settings()).unwrap();
        player.connect(MidiPort::open("desk").unwrap()).unwrap();
        let sweep = Music::sequence((0..5000).map(|step| cc(1, step % 128)));
        player.play(music! { C/16 $sweep });
        stepper.skip(Duration::from_millis(500).into());
        player.close().unwrap();
        let arrivals = std::iter::from_fn(|| messages.recv_timeout(Duration::from_secs(30)).ok());
        let values = arrivals
            .filter(|bytes| bytes[..2] == [0xB0, 1])
            .map(|bytes| i32::from(bytes[2]));
        assert!(values.take(5000).eq((0..5000).map(|step| step % 128)));
    }

    #[test]
    #[ignore = "needs JACK"]
    fn another_program_can_connect_to_a_virtual_port() {
        folder();
        let port = MidiPort::create("stage").unwrap();
        let (input, (sender, messages)) = (MidiInput::new("listener").unwrap(), mpsc::channel());
        let find = || {
            input
                .ports()
                .into_iter()
                .find(|port| input.port_name(port).unwrap().contains("stage"))
        };
        eventually(|| find().is_some());
        let theirs = find().unwrap();
        let _connection = input.connect(&theirs, "in", keep, sender).unwrap();
        // JACK makes a connection on a later cycle.
        thread::sleep(Duration::from_millis(500));
        check_that_a_drone_is_played_and_released(port, &messages);
    }
}
