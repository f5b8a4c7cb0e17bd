//! The one listener that rdev allows a process.

use std::{
    sync::{Arc, LazyLock, Weak, mpsc},
    thread,
};

use musikla_syntax::tables::keys::{Held, KeyName, Stroke};
use rdev::{Button, Event, EventType, Key};

use super::Feed;
use crate::{
    Error, ErrorKind, Result, Var,
    keyboard::{InputEvent, Kind, Trigger, position},
};

#[derive(Debug)]
pub(super) struct Subscriber {
    pub feed: Feed,
    /// Scan codes, each with the key that it is to be reported as.
    pub names: Vec<(u32, Trigger)>,
}

impl Subscriber {
    fn send(&self, mut event: InputEvent) {
        let named = self
            .names
            .iter()
            .rfind(|(code, _)| event.code == Some(*code));
        if let (Some((_, name)), Kind::Stroke(Stroke { held, .. }) | Kind::Code(held, _)) =
            (named, event.key.0)
        {
            event.key = name.with_held(held);
        }
        self.feed.send(event);
    }
}

#[derive(Default)]
struct Hub {
    feeds: Vec<Weak<Subscriber>>,
    is_listening: bool,
}

static HUB: LazyLock<Var<Hub>> = LazyLock::new(Var::default);

fn feeds() -> Vec<Arc<Subscriber>> {
    HUB.update(|hub| {
        hub.feeds.retain(|feed| feed.strong_count() > 0);
        hub.feeds.iter().filter_map(Weak::upgrade).collect()
    })
}

/// Sends the desktop's events to `feed` for as long as it lives.
pub(super) fn subscribe(feed: &Arc<Subscriber>) -> Result<()> {
    let was_listening = HUB.update(|hub| {
        hub.feeds.push(Arc::downgrade(feed));
        std::mem::replace(&mut hub.is_listening, true)
    });
    if was_listening {
        return Ok(());
    }
    // A slow action must not hold up the system's hook, which every window waits for.
    let (sender, events) = mpsc::channel();
    thread::Builder::new()
        .name("musikla desktop".into())
        .spawn(move || {
            let mut desktop = Desktop::default();
            events.iter().for_each(|event| desktop.hear(&event));
        })?;
    thread::Builder::new()
        .name("musikla hook".into())
        .spawn(move || {
            let cause = rdev::listen(move |event| drop(sender.send(event))).err();
            HUB.update(|hub| hub.is_listening = false);
            let cause = cause.map_or("it has stopped".into(), |cause| format!("{cause:?}"));
            let error = Error::new(
                ErrorKind::Device,
                format!("cannot listen to every window: {cause}"),
            )
            .with_help("Linux needs an X11 display, and macOS the Accessibility permission");
            feeds()
                .iter()
                .for_each(|subscriber| subscriber.feed.fail(error.clone()));
        })?;
    Ok(())
}

#[derive(Default)]
struct Desktop {
    /// The modifier keys that are down. The left and right ones come up separately.
    modifiers: Vec<Key>,
    mouse: (i32, i32),
}

impl Desktop {
    fn hear(&mut self, event: &Event) {
        let Some(event) = self.translate(event) else {
            return;
        };
        let quits = event.pressed()
            && "ctrl+alt+shift+c"
                .parse()
                .is_ok_and(|quit: Trigger| quit == event.key());
        for subscriber in feeds() {
            if quits {
                subscriber.feed.quit()
            } else {
                subscriber.send(event)
            }
        }
    }

    fn translate(&mut self, event: &Event) -> Option<InputEvent> {
        let (x, y) = self.mouse;
        let click = |button, pressed| {
            let number = match button {
                Button::Left => 1,
                Button::Middle => 2,
                Button::Right => 3,
                // X11 reports the wheel as buttons too.
                Button::Unknown(4..=7) if cfg!(target_os = "linux") => return None,
                Button::Unknown(number) => number.max(4),
            };
            Some(InputEvent::mouse_click(x, y, number, pressed))
        };
        match event.event_type {
            EventType::KeyPress(key) => self.key(key, event.name.as_deref(), true),
            EventType::KeyRelease(key) => self.key(key, None, false),
            EventType::ButtonPress(button) => click(button, true),
            EventType::ButtonRelease(button) => click(button, false),
            EventType::MouseMove { x, y } => {
                self.mouse = (x as i32, y as i32);
                Some(InputEvent::mouse_move(x as i32, y as i32))
            }
            EventType::Wheel { delta_x, delta_y } => Some(InputEvent::mouse_scroll(
                x,
                y,
                delta_x as i32,
                delta_y as i32,
            )),
        }
    }

