//! A shard file: a header, which is one line of JSON; the shard's values of every output; and the SHA-256 of both.
//!
//! The first shard also holds the texts of the scenario and of all that it reads, so a merge needs nothing else.

mod header;
mod interleaving;
mod naming;
mod opening;
mod writing;

pub use header::{ShardHeader, inputs_fingerprint};
pub use interleaving::interleave;
pub use naming::{EXTENSION, file_name, parse_file_name};
pub use opening::ShardFile;
pub use writing::write;
