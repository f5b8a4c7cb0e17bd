use musikla::music;

fn main() {
    let _ = music! { fun twice($m) { $m $m } import "scales"; $m = C D; twice($m) };
}
