//! Scripts, as their authors and their hosts use them.

mod conformance;
mod embedding;
mod errors;
mod files;
mod included;
mod language;
mod laziness;
mod library;
mod limits;
mod manual;
mod reload;

use std::sync::{Arc, Mutex};

use musikla::{Error, Music, Result, script::Engine};

/// What scripts have printed.
#[derive(Clone, Default)]
struct Printed(Arc<Mutex<String>>);

impl Printed {
    fn by(&self, engine: Engine) -> Engine {
        let text = Arc::clone(&self.0);
        engine.on_print(move |more| text.lock().unwrap().push_str(more))
    }

    fn text(&self) -> String {
        self.0.lock().unwrap().clone()
    }
}

fn music(text: &str) -> Music {
    Engine::new().run(text).unwrap().music()
}

fn keys(text: &str) -> Vec<u8> {
    musikla_tests::keys(&music(text))
}

/// The keys of the first notes of music that may be endless.
fn first_keys(music: &Music, count: usize) -> Vec<u8> {
    let events = music.events().map(Result::unwrap);
    let keys = events.filter_map(|event| Some(event.note()?.pitch.midi()));
    keys.take(count).collect()
}

/// The error of a script, whether it shows when it runs or when it plays.
fn failure_in(engine: &Engine, text: &str) -> Error {
    let play = |music: Music| music.events().try_for_each(|event| event.map(drop));
    let played = engine.run(text).and_then(|script| play(script.music()));
    played.expect_err(text)
}

fn failure(text: &str) -> Error {
    failure_in(&Engine::new(), text)
}

/// Checks each text's last value as `print` shows it, and reports all that differ.
fn assert_values(cases: &[(&str, &str)]) {
    let wrong = |(text, expected): &(&str, &str)| {
        let value = Engine::new().start().unwrap().eval(text);
        let shown = value.map_or_else(|error| error.to_string(), |value| value.to_string());
        (shown != *expected).then(|| format!("{text}\n  gave {shown}\n  not {expected}"))
    };
    assert_none(cases.iter().filter_map(wrong));
}

fn assert_keys(cases: &[(&str, &[u8])]) {
    let wrong = |(text, expected): &(&str, &[u8])| {
        let notes = Engine::new().run(text).and_then(|it| it.music().notes());
        let key = |event: &musikla::Event| event.note().unwrap().pitch.midi();
        let keys = notes.map(|notes| notes.iter().map(key).collect::<Vec<_>>());
        let is_right = keys.as_ref().is_ok_and(|keys| keys == expected);
        (!is_right).then(|| format!("{text}\n  gave {keys:?}\n  not {expected:?}"))
    };
    assert_none(cases.iter().filter_map(wrong));
}

/// Checks that each text fails, with these words in its error.
fn assert_failures(engine: &Engine, cases: &[(&str, &str)]) {
    assert_none(cases.iter().filter_map(|(text, words)| {
        let error = failure_in(engine, text);
        let said = format!("{} {}", error.message(), error.help().unwrap_or_default());
        (!said.contains(words)).then(|| format!("{error}\n  lacks {words}"))
    }));
}

fn assert_none(faults: impl IntoIterator<Item = String>) {
    let faults: Vec<_> = faults.into_iter().collect();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}
