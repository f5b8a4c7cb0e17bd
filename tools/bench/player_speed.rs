//! What the player costs beside bare rustysynth, how soon it answers, and its memory over an hour.
//!
//! `cargo run --release --example player_speed -- FONT.sf2`

use std::{
    alloc::System,
    env,
    fs::File,
    sync::Arc,
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, Result};
use cpu_time::ProcessTime;
use musikla::{
    prelude::*,
    synth::{SoundFont, SoundSettings},
    theory::Time,
};
use rustysynth::{Synthesizer, SynthesizerSettings};
use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};

#[global_allocator]
static HEAP: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const RATE: u32 = 44_100;
const BLOCK: usize = 64;
const BUFFER: usize = 1024;
const WARM_UP: u32 = 40;
/// Four seconds, which is two bars.
const BUFFERS: u32 = 172;
const ROUNDS: usize = 3;

/// Twelve parts.
fn dense() -> Music {
    let bar = music! {
        [CEG] * 4 | :string_ensemble_1 [C,E,G,C]4 | :electric_bass_finger (C,,/2 G,,/2) * 4
        | :acoustic_guitar_steel (E,/2 G,/2) * 4 | :brass_section ([G,CE] r) * 2 | :flute (c/2 e/2) * 4
        | :choir_aahs [CEG]4 | :vibraphone c e g e | :church_organ [C,E,G,]4
        | :drums (^F,,/4 * 16 | (C,, D,,) * 2) | :violin G c e c | :cello G,,2 C,2
    };
    music! { T120 L/4 V80 ($bar ($bar + 5)) * true }
}

fn sparse() -> Music {
    music! { T120 L/4 V80 (G c e c | [G,,C,]4) * true }
}

/// The share of one core that the whole process takes while `fill` is called in real time.
fn load(mut fill: impl FnMut()) -> f64 {
    let period = Duration::from_secs(BUFFER as u64) / RATE;
    let start = Instant::now();
    let mut run = |buffers: std::ops::Range<u32>| {
        let cpu = ProcessTime::now();
        for index in buffers {
            fill();
            thread::sleep((start + period * (index + 1)).saturating_duration_since(Instant::now()));
        }
        cpu.elapsed()
    };
    run(0..WARM_UP);
    run(WARM_UP..WARM_UP + BUFFERS).div_duration_f64(period * BUFFERS)
}

fn player_load(music: &Music, sound: &SoundSettings) -> Result<f64> {
    let (player, mut audio) = Player::detached(Settings::default().sound(sound.clone()))?;
    let track = player.play(music);
    let mut buffer = [0.0; 2 * BUFFER];
    // Both sides start with their instruments loaded.
    while !player
        .notices()
        .any(|notice| matches!(notice.kind, NoticeKind::Started))
    {
        thread::sleep(Duration::from_millis(20));
        audio.fill(&mut buffer);
    }
    let share = load(|| {
        audio.fill(&mut buffer);
        player.notices().for_each(drop);
    });
    track.error().map_or(Ok(share), |error| Err(error.into()))
}

/// One synthesizer with a channel for each part, fed from a list that was made beforehand.
fn bare_load(music: &Music, font: &Arc<rustysynth::SoundFont>, has_effects: bool) -> Result<f64> {
    let mut settings = SynthesizerSettings::new(RATE as i32);
    (
        settings.block_size,
        settings.maximum_polyphony,
        settings.enable_reverb_and_chorus,
    ) = (BLOCK, 256, has_effects);
    let mut synthesizer = Synthesizer::new(font, &settings)?;
    let (mut instruments, mut switches) = (Vec::new(), Vec::new());
    for event in music.clone().take(Time::from_secs(10)).notes()? {
        let (note, instrument) = (
            event.note().context("not a note")?,
            event.context.instrument(),
        );
        if !instruments.contains(instrument) {
            instruments.push(instrument.clone());
        }
        let place = instruments
            .iter()
            .position(|other| other == instrument)
            .unwrap_or_default() as i32;
        let channel = if instrument.is_percussion() {
            9
        } else {
            place + i32::from(place >= 9)
        };
        synthesizer.process_midi_message(
            channel,
            0xC0,
            i32::from(instrument.program().get()) - 1,
            0,
        );
        let block =
            |time: Time| (time.as_secs_f64() * f64::from(RATE) / BLOCK as f64).round() as u64;
        switches.push((
            block(event.start),
            note.velocity.get(),
            channel,
            note.pitch.midi(),
        ));
        switches.push((block(event.end()), 0, channel, note.pitch.midi()));
    }
    switches.sort_unstable();
    let (mut switches, mut block) = (switches.into_iter().peekable(), 0);
    let (mut left, mut right) = ([0.0; BLOCK], [0.0; BLOCK]);
    Ok(load(|| {
        for _ in 0..BUFFER / BLOCK {
            while let Some((_, velocity, channel, key)) =
                switches.next_if(|switch| switch.0 <= block)
            {
                synthesizer.note_on(channel, key.into(), velocity.into());
            }
            synthesizer.render(&mut left, &mut right);
            block += 1;
        }
    }))
}

