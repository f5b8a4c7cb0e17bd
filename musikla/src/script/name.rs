//! Names of variables, functions and fields.

use std::{cmp::Ordering, fmt, sync::Arc};

use musikla_syntax::{diagnostic::quoted, tree};

/// A name with its hash, so that looking it up rarely reads its letters.
#[derive(Clone, Debug)]
pub(crate) struct Name {
    hash: u64,
    text: Arc<str>,
}

impl Name {
    pub fn new(text: impl Into<Arc<str>>) -> Self {
        let text = text.into();
        // FNV-1a.
        let hash = text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
        });
        Self { hash, text }
    }

    pub fn text(&self) -> &Arc<str> {
        &self.text
    }

    /// One bit of 64, for sets that only have to rule a name out.
    pub fn bit(&self) -> u64 {
        1 << (self.hash & 63)
    }

    /// The second name of a declared voice, which no variable can overwrite.
    pub fn of_voice(name: &str) -> Self {
        Self::new(format!(":{name}"))
    }
}

impl From<&tree::Name> for Name {
    fn from(name: &tree::Name) -> Self {
        Self::new(Arc::clone(&name.text))
    }
}

impl Ord for Name {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        (self.hash.cmp(&other.hash)).then_with(|| self.text.cmp(&other.text))
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.hash == other.hash && self.text == other.text
    }
}

impl Eq for Name {}

/// In backticks, for messages.
impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&quoted(&self.text))
    }
}
