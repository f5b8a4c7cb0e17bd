//! The chunks of a SoundFont file, with every size checked against the file's own.

use std::io::{Read, Seek, SeekFrom};

/// Real fonts have about a dozen chunks in a list.
const MOST_CHUNKS: usize = 1024;

/// A font's bytes, on disk or in memory.
pub(super) trait Source: Read + Seek + Send {}

impl<T: Read + Seek + Send> Source for T {}

#[derive(Clone, Copy)]
pub(super) struct Chunk {
    /// For a list, its type.
    id: [u8; 4],
    pub start: u64,
    pub size: u64,
}

pub(super) fn read(source: &mut dyn Source, start: u64, size: u64) -> Result<Vec<u8>, String> {
    let mut bytes = vec![0; size as usize];
    source
        .seek(SeekFrom::Start(start))
        .and_then(|_| source.read_exact(&mut bytes))
        .map_err(|error| format!("it cannot be read: {error}"))?;
    Ok(bytes)
}

/// The top-level lists of a font.
pub(super) fn lists(source: &mut dyn Source) -> Result<Vec<Chunk>, String> {
    let length = source
        .seek(SeekFrom::End(0))
        .map_err(|error| format!("it cannot be read: {error}"))?;
    let head = read(source, 0, length.min(12))?;
    if length < 12 || &head[..4] != b"RIFF" || &head[8..] != b"sfbk" {
        return Err("it is not an SF2 or SF3 file".into());
    }
    let size = u64::from(u32_at(&head, 4));
    if size + 8 > length {
        return Err(format!(
            "it is cut short: it has {length} of its {} bytes",
            size + 8
        ));
    }
    children(
        source,
        Chunk {
            id: *b"sfbk",
            start: 12,
            size: size.saturating_sub(4),
        },
    )
}

pub(super) fn children(source: &mut dyn Source, list: Chunk) -> Result<Vec<Chunk>, String> {
    let (mut at, end) = (list.start, list.start + list.size);
    let mut chunks = Vec::new();
    while at + 8 <= end && chunks.len() < MOST_CHUNKS {
        let head = read(source, at, (end - at).min(12))?;
        // The format pads an odd chunk with a zero, but SF3 writers do not.
        if head[0] == 0
            && chunks
                .last()
                .is_some_and(|last: &Chunk| last.size % 2 == 1 && last.start + last.size == at)
        {
            at += 1;
            continue;
        }
        let id = |at| u32_at(&head, at).to_le_bytes();
        let mut chunk = Chunk {
            id: id(0),
            start: at + 8,
            size: u32_at(&head, 4).into(),
        };
        if chunk.start + chunk.size > end {
            let name = chunk.id.escape_ascii();
            return Err(format!(
                "its `{name}` chunk at byte {at} runs past the end of its list"
            ));
        }
        at = chunk.start + chunk.size;
        if &chunk.id == b"LIST" && chunk.size >= 4 {
            chunk = Chunk {
                id: id(8),
                start: chunk.start + 4,
                size: chunk.size - 4,
            };
        }
        chunks.push(chunk);
    }
    Ok(chunks)
}

pub(super) fn find(chunks: &[Chunk], id: &str) -> Result<Chunk, String> {
    let found = chunks.iter().find(|chunk| chunk.id == id.as_bytes());
    found
        .copied()
        .ok_or_else(|| format!("it has no `{id}` chunk"))
}

pub(super) fn u16_at(bytes: &[u8], at: usize) -> u16 {
    u16::from_le_bytes([bytes[at], bytes[at + 1]])
}

pub(super) fn u32_at(bytes: &[u8], at: usize) -> u32 {
    u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]])
}
