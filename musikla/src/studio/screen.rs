//! Drawing the studio.

use ratatui::{
    Frame,
    layout::{Constraint, Layout, Rect},
    style::{Style, Stylize},
    text::{Line, Span},
    widgets::{Block, BorderType, Padding, Paragraph, Wrap},
};

use super::view::{Message, Prompt, State, View, printable};

/// The most columns that a binding's label takes.
const WIDEST_LABEL: usize = 32;
const BUFFER_WIDTH: usize = 24;

pub(super) fn draw(frame: &mut Frame<'_>, view: &View, messages: &[Message]) {
    let width = usize::from(frame.area().width.saturating_sub(4));
    let (bindings, buffers) = (bindings(view, width), buffers(view, width));
    let boxed = |lines: usize| {
        Constraint::Length(if lines == 0 {
            0
        } else {
            lines.min(200) as u16 + 2
        })
    };
    let [top, keys, slots, notes, steps, log, prompt] = Layout::vertical([
        Constraint::Length(1),
        Constraint::Max(bindings.len().min(200) as u16 + 2),
        boxed(buffers.len()),
        boxed(3),
        boxed(2 * usize::from(view.steps.is_some())),
        Constraint::Min(if view.prompt.is_some() { 5 } else { 2 }),
        boxed(view.prompt.iter().count()),
    ])
    .areas(frame.area());

    frame.render_widget(header(view), top);
    frame.render_widget(Line::from("Ctrl-C quits ".dim()).right_aligned(), top);
    let title = match bindings
        .len()
        .saturating_sub(keys.height.saturating_sub(2).into())
    {
        0 => "Keys".into(),
        hidden => format!("Keys ({hidden} more rows need a taller window)"),
    };
    frame.render_widget(Paragraph::new(bindings).block(panel(&title)), keys);
    frame.render_widget(Paragraph::new(buffers).block(panel("Buffers")), slots);
    frame.render_widget(
        Paragraph::new(piano(view, width)).block(panel("Notes")),
        notes,
    );
    if let Some(text) = &view.steps {
        let text =
            Paragraph::new(tail(text, 2 * width.saturating_sub(8))).wrap(Wrap { trim: true });
        frame.render_widget(text.block(panel("Step entry")), steps);
    }
    draw_messages(frame, messages, log);
    if let Some(open) = &view.prompt {
        draw_prompt(frame, open, prompt);
    }
}

fn panel(title: &str) -> Block<'static> {
    Block::bordered()
        .border_type(BorderType::Rounded)
        .border_style(Style::new().dark_gray())
        .padding(Padding::horizontal(1))
        .title(format!(" {title} ").reset().bold())
}

fn header(view: &View) -> Line<'static> {
    let (beat, meter) = (&view.beat, view.beat.context.meter());
    let mut line = Line::from(" Musikla ".bold().reversed());
    line += format!("  T{}  {meter}  bar {:<3} ", beat.context.tempo(), beat.bar).into();
    for number in 1..=meter.beats().min(16) {
        line += if number == beat.beat {
            "● ".green()
        } else {
            "· ".dim()
        };
    }
    if view.is_recording {
        line += " REC".red().bold();
    }
    line
}

fn bindings(view: &View, width: usize) -> Vec<Line<'static>> {
    let (mut lines, mut used) = (vec![Line::default()], 0);
    for (index, binding) in view.bindings.iter().enumerate() {
        // Keys that a loop has bound share one label, which follows the last of them.
        let is_last = view
            .bindings
            .get(index + 1)
            .is_none_or(|next| next.label != binding.label);
        let mut label: String = binding.label.chars().take(WIDEST_LABEL).collect();
        if label.len() < binding.label.len() {
            label.push('…');
        }
        let (key, label) = (
            binding.key.to_string().cyan().bold(),
            Span::from(if is_last {
                format!(" {label}")
            } else {
                String::new()
            }),
        );
        // Whole tab stops keep the columns straight, though labels differ much in length.
        let filled = key.width() + label.width();
        if used > 0 && used + filled > width {
            lines.push(Line::default());
            used = 0;
        }
        let cell = match is_last {
            true => (used + filled + 2).next_multiple_of(9) - used,
            false => filled + 1,
        };
        used += cell;
        let style = if binding.is_playing {
            Style::new().reversed()
        } else {
            Style::new()
        };
        let spans = [
            key.patch_style(style),
            label.patch_style(style),
            " ".repeat(cell - filled).into(),
        ];
        lines
            .last_mut()
            .into_iter()
            .for_each(|line| line.extend(spans.clone()));
    }
    lines
}

