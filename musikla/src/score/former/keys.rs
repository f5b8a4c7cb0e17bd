//! The key of each bar, and the spelling of notes that came as numbers.

use super::{Tone, bars::Layout};
use crate::{
    Event,
    theory::{Key, Mode, Pitch},
};

/// How well each semitone above the tonic fits: Krumhansl and Kessler's probe-tone ratings.
const MAJOR: [f64; 12] = [
    6.35, 2.23, 3.48, 2.33, 4.38, 4.09, 2.52, 5.19, 2.39, 3.66, 2.29, 2.88,
];
const MINOR: [f64; 12] = [
    6.33, 2.68, 3.52, 5.38, 2.60, 3.53, 2.54, 4.75, 3.98, 2.69, 3.34, 3.17,
];

/// Gives each bar the key that is set there, or else the one before, or else an inferred one.
pub(super) fn assign(events: &[Event], layout: &mut Layout) {
    let pitched = events
        .iter()
        .filter(|event| !event.context.instrument().is_percussion());
    let notes = pitched.filter(|event| event.note().is_some() && event.is_printed());
    let mut set = vec![Vec::new(); layout.bars.len()];
    let mut keyless = Vec::new();
    for event in notes {
        let bar = layout.bar_index(layout.position(event.written_start()));
        match event.context.key() {
            Some(key) if !set[bar].contains(&key) => set[bar].push(key),
            Some(_) => {}
            None => keyless.push((bar, event)),
        }
    }
    let first = set.iter().position(|keys| !keys.is_empty());
    keyless.retain(|(bar, _)| first.is_none_or(|first| *bar < first));
    let mut key = match first {
        Some(first) if keyless.is_empty() => set[first][0],
        _ => infer(keyless.into_iter().map(|(_, event)| event)),
    };
    for (bar, keys) in layout.bars.iter_mut().zip(set) {
        if !keys.contains(&key) {
            key = keys.first().copied().unwrap_or(key);
        }
        bar.key = key;
    }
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
        correlation(&profile, &std::array::from_fn(share)) + 3.0 * in_scale
            - 0.02 * sharps.abs()
            - 0.15 * unused.count() as f64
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

/// Spells a part by its bars' keys where nobody chose the spelling, or no sign can show it.
///
/// Notes that came as numbers are all spelled as in C major, which gives them away.
pub(super) fn respell(tones: &mut [Tone], has_key: bool, layout: &Layout) {
    let is_plain =
        |pitch: Pitch| Pitch::from_midi(pitch.midi().into()).is_ok_and(|plain| plain == pitch);
    let are_numbers = !has_key && tones.iter().all(|tone| is_plain(tone.note.pitch));
    for tone in tones {
        let key = layout.bar(tone.start).key;
        for note in tone.graces.iter_mut().chain([&mut tone.note]) {
            let Ok(usual) = key.spell(note.pitch.midi().into()) else {
                continue;
            };
            let is_in_key = usual.alteration() == key.alteration(usual.letter());
            let is_leading =
                key.mode() == Mode::Minor && (usual.midi() + 1) % 12 == key.tonic().midi() % 12;
            if note.pitch.alteration().abs() > 2 || (are_numbers && (is_in_key || is_leading)) {
                note.pitch = usual;
            }
        }
    }
}

/// Spells each played note outside the key as a sharp if it rises by a semitone, or as a flat if it
/// falls by one.
pub(super) fn spell_by_motion(tones: &mut [Tone], layout: &Layout) {
    const LOOK_AHEAD: usize = 8;
    for index in (0..tones.len()).rev() {
        let (tone, key) = (&tones[index], layout.bar(tones[index].start).key);
        let is_in_key = |pitch: Pitch| pitch.alteration() == key.alteration(pitch.letter());
        if is_in_key(tone.note.pitch) || tone.note.pitch.alteration() == 0 {
            continue;
        }
        let goal = tones[index + 1..]
            .iter()
            .take(LOOK_AHEAD)
            .find(|next| next.start > tone.start && next.key().abs_diff(tone.key()) == 1);
        let neighbour = goal
            .filter(|goal| is_in_key(goal.note.pitch))
            .and_then(|goal| {
                let step = goal.note.pitch.step() + tone.key() - goal.key();
                let mut spellings = [-1, 1]
                    .into_iter()
                    .filter_map(|sign| Pitch::checked(step, sign));
                spellings.find(|pitch| pitch.midi() == tone.note.pitch.midi())
            });
        if let Some(pitch) = neighbour {
            tones[index].note.pitch = pitch;
        }
    }
}
