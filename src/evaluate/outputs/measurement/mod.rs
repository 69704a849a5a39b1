//! The evaluation of readings by frequency and stirrer position \[section 5.6\].

mod electrical_length;
mod independence;
mod job;
mod rayleigh;
mod uniformity;

pub use job::MeasurementJob;
