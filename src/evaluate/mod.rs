//! Grid points in, tables out.
//!
//! [`Plan::check`] reads every output for every combination, to find its columns, its cost and its faults.
//! [`Plan::compute`] does the work, all of it or a shard's share. [`Plan::conclude`] turns the tables into what a report
//! shows: peaks, verdicts, findings and a hint of how to draw each.

mod between_rows;
mod caveats;
mod column;
mod drawing;
mod envelope;
mod full_wave;
mod idle_keys;
mod inspection;
mod job;
mod limit;
mod measured;
mod nec_deck;
mod outcome;
mod output_plan;
mod outputs;
mod overlays;
mod peak_search;
mod plan;
mod review;
mod run;
mod shape;
mod sketch;
mod statistics;
mod table;
mod target;
mod verdict_caveats;

pub use column::{Column, Role, Scale};
pub use drawing::{Abscissa, ChartPlan, Overlay, OverlayKind};
pub use limit::Verdict;
pub use outcome::{Finding, OutputResult, Peak, Results};
pub use output_plan::OutputPlan;
pub use plan::Plan;
pub use run::{RunControl, RunError, Shard};
pub use sketch::{Picture, Sketch};
pub use table::{Recorder, Table, ValueStore};

pub use crate::scenario::model::{AxisScale, View};