fn buffers(view: &View, width: usize) -> Vec<Line<'static>> {
    let rows = view
        .buffers
        .chunks((width / BUFFER_WIDTH).max(1))
        .map(|row| {
            row.iter().flat_map(|slot| {
                let key = format!("{} ", slot.key).cyan().bold();
                let name = slot.state.name();
                let text = match slot.state {
                    State::Empty => name.into(),
                    _ => format!("{name} {:.1} s", slot.duration.as_secs_f64()),
                };
                let text = format!("{text:0$}", BUFFER_WIDTH.saturating_sub(key.width()));
                let state = match slot.state {
                    State::Empty => text.dim(),
                    State::Recording => text.red().bold(),
                    State::Stopped => text.into(),
                    State::Playing => text.green(),
                };
                [key, state]
            })
        });
    rows.map(Line::from_iter).collect()
}

/// A column for each semitone around middle C, and the names of the sounding notes.
fn piano(view: &View, width: usize) -> Vec<Line<'static>> {
    let count = width.min(88) as u8;
    let keys = 65 - count / 2..65 - count / 2 + count;
    let key = |key: u8| {
        let is_black = matches!(key % 12, 1 | 3 | 6 | 8 | 10);
        match (view.notes.iter().any(|note| note.midi() == key), is_black) {
            (true, _) => "█".green(),
            (false, true) => "▄".dark_gray(),
            (false, false) => "▒".into(),
        }
    };
    let octave = |key: u8| match key % 12 {
        0 => 'C',
        1 => char::from(b'0' + key / 12 - 1),
        _ => ' ',
    };
    vec![
        keys.clone().map(key).collect(),
        keys.map(octave).collect::<String>().dim().into(),
        view.note_names().green().bold().into(),
    ]
}

fn draw_messages(frame: &mut Frame<'_>, messages: &[Message], area: Rect) {
    let area = area.inner(ratatui::layout::Margin::new(1, 0));
    let mut lines = Vec::new();
    for message in &messages[messages.len().saturating_sub(area.height.into())..] {
        let style = if message.is_error {
            Style::new().red()
        } else {
            Style::new()
        };
        let rows = wrapped(&message.text, usize::from(area.width).max(1));
        lines.extend(rows.map(|row| Line::styled(row, style)));
    }
    let last = lines.split_off(lines.len().saturating_sub(area.height.into()));
    frame.render_widget(Paragraph::new(last), area);
}

/// Rows of at most `width` characters, broken after a space where there is one.
fn wrapped(mut text: &str, width: usize) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let end = match text.char_indices().nth(width) {
            Some((full, _)) => text[..full].rfind(' ').map_or(full, |space| space + 1),
            None => text.len(),
        };
        let row;
        (row, text) = text.split_at(end);
        (end > 0).then_some(row)
    })
}

fn draw_prompt(frame: &mut Frame<'_>, prompt: &Prompt, area: Rect) {
    let block = panel(&format!("{}: Enter accepts, Esc closes", prompt.title));
    let inner = block.inner(area);
    let before = Span::from(printable(tail(
        &prompt.before,
        inner.width.saturating_sub(2).into(),
    )));
    frame.set_cursor_position((inner.x.saturating_add(before.width() as u16), inner.y));
    let line = Line::from(vec![before, printable(&prompt.after).into()]);
    frame.render_widget(Paragraph::new(line).block(block), area);
}

/// The last so many characters.
fn tail(text: &str, count: usize) -> &str {
    let start = text.char_indices().rev().take(count).last();
    start.map_or("", |(start, _)| &text[start..])
}
