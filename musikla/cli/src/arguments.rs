//! The command line.

mod outputs;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{CommandFactory, FromArgMatches, Parser, ValueEnum};
use musikla::theory::{Fraction, Time};

use outputs::OutputArguments;
pub use outputs::setting;

const EXAMPLES: &str = "\
Examples:
  musikla song.mkl                          play a script
  musikla song.mkl -o song.wav -o song.pdf  write sound and a score
  musikla tunes.abc --tune 3 -o tune.mid    convert a file
  musikla -c 'L/4 C E G' -o - -f notes      list the notes of some code
  musikla                                   open the prompt";

/// Plays, converts and engraves Musikla scripts and music files.
#[derive(Debug, Parser)]
#[command(name = "musikla", version, after_help = EXAMPLES)]
pub struct Arguments {
    /// A script, or a MIDI, ABC, MusicXML or Guitar Pro file; `-` is standard input
    pub file: Option<PathBuf>,

    /// Run this code, after FILE if there is one
    #[arg(short, long, allow_hyphen_values = true)]
    pub code: Option<String>,

    /// Import a module before the script runs
    #[arg(short, long = "import", value_name = "MODULE")]
    pub imports: Vec<String>,

    /// Give the script a text, as `$sys\vars::NAME`
    #[arg(short, long = "variable", num_args = 2, value_names = ["NAME", "VALUE"], allow_hyphen_values = true)]
    pub variables: Vec<String>,

    /// Use an SF2 or SF3 file, or the built-in sounds
    #[arg(long, value_name = "FILE|builtin")]
    pub soundfont: Option<PathBuf>,

    /// Take only the first seconds of the music
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub duration: Option<Time>,

    /// Take the tune with this X: number from an ABC file
    #[arg(long, value_name = "N")]
    pub tune: Option<u32>,

    /// Read scripts as the Python version did: `C` is key 48
    #[arg(long)]
    pub legacy: bool,

    /// Only report mistakes and lints; play and write nothing
    #[arg(long)]
    pub check: bool,

    /// Reload and rewrite the outputs whenever the file is saved
    #[arg(long, requires = "file")]
    pub watch: bool,

    /// List names that other options and scripts take
    #[arg(long, value_name = "WHAT", conflicts_with_all = ["file", "code"])]
    pub list: Option<Listing>,

    /// Read settings from this file instead of ~/musikla.ini
    #[arg(long, value_name = "FILE", env = "MUSIKLA_CONFIG")]
    pub config: Option<PathBuf>,

    /// Print each event on standard error
    #[arg(long)]
    pub print_events: bool,

    /// Print how long each stage took on standard error
    #[arg(long)]
    pub profile: bool,

    /// Flags of the Python version that change nothing here
    #[arg(long = "traceback", alias = "skip-parser-cache", hide = true, action = clap::ArgAction::Count)]
    _traceback: u8,

    /// Play the script's keyboards from this MIDI port too
    #[arg(long, value_name = "PORT", help_heading = "Keyboards")]
    pub midi: Option<String>,

    /// Take keys and mouse from every window, not only from this terminal
    #[arg(long, help_heading = "Keyboards")]
    pub global_keys: bool,

    /// Print lines of text instead of drawing a screen
    #[arg(long, help_heading = "Keyboards")]
    pub plain: bool,

    /// Log what is played as a performance file
    #[arg(
        long,
        value_name = "FILE",
        conflicts_with = "watch",
        help_heading = "Keyboards"
    )]
    pub record: Option<PathBuf>,

    /// Take only the script's own music, and wait for no keys
    #[arg(long, conflicts_with_all = ["global_keys", "record"], help_heading = "Keyboards")]
    pub no_keyboards: bool,

    #[command(flatten)]
    outputs: OutputArguments,

    /// Texts for the script, as `$sys\args`
    #[arg(last = true, value_name = "ARGUMENTS", help_heading = "Arguments")]
    pub script_arguments: Vec<String>,

    /// What `-o` and its options ask for. With no `-o`, the speakers.
    #[arg(skip)]
    pub targets: Vec<crate::target::Target>,
}

/// What `--list` can list.
#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Listing {
    /// Sound cards, for --device
    Devices,
    /// MIDI ports, for midi://
    Ports,
    /// MIDI ports, for --midi
    Inputs,
    /// The predefined voices
    Instruments,
    /// The named tunings, for --tuning
    Tunings,
    /// The names that every script starts with
    Functions,
}

impl Arguments {
    /// Reads a command line, whose first word is the program's name.
    pub fn read(words: impl IntoIterator<Item = OsString>) -> Result<Self, clap::Error> {
        let matches = Self::command().try_get_matches_from(outputs::spell_out_voices(words))?;
        let mut arguments = Self::from_arg_matches(&matches)?;
        arguments.targets = arguments.outputs.targets(&matches).map_err(wrong_call)?;
        Ok(arguments)
    }

    /// Whether the command line names an output itself.
    pub fn has_outputs(&self) -> bool {
        self.outputs.names_any()
    }
}

/// An error that ends the program with status 2.
pub fn wrong_call(message: impl std::fmt::Display) -> clap::Error {
    Arguments::command().error(ErrorKind::InvalidValue, message)
}

fn seconds(text: &str) -> Result<Time, String> {
    let time = text
        .parse()
        .ok()
        .and_then(|seconds| Time::try_from(Fraction::from_f64(seconds).ok()?).ok());
    time.ok_or_else(|| "expected a number of seconds, such as 30 or 2.5".to_owned())
}
