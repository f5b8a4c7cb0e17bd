//! The text of a performance: a version mark, then one CSV record for each event.

use std::{fs::File, io::Read, path::Path};

use musikla_syntax::{diagnostic::quoted, tables::keys::Input};

use super::Performance;
use crate::{
    Error, ErrorKind, Result,
    keyboard::{
        InputEvent, Trigger,
        event::{NOTE_OFF, NOTE_ON},
        trigger::Kind,
    },
    theory::{Pitch, Time},
};

const MARK: &str = "# musikla performance ";
const VERSION: u32 = 1;
const LARGEST_FILE: u64 = 256 << 20;
/// Between fields: ours, and those that spreadsheets save.
const SEPARATORS: [char; 3] = [',', ';', '\t'];
const LATEST_MILLISECOND: f64 = 24.0 * 3600e3;

pub(super) fn header() -> String {
    format!("{MARK}{VERSION}\n")
}

pub(super) fn end_line(time: Time) -> String {
    format!("{},end,,,\n", milliseconds(time))
}

pub(super) fn line(time: Time, event: &InputEvent) -> String {
    let [status, first, second] = event.message();
    let place = vec![("x", event.x()), ("y", event.y())];
    let (kind, data, values) = match (event.key.0, event.message) {
        (Kind::Note(key), None) => ("PianoKey", key.to_string(), vec![]),
        (Kind::Note(key), Some(_)) => {
            let values = vec![("vel", second.into()), ("status", status.into())];
            ("PianoKey", key.to_string(), values)
        }
        (_, Some(_)) => ("MidiEvent", format!("{status} {first} {second}"), vec![]),
        (Kind::Any(Input::MouseMove), _) => ("MouseMove", String::new(), place),
        (Kind::Any(Input::MouseClick), _) => (
            "MouseClick",
            String::new(),
            [place, vec![("button", event.button())]].concat(),
        ),
        (Kind::Any(Input::MouseScroll), _) => {
            let turn = vec![("dx", event.dx()), ("dy", event.dy())];
            ("MouseScroll", String::new(), [place, turn].concat())
        }
        _ => {
            let code = event.code.map(|code| ("code", code.cast_signed()));
            ("KeyStroke", event.key.to_string(), Vec::from_iter(code))
        }
    };
    let values: Vec<_> = values
        .iter()
        .map(|(name, value)| format!("\"{name}\":{value}"))
        .collect();
    let values = if values.is_empty() {
        String::new()
    } else {
        format!("{{{}}}", values.join(","))
    };
    let edge = if event.pressed { "press" } else { "release" };
    format!(
        "{},{edge},{kind},{},{}\n",
        milliseconds(time),
        quote(&data),
        quote(&values)
    )
}

fn milliseconds(time: Time) -> f64 {
    time.ticks(1_000_000) as f64 / 1000.0
}

fn quote(field: &str) -> String {
    if field.contains([',', '"']) {
        format!("\"{}\"", field.replace('"', "\"\""))
    } else {
        field.into()
    }
}

pub(super) fn read(path: &Path) -> Result<Performance> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(LARGEST_FILE + 1).read_to_end(&mut bytes))
        .map_err(|cause| Error::io("read", path, cause))?;
    if bytes.len() as u64 > LARGEST_FILE {
        return Err(damaged(format!(
            "a performance has at most {} MiB",
            LARGEST_FILE >> 20
        )));
    }
    let (mut events, mut end, mut is_marked) = (Vec::new(), Time::ZERO, false);
    for (number, whole) in (1_u64..).zip(musikla_syntax::decode(&bytes).split_inclusive('\n')) {
        let at_line = |error: Error| error.at(format_args!("line {number}"));
        let line = whole.trim_end_matches('\n');
        // A spreadsheet quotes and pads the mark and empty rows.
        let bare = line.trim_matches(|edge: char| {
            edge.is_whitespace() || edge == '"' || SEPARATORS.contains(&edge)
        });
        if let Some(version) = bare.strip_prefix(MARK) {
            check_version(version).map_err(at_line)?;
            is_marked = true;
        } else if !bare.is_empty() && !is_comment(bare) {
            match record(line, is_marked) {
                Ok((time, event)) => {
                    events.extend(event.map(|event| (time, event)));
                    end = end.max(time);
                }
                Err(_) if line == whole && number > 1 => break,
                Err(error) => return Err(at_line(error)),
            }
        }
    }
    Ok(Performance::from_iter(events).until(end))
}

