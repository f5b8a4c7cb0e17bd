//! The live editor: lines of script, entered over the running music.

use std::{
    io::{IsTerminal, stdout},
    mem,
    sync::Arc,
};

use crossterm::event::Event;

use super::line::{Line, Request};
use crate::{
    Result, Var,
    play::{At, Player, Track},
    script::{Printer, Script, Value},
};

/// The most completions that are listed.
const MOST_NAMES: usize = 40;
/// The most bytes of prints that wait for the next frame.
const MOST_PRINTED: usize = 1 << 16;

/// It takes the script's prints, which would tear the screen, until it is dropped.
pub(super) struct Editor {
    script: Script,
    printed: Var<String>,
    printer: Printer,
    /// The music of its lines.
    tracks: Vec<Track>,
    pub line: Line,
    pub is_open: bool,
}

impl Editor {
    pub fn new(script: Script) -> Self {
        let printed = Var::<String>::default();
        let sink = printed.clone();
        let printer = script.replace_printer(Arc::new(|_| {}));
        // A file or a pipe still gets them.
        let redirected = (!stdout().is_terminal()).then(|| Arc::clone(&printer));
        let print = move |text: &str| {
            redirected.iter().for_each(|print| print(text));
            sink.update(|printed| {
                if printed.len() < MOST_PRINTED {
                    printed.push_str(text);
                }
            });
        };
        script.replace_printer(Arc::new(print));
        Self {
            printer,
            tracks: Vec::new(),
            script,
            printed,
            line: Line::default(),
            is_open: false,
        }
    }

    pub fn take_printed(&self) -> String {
        self.printed.update(mem::take)
    }

    /// Takes a key, and gives what there is to show.
    pub fn edit(&mut self, event: &Event, player: &Player) -> Vec<Result<String>> {
        let mut said = Vec::new();
        match self.line.edit(event) {
            Some(Request::Close) => self.is_open = false,
            Some(Request::Interrupt) => {
                self.stop_music();
                self.is_open = false;
            }
            Some(Request::Complete) => {
                let mut names = self.line.complete(&self.script.names());
                if names.len() > MOST_NAMES {
                    let more = names.split_off(MOST_NAMES).len();
                    names.push(format!("and {more} more"));
                }
                said.extend((names.len() > 1).then(|| Ok(names.join("  "))));
            }
            Some(Request::Enter) => {
                let text = self.line.take();
                said.push(Ok(format!("> {text}")));
                match self.script.eval(&text) {
                    Ok(Value::Music(music)) => {
                        self.tracks.retain(|track| !track.is_finished());
                        self.tracks.push(player.play(music));
                    }
                    Ok(Value::None) => {}
                    result => said.push(result.map(|value| value.to_string())),
                }
            }
            None => {}
        }
        said
    }

    fn stop_music(&mut self) {
        self.tracks.drain(..).for_each(|track| track.stop(At::Now));
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.stop_music();
        self.script.replace_printer(Arc::clone(&self.printer));
    }
}
