//! What a MusicXML file prints is still there when it is saved again.

use std::collections::BTreeSet;

use musikla::{Music, format::SaveOptions};
use musikla_syntax::tables::chords::SUFFIXES;
use musikla_tests::{spelled, timing};

use crate::musicxml::{note, part, score};
use crate::{onsets, piece, refusal, warnings};

const TWO_STAVES: &str = "<attributes><staves>2</staves><clef number='1'><sign>G</sign></clef>\
    <clef number='2'><sign>F</sign></clef></attributes>";
const BACK: &str = "<backup><duration>12</duration></backup>";

/// The music as MusicXML on one line, with single quotes.
fn saved(music: &Music) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("copy.musicxml");
    music.save_with(&path, &SaveOptions::new()).unwrap();
    let text = std::fs::read_to_string(path).unwrap();
    text.lines()
        .map(str::trim)
        .collect::<String>()
        .replace('"', "'")
}

/// A file saved again, which must sound as it did.
fn copy_of(file: impl AsRef<[u8]>) -> String {
    let original = piece(file).music();
    let copy = saved(&original);
    assert_eq!(timing(&piece(&copy).music()), timing(&original), "{copy}");
    copy
}

fn copy(measures: &[String]) -> String {
    copy_of(score("", measures))
}

/// What stands between each `open` and the next `close`.
fn between<'a>(text: &'a str, open: &str, close: &str) -> Vec<&'a str> {
    let pieces = text.split(open).skip(1);
    pieces
        .map(|piece| piece.split(close).next().unwrap())
        .collect()
}

#[track_caller]
fn assert_in_order(text: &str, pieces: &[&str]) {
    let mut rest = text;
    for piece in pieces {
        let Some((_, later)) = rest.split_once(piece) else {
            panic!("`{piece}` is missing or out of order in {text}");
        };
        rest = later;
    }
}

fn direction(sign: &str, more: &str) -> String {
    format!("<direction><direction-type>{sign}</direction-type>{more}</direction>")
}

fn slur(kind: &str) -> String {
    format!("<notations><slur type='{kind}'/></notations>")
}

fn on(voice: u8, staff: u8) -> String {
    format!("<voice>{voice}</voice><staff>{staff}</staff>")
}

#[test]
fn printed_dynamics_stay_in_their_bars() {
    let copy = copy_of(include_bytes!("files/kept/dynamics-lost-in-score.musicxml"));
    let bars = between(&copy, "<measure ", "</measure>");
    let marks: Vec<_> = bars
        .iter()
        .map(|bar| between(bar, "<dynamics>", "</dynamics>").concat())
        .collect();
    assert_eq!(marks, ["<p/>", "", "<f/>", ""]);
}

#[test]
fn both_titles_and_the_lyricist_are_kept() {
    let file = include_str!("files/kept/movement-title-lost.musicxml");
    let poet =
        "<identification><creator type='poet'>A &lt;b&gt;</creator></identification><part-list>";
    assert_in_order(
        &copy_of(file.replace("<part-list>", poet)),
        &[
            "<work-title>Four Walks<",
            "<movement-title>By the River<",
            "'lyricist'>A &lt;b&gt;<",
        ],
    );
}

#[test]
fn a_change_of_program_stays_on_its_staff_and_is_read_back() {
    let copy = copy_of(include_bytes!(
        "files/kept/one-part-becomes-two-staves.musicxml"
    ));
    assert_eq!(between(&copy, "<score-part ", "<").len(), 1);
    assert_eq!(between(&copy, "<sign>", "<").len(), 1);
    assert_eq!(copy.matches("pizz.").count(), 1);
    let notes = piece(&copy).music().notes().unwrap();
    let programs = notes
        .iter()
        .map(|note| note.context.instrument().program().get());
    assert_eq!(programs.collect::<Vec<_>>(), [42, 46]);
}