/// The longest of twenty waits from `play` until the audio side has the first sound.
fn slowest_start(sound: &SoundSettings) -> Result<Duration> {
    let mut slowest = Duration::ZERO;
    for _ in 0..20 {
        let (player, mut audio) = Player::detached(Settings::default().sound(sound.clone()))?;
        let (start, mut buffer) = (Instant::now(), [0.0; 2 * BLOCK]);
        player.play(music! { C });
        while buffer == [0.0; 2 * BLOCK] {
            thread::sleep(Duration::from_micros(50));
            audio.fill(&mut buffer);
        }
        slowest = slowest.max(start.elapsed());
    }
    Ok(slowest)
}

/// The heap's size after ten minutes and after sixty, with a stinger and a switch in each.
fn heap_over_an_hour(sound: &SoundSettings) -> Result<[usize; 2]> {
    let (player, mut stepper) =
        Player::stepped(Settings::default().sound(sound.clone().sample_rate(16_000)))?;
    let (track, endless) = (
        player.play(sparse()),
        player.play(Music::generate(|_| (0..).map(|n| music! { C/4 } + n % 24))),
    );
    let mut sizes = Vec::new();
    for _ in 0..60 {
        track.stinger(music! { c/4 }, At::NextBeat);
        track.switch_to(sparse(), At::NextBar.fade(Duration::from_secs(1)));
        stepper.skip(Time::from_secs(60));
        player.notices().for_each(drop);
        let heap = HEAP.stats();
        sizes.push(heap.bytes_allocated - heap.bytes_deallocated);
    }
    endless
        .error()
        .map_or(Ok([sizes[9], sizes[59]]), |error| Err(error.into()))
}

fn main() -> Result<()> {
    let path = env::args_os()
        .nth(1)
        .context("usage: player_speed FONT.sf2")?;
    let sound = SoundSettings::default().font(SoundFont::load(&path)?);
    let dry = sound.clone().reverb(0.0).chorus(0.0);
    let font = Arc::new(rustysynth::SoundFont::new(&mut File::open(&path)?)?);
    let cases = [
        ("dense, effects on", dense(), true),
        ("dense, effects off", dense(), false),
        ("sparse, effects on", sparse(), true),
        ("silence", music! { r * true }, true),
    ];
    for (name, music, has_effects) in cases {
        let (mut ours, mut bare) = (f64::MAX, f64::MAX);
        for _ in 0..ROUNDS {
            ours = ours.min(100.0 * player_load(&music, if has_effects { &sound } else { &dry })?);
            bare = bare.min(100.0 * bare_load(&music, &font, has_effects)?);
        }
        println!(
            "real time, {name}: {ours:.2}% of a core; bare rustysynth {bare:.2}%; ratio {:.2}",
            ours / bare
        );
    }
    println!(
        "real time, the benchmark's own loop: {:.2}% of a core",
        100.0 * load(|| {})
    );
    println!(
        "from `play` to the first sound, slowest of 20: {:.1?}",
        slowest_start(&sound)?
    );
    let [early, late] = heap_over_an_hour(&sound)?;
    println!(
        "heap growth from minute 10 to minute 60: {} bytes",
        late as i64 - early as i64
    );
    Ok(())
}
