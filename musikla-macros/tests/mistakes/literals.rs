use musikla::{chord, pitch, voice};

fn main() {
    let _ = (pitch!(C2), chord![Cx], voice!(V90 C));
}
