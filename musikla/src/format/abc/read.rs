//! Picks a tune of an ABC file.

use musikla_syntax::{abc, decode};

use crate::format::reading::{FileContent, FilePlace, FileReading, ReadFailure};

/// Also lists the `numbers` of all its tunes.
pub(in crate::format) fn read(
    file: &[u8],
    number: Option<u32>,
    numbers: &mut Vec<u32>,
) -> Result<FileReading, ReadFailure> {
    let text = decode(file);
    let start = FilePlace::Text { line: 1, column: 1 };
    let is_marked = abc::looks_like_abc(&text);
    let reading = abc::read(&text, number)
        .map_err(|failure| FilePlace::from(failure.place).fail(failure.message))?;
    // Nearly any text holds the letters of some notes, so one with no header must be faultless.
    if !is_marked && reading.notices.iter().any(|notice| notice.is_fault) {
        return Err(start.fail("it has no `X:` and `K:` fields to start a tune"));
    }
    if reading.document.parts.is_empty() {
        return Err(start.fail("the tune has no music after its header"));
    }
    numbers.extend(abc::contents(&text).iter().filter_map(|entry| entry.number));
    Ok(FileReading::new(
        FileContent::Written(reading.document),
        reading.notices,
        FilePlace::from,
    ))
}
