//! Outputs that listen to a player.

use std::sync::mpsc::{self, Receiver, Sender};

use musikla::{
    CustomEvent, Error, Event, Output,
    format::{FileOutput, SaveOptions},
    prelude::*,
};

use crate::rig::*;

struct Tap(Sender<Event>);

impl Output for Tap {
    fn write(&mut self, event: &Event) -> musikla::Result<()> {
        self.0
            .send(event.clone())
            .map_err(|_| Error::other("unplugged"))
    }
}

fn tap() -> (Tap, Receiver<Event>) {
    let (sender, events) = mpsc::channel();
    (Tap(sender), events)
}

#[derive(Debug)]
struct Flash(u8);
impl CustomEvent for Flash {}

#[test]
fn a_custom_event_reaches_every_output_when_it_is_heard() {
    let flash = Music::custom(Flash(7), Length::QUARTER);
    let (mut rig, _) = Rig::playing(brisk(music! { C $flash }));
    let inboxes =
        [tap(), tap()].map(|(tap, events)| rig.player.send_to(tap).map(|()| events).unwrap());
    let flashes = |events: &Receiver<Event>| -> Vec<_> {
        let row = |event: Event| {
            Some((
                millis(event.start),
                millis(event.duration),
                event.custom::<Flash>()?.0,
            ))
        };
        events.try_iter().filter_map(row).collect()
    };
    rig.run(499);
    assert!(inboxes.iter().all(|events| flashes(events).is_empty()));
    rig.run(2);
    assert!(
        inboxes
            .iter()
            .all(|events| flashes(events) == [(500, 500, 7)])
    );
    assert_eq!(
        rig.times(|kind| matches!(kind, NoticeKind::Custom(_))),
        [500]
    );
}

#[test]
fn in_real_time_no_event_comes_early() {
    let start = std::time::Instant::now();
    let player = Player::silent(settings().look_ahead(std::time::Duration::from_secs(5))).unwrap();
    let (tap, events) = tap();
    player.send_to(tap).unwrap();
    player.play(music! { T600 L/4 C D E });
    for (index, event) in events.iter().take(3).enumerate() {
        assert!(start.elapsed().as_millis() >= 100 * index as u128);
        assert_eq!(event.note().unwrap().pitch.midi(), [60, 62, 64][index]);
    }
    player.wait().unwrap();
}

fn recorded(play: impl FnOnce(&mut Rig)) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("take.notes");
    let mut rig = Rig::new();
    rig.player
        .record_to(FileOutput::create(&path, &SaveOptions::new()).unwrap())
        .unwrap();
    rig.run(96);
    play(&mut rig);
    rig.player.close().unwrap();
    std::fs::read_to_string(path).unwrap()
}

#[test]
fn a_recording_starts_with_the_music_and_has_its_exact_notes() {
    let take = recorded(|rig| {
        rig.player.play(brisk(music! { r (G2 | C D) }));
        rig.run(2000);
    });
    assert_eq!(
        take,
        "500 1000 67 127 1\n500 500 60 127 1\n1000 500 62 127 1\n"
    );
}

#[test]
fn a_recording_has_notes_as_long_as_they_really_were() {
    let take = recorded(|rig| {
        rig.player
            .play(brisk(music! { cc(64, 127) C8 }))
            .switch_to(music! { G8 }, At::NextBeat);
        rig.run(804);
    });
    assert_eq!(
        take,
        "cc 0 64 127\n0 500 60 127 1\ncc 500 64 0\n500 300 67 127 1\n"
    );
}

#[test]
fn an_output_that_fails_is_reported_and_stops_nothing_else() {
    let (mut rig, _) = Rig::playing(brisk(music! { C D }));
    let (good, events) = tap();
    rig.player.send_to(tap().0).unwrap();
    rig.player.send_to(good).unwrap();
    rig.run(1100);
    assert_eq!(
        (rig.failures(), events.try_iter().count()),
        (vec!["unplugged".to_owned()], 2)
    );
    assert_eq!(rig.player.close().unwrap_err().message(), "unplugged");
}

#[test]
fn an_output_that_blocks_delays_no_other() {
    struct Blocked(Receiver<()>);
    impl Output for Blocked {
        fn write(&mut self, _: &Event) -> musikla::Result<()> {
            self.0.recv().map_err(Error::other)
        }
    }
    let player = Player::silent(settings().look_ahead(std::time::Duration::from_secs(5))).unwrap();
    let ((gate, blocked), (tap, events)) = (mpsc::channel(), tap());
    player.send_to(Blocked(blocked)).unwrap();
    player.send_to(tap).unwrap();
    player.play(music! { T6000 L/4 C D E });
    assert_eq!(events.iter().take(3).count(), 3);
    drop(gate);
}
