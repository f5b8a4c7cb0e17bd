//! A program written against release 0.1, with its macro syntax and a path through each module.

use std::time::Duration;

use musikla::{
    CustomEvent, Error, ErrorKind, Event, EventKind, Mark, Output,
    compose::*,
    format::{Dialect, FileOutput, Format, SaveOptions},
    keyboard::{Action, Alignment, Buffer, Grid, InputEvent, Performance, Performer, Trigger},
    play::{MidiPort, Renderer, Track},
    prelude::*,
    synth::{Audio, Decibels, SoundFont, SoundSettings},
    theory::{Chord, ChordQuality, Interval, Key, Meter, Mode, Scale, Tempo, Time, Velocity},
};

type Outcome = musikla::Result<()>;

fn keys(music: &Music) -> Vec<u8> {
    let notes = music.notes().expect("it plays");
    let key = |event: &Event| event.note().map(|note| note.pitch.midi());
    notes.iter().filter_map(key).collect()
}

#[test]
fn types_cross_threads() {
    fn is_shared<T: Clone + Send + Sync + 'static>() {}
    fn is_sent<T: Send + 'static>() {}
    is_shared::<(Music, Voice, Event, Error, Var<i32>, Track, Keyboard)>();
    is_shared::<(Settings, SoundSettings, SaveOptions, SoundFont, Audio)>();
    is_sent::<(Player, Renderer, musikla::Events, MidiPort, FileOutput)>();
}

#[test]
fn notation() -> Outcome {
    const THIRD: Pitch = pitch!(E);
    const FIFTH: Chord = chord![C5];
    fn twice(phrase: Music, by: i32) -> Music {
        music! { $phrase ($phrase + $by) }
    }
    let (lead, shift) = (voice!(:lead = :violin V90), Var::new(2));
    let piece = music! {
        S3/4 T120 L/4 K[GM] :$lead C, F =F || _B3/2 c!/2~c! ||;
        $THIRD $FIFTH r; twice(D; 12) * 2; [Am] * (E D C);
        for step in 0..2 { C + $step }; if $shift.get() > 0 { G + $shift } else { r }
    };
    let expected = [
        48, 66, 65, 70, 84, 64, 60, 67, 62, 74, 62, 74, 76, 72, 69, 60, 61, 69,
    ];
    assert_eq!(keys(&piece), expected);
    assert_eq!(keys(&music!("c'e # a comment")), [84, 76]);
    assert_eq!(keys(&abc!("X:1\nK:D\nFGc|")), [66, 67, 73]);
    assert_eq!(music! { (C D) ** 3 | E }.length()?, Length::WHOLE * 3);
    Ok(())
}

#[test]
fn music_in_plain_rust() -> Outcome {
    let note = Music::note(Pitch::MIDDLE_C, Length::QUARTER);
    let voice = Voice::from(Tempo::new(120)?).with(Meter::new(3, 4)?);
    let piece = Music::sequence([note.clone(), Music::rest(Length::QUARTER)])
        .then(note.clone().transpose(Interval::PERFECT_FIFTH))
        .alongside(note - 12)
        .forever()
        .slice(Length::QUARTER..Length::WHOLE)
        .map_notes(|note| note.marked(Mark::Accent))
        .filter(|event| !matches!(event.kind, EventKind::Rest))
        .with(voice.with(Velocity::new(80)?));
    assert_eq!(keys(&piece), [67, 60, 48]);
    assert_eq!(piece.duration()?, Time::from_millis(1500));

    let rising = Music::generate(|_| (60..).map(Pitch::from_midi));
    assert_eq!(keys(&rising.clone().take(2)), [60, 61]);
    let too_high = rising.notes().expect_err("there are 128 keys");
    assert_eq!(too_high.kind(), ErrorKind::Value);
    Ok(())
}

#[test]
fn theory_and_vocabulary() -> Outcome {
    let root: Pitch = "Eb4".parse()?;
    assert_eq!(Key::new(root, Mode::Major)?.sharps(), -3);
    assert_eq!(Scale::named(root, "dorian")?.degree(2)?, "Gb4".parse()?);
    let seventh = Chord::seventh(root, ChordQuality::Dominant)?;
    assert_eq!(seventh.name().as_deref(), Some("Eb7"));

    let line = music! { swing(staccato(scale_up(C; "major", 4)), 2) invert([CM], 1) };
    assert_eq!(keys(&line), [60, 62, 64, 65, 64, 67, 72]);
    let beat = music! { steps("kick", "x..x") euclid("snare", 1, 4) };
    assert_eq!(keys(&beat), [36, 36, 38]);
    Ok(())
}

