//! Finds the score in an `.mxl` archive.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::tree;
use crate::format::load::MAX_SIZE;
use crate::format::reading::{FilePlace, ReadFailure};

const CONTAINER: &str = "META-INF/container.xml";

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub(in crate::format) fn is_archive(file: &[u8]) -> bool {
    file.starts_with(b"PK\x03\x04")
}

pub(super) fn score(file: &[u8]) -> Result<Vec<u8>, ReadFailure> {
    let mut archive = ZipArchive::new(Cursor::new(file)).map_err(|error| {
        FilePlace::Byte(file.len()).fail(format!("the archive is damaged or cut short ({error})"))
    })?;
    let is_score = |name: &str| {
        let is_hidden = name.starts_with("META-INF") || name.starts_with("__MACOSX");
        !is_hidden && (name.ends_with(".xml") || name.ends_with(".musicxml"))
    };
    let index = named_by_container(&mut archive)
        .or_else(|| {
            (0..archive.len()).find(|&index| archive.name_for_index(index).is_some_and(is_score))
        })
        .ok_or_else(|| FilePlace::Byte(0).fail("the archive holds no MusicXML score"))?;
    unpack(&mut archive, index)
}

fn named_by_container(archive: &mut Archive<'_>) -> Option<usize> {
    let index = archive.index_for_name(CONTAINER)?;
    let text = tree::prepare(&unpack(archive, index).ok()?).ok()?;
    let container = tree::parse(&text).ok()?;
    archive.index_for_name(
        container
            .descendants()
            .find_map(|node| node.attribute("full-path"))?,
    )
}

fn unpack(archive: &mut Archive<'_>, index: usize) -> Result<Vec<u8>, ReadFailure> {
    let entry = archive.by_index(index).map_err(|error| {
        FilePlace::Byte(0).fail(format!("the score cannot be unpacked ({error})"))
    })?;
    let place = FilePlace::Byte(entry.header_start() as usize);
    let mut bytes = Vec::new();
    // The size that the archive declares may lie, so count what comes out.
    let unpacked = entry.take(MAX_SIZE as u64 + 1).read_to_end(&mut bytes);
    unpacked
        .map_err(|error| place.fail(format!("the score in the archive is damaged ({error})")))?;
    if bytes.len() > MAX_SIZE {
        return Err(place.fail(format!(
            "the score unpacks to more than the limit of {} MB",
            MAX_SIZE >> 20
        )));
    }
    Ok(bytes)
}
