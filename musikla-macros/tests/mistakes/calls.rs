use musikla::prelude::*;

fn together(_: Vec<Music>) -> Music {
    Music::empty()
}

fn main() {
    let _ = music! { bend(9000) };
    let _ = music! { together(C; E) };
}
