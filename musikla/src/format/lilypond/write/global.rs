//! The variable `global`: meters, tempos, rehearsal marks, bar lines and the signs of the form.

use std::collections::{BTreeMap, HashSet};

use musikla_syntax::document::{
    Bar, BarLine, Document, Form, Metronome, Sign, TimeSignature, Wholes, jump_words,
};

use super::{
    commands::{BarCommands, BarPosition, position_of},
    outline::{Outline, RowMusic},
    skips::silent_row,
    words::{drawn_value, duration, moment, quoted},
};

pub(super) fn music(document: &Document, outline: &Outline<'_>) -> String {
    let bars = outline.bars;
    let mut commands = BarCommands::new(bars.len());
    for index in 0..bars.len() {
        let repeats = repeat_commands(outline, index);
        let signs = timing(bars, index)
            .chain(repeats)
            .chain(landmarks(bars[index].form));
        signs.for_each(|text| commands.before_note((index, Wholes::ZERO), text));
    }
    for (position, marks) in conductor_marks(document, outline) {
        marks
            .commands()
            .for_each(|text| commands.before_note(position, text));
    }
    let jumps = jump_words(bars);
    outline.lines(|row| {
        let last = row.index + row.count - 1;
        let mut closing = closing_signs(&bars[last], bars.get(last + 1), jumps[last].as_deref());
        closing.extend(repeat_commands(outline, last + 1).filter(|_| last + 1 == bars.len()));
        let commands = commands.of_bar(row.index);
        if commands.is_empty() && closing.is_empty() && row.grace == Wholes::ZERO {
            return RowMusic::Skip;
        }
        closing.insert(0, silent_row(&bars[row.index], row, commands));
        RowMusic::Text(closing.join(" "))
    })
}

/// The meter, the length and the number of a bar, where LilyPond would assume others.
fn timing(bars: &[Bar], index: usize) -> impl Iterator<Item = String> + use<> {
    let is_pickup =
        |index: usize| index == 0 && bars.len() > 1 && bars[0].length < bars[0].meter.bar();
    let (bar, last) = (&bars[index], index.checked_sub(1));
    let has_new_meter = last.is_none_or(|last| bars[last].time_signature() != bar.time_signature());
    let is_numeric = |bar: &Bar| matches!(bar.time_signature(), TimeSignature::Figures(_));
    let has_new_style = last.is_none_or(|last| is_numeric(&bars[last]) != is_numeric(bar));
    let style = match is_numeric(bar) {
        true => r"\numericTimeSignature",
        false => r"\defaultTimeSignature",
    };
    let (assumed_length, assumed_number) = match last {
        Some(last) if is_pickup(last) => (bar.meter.bar(), 1),
        Some(last) if has_new_meter => (bar.meter.bar(), bars[last].number + 1),
        Some(last) => (bars[last].length, bars[last].number + 1),
        None => (bar.meter.bar(), 1),
    };
    let is_whole = !is_pickup(index);
    let commands = [
        has_new_style.then(|| style.to_owned()),
        has_new_meter.then(|| format!(r"\time {}", bar.meter)),
        (!is_whole).then(|| format!(r"\partial {}", duration(bar.length))),
        (is_whole && bar.length != assumed_length)
            .then(|| format!(r"\set Timing.measureLength = {}", moment(bar.length))),
        (is_whole && bar.number != assumed_number)
            .then(|| format!(r"\set Score.currentBarNumber = {}", bar.number)),
    ];
    commands.into_iter().flatten()
}

/// The repeat signs and brackets on the line before a bar, unless `\repeat` draws them.
fn repeat_commands(outline: &Outline<'_>, index: usize) -> Option<String> {
    let form = |index: Option<usize>| {
        let bar = index.and_then(|index| outline.bars.get(index));
        bar.map_or_else(Form::default, |bar| bar.form)
    };
    let (last, next) = (form(index.checked_sub(1)), form(Some(index)));
    let has_edge = last.ending != next.ending || last.times > 0;
    let numbers: Vec<_> = next.passes().map(|pass| format!("{pass}.")).collect();
    let commands = [
        (has_edge && last.ending != 0).then(|| "(volta #f)".to_owned()),
        (has_edge && next.ending != 0).then(|| format!("(volta \"{}\")", numbers.join(" "))),
        (last.times > 0).then(|| "end-repeat".to_owned()),
        (next.opens && index > 0).then(|| "start-repeat".to_owned()),
    ];
    let commands: Vec<_> = commands.into_iter().flatten().collect();
    (!commands.is_empty() && !outline.draws_repeats())
        .then(|| format!(r"\set Score.repeatCommands = #'({})", commands.join(" ")))
}

