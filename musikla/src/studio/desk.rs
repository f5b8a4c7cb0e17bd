//! The studio while it plays: what has been asked for, typed and said.

use std::{
    env,
    io::{self, BufWriter, IsTerminal, Write, stderr},
    thread,
    time::Duration,
};

use ratatui::{Terminal, backend::CrosstermBackend};

use super::{
    Studio,
    line::{Line, Request},
    plain::Plain,
    screen,
    view::{Beat, Message, Prompt, View, printable},
};
use crate::{
    Music, Result,
    keyboard::{
        Buffer, Console, MidiInput, Performer, Rack, Trigger, Wishes,
        command::{Notice, Question},
        lost, step_notation,
    },
    play::{At, NoticeKind, Player, Track},
};

const FRAME: Duration = Duration::from_millis(33);
const MOST_MESSAGES: usize = 500;

enum Display {
    Screen(Box<Terminal<CrosstermBackend<BufWriter<Unfailing>>>>),
    Plain(Box<Plain>),
}

/// Standard error, without its failures. When the terminal has been closed, dropping ratatui's
/// would report one with `eprintln!`, which panics.
struct Unfailing;

impl Write for Unfailing {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let _ = stderr().write_all(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Desk<'a> {
    player: &'a Player,
    // Before the performer, so that the terminal is restored first.
    console: Option<Console>,
    performer: Performer,
    rack: Rack,
    /// The music to play along with.
    backing: Track,
    beat: Option<Beat>,
    messages: Vec<Message>,
    said: usize,
    steps: Option<Buffer>,
    /// The finished step entries, which are printed once the screen is gone.
    entered: Vec<String>,
    question: Option<(Question, Line)>,
    #[cfg(feature = "script")]
    editor: Option<super::editor::Editor>,
    /// What is still to be opened when a keyboard binds MIDI keys.
    midi: Option<MidiInput>,
}

pub(super) fn perform(mut studio: Studio, player: &Player) -> Result<()> {
    let is_plain = studio.is_plain
        || !stderr().is_terminal()
        || env::var_os("MUSIKLA_PLAIN").is_some_and(|value| !value.is_empty())
        || env::var_os("TERM").is_some_and(|name| name == "dumb");
    let mut is_over = studio
        .stop_when
        .take()
        .unwrap_or_else(|| Box::new(|| false));
    let mut desk = Desk::open(studio, player, is_plain)?;
    let ended = desk.run(is_plain, &mut is_over);
    desk.end_steps();
    desk.backing.stop(At::Now);
    let entered = std::mem::take(&mut desk.entered);
    drop(desk);
    entered
        .iter()
        .for_each(|notation| _ = writeln!(stderr(), "{notation}"));
    ended
}

impl<'a> Desk<'a> {
    fn open(studio: Studio, player: &'a Player, is_plain: bool) -> Result<Self> {
        let rack = Rack::default();
        #[cfg(feature = "script")]
        let rack = studio
            .script
            .as_ref()
            .map_or(rack, crate::script::Script::rack);
        studio
            .keyboards
            .into_iter()
            .try_for_each(|keyboard| rack.add(keyboard))?;
        let mice = [
            Trigger::MOUSE_MOVE,
            Trigger::MOUSE_CLICK,
            Trigger::MOUSE_SCROLL,
        ];
        let keys = !studio.inputs.iter().any(|input| input.hears_terminal());
        let mut bound = rack.open().into_iter().flat_map(|keyboard| keyboard.keys());
        let wishes = Wishes {
            mouse: keys && bound.any(|key| mice.contains(&key)),
            screen: !is_plain,
            keys,
        };
        let has_console = studio.inputs.is_empty() || stderr().is_terminal();
        let midi = MidiInput::new();
        #[cfg(feature = "script")]
        let midi = studio
            .script
            .as_ref()
            .map_or(midi, crate::script::Script::midi_input);
        let midi = studio
            .inputs
            .iter()
            .all(|input| input.hears_terminal())
            .then_some(midi);
        let mut performer = Performer::of_rack(player, rack.clone())?;
        studio
            .record
            .into_iter()
            .try_for_each(|path| performer.record(path))?;
        studio
            .inputs
            .into_iter()
            .try_for_each(|input| performer.attach(input))?;
        let mut desk = Self {
            console: has_console
                .then(|| Console::open(wishes, performer.feed()))
                .transpose()?,
            player,
            performer,
            rack,
            backing: player.play(Music::parallel(studio.music)),
            beat: None,
            messages: Vec::new(),
            said: 0,
            steps: None,
            entered: Vec::new(),
            question: None,
            #[cfg(feature = "script")]
            editor: studio.script.map(super::editor::Editor::new),
            midi,
        };
        studio
            .messages
            .into_iter()
            .for_each(|text| desk.report(Ok(text)));
        Ok(desk)
    }

