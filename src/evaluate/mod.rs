//! From a scenario to its tables, verdicts and findings. [`OpenScenario::evaluate`] does all of it.
//!
//! The work has three stages, and each imports only from those before it. `planning` reads every output for every
//! combination, to find its columns, its cost and its faults. `computing` evaluates the rows, all of them or a shard's.
//! `judging` goes through the finished tables. All three know a type of output only through the traits in `outputs`.
//! `forecast` says how long they will take.

mod computing;
mod control;
mod forecast;
mod judging;
mod outputs;
mod planning;
mod run;
mod table;

pub use crate::scenario::model::{AxisScale, View};
pub use computing::{Shard, compute, recorder};
pub use control::{Failure, Progress, RunControl};
pub use forecast::Forecast;
pub use judging::{
    Content, LARGEST_MARGIN_DB, LocatedFinding, MarkReason, NetworkResult, OutputResult, Peak, Results, conclude,
};
pub use outputs::{
    ChamberAgainstHall, Deviation, EquivalentLevels, Finding, PositionsNeeded, RankedWire, SolverResolution,
    SpreadCause, TrialFigure, WireRanking,
};
pub use planning::{Abscissa, ChartPlan, OutputPlan, Overlay, OverlayKind, Plan};
pub use run::{KnownTables, OpenScenario};
pub use table::{ColourGroup, Column, Role, Scale, Table, ValueStore, joined};
