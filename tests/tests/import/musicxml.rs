use musikla::theory::Tuning;
use musikla::{Annotation, EventKind, Music};
use musikla_tests::{keys, spelled, timing};

use crate::{onsets, piece, refusal, warnings};

/// Six divisions in a quarter note, which lasts 600 ms.
const OPENING: &str = "<attributes><divisions>6</divisions><time><beats>2</beats><beat-type>4</beat-type></time></attributes>\
    <sound tempo='100'/>";

pub fn note(step: char, duration: u32, more: &str) -> String {
    format!(
        "<note><pitch><step>{step}</step><octave>4</octave></pitch><duration>{duration}</duration>{more}</note>"
    )
}

pub fn part(id: &str, measures: &[String]) -> String {
    format!(
        "<part id='{id}'><measure>{OPENING}{}</measure></part>",
        measures.join("</measure><measure>")
    )
}

pub fn score(entry: &str, measures: &[String]) -> String {
    format!(
        "<score-partwise><part-list><score-part id='P'>{entry}</score-part></part-list>{}</score-partwise>",
        part("P", measures)
    )
}

fn music(measures: &[String]) -> Music {
    piece(score("", measures)).music()
}

#[test]
fn voices_chords_tuplets_and_a_pickup() {
    let upper = [
        note('E', 2, ""),
        note('F', 2, ""),
        note('G', 2, ""),
        note('A', 6, ""),
        note('B', 6, "<chord/>"),
    ]
    .concat();
    let lower = format!(
        "<backup><duration>12</duration></backup><forward><duration>3</duration></forward>{}",
        note('C', 3, "")
    );
    let music = music(&[note('D', 3, ""), upper + &lower, note('C', 12, "")]);
    assert_eq!(
        onsets(&music),
        [0.0, 300.0, 500.0, 600.0, 700.0, 900.0, 900.0, 1500.0]
    );
    assert_eq!(spelled(&music), "D4 E4 F4 C4 G4 A4 B4 C4");
}

#[test]
fn one_staccato_shortens_a_whole_chord() {
    let dot = "<notations><articulations><staccato/></articulations></notations>";
    let bar = note('C', 6, dot) + &note('E', 6, "<chord/>") + &note('G', 6, "");
    assert_eq!(
        timing(&music(&[bar])),
        [(0.0, 300.0, 60), (0.0, 300.0, 64), (600.0, 600.0, 67)]
    );
}

#[test]
fn ties_join_across_bars() {
    let measures = [
        note('C', 12, "<tie type='start'/>"),
        note('C', 6, "<tie type='stop'/>") + &note('C', 6, ""),
    ];
    assert_eq!(
        timing(&music(&measures)),
        [(0.0, 1800.0, 60), (1800.0, 600.0, 60)]
    );
}

#[test]
fn a_tie_passes_to_another_voice_only_if_its_own_has_no_partner() {
    let tied = note('C', 12, "<tie type='start'/><voice>1</voice>");
    let other = note('C', 6, "<voice>2</voice>");
    let own =
        "<backup><duration>6</duration></backup>".to_owned() + &note('C', 12, "<voice>1</voice>");
    assert_eq!(
        timing(&music(&[tied.clone(), other.clone()])),
        [(0.0, 1800.0, 60)]
    );
    assert_eq!(
        timing(&music(&[tied, other + &own])),
        [(0.0, 2400.0, 60), (1200.0, 600.0, 60)]
    );
}

#[test]
fn an_ending_with_no_start_is_the_first() {
    let measures = [
        note('C', 12, ""),
        note('D', 12, "")
            + "<barline><ending number='' type='stop'/><repeat direction='backward'/></barline>",
        "<barline location='left'><ending number='2' type='start'/></barline>".to_owned()
            + &note('E', 12, ""),
    ];
    assert_eq!(spelled(&music(&measures)), "C4 D4 C4 E4");
}

#[test]
fn an_ending_that_repeats_a_number_is_the_next_one() {
    let ending = |numbers| {
        format!("<barline location='left'><ending number='{numbers}' type='start'/></barline>")
    };
    let measures = [
        note('C', 12, ""),
        ending("1, 2")
            + &note('D', 12, "")
            + "<barline><repeat direction='backward' times='3'/></barline>",
        ending("2") + &note('E', 12, ""),
    ];
    let loaded = piece(score("", &measures));
    assert_eq!(spelled(&loaded.music()), "C4 D4 C4 D4 C4 E4");
    assert!(warnings(&loaded)[0].ends_with("is taken for ending 3"));
}

