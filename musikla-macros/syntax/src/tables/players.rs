//! Singers and instruments that share a General MIDI program with another, and are parts of their own.

/// One of them.
#[derive(Debug, PartialEq, Eq)]
pub struct Player {
    /// The name of its voice in the notation.
    pub voice: &'static str,
    /// The name of its part.
    pub title: &'static str,
    /// The program that it sounds with, counted from 1.
    pub program: u8,
    /// The lowest and the highest key that it sounds.
    pub range: (u8, u8),
}

/// Which of them: a small number, which keeps an instrument small.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PlayerId(pub(crate) u8);

const fn player(voice: &'static str, title: &'static str, program: u8, range: (u8, u8)) -> Player {
    Player {
        voice,
        title,
        program,
        range,
    }
}

/// All of them.
pub const PLAYERS: &[Player] = &[
    player("soprano", "Soprano", 53, (60, 84)),
    player("mezzo_soprano", "Mezzo-soprano", 53, (57, 81)),
    player("alto", "Alto", 53, (53, 77)),
    player("tenor", "Tenor", 53, (48, 72)),
    player("baritone", "Baritone", 53, (43, 67)),
    player("bass_voice", "Bass", 53, (40, 64)),
    player("alto_flute", "Alto Flute", 74, (55, 91)),
    player("eb_clarinet", "Clarinet in Eb", 72, (55, 96)),
    player("bass_clarinet", "Bass Clarinet", 72, (34, 79)),
    player("contrabassoon", "Contrabassoon", 71, (22, 60)),
    player("cornet", "Cornet", 57, (52, 84)),
    player("flugelhorn", "Flugelhorn", 57, (52, 82)),
    player("bass_trombone", "Bass Trombone", 58, (28, 70)),
    player("euphonium", "Euphonium", 59, (34, 72)),
];

impl PlayerId {
    /// The player that a voice's name stands for.
    pub fn named(voice: &str) -> Option<Self> {
        let index = PLAYERS.iter().position(|player| player.voice == voice)?;
        Some(Self(index as u8))
    }

    /// What is known of it.
    pub const fn get(self) -> &'static Player {
        &PLAYERS[self.0 as usize]
    }
}
