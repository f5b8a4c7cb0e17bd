//! Sorts the tracks' messages into parts: one for each channel on which a track has notes.

use std::collections::BTreeMap;
use std::ops::Range;

use musikla_syntax::sheet::{Allowance, Item, Note, Notices, Part, Sheet, Sound, Spelled, Wholes};

use super::Clock;
use super::track::{Channel, Message, Track};
use crate::format::reading::Place;

const DRUM_CHANNEL: u8 = 9;
const BANK: u8 = 0;
const BANK_FINE: u8 = 32;
/// The banks that hold drum kits in General MIDI 2 and in XG.
const DRUM_BANKS: [u8; 2] = [120, 127];
/// Whole notes a minute, times microseconds a quarter note.
const TEMPO_SCALE: i64 = 15_000_000;
const MOST_DRIFT_MICROS: Wholes = Wholes::new(500, 1);

/// A part under construction.
struct Player {
    part: Part,
    /// From its first note's start to its last note's end.
    span: Range<i64>,
    sound: Option<Sound>,
    /// The track whose key signatures spell its notes.
    key_track: usize,
}

/// What a synthesizer remembers of a channel, whichever track set it.
#[derive(Default)]
struct ChannelState {
    sound: Sound,
    next_bank: u8,
    is_drum_channel: bool,
    /// The players on this channel, by track.
    players: BTreeMap<usize, Player>,
}

/// In format 2 the tracks are `in_sequence`; otherwise they sound together.
pub(super) fn gather(
    tracks: &[Track],
    clock: Clock,
    in_sequence: bool,
    size: usize,
    notices: &mut Notices<Place>,
) -> Result<Sheet, String> {
    let wholes = |ticks: i64| Wholes::new(ticks, 1) * clock.wholes_per_tick;
    let mut end = 0;
    let starts: Vec<i64> = tracks
        .iter()
        .map(|track| {
            let start = if in_sequence { end } else { 0 };
            end = end.max(start + track.end);
            start
        })
        .collect();
    let keys: Vec<Vec<(i64, Item)>> = (tracks.iter().zip(&starts))
        .map(|(track, start)| {
            let keys = track
                .signatures
                .iter()
                .filter(|(_, item)| matches!(item, Item::Key(..)));
            keys.map(|&(tick, item)| (start + tick, item)).collect()
        })
        .collect();
    let first_with_keys = keys.iter().position(|keys| !keys.is_empty()).unwrap_or(0);

    let mut messages = Vec::new();
    let mut channels: BTreeMap<Channel, ChannelState> = BTreeMap::new();
    for (index, (track, start)) in tracks.iter().zip(&starts).enumerate() {
        for &(tick, channel, message) in &track.messages {
            let tick = start + tick;
            messages.push((tick, index, channel, message));
            let state = channels
                .entry(channel)
                .or_insert_with(|| ChannelState::new(channel));
            if let Message::Note { ticks, .. } = message {
                let player = state.players.entry(index).or_insert_with(|| Player {
                    part: Part::default(),
                    span: tick..tick,
                    sound: None,
                    key_track: if keys[index].is_empty() {
                        first_with_keys
                    } else {
                        index
                    },
                });
                player.span.end = player.span.end.max(tick + ticks);
            }
        }
    }
    messages.sort_by_key(|(tick, ..)| *tick);

    let mut allowance = Allowance::for_bytes(size);
    let too_many = |_| "too many of its parts share their controllers or keys";
    for (tick, track, channel, message) in messages {
        let Some(state) = channels.get_mut(&channel) else {
            continue;
        };
        let at = wholes(tick);
        match message {
            Message::Note {
                key,
                velocity,
                ticks,
            } => {
                let Some(player) = state.players.get_mut(&track) else {
                    continue;
                };
                let pitch = Spelled::in_key(key, sharps_at(&keys[player.key_track], tick));
                player.push(
                    at,
                    state.sound,
                    Item::Note(Note {
                        pitch,
                        length: wholes(ticks),
                        velocity,
                        marks: 0,
                        string: 0,
                    }),
                );
            }
            Message::Program(program) => state.select(program),
            Message::Drums(is_on) => {
                state.is_drum_channel = is_on;
                state.select(state.sound.program);
            }
            Message::Control(BANK, bank) => state.next_bank = bank,
            Message::Control(BANK_FINE, 0) => {}
            Message::Control(controller, value) => {
                allowance.spend(state.players.len()).map_err(too_many)?;
                state.share(track, at, Item::Control(controller, value));
            }
            Message::Bend(value) => {
                allowance.spend(state.players.len()).map_err(too_many)?;
                state.share(track, at, Item::Bend(value));
            }
        }
    }

    let mut players: Vec<(usize, Channel, Player)> = Vec::new();
    for (channel, state) in channels {
        players.extend(
            state
                .players
                .into_iter()
                .map(|(track, player)| (track, channel, player)),
        );
    }
    players.sort_by_key(|(track, channel, _)| (*track, *channel));
    let first_has_notes = players.first().is_some_and(|(track, ..)| *track == 0);
    let title = tracks
        .first()
        .and_then(|track| track.name.clone())
        .filter(|_| tracks.len() == 1 || !first_has_notes);

    let mut tempos = Vec::new();
    let mut conductor = Part {
        end: wholes(end),
        ..Part::default()
    };
    for (index, (track, start)) in tracks.iter().zip(&starts).enumerate() {
        let is_shared = |item: &Item| !matches!(item, Item::Key(..)) || index == first_with_keys;
        let signatures = track.signatures.iter().filter(|(_, item)| is_shared(item));
        conductor
            .items
            .extend(signatures.map(|&(tick, item)| (wholes(start + tick), item)));
        if clock.is_timecode && !track.tempos.is_empty() {
            notices.skip(
                Place::Byte(12),
                "tempo events are skipped, since the file is timed in SMPTE frames",
            );
        } else {
            tempos.extend(
                track
                    .tempos
                    .iter()
                    .map(|&(tick, micros)| (wholes(start + tick), micros)),
            );
        }
    }
    conductor.items.extend(tempo_map(tempos, conductor.end));
    conductor.items.sort_by_key(|(at, _)| *at);

    let mut parts = vec![conductor];
    for of_track in players.chunk_by_mut(|a, b| a.0 == b.0) {
        let is_shared = of_track.len() > 1;
        for (track, channel, player) in of_track {
            let mut part = std::mem::take(&mut player.part);
            let name = tracks[*track]
                .name
                .as_ref()
                .or(tracks[*track].instrument_name.as_ref());
            part.name = match name {
                _ if is_shared && tracks.len() == 1 => {
                    Some(format!("Channel {}", channel.number + 1))
                }
                name => name.cloned(),
            };
            if player.key_track != first_with_keys {
                allowance.spend(keys[*track].len()).map_err(too_many)?;
                part.items.splice(
                    ..0,
                    keys[*track]
                        .iter()
                        .map(|&(tick, item)| (wholes(tick), item)),
                );
                part.items.sort_by_key(|(at, _)| *at);
            }
            part.end = wholes(player.span.end);
            parts.push(part);
        }
    }
    Ok(Sheet {
        title,
        composer: None,
        parts,
    })
}

