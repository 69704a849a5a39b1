//! The work that cables need before their first solution, such as the cross-sections of bundles.

use std::collections::HashMap;

use rayon::prelude::*;

use super::Workload;
use crate::evaluate::planning::{OutputPlan, Plan};
use crate::grid::evenly_spaced;
use crate::physics::bundle::DomainKey;

/// Of each output's cables, so many are looked at.
const MOST_SAMPLED_CABLES: usize = 500;

/// Nanoseconds under their keys.
type Costs = HashMap<DomainKey, f64>;

pub fn preparation_work(plan: &Plan) -> Workload {
    let mut known = Costs::new();
    let mut unseen = 0.0;
    for output in &plan.outputs {
        let (sampled, cables) = sampled_cables(output);
        let mut sightings: HashMap<&DomainKey, usize> = HashMap::new();
        for key in sampled.iter().flat_map(Costs::keys) {
            *sightings.entry(key).or_default() += 1;
        }
        // By Good and Turing's rule, a further cable brings as much new work as a sampled one has all to itself.
        let is_alone = |key: &DomainKey| sightings[key] == 1 && !known.contains_key(key);
        let alone: f64 = sampled.iter().flatten().filter(|(key, _)| is_alone(key)).map(|(_, cost)| cost).sum();
        unseen += alone * (cables - sampled.len()) as f64 / sampled.len().max(1) as f64;
        known.extend(sampled.into_iter().flatten());
    }
    let longest = known.values().copied().fold(0.0, f64::max);
    Workload { total: 1e-9 * (known.values().sum::<f64>() + unseen), longest_part: 1e-9 * longest }
}

/// The costs of some of an output's cables, and how many cables it has.
fn sampled_cables(output: &OutputPlan) -> (Vec<Costs>, usize) {
    let varies_with_frequency =
        output.sampled().any(|it| it.job.line().is_some_and(|line| line.has_sizes_in_wavelengths()));
    let frequencies = output.frequencies(if varies_with_frequency { usize::MAX } else { 1 });
    let for_each_combination = frequencies.len().max(1);
    let costs_of = |cable: usize| -> Option<Costs> {
        let job = output.combination(cable / for_each_combination).ok()?.job;
        let of_signal = job.evaluator().signal_band().map(|band| band.lowest);
        let frequency = frequencies.get(cable % for_each_combination).copied().or(of_signal)?;
        Some(
            job.line()?
                .at(frequency)
                .ok()?
                .geometry
                .bundle()?
                .preparation_costs()
                .into_iter()
                .map(|it| (it.key, it.nanoseconds))
                .collect(),
        )
    };
    let cables = output.combinations.count() * for_each_combination;
    let sample: Vec<usize> = evenly_spaced(cables, MOST_SAMPLED_CABLES).collect();
    (sample.into_par_iter().map(|cable| costs_of(cable).unwrap_or_default()).collect(), cables)
}
