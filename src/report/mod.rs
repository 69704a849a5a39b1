//! Tables to files: CSV, JSON, SVG and HTML; and comparisons of such files.

mod cards;
mod chart;
mod csv_file;
pub mod diff;
mod drawing;
mod failure;
mod file_names;
pub mod folder;
mod manifest;
mod page;
pub mod shard;
pub mod summary;
mod templates;
mod touchstone_file;
mod words;
mod writing;

pub use failure::Failure;
pub use file_names::{MANIFEST, PAGE, address};
pub use manifest::{Manifest, Standing};
pub use page::{IndexEntry, index_page};
pub use templates::Templates;
pub use writing::write;
