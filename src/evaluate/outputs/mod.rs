//! One file for each type of output, and what they share. `job` says what a type must be able to do.

mod bands;
mod chosen_wires;
mod columns;
mod comparison;
mod correlation;
mod cost;
mod coupling;
mod directivity;
mod distribution;
mod environment;
mod equivalence;
mod field;
mod field_probe;
mod finding;
mod injection;
mod job;
mod layout;
mod measurement;
mod network;
mod observer;
mod pattern;
mod prepare;
mod rectification;
mod requests;
mod sampling;
mod signal;
mod statistics;
mod transient;
mod uncertainty;

pub use bands::bands_where;
pub use columns::columns;
pub use cost::Cost;
pub use finding::{
    ChamberAgainstHall, Conclusion, Deviation, EquivalentLevels, Finding, PositionsNeeded, RankedWire, ScatteringData,
    SolverResolution, SpreadCause, TrialFigure, ValueAt, WireRanking,
};
pub use job::{ChamberLaw, Evaluator, FrequencyJob, Job, LoadModel};
pub use layout::OutputLayout;
pub use observer::Observer;
pub use prepare::prepare;
pub use sampling::{Work, finish_together};