#[test]
fn parts_keep_their_order_even_if_they_only_rest() {
    let file = include_str!("files/kept/part-order.musicxml");
    let silent = file.replace("<pitch><step>E</step><octave>5</octave></pitch>", "<rest/>");
    for file in [file, &silent] {
        assert_eq!(
            between(&copy_of(file), "<part-name>", "<"),
            ["Singer", "Accompaniment"]
        );
    }
}

#[test]
fn a_slur_and_words_stay_on_their_notes() {
    assert_in_order(
        &copy_of(include_bytes!("files/kept/slurs-and-words-lost.musicxml")),
        &[
            ">dolce<",
            ">C<",
            "<slur number='1' type='start'",
            ">D<",
            ">E<",
            "<slur number='1' type='stop'",
        ],
    );
}

#[test]
fn verses_keep_their_hyphens_extenders_and_elisions() {
    let lyric = |verse, inner: &str| format!("<lyric number='{verse}'>{inner}</lyric>");
    let begin = "<syllabic>begin</syllabic><text>Glo</text>";
    let held = "<syllabic>single</syllabic><text>Ах</text><extend/>";
    let elided = "<syllabic>end</syllabic><text>ria</text><elision>‿</elision><syllabic>single</syllabic><text>in</text>";
    let bar = note('C', 6, &(lyric("part1verse2", held) + &lyric("1", begin)))
        + &note('D', 6, &lyric("1", elided));
    let expected = [("1", begin), ("2", held), ("1", elided)]
        .map(|(verse, inner)| format!("{verse}'>{inner}"));
    assert_eq!(
        between(&copy(&[bar]), "<lyric number='", "</lyric>"),
        expected
    );
}

#[test]
fn a_slur_may_stop_in_the_text_before_it_starts() {
    let upper = note('G', 6, &on(1, 1)) + &note('A', 6, &(on(1, 1) + &slur("stop")));
    let lower = note('C', 12, &(on(5, 2) + &slur("start")));
    let file = score("", &[format!("{TWO_STAVES}{upper}{BACK}{lower}")]);
    assert_eq!(warnings(&piece(&file)), [""; 0]);
    assert_in_order(
        &copy_of(file),
        &[
            ">A<",
            "number='1' type='stop'",
            ">C<",
            "number='1' type='start'",
        ],
    );
}

#[test]
fn slurs_that_overlap_in_the_text_get_numbers_of_their_own() {
    let slurred = |step, voice, kind| note(step, 3, &(on(voice, 1) + &slur(kind)));
    let early = slurred('C', 2, "start") + &slurred('D', 2, "stop");
    let late = note('G', 9, &on(1, 1)) + &slurred('A', 1, "start");
    let copy = copy(&[late + BACK + &early, slurred('B', 1, "stop")]);
    assert_eq!(between(&copy, "<slur number='", "'"), ["1", "2", "2", "1"]);
}

#[test]
fn grace_notes_keep_their_slurs_and_ties() {
    let grace = note(
        'D',
        0,
        &format!("<tie type='start'/><type>16th</type>{}", slur("start")),
    );
    let grace = grace.replace("<pitch>", "<grace slash='yes'/><pitch>");
    let bar = grace + &note('D', 12, &format!("<tie type='stop'/>{}", slur("stop")));
    assert_in_order(
        &copy(&[bar]),
        &[
            "<grace slash='yes'/>",
            "<tie type='start'/>",
            "16th",
            "<slur",
            "<tie type='stop'/>",
            "half",
            "<slur",
        ],
    );
}

#[test]
fn a_voice_crosses_to_another_staff_and_keeps_its_number() {
    let lower = note('C', 3, &on(5, 2)) + &note('E', 3, &on(5, 2)) + &note('G', 6, &on(5, 1));
    let copy = copy(&[format!(
        "{TWO_STAVES}{}{BACK}{lower}",
        note('B', 12, &on(1, 1))
    )]);
    assert_eq!(between(&copy, "<voice>", "<"), ["1", "5", "5", "5"]);
    assert_eq!(between(&copy, "<staff>", "<"), ["1", "2", "2", "1"]);
}

