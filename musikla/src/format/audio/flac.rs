//! FLAC files, encoded by flacenc a frame at a time.

use std::{fmt::Display, io::Write};

use flacenc::{
    bitsink::ByteSink,
    component::{BitRepr, StreamInfo},
    config,
    error::{Verified, Verify},
    source::{Context, Fill, FrameBuf},
};

use super::pcm::Encoder;
use crate::format::staged::Staged;
use crate::{Error, ErrorKind, Result};

const FRAMES_A_BLOCK: usize = 4096;
const CHANNELS: usize = 2;
const BITS: usize = 16;

/// flacenc's own limit.
const HIGHEST_RATE: u32 = 96_000;

pub(in crate::format) struct Flac {
    config: Verified<config::Encoder>,
    info: StreamInfo,
    /// The block being encoded, and the count and checksum of all so far.
    input: (FrameBuf, Context),
    waiting: Vec<i32>,
    blocks: usize,
}

fn failed(cause: impl Display) -> Error {
    Error::new(ErrorKind::Format, format!("cannot encode FLAC: {cause}"))
}

fn bytes_of(component: &impl BitRepr) -> Result<ByteSink> {
    let mut sink = ByteSink::new();
    component.write(&mut sink).map_err(failed)?;
    Ok(sink)
}

impl Encoder for Flac {
    /// The header counts frames in 36 bits, but flacenc counts them in a `usize`.
    const MOST_FRAMES: u64 = if usize::BITS < 64 {
        u32::MAX as u64
    } else {
        (1 << 36) - 1
    };

    fn new(sample_rate: u32) -> Result<Self> {
        if sample_rate > HIGHEST_RATE {
            return Err(failed(format!(
                "a sample rate of {sample_rate} Hz is over {HIGHEST_RATE}"
            ))
            .with_help("save it as WAV"));
        }
        Ok(Self {
            config: config::Encoder::default()
                .into_verified()
                .map_err(|(_, error)| failed(error))?,
            info: StreamInfo::new(sample_rate as usize, CHANNELS, BITS).map_err(failed)?,
            input: (
                FrameBuf::with_size(CHANNELS, FRAMES_A_BLOCK).map_err(failed)?,
                Context::new(BITS, CHANNELS),
            ),
            waiting: Vec::new(),
            blocks: 0,
        })
    }

    fn header(&self) -> Result<Vec<u8>> {
        let mut info = self.info.clone();
        // The shorter last block does not count as the smallest.
        info.set_block_sizes(FRAMES_A_BLOCK, FRAMES_A_BLOCK)
            .map_err(failed)?;
        if self.blocks == 0 {
            info.set_frame_sizes(0, 0).map_err(failed)?;
        }
        info.set_md5_digest(&self.input.1.md5_digest());
        let info = bytes_of(&info)?;
        let only_metadata_block = [0x80, 0, 0, info.as_slice().len() as u8];
        Ok([b"fLaC", &only_metadata_block, info.as_slice()].concat())
    }

    fn write(&mut self, samples: &[i16], file: &mut Staged) -> Result<()> {
        for &sample in samples {
            self.waiting.push(sample.into());
            if self.waiting.len() == CHANNELS * FRAMES_A_BLOCK {
                self.flush(file)?;
            }
        }
        Ok(())
    }

    fn flush(&mut self, file: &mut Staged) -> Result<()> {
        if self.waiting.is_empty() {
            return Ok(());
        }
        self.input.fill_interleaved(&self.waiting).map_err(failed)?;
        self.waiting.clear();
        let frame =
            flacenc::encode_fixed_size_frame(&self.config, &self.input.0, self.blocks, &self.info)
                .map_err(failed)?;
        self.blocks += 1;
        self.info.update_frame_info(&frame);
        Ok(file.write_all(bytes_of(&frame)?.as_slice())?)
    }
}
