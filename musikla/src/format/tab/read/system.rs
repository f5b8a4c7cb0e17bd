//! The lines of one system, cut into bars and chords.

use musikla_syntax::notices::Notices;

use crate::{format::reading::FilePlace, theory::Stop};

/// The longest name of a string, as in `F#-1`.
const LONGEST_LABEL: usize = 4;

/// One string's line.
pub(super) struct StringLine {
    pub number: usize,
    pub label: String,
    /// The column, from 1, of the first of `signs`.
    column: usize,
    /// What follows the label and the first bar line.
    signs: Vec<char>,
    has_opening: bool,
}

/// Word processors and web pages put other dashes and spaces in.
fn plain(sign: char) -> char {
    match sign {
        '\u{2010}'..='\u{2015}' | '\u{2212}' | '─' => '-',
        '│' | '¦' => '|',
        _ if sign.is_whitespace() => ' ',
        _ => sign,
    }
}

impl StringLine {
    pub fn parse(number: usize, text: &str) -> Option<Self> {
        let all: Vec<_> = text.trim_end().chars().map(plain).collect();
        let start = all
            .iter()
            .position(|sign| !matches!(sign, ' ' | '\u{200b}' | '\u{feff}'))?;
        let head = all[start..]
            .iter()
            .take(LONGEST_LABEL + 4)
            .position(|sign| matches!(sign, '|' | ':' | '-'))?;
        let label: String = all[start..start + head]
            .iter()
            .collect::<String>()
            .trim_end()
            .into();
        let is_name = label
            .starts_with(|first: char| matches!(first.to_ascii_uppercase(), 'A'..='H'))
            && label
                .chars()
                .skip(1)
                .all(|sign| matches!(sign, '#' | 'b' | '♯' | '♭' | '0'..='9'));
        let has_opening = all[start + head] != '-';
        if !(is_name || label.is_empty() || has_opening && label.parse::<u8>().is_ok()) {
            return None;
        }
        let opening = all[start + head..]
            .iter()
            .take_while(|sign| matches!(sign, '|' | ':'))
            .count();
        let column = start + head + opening;
        let end = all.iter().rposition(|sign| matches!(sign, '-' | '|'))? + 1;
        // Frets may follow the last dash; after the last bar line there are only remarks.
        let is_open = all[end - 1] == '-';
        let end = end
            + all[end..]
                .iter()
                .take_while(|sign| is_open && sign.is_ascii_digit())
                .count();
        let signs = all.get(column..end)?.to_vec();
        let count = |is: fn(&char) -> bool| signs.iter().copied().filter(is).count();
        let is_tab = count(|sign| *sign == '-') > 0
            && count(|sign| sign.is_alphabetic() || *sign == ' ') * 2 < signs.len();
        let is_rule = label.is_empty() && !has_opening && count(|sign| *sign == '-') < 4;
        (is_tab && !is_rule).then_some(Self {
            number,
            label,
            column: column + 1,
            signs,
            has_opening,
        })
    }

    pub fn has_frets(&self) -> bool {
        self.signs.iter().any(char::is_ascii_digit)
    }

    /// Whether it can be neither a rule under a heading nor a line of other notation.
    pub fn is_certain(&self) -> bool {
        !self.label.is_empty()
            && self.has_opening
            && self.signs.windows(2).any(|pair| pair == ['-', '-'])
    }
}

pub(super) struct TabBar {
    pub place: FilePlace,
    pub width: usize,
    pub chords: Vec<TabChord>,
}

pub(super) struct TabChord {
    /// Counted from the bar line.
    pub column: usize,
    pub stops: Vec<(Stop, FilePlace)>,
}

/// A fret as it is written: its first column within its bar, and the one after its last.
struct WrittenFret(usize, usize, Stop, FilePlace);