#[test]
fn a_staff_with_only_crossing_notes_gets_no_rest() {
    let bar = note('G', 6, &on(1, 1)) + &note('C', 6, &on(1, 2));
    assert!(!copy(&[format!("{TWO_STAVES}{bar}")]).contains("<rest"));
}

#[test]
fn staves_that_each_count_their_voices_from_one_stay_apart() {
    let bar = format!(
        "{}{BACK}{}",
        note('B', 12, &on(1, 1)),
        note('C', 12, &on(1, 2))
    );
    let copy = copy(&[format!("{TWO_STAVES}{bar}"), bar]);
    assert_eq!(between(&copy, "<voice>", "<"), ["1", "5", "1", "5"]);
}

#[test]
fn directions_keep_their_places() {
    let bar = direction("<words font-weight='bold'>Lento</words>", "")
        + &direction("<rehearsal>A</rehearsal>", "")
        + &direction("<pedal type='start'/>", "")
        + &direction("<octave-shift type='down' size='15'/>", "")
        + &direction("<wedge type='crescendo'/>", "<offset>3</offset>")
        + &note('C', 6, "")
        + &direction("<octave-shift type='stop'/>", "")
        + "<attributes><clef><sign>C</sign><line>4</line></clef></attributes>"
        + &note(
            'D',
            6,
            "<notations><dynamics><other-dynamics>più</other-dynamics><f/></dynamics></notations>",
        )
        + &direction("<wedge type='stop'/>", "")
        + &direction("<pedal type='stop'/>", "");
    let copy = copy(&[bar]);
    assert_in_order(
        &copy,
        &[
            "<divisions>2<",
            "'bold'>Lento<",
            "<rehearsal>A<",
            ">C</step>",
        ],
    );
    assert_in_order(
        &copy,
        &[
            "<pedal type='start'",
            "type='down'",
            "size='15'",
            "'crescendo'",
            "<offset sound='yes'>1<",
            ">C</step>",
            "<octave-shift type='stop'",
            "<sign>C</sign><line>4<",
            "<other-dynamics>più </other-dynamics><f/>",
            ">D</step>",
            "<wedge type='stop'",
            "<pedal type='stop'",
        ],
    );
}

#[test]
fn a_tempo_may_change_while_a_note_lasts() {
    let slower = "<sound tempo='50'><offset>6</offset></sound>".to_owned();
    let file = score("", &[slower + &note('C', 12, ""), note('D', 12, "")]);
    assert_eq!(onsets(&piece(&file).music()), [0.0, 1800.0]);
    assert!(!copy_of(file).contains("<metronome"));
}

#[test]
fn repeats_endings_and_jumps_stay_signs() {
    let ending =
        |number, kind| format!("<barline><ending number='{number}' type='{kind}'/></barline>");
    let close = "<barline><repeat direction='backward'/></barline>";
    let copy = copy(&[
        direction("<segno/>", "") + &note('C', 12, ""),
        ending("1, 2", "start") + &note('D', 12, "") + close,
        ending("3", "start")
            + &note('E', 12, "")
            + &direction("<words>To Coda</words>", "")
            + &ending("3", "stop"),
        note('F', 12, "") + &direction("<words>D.S. al Coda</words>", ""),
        direction("<coda/>", "") + &note('G', 12, ""),
    ]);
    assert_eq!(between(&copy, "<step>", "<").concat(), "CDEFG");
    assert_eq!(
        between(&copy, "<ending number='", "'"),
        ["1, 2", "1, 2", "3", "3"]
    );
    assert_in_order(
        &copy,
        &[
            "<segno/>",
            "segno=",
            "To Coda",
            "tocoda=",
            "D.S. al Coda",
            "dalsegno=",
            "<coda/>",
            " coda=",
        ],
    );
}

#[test]
fn a_repeat_from_the_very_start_stays_a_sign() {
    let copy =
        copy(&[note('C', 12, "") + "<barline><repeat direction='backward' times='3'/></barline>"]);
    assert_in_order(&copy, &["<step>C<", "direction='backward' times='3'"]);
    assert_eq!(copy.matches("<step>").count(), 1);
}