/// A spreadsheet's `#N/A` or `#VALUE!` in place of a time is not one.
fn is_comment(line: &str) -> bool {
    let first = line.split(SEPARATORS).next().unwrap_or_default();
    let is_failed_cell = first == "#N/A" || (first.ends_with(['!', '?']) && !first.contains(' '));
    line.starts_with('#') && !is_failed_cell
}

fn check_version(version: &str) -> Result<()> {
    if version.trim().parse() == Ok(VERSION) {
        return Ok(());
    }
    let message = format!(
        "this performance is of version {}, and only {VERSION} is known",
        quoted(version)
    );
    Err(damaged(message).with_help("a later Musikla has written it"))
}

fn damaged(message: String) -> Error {
    Error::new(ErrorKind::Format, message)
}

fn record(line: &str, is_quoted: bool) -> Result<(Time, Option<InputEvent>)> {
    // No time holds a separator but a decimal comma, and every edge starts with a letter.
    let before_edge = line.split(char::is_alphabetic).next().unwrap_or_default();
    let separator = before_edge
        .chars()
        .rfind(|it| SEPARATORS.contains(it))
        .unwrap_or(',');
    let fields = if is_quoted || separator != ',' || line.starts_with('"') || line.contains(",\"{")
    {
        split(line, separator)
    } else {
        split_unquoted(line)
    };
    let Some([time, edge, kind, data, values]) = fields else {
        let message = format!("{} is not a line of a performance", quoted(line));
        return Err(damaged(message).with_help("a line is like `300,release,KeyStroke,ctrl+a,`"));
    };
    // Where commas separate fields, one in a number groups thousands.
    let number = time.replace(',', if separator == ',' { "" } else { "." });
    let time = match number.trim().parse::<f64>() {
        Ok(time @ 0.0..=LATEST_MILLISECOND) => {
            Time::from_ticks((time * 1000.0).round() as u64, 1_000_000)
        }
        _ => {
            return Err(damaged(format!(
                "{} is not a number of milliseconds within 24 hours",
                quoted(&time)
            )));
        }
    };
    let pressed = match edge.trim() {
        "press" => true,
        "release" => false,
        "end" => return Ok((time, None)),
        other => {
            return Err(damaged(format!(
                "{} is neither `press` nor `release`",
                quoted(other)
            )));
        }
    };
    let event = event(kind.trim(), &data, &Values(&values), pressed)?;
    Ok((time, Some(event)))
}

fn event(kind: &str, data: &str, values: &Values<'_>, pressed: bool) -> Result<InputEvent> {
    let invalid = || damaged(format!("{} is not the data of a {kind}", quoted(data)));
    let byte =
        |value: i32| u8::try_from(value).map_err(|_| damaged(format!("{value} is outside 0-255")));
    let or_zero = |name| values.number(name).map(Option::unwrap_or_default);
    let edge = |key, pressed| InputEvent {
        pressed,
        ..InputEvent::press(key)
    };
    Ok(match kind {
        "KeyStroke" | "KeyStrokePress" | "KeyStrokeRelease" => InputEvent {
            code: values.number("code")?.map(i32::cast_unsigned),
            ..edge(key(data)?, pressed)
        },
        "KeyEvent" => {
            let name = values.text("key").ok_or_else(invalid)?;
            edge(
                key(name)?,
                values.number("pressed")?.map_or(pressed, |down| down != 0),
            )
        }
        "PianoKey" => {
            let pitch = Pitch::from_midi(data.trim().parse().map_err(|_| invalid())?)?;
            match values.number("vel")? {
                None => edge(pitch.into(), pressed),
                Some(velocity) => {
                    let usual = if pressed { NOTE_ON } else { NOTE_OFF };
                    let status = values.number("status")?.map_or(Ok(usual), byte)?;
                    InputEvent::midi(&[status, pitch.midi(), byte(velocity)?])
                        .ok_or_else(invalid)?
                }
            }
        }
        "MidiEvent" => {
            let bytes: Option<Vec<u8>> = data
                .split_whitespace()
                .map(|byte| byte.parse().ok())
                .collect();
            bytes
                .and_then(|bytes| InputEvent::midi(&bytes))
                .ok_or_else(invalid)?
        }
        "MouseMove" => InputEvent::mouse_move(or_zero("x")?, or_zero("y")?),
        "MouseClick" => {
            let pressed = values.number("pressed")?.map_or(pressed, |down| down != 0);
            InputEvent::mouse_click(
                or_zero("x")?,
                or_zero("y")?,
                byte(or_zero("button")?)?,
                pressed,
            )
        }
        "MouseScroll" => {
            InputEvent::mouse_scroll(or_zero("x")?, or_zero("y")?, or_zero("dx")?, or_zero("dy")?)
        }
        _ => return Err(damaged(format!("{} is not a kind of event", quoted(kind)))),
    })
}

