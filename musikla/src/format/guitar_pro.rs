//! Guitar Pro.

pub(super) mod read;
