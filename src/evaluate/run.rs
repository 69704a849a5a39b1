//! Evaluates a scenario to its results, without a console and without writing a report.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::computing::{Shard, compute};
use super::control::{Failure, RunControl};
use super::judging::{Results, conclude};
use super::planning::{OutputPlan, Plan};
use super::table::ValueStore;
use crate::cable::SolverCache;
use crate::scenario::{Diagnostic, Files, Override, Scenario};

/// A scenario that can be evaluated again and again, with any values for its parameters. Each of its files is read once,
/// and what has been computed serves the next evaluation as far as it still holds.
pub struct OpenScenario {
    pub path: PathBuf,
    /// Where its files come from, and afterwards which were read.
    pub files: Arc<Files>,
    pub solvers: SolverCache,
    pub tables: KnownTables,
}

/// The values of a scenario's latest outputs, by their fingerprints. Its clones share them.
#[derive(Clone, Default)]
pub struct KnownTables(Arc<Mutex<HashMap<String, Arc<ValueStore>>>>);

impl KnownTables {
    fn locked(&self) -> MutexGuard<'_, HashMap<String, Arc<ValueStore>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether the values of this `output` need not be computed.
    pub fn has(&self, output: &OutputPlan) -> bool {
        self.locked().contains_key(&output.fingerprint)
    }
}

impl OpenScenario {
    /// Nothing is read yet.
    pub fn new(path: &Path) -> Self {
        Self {
            path: path.into(),
            files: Arc::default(),
            solvers: SolverCache::default(),
            tables: KnownTables::default(),
        }
    }

    /// Its results with these `values` in place of those that it gives its parameters and its frequency.
    pub fn evaluate(&self, values: &[Override], control: &RunControl) -> Result<Results, Failure> {
        self.results_of(&self.plan(values, 1).map_err(Failure::Input)?, control)
    }

    /// The plan for these `values`, or all that is wrong. The limit on work is for each of so many `shards`.
    pub fn plan(&self, values: &[Override], shards: usize) -> Result<Plan, Vec<Diagnostic>> {
        let mut problems = Vec::new();
        let scenario = Scenario::load(&self.path, values, self.files.clone(), &mut problems)?;
        Plan::check(scenario.into(), &problems, shards, &self.solvers)
    }

    /// The results of one of its plans. Outputs that are done before a failure or a stop are kept all the same.
    pub fn results_of(&self, plan: &Plan, control: &RunControl) -> Result<Results, Failure> {
        let mut known = self.tables.locked().clone();
        known.retain(|fingerprint, _| plan.outputs.iter().any(|output| output.fingerprint == *fingerprint));
        let changed: Vec<&OutputPlan> = plan.outputs.iter().filter(|it| !known.contains_key(&it.fingerprint)).collect();
        let computed = compute(plan, &changed, Shard::ALL, control, |output, values| {
            known.insert(output.fingerprint.clone(), values);
        });
        self.tables.locked().clone_from(&known);
        computed?;
        let values: Vec<_> = plan.outputs.iter().map(|output| known[&output.fingerprint].clone()).collect();
        conclude(plan, &values, control.stop)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicBool;

    use super::*;
    use crate::evaluate::Progress;

    const SCENARIO: &str = "
version: 1
include: lines.yaml
parameters: {filter: [100 pF, 1 nF]}
frequency: {from: 10 MHz, to: 100 MHz, step: 10 MHz}
environments:
  chamber: {type: reverberation, field: 100 V/m, stirrer_positions: 12}
outputs:
  pin: {type: coupling, line: pair, environment: chamber, quantity: voltage, wire: a, at: near, values: [rms], limit: {upper: 0.2 V}}
  other: {type: coupling, line: wire, environment: chamber, quantity: voltage, at: near, values: [rms]}
";
    const LINES: &str = "
lines:
  wire: {type: wire_over_ground, length: 1 m, height: 2 cm, radius: 1 mm, near: 50 ohm, far: 1 kohm}
  pair:
    type: bundle
    length: 1 m
    height: 2 cm
    wires:
      a: {radius: 0.5 mm, offset: [0, 0], near: {parallel: [10 kohm, $filter]}, far: 100 ohm}
      b: {radius: 0.5 mm, offset: [3 mm, 0], near: 5 nH, far: 100 ohm}
";

    struct Silent;

    impl Progress for Silent {
        fn start(&self, _: &str, _: f64) {}
        fn advance(&self, _: f64) {}
        fn finish(&self) {}
    }

    fn written(scenario: &str) -> (tempfile::TempDir, OpenScenario) {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("lines.yaml"), LINES).unwrap();
        std::fs::write(folder.path().join("pins.yaml"), scenario).unwrap();
        let open = OpenScenario::new(&folder.path().join("pins.yaml"));
        (folder, open)
    }

    fn evaluate(open: &OpenScenario, filter: Option<&str>) -> Result<Results, Failure> {
        let values = Vec::from_iter(filter.map(|value| Override { name: "filter".into(), value: value.into() }));
        open.evaluate(&values, &RunControl { stop: &AtomicBool::new(false), progress: &Silent, scratch: None })
    }

    fn pin_and_margin(results: &Results) -> (Vec<f64>, f64) {
        let pin = &results.outputs[0];
        (pin.table.read(0..pin.table.grid.rows()).unwrap().to_vec(), pin.verdict.as_ref().unwrap().margin.decibels)
    }

    #[test]
    fn any_value_is_evaluated_without_the_disk_and_as_if_it_stood_in_the_file() {
        let (folder, open) = written(SCENARIO);
        let first = evaluate(&open, None).ok().unwrap();
        folder.close().unwrap();
        for filter in ["4.7 nF", "33 pF", "4.7 nF"] {
            let (_folder, rewritten) = written(&SCENARIO.replace("[100 pF, 1 nF]", filter));
            let results = evaluate(&open, Some(filter)).ok().unwrap();
            assert_eq!(pin_and_margin(&results), pin_and_margin(&evaluate(&rewritten, None).ok().unwrap()));
            assert!(Arc::ptr_eq(&results.outputs[1].table.values, &first.outputs[1].table.values));
        }
        assert_eq!(open.files.sources().len(), 4);
    }

    #[test]
    fn an_impossible_value_gives_its_error_and_spoils_nothing() {
        let (_folder, open) = written(SCENARIO);
        let before = evaluate(&open, Some("1 nF")).ok().unwrap();
        let Err(Failure::Input(errors)) = evaluate(&open, Some("3 furlongs")) else { panic!("it must be refused") };
        assert!(errors[0].cause.contains("furlongs"));
        let after = evaluate(&open, Some("1 nF")).ok().unwrap();
        assert!(Arc::ptr_eq(&after.outputs[0].table.values, &before.outputs[0].table.values));
    }
}