    fn key(&mut self, key: Key, typed: Option<&str>, pressed: bool) -> Option<InputEvent> {
        // rdev calls the right Alt key AltGr on every layout, and on X11 has no name for the right Super.
        const ALT: [Key; 2] = [Key::Alt, Key::AltGr];
        const CTRL: [Key; 2] = [Key::ControlLeft, Key::ControlRight];
        const SHIFT: [Key; 2] = [Key::ShiftLeft, Key::ShiftRight];
        const SUPER: [Key; 2] = [
            Key::MetaLeft,
            if cfg!(target_os = "linux") {
                Key::Unknown(134)
            } else {
                Key::MetaRight
            },
        ];
        if [ALT, CTRL, SHIFT, SUPER].as_flattened().contains(&key) {
            self.modifiers.retain(|held| *held != key);
            self.modifiers.extend(pressed.then_some(key));
            return None;
        }
        let any = |keys: &[Key]| keys.iter().any(|key| self.modifiers.contains(key));
        if pressed && any(&SUPER) {
            // A shortcut of the desktop.
            return None;
        }
        let held = Held {
            ctrl: any(&CTRL),
            alt: any(&ALT),
            shift: any(&SHIFT),
        };
        let code = code(key)?;
        let typed = typed.and_then(|typed| Stroke::parse(typed).ok());
        let stroke = match (position::key_at(code), typed) {
            // A shifted sign is named by itself, as a terminal names it.
            (Some(KeyName::Character(_)) | None, Some(typed)) => {
                let is_letter =
                    matches!(typed.key, KeyName::Character(letter) if letter.is_alphabetic());
                let shift = held.shift && is_letter;
                Some(Stroke {
                    held: Held { shift, ..held },
                    key: typed.key,
                })
            }
            (key, _) => key.map(|key| Stroke { held, key }),
        };
        let trigger = Trigger(stroke.map_or(Kind::Code(held, code), Kind::Stroke));
        let edge = if pressed {
            InputEvent::press
        } else {
            InputEvent::release
        };
        Some(edge(trigger).with_code(code))
    }
}

/// The PC scan code of a key.
fn code(key: Key) -> Option<u32> {
    #[allow(clippy::enum_glob_use, reason = "the table names nearly every key")]
    use Key::*;
    #[rustfmt::skip]
    const RUNS: [(u32, &[Key]); 9] = [
        (1, &[Escape, Num1, Num2, Num3, Num4, Num5, Num6, Num7, Num8, Num9, Num0, Minus, Equal, Backspace]),
        (15, &[Tab, KeyQ, KeyW, KeyE, KeyR, KeyT, KeyY, KeyU, KeyI, KeyO, KeyP, LeftBracket, RightBracket, Return]),
        (30, &[KeyA, KeyS, KeyD, KeyF, KeyG, KeyH, KeyJ, KeyK, KeyL, SemiColon, Quote, BackQuote]),
        (43, &[BackSlash, KeyZ, KeyX, KeyC, KeyV, KeyB, KeyN, KeyM, Comma, Dot, Slash, ShiftRight, KpMultiply]),
        (57, &[Space, CapsLock, F1, F2, F3, F4, F5, F6, F7, F8, F9, F10, NumLock, ScrollLock]),
        (71, &[Kp7, Kp8, Kp9, KpMinus, Kp4, Kp5, Kp6, KpPlus, Kp1, Kp2, Kp3, Kp0, KpDelete]),
        (86, &[IntlBackslash, F11, F12]),
        (96, &[KpReturn, ControlRight, KpDivide, PrintScreen]),
        (102, &[Home, UpArrow, PageUp, LeftArrow, RightArrow, End, DownArrow, PageDown, Insert, Delete]),
    ];
    match key {
        Pause => Some(119),
        // X11 numbers its keys eight above their scan codes.
        Unknown(code) if cfg!(target_os = "linux") => code.checked_sub(8),
        _ => RUNS.iter().find_map(|(first, keys)| {
            (*first..)
                .zip(*keys)
                .find_map(|(code, known)| (*known == key).then_some(code))
        }),
    }
}
