//! Where keys lie on a US keyboard, for inputs that report only a character or only a place.

use musikla_syntax::tables::keys::{KeyName, Stroke};

/// Runs of keys with consecutive scan codes: the first code, then plain and shifted characters.
const RUNS: [(u32, &str, &str); 4] = [
    (2, "1234567890-=", "!@#$%^&*()_+"),
    (16, "qwertyuiop[]", "QWERTYUIOP{}"),
    (30, "asdfghjkl;'`", "ASDFGHJKL:\"~"),
    (43, "\\zxcvbnm,./", "|ZXCVBNM<>?"),
];

#[rustfmt::skip]
const NAMED: [(u32, &str); 33] = [
    (1, "esc"), (14, "backspace"), (15, "tab"), (28, "enter"), (57, "space"), (58, "caps_lock"),
    (59, "f1"), (60, "f2"), (61, "f3"), (62, "f4"), (63, "f5"), (64, "f6"), (65, "f7"), (66, "f8"),
    (67, "f9"), (68, "f10"), (69, "num_lock"), (70, "scroll_lock"), (87, "f11"), (88, "f12"),
    (99, "print_screen"), (102, "home"), (103, "up"), (104, "page_up"), (105, "left"),
    (106, "right"), (107, "end"), (108, "down"), (109, "page_down"), (110, "insert"),
    (111, "delete"), (119, "pause"), (127, "menu"),
];

/// The code, plain character and shifted character of each key that types.
fn typing_keys() -> impl Iterator<Item = (u32, (char, char))> {
    RUNS.iter()
        .flat_map(|(first, plain, shifted)| (*first..).zip(plain.chars().zip(shifted.chars())))
}

pub(super) fn code_of(key: KeyName) -> Option<u32> {
    match key {
        KeyName::Named(name) => NAMED.iter().find(|row| row.1 == name).map(|row| row.0),
        KeyName::Character(typed) => typing_keys()
            .find(|(_, (plain, shifted))| typed == *plain || typed == *shifted)
            .map(|(code, _)| code),
    }
}

pub(super) fn key_at(code: u32) -> Option<KeyName> {
    let named = NAMED.iter().find(|row| row.0 == code);
    named.map(|row| KeyName::Named(row.1)).or_else(|| {
        let (_, (plain, _)) = typing_keys().find(|row| row.0 == code)?;
        Some(KeyName::Character(plain))
    })
}

/// `shift+1` for `!` and the other way round, since terminals differ in which they report.
pub(super) fn respelled(mut stroke: Stroke) -> Option<Stroke> {
    let KeyName::Character(typed) = stroke.key else {
        return None;
    };
    let (key, shift) = typing_keys().find_map(|(_, (plain, shifted))| {
        if typed == shifted {
            Some((plain, true))
        } else {
            (typed == plain && stroke.held.shift).then_some((shifted, false))
        }
    })?;
    stroke.key = KeyName::Character(key);
    stroke.held.shift = shift;
    Some(stroke)
}
