//! The evaluation of readings by frequency and stirrer position \[section 5.6\].

mod findings;
mod job;

pub use job::MeasurementJob;
