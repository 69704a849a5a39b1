//! Checks a scenario through and through, and finds the shape and the cost of each output, without evaluating any.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::sync::Arc;

use super::idle_keys::KeyEffects;
use super::inspection::Inspection;
use super::job::{Cost, Frequencies};
use super::{Column, OutputPlan, Scale};
use crate::data::notation::{count, duration};
use crate::data::quoted;
use crate::grid::{Grid, Visit, survey};
use crate::scenario::{Caveat, Diagnostic, Files, Override, Problem, Reader, Scenario, Span, Trace};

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
    pub scenario: Scenario,
    pub outputs: Vec<OutputPlan>,
    pub warnings: Vec<Problem>,
}

impl Plan {
    /// The plan for a run in as many `shards`, or all that is wrong with the scenario.
    pub fn check(
        path: &Path,
        overrides: &[Override],
        files: Arc<Files>,
        shards: usize,
    ) -> Result<Self, Vec<Diagnostic>> {
        let mut problems = Vec::new();
        let scenario = Scenario::load(path, overrides, files, &mut problems)?;
        let mut inspections: Vec<Inspection> = (0..scenario.names("outputs").count())
            .map(|index| Inspection::of(&scenario, index, Trace::default(), MOST_CHECKED_AT_ONCE))
            .collect();
        loop {
            let mut problems = problems.clone();
            let outputs = assemble(&scenario, &inspections, shards, &mut problems);
            if problems.iter().any(Problem::is_error) {
                return Err(scenario.files.diagnose(problems));
            }
            if inspections.iter().all(|inspection| inspection.survey.is_complete) {
                let mut key_effects = KeyEffects::default();
                inspections.into_iter().for_each(|inspection| key_effects.append(inspection.survey.tally.key_effects));
                problems.extend(key_effects.warnings());
                let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
                return Ok(Self { name, scenario, outputs, warnings: problems });
            }
            for (index, inspection) in inspections.iter_mut().enumerate().filter(|(_, it)| !it.survey.is_complete) {
                *inspection = Inspection::of(&scenario, index, inspection.survey.trace.clone(), MOST_ROWS);
            }
        }
    }
}

/// The plans of the sound outputs. Adds the problems of all, and those of the scenario as a whole.
fn assemble(
    scenario: &Scenario,
    inspections: &[Inspection],
    shards: usize,
    problems: &mut Vec<Problem>,
) -> Vec<OutputPlan> {
    let mut caveats = Vec::new();
    let mut outputs = Vec::new();
    let mut used_parameters = BTreeSet::new();
    let mut checked_definitions = BTreeSet::new();
    for (index, inspection) in inspections.iter().enumerate() {
        let survey = &inspection.survey;
        used_parameters.extend(survey.trace.parameters.iter().copied());
        if inspection.first.is_some() {
            checked_definitions.extend(survey.trace.definitions.iter().copied());
        }
        caveats.extend_from_slice(&survey.problems);
        outputs.extend(plan_output(scenario, index, inspection, problems));
    }
    // What no output has checked at its frequencies is checked on its own.
    for section in ["terminations", "lines", "environments"] {
        for index in (0..scenario.names(section).count()).filter(|&it| !checked_definitions.contains(&(section, it))) {
            let check = |visit: Visit<()>| check_alone(scenario, visit.reader, section, index);
            let survey = survey(scenario, Trace::default(), MOST_CHECKED_AT_ONCE, check);
            used_parameters.extend(survey.trace.parameters);
            caveats.extend(survey.problems);
        }
    }
    problems.extend(Caveat::worst_first(caveats));
    check_file_names(scenario, problems);
    let sound: Vec<&OutputPlan> = outputs.iter().collect();
    for output in &sound {
        problems.extend(output.check_presentation(scenario, &sound));
    }
    check_work(&sound, shards, problems);
    if !problems.iter().any(Problem::is_error) {
        let unused = scenario.parameters().iter().enumerate().filter(|(index, _)| !used_parameters.contains(index));
        problems.extend(unused.map(|(_, parameter)| {
            Problem::warning(
                parameter.span,
                format!("nothing uses the parameter {}", quoted(&parameter.name)),
                format!("write `${}` where it belongs, or remove it", parameter.name),
            )
        }));
    }
    outputs
}

fn check_alone(scenario: &Scenario, reader: &mut Reader, section: &'static str, index: usize) {
    if section != "lines" {
        return reader.check_definition(section, index);
    }
    let frequency = scenario.frequency.as_ref().map(|sweep| sweep.quantity(0).value);
    if let Some((line, frequency)) = reader.line(index).zip(frequency) {
        // Data that does not cover the scenario's frequencies does no harm in a line that nothing uses.
        let covered = line.wires().iter().flat_map(|wire| wire.1).all(|load| load.check(frequency).is_ok());
        reader.problems.extend(line.at(frequency).err().filter(|_| covered));
    }
}

