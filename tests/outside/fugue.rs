use musikla::prelude::*;

fn fugue(subject: Music, counter: Music) -> Music {
    music! { $subject $counter | r ** $subject ($subject + 7) }
}

fn main() -> musikla::Result<()> {
    let subject = music! { r c/2 B/2 c G _A c/2 B/2 c d  G c/2 B/2 c d F/2 G/2 _A2 G/2 F/2 };
    let counter = music!("_E/2 c/2 B/2 A/2 G/2 F/2 _E/2 D/2 C _e d c _B A _B c ^F G A ^F");
    let piece = music! { S8/4 T140 L/4 :harpsichord fugue($subject, $counter) };
    piece.save("fugue.wav")?; // the extension picks the format
    piece.play() // speakers; returns when the music ends
}
