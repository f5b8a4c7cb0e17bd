//! Grids in scripts.

use musikla_syntax::diagnostic::quoted;

use crate::{
    Music, Result,
    keyboard::{Alignment, Direction, Grid},
    script::{Builtin, Datum, FromDatum, Native, Rest, builtins, failure, machine::Machine, noun},
    theory::{Fraction, Length, Time},
};

/// The most grids that one may be composed of.
const MOST_LAYERS: usize = 64;

pub(super) const FUNCTIONS: &[Builtin] = builtins! { call;
    "keyboard\\Grid"(
        num: Fraction = 1.into(),
        den: Fraction = 1.into(),
        forgiveness: Option<Time>,
        forgiveness_left: Option<Time>,
        forgiveness_right: Option<Time>,
        range: Option<Time>,
        range_left: Option<Time>,
        range_right: Option<Time>,
        direction: String = "both".into(),
        sync_with: Option<Grid>,
        prealign_with: Option<Grid>,
    ) => {
        let units = num.checked_div(den).filter(|units| *units > 0.into());
        let units = units.ok_or_else(|| failure("a grid's cell must be longer than zero"))?;
        let cell = Length::try_from(call.context.unit().whole_notes() * units)?;
        let directions = [("both", Direction::Both), ("left", Direction::Left), ("right", Direction::Right)];
        let mut grid = Grid::in_context(cell, call.context.clone()).direction(named(&direction, directions)?);
        grid = forgiveness.into_iter().fold(grid, Grid::forgiveness);
        grid = forgiveness_left.into_iter().fold(grid, Grid::forgiveness_left);
        grid = forgiveness_right.into_iter().fold(grid, Grid::forgiveness_right);
        grid = range.into_iter().fold(grid, Grid::range);
        grid = range_left.into_iter().fold(grid, Grid::range_left);
        grid = range_right.into_iter().fold(grid, Grid::range_right);
        sync_with.iter().fold(compose(prealign_with.into_iter().chain([grid]))?, Grid::sync_with)
    };
    "keyboard\\Grid::compose"(grids: Rest<Grid>) => compose(grids.0.into_iter())?;
};

impl Native for Grid {
    noun!("a grid");

    fn methods(&self) -> &'static [Builtin] {
        builtins! { call;
            "align"(grid: Grid, music: Music, mode: Mode = Mode::default()) => grid.align(music, mode.0);
            "reset"(grid: Grid, time: Option<Time>) => grid.reset(time);
            "metronome"(grid: Grid) => grid.metronome();
        }
    }

    fn field(&self, name: &str) -> Option<Datum> {
        matches!(name, "cell_time" | "length_duration").then(|| self.cell().into())
    }
}

/// An alignment by its name.
#[derive(Default)]
pub(super) struct Mode(pub Alignment);

impl FromDatum for Mode {
    fn from_datum(datum: Datum, machine: &Machine) -> Result<Self> {
        let modes = [
            ("start_end", Alignment::StartEnd),
            ("start", Alignment::Start),
            ("global", Alignment::Global),
        ];
        named(&String::from_datum(datum, machine)?, modes).map(Self)
    }
}

fn named<T: Copy>(name: &str, choices: [(&str, T); 3]) -> Result<T> {
    let found = choices.iter().find(|(known, _)| *known == name);
    let [first, second, third] = choices.map(|(name, _)| name);
    let unknown = || {
        failure(format!(
            "{} is not `{first}`, `{second}` or `{third}`",
            quoted(name)
        ))
    };
    found.map(|(_, value)| *value).ok_or_else(unknown)
}

fn compose(mut grids: impl Iterator<Item = Grid>) -> Result<Grid> {
    let first = grids
        .next()
        .ok_or_else(|| failure("`compose` needs a grid"))?;
    grids.try_fold(first, |composed, next| match composed.then(&next) {
        composed if composed.layer_count() <= MOST_LAYERS => Ok(composed),
        _ => Err(failure(format!(
            "a grid is composed of at most {MOST_LAYERS} grids"
        ))),
    })
}
