//! Text tablature, written and read.

use musikla::{compose::*, prelude::*};

use crate::{formats::AWKWARD, text};

#[test]
fn a_bar_is_spaced_by_its_rhythm() {
    let riff = music! { :guitar T90 S2/4 L/8 tuned(D,,2 F,, G,, [D,,A,,D,]4; "drop_d") };
    let expected = "\
Tuning: D2 A2 D3 G3 B3 E4
Tempo: 90
Time: 2/4

E|---------|---------|
B|---------|---------|
G|---------|---------|
D|---------|-0-------|
A|---------|-0-------|
D|-0---3-5-|-0-------|
";
    let tab = text(&riff, "tab");
    assert!(tab.ends_with(expected), "{tab}");
}

#[test]
fn words_stay_on_their_line() {
    let tab = text(&music! { E }.titled(AWKWARD), "tab");
    let title = format!("Title: {}", AWKWARD.replace('\n', " "));
    assert_eq!(tab.lines().next(), Some(&*title));
}

#[cfg(feature = "import")]
mod reading {
    use musikla::{Annotation, EventKind, theory::Tuning};
    use musikla_tests::{keys, timing};

    use super::*;

    const RIFF: &str = "\
Tempo: 120
Time: 4/4

e|-----------------|-0---------------|
B|-------------1---|-1---------------|
G|---------0-------|-0---------------|
D|-----2-----------|-2---------------|
A|-3---------------|-3-------10--12--|
E|-----------------|-----------------|
";

    fn read(tab: &str) -> Music {
        Music::from_bytes(tab).unwrap()
    }

    fn plucks(music: &Music) -> Vec<(i64, u8)> {
        let rows = timing(music).into_iter();
        let mut plucks: Vec<_> = rows
            .map(|(start, _, key)| (start.round() as i64, key))
            .collect();
        plucks.sort_unstable();
        plucks
    }

    #[test]
    fn frets_and_spacing_give_pitches_and_rhythm() {
        let mut expected = vec![(0, 48), (500, 52), (1000, 55), (1500, 60)];
        expected.extend([48, 52, 55, 60, 64].map(|key| (2000, key)));
        expected.extend([(3000, 55), (3500, 57)]);
        assert_eq!(plucks(&read(RIFF)), expected);
    }

    #[test]
    fn the_way_a_tab_was_typed_or_pasted_does_not_matter() {
        let forms = [
            RIFF.replace('\n', "\r\n"),
            RIFF.replace('\n', "\r"),
            RIFF.replace('\n', " \t\n  "),
            RIFF.replace('-', "–"),
            RIFF.to_lowercase(),
            RIFF.to_uppercase(),
            format!("\u{feff}{RIFF}"),
            format!("My song\n-------\n\n{RIFF}\nTime goes by\n"),
            RIFF.replace("\ne|", "\n   C           G\ne|"),
        ];
        for form in forms {
            assert_eq!(plucks(&read(&form)), plucks(&read(RIFF)), "{form}");
        }
    }

    #[test]
    fn labels_and_headings_tell_the_tuning() {
        let lowest = |heading: &str, labels: &str| {
            let lines: Vec<_> = labels
                .split(' ')
                .map(|name| format!("{name}|--0--|"))
                .collect();
            keys(&read(&format!("{heading}\n{}", lines.join("\n"))))
                .into_iter()
                .min()
        };
        assert_eq!(lowest("", "e B G D A E"), Some(40));
        assert_eq!(lowest("", "e B G D A D"), Some(38));
        assert_eq!(lowest("", "G D A E"), Some(28));
        assert_eq!(lowest("Capo 3rd fret", "e B G D A E"), Some(43));
        assert_eq!(lowest("Tuning: Drop C", "e B G D A E"), Some(36));
    }

    #[test]
    fn an_imported_fingering_is_kept() {
        let notes = read(RIFF).fingering(&Tuning::default()).unwrap();
        let (_, last) = notes.last().unwrap();
        assert_eq!((last.string, last.fret), (5, 12));
    }

    #[test]
    fn a_fret_beyond_the_neck_names_its_place() {
        let tab = format!("Frets: 11\n{RIFF}");
        let error = Music::from_bytes(tab.into_bytes()).unwrap_err().to_string();
        assert!(
            error.contains("9") && error.contains("no fret 12"),
            "{error}"
        );
    }

    #[test]
    fn a_title_that_looks_like_tablature_stays_a_title() {
        for title in [AWKWARD, "x\ne|--5--7--|\nCapo: 3"] {
            assert_eq!(keys(&read(&text(&music! { E }.titled(title), "tab"))), [64]);
        }
    }

    #[test]
    fn what_we_write_is_read_back() {
        let piece = crate::guitar::piece().composed_by("Anonymous");
        let tab = text(&piece, "tab");
        let back = read(&tab);
        assert_eq!(plucks(&back), plucks(&crate::judges::as_written(&piece)));
        let composer = EventKind::Annotation(Annotation::Composer("Anonymous".into()));
        assert!(back.events().any(|event| event.unwrap().kind == composer));
        assert_eq!(text(&back, "tab"), tab);
    }
}
