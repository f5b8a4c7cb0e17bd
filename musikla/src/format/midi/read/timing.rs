//! What a file's ticks and tempos mean.

use musikla_syntax::document::Wholes;

/// Whole notes a minute, times microseconds a quarter note.
const TEMPO_SCALE: i64 = 15_000_000;
const MOST_DRIFT_MICROS: Wholes = Wholes::reduced(500, 1);

/// The meaning of a tick.
#[derive(Clone, Copy, Debug)]
pub(super) struct TickLength {
    wholes: Wholes,
    /// Ticks are fractions of a second, so that tempo events do not move the notes.
    pub is_timecode: bool,
}

impl TickLength {
    /// From the last two bytes of the header.
    pub fn of(division: [u8; 2]) -> Result<Self, String> {
        let ticks = i64::from(division[1]);
        let per_quarter = i64::from(u16::from_be_bytes(division));
        // Timecode is read at the default tempo, at which a whole note lasts two seconds.
        let (wholes, is_timecode) = match division[0] as i8 {
            0.. => (Wholes::ratio(1, 4 * per_quarter), false),
            -29 => (Wholes::ratio(1001, 2 * 30_000 * ticks), true),
            frames @ (-24 | -25 | -30) => (Wholes::ratio(1, -2 * i64::from(frames) * ticks), true),
            frames => {
                let frames = frames.unsigned_abs();
                return Err(format!("{frames} frames a second is not an SMPTE rate"));
            }
        };
        if wholes == Wholes::ZERO {
            return Err("the header gives a resolution of 0 ticks".to_owned());
        }
        Ok(Self {
            wholes,
            is_timecode,
        })
    }

    pub fn wholes(self, ticks: i64) -> Wholes {
        Wholes::reduced(ticks, 1) * self.wholes
    }
}

/// From microseconds a quarter note to whole notes a minute, each with its position.
///
/// A file cannot hold 140 beats a minute, only 428,571 microseconds a beat. Such tempos are
/// restored, unless that would move some note by more than the allowed drift.
pub(super) fn restored_tempos(tempos: &[(Wholes, u32)], end: Wholes) -> Vec<(Wholes, Wholes)> {
    let exact = |micros: u32| Wholes::ratio(TEMPO_SCALE, micros.into());
    // In steps of half a beat a minute, which 6/8 time needs.
    let round = |micros: u32| Wholes::ratio(exact(micros).in_steps(8), 8);
    let error = |micros: u32| {
        let error = Wholes::from(TEMPO_SCALE).over(round(micros)) - micros.into();
        Some(error.max(-error)).filter(|error| *error < Wholes::ONE)
    };
    let ends = tempos.iter().skip(1).map(|(at, _)| *at).chain([end]);
    let drifts = (tempos.iter().zip(ends))
        .map(|(&(at, micros), end)| error(micros).unwrap_or_default() * (end - at));
    let drift = drifts.fold(Wholes::ZERO, |sum, drift| sum + drift);
    let may_round = drift.scaled(4, 1) < MOST_DRIFT_MICROS;
    let tempo = |&(at, micros): &(Wholes, u32)| match may_round && error(micros).is_some() {
        true => (at, round(micros)),
        false => (at, exact(micros)),
    };
    tempos.iter().map(tempo).collect()
}
