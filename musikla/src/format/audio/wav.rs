//! WAV files.

use std::io::Write;

use super::pcm::Encoder;
use crate::Result;
use crate::format::staged::Staged;

const FRAME_BYTES: u32 = 4;

/// The bytes of the header that its own size field counts.
const HEADER_BYTES: u32 = 36;

pub(in crate::format) struct Wav {
    sample_rate: u32,
    data_bytes: u32,
    buffer: Vec<[u8; 2]>,
}

impl Encoder for Wav {
    const MOST_FRAMES: u64 = ((u32::MAX - HEADER_BYTES) / FRAME_BYTES) as u64;

    fn new(sample_rate: u32) -> Result<Self> {
        Ok(Self {
            sample_rate,
            data_bytes: 0,
            buffer: Vec::new(),
        })
    }

    fn header(&self) -> Result<Vec<u8>> {
        let (integer_samples, channels, bits) = (1, 2, 16);
        let fields = [
            *b"RIFF",
            (HEADER_BYTES + self.data_bytes).to_le_bytes(),
            *b"WAVE",
            *b"fmt ",
            16_u32.to_le_bytes(),
            [integer_samples, 0, channels, 0],
            self.sample_rate.to_le_bytes(),
            (self.sample_rate * FRAME_BYTES).to_le_bytes(),
            [FRAME_BYTES as u8, 0, bits, 0],
            *b"data",
            self.data_bytes.to_le_bytes(),
        ];
        Ok(fields.concat())
    }

    fn write(&mut self, samples: &[i16], file: &mut Staged) -> Result<()> {
        self.buffer.clear();
        self.buffer
            .extend(samples.iter().map(|sample| sample.to_le_bytes()));
        self.data_bytes += 2 * samples.len() as u32;
        Ok(file.write_all(self.buffer.as_flattened())?)
    }
}
