//! One file for each type of output, and in `common` what they share.

mod common;
mod comparison;
mod correlation;
mod coupling;
mod distribution;
mod equivalence;
mod field;
mod measurement;
mod network;
mod pattern;
mod prepare;
mod rectification;
mod transient;
mod uncertainty;

pub use common::columns::columns;
pub use common::finding::{
    ChamberAgainstHall, Conclusion, Deviation, EquivalentLevels, Finding, PositionsNeeded, RankedWire, ScatteringData,
    SolverResolution, SpreadCause, TrialFigure, ValueAt, WireRanking, bands_where,
};
pub use common::job::{ChamberLaw, Cost, Evaluator, FrequencyJob, Job, LoadModel};
pub use common::layout::OutputLayout;
pub use common::observer::Observer;
pub use common::sampling::{Work, finish_together};
pub use prepare::prepare;
