//! YAML as a tree with places, and how types are read from it.

mod definitions;
mod key_table;
mod keys;
mod macros;
mod node;
mod parameter;
mod reader;
mod values;
pub mod yaml;

pub use super::diagnostic::TextPlace;
pub use definitions::{Definitions, SectionName};
pub use key_table::{KeyRow, KeyTable, TypeRow, any_of_schema, key_name, keywords_schema, tagged_schema};
pub use keys::{KeyPlaces, Keys, keyword_choices, read_explained_keyword, read_keys, read_keyword, read_tagged};
pub(super) use macros::{keys, keywords, schema, tagged};
pub use node::{Entry, Node, NodeKind};
pub use parameter::{Draws, NOMINAL, Parameter, Sweep, TRIAL, Trials, is_name, parameter_names};
pub use reader::{Read, Reader, Trace};
pub use values::{At, OneOrMore, Text, check_list, read_items};