/// A file cannot hold 140 beats a minute, only 428,571 microseconds a beat. Such tempos are
/// restored, unless that would move some note by more than the allowed drift.
fn tempo_map(mut tempos: Vec<(Wholes, u32)>, end: Wholes) -> Vec<(Wholes, Item)> {
    tempos.sort_by_key(|(at, _)| *at);
    let exact = |micros: u32| Wholes::new(TEMPO_SCALE, micros.into());
    // In steps of half a beat a minute, which 6/8 time needs.
    let round = |micros: u32| Wholes::new((exact(micros) * Wholes::new(8, 1)).round(), 8);
    let error = |micros: u32| {
        let error = Wholes::new(TEMPO_SCALE, 1) / round(micros) - Wholes::new(micros.into(), 1);
        Some(error.max(Wholes::ZERO - error)).filter(|error| *error < Wholes::ONE)
    };
    let ends = tempos.iter().skip(1).map(|(at, _)| *at).chain([end]);
    let drifts = tempos
        .iter()
        .zip(ends)
        .map(|(&(at, micros), end)| error(micros).unwrap_or_default() * (end - at));
    let may_round =
        drifts.fold(Wholes::ZERO, |sum, drift| sum + drift) * Wholes::new(4, 1) < MOST_DRIFT_MICROS;
    let tempo = |micros| {
        if may_round && error(micros).is_some() {
            round(micros)
        } else {
            exact(micros)
        }
    };
    tempos
        .into_iter()
        .map(|(at, micros)| (at, Item::Tempo(tempo(micros))))
        .collect()
}

fn sharps_at(keys: &[(i64, Item)], tick: i64) -> i8 {
    match keys[..keys.partition_point(|(start, _)| *start <= tick)].last() {
        Some((_, Item::Key(sharps, _))) => *sharps,
        _ => 0,
    }
}

impl Player {
    fn push(&mut self, at: Wholes, sound: Sound, item: Item) {
        if self.sound.replace(sound) != Some(sound) {
            self.part.items.push((at, Item::Sound(sound)));
        }
        self.part.items.push((at, item));
    }
}

impl ChannelState {
    fn new(channel: Channel) -> Self {
        let drums = channel.number == DRUM_CHANNEL;
        Self {
            sound: Sound {
                drums,
                ..Sound::default()
            },
            is_drum_channel: drums,
            ..Self::default()
        }
    }

    /// A bank takes effect with the next program change.
    fn select(&mut self, program: u8) {
        let drums = self.is_drum_channel || DRUM_BANKS.contains(&self.next_bank);
        self.sound = Sound {
            program,
            bank: if drums { 0 } else { self.next_bank.into() },
            drums,
        };
    }

    /// Gives a controller to each part that it reaches, such as both hands of a piano, but not
    /// to one that only uses the channel before or after the sender.
    fn share(&mut self, track: usize, at: Wholes, item: Item) {
        let sender = self.players.get(&track).map(|player| player.span.clone());
        for player in self.players.values_mut() {
            if sender.as_ref().is_none_or(|sender| {
                sender.start < player.span.end && player.span.start < sender.end
            }) {
                player.push(at, self.sound, item);
            }
        }
    }
}
