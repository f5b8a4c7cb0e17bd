//! The studio as lines of text, for screen readers. It writes only what has changed.

use std::io::{self, Write, stderr};

use super::view::{Message, Prompt, View, printable};

#[derive(Default)]
pub(super) struct Plain {
    shown: View,
    /// How many messages have been written.
    said: usize,
}

impl Plain {
    /// `total` counts every message so far, of which `messages` are the last.
    pub fn show(&mut self, view: View, messages: &[Message], total: usize) -> io::Result<()> {
        let (old, mut lines) = (&self.shown, Vec::new());
        for binding in &view.bindings {
            if !old
                .bindings
                .iter()
                .any(|old| old.key == binding.key && old.label == binding.label)
            {
                lines.push(format!("key {}: {}", binding.key, binding.label));
            }
        }
        for slot in &view.buffers {
            if !old
                .buffers
                .iter()
                .any(|old| old.key == slot.key && old.state == slot.state)
            {
                lines.push(format!("buffer {}: {}", slot.key, slot.state.name()));
            }
        }
        // After the keys, which would scroll it away.
        if old.beat.bar == 0 {
            let context = &view.beat.context;
            lines.push(format!(
                "Musikla: tempo {}, meter {}. Ctrl-C quits.",
                context.tempo(),
                context.meter()
            ));
        }
        // Notes and beats are heard already; speaking them would drown the music.
        if let Some(steps) = view
            .steps
            .as_ref()
            .filter(|steps| !steps.is_empty() && view.steps != old.steps)
        {
            lines.push(format!(
                "step {}",
                steps.rsplit(' ').next().unwrap_or_default()
            ));
        }
        for message in &messages[messages.len().saturating_sub(total - self.said)..] {
            let kind = if message.is_error { "error: " } else { "" };
            lines.push(format!("{kind}{}", message.text));
        }
        let mut text = String::new();
        let is_interrupted = !lines.is_empty() || view.prompt.is_none();
        if old.prompt.is_some() && is_interrupted {
            text += "\r\n";
        }
        text.extend(lines.iter().map(|line| printable(line) + "\r\n"));
        if let Some(prompt) = &view.prompt {
            text += &retyped(old.prompt.as_ref().filter(|_| !is_interrupted), prompt);
        }
        (self.shown, self.said) = (view, total);
        stderr().write_all(text.as_bytes())
    }
}

/// What turns the old prompt into the new, with nothing but text and backspaces.
fn retyped(old: Option<&Prompt>, new: &Prompt) -> String {
    if old == Some(new) {
        return String::new();
    }
    let left = |prompt: &Prompt| printable(&format!("{}> {}", prompt.title, prompt.before));
    let (was, now) = (old.map(left).unwrap_or_default(), left(new));
    let kept = was
        .chars()
        .zip(now.chars())
        .take_while(|(one, other)| one == other)
        .count();
    let erased = was.chars().count() - kept;
    let old_width = erased + old.map_or(0, |old| old.after.chars().count());
    let fresh: String = now.chars().skip(kept).collect();
    let width = old_width.saturating_sub(fresh.chars().count());
    let right = format!("{:width$}", printable(&new.after));
    "\x08".repeat(erased) + &fresh + &right + &"\x08".repeat(right.chars().count())
}
