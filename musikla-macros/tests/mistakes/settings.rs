use musikla::music;

fn main() {
    let _ = music! { V200 T0 I0 I129 S4/3 K[^DM] :violn C };
}
