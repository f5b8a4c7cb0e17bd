//! What the acoustic instruments can play.

/// Programs, counted from 1, with the lowest and the highest key that they sound.
const RANGES: &[(&[u8], u8, u8)] = &[
    (&[1, 2, 3, 4], 21, 108),                // pianos
    (&[5, 6], 28, 103),                      // electric pianos
    (&[7, 8], 29, 89),                       // harpsichord, clavinet
    (&[9], 60, 108),                         // celesta
    (&[10], 79, 108),                        // glockenspiel
    (&[12], 53, 89),                         // vibraphone
    (&[13], 36, 96),                         // marimba
    (&[14], 65, 108),                        // xylophone
    (&[15], 60, 77),                         // tubular bells
    (&[17, 18, 19, 21], 36, 96),             // organs
    (&[20], 24, 96),                         // church organ
    (&[22, 24], 53, 93),                     // accordions
    (&[23], 60, 96),                         // harmonica
    (&[25, 26], 40, 83),                     // acoustic guitars
    (&[27, 28, 29, 30, 31], 40, 88),         // electric guitars
    (&[33, 34, 35, 36, 37, 38, 44], 28, 67), // basses
    (&[41, 111], 55, 103),                   // violin, fiddle
    (&[42], 48, 88),                         // viola
    (&[43], 36, 81),                         // cello
    (&[45, 46, 49, 50], 28, 103),            // string sections
    (&[47], 23, 103),                        // harp
    (&[48], 38, 60),                         // timpani
    (&[53, 54], 40, 84),                     // choirs
    (&[57, 60], 52, 84),                     // trumpets
    (&[58], 40, 77),                         // trombone
    (&[59], 26, 65),                         // tuba
    (&[61], 35, 77),                         // horn
    (&[65], 56, 88),                         // soprano sax
    (&[66], 49, 81),                         // alto sax
    (&[67], 44, 76),                         // tenor sax
    (&[68], 36, 69),                         // baritone sax
    (&[69], 58, 93),                         // oboe
    (&[70], 52, 84),                         // English horn
    (&[71], 34, 76),                         // bassoon
    (&[72], 50, 94),                         // clarinet
    (&[73], 74, 108),                        // piccolo
    (&[74], 60, 98),                         // flute
    (&[75], 65, 98),                         // alto and soprano recorder
    (&[106], 48, 84),                        // banjo
];

/// The lowest and the highest key of a program. One with no natural limit has all 128.
pub fn of_program(program: u8) -> (u8, u8) {
    let found = RANGES
        .iter()
        .find(|(programs, ..)| programs.contains(&program));
    found.map_or((0, 127), |&(_, lowest, highest)| (lowest, highest))
}
