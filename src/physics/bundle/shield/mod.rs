//! What a shield's wall lets through.

mod braid;
mod impedances;
mod tube;
mod wall;

pub use braid::Braid;
pub use impedances::WallImpedances;
pub use tube::Tube;
pub use wall::{MeasuredTransfer, ShieldWall};
