//! What the audio formats share: the music is taken down, then rendered as 16-bit stereo.

use crate::format::{options::SaveOptions, staged::Staged, writer::FormatWriter};
use crate::synth::{Progress, Take};
use crate::{Event, Result, Warning, theory::Time};

/// Stores 16-bit stereo in one file format.
pub(in crate::format) trait Encoder: Send + Sized {
    const MOST_FRAMES: u64;

    fn new(sample_rate: u32) -> Result<Self>;

    /// The file's header. It is written again at the end, and must keep its length.
    fn header(&self) -> Result<Vec<u8>>;

    /// Takes samples, left and right in turn.
    fn write(&mut self, samples: &[i16], file: &mut Staged) -> Result<()>;

    fn flush(&mut self, _file: &mut Staged) -> Result<()> {
        Ok(())
    }
}

pub(in crate::format) struct AudioFile<E> {
    take: Take,
    progress: Option<Progress>,
    encoder: E,
}

impl<E: Encoder> AudioFile<E> {
    pub fn new(options: &SaveOptions) -> Result<Self> {
        Ok(Self {
            take: Take::new(&options.sound, E::MOST_FRAMES)?,
            progress: options.progress.clone(),
            encoder: E::new(options.sound.sample_rate)?,
        })
    }
}

impl<E: Encoder> FormatWriter for AudioFile<E> {
    fn write(&mut self, event: &Event, _: &mut Staged) -> Result<()> {
        self.take.write(event)
    }

    fn finish(&mut self, end: Time, file: &mut Staged) -> Result<Vec<Warning>> {
        use std::io::{Seek, Write};

        file.write_all(&self.encoder.header()?)?;
        let mut samples = Vec::new();
        self.take.render(end, self.progress.as_ref(), |frames| {
            samples.resize(2 * frames.len(), 0);
            quantize(frames.as_flattened(), &mut samples);
            self.encoder.write(&samples, file)
        })?;
        self.encoder.flush(file)?;
        file.rewind()?;
        file.write_all(&self.encoder.header()?)?;
        Ok(Vec::new())
    }
}

/// Rounds samples that the limiter has kept within full scale.
fn quantize(samples: &[f32], rounded: &mut [i16]) {
    // Adding this leaves the nearest integer in a float's low bits. It vectorises; `round` does not.
    const SHIFT: f32 = (3 << 22) as f32;
    let (count, mut i) = (samples.len().min(rounded.len()), 0);
    while i < count {
        rounded[i] = (samples[i] * 32_768.0 + SHIFT).to_bits() as i16;
        i += 1;
    }
}
