//! The time from a key event to its first sample, with a thread that stands in for a sound card.

use std::{
    thread,
    time::{Duration, Instant},
};

use musikla::{
    Result,
    keyboard::{InputEvent, Keyboard, Performer},
    play::{Player, Settings},
    synth::{SoundFont, SoundSettings},
};

const RATE: f64 = 44_100.0;
const BLOCK: usize = 64;
const PRESSES: usize = 200;

fn span(frames: usize) -> Duration {
    Duration::from_secs_f64(frames as f64 / RATE)
}

struct Press {
    latency: Duration,
    /// How much of that is the stand-in waking late, which a sound card's clock would not.
    overslept: Duration,
    sending: Duration,
}

/// One press at a random moment.
fn press(frames: usize) -> Result<Press> {
    let sound = SoundSettings::default().font(SoundFont::builtin());
    let (player, mut audio) = Player::detached(Settings::default().sound(sound))?;
    let performer = Performer::new(&player, [Keyboard::piano()])?;
    let (started, event) = (Instant::now(), InputEvent::press("z".parse()?));
    let card = thread::spawn(move || {
        let mut buffer = vec![0.0; 2 * frames];
        (0..).find_map(|call| {
            thread::sleep(span(call * frames).saturating_sub(started.elapsed()));
            let called = Instant::now();
            audio.fill(&mut buffer);
            let sounded = called + span(buffer.iter().position(|sample| *sample != 0.0)? / 2);
            Some((sounded, called - (started + span(call * frames))))
        })
    });
    thread::sleep(span(4 * frames + fastrand::usize(..frames)));
    let pressed = Instant::now();
    performer.send(event);
    let sending = pressed.elapsed();
    let (sounded, overslept) = card.join().ok().flatten().expect("it sounds");
    Ok(Press {
        latency: sounded - pressed,
        overslept,
        sending,
    })
}

fn main() -> Result<()> {
    for frames in [128, 256, 512] {
        let presses: Vec<_> = (0..PRESSES).map(|_| press(frames)).collect::<Result<_>>()?;
        let sorted = |measure: fn(&Press) -> Duration| {
            let mut times = Vec::from_iter(presses.iter().map(measure));
            times.sort();
            times
        };
        let limit = span(frames + BLOCK) + Duration::from_millis(1);
        let median_send = sorted(|press| press.sending)[PRESSES / 2];
        println!("buffer of {frames}: limit {limit:.2?}, median send {median_send:.0?}");
        for (name, times) in [
            ("as measured", sorted(|press| press.latency)),
            (
                "less oversleeping",
                sorted(|press| press.latency.saturating_sub(press.overslept)),
            ),
        ] {
            println!(
                "  {name}: {} of {PRESSES} in the limit; median {:.2?}, 95% {:.2?}, worst {:.2?}",
                times.partition_point(|time| *time <= limit),
                times[PRESSES / 2],
                times[PRESSES * 95 / 100],
                times[PRESSES - 1],
            );
        }
    }
    Ok(())
}
