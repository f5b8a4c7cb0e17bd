//! `-o` and the options that belong to the `-o` before them.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{ArgMatches, Args, value_parser};
use musikla::format::{Format, Paper, ScorePitch};
use musikla::synth::Decibels;
use musikla::theory::Tuning;

use crate::target::{Destination, Route, Sound, Target};

/// The targets that mean the sound card. All but the first are drivers of the Python version.
const SPEAKERS: &[&str] = &[
    "speakers",
    "alsa",
    "coreaudio",
    "dsound",
    "jack",
    "pipewire",
    "pulseaudio",
    "wasapi",
];

#[derive(Debug, Args)]
#[command(
    next_help_heading = "Outputs (an option applies to the -o before it, or to all if it comes first)"
)]
pub struct OutputArguments {
    /// A file, a file for each part as in `out/{part}.pdf`, `-` for standard output, `midi://PORT`, or `speakers` (the default)
    #[arg(short, long, value_name = "TARGET")]
    output: Vec<PathBuf>,

    /// wav, flac, mid, notes, summary, mkl, rs, abc, musicxml, mxl, ly, svg, html, pdf, tab or roll [default: by extension]
    #[arg(short, long, value_parser = format)]
    format: Vec<Kind>,

    /// Keep only this voice; on a MIDI port, put it on this channel
    #[arg(long, value_name = "NAME[:CHANNEL]", value_parser = route)]
    voice: Vec<Route>,

    /// The sound card
    #[arg(short, long, value_name = "NAME")]
    device: Vec<String>,

    /// The level, as a factor such as 0.5 or in decibels such as -6dB
    #[arg(short, long, value_parser = gain, allow_hyphen_values = true)]
    gain: Vec<Decibels>,

    /// Frames a second [default: 44100]
    #[arg(short = 'r', long, value_name = "HERTZ", value_parser = sample_rate)]
    sample_rate: Vec<u32>,

    /// The sound card's buffer
    #[arg(short = 'z', long, value_name = "FRAMES", value_parser = value_parser!(u32).range(1..))]
    buffer_size: Vec<u32>,

    /// How much reverb, from 0 to 4 [default: 1]
    #[arg(long, value_name = "AMOUNT", value_parser = amount)]
    reverb: Vec<f32>,

    /// How much chorus, from 0 to 4 [default: 1]
    #[arg(long, value_name = "AMOUNT", value_parser = amount)]
    chorus: Vec<f32>,

    /// One of the options above under its FluidSynth name, such as synth.gain=0.5
    #[arg(short, long, value_name = "KEY=VALUE", value_parser = setting)]
    setting: Vec<Sound>,

    /// The page of a score: a4 or letter
    #[arg(long, value_name = "SIZE")]
    paper: Vec<Paper>,

    /// Print transposing instruments at concert or written pitch [default: written in a part, concert in a score]
    #[arg(long, value_name = "concert|written")]
    pitch: Vec<ScorePitch>,

    /// Write a score as tablature in this tuning, by its name or its pitches
    #[arg(long)]
    tuning: Vec<Tuning>,

    /// Print .mkl or .rs as it is written, with repeats, lyrics and signs, and not as it is heard
    #[arg(long, num_args = 0, default_missing_value = "true")]
    written: Vec<bool>,

    /// Take the target for the name of a MIDI port, as midi:// does
    #[arg(short, long, num_args = 0, default_missing_value = "true")]
    port: Vec<bool>,

    /// Create the MIDI port, for other programs to connect to
    #[arg(id = "virtual", long, num_args = 0, default_missing_value = "true")]
    is_virtual: Vec<bool>,

    /// Files are always written as fast as can be, so this changes nothing
    #[arg(long = "fast", hide = true, action = clap::ArgAction::Count)]
    _fast: u8,
}

/// What `-f` names.
#[derive(Clone, Copy, Debug)]
enum Kind {
    File(Format),
    /// The Python version's name for sound, to a file or to the speakers.
    Synthesizer,
}

/// The words of the command line that belong to one `-o`.
struct Section<'a> {
    matches: &'a ArgMatches,
    first_output: usize,
    own: std::ops::Range<usize>,
}

impl Section<'_> {
    fn all<T: Clone>(&self, id: &str, values: &[T]) -> Vec<T> {
        let placed = self
            .matches
            .indices_of(id)
            .into_iter()
            .flatten()
            .zip(values);
        let applying =
            placed.filter(|(index, _)| *index < self.first_output || self.own.contains(index));
        applying.map(|(_, value)| value.clone()).collect()
    }

    fn last<T: Clone>(&self, id: &str, values: &[T]) -> Option<T> {
        self.all(id, values).pop()
    }
}

impl OutputArguments {
    pub fn names_any(&self) -> bool {
        !self.output.is_empty()
    }

    pub fn targets(&self, matches: &ArgMatches) -> Result<Vec<Target>, String> {
        let starts: Vec<usize> = matches.indices_of("output").into_iter().flatten().collect();
        let first_output = starts.first().copied().unwrap_or(usize::MAX);
        let section = |own| Section {
            matches,
            first_output,
            own,
        };
        if starts.is_empty() {
            return Ok(vec![self.target(Path::new(SPEAKERS[0]), &section(0..0))?]);
        }
        let ends = starts.iter().skip(1).copied().chain([usize::MAX]);
        let sections = starts
            .iter()
            .zip(ends)
            .map(|(start, end)| section(*start..end));
        let targets = self
            .output
            .iter()
            .zip(sections)
            .map(|(name, section)| self.target(name, &section));
        let targets = targets.collect::<Result<Vec<_>, _>>()?;
        if targets
            .iter()
            .filter(|target| matches!(target.destination, Destination::Speakers))
            .count()
            > 1
        {
            return Err("the speakers can be named only once".into());
        }
        Ok(targets)
    }

