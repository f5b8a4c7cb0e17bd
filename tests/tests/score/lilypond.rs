//! LilyPond source, and what LilyPond makes of it.

use musikla::{
    compose::*,
    format::{Paper, SaveOptions, ScorePitch},
    prelude::*,
};

use crate::judges::{as_written, judge, kept_folder};
use crate::{band, fugue, guitar, hymn, lead_sheet, pieces, quintet, text};

const HOSTILE: &str = "\"} #(error \"run\") \\include \"x\" %{ $x #{ \\\n~ __";

/// The lines of a variable, without their indentation and the numbers of their bars.
pub fn variable(source: &str, name: &str) -> Vec<String> {
    let lines = source
        .lines()
        .skip_while(|line| !line.starts_with(&format!("{name} = ")));
    let body = lines.skip(1).take_while(|line| *line != "}");
    let lines: Vec<_> = body
        .map(|line| line.split(" | %").next().unwrap().trim().to_owned())
        .collect();
    assert!(!lines.is_empty(), "no `{name}` in {source}");
    lines
}

fn hostile() -> Music {
    let verse = r#""}#(error"run")\\include%{$x#{\\ ##t\~\_ \\markup"#;
    let signs = sequence([words(HOSTILE), tempo_name(HOSTILE), cue(HOSTILE)]);
    let sung = signs.then(lyrics(music! { L/4 C D E2 }, verse));
    let named = sung.with(Voice::new().named(HOSTILE));
    named
        .alongside(music! { :flute e })
        .titled(HOSTILE)
        .composed_by(HOSTILE)
}

fn verses() -> Music {
    music! {
        :flute S3/4 L/4 T90 K[GM]
        lyrics(lyrics(
            endings(D || G2 legato(B/2 G/2) || B2; @[A || G2, d || G3 ||]);
            "A-ma-zing grace, how sweet the sound"); "Сла-ва Бог λό-γος a b c")
    }
}

fn minuet() -> Music {
    music! {
        :oboe S3/4 L/4 T120
        da_capo(c d e || f3 ||; T90 K[FM] endings(A B c ||; @[d3 ||, F3 ||]))
    }
}

/// Pieces that between them have every kind of sign.
fn samples() -> Vec<(&'static str, Music)> {
    vec![
        ("fugue", fugue::fugue()),
        ("band", band::piece()),
        ("guitar", guitar::piece()),
        (
            "capo",
            music! { :guitar L/4 tuned(E, A, ^C E; "drop_d capo 2") },
        ),
        ("hymn", hymn::piece()),
        ("lead-sheet", lead_sheet::piece()),
        ("quintet", quintet::piece()),
        ("hostile", hostile()),
        ("verses", verses()),
        ("minuet", minuet()),
        (
            "coda",
            music! { L/4 C4 dal_segno_al_coda(D4 E4; S3/4 F3; G3) },
        ),
        (
            "symbols",
            music! { L/4 (c2 d e f4 | symbols([CM]2 [G7/B] [_Bm7] [^F7alt]4)) },
        ),
        (
            "signs",
            music! {
                :cello L/4 tempo_name("Lento") cue("A") words("dolce")
                crescendo(staccato(C, D,) tenuto(E,) marcato(F,); "p"; "f")
                legato(G, legato(A, B,) C) clef("tenor") grace(E/2 F/2; G) trill(A) tremolo(B) accent(c)
                pizzicato(C,2) glissando(C, G,) ottava(c! d!; 1) strum([CM]; 10) fermata(r)
            },
        ),
        (
            "piano",
            music! {
                L/8 (staff(grace(d; c4) tuplet(e f g; 3) a2; 1) | staff(pedal(C,4) pedal(G,,4); 2))
            },
        ),
        (
            "winds",
            music! {
                K[EM] L/4 (:clarinet E4 r16 B4 | :horn B,4 r20 | :piccolo e!24 | :double_bass E,,24)
            },
        ),
        (
            "slowing",
            music! { T120 L/8 D8 ritardando(C8 | E * 8; 60) G8 },
        ),
        ("same-pitch", music! { T120 L/4 G4 | r G }),
        ("mixed-tuplets", music! { L/4 C/3 D/5 E7/15 F/11 G10/11 A2 }),
        ("extremes", music! { L/4 C,,,, g!!!! ^^F __B ^B _c }),
        (
            "drums",
            music! { :drums L/4 (^F,, ^F,, _B,, ^C, | C,, D,, C,,, [D,,c!]) },
        ),
    ]
}

#[test]
fn a_voice_is_a_variable_with_a_bar_to_a_line() {
    let source = text(
        &music! { :flute S3/4 L/4 K[DM] A || d F/2 G/2 _B~ || _B3 },
        "ly",
    );
    assert_eq!(
        variable(&source, "fluteMusic"),
        [
            r"\clef treble \key d \major a'4",
            "d''4 fis'8[ g'8] bes'4~",
            "bes'2."
        ]
    );
    assert!(
        variable(&source, "global")[0].contains(r"\time 3/4 \partial 4"),
        "{source}"
    );
}

