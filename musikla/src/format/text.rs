//! Text in binary files, which do not say how it is encoded.

use encoding_rs::SHIFT_JIS;

/// A name from UTF-8, Shift JIS or Windows-1252, or `None` if it is blank.
pub(super) fn name(bytes: &[u8]) -> Option<String> {
    let text = decode(bytes).replace(char::is_control, " ");
    Some(text.trim().to_owned()).filter(|text| !text.is_empty())
}

/// As [`name`], but it keeps its spaces, and `\n` ends each of its lines.
pub(super) fn lines(bytes: &[u8]) -> String {
    let text = decode(bytes).replace('\r', "\n");
    text.replace(|sign: char| sign.is_control() && sign != '\n', " ")
}

fn decode(bytes: &[u8]) -> String {
    japanese(bytes).unwrap_or_else(|| musikla_syntax::decode(bytes))
}

/// Accented Latin letters often happen to be valid Shift JIS too, but never kana or a run of
/// the common kanji.
fn japanese(bytes: &[u8]) -> Option<String> {
    if str::from_utf8(bytes).is_ok() {
        return None;
    }
    let text = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes)?;
    let has_kana = text.chars().any(|c| matches!(c, 'ぁ'..='ヿ'));
    let is_common_kanji = |lead: u8| matches!(lead, 0x88..=0x98);
    let has_kanji = bytes
        .windows(4)
        .any(|four| is_common_kanji(four[0]) && is_common_kanji(four[2]));
    (has_kana || has_kanji).then(|| text.into_owned())
}
