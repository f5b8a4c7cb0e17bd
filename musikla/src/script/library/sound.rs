//! Samples, fonts and saving.

use std::{
    collections::HashMap,
    path::PathBuf,
    sync::{Arc, Mutex},
};

use crate::{
    Music, Result, Voice,
    format::SaveOptions,
    script::{Builtin, Datum, FromDatum, builtins, failure, limits::spend, lock, machine::Machine},
    synth::{Sample, SoundFont},
    theory::{Fraction, Instrument, Length, Program, Time},
};

pub(super) const FUNCTIONS: &[Builtin] = builtins! { call;
    "sample"(file: String, duration: Option<Time>, len: Option<Fraction>) => {
        let length = len.map(|units| Length::try_from(call.context.unit().whole_notes() * units)).transpose()?;
        match (load_sample(call, &file)?, duration.map(|time| call.context.length_of(time)).or(length)) {
            (sample, Some(length)) => sample.lasting(length),
            (sample, None) => sample.into(),
        }
    };
    "is_sample_optimized"(file: String) => load_sample(call, &file).map(|_| true)?;
    "sfload"(path: String, alias: Option<String>, only_new: bool = false) => {
        let (name, font) = (alias.unwrap_or_else(|| path.clone()), load_font(call, &path)?);
        let loaded = call.state::<Loaded>();
        let mut aliases = lock(&loaded.aliases);
        if !(only_new && aliases.contains_key(&name)) {
            aliases.insert(name.clone(), font);
        }
        name
    };
    "sfunload"(path_or_alias: String) => drop(lock(&call.state::<Loaded>().aliases).remove(&path_or_alias));
    "setinstrument"(program: i32, bank: i32 = 0, soundfont: Option<String>) => {
        let instrument = match soundfont {
            Some(name) => load_font(call, &name)?.instrument(bank, program)?,
            None => Instrument::from(Program::new(program)?).in_bank(bank)?,
        };
        Datum::Setting(Arc::new(Voice::from(instrument)))
    };
    "save"(music: Music, outputs: Datum) => match outputs {
        Datum::List(outputs) => outputs.to_vec().into_iter().try_for_each(|output| save(call, &music, output))?,
        output => save(call, &music, output)?,
    };
};

/// Each file is read once, however often a loop names it.
#[derive(Default)]
struct Loaded {
    samples: Mutex<HashMap<PathBuf, Sample>>,
    fonts: Mutex<HashMap<PathBuf, SoundFont>>,
    aliases: Mutex<HashMap<String, SoundFont>>,
}

fn cached<T: Clone>(
    cache: &Mutex<HashMap<PathBuf, T>>,
    path: PathBuf,
    load: fn(PathBuf) -> Result<T>,
) -> Result<T> {
    let mut cache = lock(cache);
    if let Some(known) = cache.get(&path) {
        return Ok(known.clone());
    }
    spend(20_000);
    let loaded = load(path.clone())?;
    cache.insert(path, loaded.clone());
    Ok(loaded)
}

fn load_sample(machine: &Machine, file: &str) -> Result<Sample> {
    cached(
        &machine.state::<Loaded>().samples,
        machine.path(file)?,
        Sample::load,
    )
}

/// The font with this alias, or in this file.
fn load_font(machine: &Machine, name: &str) -> Result<SoundFont> {
    let loaded = machine.state::<Loaded>();
    let known = lock(&loaded.aliases).get(name).cloned();
    known.map_or_else(
        || cached(&loaded.fonts, machine.path(name)?, SoundFont::load),
        Ok,
    )
}

/// An output is a file name, or an array such as `@["song.txt", "-f", "abc"]`.
fn save(machine: &Machine, music: &Music, output: Datum) -> Result<()> {
    let words = match output {
        Datum::List(_) => Vec::from_datum(output, machine)?,
        file => vec![String::from_datum(file, machine)?],
    };
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    let (file, options) = match words.strip_prefix(&["-o"]).unwrap_or(&words) {
        [file] => (file, SaveOptions::new()),
        [file, "-f" | "--format", format] => (file, SaveOptions::new().format(format.parse()?)),
        _ => {
            return Err(failure(
                "an output is a file name, or `@[file, \"-f\", format]`",
            ));
        }
    };
    spend(20_000);
    match machine.path_to_write(file)? {
        Some(path) => music.save_with(path, &options).map(drop),
        None => Ok(()),
    }
}
