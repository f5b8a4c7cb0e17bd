//! MIDI files, read back by midly and played by the rules of General MIDI.

use std::collections::{BTreeSet, HashMap};

use midly::{MetaMessage, MidiMessage, Smf, Timing, TrackEventKind};
use musikla::{Music, Voice, Warning, cc, compose::cue, format::SaveOptions, music, theory::*};

use crate::{beats, brisk, line, tempo};

#[derive(Clone, Copy, Debug, PartialEq)]
struct Sounded {
    /// In quarter notes.
    start: Fraction,
    end: Fraction,
    key: u8,
    program: u8,
    port: u8,
    channel: u8,
    volume: u8,
}

#[derive(Default)]
struct Played {
    notes: Vec<Sounded>,
    /// Quarter note, and a description.
    metas: Vec<(Fraction, String)>,
    warnings: Vec<Warning>,
}

fn play(music: Music) -> Played {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("piece.mid");
    let warnings = brisk(music).save_with(&path, &SaveOptions::new()).unwrap();
    let bytes = std::fs::read(path).unwrap();
    let file = Smf::parse(&bytes).unwrap();
    assert_eq!(file.header.format, midly::Format::Parallel);
    let Timing::Metrical(resolution) = file.header.timing else {
        panic!("not in beats")
    };
    let mut merged = Vec::new();
    for track in &file.tracks {
        assert_eq!(
            track.last().unwrap().kind,
            TrackEventKind::Meta(MetaMessage::EndOfTrack)
        );
        let (mut tick, mut port) = (0, 0);
        for event in track {
            tick += i64::from(event.delta.as_int());
            if let TrackEventKind::Meta(MetaMessage::MidiPort(number)) = event.kind {
                port = number.as_int();
            }
            merged.push((
                Fraction::new(tick, resolution.as_int().into()).unwrap(),
                port,
                event.kind,
            ));
        }
    }
    merged.sort_by_key(|(time, ..)| *time);
    let mut played = Played {
        warnings,
        ..Played::default()
    };
    let (mut channels, mut down) = (HashMap::new(), HashMap::new());
    for (time, port, kind) in merged {
        match kind {
            TrackEventKind::Midi { channel, message } => {
                let channel = channel.as_int();
                let (program, volume) = channels.entry((port, channel)).or_insert((0, 100));
                match message {
                    MidiMessage::ProgramChange { program: new } => *program = new.as_int() + 1,
                    MidiMessage::Controller { controller, value } if controller == 7 => {
                        *volume = value.as_int()
                    }
                    MidiMessage::NoteOn { key, .. } => {
                        assert_eq!(
                            down.insert((port, channel, key), played.notes.len()),
                            None,
                            "pressed twice"
                        );
                        played.notes.push(Sounded {
                            start: time,
                            end: time,
                            key: key.as_int(),
                            program: *program,
                            port,
                            channel,
                            volume: *volume,
                        });
                    }
                    MidiMessage::NoteOff { key, .. } => {
                        played.notes[down.remove(&(port, channel, key)).unwrap()].end = time
                    }
                    _ => {}
                }
            }
            TrackEventKind::Meta(meta) => {
                played.metas.extend(describe(meta).map(|text| (time, text)))
            }
            _ => {}
        }
    }
    assert!(down.is_empty(), "a note hangs");
    played
}

fn describe(meta: MetaMessage) -> Option<String> {
    Some(match meta {
        MetaMessage::TrackName(name) => format!("name {}", String::from_utf8_lossy(name)),
        MetaMessage::Marker(name) => format!("marker {}", String::from_utf8_lossy(name)),
        MetaMessage::Tempo(microseconds) => format!("quarter {microseconds}"),
        MetaMessage::TimeSignature(upper, power, ..) => format!("meter {upper}/{}", 1 << power),
        MetaMessage::KeySignature(sharps, minor) => format!("key {sharps} {minor}"),
        _ => return None,
    })
}

impl Played {
    fn spans(&self) -> Vec<String> {
        self.notes
            .iter()
            .map(|note| format!("{}..{}", note.start, note.end))
            .collect()
    }

    fn described(&self) -> Vec<String> {
        self.metas
            .iter()
            .map(|(time, text)| format!("{time}: {text}"))
            .collect()
    }
}

fn program(number: i32) -> Music {
    line("C4").with(Program::new(number).unwrap())
}

