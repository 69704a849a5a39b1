//! The plan of a whole scenario, and the checks that concern more than one output.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::inspection::{Frequencies, Inspection, band_of};
use super::output_plan::OutputPlan;
use super::presentation::presentation_problems;
use super::slips::KeyEffects;
use crate::cable::{BuiltLine, SolverCache};
use crate::data::notation::{count, duration, short};
use crate::data::quoted;
use crate::evaluate::outputs::Cost;
use crate::evaluate::table::{Column, Scale};
use crate::grid::{Grid, Visit, survey};
use crate::scenario::model::NamedLine;
use crate::scenario::{Caveat, Diagnostic, Problem, Reader, Scenario, SectionName, Span, Trace, scenario_name};

/// In one output.
const MOST_ROWS: usize = 100_000_000;

/// Of one core, for a run or for each of its shards.
const MOST_SECONDS: f64 = 8.0 * 3600.0;

/// An output with more combinations is first checked by a sample, so that one beyond the limits is refused at once.
const MOST_CHECKED_AT_ONCE: usize = 4096;

/// A scenario without errors.
pub struct Plan {
    /// The scenario file's stem.
    pub name: String,
    pub scenario: Arc<Scenario>,
    pub outputs: Vec<OutputPlan>,
    pub warnings: Vec<Problem>,
}

impl Plan {
    /// The plan, or all that is wrong with the `scenario` together with the problems of its text. The limit on work is for
    /// each of so many `shards`.
    pub fn check(
        scenario: Arc<Scenario>,
        problems_of_text: &[Problem],
        shards: usize,
        cache: &SolverCache,
    ) -> Result<Self, Vec<Diagnostic>> {
        let planner = Planner { scenario: &scenario, shards, cache };
        let mut inspections: Vec<Inspection> = (0..scenario.names(SectionName::Outputs).count())
            .map(|index| Inspection::of(&scenario, index, Trace::default(), MOST_CHECKED_AT_ONCE, cache))
            .collect();
        loop {
            let mut problems = problems_of_text.to_vec();
            let outputs = planner.plan_outputs(&inspections, &mut problems);
            if problems.iter().any(Problem::is_error) {
                return Err(scenario.files.diagnose(problems));
            }
            if inspections.iter().all(|inspection| inspection.survey.is_complete) {
                let name = scenario_name(&scenario.texts[0].path);
                return Ok(Self { name, scenario: scenario.clone(), outputs, warnings: problems });
            }
            for (index, inspection) in inspections.iter_mut().enumerate().filter(|(_, it)| !it.survey.is_complete) {
                *inspection = Inspection::of(&scenario, index, inspection.survey.trace.clone(), MOST_ROWS, cache);
            }
        }
    }
}

struct Planner<'a> {
    scenario: &'a Arc<Scenario>,
    shards: usize,
    cache: &'a SolverCache,
}