#[derive(Debug)]
struct Flash;
impl CustomEvent for Flash {}

struct Flashes(Var<Vec<Time>>);

impl Output for Flashes {
    fn write(&mut self, event: &Event) -> Outcome {
        if let Some(Flash) = event.custom() {
            self.0.update(|times| times.push(event.start));
        }
        Ok(())
    }
}

#[test]
fn outputs() -> Outcome {
    let flash = Music::custom(Flash, Length::QUARTER);
    let piece = music! { T120 L/4 C $flash }.titled("Two beats");
    let times = Var::new(Vec::new());
    piece.write_to(&mut Flashes(times.clone()))?;
    assert_eq!(times.get(), [Time::from_millis(500)]);

    let file = tempfile::NamedTempFile::new()?.into_temp_path();
    piece.save_with(&file, &SaveOptions::new().format(Format::Notes))?;
    assert_eq!(std::fs::read_to_string(&file)?, "0 500 60 127 1\n");
    assert!(music! { ^F }.to_notation(Dialect::Script)?.contains("^F"));

    let sound = SoundSettings::default().font(SoundFont::builtin());
    let audio = piece.render(&sound.sample_rate(22_050).gain(Decibels(-3.0)))?;
    assert!(audio.frames().len() >= 22_050);
    Ok(())
}

#[test]
fn game() -> Outcome {
    let sound = SoundSettings::default().font(SoundFont::builtin());
    let (player, mut stepper) = Player::stepped(Settings::default().sound(sound))?;
    let layers = Layers::new(music! { T120 L/4 C * true }).layer(music! { e }, 0.0..1.0);
    let track = player.play(layers);
    track.set_volume(Decibels(-6.0), Duration::ZERO);
    stepper.skip(Time::from_millis(300));
    track.switch_to(music! { T120 L/4 cue("won") G }, At::NextBar);
    stepper.skip(Time::from_secs(3));

    let cue = player.notices().find_map(|notice| match notice.kind {
        NoticeKind::Cue(name) => Some((name, notice.time)),
        _ => None,
    });
    assert_eq!(cue, Some(("won".into(), Time::from_secs(2))));
    assert!(track.is_finished() && track.error().is_none());
    player.close()
}

#[test]
fn keyboards() -> Outcome {
    let shift = Var::new(0);
    let written: Keyboard = music! {
        @keyboard hold extend (V100) { a: C + $shift; ctrl+d: :violin e; up: { $shift += 1 }; }
    };
    let built = Keyboard::new().bind("s", Action::new(|_| music! { G }));
    let grid = Grid::new(Length::QUARTER, Voice::new());
    let board = written + built.with_grid(&grid, Alignment::Start);

    let held = Time::from_millis(100);
    let take = Performance::new()
        .tap(Time::ZERO, "up", held)?
        .tap(Time::from_secs(1), "a", held)?
        .tap(Time::from_secs(2), "s", held)?;
    assert_eq!(keys(&take.to_music([&board])?), [61, 67]);

    let sound = SoundSettings::default().font(SoundFont::builtin());
    let (player, mut stepper) = Player::stepped(Settings::default().sound(sound))?;
    let (performer, buffer) = (Performer::new(&player, [&board])?, Buffer::new([&board]));
    let key: Trigger = "ctrl+d".parse()?;
    buffer.start();
    performer.send(InputEvent::press(key));
    stepper.skip(held);
    performer.send(InputEvent::release(key));
    stepper.skip(held);
    buffer.stop();
    assert_eq!(keys(&buffer.to_music()), [76]);
    Ok(())
}

#[cfg(all(feature = "import", feature = "score", feature = "script"))]
#[test]
fn scripts_and_files() -> Outcome {
    use musikla::{format::Piece, script::Engine};

    let engine = Engine::new().set("by", 7).max_steps(10_000);
    let engine = engine.function("low", |music: Music| music - 12);
    let script = engine.run("$n = 2; fun up($m) => $m + $by; L/4 low(C) up(C)")?;
    assert_eq!(script.get::<u32>("n")?, 2);
    assert_eq!(keys(&script.call("up", (music! { D },))?), [69]);

    let folder = tempfile::tempdir()?;
    for name in ["a.mid", "a.abc", "a.musicxml", "a.mxl", "a.tab"] {
        let path = folder.path().join(name);
        script.music().save(&path)?;
        assert_eq!(keys(&Piece::load(&path)?.music()), [48, 67], "{name}");
    }
    Ok(())
}
