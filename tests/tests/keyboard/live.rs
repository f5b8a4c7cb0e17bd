//! Playing live, on players that need no sound card.

use std::{
    fs, thread,
    time::{Duration, Instant},
};

use musikla::{
    Result,
    format::{FileOutput, SaveOptions},
    keyboard::*,
    play::MidiPort,
    prelude::*,
    synth::{SoundFont, SoundSettings},
};

use crate::{ms, take};

pub fn settings() -> Settings {
    Settings::default().sound(SoundSettings::default().font(SoundFont::builtin()))
}

pub fn eventually(what: &str, mut is_done: impl FnMut() -> bool) {
    let started = Instant::now();
    while !is_done() {
        assert!(
            started.elapsed() < Duration::from_secs(30),
            "still waiting for {what}"
        );
        thread::sleep(Duration::from_millis(5));
    }
}

/// A silent player, and what it sends: `+60` and `-60` for notes, `pedal` and `lift` for the pedal.
pub fn tapped() -> Result<(Player, Var<String>)> {
    let (player, sent) = (Player::silent(settings())?, Var::new(String::new()));
    let mut log = sent.clone();
    player.connect(MidiPort::from_fn(move |bytes: &[u8]| {
        match (bytes[0] & 0xF0, &bytes[1..]) {
            (0x90, [key, 1..=127]) => log += format!("+{key} ").as_str(),
            (0x80 | 0x90, [key, _]) => log += format!("-{key} ").as_str(),
            (0xB0, [64, value]) => log += if *value < 64 { "lift " } else { "pedal " },
            _ => {}
        }
        Ok(())
    }))?;
    Ok((player, sent))
}

#[test]
fn a_press_sounds_within_a_block_and_a_millisecond_of_the_next_buffer() -> Result<()> {
    let (player, mut audio) = Player::detached(settings())?;
    let performer = Performer::new(&player, [Keyboard::piano()])?;
    let mut buffer = [0.0; 2 * 500];
    audio.fill(&mut buffer);
    performer.send(InputEvent::press("z".parse()?));
    audio.fill(&mut buffer);
    let frame = buffer
        .iter()
        .position(|sample| *sample != 0.0)
        .expect("it sounds")
        / 2;
    assert!(frame <= 64 + 44, "it took {frame} frames");
    Ok(())
}

#[test]
fn dropping_the_performer_releases_notes_and_pedals() -> Result<()> {
    let (player, sent) = tapped()?;
    let performer = Performer::new(&player, [music! { @keyboard extend { a: cc(64, 127) C } }])?;
    performer.send(InputEvent::press("a".parse()?));
    eventually("the note", || sent.get().contains("pedal +60"));
    drop(performer);
    eventually("silence", || {
        sent.get()
            .split_once("+60")
            .is_some_and(|(_, rest)| rest.contains("-60") && rest.contains("lift"))
    });
    Ok(())
}

#[test]
fn a_replay_is_heard_and_recorded_as_it_goes() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let (log, midi) = (
        folder.path().join("take.csv"),
        folder.path().join("take.notes"),
    );
    fs::write(&log, "an earlier take")?;
    let (player, sent) = tapped()?;
    player.record_to(FileOutput::create(&midi, &SaveOptions::new())?)?;
    let performer = Performer::new(&player, [Keyboard::piano()])?;
    performer.record(&log)?;
    assert_eq!(fs::read_to_string(&log)?, "an earlier take");

    performer.replay(take("0+z 20+f9 30-f9 40-z 60+x 90-x"), ms(100));
    eventually("the replay", || sent.get().contains("+60 -60 +62 -62"));
    // The file is whole while the performer still lives, and the unbound key is not in it.
    let expected = take("0+z 40-z 60+x 90-x");
    eventually("the file", || {
        Performance::load(&log).is_ok_and(|read| read == expected)
    });
    drop(performer);
    player.close()?;
    let listed = fs::read_to_string(&midi)?;
    assert_eq!(
        Vec::from_iter(listed.lines().map(|line| line.split(' ').nth(2))),
        [Some("60"), Some("62")]
    );
    Ok(())
}