#[test]
fn a_transposing_part_keeps_its_written_pitches_and_mode() {
    let attributes = "<attributes><key><fifths>2</fifths><mode>dorian</mode></key><transpose><diatonic>-1</diatonic>\
        <chromatic>-2</chromatic><octave-change>-1</octave-change></transpose></attributes>";
    assert_in_order(
        &copy(&[attributes.to_owned() + &note('E', 12, "")]),
        &[
            "<fifths>2</fifths><mode>dorian<",
            "<chromatic>-2</chromatic><octave-change>-1<",
            ">E</step><octave>4<",
        ],
    );
}

#[test]
fn a_change_of_transposition_is_heard_and_warned_of() {
    let shifted = |semitones| {
        format!(
            "<attributes><transpose><chromatic>{semitones}</chromatic></transpose></attributes>"
        ) + &note('C', 12, "")
    };
    let loaded = piece(score("", &[shifted(-2), shifted(-3)]));
    assert_eq!(spelled(&loaded.music()), "Bb3 A3");
    assert!(warnings(&loaded)[0].ends_with("its first transposition throughout"));
}

#[test]
fn tuplets_get_their_brackets_and_marks_stay() {
    let triplet = |step, duration, name, signs: &str| {
        let ratio = "<actual-notes>3</actual-notes><normal-notes>2</normal-notes>";
        let more = format!(
            "<type>{name}</type><time-modification>{ratio}</time-modification><notations>{signs}</notations>"
        );
        note(step, duration, &more)
    };
    let beat = triplet(
        'C',
        4,
        "quarter",
        "<ornaments><tremolo>2</tremolo></ornaments>",
    ) + &triplet(
        'D',
        2,
        "eighth",
        "<ornaments><turn/></ornaments><technical><up-bow/></technical>",
    );
    let copy = copy(&[beat.repeat(2)]);
    assert_eq!(
        between(&copy, "<tuplet type='", "'"),
        ["start", "stop", "start", "stop"]
    );
    assert_in_order(
        &copy,
        &[
            "<normal-type>eighth<",
            "<tremolo type='single'>2<",
            "<turn/>",
            "<up-bow/>",
        ],
    );
}

fn harmony(kind: &str) -> String {
    format!("<harmony><root><root-step>C</root-step></root>{kind}</harmony>") + &note('C', 12, "")
}

/// The semitones of a `<harmony>` above its root, by the definitions of the MusicXML standard.
fn semitones(harmony: &str) -> BTreeSet<i8> {
    let kind = harmony
        .split("</kind>")
        .next()
        .unwrap()
        .rsplit('>')
        .next()
        .unwrap();
    let (quality, size) = kind.split_once('-').unwrap_or((kind, ""));
    let (third, seventh) = match quality {
        "minor" => (3, 10),
        "major" => (4, 11),
        _ => (4, 10),
    };
    let stack = [
        (3, third),
        (5, 7),
        (7, seventh),
        (9, 14),
        (11, 17),
        (13, 21),
    ];
    let mut tones = match (kind, size) {
        ("power", _) => vec![(5, 7)],
        ("augmented", _) => vec![(3, 4), (5, 8)],
        ("augmented-seventh", _) => vec![(3, 4), (5, 8), (7, 10)],
        ("diminished", _) => vec![(3, 3), (5, 6)],
        ("diminished-seventh", _) => vec![(3, 3), (5, 6), (7, 9)],
        ("half-diminished", _) => vec![(3, 3), (5, 6), (7, 10)],
        ("major-minor", _) => vec![(3, 3), (5, 7), (7, 11)],
        ("suspended-second", _) => vec![(2, 2), (5, 7)],
        ("suspended-fourth", _) => vec![(4, 5), (5, 7)],
        (_, "sixth") => vec![(3, third), (5, 7), (6, 9)],
        ("dominant", "") | (_, "seventh") => stack[..3].to_vec(),
        ("major" | "minor", "") => stack[..2].to_vec(),
        (_, "ninth") => stack[..4].to_vec(),
        (_, "11th") => stack[..5].to_vec(),
        (_, "13th") => stack.to_vec(),
        _ => panic!("no tones are known for {harmony}"),
    };
    for degree in between(harmony, "<degree ", "</degree>") {
        let number = |name| between(degree, name, "<")[0].parse::<i8>().unwrap();
        let (value, alteration) = (number("<degree-value>"), number("<degree-alter>"));
        let own = tones.iter().position(|tone| tone.0 == value);
        match between(degree, "<degree-type>", "<")[0] {
            "add" => tones.push((
                value,
                [0, 2, 4, 5, 7, 9, 10, 12, 14, 16, 17, 19, 21][value as usize - 1] + alteration,
            )),
            "alter" => tones[own.unwrap()].1 += alteration,
            _ => _ = tones.remove(own.unwrap()),
        }
    }
    tones.into_iter().map(|tone| tone.1).chain([0]).collect()
}

