//! The recipes of the 128 General MIDI programs.

use super::timbre::Series::{Levels, Modes, Slope};
use super::timbre::Timbre;

/// A mode that rings for as long as the note does.
const STEADY: f32 = f32::INFINITY;

#[rustfmt::skip]
mod family {
    use super::*;

    pub const PIANO: Timbre = Timbre::struck(Slope(1.15), 13.0).pluck(0.122).lowest(140.0).rolloff(3500.0)
        .formants(&[(430.0, 2.0, 3.0)]).stiffness(2.6e-4).damping(0.48).prompt(0.66)
        .knock(0.13, 300.0, 0.3).release(0.32).touch(1.0);
    pub const BAR: Timbre = Timbre::struck(Slope(1.0), 3.0).rolloff(9000.0).release(0.9).touch(0.6);
    pub const DRAWBARS: Timbre = Timbre::held(Slope(1.0)).attack(0.004).release(0.05).touch(0.0);
    pub const FREE_REED: Timbre = Timbre::held(Slope(0.95)).even(0.65).rolloff(3800.0).attack(0.035).release(0.09);
    pub const GUITAR: Timbre = Timbre::struck(Slope(1.35), 6.5).pluck(0.17).lowest(150.0).rolloff(3300.0)
        .formants(&[(105.0, 0.5, 4.0), (210.0, 0.6, 5.0), (420.0, 0.6, 3.0)]).stiffness(2e-5).damping(1.7)
        .prompt(0.35).knock(0.1, 230.0, 0.16);
    pub const ELECTRIC: Timbre = Timbre::struck(Slope(1.0), 8.0).pluck(0.14).rolloff(3800.0)
        .formants(&[(2400.0, 1.0, 5.0)]).damping(1.2).prompt(0.2).knock(0.06, 2500.0, 0.02).release(0.12);
    pub const BASS: Timbre = Timbre::struck(Slope(1.35), 5.5).pluck(0.2).lowest(60.0).rolloff(1300.0).damping(2.4).prompt(0.25)
        .knock(0.06, 600.0, 0.03).release(0.1).trim(1.5);
    pub const BOWED: Timbre = Timbre::held(Slope(1.05)).bloom(0.12).breath(0.018, 2800.0).attack(0.06)
        .release(0.28).vibrato(14.0, 5.7).touch(0.55);
    pub const SECTION: Timbre = Timbre::held(Slope(1.1)).lowest(260.0).rolloff(3000.0)
        .formants(&[(420.0, 1.0, 3.0), (1400.0, 0.6, -3.0), (2600.0, 0.8, 4.0)]).spread(14.0).twin(0)
        .vibrato(4.0, 5.3).attack(0.09).release(0.6).touch(0.55);
    pub const CHOIR: Timbre = Timbre::held(Slope(1.5)).lowest(420.0).rolloff(3200.0)
        .formants(&[(660.0, 0.6, 15.0), (1130.0, 0.35, 12.0), (1900.0, 0.6, -9.0), (2850.0, 0.3, 15.0)])
        .spread(16.0).twin(0).breath(0.015, 1500.0).vibrato(8.0, 5.2).attack(0.13).release(0.55);
    pub const BRASS: Timbre = Timbre::held(Slope(0.7)).bloom(0.13).glide(-25.0, 0.04).attack(0.018).release(0.14)
        .touch(0.95);
    pub const SAX: Timbre = Timbre::held(Slope(1.0)).lowest(160.0).pluck(0.19).bloom(0.07).breath(0.03, 2200.0).attack(0.022)
        .vibrato(10.0, 5.1).glide(-18.0, 0.04).touch(0.75);
    pub const DOUBLE_REED: Timbre = Timbre::held(Slope(0.9)).bloom(0.05).attack(0.02).vibrato(6.0, 5.4);
    pub const FLUTE: Timbre = Timbre::held(Levels(&[1.0, 0.45, 0.36, 0.16, 0.12, 0.04, 0.025, 0.01])).rolloff(2100.0)
        .bloom(0.09).breath(0.03, 1700.0).knock(0.16, 1700.0, 0.11).attack(0.04).vibrato(8.0, 5.0)
        .tremolo(0.7, 5.0).release(0.15);
    pub const SAW: Timbre = Timbre::held(Slope(1.0)).rolloff(8000.0).attack(0.003).release(0.08).touch(0.0);
    pub const PAD: Timbre = Timbre::held(Slope(1.2)).rolloff(3000.0).spread(10.0).twin(0).attack(0.25).release(1.3);
    pub const SKIN: Timbre = Timbre::struck(Slope(1.0), 0.8).release(0.8);
    pub const NOISE: Timbre = Timbre::held(Levels(&[])).touch(0.0);
}

