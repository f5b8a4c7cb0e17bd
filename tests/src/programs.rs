//! Seeded random programs with bars, meters, keys, drums, variables, calls and control flow, each as
//! Rust and as a script. About half of them have a mistake.

use fastrand::Rng;

/// One piece in both languages.
pub struct Program {
    /// The body of a function that returns the piece, on one line.
    pub rust: String,
    /// The script.
    pub script: String,
}

/// Notation for `music!` and for a script.
#[derive(Clone, Default)]
struct Text([String; 2]);

impl Text {
    /// Fills the `%` of a template with the parts in turn.
    fn of(template: &str, parts: &[Self]) -> Self {
        Self::either([template, template], parts)
    }

    fn either(templates: [&str; 2], parts: &[Self]) -> Self {
        Self([0, 1].map(|language| {
            let parts = parts
                .iter()
                .map(|part| &*part.0[language])
                .chain(std::iter::repeat(""));
            templates[language]
                .split('%')
                .zip(parts)
                .flat_map(|(text, part)| [text, part])
                .collect()
        }))
    }
}

/// Each meter with the eighths of its bar.
const METERS: [(&str, u32); 5] = [
    ("S4/4", 8),
    ("S3/4", 6),
    ("S6/8", 6),
    ("S2/2", 8),
    ("S5/8", 5),
];
const KEYS: [&str; 4] = ["K[CM]", "K[DM]", "K[Gm]", "K[_EM]"];
const VOICES: [&str; 4] = [":violin", ":drums", ":cello O3", ":piano V80"];
/// Calls that keep whole bars whole.
const SHAPES: [&str; 11] = [
    "staccato(%)",
    "legato(%)",
    "swing(%; 2)",
    "dynamic(%; \"p\")",
    "section(%; \"verse\")",
    "pedal(%)",
    "repeated(%; 2)",
    "da_capo(%; double_bar())",
    "conduct(%; T75 r/4 fermata(r/4))",
    "transpose(%; 5)",
    "loop_under(%; G, A,2)",
];

struct Writer {
    rng: Rng,
    /// The `let`s of Rust, and the statements of the script.
    definitions: Text,
    names: usize,
    /// The eighths of a bar.
    bar: u32,
    /// Whether the settings are those at the top, which a script's variable keeps.
    is_at_top: bool,
    /// One note in so many is wrong.
    care: u32,
}

/// The program of a seed.
pub fn program(seed: u64) -> Program {
    let mut rng = Rng::with_seed(seed);
    let ((meter, bar), key) = (
        METERS[rng.usize(..METERS.len())],
        KEYS[rng.usize(..KEYS.len())],
    );
    let care = if rng.bool() { 12 } else { u32::MAX };
    let mut writer = Writer {
        rng,
        definitions: Text::default(),
        names: 0,
        bar,
        is_at_top: true,
        care,
    };
    let Text([rust, script]) = writer.verse(3);
    let Text([lets, statements]) = writer.definitions;
    Program {
        rust: format!("{lets} music! {{ {meter} L/8 {key} {rust} }}"),
        // Behind `setvoice`, the settings are hidden from the check that a script gets when it loads.
        script: format!(":top = {meter} L/8 {key}; setvoice(:top); {statements} {script}"),
    }
}

impl Writer {
    fn pick<T: Copy>(&mut self, all: &[T]) -> T {
        all[self.rng.usize(..all.len())]
    }

    /// Bars, with or without a pickup and a last bar that completes it.
    fn verse(&mut self, depth: u32) -> Text {
        let pickup = self.rng.u32(1..self.bar);
        match self.rng.u8(..4) {
            0 => Text::of(
                "% || % % ||",
                &[
                    self.notes(pickup, 1),
                    self.bars(depth),
                    self.notes(self.bar - pickup, 1),
                ],
            ),
            1 => Text::of("% || %", &[self.notes(pickup, 1), self.bars(depth)]),
            _ => self.bars(depth),
        }
    }

