//! The numbers and strings of which a file is made. Numbers are little-endian.

use crate::format::bytes::Bytes;
use crate::format::reading::{FilePlace, ReadFailure};
use crate::format::text;

pub(super) type Read<T = ()> = Result<T, ReadFailure>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Version {
    Three,
    Four,
    Five,
    FiveOne,
}

pub(super) struct FieldStream<'a> {
    bytes: Bytes<'a>,
    pub version: Version,
    /// The track and bar being read.
    pub within: Option<(usize, usize)>,
}

pub(super) fn has_signature(file: &[u8]) -> bool {
    file.get(1..)
        .is_some_and(|rest| rest.starts_with(b"FICHIER GUITAR"))
}

impl<'a> FieldStream<'a> {
    pub fn open(file: &'a [u8]) -> Read<Self> {
        let mut fields = Self {
            bytes: Bytes::new(file),
            version: Version::Three,
            within: None,
        };
        if !has_signature(file) {
            return Err(fields
                .place()
                .fail("it does not start with `FICHIER GUITAR PRO`"));
        }
        let line = fields.padded_text(30)?.unwrap_or_default();
        fields.version = match line
            .rsplit([' ', 'v', 'L'])
            .next()
            .unwrap_or_default()
            .split_once('.')
        {
            Some(("3", _)) => Version::Three,
            Some(("4", _)) => Version::Four,
            Some(("5", "00")) => Version::Five,
            Some(("5", _)) => Version::FiveOne,
            _ => return Err(FilePlace::Byte(1).fail(format!("`{line}` is not version 3, 4 or 5"))),
        };
        Ok(fields)
    }

    pub fn place(&self) -> FilePlace {
        let byte = self.bytes.offset;
        self.within
            .map_or(FilePlace::Byte(byte), |(track, bar)| FilePlace::Bar {
                track,
                bar,
                byte,
            })
    }

    pub fn is_at_end(&self) -> bool {
        self.bytes.rest().is_empty()
    }

    pub fn since(&self, version: Version) -> bool {
        self.version >= version
    }

    fn take(&mut self, count: usize) -> Read<&'a [u8]> {
        self.bytes.take(count).ok_or_else(|| self.cut_short())
    }

    fn cut_short(&self) -> ReadFailure {
        self.place().fail("the file is cut short or damaged here")
    }

    pub fn skip(&mut self, count: usize) -> Read {
        self.take(count).map(drop)
    }

    pub fn skip_if(&mut self, is_there: bool, count: usize) -> Read {
        self.skip(if is_there { count } else { 0 })
    }

    pub fn byte(&mut self) -> Read<u8> {
        self.bytes.byte().ok_or_else(|| self.cut_short())
    }

    pub fn byte_if(&mut self, is_there: bool) -> Read<Option<u8>> {
        is_there.then(|| self.byte()).transpose()
    }

    pub fn short(&mut self) -> Read<i16> {
        self.bytes
            .array()
            .map(i16::from_le_bytes)
            .ok_or_else(|| self.cut_short())
    }

    pub fn int(&mut self) -> Read<i32> {
        self.bytes
            .array()
            .map(i32::from_le_bytes)
            .ok_or_else(|| self.cut_short())
    }

    /// A number of things that follow, each of which takes at least a byte.
    pub fn count(&mut self, things: &str) -> Read<usize> {
        let (place, count) = (self.place(), self.int()?);
        let fits = usize::try_from(count)
            .ok()
            .filter(|count| *count <= self.bytes.rest().len());
        fits.ok_or_else(|| {
            place.fail(format!(
                "the file is cut short or damaged: {count} {things} cannot follow"
            ))
        })
    }

    /// A length byte, and a field of fixed width.
    pub fn padded_text(&mut self, width: usize) -> Read<Option<String>> {
        let length = usize::from(self.byte()?).min(width);
        Ok(text::name(&self.take(width)?[..length]))
    }

    /// A size, and a field of that size that starts with a length byte.
    pub fn text(&mut self) -> Read<Option<String>> {
        let size = self.count("letters")?;
        if size > 1 {
            return self.padded_text(size - 1);
        }
        let length = self.byte()?;
        Ok(text::name(self.take(length.into())?))
    }

    /// A size, and so many bytes, which may hold several lines.
    pub fn long_text(&mut self) -> Read<String> {
        let size = self.count("letters")?;
        Ok(text::lines(self.take(size)?))
    }

    pub fn skip_texts(&mut self, count: usize) -> Read {
        (0..count).try_for_each(|_| self.text().map(drop))
    }
}
