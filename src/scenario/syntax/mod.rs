//! YAML as a tree with places, and how types are read from it.

mod keys;
mod node;
mod reader;
pub mod yaml;

pub use keys::{KeyPlaces, Keys, read_keys, read_keyword, read_tagged};
pub(super) use keys::{keys, keywords, schema, tagged};
pub use node::{Entry, Kind, Node};
pub use reader::{At, OneOrMore, Read, Reader, Text, TextPlace, Trace, check_list, parameter_names};
