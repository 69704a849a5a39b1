//! The first line of a shard file.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::evaluate::{Plan, Shard};
use crate::scenario::{Override, sha256};

pub const FORMAT_VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct ShardHeader {
    /// The version of the file's format.
    pub(super) version: u32,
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
    pub(super) value_counts: Vec<usize>,
    /// The files that the scenario reads. Only the first shard has them.
    pub texts: BTreeMap<PathBuf, String>,
}

/// How many values `shard` computes of each output.
pub fn value_counts(plan: &Plan, shard: Shard) -> Vec<usize> {
    plan.outputs.iter().map(|output| shard.cells(output) * output.cell_values()).collect()
}

/// A hash of all texts and overrides that a plan has read.
pub fn inputs_fingerprint(plan: &Plan) -> String {
    let sources = plan.scenario.files.sources();
    let mut lines: Vec<String> = sources.iter().map(|source| format!("{} {}", source.hash, source.name)).collect();
    lines.sort();
    sha256(lines.join("\n").as_bytes())
}
