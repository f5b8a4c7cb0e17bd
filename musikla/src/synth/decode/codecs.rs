//! The seam to symphonia.

use std::{f32::consts::FRAC_1_SQRT_2, io, sync::Arc};

use symphonia::core::{
    audio::{Channels, Position},
    errors::Error,
    formats::{TrackType, probe::Hint},
    io::MediaSourceStream,
};

use super::Recording;

/// Half a gigabyte, or 25 minutes at 44.1 kHz.
const MOST_FRAMES: usize = 1 << 26;

pub(super) fn decode(bytes: Arc<[u8]>) -> Result<Recording, String> {
    let stream = MediaSourceStream::new(Box::new(io::Cursor::new(bytes)), Default::default());
    let probed = symphonia::default::get_probe().probe(
        &Hint::new(),
        stream,
        Default::default(),
        Default::default(),
    );
    let mut file = probed.map_err(|error| match error {
        Error::Unsupported(_) | Error::IoError(_) => {
            "it is not a WAV, FLAC, Ogg Vorbis or MP3 file".to_owned()
        }
        error => describe(error),
    })?;
    let track = file
        .default_track(TrackType::Audio)
        .ok_or("it holds no sound")?;
    let parameters = track
        .codec_params
        .as_ref()
        .and_then(|parameters| parameters.audio())
        .ok_or("it holds no sound")?;
    let mut decoder = symphonia::default::get_codecs()
        .make_audio_decoder(parameters, &Default::default())
        .map_err(describe)?;

    let mut recording = Recording {
        frames: Vec::new(),
        rate: parameters.sample_rate.unwrap_or(0),
    };
    // A WAV that was written to a pipe does not know its length, and claims the greatest.
    let declared = track
        .num_frames
        .filter(|&frames| frames <= MOST_FRAMES as u64);
    let (track, mut samples) = (track.id, Vec::<f32>::new());
    loop {
        let packet = match file.next_packet() {
            Ok(Some(packet)) if packet.track_id == track => packet,
            Ok(Some(_)) => continue,
            Ok(None) => break,
            Err(Error::IoError(_)) if declared.is_none() && !recording.frames.is_empty() => break,
            Err(error) => return Err(describe(error)),
        };
        let decoded = decoder.decode(&packet).map_err(describe)?;
        recording.rate = decoded.spec().rate();
        samples.resize(decoded.samples_interleaved(), 0.0);
        decoded.copy_to_slice_interleaved(&mut samples);
        mix_down(&samples, decoded.spec().channels(), &mut recording.frames);
        if recording.frames.len() > MOST_FRAMES {
            return Err(format!("it is longer than {MOST_FRAMES} frames"));
        }
    }
    if !(1_000..=768_000).contains(&recording.rate) {
        return Err(format!(
            "its rate of {} Hz is outside 1000-768000",
            recording.rate
        ));
    }
    Ok(recording)
}

fn describe(error: Error) -> String {
    match error {
        Error::IoError(_) => "it is cut short".into(),
        error => error.to_string(),
    }
}

fn mix_down(samples: &[f32], channels: &Channels, frames: &mut Vec<[f32; 2]>) {
    match channels.count() {
        0 => {}
        1 => frames.extend(samples.iter().map(|&sample| [sample; 2])),
        2 => frames.extend_from_slice(samples.as_chunks().0),
        count => {
            let weights: Vec<_> = match channels {
                Channels::Positioned(positions) => positions.iter().map(weights).collect(),
                _ => (0..count)
                    .map(|index| {
                        if index % 2 == 0 {
                            [1.0, 0.0]
                        } else {
                            [0.0, 1.0]
                        }
                    })
                    .collect(),
            };
            let mix = |frame: &[f32], side: usize| {
                frame
                    .iter()
                    .zip(&weights)
                    .map(|(sample, weight)| sample * weight[side])
                    .sum()
            };
            frames.extend(
                samples
                    .chunks(count)
                    .map(|frame| [mix(frame, 0), mix(frame, 1)]),
            );
        }
    }
}

/// How much of a loudspeaker's channel goes to the left and to the right.
fn weights(position: Position) -> [f32; 2] {
    match position {
        Position::FRONT_LEFT => [1.0, 0.0],
        Position::FRONT_RIGHT => [0.0, 1.0],
        Position::REAR_LEFT | Position::SIDE_LEFT => [FRAC_1_SQRT_2, 0.0],
        Position::REAR_RIGHT | Position::SIDE_RIGHT => [0.0, FRAC_1_SQRT_2],
        _ => [FRAC_1_SQRT_2; 2],
    }
}
