//! Played timing becomes the rhythm that was meant.

use musikla::{prelude::*, theory::Time};

use crate::{pieces, text, voices, warnings};

fn study() -> Music {
    music! {
        T100 K[GM] L/8
        ( d2 G A B c d2  e2 c d e f g2  c/2 d/2 c/2 B/2 A2 B2/3 c2/3 B2/3 A G  F3 G G4
        | [G,B,D]4 [G,B,D]4 [C,E,G,]8 [D,F,A,]4 G,,4 D,4 G,,4 )
    }
}

#[test]
fn a_loose_take_is_written_as_the_piece_that_was_played() {
    let written = voices(&study());
    let right = (0..20).filter(|seed| voices(&pieces::played(&study(), *seed)) == written);
    assert!(
        right.count() >= 16,
        "{:?}",
        (0..5)
            .map(|seed| voices(&pieces::played(&study(), seed)))
            .collect::<Vec<_>>()
    );
}

#[test]
fn rounding_is_reported() {
    assert_eq!(warnings(&study()), [""; 0]);
    let found = warnings(&pieces::played(&study(), 0));
    assert_eq!(
        found,
        ["Acoustic Grand Piano, bars 1-4: played timing is rounded to a readable rhythm"]
    );
}

#[test]
fn a_sequencer_that_shortens_every_note_leaves_no_rests() {
    for percent in [80, 90, 95] {
        let mut notes = study().notes().unwrap();
        for event in &mut notes {
            event.duration = event.duration * musikla::theory::Fraction::new(percent, 100).unwrap();
        }
        assert_eq!(
            voices(&Music::from_events(notes)),
            voices(&study()),
            "{percent}%"
        );
    }
}

#[test]
fn no_note_of_any_take_is_lost() {
    for seed in 0..30 {
        let take = pieces::played(&pieces::random(seed), seed).stretch(Time::from_millis(9871));
        let xml = text(&take, "musicxml");
        let struck = xml.matches("<pitch>").count() - xml.matches("<tie type=\"stop\"").count();
        assert_eq!(struck, take.notes().unwrap().len(), "seed {seed}");
    }
}

#[test]
fn legato_makes_no_second_voice_and_the_hands_keep_their_staves() {
    let sonata = music! {
        T100 K[CM] L/8
        ( c4 e2 g2  B3 c/2 d/2 c2 r2  L/16 A2 B c d e f g a g f e d c B A
        | C G E G C G E G  D G F G C G E G  F,2 r4 [F,C]2 )
    };
    let written = voices(&sonata);
    assert_eq!(written.len(), 2);
    let mut notes = sonata.notes().unwrap();
    for (index, event) in (0..).zip(&mut notes) {
        event.start += Time::from_millis(index * 7 % 23);
        event.duration += Time::from_millis(35);
    }
    assert_eq!(voices(&Music::from_events(notes)), written);
}
