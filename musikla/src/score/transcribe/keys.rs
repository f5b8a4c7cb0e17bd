//! The key signature of each bar.

use super::{bar_map::BarMap, groups::is_drawn};
use crate::{
    Event, EventKind,
    theory::{Key, Mode, Pitch, Time},
};

/// How well each semitone above the tonic fits: Krumhansl and Kessler's probe-tone ratings.
const MAJOR: [f64; 12] = [
    6.35, 2.23, 3.48, 2.33, 4.38, 4.09, 2.52, 5.19, 2.39, 3.66, 2.29, 2.88,
];
const MINOR: [f64; 12] = [
    6.33, 2.68, 3.52, 5.38, 2.60, 3.53, 2.54, 4.75, 3.98, 2.69, 3.34, 3.17,
];

/// A key that came with stored or transposed music is printed only if it lasts so many bars.
const LASTING_BARS: usize = 4;

/// The keys that events bring into one bar, in order.
#[derive(Clone, Default)]
struct BarKeys {
    /// Set by a `K` where the music is played, or by a file.
    stated: Vec<Key>,
    /// Those that came with stored or transposed music.
    borrowed: Vec<Key>,
}

/// The key of each bar for the score as a whole.
pub(super) struct SharedKeys(Vec<Key>);

impl SharedKeys {
    /// The key that is set in each bar, or else the one before, or else an inferred one.
    pub fn of(events: &[Event], map: &BarMap) -> Self {
        let set = set_keys(events.iter(), map);
        let first = set.iter().position(Option::is_some);
        let is_keyless = |event: &&Event| {
            is_drawn(event)
                && !event.context.instrument().is_percussion()
                && first
                    .is_none_or(|first| map.bar_index(map.position(event.written_start())) < first)
        };
        let mut keyless = events.iter().filter(is_keyless).peekable();
        let mut key = match first.and_then(|first| set[first]) {
            Some(key) if keyless.peek().is_none() => key,
            _ => infer(keyless),
        };
        let held = |set: Option<Key>| {
            key = set.unwrap_or(key);
            key
        };
        Self(set.into_iter().map(held).collect())
    }

    /// A part has its own keys. While it is silent it follows the score, if it had the same key.
    pub fn of_part(&self, events: &[&Event], map: &BarMap) -> Vec<Key> {
        let own = set_keys(events.iter().copied(), map);
        let differing = |(own, shared): (&Option<Key>, &Key)| {
            own.map(|own| Some(own).filter(|own| own != shared))
        };
        let first = own.iter().position(Option::is_some).unwrap_or(0);
        let is_keyless = |event: &&Event| {
            is_drawn(event) && map.bar_index(map.position(event.written_start())) < first
        };
        let opening = own.iter().zip(&self.0).find_map(differing).flatten();
        let mut apart = opening.filter(|_| !events.iter().any(is_keyless));
        let key = |(own, shared)| {
            apart = differing((own, shared)).unwrap_or(apart);
            apart.unwrap_or(*shared)
        };
        own.iter().zip(&self.0).map(key).collect()
    }
}

/// The key of each bar in which events have one. A change within a bar shows in the next.
fn set_keys<'a>(events: impl Iterator<Item = &'a Event>, map: &BarMap) -> Vec<Option<Key>> {
    let mut bars = vec![BarKeys::default(); map.bars.len()];
    for event in events {
        let context = &event.context;
        let counts = event.kind == EventKind::Conduct
            || event.is_printed() && event.written_duration() > Time::ZERO;
        if let Some(key) = context
            .signature()
            .filter(|_| counts && !context.instrument().is_percussion())
        {
            let bar = &mut bars[map.bar_index(map.position(event.written_start()))];
            let keys = if context.has_borrowed_key() {
                &mut bar.borrowed
            } else {
                &mut bar.stated
            };
            keys.extend((!keys.contains(&key)).then_some(key));
        }
    }
    let mut last = None;
    let mut choose = |index: usize| {
        let BarKeys { stated, borrowed } = &bars[index];
        let lasts = |key: &Key| {
            let mut later = bars[index..].iter().take(LASTING_BARS);
            // A key that lasts to the end of the piece leaves none to return to.
            later.all(|bar| {
                bar.borrowed.contains(key) || bar.borrowed.is_empty() && bar.stated.is_empty()
            })
        };
        let kept = last.filter(|last| stated.contains(last) || borrowed.contains(last));
        let borrowed = (borrowed.first()).and_then(|key| {
            if lasts(key) {
                Some(*key)
            } else {
                last.or(Some(*key))
            }
        });
        let key = kept.or(stated.first().copied()).or(borrowed);
        last = key.or(last);
        key
    };
    (0..bars.len()).map(&mut choose).collect()
}

fn infer<'a>(events: impl Iterator<Item = &'a Event>) -> Key {
    let mut weights = [0.0; 12];
    // Positive where the notes are spelled with sharps.
    let mut sharpness = 0.0;
    for (event, note) in events.filter_map(|event| Some((event, event.note()?))) {
        // The root keeps a long pedal note from outweighing a whole tune.
        let weight = event.written_duration().as_secs_f64().sqrt();
        weights[usize::from(note.pitch.midi() % 12)] += weight;
        sharpness += weight * f64::from(note.pitch.alteration());
    }
    let total: f64 = weights.iter().sum();
    let fit = |key: &Key| {
        let tonic = usize::from(key.tonic().midi());
        let share = |degree: usize| weights[(tonic + degree) % 12] / total;
        let (profile, in_scale) = match key.mode() {
            Mode::Minor => {
                let raised = 0.8 * share(11) + 0.3 * share(9);
                (
                    MINOR,
                    [0, 2, 3, 5, 7, 8, 10].map(share).iter().sum::<f64>() + raised,
                )
            }
            _ => (MAJOR, [0, 2, 4, 5, 7, 9, 11].map(share).iter().sum::<f64>()),
        };
        let sharps = f64::from(key.sharps());
        let agrees = if sharps * sharpness > 0.0 { 0.07 } else { 0.0 };
        // A signature must earn each of its signs: one that no note uses only misleads.
        let unused = (0..7)
            .filter_map(|step| Pitch::checked(step, 0))
            .filter(|natural| {
                let alteration = key.alteration(natural.letter());
                alteration != 0
                    && weights[usize::from(natural.midi().saturating_add_signed(alteration) % 12)]
                        == 0.0
            });
        let unused = unused.count() as f64;
        let is_idle = unused > 0.0 && unused == sharps.abs();
        correlation(&profile, &std::array::from_fn(share)) + 3.0 * in_scale
            - 0.02 * sharps.abs()
            - if is_idle { 1.0 } else { 0.15 * unused }
            + if sharps.abs() > 4.0 { agrees } else { 0.0 }
    };
    let keys = (-7..=7)
        .flat_map(|sharps| [Mode::Minor, Mode::Major].map(|mode| Key::from_sharps(sharps, mode)));
    let best = keys.flatten().max_by(|a, b| fit(a).total_cmp(&fit(b)));
    best.filter(|_| total > 0.0).unwrap_or_default()
}

fn correlation(a: &[f64; 12], b: &[f64; 12]) -> f64 {
    let centred =
        |values: &[f64; 12]| values.map(|value| value - values.iter().sum::<f64>() / 12.0);
    let dot = |a: [f64; 12], b: [f64; 12]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let (a, b) = (centred(a), centred(b));
    dot(a, b) / (dot(a, a) * dot(b, b)).sqrt().max(1e-9)
}
