//! The one place that knows the YAML library.
//!
//! The text is prepared, and then read twice. The first pass learns its shape and holds it to the limits. The second,
//! knowing where the scalars are, asks for each as a string borrowed from the text: that gives its spelling and place.

mod characters;
mod errors;
mod limits;
mod merge;
mod parse;
mod prepared;
mod shape;
mod tokens;
mod tree;

pub use limits::MOST_BYTES;
pub use parse::parse;
