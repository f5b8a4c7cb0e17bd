//! "Last Tram Home": a swing tune for a small band, with drums, bass, piano and two horns.
//!
//! `cargo run --example band` writes `band.wav` and `band.mid`.

use musikla::{compose::*, prelude::*};

pub use arrangement::piece;

/// One checked module, so that bars are followed from function to function.
#[musikla::checked]
mod arrangement {
    use super::*;

    /// A bar of swing on the ride cymbal.
    fn groove() -> Music {
        music! {
            V70 steps("ride", "x.Xx x.Xx") | V60 steps("pedal_hihat", "..x. ..x.")
            | V72 steps("kick", "x... o..o") | V56 steps("rim", ".... ..x.")
        }
    }

    /// Eight bars of drums: a crash, the groove, and a fill.
    fn kit() -> Music {
        let fill = music! { crescendo(drums("kick snare snare . high_tom tom floor_tom kick+snare"), "p", "f") };
        music! { V64 drums("crash") | groove() * 7 $fill }
    }

    /// Piano chords in a Charleston rhythm, one chord a bar.
    fn comping(numerals: &str) -> Music {
        let bars = numerals
            .split(' ')
            .map(|numeral| music! { steps(progression([D,m], {numeral}), "x_.x_...") });
        music! { :electric_piano pan(dynamic(smooth({ sequence(bars) }), "mp"), -0.4) }
    }

    /// The whole arrangement.
    pub fn piece() -> Music {
        let tune = music! {
            r A, D F A2 G F || accent(G3) D r2 F G || A c A G staccato(F2 D2) || E4 r4 ||
            r A, D F A2 c d || accent(f3) d r2 c A || G B A G E2 ^C E || grace(E; D4) r4 ||
        };
        let bridge = music! {
            legato(d3 B G2 A B) || legato(c3 G E4) || legato(c3 A F2 G A) || B2 A F D4 ||
            crescendo(E G B d e2 d B || ^c2 A2 E2 G2 || F A d e f2 e d ||; "mp", "ff") trill(^c4) r4 ||
        };
        let ideas = random_walk(music! { A }, "D minor_pentatonic", 4, 11);
        let solo = music! { steps($ideas, ".xxx x_.x | xxx_ .... | .x.x xxxx | x___ ....") };
        let walk = music! { D F A F || G B d B || A F D F || A, ^C E A || D E F A || B A F D || E G A ^C || D A, D r || };
        let stride = music! { G A B G || C E G E || F A c A || B F D F || E G B G || A E ^C E || D F A F || A G E ^C || };
        let rhythm = |bass: &Music, chords: &str| music! { kit() | comping({chords}) | :bass O2 L/4 V104 $bass };
        let verse = rhythm(&walk, "i7 iv7 i7 V7 i7 VIM7 V7 i7");
        let middle = rhythm(&stride, "iv7 VII7 IIIM7 VIM7 iiø7 V7 i7 V7");

        let sax = |line: Music| music! { :alto_sax pan(dynamic($line, "f"), 0.3) };
        let trumpet = |line: Music| music! { :muted_trumpet pan(dynamic($line, "mf"), -0.2) };
        let form = music! {
            section(loop_under(comping("i7 VIM7 iiø7 V7"), groove()), "intro")
            section($verse | sax($tune), "head")
            section($middle | sax($bridge) | trumpet(legato(D8 E8 G8 F8 G8 E8 F8 E8)), "bridge")
            section($verse | trumpet($solo mirror_in_key($solo; A)), "solo")
            section($verse | sax($tune) | :trombone dynamic($tune - 12, "mf"), "out")
        };
        let ending = music! {
            ritardando(swing(sax(G B A G E2 ^C E) | comping("V7") | :bass O2 V104 E2 G2 A2 ^C2; 1.8), 84)
            (sax(D8) | :electric_piano V72 strum([D,m9]8, 40) | :bass O2 V104 D8 | V60 steps("ride+kick", "x_______"))
        };
        music! { T132 L/8 K[Dm] humanize(swing($form, 1.8) $ending, 8, 6, 1) }
            .titled("Last Tram Home")
    }
}

fn main() -> musikla::Result<()> {
    piece().save("band.mid")?;
    piece().save("band.wav")
}