/// Each line is cut at its own bar lines, so that one dash too many spoils only one bar.
pub(super) fn bars(
    lines: &[StringLine],
    frets: u8,
    notices: &mut Notices<FilePlace>,
) -> Vec<TabBar> {
    let mut bars: Vec<(FilePlace, usize, Vec<WrittenFret>)> = Vec::new();
    let mut counts = Vec::new();
    for (string, line) in (1..=u8::MAX).zip(lines) {
        let (mut column, mut index) = (line.column, 0);
        for signs in line.signs.split(|sign| *sign == '|') {
            let place = |offset: usize| FilePlace::Text {
                line: line.number,
                column: column + offset,
            };
            if signs
                .iter()
                .any(|sign| *sign == '-' || sign.is_ascii_digit())
            {
                if index == bars.len() {
                    bars.push((place(0), 0, Vec::new()));
                }
                let (_, width, written) = &mut bars[index];
                *width = signs.len().max(*width);
                let numbers = numbers(signs, frets, |offset, message| {
                    notices.skip(place(offset), message)
                });
                written.extend(numbers.into_iter().map(|(from, to, fret)| {
                    WrittenFret(from, to, Stop { string, fret }, place(from))
                }));
                index += 1;
            }
            column += signs.len() + 1;
        }
        counts.push(index);
    }
    if let Some((line, _)) = lines
        .iter()
        .zip(counts)
        .find(|(_, count)| *count != bars.len())
    {
        notices.skip(
            FilePlace::Text {
                line: line.number,
                column: 1,
            },
            "this line has fewer bars than the others",
        );
    }
    bars.into_iter()
        .map(|(place, width, written)| TabBar {
            place,
            width,
            chords: chords(written),
        })
        .collect()
}

/// Frets that share a column are a chord, as a 9 is with a 10 above it.
fn chords(mut written: Vec<WrittenFret>) -> Vec<TabChord> {
    written.sort_by_key(|WrittenFret(from, ..)| *from);
    let (mut chords, mut until) = (Vec::<TabChord>::new(), 0);
    for WrittenFret(from, to, stop, place) in written {
        let is_free = |chord: &&mut TabChord| {
            chord
                .stops
                .iter()
                .all(|(other, _)| other.string != stop.string)
        };
        match chords.last_mut().filter(|_| from < until).filter(is_free) {
            Some(chord) => {
                chord.stops.push((stop, place));
                until = until.max(to);
            }
            None => {
                chords.push(TabChord {
                    column: from,
                    stops: vec![(stop, place)],
                });
                until = to;
            }
        }
    }
    chords
        .iter_mut()
        .for_each(|chord| chord.stops.sort_by_key(|(stop, _)| stop.string));
    chords
}

/// The first column, the column after, and the value of each fret in one bar of one line.
fn numbers(
    signs: &[char],
    frets: u8,
    mut skip: impl FnMut(usize, &str),
) -> Vec<(usize, usize, u8)> {
    let digit = |index: usize| signs.get(index)?.to_digit(10).map(|digit| digit as u8);
    let (mut found, mut index) = (Vec::new(), 0);
    while index < signs.len() {
        let Some(first) = digit(index) else {
            match signs[index] {
                'x' | 'X' => skip(index, "muted notes are not played"),
                '*' | ':' => skip(index, "repeat signs are not followed"),
                'b' | '^' => skip(index, "bends are not played"),
                _ => {}
            }
            index += 1;
            continue;
        };
        // `12` is one fret, but `03` and `57` are two.
        let pair = digit(index + 1)
            .map(|second| first * 10 + second)
            .filter(|pair| (10..=frets.max(24)).contains(pair));
        let end = index + 1 + usize::from(pair.is_some());
        // The number after a bend or a release is where the string goes, and is not struck.
        let before = signs[..index].iter().rev().find(|sign| **sign != '(');
        if !matches!(before, Some('b' | 'r' | '^')) {
            found.push((index, end, pair.unwrap_or(first)));
        }
        index = end;
    }
    found
}
