//! Sound, judged by analysing what is rendered.

mod analysis;
mod bank;
mod files;
mod fonts;
mod judges;
mod mix;
mod parts;
#[cfg(feature = "decode")]
mod played;
#[cfg(feature = "decode")]
mod samples;
mod test_font;
