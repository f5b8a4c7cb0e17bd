//! The choice of strings and frets.

use std::collections::HashSet;

use fastrand::Rng;
use musikla::{ErrorKind, compose::*, format::SaveOptions, prelude::*, theory::*};

use crate::{saved, text};

/// The frets that a hand covers without stretching.
const SPAN: u8 = 4;

/// A place as string and fret.
type Place = (u8, u8);

/// A chord that the instrument can play, with the string that some of its notes are fixed to.
type Strum = Vec<(u8, Option<u8>)>;

/// What a player avoids, worst first: frets stretched, frets moved, and the sum of all frets.
type Effort = (u32, u32, u32);

fn open_key(tuning: &Tuning, string: u8) -> u8 {
    let strings = tuning.strings();
    strings[strings.len() - usize::from(string)].midi() + tuning.capo()
}

fn tuning(random: &mut Rng) -> Tuning {
    let library = Tuning::library();
    let tuning = if random.bool() {
        library[random.usize(..library.len())].1.clone()
    } else {
        let count = random.usize(1..=7);
        Tuning::new((0..count).map(|_| Pitch::from_midi(random.i32(36..70)).unwrap())).unwrap()
    };
    tuning.with_capo(random.i32(0..4)).unwrap()
}

fn strum(random: &mut Rng, tuning: &Tuning, most_notes: usize) -> Strum {
    let mut strings: Vec<_> = (1..=tuning.strings().len() as u8).collect();
    random.shuffle(&mut strings);
    strings.truncate(random.usize(1..=most_notes));
    let lowest = random.u8(0..12);
    let note = |string| {
        let key = open_key(tuning, string) + lowest + random.u8(0..6);
        (key, (random.u8(..6) == 0).then_some(string))
    };
    strings.into_iter().map(note).collect()
}

/// Strums an eighth apart, whose notes last as many eighths as `eighths` says.
fn music(strums: &[Strum], mut eighths: impl FnMut() -> u32) -> Music {
    let mut notes = Vec::new();
    for (index, strum) in (0..).zip(strums) {
        for &(key, string) in strum {
            let pitch = Pitch::from_midi(key.into()).unwrap();
            let note = Music::note(pitch, Length::EIGHTH * eighths());
            let note = string.map_or(note.clone(), |string| on_string(note, string));
            notes.push(Music::rest(Length::EIGHTH * index).then(note));
        }
    }
    Music::parallel(notes)
}

/// The key and place of each note, chord by chord.
fn fingered(music: &Music, tuning: &Tuning) -> Vec<Vec<(u8, Place)>> {
    let notes = music.fingering(tuning).unwrap();
    let row = |(event, stop): &(musikla::Event, Stop)| {
        (event.note().unwrap().pitch.midi(), (stop.string, stop.fret))
    };
    let chords = notes.chunk_by(|a, b| a.0.start == b.0.start);
    chords
        .map(|chord| chord.iter().map(row).collect())
        .collect()
}

fn places(music: &Music, tuning: &str) -> Vec<Place> {
    let notes = fingered(music, &tuning.parse().unwrap()).concat();
    notes.into_iter().map(|(_, place)| place).collect()
}

#[test]
fn every_fingering_sounds_the_right_pitches_on_separate_strings() {
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        let tuning = tuning(random);
        let strums: Vec<_> = (0..12).map(|_| strum(random, &tuning, 6)).collect();
        let chords = fingered(&music(&strums, || random.u32(1..=3)), &tuning);
        assert_eq!(chords.len(), strums.len());
        for (chord, strum) in chords.iter().zip(&strums) {
            let strings: HashSet<_> = chord.iter().map(|(_, (string, _))| string).collect();
            assert_eq!(strings.len(), strum.len(), "seed {seed}");
            for (&(_, (string, fret)), &(key, fixed)) in chord.iter().zip(strum) {
                assert_eq!(open_key(&tuning, string) + fret, key, "seed {seed}");
                assert!(fret + tuning.capo() <= tuning.frets(), "seed {seed}");
                assert!(fixed.is_none_or(|fixed| fixed == string), "seed {seed}");
            }
        }
    }
}

/// Every way to pick one of each list.
fn combinations<T: Clone>(lists: &[Vec<T>]) -> Vec<Vec<T>> {
    lists.iter().fold(vec![Vec::new()], |heads, list| {
        let longer = |head: &Vec<T>, item: &T| [&head[..], std::slice::from_ref(item)].concat();
        let all = heads
            .iter()
            .flat_map(|head| list.iter().map(move |item| longer(head, item)));
        all.collect()
    })
}

fn all_grips(strum: &Strum, tuning: &Tuning) -> Vec<Vec<Place>> {
    let places = |&(key, fixed): &(u8, Option<u8>)| {
        (1..=tuning.strings().len() as u8)
            .filter(|string| fixed.is_none_or(|fixed| fixed == *string))
            .filter_map(|string| Some((string, key.checked_sub(open_key(tuning, string))?)))
            .filter(|(_, fret)| fret + tuning.capo() <= tuning.frets())
            .collect()
    };
    let mut grips = combinations(&strum.iter().map(places).collect::<Vec<_>>());
    grips.retain(|grip| {
        grip.iter()
            .map(|place| place.0)
            .collect::<HashSet<_>>()
            .len()
            == grip.len()
    });
    grips
}

