//! The usual places of a system's General MIDI font.

use std::env;
use std::path::PathBuf;

/// Fonts known to hold all of General MIDI, best first. Any other file might be a single instrument.
/// SF3 is left out: decoding an instrument takes seconds, which nobody has asked to wait for.
const NAMES: [&str; 8] = [
    "default.sf2",
    "FluidR3_GM.sf2",
    "GeneralUser-GS.sf2",
    "GeneralUser.sf2",
    "MuseScore_General_Full.sf2",
    "MuseScore_General.sf2",
    "default-GM.sf2",
    "TimGM6mb.sf2",
];

/// The files to try, in order: the user's folders come before the system's.
pub(super) fn candidates() -> impl Iterator<Item = PathBuf> {
    let data = env::var_os("XDG_DATA_HOME").map(PathBuf::from);
    let data = data.or_else(|| Some(env::home_dir()?.join(".local/share")));
    let shared = env::var_os("XDG_DATA_DIRS").filter(|folders| !folders.is_empty());
    let shared: Vec<PathBuf> = match shared {
        Some(folders) => env::split_paths(&folders).collect(),
        None => ["/usr/local/share", "/usr/share", "/opt/homebrew/share"]
            .map(PathBuf::from)
            .into(),
    };
    let unix = data.into_iter().chain(shared);
    let unix = unix.flat_map(|root| ["soundfonts", "sounds/sf2"].map(|folder| root.join(folder)));
    let macos = env::home_dir().map(|home| home.join("Library/Audio/Sounds/Banks"));
    let windows = [r"C:\ProgramData\soundfonts", r"C:\soundfonts"].map(PathBuf::from);
    (macos.into_iter().chain(unix).chain(windows))
        .filter(|folder| folder.is_absolute() && folder.is_dir())
        .flat_map(|folder| NAMES.map(|name| folder.join(name)))
        .filter(|file| file.is_file())
}
