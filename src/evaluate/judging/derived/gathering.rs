//! Gathers what the jobs have concluded of single combinations. Each conclusion comes with its combination's number.

use crate::evaluate::control::RunError;
use crate::evaluate::judging::results::{LocatedFinding, NetworkResult};
use crate::evaluate::outputs::{Conclusion, Finding};
use crate::evaluate::table::Table;
use crate::grid::{Combinations, Grid};

/// The findings of single trials are told for only so many, as examples.
const MOST_TRIALS_WITH_FINDINGS: usize = 3;

pub fn networks(each: Vec<(usize, Conclusion)>, combinations: &Combinations) -> Vec<NetworkResult> {
    let network = |(number, conclusion): (usize, Conclusion)| {
        Some(NetworkResult { data: conclusion.scattering?, combination: combinations.describe(number) })
    };
    each.into_iter().filter_map(network).collect()
}

/// The findings of each combination. What they all have alike is said once, and first.
pub fn located_findings(each: &[(usize, Conclusion)], combinations: &Combinations) -> Vec<LocatedFinding> {
    let Some((_, first)) = each.first() else { return Vec::new() };
    let is_common = |finding: &&Finding| {
        each.len() == combinations.count() && each.iter().all(|(_, other)| other.findings.contains(finding))
    };
    let common: Vec<&Finding> = first.findings.iter().filter(is_common).collect();
    let mut located: Vec<LocatedFinding> = common.iter().map(|&finding| finding.clone().into()).collect();
    for (number, conclusion) in
        each.iter().filter(|(number, _)| number % combinations.trials() < MOST_TRIALS_WITH_FINDINGS)
    {
        for finding in conclusion.findings.iter().filter(|finding| !common.contains(finding)) {
            // This one names its own case, and is the same for any number of positions.
            let names_its_case = matches!(finding, Finding::PositionsNeeded(_));
            if !names_its_case || located.iter().all(|known| known.finding != *finding) {
                let combination = (!names_its_case).then(|| combinations.describe(*number));
                located.push(LocatedFinding { finding: finding.clone(), combination });
            }
        }
    }
    located
}

/// The tables of all combinations as one, with the parameters' axes first unless they make no difference.
pub fn stacked_cdfs(each: &[(usize, Conclusion)], combinations: &Grid) -> Result<Option<Table>, RunError> {
    let parts: Option<Vec<&Table>> = each.iter().map(|(_, conclusion)| conclusion.readings_cdf.as_ref()).collect();
    let Some(parts @ [first, ..]) = parts.as_deref() else { return Ok(None) };
    let mut values = Vec::new();
    for part in parts {
        values.extend_from_slice(&part.read(0..part.grid.rows())?);
    }
    let size = values.len() / parts.len();
    if values.chunks(size).all(|part| *part == values[..size]) {
        return Ok(Some((*first).clone()));
    }
    let grid = Grid { axes: combinations.axes.iter().chain(&first.grid.axes).cloned().collect() };
    Ok(Some(Table::in_memory(first.name.clone(), grid, first.columns.clone(), values)))
}
