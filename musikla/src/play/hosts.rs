//! The renderer as other audio libraries want it.

#[cfg(feature = "kira")]
mod for_kira {
    use std::convert::Infallible;

    use kira::{
        Frame,
        info::Info,
        sound::{Sound, SoundData},
    };

    use crate::play::{Renderer, resampler::Resampler};

    const CHUNK: usize = 128;

    /// Plays until the player is dropped, resampled if kira runs at another rate.
    impl SoundData for Renderer {
        type Error = Infallible;
        type Handle = ();

        fn into_sound(self) -> Result<(Box<dyn Sound>, ()), Infallible> {
            Ok((Box::new(Playing(self, Resampler::default())), ()))
        }
    }

    struct Playing(Renderer, Resampler);

    impl Sound for Playing {
        fn process(&mut self, out: &mut [Frame], dt: f64, _: &Info) {
            let Self(renderer, resampler) = self;
            let ratio = f64::from(renderer.sample_rate()) * dt;
            renderer
                .clock
                .request_piece((out.len() as f64 * ratio) as u64);
            let mut stereo = [[0.0; 2]; CHUNK];
            for chunk in out.chunks_mut(CHUNK) {
                resampler.write(renderer, ratio, &mut stereo[..chunk.len()]);
                for (frame, [left, right]) in chunk.iter_mut().zip(stereo) {
                    *frame = Frame::new(left, right);
                }
            }
        }

        fn finished(&self) -> bool {
            self.0.is_finished()
        }
    }
}

#[cfg(feature = "rodio")]
mod for_rodio {
    use std::time::Duration;

    use rodio::{ChannelCount, SampleRate, Source};

    use crate::play::Renderer;

    /// Plays until the player is dropped.
    impl Source for Renderer {
        fn current_span_len(&self) -> Option<usize> {
            None
        }

        fn channels(&self) -> ChannelCount {
            const { ChannelCount::new(2).unwrap() }
        }

        fn sample_rate(&self) -> SampleRate {
            SampleRate::new(Renderer::sample_rate(self)).unwrap_or(SampleRate::MIN)
        }

        fn total_duration(&self) -> Option<Duration> {
            None
        }
    }
}
