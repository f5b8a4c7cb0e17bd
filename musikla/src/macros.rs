//! The macros. Each passes `$crate` to its procedural half, so the dependency can be renamed.

/// [`Music`](crate::Music) written in the notation, and checked when it compiles.
///
/// ```
/// use musikla::prelude::*;
///
/// let theme = music! { C D E C };
/// let round = music! { S4/4 L/4 T120 :flute $theme * 2 || [CM]4 || };
/// assert_eq!(round.notes()?.len(), 11);
/// # Ok::<(), musikla::Error>(())
/// ```
///
/// | write | means |
/// | --- | --- |
/// | `C, C c c!` | octaves; `C` is middle C |
/// | `^F _B =F` | sharp, flat, natural |
/// | `C2 C/2 C. C~C r` | longer, shorter, dotted, tied; a rest |
/// | `[CEG] [Am7]` | chords |
/// | `T120 L/8 V90 O5 S6/8 I41 K[DM]` | tempo, unit length, velocity, octave, meter, program, key |
/// | `:violin`, `:$voice` | a voice, for the rest of the sequence |
/// | `a b`, `a \| b`, `(a b)` | in sequence, together, a group |
/// | `a * 3`, `a * true`, `[Am] * (C D E)` | repeat, loop, arpeggio |
/// | `a + 7`, `a ** b` | transpose; stretch to the length of `b` |
/// | `\|\|` | a bar must end here |
/// | `$name`, `name(a; b)`, `{ … }` | a clone of a Rust variable, a call, a Rust block |
///
/// The string form means the same, and takes what Rust cannot split into tokens, such as `c'`:
///
/// ```
/// let cuckoo = musikla::music!("L/8 c'/2a r  # twice as short, then a rest");
/// ```
///
/// `if`, `while` and `for` have Rust heads and music bodies, and run when the stream reaches them.
/// In them `$name` marks a variable that the music takes a clone of.
///
/// ```
/// use musikla::prelude::*;
///
/// let danger = Var::new(false);
/// let score = music! { for step in 0..4 { if $danger.get() { [Cm] + $step } else { C } } };
/// assert_eq!(score.notes()?.len(), 4);
/// danger.set(true);
/// assert_eq!(score.notes()?.len(), 12);
/// # Ok::<(), musikla::Error>(())
/// ```
///
/// A wrong note does not compile:
///
/// ```compile_fail
/// let bar = musikla::music! { S4/4 L/4 C D E F G || }; // this bar is 1 beat too long
/// ```
///
/// Alone, the macro follows no variable and no call: [`checked`](crate::checked) does. Write it with
/// braces, since rustfmt respaces what stands in round brackets.
#[macro_export]
macro_rules! music {
    ($($notation:tt)*) => {
        $crate::__private::music! { $crate $($notation)* }
    };
}

/// A [`Voice`](crate::Voice) written in the notation. `voice!(:name = …)` also names it.
///
/// ```
/// use musikla::prelude::*;
///
/// let lead = voice!(:lead = :violin V90 O5);
/// let notes = music! { :$lead C D E }.notes()?;
/// assert_eq!(notes[0].context.name(), Some("lead"));
/// # Ok::<(), musikla::Error>(())
/// ```
#[macro_export]
macro_rules! voice {
    ($($notation:tt)*) => {
        $crate::__private::voice! { $crate $($notation)* }
    };
}

/// A constant [`Pitch`](crate::theory::Pitch) written in the notation.
///
/// ```
/// use musikla::prelude::*;
///
/// const LEADING_NOTE: Pitch = pitch!(^F,);
/// assert_eq!(LEADING_NOTE.midi(), 54);
/// ```
#[macro_export]
macro_rules! pitch {
    ($($notation:tt)*) => {
        $crate::__private::pitch! { $crate $($notation)* }
    };
}

/// A constant [`Chord`](crate::theory::Chord) written in the notation.
///
/// ```
/// use musikla::{chord, theory::Chord};
///
/// const DOMINANT: Chord = chord! { G7 };
/// assert_eq!(DOMINANT, chord! { G B d f });
/// ```
#[macro_export]
macro_rules! chord {
    ($($notation:tt)*) => {
        $crate::__private::chord! { $crate $($notation)* }
    };
}

/// One tune in ABC 2.1, checked when compiling. It needs no Cargo feature.
///
/// The header may be left out and the lines may be indented. The tune keeps its own tempo and
/// instrument wherever it is played.
///
/// ```
/// use musikla::prelude::*;
///
/// let jig = abc!("
///     M:6/8
///     K:D
///     |: DFA dAF |1 GEC D3 :|2 GEC D2z |]
/// ");
/// assert_eq!(jig.notes()?.len(), 20);
/// # Ok::<(), musikla::Error>(())
/// ```
///
/// What a file would only be warned of, such as a bar of the wrong length, is an error:
///
/// ```compile_fail
/// let reel = musikla::abc!("M:4/4\nK:G\nGABc defg a|"); // this bar holds 9/2 beats
/// ```
///
/// ```compile_fail
/// let reel = musikla::abc!("K:G\nGA [Bd"); // this chord has no closing `]`
/// ```
#[macro_export]
macro_rules! abc {
    ($($text:tt)*) => {
        $crate::__private::abc! { $crate $($text)* }
    };
}

/// The [`Music`](crate::Music) of a script, which is checked when compiling and put into the
/// program. It needs the `script` feature.
///
/// As with `include_str!`, the path starts at the Rust file, and a change to the script rebuilds
/// it. Modules that are imported by path outside any block are checked and embedded too.
///
/// The script runs where the macro stands, and a failure then is an error in the music. A second
/// argument is the [`Engine`](crate::script::Engine) that gives it values, functions and files.
///
/// ```text
/// let theme = include_music!("theme.mkl");
/// let battle = include_music!("battle.mkl", Engine::new().set("danger", danger.clone()));
/// ```
#[cfg(feature = "script")]
#[macro_export]
macro_rules! include_music {
    ($path:literal $(, $engine:expr)? $(,)?) => {
        $crate::__private::include_music! { $crate $path $($engine)? }
    };
}