#[test]
fn a_repeat_that_opens_at_a_right_bar_line_closes_the_one_before() {
    let repeat = |direction| {
        format!("<barline location='right'><repeat direction='{direction}'/></barline>")
    };
    let measures = [
        note('C', 12, "") + &repeat("forward"),
        note('D', 12, "") + &repeat("forward"),
        note('E', 12, "") + &repeat("backward"),
        note('F', 12, "") + &repeat("forward"),
        note('G', 12, "") + &repeat("backward"),
    ];
    assert_eq!(spelled(&music(&measures)), "C4 D4 D4 E4 E4 F4 G4 G4");
}

#[test]
fn a_printed_accidental_counts_only_where_the_pitch_has_no_alteration() {
    let flat = "<accidental>flat</accidental>";
    let bar = note('B', 4, flat)
        + &note('B', 4, "<accidental editorial='yes'>flat</accidental>")
        + &note('B', 4, flat).replace("<octave>", "<alter>0</alter><octave>");
    assert_eq!(spelled(&music(&[bar])), "Bb4 B4 B4");
}

#[test]
fn repeats_endings_and_da_capo() {
    let ending =
        |number, kind| format!("<barline><ending number='{number}' type='{kind}'/></barline>");
    let measures = [
        note('C', 12, ""),
        ending(1, "start")
            + &note('D', 12, "")
            + &ending(1, "stop")
            + "<barline><repeat direction='backward'/></barline>",
        ending(2, "start") + &note('E', 12, "") + "<sound fine='yes'/>" + &ending(2, "discontinue"),
        note('F', 12, "")
            + "<direction><direction-type><words>D.C. al Fine</words></direction-type></direction>",
    ];
    assert_eq!(spelled(&music(&measures)), "C4 D4 C4 E4 F4 C4 E4");
}

#[test]
fn a_transposing_instrument_sounds_at_concert_pitch() {
    let entry = "<part-name>Clarinet in B♭</part-name>";
    let attributes = "<attributes><key><fifths>2</fifths></key>\
        <transpose><diatonic>-1</diatonic><chromatic>-2</chromatic></transpose></attributes>";
    let loaded = piece(score(entry, &[attributes.to_owned() + &note('F', 12, "")]));
    let clarinet = loaded.part("Clarinet in B♭").unwrap();
    assert_eq!(spelled(&clarinet.music()), "Eb4");
    assert_eq!(
        (
            clarinet.key().unwrap().sharps(),
            clarinet.instrument().name()
        ),
        (0, "clarinet")
    );
}

#[test]
fn percussion_takes_its_keys_from_the_part_list() {
    let entry = "<midi-instrument id='kick'><midi-channel>10</midi-channel><midi-unpitched>37</midi-unpitched></midi-instrument>\
        <midi-instrument id='hat'><midi-channel>10</midi-channel><midi-unpitched>43</midi-unpitched></midi-instrument>";
    let hit =
        |id| format!("<note><unpitched/><duration>6</duration><instrument id='{id}'/></note>");
    let drums = piece(score(entry, &[hit("hat") + &hit("kick")]));
    assert_eq!(keys(&drums.music()), [42, 36]);
    assert!(drums.parts()[0].instrument().is_percussion());
}

#[test]
fn a_note_on_a_staff_and_in_tablature_sounds_once() {
    let string = |line, step| {
        format!(
            "<staff-tuning line='{line}'><tuning-step>{step}</tuning-step><tuning-octave>3</tuning-octave></staff-tuning>"
        )
    };
    let staves = format!(
        "<attributes><clef number='2'><sign>TAB</sign></clef><staff-details>{}{}</staff-details></attributes>",
        string(1, 'D'),
        string(2, 'G')
    );
    let tab = note(
        'C',
        12,
        "<staff>2</staff><notations><technical><string>2</string></technical></notations>",
    );
    let music =
        music(&[staves + &note('C', 12, "") + "<backup><duration>12</duration></backup>" + &tab]);
    assert_eq!(keys(&music), [60]);
    let tuning = EventKind::Annotation(Annotation::Tuning("D3 G3".parse::<Tuning>().unwrap()));
    assert!(music.events().any(|event| event.unwrap().kind == tuning));
}