#[test]
fn a_panicking_action_is_reported_and_the_other_keys_play_on() -> Result<()> {
    let (player, sent) = tapped()?;
    let keys = Keyboard::piano().bind("f1", Action::run(|_| panic!("out of tune")));
    let performer = Performer::new(&player, [&keys])?;
    performer.send(InputEvent::press("f1".parse()?));
    assert_eq!(
        performer.take_error().unwrap().to_string(),
        "key `f1`: the action panicked: out of tune"
    );
    keys.press('z')?;
    eventually("the simulated press", || sent.get().contains("+60"));
    keys.close();
    eventually("the close", || sent.get().contains("-60"));
    Ok(())
}

/// The messages about one key, in their order.
fn about(sent: &str, key: u8) -> String {
    let words = sent
        .split(' ')
        .filter(|word| word.get(1..) == Some(&key.to_string()));
    words.map(|word| &word[..1]).collect()
}

#[test]
fn releasing_one_key_does_not_end_another_keys_note_of_that_pitch() -> Result<()> {
    let level_after = |words: &str| -> Result<f32> {
        let dry = SoundSettings::default()
            .font(SoundFont::builtin())
            .reverb(0.0)
            .chorus(0.0);
        let (player, mut audio) = Player::detached(Settings::default().sound(dry))?;
        let performer = Performer::new(
            &player,
            [music! { @keyboard hold extend (:church_organ) { a: G; s: G } }],
        )?;
        let mut buffer = vec![0.0_f32; 2 * 4410];
        for (_, event) in take(words).events() {
            performer.send(event);
            audio.fill(&mut buffer);
        }
        (0..30).for_each(|_| audio.fill(&mut buffer));
        Ok(buffer
            .iter()
            .fold(0.0, |peak, sample| sample.abs().max(peak)))
    };
    let (held, released) = (level_after("0+a")?, level_after("0+a 1+s 2-s 3-a")?);
    assert!(released < held / 100.0, "{released} is left of {held}");
    for words in ["0+a 1+s 2-s", "0+a 1+s 2-a"] {
        assert!(level_after(words)? > held / 2.0, "{words}");
    }
    Ok(())
}

#[test]
fn a_repeated_note_ends_before_it_starts_again_and_a_zero_velocity_ends_it() -> Result<()> {
    let (player, sent) = tapped()?;
    let performer = Performer::new(
        &player,
        [music! { @keyboard { a: T240 L/8 G G } } + Keyboard::midi()],
    )?;
    performer.send(InputEvent::press("a".parse()?));
    eventually("both notes", || about(&sent.get(), 67).len() == 4);
    assert_eq!(about(&sent.get(), 67), "+-+-");
    for velocity in [90, 0] {
        performer.send(InputEvent::midi(&[0x90, 40, velocity]).unwrap());
    }
    eventually("the release", || about(&sent.get(), 40) == "+-");
    Ok(())
}

#[test]
fn handles_can_be_shared_between_threads() {
    fn shared<T: Send + Sync + Clone + std::fmt::Debug>(_: &T) {}
    let keys = Keyboard::piano();
    shared(&(
        Buffer::new([&keys]),
        Action::stop_all(),
        Piano::new(),
        Performance::new(),
    ));
    let (player, sent) = tapped().unwrap();
    let performer = Performer::new(&player, [&keys]).unwrap();
    shared(&(
        keys,
        performer.feed(),
        Grid::new(Length::QUARTER, voice!(T90)),
    ));
    let press = InputEvent::press("x".parse().unwrap());
    let _performer = thread::spawn(move || {
        performer.send(press);
        performer
    })
    .join();
    eventually("the note", || sent.get().contains("+62"));
}

#[test]
fn a_press_and_release_that_come_together_leave_a_note() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("take.notes");
    let (player, sent) = tapped()?;
    player.record_to(FileOutput::create(&path, &SaveOptions::new())?)?;
    let performer = Performer::new(&player, [Keyboard::piano()])?;
    eventually("the clock", || player.now() > ms(50));
    take("0+z 0-z")
        .events()
        .for_each(|(_, event)| performer.send(event));
    eventually("the note", || sent.get().contains("+60 -60"));
    drop(performer);
    player.close()?;
    let listed = fs::read_to_string(&path)?;
    assert_ne!(listed.split(' ').nth(1).unwrap(), "0", "{listed}");
    Ok(())
}
