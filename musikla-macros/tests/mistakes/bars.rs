use musikla::music;

fn main() {
    let _ = music! { S4/4 L/4 C D E F G || C D E/2 F || C4 || };
}