    fn run(&mut self, is_plain: bool, is_over: &mut dyn FnMut() -> bool) -> Result<()> {
        let lost = |cause| lost(&cause);
        let mut display = match is_plain {
            true => Display::Plain(Box::default()),
            false => {
                let backend = CrosstermBackend::new(BufWriter::new(Unfailing));
                Display::Screen(Box::new(Terminal::new(backend).map_err(lost)?))
            }
        };
        while !is_over() {
            let said = self.said;
            self.hear_player()?;
            let mut stage = self.performer.stage();
            let (notices, ended) = (std::mem::take(&mut stage.notices), stage.ended.take());
            drop(stage);
            notices.into_iter().for_each(|notice| self.obey(notice));
            if let Some(ended) = ended {
                return ended;
            }
            while let Some(event) = self
                .console
                .as_ref()
                .and_then(|console| console.typed.try_recv().ok())
            {
                self.edit(&event);
            }
            #[cfg(feature = "script")]
            if let Some(editor) = &self.editor {
                self.report(Ok(editor.take_printed()));
            }
            let view = self.view();
            self.open_midi(&view);
            self.performer.stage().is_typing = view.prompt.is_some();
            if let Some(console) = &mut self.console {
                console.set_typing(view.prompt.is_some()).map_err(lost)?;
            }
            match &mut display {
                Display::Plain(plain) => {
                    plain.show(view, &self.messages, self.said).map_err(lost)?
                }
                Display::Screen(terminal) => {
                    // A panic in an action has been printed over the screen.
                    if self.said > said && self.messages.last().is_some_and(|last| last.is_error) {
                        let area = terminal.get_frame().area();
                        terminal.resize(area).map_err(lost)?;
                    }
                    terminal
                        .draw(|frame| screen::draw(frame, &view, &self.messages))
                        .map_err(lost)?;
                }
            }
            thread::sleep(FRAME);
        }
        Ok(())
    }

    fn open_midi(&mut self, view: &View) {
        let is_midi = |key: Trigger| {
            key.pitch().is_some()
                || [Trigger::ANY_NOTE, Trigger::MIDI, Trigger::PEDAL].contains(&key)
        };
        if let Some(midi) = self
            .midi
            .take_if(|_| view.bindings.iter().any(|binding| is_midi(binding.key)))
        {
            // The computer's keys still play.
            let attached = self.performer.attach(midi);
            self.report(attached.map(|()| String::new()));
        }
    }

    fn view(&self) -> View {
        let question = self
            .question
            .as_ref()
            .map(|(question, line)| (&*question.title, line));
        #[cfg(feature = "script")]
        let question = question.or_else(|| {
            Some((
                "Editor",
                &self.editor.as_ref().filter(|editor| editor.is_open)?.line,
            ))
        });
        let prompt = question.map(|(title, line)| Prompt {
            title: printable(title),
            before: line.before.clone(),
            after: line.after.clone(),
        });
        View {
            steps: self
                .steps
                .as_ref()
                .and_then(|steps| step_notation(&steps.to_music()).ok()),
            prompt,
            ..View::of(&self.performer, &self.rack, self.beat.as_ref())
        }
    }

    fn hear_player(&mut self) -> Result<()> {
        while let Some(notice) = self.player.notices().next() {
            let is_backing = notice.track == Some(self.backing.id());
            match notice.kind {
                NoticeKind::Beat { bar, beat } if is_backing => {
                    let context = self.beat.take().unwrap_or_default().context;
                    self.beat = Some(Beat { context, bar, beat });
                }
                NoticeKind::Note(event) if is_backing => {
                    self.beat
                        .get_or_insert(Beat {
                            bar: 1,
                            ..Beat::default()
                        })
                        .context = event.context;
                }
                NoticeKind::Ended if is_backing => self.beat = None,
                NoticeKind::Failed(error) => self.report(Err(error)),
                NoticeKind::DeviceLost(error) => return Err(error),
                _ => {}
            }
        }
        Ok(())
    }

    fn obey(&mut self, notice: Notice) {
        match notice {
            Notice::Failed(error) => self.report(Err(error)),
            Notice::Warn(warning) => self.report(Ok(warning.to_string())),
            Notice::Ask(_) | Notice::Editor if self.console.is_none() => {
                self.report(Ok("typing needs a terminal".into()))
            }
            Notice::Ask(question) => {
                let line = Line::holding(&question.default);
                self.question = Some((question, line));
            }
            Notice::Steps if self.steps.is_some() => self.end_steps(),
            Notice::Steps => {
                self.steps
                    .insert(Buffer::tapping([self.rack.taps.clone()]))
                    .start();
                self.report(Ok(
                    "step entry: play notes or chords, then press its key again".into(),
                ));
            }
            #[cfg(feature = "script")]
            Notice::Editor if let Some(editor) = &mut self.editor => editor.is_open = true,
            Notice::Editor => self.report(Ok("only a script has an editor".into())),
            Notice::End(_) => {}
        }
    }

    fn end_steps(&mut self) {
        let notation = self
            .steps
            .take()
            .map(|steps| step_notation(&steps.to_music()));
        if let Some(notation) = notation {
            self.entered
                .extend(notation.iter().filter(|text| !text.is_empty()).cloned());
            self.report(notation);
        }
    }

    fn edit(&mut self, event: &crossterm::event::Event) {
        let Some((question, mut line)) = self.question.take() else {
            #[cfg(feature = "script")]
            if let Some(editor) = self.editor.as_mut().filter(|editor| editor.is_open) {
                let said = editor.edit(event, self.player);
                said.into_iter().for_each(|said| self.report(said));
            }
            return;
        };
        match line.edit(event) {
            Some(Request::Close | Request::Interrupt) => {}
            Some(Request::Enter) => self.report((question.answer)(line.take().trim())),
            Some(Request::Complete) | None => self.question = Some((question, line)),
        }
    }

    /// Shows a text or an error.
    fn report(&mut self, outcome: Result<String>) {
        let is_error = outcome.is_err();
        for line in outcome.unwrap_or_else(|error| error.to_string()).lines() {
            self.messages.push(Message {
                text: printable(line),
                is_error,
            });
            self.said += 1;
        }
        self.messages
            .drain(..self.messages.len().saturating_sub(MOST_MESSAGES));
    }
}
