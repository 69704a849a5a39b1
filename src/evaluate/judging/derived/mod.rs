//! The tables and curves that derive from an output's own.

pub mod companions;
pub mod difference;
pub mod envelope;
pub mod gathering;
