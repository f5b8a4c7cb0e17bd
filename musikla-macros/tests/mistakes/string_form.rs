use musikla::music;

fn main() {
    let _ = music!("S3/4 L/4 C D E ||
                    c' H e ||");
    let _ = music!("C D $missing");
}