/// The hand moves only when it must, and then no further than it must.
fn effort(grips: &[Vec<Place>]) -> Effort {
    let (mut stretched, mut moved, mut height) = (0, 0, 0);
    // Where the first finger may be by now.
    let (mut from, mut to) = (1u8, u8::MAX);
    for grip in grips {
        let frets = || grip.iter().map(|place| place.1).filter(|fret| *fret > 0);
        height += frets().map(u32::from).sum::<u32>();
        let Some((low, high)) = frets().min().zip(frets().max()) else {
            continue;
        };
        stretched += u32::from((high - low + 1).saturating_sub(SPAN));
        let least = (high + 1).saturating_sub(SPAN).clamp(1, low);
        moved += u32::from(least.saturating_sub(to) + from.saturating_sub(low));
        (from, to) = (from.clamp(least, low), to.clamp(least, low));
    }
    (stretched, moved, height)
}

#[test]
fn no_fingering_of_a_short_phrase_is_easier() {
    let mut searched = 0;
    for seed in 0..400 {
        let random = &mut Rng::with_seed(seed);
        let tuning = tuning(random);
        let (count, most_notes) = [(6, 1), (4, 2), (3, 4)][seed as usize % 3];
        let strums: Vec<_> = (0..count)
            .map(|_| strum(random, &tuning, most_notes))
            .collect();
        let grips: Vec<_> = strums
            .iter()
            .map(|strum| all_grips(strum, &tuning))
            .collect();
        if grips.iter().map(Vec::len).product::<usize>() > 5000 {
            continue;
        }
        let least = combinations(&grips).iter().map(|way| effort(way)).min();
        let chosen: Vec<Vec<_>> = fingered(&music(&strums, || 1), &tuning)
            .iter()
            .map(|chord| chord.iter().map(|(_, place)| *place).collect())
            .collect();
        assert_eq!(Some(effort(&chosen)), least, "seed {seed}");
        searched += 1;
    }
    assert!(searched >= 300, "{searched}");
}

#[test]
fn open_chords_get_their_usual_shapes() {
    let frets = |music| -> Vec<_> {
        places(&music, "guitar")
            .iter()
            .map(|place| place.1)
            .collect()
    };
    assert_eq!(frets(music! { [C, E, G, C E] }), [3, 2, 0, 1, 0]);
    assert_eq!(frets(music! { [D, A, D ^F] }), [0, 2, 3, 2]);
    assert_eq!(frets(music! { [F,, C, F, A, C F] }), [1, 3, 3, 2, 1, 1]);
}

#[test]
fn frets_count_from_the_capo() {
    assert_eq!(
        places(&music! { E,, ^F,, }, "drop_d capo 2"),
        [(6, 0), (6, 2)]
    );
}

#[test]
fn a_ringing_note_keeps_its_string() {
    assert_eq!(places(&music! { L/4 E F }, "guitar"), [(1, 0), (1, 1)]);
    assert_eq!(
        places(&music! { L/4 (E2 | r F) }, "guitar"),
        [(1, 0), (2, 6)]
    );
}

#[test]
fn a_registered_tuning_is_known_by_its_name() {
    let tuning: Tuning = "C2 G2 D3 A3".parse().unwrap();
    tuning.register("mandocello");
    let tab = text(&music! { tuned(C,, A,; "mandocello") }, "tab");
    assert!(tab.contains("Tuning: C2 G2 D3 A3\n"), "{tab}");
}

#[test]
fn an_unplayable_note_is_named_with_its_bar() {
    let folder = tempfile::tempdir().unwrap();
    let faults = [
        (music! { E E C,, }, "C2 cannot be played", "bar 3"),
        (
            music! { E [E,,F,,] },
            "E2 F2 cannot each have a string",
            "bar 2",
        ),
        (
            music! { on_string(C; 1) },
            "C4 cannot be played on string 1",
            "bar 1",
        ),
        (
            music! { L/4 G || E4 || C,,4 },
            "C2 cannot be played",
            "bar 2",
        ),
    ];
    for (music, cause, bar) in faults {
        let saving = music.save(folder.path().join("x.tab")).unwrap_err();
        assert_eq!(saving.kind(), ErrorKind::Format);
        for error in [saving, music.fingering(&Tuning::default()).unwrap_err()] {
            let error = error.to_string();
            assert!(error.contains(cause) && error.contains(bar), "{error}");
        }
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn a_score_keeps_the_plain_staff_of_an_unplayable_part() {
    let (xml, warnings) = saved(&music! { tuned(E C,,; "guitar") }, "musicxml");
    assert!(!String::from_utf8(xml).unwrap().contains("<fret>"));
    assert!(warnings[0].to_string().contains("bar 2"), "{warnings:?}");
}

#[test]
fn musicxml_has_a_tab_staff_in_the_chosen_tuning() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("x.musicxml");
    let options = SaveOptions::new().tuning("bass capo 1".parse().unwrap());
    music! { G,,, }.save_with(&path, &options).unwrap();
    let xml: String = std::fs::read_to_string(path)
        .unwrap()
        .split_whitespace()
        .collect();
    for expected in [
        "<sign>TAB</sign>",
        "<staff-lines>4</staff-lines>",
        "<capo>1</capo>",
        "<string>4</string><fret>2</fret>",
    ] {
        assert!(xml.contains(expected), "{expected}");
    }
}