/// The Python version writes a key code as a bare number.
fn key(name: &str) -> Result<Trigger> {
    name.parse().or_else(|error| {
        let (held, code) = name.split_at(name.rfind('+').map_or(0, |plus| plus + 1));
        let code = code
            .trim_matches(['<', '>'])
            .parse::<u32>()
            .map_err(|_| error)?;
        format!("{held}[{code}]").parse()
    })
}

/// Five fields, quoted as RFC 4180 has it.
fn split(line: &str, separator: char) -> Option<[String; 5]> {
    let (mut fields, mut is_inside) = (vec![String::new()], false);
    let mut characters = line.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '"' if !is_inside || characters.next_if_eq(&'"').is_none() => is_inside = !is_inside,
            _ if character == separator && !is_inside => fields.push(String::new()),
            _ => fields.last_mut()?.push(character),
        }
    }
    // Spreadsheets add empty cells at the end of a row, and people leave the last one out.
    if fields.len() >= 4 && fields.iter().skip(5).all(|field| field.trim().is_empty()) {
        fields.resize(5, String::new());
    }
    fields.try_into().ok().filter(|_| !is_inside)
}

/// The Python version quotes nothing, though both the key and the values may hold commas. Its
/// early files have only a time, an edge and a key.
fn split_unquoted(line: &str) -> Option<[String; 5]> {
    let (time, rest) = line.split_once(',')?;
    let (edge, rest) = rest.split_once(',')?;
    let typed = rest
        .split_once(',')
        .filter(|(kind, _)| kind.len() > 1 && !kind.contains('+'));
    let Some((kind, rest)) = typed else {
        return Some([time, edge, "KeyStroke", rest, ""].map(String::from));
    };
    let comma = rest.find(",{\"").or_else(|| rest.rfind(','))?;
    Some([time, edge, kind, &rest[..comma], &rest[comma + 1..]].map(String::from))
}

/// A flat JSON object.
struct Values<'a>(&'a str);

impl Values<'_> {
    fn text(&self, name: &str) -> Option<&str> {
        let (_, rest) = self.0.split_once(&format!("\"{name}\""))?;
        let rest = rest.trim_start().strip_prefix(':')?.trim_start();
        match rest.strip_prefix('"') {
            Some(text) => text.split('"').next(),
            None => rest.split([',', '}']).next().map(str::trim),
        }
    }

    fn number(&self, name: &str) -> Result<Option<i32>> {
        let parse = |text: &str| match text.trim_start_matches("Button.") {
            "false" | "null" => Ok(0),
            "true" | "left" => Ok(1),
            "middle" => Ok(2),
            "right" => Ok(3),
            number => match number.parse::<f64>() {
                Ok(number) => Ok(number.round() as i32),
                Err(_) => Err(damaged(format!(
                    "`{name}` is {}, not a number",
                    quoted(text)
                ))),
            },
        };
        self.text(name).map(parse).transpose()
    }
}
