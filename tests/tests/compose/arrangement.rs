//! Cues, placing parts, and speed.

use midly::{MetaMessage, Smf, TrackEventKind};
use musikla::{
    Music, Voice,
    compose::*,
    music,
    play::{NoticeKind, Player, Settings},
    theory::{Instrument, Octave, Time},
};
use musikla_tests::{keys, timing};

use crate::{assert_refused, changes, heard, notes, players, velocities};

#[test]
fn lists_of_phrases() {
    assert_sounds!("sequence(L/8 C D; E; F)", "C/2 D/2 E F");
    assert_sounds!("sequence(@[C D; E])", "C D E");
    assert_sounds!("together(C D; E) F", "(C D | E) F");
    assert_sounds!("together(C2 E G)", "C2 | E | G");
    assert!(keys(&sequence(Vec::<Music>::new())).is_empty());
}

#[test]
fn one_phrase_on_several_instruments() {
    let duet = played!(r#"band(C D; "flute oboe")"#);
    assert_eq!(players(&duet), ["flute", "oboe", "flute", "oboe"]);
    assert_eq!(keys(&duet), [60, 60, 62, 62]);
    let taken_over = played!(r#"band(:violin C drums("kick"); "flute oboe")"#);
    assert_eq!(players(&taken_over), ["flute", "oboe", "drums"]);
    assert_eq!(
        players(&played!(r#"ensemble(C; @["cello", "tuba"])"#)),
        ["cello", "tuba"]
    );
    let low = Voice::from(Instrument::named("cello").unwrap()).with(Octave::new(2).unwrap());
    assert_eq!(keys(&ensemble(music! { C }, [Voice::new(), low])), [60, 36]);
    assert_refused(band(music! { C }, "flute obeo"), "did you mean `oboe`");
}

#[test]
fn parts_at_times() {
    assert_sounds!("delay(C; 0.5) delay(D; E F G)", "r2 C r3 D");
    assert_sounds!(
        "place(C D; @[0.0, 0.25, 1.0]) E",
        "(C D | r C D | r4 C D) E"
    );
    let late = place(music! { L/4 C }, [Time::from_millis(1500)]);
    assert_eq!(timing(&late), [(1500.0, 1000.0, 60)]);
}

#[test]
fn bars_are_filled_with_silence() {
    assert_sounds!("C/4 fill_bar() fill_bar() D", "C/4 r15/4 D");
    assert_sounds!("S6/8 L/8 C fill_bar() D", "S6/8 L/8 C r5 D");
    assert_sounds!("C next_bar() next_bar() D", "C r7 D");
    assert_sounds!("S3/4 C || D fill_bar() E", "C D r2 E");
}

#[test]
fn parts_follow_cues_and_sections() {
    assert_sounds!(
        r#"at_cue((C cue("x") D) * 2; "x"; g2) A"#,
        "(C D C D | r g2 g2) A"
    );
    assert_sounds!(r#"at_cue(C T120 cue("x") D; "x"; g)"#, "C D/2 | r g/2");
    assert_sounds!(
        r#"after_first((section(C; "call") D) * 2; "call"; g)"#,
        "C D C D | r g"
    );
    assert_sounds!(
        r#"after_every((section(C; "call") D) * 2; "call"; g)"#,
        "C D C D | r g r g"
    );
    let endless = played!(r#"after_every(section(C; "call") * true; "call"; g)"#);
    assert_eq!(heard(&endless.take(0.75)), heard(&played!("C C C | r g g")));
    let misspelt = after_first(music! { section(C; "verse") }, "vers", music! { g });
    assert_refused(misspelt, "did you mean `verse`");
}

#[test]
fn a_loop_ends_with_the_piece() {
    assert_sounds!("loop_under(c d e r; C2 D) G", "(c d e r | C2 D C) G");
    assert_sounds!("loop_under(c8 | d; C3)", "c8 | d | C3 C3 C2");
    assert_sounds!("loop_under(c d; C * 0) e", "c d e");
    let endless = played!("loop_under(c * true; C2)").take(1);
    assert_eq!(heard(&endless), heard(&played!("c c c c | C2 C2")));
}

#[test]
fn midi_files_and_the_player_carry_cues() {
    let piece = played!(r#"C cue("chorus") D"#);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cue.mid");
    piece.save(&path).unwrap();
    let bytes = std::fs::read(path).unwrap();
    let file = Smf::parse(&bytes).unwrap();
    let is_cue = |kind| matches!(kind, TrackEventKind::Meta(MetaMessage::Marker(b"chorus")));
    assert!(file.tracks[0].iter().any(|event| is_cue(event.kind)));

    let (player, mut stepper) = Player::stepped(Settings::default()).unwrap();
    let _track = player.play(piece);
    stepper.skip(Time::from_millis(1100));
    let is_cue = |kind: &NoticeKind| matches!(kind, NoticeKind::Cue(name) if &**name == "chorus");
    let cue = player.notices().find(|notice| is_cue(&notice.kind));
    assert_eq!(cue.map(|notice| notice.time), Some(Time::from_secs(1)));
}

#[test]
fn faster_and_slower() {
    assert_sounds!("faster(C D; 2) slower(E; 1.5) F", "C/2 D/2 E3/2 F");
    let tempo = |music: Music| notes(&music)[0].context.tempo().to_string();
    assert_eq!(tempo(played!("faster(C; 2)")), "60");
    assert_eq!(tempo(played!("faster(C; 1.1)")), "66");
    assert_sounds!("faster(C; 1.1) D", "(T66 C) D");
    assert_eq!(keys(&played!("faster(C * true; 4)").take(0.25)).len(), 4);
    assert_refused(faster(music! { C }, 0), "factor 0");
    assert_refused(slower(music! { C }, f64::NAN), "NaN");
}

#[test]
fn reversing() {
    assert_sounds!("reverse(C2 D [EG] r | a)", "r [EG] D C2 | r4 a");
    assert_sounds!("reverse(reverse(staccato(C) D/3 E))", "staccato(C) D/3 E");
    assert_eq!(velocities(&played!("reverse(V40 C V90 D)")), [90, 40]);
    let pedalled = changes(&played!("reverse(pedal(C D) E)"), 64);
    assert_eq!(pedalled, [(0.0, 0), (1000.0, 127), (3000.0, 0)]);
    assert_refused(reverse(music! { C * true }), "never ends");
}

#[test]
fn voices_keep_their_own_meter_and_tempo() {
    assert_sounds!(
        "together(S3/4 T90 C fill_bar() D; S5/8 T120 E fill_bar() F)",
        "C2/3 r4/3 D2/3 | E r3/2 F"
    );
}
