//! Pages that abcm2ps or abcjs draws from our ABC.

pub(super) mod engraver;
pub(super) mod html;
#[cfg(feature = "pdf")]
pub(super) mod pdf;
pub(super) mod svg;
