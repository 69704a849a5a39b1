//! One file for each type of output.

mod comparison;
mod correlation;
mod coupling;
mod directivity;
mod distribution;
mod field;
mod measurement;
mod pattern;
mod uncertainty;

use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::grid::Axis;
use crate::scenario::model::{Chamber, Environment, Named};
use crate::scenario::{Problem, TextPlace};

/// The chamber that the key at `place` must name.
fn chamber(environment: &Named<Environment>, place: TextPlace) -> Result<&Chamber, Problem> {
    let refusal = || {
        Problem::error(
            place,
            format!("{} is not a reverberation chamber", quoted(&environment.name)),
            "name an environment of the type `reverberation`",
        )
    };
    environment.chamber().ok_or_else(refusal)
}

/// The axis of a simulation's single stirrer positions, counted from 1.
fn position_axis(chamber: &Chamber) -> Axis {
    Axis::linear("position", Dimension::Number, 1.0, f64::from(chamber.positions), chamber.positions as usize)
}
