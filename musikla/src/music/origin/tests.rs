use super::*;
use crate::{EventKind, Music};

fn places(music: &Music) -> Vec<String> {
    let mut events: Vec<_> = music.events().map(Result::unwrap).collect();
    events.retain(|event| matches!(event.kind, EventKind::Note(_) | EventKind::Rest));
    let place = |event: &Event| event.origin_text().unwrap_or_default();
    events.iter().map(place).collect()
}

#[test]
fn an_event_has_eighty_bytes() {
    assert!(size_of::<Event>() <= 80);
}

#[test]
fn a_note_of_the_macro_leads_to_the_end_of_its_bar() {
    let line = line!();
    let music = crate::music! {
        L/2 C D ||
        E (F | A) ||
        G
    };
    let expected = [2, 2, 3, 3, 3, 1].map(|later| format!("{}:{}", file!(), line + later));
    assert_eq!(places(&music), expected);
    let [one, other] = [crate::music! { C }, crate::music! { r0 C }].map(|music| music.notes());
    assert_eq!(one.unwrap(), other.unwrap());
}

#[test]
fn numbers_are_taken_from_the_gaps() {
    let text = || -> Weak<dyn OriginText> { Weak::<Nowhere>::new() };
    let leases = Leases {
        texts: [(10, (5, text())), (18, (2, text()))].into(),
        next: 0,
    };
    let gaps = [(0, 10), (1, 10), (12, 3), (12, 4), (0, u32::MAX)];
    let found = gaps.map(|(start, count)| leases.gap(start, count));
    assert_eq!(found, [Some(0), Some(20), Some(15), Some(20), None]);
}

struct Nowhere;

impl OriginText for Nowhere {
    fn place_of(&self, _: usize) -> String {
        String::new()
    }
}

#[cfg(feature = "script")]
mod scripts {
    use super::*;
    use crate::script::Engine;

    #[test]
    fn the_notes_of_a_script_lead_back_to_their_tokens() {
        let folder = std::env::temp_dir().join(format!("musikla-origins-{}", std::process::id()));
        std::fs::create_dir_all(&folder).unwrap();
        let files = [
            (
                "song.mkl",
                "import \"tune\";\nfun up($m) => $m + 2 A;\nV[p] up($tune) * 2 r legato([C~E] [CG])",
            ),
            ("tune.mkl", "# a module\n$tune = L/4 ^F2;"),
        ];
        for (name, text) in files {
            std::fs::write(folder.join(name), text).unwrap();
        }
        let script = Engine::new()
            .allow_files()
            .run_file(folder.join("song.mkl"))
            .unwrap();
        let places = places(&script.music());
        std::fs::remove_dir_all(&folder).unwrap();
        let token = |place: &String| {
            let mut figures = place.rsplit(':').map(|figure| figure.parse::<usize>());
            let (column, line) = (figures.next()?.ok()?, figures.next()?.ok()?);
            let (_, text) = files.iter().find(|(name, _)| place.contains(name))?;
            text.lines().nth(line - 1)?.get(column - 1..column + 1)
        };
        let tokens: Option<Vec<_>> = places.iter().map(token).collect();
        assert_eq!(
            tokens.unwrap(),
            ["^F", "A;", "^F", "A;", "r ", "C~", "E]", "G]"]
        );
    }

    #[test]
    fn a_script_that_is_dropped_gives_its_numbers_back() {
        let script = Engine::new().run("C").unwrap();
        let note = script.music().notes().unwrap().remove(0);
        assert!(note.origin_text().unwrap().ends_with(":1:1"));
        drop(script);
        assert!(!leases().texts.contains_key(&note.origin.0));
        assert_eq!(note.origin_text(), None);
    }
}
