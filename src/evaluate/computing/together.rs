//! Evaluates several outputs on one line together, from one solution at each frequency.

use std::collections::HashMap;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use super::schedule::Shard;
use super::task::{append_converted, check_defined};
use crate::cable::Solutions;
use crate::evaluate::control::{RunControl, RunError, check_stop};
use crate::evaluate::outputs::{Evaluator, Job, finish_together};
use crate::evaluate::planning::{Combination, LineGroup, Member, OutputPlan};

/// Some cells that an output wants of one frequency.
pub struct Demand<'a> {
    pub output: &'a OutputPlan,
    pub combination: &'a Combination,
    /// The combination's own, or a variation of it.
    pub job: &'a dyn Job,
    /// Numbered from 0 at each frequency.
    pub cells: Vec<usize>,
}

impl Demand<'_> {
    /// The rows of each cell, as they stand in the table.
    pub fn rows(&self, at: &Solutions, stop: &AtomicBool) -> Result<Vec<Vec<f64>>, RunError> {
        let Evaluator::PerFrequency(job) = self.job.evaluator() else { return Ok(Vec::new()) };
        let mut of_cells = Vec::new();
        for cells in self.cells.chunks(self.output.cells_in_task()) {
            check_stop(stop)?;
            for (rows, &cell) in finish_together(job.evaluate(at, cells, stop)?, stop)?.iter().zip(cells) {
                let mut values = Vec::new();
                append_converted(self.output, self.combination, cell, rows, &mut values);
                of_cells.push(values);
            }
        }
        Ok(of_cells)
    }
}

/// What `answer` makes of each of the `demands`, whose jobs have one line, when that is solved once at a `frequency`.
pub fn from_one_solution<T>(demands: &[Demand], frequency: f64, answer: impl Fn(&Demand, &Solutions) -> T) -> Vec<T> {
    let cable = demands.first().and_then(|demand| demand.job.line()?.at(frequency).ok());
    let mut at = Solutions::at(frequency);
    if let Some(cable) = &cable {
        // A mean over all directions is found for all probes of a set, so those that need none stay apart.
        let [mut in_many_waves, mut in_one] = [Vec::new(), Vec::new()];
        for Demand { output, job, cells, .. } in demands {
            let Some(observer) = job.observer() else { continue };
            // A pattern has many cells for each probe, and every other output one.
            let cells_of_probe = output.cells_per_frequency() / observer.probe_count();
            let probes = if job.has_one_excitation() { &mut in_one } else { &mut in_many_waves };
            probes.extend(cells.iter().map(|cell| observer.probe(cell / cells_of_probe, cable, frequency)));
        }
        at = Solutions::sharing(cable, frequency, [in_many_waves, in_one]);
    }
    demands.iter().map(|demand| answer(demand, &at)).collect()
}

/// The values of a `shard` of those `outputs` that gain by sharing their solutions, by their indices.
pub fn compute_together(
    outputs: &[&OutputPlan],
    shard: Shard,
    control: &RunControl,
) -> Result<HashMap<usize, Vec<f64>>, RunError> {
    let groups = LineGroup::of_whole(outputs.iter().copied());
    // The threads share the work by frequencies here, and by cells otherwise.
    let solutions: usize = groups.iter().filter_map(|group| Some(group.0[0].output.frequency_axis()?.len)).sum();
    if groups.iter().all(|group| group.0.len() == 1) || solutions < 2 * rayon::current_num_threads() {
        return Ok(HashMap::new());
    }
    let computed: Vec<_> =
        groups.par_iter().map(|group| compute_group(group, shard, control)).collect::<Result<_, _>>()?;
    let mut of_outputs: HashMap<usize, Vec<f64>> = HashMap::new();
    for (member, values) in LineGroup::by_member(&groups, computed) {
        of_outputs.entry(member.output.index).or_default().extend(values);
    }
    Ok(of_outputs)
}

/// The values of each member.
fn compute_group(group: &LineGroup, shard: Shard, control: &RunControl) -> Result<Vec<Vec<f64>>, RunError> {
    let combinations = group.combinations()?;
    let at_frequency = |(index, &frequency): (usize, &f64)| -> Result<Vec<Vec<f64>>, RunError> {
        let mut demands = Vec::new();
        for (&Member { output, number }, combination) in group.0.iter().zip(&combinations) {
            let first = number * output.combination_cells() + index * output.cells_per_frequency();
            let cells = (0..output.cells_per_frequency()).filter(|cell| shard.has(output, first + cell)).collect();
            demands.push(Demand { output, combination, job: &*combination.job, cells });
        }
        let values = |demand: &Demand, at: &Solutions| {
            let Demand { output, cells, .. } = demand;
            let values = demand.rows(at, control.stop)?.concat();
            check_defined(output, cells, &values)?;
            control.progress.advance(output.seconds() * cells.len() as f64 / output.cells() as f64);
            Ok(values)
        };
        if demands.iter().all(|demand| demand.cells.is_empty()) {
            return Ok(Vec::new());
        }
        from_one_solution(&demands, frequency, values).into_iter().collect()
    };
    let frequencies = group.0[0].output.frequencies(usize::MAX);
    let by_frequency: Vec<_> = frequencies.par_iter().enumerate().map(at_frequency).collect::<Result<_, _>>()?;
    let mut of_members = vec![Vec::new(); combinations.len()];
    for of_frequency in by_frequency {
        of_members.iter_mut().zip(of_frequency).for_each(|(all, values)| all.extend(values));
    }
    Ok(of_members)
}
