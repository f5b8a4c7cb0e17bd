//! Finding sound cards.

use cpal::{
    Device, SupportedStreamConfig,
    traits::{DeviceTrait, HostTrait},
};

use crate::{Error, ErrorKind, Result, play::find_named};

pub(super) struct Card {
    pub name: String,
    pub device: Device,
    pub config: SupportedStreamConfig,
}

impl Card {
    pub fn find(wanted: Option<&str>) -> Result<Self> {
        let device = match wanted {
            None => cpal::default_host()
                .default_output_device()
                .ok_or_else(|| {
                    Error::new(ErrorKind::Device, "there is no sound card").with_help(SAVE_INSTEAD)
                })?,
            Some(wanted) => {
                let mut devices = devices()?;
                let names: Vec<_> = devices.iter().map(name).collect();
                // ALSA's own name for a card, such as `default`, is part of many others.
                let by_driver = names
                    .iter()
                    .position(|name| name.ends_with(&format!("({wanted})")));
                devices.swap_remove(
                    by_driver.map_or_else(|| find_named(&names, wanted, "sound card"), Ok)?,
                )
            }
        };
        let name = name(&device);
        let config = device
            .default_output_config()
            .map_err(|cause| failure(&name, &cause))?;
        Ok(Self {
            name,
            device,
            config,
        })
    }

    pub fn failure(&self, cause: &dyn std::fmt::Display) -> Error {
        failure(&self.name, cause)
    }
}

const SAVE_INSTEAD: &str = "check the system's sound settings, or save the music to a .wav file";

fn failure(name: &str, cause: &dyn std::fmt::Display) -> Error {
    Error::new(
        ErrorKind::Device,
        format!("cannot open the sound card `{name}`: {cause}"),
    )
    .with_help(SAVE_INSTEAD)
}

pub(in crate::play) fn names() -> Result<Vec<String>> {
    Ok(devices()?.iter().map(name).collect())
}

fn devices() -> Result<Vec<Device>> {
    let devices = cpal::default_host().output_devices();
    devices.map(Iterator::collect).map_err(|cause| {
        Error::new(
            ErrorKind::Device,
            format!("cannot list the sound cards: {cause}"),
        )
    })
}

fn name(device: &Device) -> String {
    let Ok(description) = device.description() else {
        return "unnamed".to_owned();
    };
    match description.driver() {
        Some(driver) if driver != description.name() => {
            format!("{} ({driver})", description.name())
        }
        _ => description.name().to_owned(),
    }
}
