//! Endless music by chance. The same seed gives the same notes, on every platform and for ever.

use std::{collections::HashMap, sync::Arc};

use musikla_syntax::rules::arguments::{ORDER, REACH, WEIGHT};

use super::{IntoPhrases, IntoScale, arguments::within, line::Onset, random::Random};
use crate::{
    Error, Music, Position, Result,
    music::Extent,
    theory::{Integer, Numeric},
};

/// Weights count in millionths.
const WEIGHT_STEPS: u32 = 1_000_000;
/// The moves of a random walk: steps are twice as likely as skips.
const MOVES: [i32; 6] = [-2, -1, -1, 1, 1, 2];

/// The phrases that a closure gives for ever. `start` makes a new closure for each playing.
fn endless<F>(start: impl Fn() -> F + Send + Sync + 'static) -> Music
where
    F: FnMut() -> Music + Send + 'static,
{
    Music::from_generator(Extent::Endless, move |_| {
        let mut next = start();
        move |_: &Position| Some(next().grouped())
    })
}

/// Plays one phrase after another for ever, each chosen with equal chance.
#[doc = example!("L/8 choose(C D E G A r; 7)")]
pub fn choose(phrases: impl IntoPhrases, seed: u64) -> Music {
    phrases
        .phrases()
        .joined(Extent::Endless, move |phrases, _| {
            let totals = (1..=phrases.len() as u64).collect();
            Ok(drawn(phrases, totals, seed))
        })
}

/// As [`choose`], with a weight from 0 to 1,000,000 for each phrase.
#[doc = example!("L/8 choose_weighted(C G r; @[5, 2, 1], 7)")]
pub fn choose_weighted(
    phrases: impl IntoPhrases,
    weights: impl IntoIterator<Item = impl Numeric>,
    seed: u64,
) -> Music {
    let mut total = 0_u64;
    let add = |weight| {
        total = total.saturating_add(
            within(weight, &WEIGHT)?
                .in_steps(WEIGHT_STEPS)
                .unsigned_abs(),
        );
        Ok(total)
    };
    let totals: Result<Vec<_>> = weights.into_iter().map(add).collect();
    phrases
        .phrases()
        .joined(Extent::Endless, move |phrases, _| match totals.clone()? {
            totals if totals.len() != phrases.len() => Err(Error::value(format!(
                "there are {} phrases but {} weights",
                phrases.len(),
                totals.len()
            ))),
            _ if total == 0 => Err(Error::value("every weight is zero")),
            totals => Ok(drawn(phrases, totals, seed)),
        })
}

/// `totals` holds the running sums of the weights.
fn drawn(phrases: Vec<Music>, totals: Vec<u64>, seed: u64) -> Music {
    endless(move || {
        let (phrases, totals, mut random) = (phrases.clone(), totals.clone(), Random::new(seed));
        move || {
            let ticket = random.below(totals[totals.len() - 1]);
            phrases[totals.partition_point(|total| *total <= ticket)].clone()
        }
    })
}

/// Plays all the phrases in a random order, then in another, for ever. None comes twice running.
#[doc = example!("L/8 shuffle(C E G B; 7)")]
pub fn shuffle(phrases: impl IntoPhrases, seed: u64) -> Music {
    phrases
        .phrases()
        .joined(Extent::Endless, move |phrases, _| {
            Ok(endless(move || {
                let (mut phrases, mut random, mut played) = (phrases.clone(), Random::new(seed), 0);
                move || {
                    let (count, place) = (phrases.len(), played % phrases.len());
                    // The phrase that ended a round is last in the list, and may not open the next.
                    let barred = usize::from(place == 0 && played > 0 && count > 1);
                    phrases.swap(place, place + random.index(count - place - barred));
                    played = if place + 1 == count { count } else { place + 1 };
                    phrases[place].clone()
                }
            }))
        })
}

/// Wanders along a scale for ever by steps and small skips, from a note whose length each takes.
///
/// It stays within `reach` steps of that note, which is the tonic unless the scale names its own.
#[doc = example!(r#"L/8 random_walk(A; "minor_pentatonic", 5, 7)"#)]
pub fn random_walk(
    from: impl Into<Music>,
    scale: impl IntoScale,
    reach: impl Integer,
    seed: u64,
) -> Music {
    let reach = reach.saturated();
    let (from, scale) = (from.into(), scale.scale());
    let walk = move |at: &Position| {
        within(reach, &REACH)?;
        let model = Onset::first(&from, at)?;
        let scale = scale.on(model.notes[0].pitch)?;
        let home = scale.locate(model.notes[0].pitch, true)?;
        // The edges are tried now, so that the walk cannot fail after an hour.
        let notes = (home - reach..=home + reach)
            .map(|degree| Ok(model.with_pitches(&[scale.degree(degree)?]).music()));
        let notes = notes.collect::<Result<Vec<_>>>()?;
        Ok(endless(move || {
            let (notes, mut random, mut place) = (notes.clone(), Random::new(seed), 0_i32);
            move || {
                let note = notes[(place + reach) as usize].clone();
                let moves: Vec<_> = MOVES
                    .into_iter()
                    .filter(|by| (place + by).abs() <= reach)
                    .collect();
                place += moves[random.index(moves.len())];
                note
            }
        }))
    };
    Music::lazy(walk).with_extent(Extent::Endless)
}

/// Goes on for ever in the manner of some finite music, by a Markov chain.
///
/// Each note, chord or rest, with its length, is one that followed the last `order` (1 to 16) in
/// the model, whose end leads back to its start. It opens as the model does.
#[doc = example!("L/8 markov(C D E C E F G2 G F E D C2; 1, 7)")]
pub fn markov(model: impl Into<Music>, order: impl Integer, seed: u64) -> Music {
    let order = order.saturated();
    let model = model.into();
    let chain = move |at: &Position| {
        within(order, &ORDER)?;
        let onsets = Onset::all(&model, at)?;
        if onsets.is_empty() {
            return Err(Error::value(
                "a Markov chain needs some notes to learn from",
            ));
        }
        let chain = Arc::new(Chain::learn(onsets, order as usize));
        Ok(endless(move || {
            let (chain, mut random) = (Arc::clone(&chain), Random::new(seed));
            let (mut place, mut opening) = (0, order - 1);
            move || {
                let played = chain.onsets[place].music();
                if opening > 0 {
                    opening -= 1;
                } else {
                    let alike = &chain.places[chain.histories[place]];
                    place = alike[random.index(alike.len())];
                }
                place = (place + 1) % chain.onsets.len();
                played
            }
        }))
    };
    Music::lazy(chain).with_extent(Extent::Endless)
}

/// A model in which playing may jump between places that have the same recent past.
struct Chain {
    onsets: Vec<Onset>,
    /// For each onset, the number of the history that ends with it.
    histories: Vec<usize>,
    /// For each history, the onsets that end it.
    places: Vec<Vec<usize>>,
}

impl Chain {
    fn learn(onsets: Vec<Onset>, order: usize) -> Self {
        let count = onsets.len();
        let symbols = numbered(
            onsets
                .iter()
                .map(|onset| (onset.pitches(), onset.context.length_of(onset.duration))),
        );
        let history = |end: usize| {
            (0..order)
                .map(|back| symbols[(end + count - back % count) % count])
                .collect::<Vec<_>>()
        };
        let histories = numbered((0..count).map(history));
        let mut places = vec![Vec::new(); count];
        for (place, history) in histories.iter().enumerate() {
            places[*history].push(place);
        }
        Self {
            onsets,
            histories,
            places,
        }
    }
}

/// A number for each item, the same for equal items, counted in order of first appearance.
fn numbered<T: Eq + std::hash::Hash>(items: impl Iterator<Item = T>) -> Vec<usize> {
    let mut known = HashMap::new();
    let number = |item| {
        let next = known.len();
        *known.entry(item).or_insert(next)
    };
    items.map(number).collect()
}
