//! Checks a scenario through and through, and finds the shape and the cost of each output, without evaluating any.

mod chart;
mod derived;
mod inspection;
mod limit;
mod measured;
mod output_plan;
mod overlays;
mod plan;
mod presentation;
mod shared_lines;
mod slips;

pub use chart::{Abscissa, ChartPlan, Overlay, OverlayKind, WirePaths};
pub use derived::{AxisValue, DifferencePlan, EnvelopeAxes};
pub use limit::{Judge, Margin};
pub use measured::open_axes;
pub use output_plan::{Combination, OutputPlan};
pub use overlays::{limit_lines, measured_curves};
pub use plan::Plan;
pub use shared_lines::{LineGroup, Member};