    /// Whole bars.
    fn bars(&mut self, depth: u32) -> Text {
        let Some(depth) = depth.checked_sub(1) else {
            return Text::of("% ||", &[self.notes(self.bar, 2)]);
        };
        match self.rng.u8(..12) {
            0..=2 => Text::of("% %", &[self.bars(depth), self.bars(depth)]),
            3 => Text::of("(% | %)", &[self.bars(depth), self.bars(depth)]),
            4 => {
                let template = self.pick(&["(%) * 2", "(%) + 7", "(%) - 12", "((%) + 24)"]);
                Text::of(template, &[self.bars(depth)])
            }
            5 => Text::of(self.pick(&SHAPES), &[self.bars(depth)]),
            6 => {
                let setting = self.pick(&[&VOICES[..], &KEYS, &["T90", "T200/3"]].concat());
                self.with(setting, |writer| writer.bars(depth))
            }
            7 => {
                let (meter, bar) = self.pick(&METERS);
                let outer = std::mem::replace(&mut self.bar, bar);
                let music = self.with(meter, |writer| writer.verse(depth));
                self.bar = outer;
                music
            }
            8 => {
                let templates = [
                    "(for n in 0..3 { if $n == 1 { % } else { (%) + $n } })",
                    "(for $n in 0..3 { if $n == 1 { % } else { (%) + $n } })",
                ];
                Text::either(templates, &[self.bars(depth), self.bars(depth)])
            }
            9 => {
                let (first, second) = (self.notes(self.bar - 1, 1), self.notes(self.bar - 2, 1));
                let tie = if self.is_wrong() {
                    "=F~ || F2"
                } else {
                    "F~ || F2"
                };
                Text::of(&format!("% {tie} % ||"), &[first, second])
            }
            _ => {
                let bars = self.bars(depth);
                self.named(bars)
            }
        }
    }

    /// So many eighths with no `||`.
    fn notes(&mut self, eighths: u32, depth: u32) -> Text {
        let Some(depth) = depth.checked_sub(1) else {
            return self.note(eighths);
        };
        let first = self.rng.u32(1..=eighths);
        match self.rng.u8(..14) {
            0..=4 if first < eighths => Text::of(
                "% %",
                &[self.notes(first, depth), self.notes(eighths - first, depth)],
            ),
            5 => Text::of(
                "(% | %)",
                &[self.notes(first, depth), self.notes(eighths, depth)],
            ),
            6 => Text::of("([Am] * (%))", &[Text::of(&format!("D{eighths}"), &[])]),
            7 => Text::of("((C D E) ** %)", &[self.note(eighths)]),
            8 => self.with("L/16", |writer| writer.notes(2 * eighths, depth)),
            9 => Text::of("faster(%; 2)", &[self.notes(2 * eighths, depth)]),
            10 => Text::of(
                &format!("steps(\"snare\"; \"{}\")", "x".repeat(eighths as usize)),
                &[],
            ),
            11 => Text::of(
                self.pick(&["cc(7, 90) %", "reverse(%)", "grace(g; %)"]),
                &[self.note(eighths)],
            ),
            12 => {
                let notes = self.notes(eighths, depth);
                self.named(notes)
            }
            _ => self.note(eighths),
        }
    }

    fn is_wrong(&mut self) -> bool {
        self.rng.u32(..self.care) == 0
    }

    fn note(&mut self, eighths: u32) -> Text {
        let pitch = self.pick(&["C", "^F", "_B,", "e", "=f", "[CM]", "[D^FA]", "g!"]);
        let note = match self.is_wrong().then(|| self.rng.u8(..8)) {
            Some(0) => format!("(g!!{eighths} + 36)"),
            Some(1) => format!("bend(9000) {pitch}{eighths}"),
            Some(2..=4) => format!("{pitch}{}/2", 2 * eighths - 1),
            Some(_) => format!("{pitch}{}", eighths + 1),
            None => format!("{pitch}{eighths}"),
        };
        Text::of(&note, &[])
    }

    fn with(&mut self, setting: &str, write: impl FnOnce(&mut Self) -> Text) -> Text {
        let was_at_top = std::mem::replace(&mut self.is_at_top, false);
        let music = write(self);
        self.is_at_top = was_at_top;
        Text::of(&format!("({setting} %)"), &[music])
    }

    /// The music by way of a variable or a function.
    fn named(&mut self, music: Text) -> Text {
        self.names += 1;
        let name = format!("phrase{}", self.names);
        let (definitions, usages) = match self.rng.u8(..3) {
            0 if self.is_at_top => (
                ["let NAME = music! { % };", "$NAME = (%);"],
                ["$NAME", "$NAME"],
            ),
            1 => (
                [
                    "let NAME = move |up: i32| music! { (%) + $up };",
                    "fun NAME($up) => (%) + $up;",
                ],
                ["NAME(2)", "NAME(2)"],
            ),
            _ => (
                ["let NAME = music! { % };", "fun NAME() => (%);"],
                ["$NAME", "NAME()"],
            ),
        };
        let [definitions, usages] =
            [definitions, usages].map(|pair| pair.map(|text| text.replace("NAME", &name)));
        let definition = Text::either(definitions.each_ref().map(String::as_str), &[music]);
        self.definitions = Text::of("% %", &[std::mem::take(&mut self.definitions), definition]);
        Text(usages)
    }
}