#[test]
fn the_paper_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.ly");
    music! { C }
        .save_with(&path, &SaveOptions::new().paper(Paper::Letter))
        .unwrap();
    let source = std::fs::read_to_string(path).unwrap();
    assert!(source.contains("#(set-paper-size \"letter\")"), "{source}");
}

#[test]
fn users_text_stands_only_in_strings() {
    let source = text(&hostile(), "ly");
    let (mut code, mut strings, mut is_inside) = (String::new(), String::new(), false);
    let mut signs = source.chars();
    while let Some(sign) = signs.next() {
        match (sign, is_inside) {
            ('"', _) => is_inside = !is_inside,
            ('\\', true) => strings.extend(signs.next()),
            (_, true) => strings.push(sign),
            (_, false) => code.push(sign),
        }
    }
    for command in ["#(error", r"\include", "%{", "$x", "#{"] {
        assert!(!code.contains(command), "{command} in {code}");
    }
    // The title, the composer, the part's name, the words, the tempo and the rehearsal mark.
    assert!(
        strings.matches(&HOSTILE.replace('\n', " ")).count() >= 6,
        "{strings}"
    );
}

#[test]
fn each_note_takes_a_syllable_or_a_blank() {
    let source = text(&verses(), "ly");
    assert_eq!(
        variable(&source, "fluteVerseOne")
            .join(" ")
            .replace(" __", ""),
        "A -- ma -- zing _ grace, how sweet the sound"
    );
    assert!(
        variable(&source, "fluteVerseTwo")
            .join(" ")
            .starts_with("Сла -- ва Бог")
    );
}

#[test]
fn plain_repeats_are_lilyponds_own() {
    let source = text(&music! { :flute endings(c; @[d, e]) }, "ly");
    assert_eq!(
        variable(&source, "fluteMusic").join(" "),
        r"\repeat volta 2 { \clef treble \key c \major c''1 \alternative { \volta 1 { d''1 } \volta 2 { e''1 } } }"
    );
}

#[test]
fn a_slur_around_another_is_a_phrasing_slur() {
    let source = text(&music! { :flute L/4 legato(c legato(d e) f) }, "ly");
    let bar = &variable(&source, "fluteMusic")[0];
    assert!(bar.ends_with(r"c''4\( d''4( e''4) f''4\)"), "{bar}");
}

#[cfg(feature = "import")]
fn two_hands() -> Music {
    Music::load(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/score/two_hands.musicxml"
    ))
    .unwrap()
}

#[cfg(feature = "import")]
#[test]
fn notes_and_slurs_cross_between_staves_and_a_split_chord_is_a_warning() {
    let (source, warnings) = crate::saved(&two_hands(), "ly");
    let source = String::from_utf8(source).unwrap();
    let lower = &variable(&source, "pianoLowerMusic")[0];
    assert!(
        lower
            .contains(r#"\change Staff = "pianoUpper" \voiceTwo e'4 \change Staff = "pianoLower""#),
        "{lower}"
    );
    let hidden = &variable(&source, "pianoUpperSlursOne")[0];
    assert!(
        hidden.contains("c4(") && hidden.contains("e''4*2)"),
        "{hidden}"
    );
    let global = variable(&source, "global");
    assert!(
        global[1].contains("measureLength = #(ly:make-moment 3/4)"),
        "{source}"
    );
    let warnings: Vec<_> = warnings.iter().map(ToString::to_string).collect();
    assert_eq!(
        warnings,
        ["bar 3: in LilyPond, a chord that spans two staves is drawn on one"]
    );
}

/// `MUSIKLA_ALL_PIECES=1` engraves every file, and takes all 200 seeds.
#[test]
#[ignore = "needs lilypond and mido"]
fn lilypond_compiles_our_source_and_plays_our_notes() {
    let folder = kept_folder("judged-lilypond");
    let takes_all = std::env::var_os("MUSIKLA_ALL_PIECES").is_some();
    let samples = samples()
        .into_iter()
        .map(|(name, music)| (name.to_owned(), music, true));
    let seeds = 0..if takes_all { 200 } else { 50 };
    let seeded = seeds.map(|seed| {
        (
            format!("random-{seed}"),
            pieces::random(seed),
            takes_all || seed < 3,
        )
    });
    for (name, music, is_engraved) in samples.chain(seeded) {
        let path = folder.join(if is_engraved {
            format!("page-{name}")
        } else {
            name.clone()
        });
        as_written(&music)
            .save(path.with_extension("notes"))
            .unwrap();
        let options = SaveOptions::new().pitch(ScorePitch::Written);
        let warnings = music.save_with(path.with_extension("ly"), &options);
        assert_eq!(warnings.unwrap(), [], "{name}");
    }
    #[cfg(feature = "import")]
    {
        two_hands().save(folder.join("page-two-hands.ly")).unwrap();
        two_hands()
            .save(folder.join("page-two-hands.notes"))
            .unwrap();
    }
    let duet = music! { (:flute c * 5 cue("A") c * 3 fermata(c) | :horn C r4 r3 fermata(r)) };
    let horn = SaveOptions::new().voices(["french_horn"]);
    for file in ["page-horn-part.ly", "page-horn-part.notes"] {
        duet.save_with(folder.join(file), &horn).unwrap();
    }
    judge("python3", "lilypond.py", &folder, &[]);
}