impl Planner<'_> {
    /// The plans of the outputs without errors. Adds the problems of all, and those of the scenario as a whole.
    fn plan_outputs(&self, inspections: &[Inspection], problems: &mut Vec<Problem>) -> Vec<OutputPlan> {
        let of_whole_text = problems.clone();
        let mut caveats = Vec::new();
        let mut outputs = Vec::new();
        let mut used = Trace::default();
        let mut key_effects = KeyEffects::default();
        for (index, inspection) in inspections.iter().enumerate() {
            let survey = &inspection.survey;
            used.parameters.extend(&survey.trace.parameters);
            if inspection.first.is_some() {
                used.definitions.extend(&survey.trace.definitions);
            }
            key_effects.append(&survey.tally.key_effects);
            caveats.extend_from_slice(&survey.problems);
            outputs.extend(self.plan_output(index, inspection, problems));
        }
        caveats.extend(self.check_unused_definitions(&mut used));
        problems.extend(Caveat::worst_first(caveats));
        check_file_names(self.scenario, problems);
        for index in 0..outputs.len() {
            let of_presentation = presentation_problems(&outputs[index], &outputs);
            let output = &mut outputs[index];
            output.warnings.extend(of_whole_text.iter().chain(&of_presentation).cloned());
            output.warnings.extend(key_effects.warnings_among(&inspections[output.index].survey.tally.key_effects));
            problems.extend(of_presentation);
        }
        problems.extend(too_much_work(&outputs, self.shards));
        // After an error, the reading may have stopped short of what uses a parameter or a key.
        if !problems.iter().any(Problem::is_error) {
            problems.extend(unused_parameters(self.scenario, &used.parameters));
            problems.extend(key_effects.warnings_among(&key_effects));
        }
        outputs
    }

    /// Checks what no output has checked at its frequencies, and adds the parameters that it uses.
    fn check_unused_definitions(&self, used: &mut Trace) -> Vec<Caveat> {
        let mut caveats = Vec::new();
        for section in SectionName::SHARED {
            for index in 0..self.scenario.names(section).count() {
                if !used.definitions.contains(&(section, index)) {
                    let check = |visit: Visit<()>| self.check_alone(visit.reader, section, index);
                    let survey = survey(self.scenario, Trace::default(), MOST_CHECKED_AT_ONCE, check);
                    used.parameters.extend(survey.trace.parameters);
                    caveats.extend(survey.problems);
                }
            }
        }
        caveats
    }

    fn check_alone(&self, reader: &mut Reader, section: SectionName, index: usize) {
        if section != SectionName::Lines {
            return reader.check_definition(section, index);
        }
        let line = NamedLine::at_index(index, reader);
        if let Some((line, frequencies)) = line.zip(self.scenario.frequency.as_ref()) {
            reader.problems.extend(BuiltLine::new(&line, self.cache).at(frequencies.quantity(0).value).err());
        }
    }

    /// The plan of the output with this index, unless it has errors.
    fn plan_output(&self, index: usize, inspection: &Inspection, problems: &mut Vec<Problem>) -> Option<OutputPlan> {
        let (name, span) = self.scenario.names(SectionName::Outputs).nth(index)?;
        let survey = &inspection.survey;
        let over_all = &survey.tally;
        let first = inspection.first.as_ref().filter(|_| !over_all.has_errors)?;
        let mut columns = shared_columns(first.columns.clone()?, &over_all.other_columns);
        let mut inner_axes = first.layout.inner_axes.clone();
        if let Some(axis) = over_all.moving_axis {
            columns.insert(0, Column::coordinate(&inner_axes[axis].members.remove(0)));
        }
        let parameter_axes = survey.combinations.grid.axes.iter().cloned();
        let grid = Grid { axes: parameter_axes.chain(inspection.frequencies.clone()).chain(inner_axes).collect() };
        if grid.rows() > MOST_ROWS {
            problems.push(too_many_rows(&grid, span));
            return None;
        }
        let samples: BTreeSet<usize> =
            survey.combinations.sample().into_iter().chain(over_all.first_uses.values().copied()).collect();
        let mut plan = OutputPlan {
            name: name.into(),
            fingerprint: self.scenario.fingerprint(&survey.trace, first.frequencies == Frequencies::Scenario),
            place: span.into(),
            warnings: survey.problems.iter().map(|caveat| caveat.problem.clone()).collect(),
            combinations: survey.combinations.clone(),
            band: inspection.frequencies.as_ref().map(band_of),
            listed_frequencies: Default::default(),
            cell_rows: first.layout.cell_rows(),
            moving_axis: over_all.moving_axis,
            columns_vary: !over_all.other_columns.is_empty(),
            needs_review: over_all.needs_review,
            end_of_line_theory: over_all.end_of_line_theory,
            is_sphere: first.layout.is_sphere(),
            cost: Cost::default(),
            samples: samples.into_iter().collect(),
            scenario: self.scenario.clone(),
            cache: self.cache.clone(),
            grid,
            columns,
            index,
        };
        plan.cost = plan.average_cost();
        problems.extend(repeated_headings(&plan));
        Some(plan)
    }
}

fn unused_parameters(scenario: &Scenario, used: &BTreeSet<usize>) -> Vec<Problem> {
    let mut warnings = Vec::new();
    for (index, parameter) in scenario.parameters().iter().enumerate().filter(|(index, _)| !used.contains(index)) {
        if scenario.trials().is_some_and(|trials| trials.parameter == index) {
            warnings.push(Problem::warning(
                parameter.span,
                "nothing is random, so `trials` has no effect",
                "use a random parameter or a `lay`, or remove it",
            ));
            continue;
        }
        let cause = format!("nothing uses the parameter {}", quoted(&parameter.name));
        let hint = format!("write `${}` where it belongs, or remove it", parameter.name);
        warnings.push(Problem::warning(parameter.span, cause, hint));
    }
    warnings
}

