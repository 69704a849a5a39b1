//! YAML as a tree with places, and how types are read from it.

mod definitions;
mod draws;
mod key_table;
mod keys;
mod list;
mod macros;
mod node;
mod parameter;
mod reader;
mod values;
pub mod yaml;

pub use super::diagnostic::TextPlace;
pub use definitions::{Definitions, SectionName};
pub use draws::{Draws, NOMINAL, TRIAL, Trials};
pub use key_table::{KeyRow, KeyTable, TypeRow, any_of_schema, key_name, keywords_schema, tagged_schema};
pub use keys::{KeyPlaces, Keys, keyword_choices, read_explained_keyword, read_keys, read_keyword, read_tagged};
pub use list::{OneOrMore, check_list, read_items};
pub(super) use macros::{keys, keywords, schema, tagged};
pub use node::{Entry, Node, NodeKind};
pub use parameter::{Parameter, Sweep, is_name, parameter_names};
pub use reader::{Read, Reader, Trace};
pub use values::{At, Text};
