use musikla::music;

fn main() {
    let _ = music! { C H2 [Cmin9] g!!!!! D/0 C~D };
}
