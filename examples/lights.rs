//! An event kind and an output of your own: stage lights that change as the music is heard.
//!
//! `cargo run --release --features live --example lights`. Without a sound card the lights still run.

use musikla::{CustomEvent, Event, Output, prelude::*, theory::Time};

#[derive(Debug)]
struct Light(&'static str);

impl CustomEvent for Light {}

/// A light that is on for a bar.
fn light(colour: &'static str) -> Music {
    Music::custom(Light(colour), Length::WHOLE)
}

/// Stands for a DMX controller.
struct Desk;

impl Output for Desk {
    fn write(&mut self, event: &Event) -> musikla::Result<()> {
        if let Some(Light(colour)) = event.custom() {
            println!("{}  {colour} until {}", event.start, event.end());
        }
        Ok(())
    }

    fn finish(&mut self, end: Time) -> musikla::Result<()> {
        println!("{end}  blackout");
        Ok(())
    }
}

#[musikla::checked]
fn main() -> anyhow::Result<()> {
    let lights = Music::sequence(["amber", "red", "blue", "white"].map(light));
    let show = music! { T132 (:church_organ V90 [CM] [Am] [FM] [GM] | $lights) };

    let player = Player::new(Settings::default()).or_else(|error| {
        eprintln!("Running without sound: {error}");
        Player::silent(Settings::default())
    })?;
    player.send_to(Desk)?;
    player.play(show);
    player.wait()?;
    Ok(player.close()?)
}
