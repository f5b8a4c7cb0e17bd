//! Renders a MIDI, ABC or other music file to WAV or FLAC.
//!
//! `cargo run --release --example render -- song.mid song.wav [FONT] [THREADS]`

use anyhow::bail;
use musikla::Music;
use musikla::format::SaveOptions;
use musikla::synth::{SoundFont, SoundSettings};

fn main() -> anyhow::Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [source, target, rest @ ..] = &arguments[..] else {
        bail!("usage: render SOURCE TARGET [FONT] [THREADS]");
    };
    let mut settings = SoundSettings::default();
    if let Some(font) = rest.first() {
        settings = settings.font(if font == "builtin" {
            SoundFont::builtin()
        } else {
            SoundFont::load(font)?
        });
    }
    if let Some(threads) = rest.get(1) {
        settings = settings.threads(threads.parse()?);
    }
    Music::load(source)?.save_with(target, &SaveOptions::new().sound(settings))?;
    Ok(())
}
