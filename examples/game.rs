//! A tiny game whose music moves between calm, danger and victory on bar lines.
//!
//! `cargo run --release --features live --example game` plays it: walk past the bat to the gold.
//! With `-- --render game.wav` it writes a scripted run to a file instead.

use std::{
    env,
    io::{self, IsTerminal, Write},
    ops::Range,
    time::Duration,
};

use anyhow::{Context, Result, bail, ensure};
use crossterm::{
    event::{self, KeyCode, KeyModifiers},
    terminal,
};
use musikla::{
    compose::cue,
    play::{Notice, Track},
    prelude::*,
};

const GOLD: i32 = 40;
const LAIR: Range<i32> = 14..30;
/// The bat's place on each beat of a bar. It strikes on the first.
const FLIGHT: [i32; 4] = [22, 25, 22, 19];

/// Two bars of calm or one of danger, chosen afresh each time, with drums that follow the bat.
#[musikla::checked]
fn cave(danger: &Var<bool>) -> Layers {
    let calm = music! {
        cue("calm") (:flute V85 e2 c A || B G E2 ||
            | :orchestral_harp V80 [Am] * (C/2 D/2 E/2 D/2) * 2 [Em] * (C/2 D/2 E/2 D/2) * 2)
    };
    let chase = music! {
        cue("danger") (:trumpet V100 A/2 A/2 c/2 A/2 _e d || | :cello V110 (A,,/2 _B,,/2) * 4)
    };
    let drums = music! { :drums V100 (C,, D,, C,,/2 C,,/2 D,, | ^F,,/2 * 8) };
    Layers::new(music! { T120 L/4 (if $danger.get() { $chase } else { $calm }) * true })
        .layer(music! { T120 L/4 $drums * true }, 0.2..0.8)
}

#[musikla::checked]
fn victory() -> Music {
    music! {
        T120 L/4 cue("victory")
        (:trumpet V105 A/3 ^c/3 e/3 a e/2 ^f/2 ^g || a4 || | :tuba A,, A,, D,, E,, A,,4)
    }
}

struct Game {
    hero: i32,
    bat: i32,
    mood: String,
    danger: Var<bool>,
    track: Track,
}

#[musikla::checked]
impl Game {
    fn new(player: &Player) -> Self {
        let danger = Var::new(false);
        let track = player.play(cave(&danger));
        Self {
            hero: 0,
            bat: FLIGHT[0],
            mood: String::new(),
            danger,
            track,
        }
    }

    fn walk(&mut self, steps: i32) {
        if self.hero == GOLD {
            return;
        }
        self.hero = (self.hero + steps).clamp(0, GOLD);
        self.danger.set(LAIR.contains(&self.hero));
        let nearness = 1.0 - (self.hero - FLIGHT[0]).abs() as f32 / 16.0;
        self.track
            .set_intensity(nearness, Duration::from_millis(300));
        if self.hero == GOLD {
            self.track
                .stinger(music! { T120 L/16 :glockenspiel a e! a! }, At::NextBeat);
            self.track.switch_to(victory(), At::NextBar);
        }
    }

    /// The bat and the caption follow what is heard, not what has been generated.
    fn hear(&mut self, notice: &Notice) -> Result<()> {
        match &notice.kind {
            NoticeKind::Failed(error) | NoticeKind::DeviceLost(error) => bail!(error.clone()),
            _ if notice.track != Some(self.track.id()) => {}
            NoticeKind::Cue(mood) => self.mood = mood.to_string(),
            NoticeKind::Beat { beat, .. } => {
                self.bat = FLIGHT[(*beat as usize - 1) % FLIGHT.len()];
                if *beat == 1 && (self.hero - self.bat).abs() <= 1 {
                    self.track
                        .stinger(music! { T120 L/4 :timpani A,, }, At::Now);
                    self.walk(-10);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn picture(&self) -> String {
        let tile = |place| match place {
            _ if place == self.hero => '@',
            _ if place == self.bat => 'V',
            GOLD => '$',
            _ if LAIR.contains(&place) => ':',
            _ => '.',
        };
        format!(
            "{}  {:<8}",
            (0..=GOLD).map(tile).collect::<String>(),
            self.mood
        )
    }
}

/// Puts the terminal back, however the game ends.
struct RawMode;

impl Drop for RawMode {
    fn drop(&mut self) {
        let _ = terminal::disable_raw_mode();
        println!();
    }
}

fn play() -> Result<()> {
    ensure!(
        io::stdin().is_terminal(),
        "the game needs a terminal; try `--render game.wav`"
    );
    let player = Player::new(Settings::default()).or_else(|error| {
        eprintln!("Playing without sound: {error}");
        Player::silent(Settings::default())
    })?;
    println!("Reach the $ with the arrow keys. The bat strikes on each bar line; q quits.");
    terminal::enable_raw_mode()?;
    let _raw_mode = RawMode;
    let mut game = Game::new(&player);
    while !player.is_idle() {
        player.notices().try_for_each(|notice| game.hear(&notice))?;
        print!("\r{}", game.picture());
        io::stdout().flush()?;
        if event::poll(Duration::from_millis(16))?
            && let Some(key) = event::read()?.as_key_press_event()
        {
            match key.code {
                KeyCode::Left => game.walk(-1),
                KeyCode::Right => game.walk(1),
                KeyCode::Char('c') if key.modifiers == KeyModifiers::CONTROL => break,
                KeyCode::Char('q') | KeyCode::Esc => break,
                _ => {}
            }
        }
    }
    Ok(())
}

/// The same game with a hero who takes five steps a second, stepped faster than real time.
fn render(path: &str) -> Result<()> {
    let (player, mut stepper) = Player::stepped(Settings::default())?;
    let sample_rate = stepper.sample_rate();
    let format = hound::WavSpec {
        channels: 2,
        sample_rate,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut wav =
        hound::WavWriter::create(path, format).with_context(|| format!("cannot write {path}"))?;
    let mut buffer = vec![0.0; 2 * sample_rate as usize / 5];
    let mut game = Game::new(&player);
    while !player.is_idle() {
        stepper.fill(&mut buffer);
        buffer
            .iter()
            .try_for_each(|sample| wav.write_sample(*sample))?;
        for notice in player.notices() {
            let mood = game.mood.clone();
            game.hear(&notice)?;
            if game.mood != mood {
                println!(
                    "{} {:<7} from this bar line  {}",
                    notice.time,
                    game.mood,
                    game.picture()
                );
            }
        }
        // The hero waits for the bat to pass.
        if game.hero != 17 || game.bat == FLIGHT[0] {
            game.walk(1);
        }
    }
    wav.finalize()?;
    println!("wrote {path} ({})", player.now());
    Ok(())
}

fn main() -> Result<()> {
    match &env::args().skip(1).collect::<Vec<_>>()[..] {
        [] => play(),
        [flag, path] if flag == "--render" => render(path),
        _ => bail!("usage: game [--render FILE.wav]"),
    }
}
