use musikla::prelude::*;

fn main() {
    let unused = 1;
    let piece: Music = music! { cc(64, 200) C + $unused };
    piece.then(music! { H }.repeat(2)).save("piece.wav").unwrap();
}
