//! Picks the shards of one run from those that were found, and says what is wrong with the others.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::found::{FoundShard, ShardPosition};
use crate::cli::console::diagnostics::warning;
use crate::data::notation::counted;
use crate::data::quoted;
use crate::data::text::printable_path;
use crate::evaluate::Failure;
use crate::report::shard::ShardFile;
use crate::scenario::Diagnostic;

/// Missing shards are named one by one up to so many.
const MOST_NAMED: usize = 50;

/// What the user has said of the run to merge. A shard that does not fit it is stale.
pub struct ExpectedRun {
    /// The fingerprint of the inputs.
    pub inputs: Option<String>,
    pub count: Option<usize>,
}

pub struct ShardSelection {
    /// The shards in their order, or an error for each one that has to be run again or removed.
    pub shards: Result<Vec<ShardFile>, Failure>,
    /// A warning about stale shards that the run does not need.
    pub left_out: Option<Diagnostic>,
}

/// What all shards of one run have in common.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct RunIdentity {
    /// The version of emcouple.
    release: String,
    /// The fingerprint of the inputs.
    inputs: String,
    count: usize,
}

impl ExpectedRun {
    fn is_stale(&self, file: &FoundShard) -> bool {
        let has_other_inputs = match (&self.inputs, file.header()) {
            (Some(inputs), Some(header)) => header.inputs != *inputs,
            _ => false,
        };
        let has_other_count = match (self.count, file.position()) {
            (Some(count), Some(position)) => position.count != count,
            _ => false,
        };
        has_other_inputs || has_other_count
    }
}

/// The run that most of the `files` belong to; in a tie, the one with the first shard.
fn commonest_run(files: &[FoundShard]) -> Option<RunIdentity> {
    let mut numbers: BTreeMap<RunIdentity, BTreeSet<usize>> = BTreeMap::new();
    for header in files.iter().filter_map(FoundShard::header) {
        let run = RunIdentity { release: header.emcouple.clone(), inputs: header.inputs.clone(), count: header.of };
        numbers.entry(run).or_default().insert(header.shard);
    }
    let commonest = numbers.into_iter().max_by_key(|(_, numbers)| (numbers.len(), Reverse(numbers.first().copied())));
    commonest.map(|(run, _)| run)
}

/// Sorts the `files` of a scenario into the shards of its run, errors, and stale shards that can be left out.
pub fn select(scenario: &str, files: Vec<FoundShard>, expected: &ExpectedRun) -> ShardSelection {
    let (stale, current): (Vec<_>, Vec<_>) = files.into_iter().partition(|file| expected.is_stale(file));
    let run = commonest_run(&current);
    let count = match (expected.count, &run) {
        (Some(count), _) => Some(count),
        (None, Some(run)) => Some(run.count),
        // Even stale shards tell how many have to be run again.
        (None, None) => commonest_run(&stale).map(|stale_run| stale_run.count),
    };
    let mut census = ShardCensus::new(scenario, count);
    for file in current {
        census.add(file, run.as_ref());
    }
    let mut unneeded = Vec::new();
    for file in stale {
        match file.position() {
            Some(position) if census.lacks(position) => {
                let fault = "is stale: it was computed from other inputs than expected";
                census.blame(&file, fault, position.run_again_hint());
            }
            _ => unneeded.push(file),
        }
    }
    ShardSelection { shards: census.finish(), left_out: left_out_warning(scenario, &unneeded) }
}

fn left_out_warning(scenario: &str, stale: &[FoundShard]) -> Option<Diagnostic> {
    let example = printable_path(&stale.first()?.path);
    let cause =
        format!("leaving out {} of {}, such as {example}", counted(stale.len(), "stale shard"), quoted(scenario));
    let hint = "shards from other inputs or of another count can be removed";
    Some(warning(cause, hint))
}

/// The shards of a run as far as they have been looked at.
struct ShardCensus<'a> {
    scenario: &'a str,
    /// How many the run has, if anything tells.
    count: Option<usize>,
    /// The shards that can be merged, by their numbers.
    sound: BTreeMap<usize, ShardFile>,
    /// The numbers that an error is about, and that need not be called missing as well.
    blamed: BTreeSet<usize>,
    errors: Vec<Diagnostic>,
}

impl<'a> ShardCensus<'a> {
    fn new(scenario: &'a str, count: Option<usize>) -> Self {
        Self { scenario, count, sound: BTreeMap::new(), blamed: BTreeSet::new(), errors: Vec::new() }
    }

    fn is_in_run(&self, position: ShardPosition) -> bool {
        self.count == Some(position.count)
    }

    /// Whether the run needs this shard, and neither a file nor an error accounts for it yet.
    fn lacks(&self, position: ShardPosition) -> bool {
        self.is_in_run(position)
            && !self.sound.contains_key(&position.number)
            && !self.blamed.contains(&position.number)
    }

    /// Records an error about a file.
    fn blame(&mut self, file: &FoundShard, fault: &str, hint: String) {
        if let Some(position) = file.position()
            && self.is_in_run(position)
        {
            self.blamed.insert(position.number);
        }
        self.errors.push(file.error(self.scenario, fault, hint));
    }

    /// Takes the file as a shard of the `run`, or records why it is none.
    fn add(&mut self, file: FoundShard, run: Option<&RunIdentity>) {
        let remedy = match file.position() {
            Some(position) => position.run_again_hint(),
            None => "remove it".into(),
        };
        let header = match &file.shard {
            Ok(shard) => &shard.header,
            Err(fault) => return self.blame(&file, fault, remedy),
        };
        let run = run.expect("a whole shard belongs to some run");
        if header.emcouple != run.release {
            let fault =
                format!("is foreign: it is from emcouple {}, the others are from {}", header.emcouple, run.release);
            self.blame(&file, &fault, remedy);
        } else if header.of != run.count {
            let fault = format!("is foreign: the others are from a run in {} shards", run.count);
            self.blame(&file, &fault, "say which run is meant with `--shards N`, or remove the other's shards".into());
        } else if header.inputs != run.inputs {
            let hint = format!("{remedy}; if the others are the stale ones, `--expect SCENARIO` names them");
            self.blame(&file, "is foreign: it was computed from other inputs than the others", hint);
        } else if let Some(twin) = self.sound.get(&header.shard) {
            let fault = format!("is repeated: it is also in {}", printable_path(&twin.path));
            self.blame(&file, &fault, "remove one of the two".into());
        } else if let Ok(shard) = file.shard {
            self.sound.insert(shard.header.shard, shard);
        }
    }

    fn blame_missing(&mut self) {
        let Some(count) = self.count else { return };
        let scenario = quoted(self.scenario);
        let mut named = 0;
        for number in 1..=count {
            let position = ShardPosition { number, count };
            if !self.lacks(position) {
                continue;
            }
            if named == MOST_NAMED {
                let cause = format!("more shards are missing, from {position} on");
                self.errors.push(Diagnostic::unplaced(cause, "check that all tasks have ended"));
                return;
            }
            let cause = format!("shard {position} of {scenario} is missing");
            self.errors.push(Diagnostic::unplaced(cause, position.run_again_hint()));
            named += 1;
        }
    }

    /// All shards of the run in their order, or all errors.
    fn finish(mut self) -> Result<Vec<ShardFile>, Failure> {
        self.blame_missing();
        if !self.errors.is_empty() {
            return Err(Failure::Input(self.errors));
        }
        if self.sound.is_empty() {
            let cause = format!("all shards of {} are missing", quoted(self.scenario));
            return Err(Failure::input(cause, "run them with `--shard I/N`"));
        }
        Ok(self.sound.into_values().collect())
    }
}
