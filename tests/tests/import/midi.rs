use musikla::{EventKind, Music};
use musikla_tests::{keys, spelled, timing};

use crate::{onsets, piece, refusal, warnings};

const END: &[u8] = &[0, 0xFF, 0x2F, 0];
/// 100 ticks a quarter note, so that a tick lasts 5 ms at the default tempo.
const TICKS: [u8; 2] = [0, 100];

pub fn file(format: u8, division: [u8; 2], tracks: &[&[u8]]) -> Vec<u8> {
    let mut bytes = [
        b"MThd\0\0\0\x06".as_slice(),
        &[0, format, 0, tracks.len() as u8],
        &division,
    ]
    .concat();
    for track in tracks {
        bytes.extend(
            [
                b"MTrk",
                &((track.len() + END.len()) as u32).to_be_bytes()[..],
                track,
                END,
            ]
            .concat(),
        );
    }
    bytes
}

fn track(events: &[u8]) -> Music {
    piece(file(0, TICKS, &[events])).music()
}

const C: &[u8] = &[0, 0x90, 60, 64, 100, 0x80, 60, 0];
const D: &[u8] = &[0, 0x91, 62, 64, 100, 0x81, 62, 0];

#[test]
fn tracks_sound_together_in_format_1_and_in_turn_in_format_2() {
    assert_eq!(onsets(&piece(file(1, TICKS, &[C, D])).music()), [0.0, 0.0]);
    assert_eq!(
        onsets(&piece(file(2, TICKS, &[C, D])).music()),
        [0.0, 500.0]
    );
}

#[test]
fn rmid_is_unwrapped() {
    let wrapped = [
        b"RIFF\x2e\0\0\0RMIDdata\x22\0\0\0".to_vec(),
        file(0, TICKS, &[C]),
    ]
    .concat();
    assert_eq!(timing(&piece(wrapped).music()), [(0.0, 500.0, 60)]);
}

#[test]
fn smpte_ticks_are_fractions_of_a_second() {
    let slow = [&[0, 0xFF, 0x51, 3, 0x0F, 0x42, 0x40], C].concat();
    assert_eq!(
        timing(&piece(file(0, [-25i8 as u8, 40], &[&slow])).music()),
        [(0.0, 100.0, 60)]
    );
    assert_eq!(
        timing(&piece(file(0, [-29i8 as u8, 10], &[&[0, 0x90, 60, 64, 30, 60, 0]])).music()),
        [(0.0, 100.1, 60)]
    );
}

#[test]
fn a_tempo_change_in_mid_note_stretches_its_rest() {
    let conductor = [50, 0xFF, 0x51, 3, 0x0F, 0x42, 0x40];
    assert_eq!(
        timing(&piece(file(1, TICKS, &[&conductor, &[C, C].concat()])).music()),
        [(0.0, 750.0, 60), (750.0, 1000.0, 60)]
    );
}

#[test]
fn running_status_goes_on_after_a_meta_event_and_velocity_0_ends_a_note() {
    let events = [
        0, 0x90, 60, 64, 100, 60, 0, 0, 0xFF, 1, 1, b'x', 0, 62, 64, 100, 62, 0,
    ];
    assert_eq!(
        timing(&track(&events)),
        [(0.0, 500.0, 60), (500.0, 500.0, 62)]
    );
}

#[test]
fn overlapping_notes_end_in_turn_and_open_ones_with_their_track() {
    let loaded = piece(file(
        0,
        TICKS,
        &[&[0, 0x90, 60, 64, 20, 60, 64, 20, 60, 0, 0, 64, 64, 40, 60, 0]],
    ));
    assert_eq!(
        timing(&loaded.music()),
        [(0.0, 200.0, 60), (100.0, 300.0, 60), (200.0, 200.0, 64)]
    );
    assert_eq!(
        warnings(&loaded),
        ["track 1, byte 38: a note is never released, so it ends with its track"]
    );
}

#[test]
fn parts_keep_their_names_programs_banks_meter_and_key() {
    let conductor = b"\0\xFF\x03\x04Song\0\xFF\x58\x04\x06\x03\x18\x08\0\xFF\x59\x02\xFD\x01\0\xFF\x51\x03\x06\x8A\x1B";
    let flute = b"\0\xFF\x03\x05Fl\xFBte\0\xB0\0\x08\0\xC0\x49\0\x90\x44\x40\x64\x44\0";
    let drums = b"\0\xFF\x03\x06\x83\x68\x83\x89\x83\x80\0\x99\x24\x40\0\x24\0";
    let song = piece(file(1, TICKS, &[conductor, flute, drums]));
    assert_eq!(song.title(), Some("Song"));
    let flute = song.part("Flûte").unwrap();
    assert_eq!(
        (flute.instrument().name(), flute.instrument().bank()),
        ("flute", 8)
    );
    assert_eq!(
        (flute.meter().to_string(), flute.key().unwrap().to_string()),
        ("6/8".into(), "C minor".into())
    );
    // 428,571 microseconds a quarter note stand for 140 quarters, which are 280/3 dotted beats.
    assert_eq!(flute.tempo().beats_per_minute().to_string(), "280/3");
    assert_eq!(spelled(&flute.music()), "Ab4");
    assert!(song.part("ドラム").unwrap().instrument().is_percussion());
}

#[test]
fn the_pedal_reaches_both_tracks_of_its_channel() {
    let right = [&[0, 0xB0, 64, 127, 0, 0xE0, 0, 0x60], C].concat();
    for part in piece(file(1, TICKS, &[&right, C])).parts() {
        let changes = part
            .music()
            .events()
            .filter_map(|event| match event.unwrap().kind {
                EventKind::Control(control) => Some(i16::from(control.value())),
                EventKind::Bend(bend) => Some(bend.get()),
                _ => None,
            });
        assert_eq!(changes.collect::<Vec<_>>(), [127, 4096]);
    }
}

#[test]
fn a_damaged_track_keeps_its_start_and_spares_the_next() {
    let damaged = [C, &[0xFF, 0xFF, 0xFF, 0xFF], C].concat();
    let loaded = piece(file(1, TICKS, &[&damaged, D]));
    assert_eq!(keys(&loaded.music()), [60, 62]);
    assert_eq!(
        warnings(&loaded),
        [
            "track 1, byte 30: the track has a number longer than four bytes; its last 16 bytes are lost"
        ]
    );
}

#[test]
fn a_wrong_track_length_loses_no_track() {
    let mut bytes = file(1, TICKS, &[C, D]);
    bytes[21] += 9;
    assert_eq!(keys(&piece(bytes).music()), [60, 62]);
}

#[test]
fn a_cut_file_warns_while_notes_are_left_and_is_refused_after() {
    let whole = file(1, TICKS, &[C, D]);
    assert_eq!(
        warnings(&piece(&whole[..34])),
        ["byte 34: the file ends after 1 of its 2 tracks"]
    );
    assert_eq!(
        refusal(&whole[..24]),
        "track 1, byte 22: cannot read this as MIDI: the track is cut short; its last 2 bytes are lost"
    );
    assert_eq!(
        refusal(&whole[..11]),
        "byte 11: cannot read this as MIDI: the file ends inside the MIDI header"
    );
}

#[test]
fn impossible_resolutions_are_refused() {
    assert!(refusal(file(0, [0, 0], &[C])).contains("resolution of 0"));
    assert!(refusal(file(0, [0x80, 1], &[C])).contains("128 frames a second"));
}
