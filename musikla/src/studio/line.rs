//! Editing one line of text.

use crossterm::event::{Event, KeyCode, KeyEventKind, KeyModifiers};

/// What a key has asked of whoever opened the line.
pub(super) enum Request {
    Enter,
    Complete,
    Close,
    Interrupt,
}

#[derive(Debug, Default)]
pub(super) struct Line {
    /// The text on either side of the cursor.
    pub before: String,
    pub after: String,
    history: Vec<String>,
    /// How many entries back in the history the text is from.
    recalled: usize,
}

impl Line {
    pub fn holding(text: &str) -> Self {
        Self {
            before: text.into(),
            ..Self::default()
        }
    }

    /// Empties the line, and remembers its text.
    pub fn take(&mut self) -> String {
        let text = std::mem::take(&mut self.before) + &std::mem::take(&mut self.after);
        if !text.trim().is_empty() && self.history.last() != Some(&text) {
            self.history.push(text.clone());
        }
        self.recalled = 0;
        text
    }

    pub fn edit(&mut self, event: &Event) -> Option<Request> {
        let key = match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => key,
            Event::Paste(text) => {
                self.before += &text.replace("\r\n", "\n").replace('\r', "\n");
                return None;
            }
            _ => return None,
        };
        // AltGr arrives as Ctrl with Alt, and types a character.
        match (key.code, key.modifiers == KeyModifiers::CONTROL) {
            (KeyCode::Enter, _) | (KeyCode::Char('j'), true) => return Some(Request::Enter),
            (KeyCode::Tab, _) => return Some(Request::Complete),
            (KeyCode::Esc, _) | (KeyCode::Char('d'), true) => return Some(Request::Close),
            (KeyCode::Char('c'), true) => return Some(Request::Interrupt),
            (KeyCode::Backspace, _) | (KeyCode::Char('h'), true) => _ = self.before.pop(),
            (KeyCode::Delete, _) => _ = self.take_next(),
            (KeyCode::Left, _) => self
                .before
                .pop()
                .into_iter()
                .for_each(|last| self.after.insert(0, last)),
            (KeyCode::Right, _) => self
                .take_next()
                .into_iter()
                .for_each(|next| self.before.push(next)),
            (KeyCode::Home, _) | (KeyCode::Char('a'), true) => {
                self.after.insert_str(0, &std::mem::take(&mut self.before))
            }
            (KeyCode::End, _) | (KeyCode::Char('e'), true) => {
                self.before += &std::mem::take(&mut self.after)
            }
            (KeyCode::Up, _) => self.recall(self.recalled + 1),
            (KeyCode::Down, _) if self.recalled > 0 => self.recall(self.recalled - 1),
            (KeyCode::Char('u'), true) => self.before.clear(),
            (KeyCode::Char('k'), true) => self.after.clear(),
            (KeyCode::Char('w'), true) => {
                let kept = self
                    .before
                    .trim_end()
                    .trim_end_matches(|last: char| !last.is_whitespace());
                self.before.truncate(kept.len());
            }
            (KeyCode::Char(character), false) => self.before.push(character),
            _ => {}
        }
        None
    }

    fn take_next(&mut self) -> Option<char> {
        (!self.after.is_empty()).then(|| self.after.remove(0))
    }

    fn recall(&mut self, back: usize) {
        if let Some(index) = self.history.len().checked_sub(back) {
            self.before = self.history.get(index).cloned().unwrap_or_default();
            self.after.clear();
            self.recalled = back;
        }
    }

    #[cfg(feature = "script")]
    /// Extends the word before the cursor as far as the names agree, and gives those that fit.
    pub fn complete(&mut self, names: &[String]) -> Vec<String> {
        let start = self
            .before
            .trim_end_matches(|last: char| last.is_alphanumeric() || "_\\".contains(last));
        // `$` and `:` open a name, but `::` stands before a method.
        let sigil = start
            .strip_suffix(['$', ':'])
            .filter(|_| !start.ends_with("::"));
        let word = self.before[sigil.unwrap_or(start).len()..].to_owned();
        let mut fitting: Vec<_> = names
            .iter()
            .filter(|name| name.starts_with(&word))
            .cloned()
            .collect();
        fitting.sort();
        fitting.dedup();
        if let (Some(first), Some(last)) = (fitting.first(), fitting.last()) {
            let pairs = first[word.len()..].chars().zip(last[word.len()..].chars());
            self.before
                .extend(pairs.map_while(|(one, other)| (one == other).then_some(one)));
        }
        fitting
    }
}