/// An output's name becomes that of its files, on any system.
fn check_file_names(scenario: &Scenario, problems: &mut Vec<Problem>) {
    let mut known = HashMap::new();
    for (name, span) in scenario.names("outputs") {
        let lower = name.to_lowercase();
        let is_device = ["con", "prn", "aux", "nul"].contains(&&*lower)
            || ["com", "lpt"]
                .iter()
                .any(|port| lower.strip_prefix(port).is_some_and(|rest| rest.len() == 1 && rest.parse::<u8>().is_ok()));
        if is_device {
            problems.push(Problem::error(
                span,
                format!("Windows allows no file called {}", quoted(name)),
                "choose another name",
            ));
        } else if let Some(other) = known.insert(lower, name) {
            problems.push(Problem::error(
                span,
                format!("{} and {} would be one file on Windows and macOS", quoted(name), quoted(other)),
                "rename one of the two",
            ));
        }
    }
}

fn check_work(outputs: &[&OutputPlan], shards: usize, problems: &mut Vec<Problem>) {
    let seconds: f64 = outputs.iter().map(|output| output.seconds()).sum();
    let largest = outputs.iter().max_by(|a, b| a.seconds().total_cmp(&b.seconds()));
    if let Some(largest) = largest.filter(|_| seconds > MOST_SECONDS * shards as f64) {
        let cause = format!(
            "the work is estimated at {} of one core; the limit is {} for each shard",
            duration(seconds),
            duration(MOST_SECONDS)
        );
        let hint = format!(
            "take fewer rows, positions, waves or orientations, or split the run with `--shard I/{}`",
            (seconds / MOST_SECONDS).ceil()
        );
        problems.push(Problem::error(largest.place, cause, hint));
    }
}

/// The plan of the output with this index, unless it has errors.
fn plan_output(
    scenario: &Scenario,
    index: usize,
    inspection: &Inspection,
    problems: &mut Vec<Problem>,
) -> Option<OutputPlan> {
    let (name, span) = scenario.names("outputs").nth(index)?;
    let survey = &inspection.survey;
    let traits = &survey.tally;
    let first = inspection.first.as_ref().filter(|_| !traits.has_errors)?;
    let outline = &first.outline;
    let mut columns = shared_columns(first.columns.clone()?, &traits.other_columns);
    let mut inner = outline.inner.clone();
    if traits.has_moving_axis {
        columns.insert(0, Column::coordinate(&inner[0].members.remove(0)));
    }
    let parameter_axes = survey.combinations.grid.axes.iter().cloned();
    let grid = Grid { axes: parameter_axes.chain(inspection.frequencies.clone()).chain(inner).collect() };
    if grid.rows() > MOST_ROWS {
        problems.push(too_many_rows(&grid, span));
        return None;
    }
    let headings: Vec<&str> =
        grid.members().map(|member| &*member.name).chain(columns.iter().map(|column| &*column.name)).collect();
    for parameter in survey.combinations.parameters.iter().map(|&index| &scenario.parameters()[index]) {
        if headings.iter().filter(|heading| **heading == parameter.name).count() > 1 {
            problems.push(Problem::error(
                parameter.span,
                format!("the table of {} would have two columns called {}", quoted(name), quoted(&parameter.name)),
                "rename the parameter",
            ));
        }
    }
    let samples: BTreeSet<usize> =
        survey.combinations.sample().into_iter().chain(traits.first_uses.values().copied()).collect();
    let mut plan = OutputPlan {
        name: name.into(),
        fingerprint: scenario.fingerprint(&survey.trace, outline.frequencies == Frequencies::Scenario),
        place: span.into(),
        combinations: survey.combinations.clone(),
        has_frequency: inspection.frequencies.is_some(),
        cell_rows: outline.inner.last().filter(|_| outline.last_axis_at_once).map_or(1, |axis| axis.len),
        moving: traits.has_moving_axis,
        columns_vary: !traits.other_columns.is_empty(),
        needs_review: traits.needs_review,
        doubtful_above: traits.doubtful_above,
        subjects: traits.subjects.iter().chain([&traits.last_subject]).cloned().collect(),
        is_sphere: outline.is_sphere,
        cost: Cost::default(),
        samples: samples.into_iter().collect(),
        grid,
        columns,
        index,
    };
    plan.cost = plan.average_cost(scenario);
    Some(plan)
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
    let rows = crate::data::notation::short(grid.axes.iter().map(|axis| axis.len as f64).product(), 3);
    let cause = format!(
        "this output would have {rows} rows ({}); the limit is {}",
        factors.join(" × "),
        count(MOST_ROWS as u64)
    );
    Problem::error(output, cause, "take fewer points, or tie parameters together in a list of mappings")
}
