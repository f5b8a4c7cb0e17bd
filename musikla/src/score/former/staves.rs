//! Sharing a part's phrases among its staves and their voices.

use std::collections::{HashMap, HashSet};

use super::{
    Clef, Tone,
    bars::Layout,
    lines::{self, Phrase},
    pulse::needs_tuplet,
    quantize::Beat,
};
use crate::theory::Fraction;

const MIDDLE_C: f64 = 60.0;
/// Lines that are more semitones apart, on the whole, are hard for one hand.
const REACH: f64 = 10.0;

/// The notes of one staff, voice by voice. Notes that overlap in a voice become tied chords.
pub(super) struct Draft {
    /// The clef that it starts from.
    pub clef: Clef,
    pub voices: Vec<Vec<Tone>>,
}

/// The staves of a part with pitches, each with at most `most_voices`.
pub(super) fn draft(
    tones: Vec<Tone>,
    clefs: Vec<Clef>,
    most_voices: usize,
    layout: &Layout,
) -> Vec<Draft> {
    let is_grand = clefs.len() == 2;
    let mut phrases = lines::separate(tones, is_grand, layout);
    phrases.sort_by(|a, b| a.bar.cmp(&b.bar).then(b.height().total_cmp(&a.height())));
    let staves = if is_grand {
        share_between_hands(phrases)
    } else {
        vec![phrases]
    };
    let draft = |(clef, phrases)| Draft {
        clef,
        voices: voices(join_chords(phrases), most_voices, layout),
    };
    clefs.into_iter().zip(staves).map(draft).collect()
}

/// Divides each bar's phrases, given from the highest down, where that needs the fewest ledger lines.
fn share_between_hands(phrases: Vec<Phrase>) -> Vec<Vec<Phrase>> {
    // Two of three written lines may share a staff, but a tune and its accompaniment do not.
    let is_counterpoint = phrases
        .chunk_by(|a, b| a.bar == b.bar)
        .any(|bar| bar.len() > 2 && bar.iter().all(|phrase| phrase.tones[0].strand.is_some()));
    let mut was_lower = HashMap::new();
    let mut is_lower = Vec::new();
    for bar in phrases.chunk_by(|a, b| a.bar == b.bar) {
        let cost = |split: &usize| {
            let strain = |(index, phrase): (usize, &Phrase)| {
                let lower = index >= *split;
                let beyond = (phrase.height() - MIDDLE_C + 0.5) * if lower { 1.0 } else { -1.0 };
                let moves = was_lower.get(&phrase.line).is_some_and(|was| *was != lower);
                beyond.max(0.0) + if moves { 2.5 } else { 0.0 }
            };
            let crowding = |hand: &[Phrase]| {
                let spread = match hand {
                    [top, .., bottom] if top.start < bottom.end && bottom.start < top.end => {
                        top.height() - bottom.height()
                    }
                    _ => 0.0,
                };
                let weight = if is_counterpoint || spread == 0.0 {
                    2.5
                } else {
                    7.0
                };
                weight * (hand.len().saturating_sub(1) as f64).powi(2)
                    + 1.5 * (spread - REACH).max(0.0)
            };
            bar.iter().enumerate().map(strain).sum::<f64>()
                + crowding(&bar[..*split])
                + crowding(&bar[*split..])
        };
        let split = (0..=bar.len())
            .rev()
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
            .unwrap_or(0);
        for (index, phrase) in bar.iter().enumerate() {
            was_lower.insert(phrase.line, index >= split);
            is_lower.push(index >= split);
        }
    }
    let mut hands = vec![Vec::new(), Vec::new()];
    for (phrase, is_lower) in phrases.into_iter().zip(is_lower) {
        hands[usize::from(is_lower)].push(phrase);
    }
    hands
}

/// Puts phrases of one bar on the same stems where they move together or take turns.
fn join_chords(phrases: Vec<Phrase>) -> Vec<Phrase> {
    let mut joined = Vec::<Phrase>::new();
    for phrase in phrases {
        let is_written = phrase.tones[0].strand.is_some();
        let same_bar = joined
            .iter_mut()
            .rev()
            .take_while(|other| other.bar == phrase.bar);
        // A written line does not reach across another one for a stem.
        let near = same_bar.take(if is_written { 1 } else { usize::MAX });
        match near.filter(|other| can_share_stems(other, &phrase)).last() {
            Some(other) => {
                other.absorb(phrase);
                other.tones.sort_by_key(|tone| tone.start);
            }
            None => joined.push(phrase),
        }
    }
    joined
}

fn can_share_stems(a: &Phrase, b: &Phrase) -> bool {
    b.tones.iter().all(|tone| {
        let from = a.tones.partition_point(|other| other.start < tone.start);
        let during = a.tones[from..]
            .iter()
            .take_while(|other| other.start < tone.end);
        let is_clear = from == 0 || a.tones[from - 1].end <= tone.start;
        let mut during = during.enumerate().peekable();
        let is_plain = !needs_tuplet(tone.start) && !needs_tuplet(tone.end);
        is_clear
            && (is_plain || during.peek().is_some())
            && during.all(|(count, other)| {
                (other.start, other.end) == (tone.start, tone.end)
                    && other.key() != tone.key()
                    && count < 6
            })
    })
}

fn voices(phrases: Vec<Phrase>, most: usize, layout: &Layout) -> Vec<Vec<Tone>> {
    /// The time that a phrase takes in a voice, and its keys.
    type Claim = (Fraction, Fraction, HashSet<i32>);
    let mut voices = vec![(Vec::<Tone>::new(), Vec::<Claim>::new())];
    for mut phrase in phrases {
        // A tuplet keeps its whole beat to itself.
        if needs_tuplet(phrase.start) {
            phrase.start = Beat::at(phrase.start, layout).start;
        }
        if needs_tuplet(phrase.end) {
            phrase.end = Beat::at(phrase.end, layout).end;
        }
        let keys: HashSet<_> = phrase.tones.iter().map(Tone::key).collect();
        let meets = |(start, end, _): &&Claim| *start < phrase.end && phrase.start < *end;
        for (_, claims) in &mut voices {
            claims.retain(|(_, end, _)| *end > layout.bars[phrase.bar].start);
        }
        let free = voices
            .iter()
            .position(|(_, claims)| !claims.iter().any(|claim| meets(&claim)));
        // A voice can hold overlapping notes as tied chords, but not one pitch twice.
        let tolerant = || {
            let is_apart = |claim: &Claim| claim.2.is_disjoint(&keys);
            let found = voices
                .iter()
                .rposition(|(_, claims)| claims.iter().filter(meets).all(is_apart));
            found.filter(|_| voices.len() >= most)
        };
        let index = free.or_else(tolerant).unwrap_or(voices.len().min(most + 3));
        if index == voices.len() {
            voices.push(Default::default());
        }
        let (tones, claims) = &mut voices[index];
        match claims.last_mut().filter(|_| free.is_none()) {
            Some(claim) => {
                (claim.0, claim.1) = (claim.0.min(phrase.start), claim.1.max(phrase.end));
                claim.2.extend(keys);
            }
            None => claims.push((phrase.start, phrase.end, keys)),
        }
        tones.extend(phrase.tones);
    }
    voices.into_iter().map(|(tones, _)| tones).collect()
}
