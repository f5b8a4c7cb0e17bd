//! What runs on a sound card's thread: the renderer, in the card's rate, format and channels.

use std::sync::{Arc, Mutex};

use cpal::{
    BufferSize, FromSample, I24, OutputCallbackInfo, SampleFormat, SizedSample, Stream,
    StreamConfig, U24, traits::DeviceTrait,
};

use super::Card;
use crate::{
    Result,
    play::{Renderer, hub::lock, resampler::Resampler},
};

/// The frames that are converted at a time.
const CHUNK: usize = 256;

/// Where the renderer waits between two streams, and where a stream leaves word of its fault.
pub(super) struct Dock {
    renderer: Mutex<Option<Renderer>>,
    pub fault: Mutex<Option<cpal::Error>>,
}

impl Dock {
    pub fn new(renderer: Renderer) -> Arc<Self> {
        Arc::new(Self {
            renderer: Mutex::new(Some(renderer)),
            fault: Mutex::default(),
        })
    }
}

/// Owns the renderer for as long as its stream lives, so that a callback takes no lock.
struct Callback {
    renderer: Option<Renderer>,
    dock: Arc<Dock>,
    resampler: Resampler,
    config: StreamConfig,
}

impl Drop for Callback {
    fn drop(&mut self) {
        *lock(&self.dock.renderer) = self.renderer.take();
    }
}

impl Callback {
    fn fill<T: SizedSample + FromSample<f32>>(
        &mut self,
        samples: &mut [T],
        info: &OutputCallbackInfo,
    ) {
        let Some(renderer) = &mut self.renderer else {
            return;
        };
        let channels = usize::from(self.config.channels.max(1));
        let ratio = f64::from(renderer.sample_rate()) / f64::from(self.config.sample_rate);
        let times = info.timestamp();
        let latency = times.playback.saturating_duration_since(times.callback);
        renderer
            .clock
            .request(((samples.len() / channels) as f64 * ratio) as u64, latency);
        let mut stereo = [[0.0; 2]; CHUNK];
        for chunk in samples.chunks_mut(CHUNK * channels) {
            let stereo = &mut stereo[..chunk.len() / channels];
            self.resampler.write(renderer, ratio, stereo);
            for (frame, &[left, right]) in chunk.chunks_exact_mut(channels).zip(&*stereo) {
                match frame {
                    [first, second, others @ ..] => {
                        (*first, *second) = (T::from_sample(left), T::from_sample(right));
                        others.fill(T::EQUILIBRIUM);
                    }
                    mono => mono.fill(T::from_sample(0.5 * (left + right))),
                }
            }
        }
    }
}

pub(super) fn build(card: &Card, size: BufferSize, dock: &Arc<Dock>) -> Result<Stream> {
    let build = match card.config.sample_format() {
        SampleFormat::F32 => build_as::<f32>,
        SampleFormat::F64 => build_as::<f64>,
        SampleFormat::I8 => build_as::<i8>,
        SampleFormat::I16 => build_as::<i16>,
        SampleFormat::I24 => build_as::<I24>,
        SampleFormat::I32 => build_as::<i32>,
        SampleFormat::I64 => build_as::<i64>,
        SampleFormat::U8 => build_as::<u8>,
        SampleFormat::U16 => build_as::<u16>,
        SampleFormat::U24 => build_as::<U24>,
        SampleFormat::U32 => build_as::<u32>,
        SampleFormat::U64 => build_as::<u64>,
        format => return Err(card.failure(&format_args!("it takes only {format} samples"))),
    };
    let Some(renderer) = lock(&dock.renderer).take() else {
        return Err(card.failure(&"the last card has not let go yet"));
    };
    let config = StreamConfig {
        buffer_size: size,
        ..card.config.config()
    };
    let callback = Callback {
        renderer: Some(renderer),
        dock: Arc::clone(dock),
        resampler: Resampler::default(),
        config,
    };
    build(card, callback).map_err(|cause| card.failure(&cause))
}

fn build_as<T: SizedSample + FromSample<f32>>(
    card: &Card,
    mut callback: Callback,
) -> Result<Stream, cpal::Error> {
    let dock = Arc::clone(&callback.dock);
    let on_error = move |error: cpal::Error| {
        use cpal::ErrorKind::{DeviceChanged, RealtimeDenied, Xrun};
        // After these the stream plays on, so its thread must not be held up by a lock.
        if !matches!(error.kind(), DeviceChanged | RealtimeDenied | Xrun) {
            let mut fault = lock(&dock.fault);
            if !fault.as_ref().is_some_and(is_fatal) {
                *fault = Some(error);
            }
        }
    };
    let config = callback.config;
    let on_data = move |samples: &mut [T], info: &OutputCallbackInfo| callback.fill(samples, info);
    card.device
        .build_output_stream(config, on_data, on_error, None)
}

pub(super) fn is_fatal(error: &cpal::Error) -> bool {
    use cpal::ErrorKind::{DeviceNotAvailable, HostUnavailable, StreamInvalidated};
    matches!(
        error.kind(),
        DeviceNotAvailable | HostUnavailable | StreamInvalidated
    )
}