#[test]
fn every_suffix_gets_a_kind_and_degrees_with_its_tones() {
    let ours = SUFFIXES
        .iter()
        .map(|(name, tones)| (*name, tones.iter().map(|tone| tone.1).collect()));
    let others = [
        ("Maj7(#11)", vec![0, 4, 7, 11, 18]),
        ("-6/9", vec![0, 3, 7, 9, 14]),
        ("7omit3", vec![0, 7, 10]),
    ];
    let suffixes: Vec<(_, Vec<i8>)> = ours.chain(others).collect();
    let bars: Vec<_> = (suffixes.iter())
        .map(|(name, _)| harmony(&format!("<kind text='{name}'>other</kind>")))
        .collect();
    let copy = copy(&bars);
    let written = between(&copy, "<harmony ", "</harmony>");
    assert_eq!(written.len(), suffixes.len());
    for ((name, tones), harmony) in suffixes.into_iter().zip(written) {
        assert_eq!(between(harmony, "<kind text='", "'"), [name]);
        assert_eq!(semitones(harmony), tones.into_iter().collect(), "{harmony}");
    }
}

#[test]
fn a_chord_symbol_gets_its_text_from_its_kind_and_degrees() {
    let degree = |value, alteration, action| {
        format!(
            "<degree><degree-value>{value}</degree-value><degree-alter>{alteration}</degree-alter><degree-type>{action}</degree-type></degree>"
        )
    };
    let kinds = [
        "<kind>minor-seventh</kind><bass><bass-step>B</bass-step><bass-alter>-1</bass-alter></bass>".to_owned(),
        "<kind text='7'>dominant</kind>".to_owned() + &degree(9, -1, "add"),
        "<kind>suspended-fourth</kind>".to_owned() + &degree(7, 0, "add"),
        "<kind>major</kind>".to_owned() + &degree(5, -1, "alter"),
        "<kind text='lyd'>other</kind>".to_owned(),
        "<kind>none</kind>".to_owned(),
    ];
    let copy = copy(&kinds.map(|kind| harmony(&kind)));
    assert_eq!(
        between(&copy, "<kind text='", "'"),
        ["m7", "7b9", "7sus", "(b5)", "lyd", "N.C."]
    );
    assert_in_order(
        &copy,
        &["<bass-step>B</bass-step><bass-alter>-1<", "'lyd'>other<"],
    );
}

#[test]
fn what_cannot_be_kept_is_warned_of() {
    let bar = direction("<dashes type='start'/>", "")
        + &direction("<wedge type='crescendo'/>", "")
        + "<figured-bass/>"
        + &note(
            'C',
            6,
            "<notations><technical><fingering>1</fingering></technical></notations>",
        )
        + &note('D', 6, &slur("start"));
    let never =
        "<barline><ending number='2' type='start'/></barline>".to_owned() + &note('E', 12, "");
    assert_in_order(
        &warnings(&piece(score("", &[bar, never]))).concat(),
        &[
            "<dashes>",
            "<figured-bass>",
            "<fingering>",
            "never reach",
            "a slur",
            "a hairpin",
        ],
    );
}

