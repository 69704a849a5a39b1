//! Finds and opens shard files, and tells which shard of which scenario each one is, even if it is damaged.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::cli::discover::files_below;
use crate::data::quoted;
use crate::data::text::printable_path;
use crate::report::shard::{self, ShardFile, ShardHeader};
use crate::scenario::{Diagnostic, scenario_name};

/// A file, and the shard in it or what is wrong with that.
pub struct FoundShard {
    pub path: PathBuf,
    pub shard: Result<ShardFile, String>,
}

/// Shard `number` of `count`, from 1.
#[derive(Clone, Copy)]
pub struct ShardPosition {
    pub number: usize,
    pub count: usize,
}

/// Shard files by the names of their scenarios.
pub type ShardsByScenario = BTreeMap<String, Vec<FoundShard>>;

/// Opens the shard files among the `paths`, and those in the folders among them.
pub fn open_shards(paths: &[PathBuf]) -> ShardsByScenario {
    let mut files = Vec::new();
    for path in paths {
        if path.is_file() {
            files.push(path.clone());
        } else {
            // A folder that is not there is that of a task that never ran. Its shard is named as missing later.
            files.extend(files_below(path).into_iter().filter(|file| has_shard_extension(file)));
        }
    }
    let shards: Vec<FoundShard> = files.into_par_iter().map(FoundShard::open).collect();
    let mut by_scenario = ShardsByScenario::new();
    for found in shards {
        by_scenario.entry(found.scenario()).or_default().push(found);
    }
    by_scenario
}

fn has_shard_extension(file: &Path) -> bool {
    file.extension().is_some_and(|extension| extension == shard::EXTENSION)
}

impl FoundShard {
    fn open(path: PathBuf) -> Self {
        Self { shard: ShardFile::open(&path), path }
    }

    /// `None` if the file is damaged.
    pub fn header(&self) -> Option<&ShardHeader> {
        self.shard.as_ref().ok().map(|shard| &shard.header)
    }

    /// The name of its scenario: from the header, or from the name of a file that is damaged.
    fn scenario(&self) -> String {
        if let Some(header) = self.header() {
            return scenario_name(Path::new(&header.scenario));
        }
        match shard::parse_file_name(&self.path) {
            Some((scenario, _number, _count)) => scenario,
            None => printable_path(&self.path),
        }
    }

    /// From the header, or from the name of a file that is damaged.
    pub fn position(&self) -> Option<ShardPosition> {
        if let Some(header) = self.header() {
            return Some(ShardPosition { number: header.shard, count: header.of });
        }
        let (_scenario, number, count) = shard::parse_file_name(&self.path)?;
        Some(ShardPosition { number, count })
    }

    /// An error that names this shard, and goes on with the `fault`, like "is stale".
    pub fn error(&self, scenario: &str, fault: &str, hint: String) -> Diagnostic {
        let shard = match self.position() {
            Some(position) => format!("shard {position}"),
            None => "shard".into(),
        };
        Diagnostic::unplaced(format!("{shard} of {} ({}) {fault}", quoted(scenario), printable_path(&self.path)), hint)
    }
}

impl ShardPosition {
    pub fn run_again_hint(self) -> String {
        format!("run only that one again, with `--shard {self}`")
    }
}

impl fmt::Display for ShardPosition {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}/{}", self.number, self.count)
    }
}
