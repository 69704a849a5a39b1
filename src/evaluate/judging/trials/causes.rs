//! How much of the spread between trials each random parameter explains.

use std::collections::BTreeMap;

use crate::evaluate::outputs::SpreadCause;
use crate::grid::{Cells, Member};
use crate::numerics::sample::mean;
use crate::numerics::square;

/// With fewer trials, chance alone would explain as much as any parameter.
const FEWEST_TRIALS: usize = 20;

/// The `drawn` members, the most telling first, for one `figure` of each trial. `None` if nothing can be said.
///
/// A share is the first-order Sobol index Var(E[figure | parameter])/Var(figure). The trials are put into classes of
/// like draws, and the scatter within the classes is what the parameter leaves unexplained.
pub fn causes(drawn: &[Member], figures: &[f64]) -> Option<Vec<SpreadCause>> {
    let trials: Vec<usize> = (0..figures.len()).filter(|&trial| figures[trial].is_finite()).collect();
    let variance = scatter(&trials, figures) / (trials.len() as f64 - 1.0);
    if trials.len() < FEWEST_TRIALS || variance <= square(1e-12 * figures[trials[0]]) {
        return None;
    }
    let mut causes: Vec<SpreadCause> = Vec::new();
    // The members of a drawn mapping go together, so its classes are those of all of them.
    for members in drawn.chunk_by(|first, second| parameter_of(first) == parameter_of(second)) {
        let classes = classes(members, &trials);
        let within: f64 = classes.iter().map(|class| scatter(class, figures)).sum();
        let unexplained = within / (trials.len() - classes.len()).max(1) as f64 / variance;
        causes.push(SpreadCause { parameter: parameter_of(&members[0]).into(), share: (1.0 - unexplained).max(0.0) });
    }
    causes.sort_by(|a, b| b.share.total_cmp(&a.share));
    Some(causes)
}

fn parameter_of(member: &Member) -> &str {
    member.name.split_once('.').map_or(&member.name, |(parameter, _)| parameter)
}

/// The sum of the squared deviations from the mean.
fn scatter(trials: &[usize], figures: &[f64]) -> f64 {
    let middle = mean(trials.iter().map(|&trial| figures[trial]));
    trials.iter().map(|&trial| square(figures[trial] - middle)).sum()
}

/// Trials with equal draws, or of a continuous law about √n trials with neighbouring ones.
fn classes(members: &[Member], trials: &[usize]) -> Vec<Vec<usize>> {
    if let [member] = members
        && member.is_numeric()
    {
        let mut rising = trials.to_vec();
        rising.sort_by(|&a, &b| member.number(a).total_cmp(&member.number(b)));
        let equals: Vec<&[usize]> = rising.chunk_by(|&a, &b| member.number(a) == member.number(b)).collect();
        let size = trials.len().isqrt();
        return if equals.len() <= size {
            equals.into_iter().map(Vec::from).collect()
        } else {
            rising.chunks(size).map(Vec::from).collect()
        };
    }
    let mut by_value: BTreeMap<Vec<String>, Vec<usize>> = BTreeMap::new();
    for &trial in trials {
        let text = |member: &Member| match &member.cells {
            Cells::Words(words) => words[trial].clone(),
            _ => member.number(trial).to_string(),
        };
        by_value.entry(members.iter().map(text).collect()).or_default().push(trial);
    }
    by_value.into_values().collect()
}