/// The recipe of a program, counted from 1.
#[rustfmt::skip]
pub(super) fn timbre(program: u16) -> Timbre {
    use family::*;
    match program {
        // Pianos
        1 => PIANO,
        2 => PIANO.series(Slope(0.98)).rolloff(4800.0).damping(0.4),
        3 => PIANO.series(Slope(1.1)).formants(&[(1500.0, 1.2, 6.0)]).stiffness(4e-4).prompt(0.4).ring(9.0),
        4 => PIANO.series(Slope(1.1)).rolloff(3400.0).twin(9).ring(9.0),
        5 => Timbre::struck(Modes(&[(1.0, 1.0, STEADY), (2.0, 0.4, 6.0), (3.0, 0.2, 2.5), (4.0, 0.09, 1.6),
            (5.0, 0.04, 1.0), (7.05, 0.1, 0.45)]), 8.0).knock(0.05, 300.0, 0.04).tremolo(0.8, 4.2),
        6 => Timbre::struck(Modes(&[(1.0, 1.0, STEADY), (2.0, 0.25, 5.0), (3.0, 0.3, 3.0), (5.0, 0.12, 2.0),
            (13.0, 0.14, 0.7), (15.0, 0.12, 0.55)]), 8.0).twin(3),
        7 => Timbre::struck(Slope(0.72), 7.0).pluck(0.105).rolloff(6500.0)
            .formants(&[(70.0, 1.5, -5.0), (380.0, 1.5, 3.0), (3200.0, 1.4, 2.0)]).stiffness(2e-5).damping(0.24)
            .prompt(0.42).knock(0.15, 1800.0, 0.06).release(0.17).touch(0.15),
        8 => Timbre::struck(Slope(0.6), 4.0).pluck(0.07).even(0.7).rolloff(4200.0).formants(&[(1300.0, 1.0, 6.0)])
            .damping(1.3).knock(0.15, 1800.0, 0.015).release(0.04),
        // Tuned percussion
        9 => BAR.series(Modes(&[(1.0, 1.0, STEADY), (2.0, 0.08, 1.5), (4.0, 0.14, 0.6), (6.3, 0.05, 0.2)])).ring(4.0)
            .knock(0.06, 900.0, 0.03),
        10 => BAR.series(Modes(&[(1.0, 1.0, STEADY), (2.76, 0.45, 1.6), (5.4, 0.35, 0.7), (8.93, 0.2, 0.3)])).ring(6.0)
            .knock(0.12, 6000.0, 0.012).release(1.8),
        11 => BAR.series(Modes(&[(1.0, 1.0, STEADY), (2.0, 0.1, 2.0), (6.27, 0.4, 0.8), (17.5, 0.15, 0.15)])).ring(4.5)
            .knock(0.1, 4500.0, 0.01).release(1.5),
        12 => BAR.series(Modes(&[(1.0, 1.0, STEADY), (4.0, 0.35, 1.8), (10.0, 0.1, 0.4)])).ring(7.5).tremolo(2.2, 5.0)
            .knock(0.04, 800.0, 0.02).release(0.6),
        13 => BAR.series(Modes(&[(1.0, 1.0, STEADY), (4.0, 0.45, 0.3), (9.9, 0.15, 0.09)])).ring(1.4)
            .knock(0.14, 700.0, 0.025),
        14 => BAR.series(Modes(&[(1.0, 1.0, STEADY), (3.0, 0.65, 0.35), (6.1, 0.35, 0.14), (9.8, 0.15, 0.07)])).ring(1.1)
            .knock(0.35, 2400.0, 0.018),
        15 => BAR.series(Modes(&[(1.0, 0.8, STEADY), (0.61, 0.12, 5.0), (2.0, 0.8, 14.0), (3.0, 0.6, 7.0), (4.17, 0.5, 4.0),
            (5.43, 0.3, 2.2), (6.8, 0.2, 1.3), (8.2, 0.1, 0.7)])).ring(8.0).prompt(0.2).knock(0.15, 2500.0, 0.02).release(2.5),
        16 => PIANO.series(Slope(0.9)).rolloff(5000.0).ring(5.5).knock(0.2, 2200.0, 0.02).twin(3).release(1.0),
        // Organs
        17 => DRAWBARS.series(Levels(&[1.0, 0.8, 0.75, 0.45, 0.0, 0.2, 0.0, 0.22])).knock(0.15, 2400.0, 0.015)
            .vibrato(4.0, 6.6).tremolo(0.6, 6.6),
        18 => DRAWBARS.series(Modes(&[(1.0, 1.0, STEADY), (2.0, 0.6, STEADY), (3.0, 1.1, 0.8), (4.0, 0.25, STEADY),
            (6.0, 0.2, 0.5)])).knock(0.25, 2400.0, 0.015).tremolo(0.7, 6.2),
        19 => DRAWBARS.series(Levels(&[1.0, 0.85, 0.9, 0.6, 0.3, 0.45, 0.15, 0.4, 0.12, 0.14, 0.06, 0.12]))
            .knock(0.2, 2400.0, 0.015).vibrato(9.0, 6.8).tremolo(1.6, 6.8),
        20 => DRAWBARS.series(Levels(&[1.0, 0.85, 0.42, 0.62, 0.12, 0.36, 0.05, 0.42, 0.05, 0.07, 0.02, 0.24, 0.0, 0.02,
            0.02, 0.2, 0.0, 0.04, 0.0, 0.03, 0.0, 0.0, 0.0, 0.11, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.07]))
            .lowest(130.0).rolloff(5000.0).spread(3.5).twin(0).breath(0.008, 1500.0).attack(0.04).release(0.6),
        21 => FREE_REED.even(0.4).rolloff(2400.0).attack(0.05),
        22 => FREE_REED.formants(&[(1500.0, 1.2, 4.0)]).twin(7),
        23 => FREE_REED.formants(&[(1900.0, 1.0, 9.0)]).bloom(0.08).breath(0.025, 2500.0).tremolo(1.2, 5.5),
        24 => FREE_REED.even(1.3).rolloff(4600.0).twin(2),
        // Guitars
        25 => GUITAR,
        26 => GUITAR.series(Slope(1.05)).pluck(0.13).rolloff(6000.0).damping(0.7).ring(7.5).knock(0.12, 3200.0, 0.018),
        27 => ELECTRIC.series(Slope(1.4)).pluck(0.24).rolloff(1700.0).formants(&[]).damping(2.2).ring(6.0),
        28 => ELECTRIC,
        29 => ELECTRIC.series(Slope(1.2)).rolloff(2200.0).damping(14.0).ring(0.55).release(0.07),
        30 => ELECTRIC.series(Slope(0.85)).pluck(0.0).even(0.6).rolloff(3000.0).formants(&[(900.0, 1.5, 5.0)])
            .damping(0.3).ring(18.0).vibrato(6.0, 5.5).touch(0.4).trim(-2.0),
        31 => ELECTRIC.series(Slope(0.6)).pluck(0.0).even(0.75).formants(&[(650.0, 1.0, -4.0), (2300.0, 1.0, 5.0)])
            .damping(0.1).ring(26.0).breath(0.03, 2200.0).twin(4).touch(0.2).trim(-2.0),
        32 => ELECTRIC.series(Levels(&[1.0, 0.45, 0.12, 0.1, 0.02])).pluck(0.0).formants(&[]).ring(5.0),
        // Basses
        33 => BASS.series(Slope(1.55)).rolloff(800.0).formants(&[(110.0, 1.0, 4.0)]).damping(8.0).prompt(0.45).ring(2.4)
            .knock(0.18, 140.0, 0.09),
        34 => BASS,
        35 => BASS.series(Slope(1.1)).pluck(0.12).rolloff(2300.0).damping(2.0).knock(0.14, 2000.0, 0.018),
        36 => BASS.formants(&[(620.0, 1.1, 8.0)]).damping(1.4).attack(0.014).vibrato(6.0, 4.6),
        37 => BASS.series(Slope(0.95)).rolloff(3600.0).formants(&[(500.0, 1.2, -6.0), (2200.0, 1.0, 6.0)])
            .knock(0.3, 2300.0, 0.03),
        38 => BASS.series(Slope(0.85)).pluck(0.1).rolloff(4600.0).formants(&[(1400.0, 1.0, 6.0)]).damping(3.5)
            .knock(0.35, 3200.0, 0.025),
        39 => SAW.sweep(2.5, 3.5, 0.0, 0.25, 0.15, 6.0).ring(7.0).trim(3.0),
        40 => SAW.even(0.3).sweep(3.0, 2.8, 0.0, 0.14, 0.25, 3.0).ring(9.0).trim(2.0),
        // Strings
        41 => BOWED.lowest(620.0).rolloff(4800.0).formants(&[(285.0, 0.35, 5.0), (490.0, 0.45, 6.0), (1450.0, 0.5, -5.0), (2700.0, 0.8, 9.0)]),
        42 => BOWED.lowest(420.0).rolloff(3600.0).formants(&[(230.0, 0.4, 5.0), (390.0, 0.5, 6.0), (1150.0, 0.5, -3.0), (1900.0, 0.8, 7.0)])
            .vibrato(13.0, 5.5),
        43 => BOWED.lowest(170.0).rolloff(2800.0).formants(&[(105.0, 0.4, 3.0), (200.0, 0.6, 6.0), (850.0, 0.5, -3.0), (1550.0, 0.8, 7.0)])
            .breath(0.012, 1800.0).vibrato(12.0, 5.3).attack(0.07),
        44 => BOWED.lowest(80.0).rolloff(1500.0).formants(&[(100.0, 0.8, 5.0), (750.0, 0.8, 4.0)]).breath(0.01, 1000.0)
            .vibrato(8.0, 4.9).attack(0.08),
        45 => SECTION.tremolo(4.5, 11.0).attack(0.04).release(0.4),
        46 => GUITAR.pluck(0.27).rolloff(2200.0).formants(&[(450.0, 1.0, 5.0)]).damping(10.0).ring(0.9).release(0.45).twin(3),
        47 => GUITAR.series(Slope(1.8)).pluck(0.38).formants(&[(260.0, 1.5, 3.0)]).damping(2.2).ring(5.5).release(2.2),
        48 => SKIN.series(Modes(&[(1.0, 1.0, STEADY), (0.84, 0.4, 0.25), (1.5, 0.55, 3.5), (2.0, 0.35, 2.5), (2.44, 0.2, 1.4),
            (2.9, 0.12, 0.9), (3.4, 0.07, 0.5)])).ring(1.8).knock(0.5, 180.0, 0.14).release(1.8).trim(2.0),
        // Ensembles
        49 => SECTION,
        50 => SECTION.rolloff(2900.0).attack(0.35).release(0.95),
        51 => SECTION.formants(&[]).series(Slope(1.0)).rolloff(5200.0).spread(7.0).twin(5).attack(0.12),
        52 => SECTION.formants(&[]).rolloff(2300.0).spread(7.0).twin(6).attack(0.3).release(0.9),
        53 => CHOIR,
        54 => CHOIR.formants(&[(340.0, 0.7, 10.0), (760.0, 0.4, 8.0), (1600.0, 0.9, -14.0), (2600.0, 0.3, 5.0)])
            .spread(9.0).attack(0.06),
        55 => CHOIR.formants(&[(480.0, 0.6, 10.0), (1750.0, 0.35, 12.0), (2600.0, 0.3, 10.0)]).spread(6.0).breath(0.04, 2800.0),
        56 => SECTION.series(Slope(0.8)).even(1.4).spread(22.0).knock(0.7, 500.0, 0.25).attack(0.004).ring(0.95).twin(4),
        // Brass
        57 => BRASS.lowest(650.0).rolloff(3000.0).formants(&[(1300.0, 1.4, 8.0)]).vibrato(5.0, 5.5),
        58 => BRASS.lowest(250.0).rolloff(1700.0).formants(&[(580.0, 1.4, 7.0)]).attack(0.028),
        59 => BRASS.series(Slope(1.0)).rolloff(600.0).formants(&[(240.0, 1.4, 7.0)]).attack(0.035).trim(1.5),
        60 => BRASS.rolloff(4800.0).formants(&[(300.0, 2.0, -8.0), (1900.0, 0.6, 12.0), (3900.0, 0.4, 6.0)]).trim(-2.0),
        61 => BRASS.series(Slope(1.1)).rolloff(950.0).formants(&[(420.0, 1.2, 6.0)]).attack(0.045).release(0.26),
        62 => BRASS.lowest(250.0).rolloff(2800.0).formants(&[(950.0, 1.8, 6.0)]).spread(8.0).twin(4).attack(0.019).release(0.2),
        63 => SAW.sweep(1.6, 3.6, 0.06, 0.9, 0.7, 2.0).twin(6).attack(0.015).release(0.18).trim(1.5),
        64 => SAW.sweep(1.4, 2.6, 0.14, 1.2, 0.65, 0.0).twin(5).attack(0.03).release(0.25).trim(1.0),
        // Reeds
        65 => SAX.rolloff(3200.0).formants(&[(1150.0, 1.0, 6.0)]),
        66 => SAX.rolloff(3200.0).formants(&[(800.0, 0.9, 6.0), (2300.0, 0.6, 6.0)]),
        67 => SAX.rolloff(2800.0).formants(&[(560.0, 0.9, 6.0), (1750.0, 0.6, 7.0)]).breath(0.04, 1800.0),
        68 => SAX.series(Slope(0.85)).rolloff(2200.0).formants(&[(380.0, 0.9, 6.0), (1250.0, 0.6, 6.0)]),
        69 => DOUBLE_REED.lowest(500.0).rolloff(2300.0).formants(&[(1150.0, 0.7, 15.0), (2950.0, 0.45, 9.0)]),
        70 => DOUBLE_REED.lowest(350.0).rolloff(1900.0).formants(&[(830.0, 0.7, 13.0), (2200.0, 0.4, 7.0)]),
        71 => DOUBLE_REED.lowest(200.0).rolloff(1400.0).formants(&[(470.0, 0.7, 14.0), (1150.0, 0.45, 7.0)]).vibrato(3.0, 5.0),
        72 => Timbre::held(Levels(&[1.0, 0.035, 0.62, 0.07, 0.4, 0.12, 0.24, 0.1, 0.1, 0.05, 0.06, 0.03, 0.035, 0.02, 0.02]))
            .rolloff(2700.0).bloom(0.06).breath(0.012, 2000.0).attack(0.028).touch(0.6),
        // Pipes
        73 => FLUTE.series(Levels(&[1.0, 0.2, 0.1, 0.03])).rolloff(4500.0).breath(0.04, 3400.0).attack(0.025),
        74 => FLUTE,
        75 => FLUTE.series(Levels(&[1.0, 0.05, 0.2, 0.025, 0.04])).breath(0.02, 2400.0).vibrato(0.0, 5.0).tremolo(0.0, 5.0)
            .attack(0.018),
        76 => FLUTE.series(Levels(&[1.0, 0.03, 0.3, 0.02, 0.08])).breath(0.13, 1700.0).knock(0.65, 1500.0, 0.16).attack(0.02),
        77 => FLUTE.series(Levels(&[1.0, 0.03, 0.07])).breath(0.17, 900.0).knock(0.4, 800.0, 0.2).attack(0.06),
        78 => FLUTE.even(0.5).breath(0.14, 2100.0).knock(0.45, 1800.0, 0.25).glide(-70.0, 0.1).vibrato(16.0, 4.6).attack(0.06),
        79 => Timbre::held(Levels(&[1.0, 0.012])).breath(0.018, 2000.0).glide(-60.0, 0.05).vibrato(18.0, 5.8).attack(0.03),
        80 => FLUTE.series(Levels(&[1.0, 0.04, 0.045, 0.01])).breath(0.022, 1300.0).attack(0.025),
        // Synthesizer leads
        81 => SAW.even(0.0),
        82 => SAW,
        83 => FLUTE.series(Slope(1.8)).even(0.1).breath(0.1, 2300.0).twin(6).attack(0.015),
        84 => SAW.series(Slope(1.4)).even(0.4).knock(0.8, 2400.0, 0.13),
        85 => SAW.series(Slope(0.75)).pluck(0.2).rolloff(3900.0).formants(&[(1500.0, 1.0, 6.0)]).vibrato(8.0, 5.8),
        86 => CHOIR.spread(0.0).twin(4).attack(0.025).release(0.18).vibrato(14.0, 5.6),
        87 => SAW.series(Modes(&[(1.0, 1.0, STEADY), (1.5, 0.7, STEADY), (2.0, 0.5, STEADY), (3.0, 0.55, STEADY),
            (4.0, 0.25, STEADY), (4.5, 0.23, STEADY), (5.0, 0.2, STEADY), (6.0, 0.28, STEADY), (7.0, 0.14, STEADY),
            (7.5, 0.14, STEADY), (8.0, 0.12, STEADY), (9.0, 0.18, STEADY), (10.5, 0.1, STEADY), (12.0, 0.13, STEADY)])),
        88 => SAW.even(1.5).sweep(5.0, 2.5, 0.0, 0.4, 0.45, 4.0).trim(2.0),
        // Synthesizer pads
        89 => PAD.series(Modes(&[(1.0, 1.0, STEADY), (2.0, 0.5, STEADY), (3.0, 0.2, STEADY), (4.0, 0.6, 2.0), (8.0, 0.35, 1.2),
            (12.0, 0.15, 0.7)])).twin(3).attack(0.01),
        90 => PAD.series(Slope(1.4)).rolloff(1000.0).attack(0.35),
        91 => SAW.sweep(3.0, 3.0, 0.0, 0.7, 0.35, 2.0).twin(7).attack(0.008).release(0.5).trim(1.5),
        92 => CHOIR.spread(22.0).breath(0.05, 3000.0).attack(0.3).release(1.4),
        93 => PAD.series(Levels(&[1.0, 0.12, 0.4, 0.05, 0.04, 0.2, 0.02, 0.0, 0.08])).spread(5.0).attack(0.3),
        94 => PAD.series(Slope(0.9)).pluck(0.29).stiffness(9e-4).spread(6.0).rolloff(4400.0),
        95 => PAD.formants(&[(850.0, 0.6, 8.0), (3300.0, 0.6, 12.0)]).breath(0.05, 4200.0).attack(0.15),
        96 => PAD.series(Slope(0.95)).rolloff(7000.0).sweep(1.5, 3.8, 2.0, 4.0, 0.2, 7.0).trim(3.5),
        // Synthesizer effects
        97 => BAR.series(Modes(&[(1.0, 1.0, STEADY), (3.0, 0.4, 6.0), (5.04, 0.35, 3.0), (9.1, 0.25, 1.5)])).ring(6.0)
            .tremolo(5.0, 8.5).twin(5),
        98 => PAD.series(Slope(1.0)).pluck(0.36).sweep(2.0, 2.5, 1.5, 3.0, 0.5, 3.0).attack(0.4).release(1.8).trim(1.5),
        99 => BAR.series(Modes(&[(1.0, 1.0, STEADY), (3.0, 0.3, 4.0), (4.2, 0.5, 2.5), (6.85, 0.4, 1.6), (11.3, 0.25, 0.9)]))
            .ring(5.5).twin(4).release(2.0),
        100 => GUITAR.series(Slope(1.15)).damping(1.4).spread(8.0).twin(4).ring(15.0).release(1.2),
        101 => PAD.series(Slope(0.85)).rolloff(7500.0).breath(0.04, 4500.0).attack(0.02).ring(12.0),
        102 => PAD.even(0.3).sweep(1.3, 2.6, 1.8, 2.0, 0.3, 10.0).vibrato(28.0, 2.6).attack(0.45).trim(4.0),
        103 => PAD.formants(&[(1100.0, 1.0, 6.0)]).tremolo(6.0, 3.0).attack(0.02).ring(11.0).release(2.0).trim(-2.0),
        104 => SAW.pluck(0.23).sweep(2.0, 3.6, 0.03, 1.6, 0.15, 10.0).twin(8).release(1.0).trim(5.0),
        // Folk instruments
        105 => Timbre::struck(Slope(0.7), 6.5).pluck(0.085).formants(&[(1500.0, 0.5, 5.0), (3200.0, 0.7, 8.0)]).damping(0.25)
            .prompt(0.5).glide(-30.0, 0.05).release(0.9),
        106 => GUITAR.series(Slope(0.8)).pluck(0.1).rolloff(4800.0).formants(&[(400.0, 0.6, 5.0), (1000.0, 0.8, 5.0)])
            .damping(2.4).prompt(0.6).ring(2.4).knock(0.3, 1500.0, 0.03),
        107 => GUITAR.series(Slope(0.8)).even(0.6).pluck(0.12).rolloff(4200.0).damping(3.2).ring(1.8).knock(0.5, 900.0, 0.04)
            .glide(30.0, 0.05),
        108 => GUITAR.series(Slope(1.1)).pluck(0.21).rolloff(4400.0).formants(&[(900.0, 1.0, 5.0)]).ring(3.4)
            .knock(0.2, 2200.0, 0.015).glide(18.0, 0.07).release(0.9),
        109 => BAR.series(Modes(&[(1.0, 1.0, STEADY), (5.9, 0.3, 0.25), (14.2, 0.08, 0.07)])).ring(1.9).knock(0.22, 330.0, 0.05),
        110 => FREE_REED.series(Slope(0.6)).formants(&[(1400.0, 0.6, 6.0), (3100.0, 0.6, 6.0)]).glide(-40.0, 0.04).touch(0.0),
        111 => BOWED.lowest(620.0).series(Slope(0.9)).formants(&[(490.0, 0.5, 5.0), (1100.0, 0.5, 4.0), (3000.0, 0.8, 8.0)])
            .breath(0.035, 3000.0).vibrato(7.0, 6.2).attack(0.025).release(0.16),
        112 => DOUBLE_REED.series(Slope(0.6)).rolloff(4400.0).formants(&[(1600.0, 0.7, 11.0), (3500.0, 0.4, 7.0)])
            .glide(-50.0, 0.06).vibrato(14.0, 6.0),
        // Percussion
        113 => BAR.series(Modes(&[(1.0, 1.0, STEADY), (2.0, 0.3, 3.0), (2.71, 0.55, 2.5), (5.15, 0.45, 1.5), (8.3, 0.3, 0.8)]))
            .release(1.6),
        114 => BAR.series(Modes(&[(1.0, 1.0, STEADY), (2.32, 0.6, 0.6), (3.9, 0.4, 0.3), (5.6, 0.2, 0.15)])).ring(0.8)
            .knock(0.25, 3000.0, 0.012),
        115 => BAR.series(Modes(&[(1.0, 1.0, STEADY), (2.0, 0.85, 3.0), (3.0, 0.35, 1.4), (4.03, 0.25, 0.9), (5.1, 0.1, 0.4)]))
            .ring(2.0).prompt(0.3).attack(0.005).knock(0.12, 600.0, 0.04),
        116 => SKIN.series(Modes(&[(1.0, 1.0, STEADY), (2.57, 0.5, 0.1), (4.3, 0.3, 0.05)])).ring(0.2).knock(0.5, 1900.0, 0.015),
        117 => SKIN.series(Modes(&[(1.0, 1.0, STEADY), (0.5, 0.7, 1.2), (1.59, 0.4, 0.4), (2.3, 0.2, 0.2)]))
            .knock(0.6, 220.0, 0.12).glide(200.0, 0.06),
        118 => SKIN.series(Modes(&[(1.0, 1.0, STEADY), (1.59, 0.35, 0.5), (2.14, 0.2, 0.3), (2.65, 0.1, 0.2)])).ring(0.65)
            .knock(0.35, 1300.0, 0.05).glide(250.0, 0.09),
        119 => SKIN.series(Levels(&[1.0, 0.0, 0.08])).ring(0.7).knock(0.25, 3000.0, 0.05).glide(1100.0, 0.2),
        120 => NOISE.breath(1.0, 6000.0).attack(1.4).ring(0.2).release(0.08).trim(-15.0),
        // Sound effects
        121 => SKIN.series(Slope(0.5)).formants(&[(2400.0, 0.8, 14.0)]).breath(0.5, 2600.0).glide(-700.0, 0.14).attack(0.025)
            .ring(0.45).release(0.1).trim(-5.0),
        122 => NOISE.breath(1.0, 1500.0).attack(0.06).ring(1.1).release(0.2).trim(-4.0),
        123 => NOISE.breath(1.0, 750.0).tremolo(7.0, 0.17).attack(1.1).release(2.4).trim(-7.0),
        124 => Timbre::held(Modes(&[(8.0, 1.0, STEADY), (1.0, 0.02, STEADY)])).vibrato(420.0, 9.0).tremolo(9.0, 4.5).trim(-6.0),
        125 => Timbre::held(Modes(&[(1.0, 0.3, STEADY), (4.0, 1.0, STEADY), (5.04, 0.8, STEADY), (10.7, 0.4, STEADY)]))
            .tremolo(7.0, 19.0).release(0.5).trim(-4.0),
        126 => NOISE.breath(1.0, 200.0).tremolo(11.0, 11.5).attack(0.4).release(0.9).trim(-5.0),
        127 => NOISE.breath(1.0, 1900.0).tremolo(2.5, 13.0).twin(40).attack(0.4).release(1.3).trim(-2.0),
        _ => NOISE.breath(1.0, 520.0).knock(2.0, 2200.0, 0.08).attack(0.0).ring(0.75).release(0.75),
    }
}