fn landmarks(form: Form) -> impl Iterator<Item = String> {
    let glyphs = [form.segno.then_some("segno"), form.coda.then_some("coda")];
    let mark = |glyph| format!(r#"\textMark \markup \musicglyph "scripts.{glyph}""#);
    glyphs.into_iter().flatten().map(mark)
}

fn closing_signs(bar: &Bar, next: Option<&Bar>, jump: Option<&str>) -> Vec<String> {
    let form = bar.form;
    let times = (form.times > 2 && form.ending == 0).then(|| format!("{} times", form.times));
    let words = [
        times.as_deref(),
        form.to_coda.then_some("To Coda"),
        form.fine.then_some("Fine"),
        jump,
    ];
    // A line that is asked for would take the place of a repeat sign.
    let opens_repeat = next.is_some_and(|next| next.form.opens);
    let line = match bar.line {
        _ if form.times > 0 => None,
        BarLine::Double if opens_repeat => Some(".|:-||"),
        BarLine::Final if opens_repeat => Some(".|:-|."),
        _ if opens_repeat => None,
        BarLine::Single => None,
        BarLine::Double => Some("||"),
        BarLine::Final => Some("|."),
        BarLine::Dashed => Some("!"),
        BarLine::Hidden => Some(""),
    };
    let mark = |words| format!(r"\textEndMark \markup \italic {}", quoted(words));
    let marks = words.into_iter().flatten().map(mark);
    marks
        .chain(line.map(|line| format!(r#"\bar "{line}""#)))
        .collect()
}

/// What stands above the system at one place. LilyPond takes one tempo and one mark there.
#[derive(Default)]
struct ConductorMarks<'a> {
    rehearsals: Vec<&'a str>,
    tempo_names: Vec<&'a str>,
    metronome: Option<Metronome>,
    wholes_per_minute: Option<Wholes>,
}

fn conductor_marks<'a>(
    document: &'a Document,
    outline: &Outline<'_>,
) -> BTreeMap<BarPosition, ConductorMarks<'a>> {
    let (mut found, mut seen) = (BTreeMap::<_, ConductorMarks<'_>>::new(), HashSet::new());
    let bars = document
        .parts
        .iter()
        .flat_map(|part| part.bars.iter().enumerate());
    for (index, direction) in
        bars.flat_map(|(index, bar)| bar.directions.iter().map(move |each| (index, each)))
    {
        let (position, sign) = (
            position_of(outline.bars, index, direction.offset),
            &direction.sign,
        );
        if !matches!(
            sign,
            Sign::Tempo { .. } | Sign::TempoName(_) | Sign::Rehearsal(_)
        ) || !seen.insert((position, sign))
        {
            continue;
        }
        let marks = found.entry(position).or_default();
        match sign {
            Sign::Tempo {
                wholes_per_minute,
                mark,
            } => {
                marks.wholes_per_minute = Some(*wholes_per_minute);
                marks.metronome = mark.or(marks.metronome);
            }
            Sign::TempoName(name) => marks.tempo_names.push(name),
            Sign::Rehearsal(name) => marks.rehearsals.push(name),
            _ => {}
        }
    }
    restate_tempos(&mut found, &outline.order);
    found
}

/// After a leap, the tempo is that of the page, and not that of the bar just left.
fn restate_tempos(marks: &mut BTreeMap<BarPosition, ConductorMarks<'_>>, order: &[usize]) {
    let tempos: Vec<_> = (marks.iter())
        .filter_map(|((index, _), marks)| Some((*index, marks.wholes_per_minute?)))
        .collect();
    let before = |bar: usize| {
        let earlier = &tempos[..tempos.partition_point(|(index, _)| *index < bar)];
        earlier.last().map(|(_, tempo)| *tempo)
    };
    for pair in order.windows(2) {
        if let Some(tempo) = before(pair[1]).filter(|tempo| Some(*tempo) != before(pair[0] + 1)) {
            let marks = marks.entry((pair[1], Wholes::ZERO)).or_default();
            marks.wholes_per_minute.get_or_insert(tempo);
        }
    }
}

impl ConductorMarks<'_> {
    fn commands(&self) -> impl Iterator<Item = String> {
        let joined = |texts: &[&str]| (!texts.is_empty()).then(|| quoted(&texts.join(" ")));
        let beat = self.metronome;
        let words = [
            joined(&self.tempo_names),
            beat.map(|mark| format!("{} = {}", drawn_value(mark.beat), mark.per_minute)),
        ];
        let words: Vec<_> = words.into_iter().flatten().collect();
        let printed = beat.map(|mark| mark.beat.length().scaled(mark.per_minute, 1));
        let heard = self
            .wholes_per_minute
            .filter(|tempo| Some(*tempo) != printed);
        let commands = [
            joined(&self.rehearsals).map(|name| format!(r"\mark \markup \box {name}")),
            (!words.is_empty()).then(|| format!(r"\tempo {}", words.join(" "))),
            heard.map(|tempo| format!(r"\set Score.tempoWholesPerMinute = {}", moment(tempo))),
        ];
        commands.into_iter().flatten()
    }
}
