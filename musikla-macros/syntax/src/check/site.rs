//! Places in the texts of a check, and what keeps it from knowing something.

use std::rc::Rc;

use super::findings::Arm;
use crate::Span;

/// One of a [`Checker`](super::Checker)'s texts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SourceId(pub u32);

/// A place in one of the texts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Site {
    /// Which text.
    pub source: SourceId,
    /// Where in it.
    pub span: Span,
}

impl SourceId {
    /// A place in this text.
    pub const fn at(self, span: Span) -> Site {
        Site { source: self, span }
    }
}

/// Why something is not known before the music plays. Only clones of one obstacle are equal.
#[derive(Clone, Debug)]
pub struct Obstacle(Rc<Details>);

#[derive(Clone, Debug)]
struct Details {
    reason: String,
    help: Option<&'static str>,
    site: Option<Site>,
    varies: bool,
}

impl Obstacle {
    /// `reason` completes "this `||` is not proven: …".
    pub fn new(reason: impl Into<String>) -> Self {
        Self(Rc::new(Details {
            reason: reason.into(),
            help: None,
            site: None,
            varies: false,
        }))
    }

    /// Says where it is written.
    #[must_use]
    pub fn at(mut self, site: Site) -> Self {
        Rc::make_mut(&mut self.0).site = Some(site);
        self
    }

    /// Says how to remove it.
    #[must_use]
    pub fn help(mut self, help: &'static str) -> Self {
        Rc::make_mut(&mut self.0).help = Some(help);
        self
    }

    /// Says whether it may differ from run to run, as a parameter or a `Var` does. Each arm that
    /// depends on such a value may really be taken. Any other value is fixed, only not worked out.
    #[must_use]
    pub fn varying(mut self, varies: bool) -> Self {
        Rc::make_mut(&mut self.0).varies = varies;
        self
    }

    /// Whether it may differ from run to run.
    pub fn varies(&self) -> bool {
        self.0.varies
    }

    /// One of the arms that it decides among.
    pub(super) fn arm(&self, index: usize) -> Arm {
        Arm {
            site: self.site(),
            index,
            may_be_dead: !self.varies(),
        }
    }

    /// The obstacle of another value that is unknown for the same reason.
    #[must_use]
    pub fn inherited(&self) -> Self {
        Self(Rc::new(Details::clone(&self.0)))
    }

    pub(super) fn reason(&self) -> &str {
        &self.0.reason
    }

    pub(super) fn advice(&self) -> Option<&'static str> {
        self.0.help
    }

    pub(super) fn site(&self) -> Option<Site> {
        self.0.site
    }

    /// The doubt about something that this obstacle decides.
    pub(super) fn doubt(&self) -> Doubt {
        Doubt {
            obstacle: self.clone(),
            is_slight: false,
        }
    }

    /// The doubt about something that this obstacle could change, but hardly ever does.
    pub(super) fn slight_doubt(&self) -> Doubt {
        Doubt {
            obstacle: self.clone(),
            is_slight: true,
        }
    }
}

impl PartialEq for Obstacle {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

/// Marks a value as a stand-in for one that is not known.
///
/// Under a slight doubt a bar that comes out right is accepted, and a wrong one is a warning.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Doubt {
    pub obstacle: Obstacle,
    pub is_slight: bool,
}

impl Doubt {
    /// Puts this doubt in a place, unless one that is as strong came first.
    pub fn add_to(&self, place: &mut Option<Self>) {
        if place
            .as_ref()
            .is_none_or(|old| old.is_slight && !self.is_slight)
        {
            *place = Some(self.clone());
        }
    }

    /// The obstacle, unless the doubt is slight.
    pub fn serious(doubt: &Option<Self>) -> Option<&Obstacle> {
        let doubt = doubt.as_ref().filter(|doubt| !doubt.is_slight)?;
        Some(&doubt.obstacle)
    }
}