/// Refuses a swept parameter that is named like another of the table's columns.
fn repeated_headings(output: &OutputPlan) -> Vec<Problem> {
    let of_axes = output.grid.members().map(|member| member.name.as_str());
    let headings: Vec<&str> = of_axes.chain(output.columns.iter().map(|column| column.name.as_str())).collect();
    let mut errors = Vec::new();
    let has_column = |name: &str| {
        output.grid.axes[..output.parameter_axes()]
            .iter()
            .flat_map(|axis| &axis.members)
            .any(|member| member.name == name)
    };
    for parameter in output.scenario.parameters().iter().filter(|parameter| has_column(&parameter.name)) {
        if headings.iter().filter(|heading| **heading == parameter.name).count() > 1 {
            let cause = format!(
                "the table of {} would have two columns called {}",
                quoted(&output.name),
                quoted(&parameter.name)
            );
            errors.push(Problem::error(parameter.span, cause, "rename the parameter"));
        }
    }
    errors
}

/// An output's name becomes that of its files, on any system.
fn check_file_names(scenario: &Scenario, problems: &mut Vec<Problem>) {
    let mut known = HashMap::new();
    for (name, span) in scenario.names(SectionName::Outputs) {
        let lower = name.to_lowercase();
        if is_windows_device(&lower) {
            let cause = format!("Windows allows no file called {}", quoted(name));
            problems.push(Problem::error(span, cause, "choose another name"));
        } else if let Some(other) = known.insert(lower, name) {
            let cause = format!("{} and {} would be one file on Windows and macOS", quoted(name), quoted(other));
            problems.push(Problem::error(span, cause, "rename one of the two"));
        }
    }
}

fn is_windows_device(lower_case: &str) -> bool {
    let is_numbered = |port: &&str| matches!(lower_case.strip_prefix(port).map(str::as_bytes), Some([b'0'..=b'9']));
    ["con", "prn", "aux", "nul"].contains(&lower_case) || ["com", "lpt"].iter().any(is_numbered)
}

fn too_much_work(outputs: &[OutputPlan], shards: usize) -> Option<Problem> {
    let seconds: f64 = outputs.iter().map(OutputPlan::seconds).sum();
    if seconds <= MOST_SECONDS * shards as f64 {
        return None;
    }
    let largest = outputs.iter().max_by(|a, b| a.seconds().total_cmp(&b.seconds()))?;
    let cause = format!(
        "the work is estimated at {} of one core; the limit is {} for each shard",
        duration(seconds),
        duration(MOST_SECONDS)
    );
    let shards_needed = (seconds / MOST_SECONDS).ceil();
    let hint =
        format!("take fewer rows, positions, waves or orientations, or split the run with `--shard I/{shards_needed}`");
    Some(Problem::error(largest.place, cause, hint))
}

/// The columns of the whole table, whose captions name all that the combinations put into them.
fn shared_columns(mut columns: Vec<Column>, of_other_combinations: &[Vec<Column>]) -> Vec<Column> {
    for others in of_other_combinations {
        for (column, other) in columns.iter_mut().zip(others) {
            if column.caption.split(" or ").all(|known| known != other.caption) {
                column.caption += &format!(" or {}", other.caption);
            }
            // Where magnitudes and squares share a column, `diff` takes the stricter of the two scales.
            if other.scale == Scale::Magnitude {
                column.scale = other.scale;
            }
        }
    }
    columns
}

fn too_many_rows(grid: &Grid, output: Span) -> Problem {
    let factors: Vec<String> =
        grid.axes.iter().map(|axis| format!("{} of `{}`", count(axis.len as u64), axis.name)).collect();
    let rows = short(grid.axes.iter().map(|axis| axis.len as f64).product(), 3);
    let cause = format!(
        "this output would have {rows} rows ({}); the limit is {}",
        factors.join(" × "),
        count(MOST_ROWS as u64)
    );
    Problem::error(output, cause, "take fewer points, or tie parameters together in a list of mappings")
}
