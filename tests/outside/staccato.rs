/// A user's own function with the name of one of the library's.
pub fn staccato(music: musikla::Music) -> musikla::Music {
    music * 4
}