#[test]
fn carries_names_tempo_meter_and_key() {
    let jig = Voice::from(Meter::new(6, 8).unwrap())
        .with(tempo(100))
        .with(Key::from_sharps(-3, Mode::Minor).unwrap());
    let lead = Voice::from(Program::new(41).unwrap()).named("lead");
    let played = play(
        beats("C4", 4, 1)
            .then(beats("D4", 3, 1).with(jig))
            .with(lead)
            .titled("Étude"),
    );
    // A dotted quarter at 100 a minute makes a quarter 0.4 seconds.
    let expected = [
        "0: name Étude",
        "0: quarter 500000",
        "0: meter 4/4",
        "0: name lead",
        "4: quarter 400000",
        "4: meter 6/8",
        "4: key -3 true",
    ];
    assert_eq!(played.described(), expected);
    assert_eq!(played.spans(), ["0..4", "4..7"]);
    assert_eq!(played.notes[0].program, 41);
}

#[test]
fn a_second_tempo_keeps_its_seconds_under_the_first() {
    let played = play(line("C4 C4 C4 C4") | line("E4 E4 E4").with(tempo(90)));
    let slow: Vec<_> = played
        .notes
        .iter()
        .filter(|note| note.key == 64)
        .map(|note| note.start.to_string())
        .collect();
    assert_eq!(slow, ["0", "4/3", "8/3"]);
}

#[test]
fn a_release_never_ends_another_note_of_its_pitch() {
    assert_eq!(play(line("G4 G4")).spans(), ["0..1", "1..2"]);
    let overlapping = beats("G4", 4, 1) | Music::rest(Length::QUARTER).then(line("G4"));
    assert_eq!(play(overlapping).spans(), ["0..4", "1..2"]);
}

#[test]
fn twenty_programs_in_turn_reuse_channels_without_their_controllers() {
    let played = play(
        (1..=20)
            .map(|number| {
                cc(7, 30)
                    .with(Program::new(1).unwrap())
                    .repeat(i32::from(number == 1))
                    .then(program(number))
            })
            .collect(),
    );
    assert!(played.notes.iter().map(|note| note.program).eq(1..=20));
    assert!(
        played
            .notes
            .iter()
            .all(|note| note.port == 0 && note.volume == if note.program == 1 { 30 } else { 100 })
    );
    assert!(played.warnings.is_empty());
}

#[test]
fn a_part_that_returns_on_another_channel_keeps_its_controllers() {
    let played = play(
        cc(7, 30)
            .then((1..=20).map(program).collect::<Music>())
            .then(program(1)),
    );
    let last = played.notes.last().unwrap();
    assert_eq!((last.program, last.volume), (1, 30));
}

#[test]
fn twenty_programs_at_once_use_a_second_port() {
    let played = play(Music::parallel((1..=20).map(program)));
    assert!(played.notes.iter().map(|note| note.program).eq(1..=20));
    let channels: BTreeSet<_> = played
        .notes
        .iter()
        .map(|note| (note.port, note.channel))
        .collect();
    assert_eq!(channels.len(), 20);
    assert_eq!(played.warnings.len(), 5);
}

#[test]
fn only_drums_use_channel_ten() {
    let drums = line("C2").with(Instrument::named("drums").unwrap());
    let played = play(Music::parallel((1..=10).map(program)) | drums);
    assert_eq!(played.notes.len(), 11);
    assert!(
        played
            .notes
            .iter()
            .all(|note| (note.channel == 9) == (note.key == 36))
    );
}

#[test]
fn rounding_does_not_add_up() {
    for parts in [7, 11] {
        let played = play((beats("C4", 1, parts) * (1000 * parts)) | (line("G4") * 1000));
        let end = |key| {
            played
                .notes
                .iter()
                .rfind(|note| note.key == key)
                .unwrap()
                .end
        };
        assert_eq!([end(60), end(67)], [Fraction::from(1000); 2]);
    }
}

#[test]
fn an_uneven_triplet_is_exact() {
    let played = play(beats("E4", 2, 3).then(beats("F4", 1, 3)).then(line("G4")));
    assert_eq!(played.spans(), ["0..2/3", "2/3..1", "1..2"]);
}

#[test]
fn a_tempo_too_slow_for_the_format_keeps_its_time() {
    // A quarter lasts 60 seconds, and the file's lasts 16.
    let played = play(line("C4").with(tempo(1)));
    assert_eq!(played.described()[0], "0: quarter 16000000");
    assert_eq!(played.spans(), ["0..15/4"]);
}

#[test]
fn a_pickup_gets_a_meter_of_its_own_and_a_cue_a_marker() {
    let played = play(music! { S3/4 G || cue("verse") c d e || });
    let described = played.described();
    for expected in ["0: meter 1/4", "1: meter 3/4", "1: marker verse"] {
        assert!(
            described.iter().any(|text| text == expected),
            "{described:?}"
        );
    }
}
