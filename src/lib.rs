//! How much voltage and current a field puts on a cable, in an anechoic hall or a reverberation chamber.
//!
//! [`physics`] is the library. [`main`] is the `emcouple` command, which evaluates YAML scenarios and writes reports.

// Each module imports only from those below it.
mod cli;

mod report;

mod evaluate;

mod cable;

mod grid;

mod scenario;

mod data;

pub mod physics;

mod numerics;

pub use cli::main;

#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub use data::fuzz;
