//! What ABC or its engraver cannot hold.

use musikla_syntax::{document::Part, notices::Notices};

use super::dialect::AbcDialect;
use crate::Warning;

/// One warning for each kind, at its first place.
pub(super) struct AbcOmissions {
    dialect: AbcDialect,
    notices: Notices<String>,
}

impl AbcOmissions {
    pub fn new(dialect: AbcDialect) -> Self {
        Self {
            dialect,
            notices: Notices::default(),
        }
    }

    /// `lack` follows the name of the dialect, as in "has no slurs between voices".
    pub fn add(&mut self, part: &Part, bar: usize, lack: &str) {
        let name = part.name.as_deref().unwrap_or_default();
        let place = format!("{name}, bar {}", part.bars[bar].number);
        self.notices
            .skip(place, format!("{} {lack}", self.dialect.name()));
    }

    pub fn into_warnings(self) -> impl Iterator<Item = Warning> {
        self.notices.into_vec().into_iter().map(|notice| {
            let warning = Warning::new(match notice.count {
                1 => notice.message,
                count => format!("{} ({count} times)", notice.message),
            });
            warning.at(notice.place)
        })
    }
}
