//! The name of a shard file.

use std::path::Path;

use crate::evaluate::Shard;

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
