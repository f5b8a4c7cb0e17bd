//! Named tunings of fretted instruments.

/// Each tuning's open strings, from the bottom line of a tab to the top one.
pub const TUNINGS: &[(&str, &str)] = &[
    ("guitar", "E2 A2 D3 G3 B3 E4"),
    ("drop_d", "D2 A2 D3 G3 B3 E4"),
    ("double_drop_d", "D2 A2 D3 G3 B3 D4"),
    ("drop_c", "C2 G2 C3 F3 A3 D4"),
    ("half_step_down", "Eb2 Ab2 Db3 Gb3 Bb3 Eb4"),
    ("whole_step_down", "D2 G2 C3 F3 A3 D4"),
    ("dadgad", "D2 A2 D3 G3 A3 D4"),
    ("open_c", "C2 G2 C3 G3 C4 E4"),
    ("open_d", "D2 A2 D3 F#3 A3 D4"),
    ("open_e", "E2 B2 E3 G#3 B3 E4"),
    ("open_g", "D2 G2 D3 G3 B3 D4"),
    ("baritone", "B1 E2 A2 D3 F#3 B3"),
    ("seven_string", "B1 E2 A2 D3 G3 B3 E4"),
    ("eight_string", "F#1 B1 E2 A2 D3 G3 B3 E4"),
    ("bass", "E1 A1 D2 G2"),
    ("bass_drop_d", "D1 A1 D2 G2"),
    ("five_string_bass", "B0 E1 A1 D2 G2"),
    ("six_string_bass", "B0 E1 A1 D2 G2 C3"),
    ("ukulele", "G4 C4 E4 A4"),
    ("baritone_ukulele", "D3 G3 B3 E4"),
    ("mandolin", "G3 D4 A4 E5"),
    ("tenor_banjo", "C3 G3 D4 A4"),
    ("lute", "G2 C3 F3 A3 D4 G4"),
];
