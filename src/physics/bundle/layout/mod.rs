//! Where every conductor runs: the stretches of the routes, and what lies on each.

mod bends;
mod clearance;
mod lay;
mod placement;
mod routes;
mod stretch;
mod turning;

pub use bends::{Overhangs, Riser, RiserWire, overhang};
pub use clearance::LayoutFault;
pub use lay::Lay;
pub use routes::{Layout, Leg, RoutePosition};
pub use stretch::{Step, Stretch};
pub use turning::Turning;
