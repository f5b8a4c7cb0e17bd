//! From crossterm's events to ours.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use musikla_syntax::tables::keys::Held;

use crate::keyboard::{InputEvent, Trigger};

pub(super) fn trigger(event: &KeyEvent) -> Option<Trigger> {
    let name = match event.code {
        KeyCode::Char(character) => &character.to_string(),
        KeyCode::F(number) => &format!("f{number}"),
        KeyCode::Up => "up",
        KeyCode::Down => "down",
        KeyCode::Left => "left",
        KeyCode::Right => "right",
        KeyCode::Enter => "enter",
        KeyCode::Tab => "tab",
        KeyCode::BackTab => "shift+tab",
        KeyCode::Esc => "esc",
        KeyCode::Backspace => "backspace",
        KeyCode::Delete => "delete",
        KeyCode::Insert => "insert",
        KeyCode::Home => "home",
        KeyCode::End => "end",
        KeyCode::PageUp => "page_up",
        KeyCode::PageDown => "page_down",
        KeyCode::CapsLock => "caps_lock",
        KeyCode::NumLock => "num_lock",
        KeyCode::ScrollLock => "scroll_lock",
        KeyCode::PrintScreen => "print_screen",
        KeyCode::Pause => "pause",
        KeyCode::Menu => "menu",
        _ => return None,
    };
    // Windows reports `!` with its Shift, where other terminals report the sign alone.
    let is_shifted_sign = cfg!(windows)
        && matches!(event.code, KeyCode::Char(typed) if !typed.is_alphabetic() && typed != ' ');
    Some(name.parse::<Trigger>().ok()?.with_held(Held {
        ctrl: event.modifiers.contains(KeyModifiers::CONTROL),
        alt: event.modifiers.contains(KeyModifiers::ALT),
        shift: event.modifiers.contains(KeyModifiers::SHIFT) && !is_shifted_sign,
    }))
}

pub(super) fn mouse(event: MouseEvent) -> InputEvent {
    let (x, y) = (event.column.into(), event.row.into());
    let number = |button| match button {
        MouseButton::Left => 1,
        MouseButton::Middle => 2,
        MouseButton::Right => 3,
    };
    match event.kind {
        MouseEventKind::Down(button) => InputEvent::mouse_click(x, y, number(button), true),
        MouseEventKind::Up(button) => InputEvent::mouse_click(x, y, number(button), false),
        MouseEventKind::Drag(_) | MouseEventKind::Moved => InputEvent::mouse_move(x, y),
        MouseEventKind::ScrollUp => InputEvent::mouse_scroll(x, y, 0, 1),
        MouseEventKind::ScrollDown => InputEvent::mouse_scroll(x, y, 0, -1),
        MouseEventKind::ScrollLeft => InputEvent::mouse_scroll(x, y, -1, 0),
        MouseEventKind::ScrollRight => InputEvent::mouse_scroll(x, y, 1, 0),
    }
}