#[test]
fn dynamics_set_velocities() {
    let soft = "<direction><direction-type><dynamics><p/></dynamics></direction-type></direction>";
    let own = note('E', 6, "").replace("<note>", "<note dynamics='100'>");
    let notes = music(&[
        note('C', 6, "") + soft + &note('D', 6, ""),
        own + &note('F', 6, ""),
    ])
    .notes()
    .unwrap();
    assert_eq!(
        notes
            .iter()
            .map(|event| event.note().unwrap().velocity.get())
            .collect::<Vec<_>>(),
        [80, 48, 90, 48]
    );
}

#[test]
fn a_negative_loudness_does_not_silence_the_part() {
    let bar = "<sound dynamics='100'/>".to_owned()
        + &note('C', 6, "")
        + "<sound dynamics='-1.11'/>"
        + &note('D', 6, "");
    let notes = music(&[bar]).notes().unwrap();
    assert_eq!(notes[1].note().unwrap().velocity.get(), 90);
}

#[test]
fn surplus_rests_in_one_part_do_not_put_it_out_of_step() {
    let rest = "<note><rest/><duration>12</duration></note>";
    let parts = part("A", &[rest.repeat(2), note('C', 12, "")])
        + &part("B", &[note('E', 6, ""), note('G', 12, "")]);
    assert_eq!(
        onsets(&piece(format!("<score-partwise>{parts}</score-partwise>")).music()),
        [0.0, 1200.0, 1200.0]
    );
}

#[test]
fn time_wise_scores_read_as_part_wise_ones() {
    let bar = |opening, a, b| {
        format!(
            "<measure><part id='A'>{opening}{}</part><part id='B'>{opening}{}</part></measure>",
            note(a, 12, ""),
            note(b, 12, "")
        )
    };
    let loaded = piece(format!(
        "<score-timewise>{}{}</score-timewise>",
        bar(OPENING, 'C', 'E'),
        bar("", 'D', 'F')
    ));
    assert_eq!(
        timing(&loaded.parts()[1].music()),
        [(0.0, 1200.0, 64), (1200.0, 1200.0, 65)]
    );
}

#[test]
fn every_encoding_gives_the_same_name() {
    let text = |encoding| {
        format!(
            "<?xml version='1.0' encoding='{encoding}'?>{}",
            score("<part-name>Flûte</part-name>", &[note('C', 6, "")])
        )
    };
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{}", text("UTF-16"))
            .encode_utf16()
            .flat_map(order)
            .collect()
    };
    let latin = text("ISO-8859-1")
        .chars()
        .map(|letter| letter as u8)
        .collect();
    for bytes in [
        text("UTF-8").into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        latin,
    ] {
        assert_eq!(piece(bytes).parts()[0].name(), Some("Flûte"));
    }
}

#[test]
fn an_archive_is_opened_through_its_container() {
    assert_eq!(
        spelled(&piece(include_bytes!("files/two_scores.mxl")).music()),
        "G4"
    );
}

#[test]
fn an_archive_may_not_unpack_to_more_than_the_limit() {
    assert!(
        refusal(include_bytes!("files/oversized.mxl")).contains("more than the limit of 128 MB")
    );
}

#[test]
fn no_entity_is_expanded() {
    let plain = score("<part-name>A &amp; B</part-name>", &[note('C', 6, "")]);
    let doctype = "<!DOCTYPE score-partwise PUBLIC '-//Recordare//DTD MusicXML 4.0 Partwise//EN' 'partwise.dtd'";
    assert_eq!(
        piece(format!("{doctype}>{plain}")).parts()[0].name(),
        Some("A & B")
    );
    for definition in ["'text'", "SYSTEM 'other.txt'"] {
        let error = refusal(format!(
            "{doctype} [<!ENTITY name {definition}>]>\n{}",
            plain.replace("&amp;", "&name;")
        ));
        assert!(
            error.starts_with("line 2, column 60")
                && error.ends_with("`&name;`, and entities are never expanded"),
            "{error}"
        );
    }
}

#[test]
fn faults_name_their_line() {
    let whole = score(
        "",
        &[format!("\n{}\n{}", note('C', 6, ""), note('H', 6, ""))],
    );
    assert_eq!(
        warnings(&piece(&whole)),
        ["line 3, column 1: a note with no pitch among the MIDI keys 0-127 is skipped"]
    );
    let cut = refusal(&whole[..whole.rfind("<step>").unwrap()]);
    assert_eq!(
        cut,
        "line 3, column 14: cannot read this as MusicXML: the file ends in the middle of the score"
    );
    assert!(
        refusal(format!("<score-partwise>{}", "<a>".repeat(100_000)))
            .contains("nest deeper than the limit of 64")
    );
}
