//! A shard file: a header, which is one line of JSON; the shard's values of every output; and the SHA-256 of both.
//!
//! The first shard also holds the texts of the scenario and of all that it reads, so a merge needs nothing else.

mod file;
mod interleaving;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::evaluate::{Plan, Shard};
use crate::scenario::{Override, sha256};

pub use file::{ShardFile, write};
pub use interleaving::interleave;

const FORMAT_VERSION: u32 = 1;

/// The first line of a shard file.
#[derive(Serialize, Deserialize)]
pub struct ShardHeader {
    /// The version of the file's format.
    version: u32,
    /// The release that wrote it.
    pub emcouple: String,
    /// The scenario's file name.
    pub scenario: String,
    /// The number of this shard, counted from 1.
    pub shard: usize,
    /// The number of shards into which the run is split.
    pub of: usize,
    /// The [`inputs_fingerprint`].
    pub inputs: String,
    pub overrides: Vec<Override>,
    /// Whether the run, had it not been split, would have written an index.
    pub indexed: bool,
    /// How many values each output has in this file.
    #[serde(rename = "values")]
    value_counts: Vec<usize>,
    /// The files that the scenario reads. Only the first shard has them.
    pub texts: BTreeMap<PathBuf, String>,
}

/// How many values `shard` computes of each output.
fn value_counts(plan: &Plan, shard: Shard) -> Vec<usize> {
    plan.outputs.iter().map(|output| shard.cells(output) * output.cell_values()).collect()
}

/// A hash of all texts and overrides that a plan has read.
pub fn inputs_fingerprint(plan: &Plan) -> String {
    let sources = plan.scenario.files.sources();
    let mut lines: Vec<String> = sources.iter().map(|source| format!("{} {}", source.hash, source.name)).collect();
    lines.sort();
    sha256(lines.join("\n").as_bytes())
}

pub const EXTENSION: &str = "shard";

/// `<scenario>.<I>-of-<N>.shard`.
pub fn file_name(scenario: &str, shard: Shard) -> String {
    format!("{scenario}.{}-of-{}.{EXTENSION}", shard.index + 1, shard.count)
}

/// The scenario, I and N in a [`file_name`]. They say which shard a file is when its content is damaged.
pub fn parse_file_name(path: &Path) -> Option<(String, usize, usize)> {
    let stem = path.file_stem()?.to_str()?;
    let (scenario, numbers) = stem.rsplit_once('.')?;
    let (number, count) = numbers.split_once("-of-")?;
    Some((scenario.into(), number.parse().ok()?, count.parse().ok()?))
}