    fn target(&self, name: &Path, section: &Section<'_>) -> Result<Target, String> {
        let named = Sound {
            device: section.last("device", &self.device),
            gain: section.last("gain", &self.gain),
            sample_rate: section.last("sample_rate", &self.sample_rate),
            buffer_size: section.last("buffer_size", &self.buffer_size),
            reverb: section.last("reverb", &self.reverb),
            chorus: section.last("chorus", &self.chorus),
        };
        Ok(Target {
            destination: self.destination(name, section)?,
            sound: section
                .all("setting", &self.setting)
                .into_iter()
                .rfold(named, Sound::or),
            paper: section.last("paper", &self.paper),
            pitch: section.last("pitch", &self.pitch),
            tuning: section.last("tuning", &self.tuning),
            is_written: section.last("written", &self.written).is_some(),
            voices: section.all("voice", &self.voice),
        })
    }

    fn destination(&self, path: &Path, section: &Section<'_>) -> Result<Destination, String> {
        let name = path.to_string_lossy();
        let is_virtual = section.last("virtual", &self.is_virtual).is_some();
        let is_port = is_virtual || section.last("port", &self.port).is_some();
        if let Some(port) = name.strip_prefix("midi://").or(is_port.then_some(&name)) {
            return Ok(Destination::Port {
                name: port.to_owned(),
                is_virtual,
            });
        }
        let is_speakers = SPEAKERS.contains(&&*name);
        let format = match section.last("format", &self.format) {
            Some(Kind::File(format)) if is_speakers => {
                return Err(format!(
                    "the speakers take no format: name a file, or write `-o - -f {format}`"
                ));
            }
            _ if is_speakers => return Ok(Destination::Speakers),
            Some(Kind::File(format)) => format,
            Some(Kind::Synthesizer) => Format::of_path(path)
                .ok()
                .filter(|format| *format == Format::Flac)
                .unwrap_or(Format::Wav),
            None if name == "-" => Format::Notes,
            None => Format::of_path(path)
                .map_err(|error| format!("{error}, or name the format with -f"))?,
        };
        Ok(if name == "-" {
            Destination::Stdout(format)
        } else {
            Destination::File(path.to_owned(), format)
        })
    }
}

/// After a MIDI output, the Python version's `-v` means `--voice` and not `--variable`.
pub fn spell_out_voices(
    words: impl IntoIterator<Item = OsString>,
) -> impl Iterator<Item = OsString> {
    let (mut follows_output, mut in_midi_output, mut are_the_scripts) = (false, false, false);
    words.into_iter().map(move |word| {
        if follows_output {
            in_midi_output = word.to_string_lossy().starts_with("midi://");
        }
        follows_output = word == "-o" || word == "--output";
        are_the_scripts |= word == "--";
        if word == "-v" && in_midi_output && !are_the_scripts {
            "--voice".into()
        } else {
            word
        }
    })
}

fn format(name: &str) -> Result<Kind, musikla::Error> {
    match name {
        "fluidsynth" => Ok(Kind::Synthesizer),
        "debug" => Ok(Kind::File(Format::Notes)),
        _ => name.parse().map(Kind::File),
    }
}

fn route(text: &str) -> Result<Route, String> {
    let text = text.trim_start_matches(':');
    let Some((voice, channel)) = text.rsplit_once(':') else {
        return Ok(Route {
            voice: text.to_owned(),
            channel: None,
        });
    };
    let channel = channel
        .parse()
        .ok()
        .filter(|channel| (1..=16).contains(channel));
    Ok(Route {
        voice: voice.to_owned(),
        channel: Some(channel.ok_or("a channel is a number from 1 to 16")?),
    })
}

fn gain(text: &str) -> Result<Decibels, String> {
    let decibels = match text.to_lowercase().strip_suffix("db") {
        Some(decibels) => decibels.trim().parse().ok(),
        None => text.parse().ok().map(|factor: f32| 20.0 * factor.log10()),
    };
    let help = "expected a factor from 0 to 1000, or decibels up to 60dB";
    decibels
        .filter(|decibels| *decibels <= 60.0)
        .map(Decibels)
        .ok_or_else(|| help.into())
}

fn sample_rate(text: &str) -> Result<u32, String> {
    let hertz = text.trim_end_matches(".0").parse().ok();
    hertz
        .filter(|hertz| (16_000..=192_000).contains(hertz))
        .ok_or_else(|| "expected 16000 to 192000".into())
}

fn amount(text: &str) -> Result<f32, String> {
    text.parse()
        .ok()
        .filter(|amount| (0.0..=4.0).contains(amount))
        .ok_or_else(|| "expected 0 to 4".into())
}

/// The option that a FluidSynth setting stands for.
pub fn setting(text: &str) -> Result<Sound, String> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE")?;
    let switch = || match value.to_ascii_lowercase().as_str() {
        "1" | "yes" | "true" | "on" => Ok(1.0),
        "0" | "no" | "false" | "off" => Ok(0.0),
        _ => Err("expected 0 or 1"),
    };
    let mut sound = Sound::default();
    match key {
        "synth.gain" => sound.gain = Some(gain(value)?),
        "synth.sample-rate" => sound.sample_rate = Some(sample_rate(value)?),
        "synth.reverb.active" => sound.reverb = Some(switch()?),
        "synth.chorus.active" => sound.chorus = Some(switch()?),
        "audio.period-size" => {
            sound.buffer_size = Some(value.parse().map_err(|_| "expected a number of frames")?)
        }
        _ => {
            let known = "synth.gain, synth.sample-rate, synth.reverb.active, synth.chorus.active and audio.period-size";
            return Err(format!("`{key}` has no meaning here; {known} have"));
        }
    }
    Ok(sound)
}
