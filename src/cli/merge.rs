//! `emcouple merge`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::Status;
use super::arguments::Merge;
use super::build::{Builder, Ran};
use super::console::{Console, shown};
use super::discover::walk;
use crate::data::quoted;
use crate::evaluate::Plan;
use crate::report::shard::{self, Header, Shard};
use crate::report::{Failure, Manifest};
use crate::scenario::{Diagnostic, Files};

/// Missing shards are named one by one up to so many.
const MOST_NAMED: usize = 50;

/// A file, and the shard in it or what is wrong with that.
type Opened = (PathBuf, Result<Shard, String>);

pub fn merge(arguments: &Merge, console: &Console) -> Result<Status, Failure> {
    let (templates, summaries) = (arguments.destination.prepare()?, &arguments.summaries);
    let builder = Builder {
        out: &arguments.destination.out,
        templates: &templates,
        console: console.yielding_to([&summaries.junit, &summaries.markdown]),
    };
    let is_shard = |path: &Path| path.extension().is_some_and(|extension| extension == shard::EXTENSION);
    // A folder that is not there is that of a task that never ran; its shard is named as missing below.
    let files = arguments
        .shards
        .iter()
        .flat_map(|path| if path.is_file() { vec![path.clone()] } else { walk(path, &is_shard, &mut BTreeSet::new()) });
    let opened: Vec<Opened> =
        files.collect::<Vec<_>>().into_par_iter().map(|path| (path.clone(), Shard::open(&path))).collect();
    if opened.is_empty() {
        return Err(Failure::input(
            "there are no shards in these folders",
            "name the `--out` folders of `emcouple run --shard I/N`",
        ));
    }
    let mut scenarios: BTreeMap<String, Vec<Opened>> = BTreeMap::new();
    for (path, shard) in opened {
        let of_header = shard
            .as_ref()
            .ok()
            .and_then(|shard| Some(Path::new(&shard.header.scenario).file_stem()?.to_string_lossy().into_owned()));
        let name = of_header.or_else(|| Some(shard::parse_file_name(&path)?.0)).unwrap_or_else(|| shown(&path));
        scenarios.entry(name).or_default().push((path, shard));
    }
    let has_index = scenarios.len() > 1
        || scenarios.values().flatten().any(|(_, shard)| shard.as_ref().is_ok_and(|shard| shard.header.indexed));
    let merge_one = |(name, opened): (String, Vec<Opened>)| {
        let merged = complete_set(&name, opened).and_then(|shards| build(&builder, shards));
        (name, merged.inspect_err(|failure| _ = console.fail(failure)))
    };
    let runs: Vec<Ran> = scenarios.into_iter().map(merge_one).collect();
    if has_index {
        builder.publish_index_of(&runs)?;
    }
    builder.conclude(&runs, summaries)
}

/// The shards in their order, or an error for each one that has to be run again or removed.
fn complete_set(name: &str, opened: Vec<Opened>) -> Result<Vec<Shard>, Failure> {
    let run_of = |header: &Header| (header.emcouple.clone(), header.inputs.clone(), header.of);
    let mut votes: BTreeMap<_, BTreeSet<usize>> = BTreeMap::new();
    opened
        .iter()
        .flat_map(|(_, shard)| shard)
        .for_each(|shard| _ = votes.entry(run_of(&shard.header)).or_default().insert(shard.header.shard));
    // The run is the one that most shards belong to; in a tie, the one with the first shard.
    let run = votes
        .into_iter()
        .max_by_key(|(_, numbers)| (numbers.len(), std::cmp::Reverse(numbers.first().copied())))
        .map(|(run, _)| run);
    let count = run.as_ref().map_or(0, |run| run.2);
    let again = |number: usize, of: usize| format!("run only that one again, with `--shard {number}/{of}`");

    let (mut found, mut blamed, mut errors) = (BTreeMap::<usize, Shard>::new(), BTreeSet::new(), Vec::new());
    for (path, shard) in opened {
        let (number, of) = shard
            .as_ref()
            .map(|shard| (shard.header.shard, shard.header.of))
            .ok()
            .or_else(|| shard::parse_file_name(&path).map(|parts| (parts.1, parts.2)))
            .unwrap_or((0, 0));
        let (fault, hint) = match (shard, &run) {
            (Err(fault), _) => (fault, again(number, of)),
            (Ok(shard), Some((version, _, _))) if shard.header.emcouple != *version => (
                format!("is foreign: it is from emcouple {}, the others are from {version}", shard.header.emcouple),
                again(number, of),
            ),
            (Ok(_), _) if of != count => {
                (format!("is foreign: the others are from a run in {count} shards"), "remove it".into())
            }
            (Ok(shard), Some((_, inputs, _))) if shard.header.inputs != *inputs => {
                ("is foreign: it was computed from other inputs than the others".into(), again(number, of))
            }
            (Ok(_), _) if found.contains_key(&number) => {
                (format!("is repeated: it is also in {}", shown(&found[&number].path)), "remove one of the two".into())
            }
            (Ok(shard), _) => {
                found.insert(number, shard);
                continue;
            }
        };
        blamed.extend((of == count).then_some(number));
        errors.push(Diagnostic::unplaced(
            format!("shard {number}/{of} of {} ({}) {fault}", quoted(name), shown(&path)),
            hint,
        ));
    }
    let mut missing = (1..=count).filter(|number| !found.contains_key(number) && !blamed.contains(number));
    errors.extend(missing.by_ref().take(MOST_NAMED).map(|number| {
        Diagnostic::unplaced(format!("shard {number}/{count} of {} is missing", quoted(name)), again(number, count))
    }));
    errors.extend(missing.next().map(|next| {
        Diagnostic::unplaced(
            format!("more shards are missing, from {next}/{count} on"),
            "check that all tasks have ended",
        )
    }));
    if errors.is_empty() { Ok(found.into_values().collect()) } else { Err(Failure::Input(errors)) }
}

fn build(builder: &Builder, mut shards: Vec<Shard>) -> Result<Manifest, Failure> {
    let files = Arc::new(Files::archived(std::mem::take(&mut shards[0].header.texts)));
    let first = &shards[0].header;
    let plan =
        Plan::check(Path::new(&first.scenario), &first.overrides, files, shards.len()).map_err(Failure::Input)?;
    builder.publish(&plan, &shard::interleave(&plan, &shards, builder.out)?, String::new)
}
