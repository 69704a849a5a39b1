//! Picks the shards of one run from those that were found, and says what is wrong with the others.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::super::console::shown;
use crate::data::notation::counted;
use crate::data::quoted;
use crate::report::Failure;
use crate::report::shard::{self, Header, ShardFile};
use crate::scenario::{Diagnostic, Severity};

/// Missing shards are named one by one up to so many.
const MOST_NAMED: usize = 50;

/// A file, and the shard in it or what is wrong with that.
pub struct FoundShard {
    pub path: PathBuf,
    pub shard: Result<ShardFile, String>,
}

/// What the user has said of the run to merge. A shard that does not fit it is stale.
pub struct Expected {
    /// The fingerprint of the inputs.
    pub inputs: Option<String>,
    pub count: Option<usize>,
}

pub struct Selection {
    /// The shards in their order, or an error for each one that has to be run again or removed.
    pub shards: Result<Vec<ShardFile>, Failure>,
    /// A warning about stale shards that the run does not need.
    pub left_out: Option<Diagnostic>,
}

/// What all shards of one run have in common.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct RunIdentity {
    release: String,
    inputs: String,
    count: usize,
}

/// Shard `number` of `count`, from 1.
#[derive(Clone, Copy)]
struct Position {
    number: usize,
    count: usize,
}

impl Position {
    fn run_again(self) -> String {
        format!("run only that one again, with `--shard {}/{}`", self.number, self.count)
    }
}

impl FoundShard {
    fn header(&self) -> Option<&Header> {
        self.shard.as_ref().ok().map(|shard| &shard.header)
    }

    /// From the header, or from the name of a file that is damaged.
    fn position(&self) -> Option<Position> {
        match self.header() {
            Some(header) => Some(Position { number: header.shard, count: header.of }),
            None => shard::parse_file_name(&self.path).map(|(_, number, count)| Position { number, count }),
        }
    }

    fn error(&self, scenario: &str, fault: &str, hint: String) -> Diagnostic {
        let position = self.position().map_or(String::new(), |at| format!(" {}/{}", at.number, at.count));
        Diagnostic::unplaced(format!("shard{position} of {} ({}) {fault}", quoted(scenario), shown(&self.path)), hint)
    }
}

impl Expected {
    fn is_stale(&self, file: &FoundShard) -> bool {
        let has_other_inputs =
            self.inputs.as_ref().zip(file.header()).is_some_and(|(inputs, header)| header.inputs != *inputs);
        let has_other_count = self.count.zip(file.position()).is_some_and(|(count, at)| at.count != count);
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

pub fn select(scenario: &str, files: Vec<FoundShard>, expected: &Expected) -> Selection {
    let (stale, current): (Vec<_>, Vec<_>) = files.into_iter().partition(|file| expected.is_stale(file));
    let run = commonest_run(&current);
    let count = expected.count.or(run.as_ref().map(|run| run.count)).or_else(|| Some(commonest_run(&stale)?.count));
    let mut tally =
        ShardCensus { scenario, count, sound: BTreeMap::new(), blamed: BTreeSet::new(), errors: Vec::new() };
    for file in current {
        tally.add(file, run.as_ref());
    }
    let mut unneeded = Vec::new();
    for file in stale {
        match file.position().filter(|&at| tally.lacks(at)) {
            Some(at) => tally.blame(&file, "is stale: it was computed from other inputs than expected", at.run_again()),
            None => unneeded.push(file),
        }
    }
    Selection { shards: tally.finish(), left_out: left_out_warning(scenario, &unneeded) }
}

fn left_out_warning(scenario: &str, stale: &[FoundShard]) -> Option<Diagnostic> {
    let example = shown(&stale.first()?.path);
    let cause =
        format!("leaving out {} of {}, such as {example}", counted(stale.len(), "stale shard"), quoted(scenario));
    let hint = "shards from other inputs or of another count can be removed";
    Some(Diagnostic { severity: Severity::Warning, ..Diagnostic::unplaced(cause, hint) })
}

/// The shards of a run as far as they have been looked at.
struct ShardCensus<'a> {
    scenario: &'a str,
    /// How many the run has, if anything tells.
    count: Option<usize>,
    sound: BTreeMap<usize, ShardFile>,
    /// The numbers that an error is about, and that need not be called missing as well.
    blamed: BTreeSet<usize>,
    errors: Vec<Diagnostic>,
}

impl ShardCensus<'_> {
    fn lacks(&self, at: Position) -> bool {
        Some(at.count) == self.count && !self.sound.contains_key(&at.number) && !self.blamed.contains(&at.number)
    }

    fn blame(&mut self, file: &FoundShard, fault: &str, hint: String) {
        if let Some(at) = file.position().filter(|at| Some(at.count) == self.count) {
            self.blamed.insert(at.number);
        }
        self.errors.push(file.error(self.scenario, fault, hint));
    }

    fn add(&mut self, file: FoundShard, run: Option<&RunIdentity>) {
        let again = file.position().map_or_else(|| "remove it".into(), Position::run_again);
        let header = match &file.shard {
            Ok(shard) => &shard.header,
            Err(fault) => return self.blame(&file, fault, again),
        };
        let run = run.expect("a whole shard belongs to some run");
        if header.emcouple != run.release {
            let fault =
                format!("is foreign: it is from emcouple {}, the others are from {}", header.emcouple, run.release);
            self.blame(&file, &fault, again);
        } else if header.of != run.count {
            let fault = format!("is foreign: the others are from a run in {} shards", run.count);
            self.blame(&file, &fault, "say which run is meant with `--shards N`, or remove the other's shards".into());
        } else if header.inputs != run.inputs {
            let hint = format!("{again}; if the others are the stale ones, `--expect SCENARIO` names them");
            self.blame(&file, "is foreign: it was computed from other inputs than the others", hint);
        } else if let Some(twin) = self.sound.get(&header.shard) {
            let fault = format!("is repeated: it is also in {}", shown(&twin.path));
            self.blame(&file, &fault, "remove one of the two".into());
        } else if let Ok(shard) = file.shard {
            self.sound.insert(shard.header.shard, shard);
        }
    }

    fn finish(mut self) -> Result<Vec<ShardFile>, Failure> {
        let scenario = quoted(self.scenario);
        let count = self.count.unwrap_or(0);
        let positions = (1..=count).map(|number| Position { number, count });
        let missing: Vec<Position> = positions.filter(|&at| self.lacks(at)).take(MOST_NAMED + 1).collect();
        for at in missing.iter().take(MOST_NAMED) {
            let cause = format!("shard {}/{count} of {scenario} is missing", at.number);
            self.errors.push(Diagnostic::unplaced(cause, at.run_again()));
        }
        if let Some(next) = missing.get(MOST_NAMED) {
            let cause = format!("more shards are missing, from {}/{count} on", next.number);
            self.errors.push(Diagnostic::unplaced(cause, "check that all tasks have ended"));
        }
        if !self.errors.is_empty() {
            return Err(Failure::Input(self.errors));
        }
        if self.sound.is_empty() {
            return Err(Failure::input(format!("all shards of {scenario} are missing"), "run them with `--shard I/N`"));
        }
        Ok(self.sound.into_values().collect())
    }
}
