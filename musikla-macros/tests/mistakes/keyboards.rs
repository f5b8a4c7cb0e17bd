use musikla::music;

fn main() {
    let _ = music! { @keyboard hlod { spcae: C; a: D; a: E; b ($vel): F } };
}
