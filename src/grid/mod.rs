//! The points on which an output is evaluated, and the parameters that span them.

mod axis;
mod combinations;
mod problems;
mod survey;

pub use axis::{Axis, Cells, Grid, Member};
pub use combinations::{Combinations, evenly_spaced};
pub use problems::SweptProblems;
pub use survey::{Survey, Tally, Visit, survey};
