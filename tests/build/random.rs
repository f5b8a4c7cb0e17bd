//! Seeded random pieces, each as notation and as the combinators that should equal it.

use fastrand::Rng;

const PIECES: u64 = 48;

struct Piece {
    notation: String,
    rust: String,
}

/// An array of the text, the token form, the string form and the combinators of each piece.
pub fn cases() -> String {
    let case = |seed| {
        let Piece { notation, rust } = piece(&mut Rng::with_seed(seed), 4, 1);
        format!("({notation:?}, || [music! {{ {notation} }}, music!({notation:?}), {rust}]),\n")
    };
    format!("&[{}]", (0..PIECES).map(case).collect::<String>())
}

/// `unit` is how many unit lengths make a whole note.
fn piece(rng: &mut Rng, depth: u32, unit: u32) -> Piece {
    if depth == 0 {
        return sound(rng, unit);
    }
    let kind = rng.u8(..10);
    let inner_unit = if kind == 9 { rng.u32(1..9) } else { unit };
    let Piece {
        notation: a,
        rust: left,
    } = piece(rng, depth - 1, inner_unit);
    let other_depth = rng.u32(..depth);
    let Piece {
        notation: b,
        rust: right,
    } = piece(rng, other_depth, inner_unit);
    let n = rng.u32(1..4);
    let (notation, rust) = match kind {
        0 | 1 => (format!("({a} {b})"), format!("{left}.then({right})")),
        2 => (format!("({a} | {b})"), format!("{left}.alongside({right})")),
        3 => (
            format!("({a}*{n} {b})"),
            format!("({left} * {n}).then({right})"),
        ),
        4 => (
            format!("({a} + {n}; {b}-{n})"),
            format!("({left} + {n}).then({right} - {n})"),
        ),
        5 => (format!("({a} ** {b})"), format!("{left}.stretch({right})")),
        6 => {
            let pattern =
                format!("Music::sequence([note(\"D4\", 1, {unit}), note(\"C5\", 2, {unit})])");
            (
                format!("({a} * (D c2))"),
                format!("{left}.arpeggio({pattern})"),
            )
        }
        7 | 8 => {
            let settings = [
                ("T", "Tempo", 30..200),
                ("V", "Velocity", 1..128),
                ("I", "Program", 1..129),
                ("O", "Octave", 3..6),
            ];
            let (letter, kind, range) = settings[rng.usize(..4)].clone();
            let value = rng.u32(range);
            (
                format!("({a} {letter}{value} {b})"),
                format!("{left}.then({right}.with({kind}::new({value}).unwrap()))"),
            )
        }
        _ => (
            format!("(L/{inner_unit} {a} {b})"),
            format!("{left}.then({right}).with(Length::new(1, {inner_unit}).unwrap())"),
        ),
    };
    Piece { notation, rust }
}

fn sound(rng: &mut Rng, unit: u32) -> Piece {
    let letter = char::from(b'A' + rng.u8(..7));
    let (sign, accidental) = [("", ""), ("^", "#"), ("_", "b"), ("=", "")][rng.usize(..4)];
    let lower = letter.to_ascii_lowercase();
    let (written, octave) = [
        (format!("{letter},"), 3),
        (letter.into(), 4),
        (lower.into(), 5),
        (format!("{lower}!"), 6),
    ][rng.usize(..4)]
    .clone();
    let (pitch, name) = (
        format!("{sign}{written}"),
        format!("\"{letter}{accidental}{octave}\""),
    );
    let (top, bottom) = (rng.u32(1..4), rng.u32(1..8));
    let (length, whole) = (format!("{top}/{bottom}"), bottom * unit);
    let (notation, rust) = match rng.u8(..7) {
        0 => (
            format!("r{length}"),
            format!("Music::rest(length({top}, {whole}))"),
        ),
        1 => (
            format!("[{pitch}m7]{length}"),
            format!("minor_seventh({name}, {top}, {whole})"),
        ),
        2 => (
            format!("{pitch}{length}."),
            format!("note({name}, {}, {})", 3 * top, 2 * whole),
        ),
        3 => (
            format!("{pitch}~{pitch}{length}"),
            format!("note({name}, {}, {whole})", top + bottom),
        ),
        _ => (
            format!("{pitch}{length}"),
            format!("note({name}, {top}, {whole})"),
        ),
    };
    Piece { notation, rust }
}
