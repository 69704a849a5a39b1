//! Finds the parameters that something depends on, by reading it at points that stand for the whole grid.

use std::collections::{BTreeSet, HashSet};

use crate::scenario::{Problem, Reader, Scenario, Sweep, Trace};

/// Beyond so many combinations, each parameter is tried alone and the corners together.
const MOST_POINTS: usize = 4096;

pub struct Survey {
    pub trace: Trace,
    /// The points that were read, each an index for every parameter.
    pub points: Vec<Vec<usize>>,
    pub problems: Vec<Problem>,
}

/// Calls `read` with a reader for each telling point, and the point's number among them. Whenever it touches a new
/// parameter, the survey starts again from number 0 with that one varied too.
pub fn survey(scenario: &Scenario, mut read: impl FnMut(&mut Reader, usize)) -> Survey {
    let mut trace = Trace::default();
    'widened: loop {
        let (points, known) = (telling_points(scenario, &trace.parameters), trace.parameters.len());
        let (mut problems, mut seen) = (Vec::new(), HashSet::new());
        for (number, point) in points.iter().enumerate() {
            let mut reader = scenario.reader(point);
            reader.trace = std::mem::take(&mut trace);
            read(&mut reader, number);
            trace = reader.trace;
            if trace.parameters.len() > known {
                continue 'widened;
            }
            problems.extend(
                reader.problems.into_iter().filter(|problem| seen.insert((problem.place, problem.hint.clone()))),
            );
        }
        return Survey { trace, points, problems };
    }
}

fn telling_points(scenario: &Scenario, parameters: &BTreeSet<usize>) -> Vec<Vec<usize>> {
    let sweeps = parameters.iter().filter_map(|&index| Some((index, scenario.parameters()[index].sweep.as_ref()?)));
    let origin = vec![0; scenario.parameters().len()];
    let varied = |point: &Vec<usize>, parameter: usize, value: usize| {
        let mut point = point.clone();
        point[parameter] = value;
        point
    };
    let product = |choose: &dyn Fn(&Sweep) -> Vec<usize>| {
        sweeps.clone().try_fold(vec![origin.clone()], |points, (parameter, sweep)| {
            let values = choose(sweep);
            let widened = || {
                points.iter().flat_map(|point| values.iter().map(|&value| varied(point, parameter, value))).collect()
            };
            (points.len() * values.len() <= MOST_POINTS).then(widened)
        })
    };
    product(&Sweep::telling_indices).unwrap_or_else(|| {
        let alone = sweeps
            .clone()
            .flat_map(|(parameter, sweep)| sweep.telling_indices().into_iter().map(move |value| (parameter, value)));
        let mut points: Vec<_> = alone.map(|(parameter, value)| varied(&origin, parameter, value)).collect();
        points
            .extend(product(&|sweep| BTreeSet::from([0, sweep.len() - 1]).into_iter().collect()).into_iter().flatten());
        points
    })
}
