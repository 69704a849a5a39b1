//! From a scenario's text to checked, typed values.
//!
//! `syntax` turns text into a tree that remembers its places, and reads types from that tree; `model` holds the types.
//! A line, an environment or an output is read anew for each combination of parameters, with every `$name` replaced on
//! the way. That is why `$name` may stand anywhere, and how an output's parameters are found: they are those it touched.

mod data_files;
mod diagnostic;
mod document;
mod files;
mod load;
pub mod model;
mod range;
mod schema;
mod syntax;

pub use diagnostic::{Caveat, Diagnostic, Location, Problem, Severity, Span, TextPlace, choices};
pub use files::{Files, Source, sha256};
pub use load::{Override, Scenario, is_library, scenario_name};
pub use range::Range;
pub use schema::schema;
pub use syntax::{At, Draws, KeyPlaces, NOMINAL, Node, Reader, SectionName, Sweep, TRIAL, Trace, is_name};

// Each module imports only from those below it.
