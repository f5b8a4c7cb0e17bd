use musikla::abc;

fn main() {
    let _ = abc!("M:3/4\nL:1/4\nK:G\nGAB | cdef | g3 |]");
    let _ = abc!("K:G\nGA [Bd");
    let _ = abc!("K:H\nGA");
}
