use musikla::music;

fn main() {
    let (theme, name, count) = (music! { C }, "violin", 3);
    let _ = music! { C + D };
    let _ = music! { $theme * 1.5 };
    let _ = music! { $theme ** $name };
    let _ = music! { C $count };
    let _ = music! { :$theme C };
    let _ = music! { (C D) / 2 };
}