#[test]
fn a_tie_into_another_voice_leaves_the_next_note_of_its_own_alone() {
    let first = note('C', 6, "<tie type='start'/><voice>1</voice>")
        + &note('C', 6, "<tie type='stop'/><voice>2</voice>");
    let file = score("", &[first, note('C', 12, "<voice>1</voice>")]);
    assert_eq!(
        timing(&piece(file).music()),
        [(0.0, 1200.0, 60), (1200.0, 1200.0, 60)]
    );
}

#[test]
fn a_broken_chord_that_is_tied_into_a_chord_stays_as_it_is_written() {
    let tie = |kind| format!("<tie type='{kind}'/>");
    let bar = [
        note('C', 3, &tie("start")),
        note('E', 3, &tie("start")),
        note('C', 6, &tie("stop")),
        note('E', 6, &(tie("stop") + "<chord/>")),
    ];
    let loaded = piece(score("", &[bar.concat()])).music();
    assert_eq!(onsets(&loaded), [0.0, 300.0]);
    let copy = saved(&loaded);
    assert_eq!(between(&copy, "<step>", "</step>"), ["C", "E", "C", "E"]);
    assert_eq!(
        between(&copy, "<type>", "</type>"),
        ["eighth", "eighth", "quarter", "quarter"]
    );
    assert_eq!(between(&copy, "<tie ", "/>").len(), 4);
}

#[test]
fn rests_that_overrun_a_bar_are_warned_of() {
    let rest = "<note><rest/><duration>12</duration></note>";
    let parts = part("A", &[note('C', 6, "") + rest, note('D', 12, "")])
        + &part("B", &[note('E', 12, ""), note('F', 12, "")]);
    let loaded = piece(format!("<score-partwise>{parts}</score-partwise>"));
    assert_eq!(onsets(&loaded.music()), [0.0, 0.0, 1200.0, 1200.0]);
    assert!(warnings(&loaded)[0].ends_with("rests that overrun their bar are cut short"));
}

#[test]
fn a_bar_in_a_meter_of_its_own_waits_for_the_other_parts() {
    let meter = |beats| {
        format!(
            "<attributes><time><beats>{beats}</beats><beat-type>4</beat-type></time></attributes>"
        )
    };
    let parts = part(
        "A",
        &[meter(1) + &note('C', 6, ""), meter(2) + &note('D', 12, "")],
    ) + &part("B", &[note('E', 12, ""), note('F', 12, "")]);
    let file = format!("<score-partwise>{parts}</score-partwise>");
    assert_eq!(onsets(&piece(file).music()), [0.0, 0.0, 1200.0, 1200.0]);
}

#[test]
fn a_cut_out_part_has_a_rest_of_several_bars() {
    let rest = "<note><rest measure='yes'/><duration>12</duration></note>".to_owned();
    let bars = [
        note('C', 12, ""),
        rest.clone(),
        rest.clone(),
        rest,
        note('D', 12, ""),
    ];
    let folder = tempfile::tempdir().unwrap();
    let music = piece(score("<part-name>Oboe</part-name>", &bars)).music();
    music
        .save_parts(folder.path().join("{part}.musicxml"))
        .unwrap();
    let file = std::fs::read_dir(folder.path())
        .unwrap()
        .next()
        .unwrap()
        .unwrap();
    let text = std::fs::read_to_string(file.path()).unwrap();
    assert_eq!(between(&text, "<multiple-rest>", "<"), ["3"]);
    assert_eq!(onsets(&piece(text).music()), [0.0, 4800.0]);
}

#[test]
fn too_many_voices_are_refused() {
    let bar = (note('C', 12, "") + BACK).repeat(65);
    assert!(refusal(score("", &[bar])).ends_with("more than the limit of 64 voices"));
}
