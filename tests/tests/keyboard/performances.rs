//! Performance files.

use std::fs;

use musikla::{ErrorKind, Result, keyboard::*, prelude::*};

use crate::{ms, take};

fn load(text: &str) -> Result<Performance> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("take.csv");
    fs::write(&path, text)?;
    Performance::load(&path)
}

/// Files of version 1 must open for ever, so this text never changes.
const VERSION_1: &str = r#"# musikla performance 1
0,press,KeyStroke,"ctrl+,",
10,release,KeyStroke,"""","{""code"":40}"
20,press,KeyStroke,alt+[16],
30,press,PianoKey,60,"{""vel"":99,""status"":145}"
40,release,PianoKey,61,
50,press,MidiEvent,176 64 127,
60,press,MouseMove,,"{""x"":-1,""y"":2}"
70,release,MouseClick,,"{""x"":1,""y"":2,""button"":3}"
80,press,MouseScroll,,"{""x"":1,""y"":2,""dx"":0,""dy"":-1}"
500,end,,,
"#;

fn every_kind() -> Result<Performance> {
    let events = [
        InputEvent::press("ctrl+,".parse()?),
        InputEvent::release("\"".parse()?).with_code(40),
        InputEvent::press(Trigger::code(16).alt()),
        InputEvent::midi(&[0x91, 60, 99]).unwrap(),
        InputEvent::release(pitch!(^C).into()),
        InputEvent::midi(&[0xB0, 64, 127]).unwrap(),
        InputEvent::mouse_move(-1, 2),
        InputEvent::mouse_click(1, 2, 3, false),
        InputEvent::mouse_scroll(1, 2, 0, -1),
    ];
    Ok((0..).zip(events).fold(take("500."), |take, (n, event)| {
        take.with(ms(10 * n), event)
    }))
}

#[test]
fn every_kind_of_event_is_written_and_read() -> Result<()> {
    assert_eq!(load(VERSION_1)?, every_kind()?);
    let folder = tempfile::tempdir()?;
    every_kind()?.save(folder.path().join("take.csv"))?;
    assert_eq!(
        fs::read_to_string(folder.path().join("take.csv"))?,
        VERSION_1
    );
    Ok(())
}

#[test]
fn the_python_versions_unquoted_files_are_read() -> Result<()> {
    let text = "0,press,KeyStroke,,,\r\n1,press,KeyStroke,ctrl+,,\n2,press,KeyStroke,16,\n3,press,PianoKey,60,\n\
                4,press,a\n5,release,,\n6,press,MouseMove,,{\"x\": 3, \"y\": 4.0}\n";
    let expected =
        take("0+, 1+ctrl+, 2+[16] 3+[C4] 4+a 5-,").with(ms(6), InputEvent::mouse_move(3, 4));
    assert_eq!(load(text)?, expected);
    Ok(())
}

#[test]
fn a_file_cut_off_anywhere_keeps_its_whole_lines() {
    for length in VERSION_1.find('\n').unwrap() + 1..VERSION_1.find("500").unwrap() {
        let whole = VERSION_1[..length].matches('\n').count() - 1;
        let read = load(&VERSION_1[..length]).unwrap();
        assert!(
            read.events()
                .take(whole)
                .eq(every_kind().unwrap().events().take(whole))
        );
    }
}

#[test]
fn damage_is_named_by_its_line() {
    for (text, place, cause) in [
        ("# musikla performance 2\n", "line 1", "version `2`"),
        ("0,press,a\n-5,press,a\n", "line 2", "milliseconds"),
        ("0,push,a\n", "line 1", "neither"),
        ("0,press,KeyStroke,spcae,\n", "line 1", "no key named"),
        ("0,press,Theremin,a,\n", "line 1", "kind of event"),
        ("MThd", "line 1", "not a line"),
    ] {
        let error = load(text).unwrap_err();
        assert!(
            error.place().unwrap().ends_with(place) && error.message().contains(cause),
            "{error}"
        );
    }
    assert_eq!(
        Performance::load("no such file").unwrap_err().kind(),
        ErrorKind::Io
    );
}

struct Keys(&'static [u8]);

impl Input for Keys {
    fn start(&mut self, feed: Feed) -> Result<()> {
        for message in self
            .0
            .iter()
            .flat_map(|key| [[0x90, *key, 80], [0x80, *key, 0]])
        {
            feed.send(InputEvent::midi(&message).unwrap());
        }
        Ok(())
    }
}

#[test]
fn listening_ends_at_the_cut_off_phrase_and_leaves_it_out() -> Result<()> {
    let heard = Performance::listen(Keys(&[60, 48, 64, 48, 50, 67]), &music! { C, D, })?;
    let struck = heard.events().filter(|(_, event)| event.pressed());
    assert_eq!(
        Vec::from_iter(struck.map(|(_, event)| event.message()[1])),
        [60, 48, 64]
    );
    Ok(())
}

#[test]
fn a_file_that_a_spreadsheet_or_windows_has_saved_is_the_same_take() -> Result<()> {
    let expected = take("0+, 250-, 900.");
    for text in [
        "\u{feff}# musikla performance 1,,,,\r\n0,press,KeyStroke,\",\",,\r\n,,,,\r\n250,release,KeyStroke,\",\"\r\n900,end,,,",
        "\"# musikla performance 1\";;;;\n0;press;KeyStroke;,;\n250,0;release;KeyStroke;,;\n900;end;;;\n",
        "0\tpress\tKeyStroke\t,\t\r250\trelease\tKeyStroke\t,\t\r900\tend\t\t\t\r",
    ] {
        assert_eq!(load(text)?, expected, "{text}");
    }
    assert_eq!(load("\"1,500\",press,KeyStroke,a,\n")?, take("1500+a"));
    assert!(load("#N/A,press,KeyStroke,a,\n").is_err());
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("take.csv");
    let wide = format!("\u{feff}{VERSION_1}");
    fs::write(
        &path,
        Vec::from_iter(wide.encode_utf16().flat_map(u16::to_le_bytes)),
    )?;
    assert_eq!(Performance::load(&path)?, every_kind()?);
    Ok(())
}
