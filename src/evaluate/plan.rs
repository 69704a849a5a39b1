//! Checks a scenario through and through, and finds the shape and the cost of each output, without evaluating any.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::sync::Arc;

use super::OutputPlan;
use super::job::{Cost, Frequencies, Job, Outline, job};
use super::output_plan::spread;
use super::{Column, limit};
use crate::data::notation::{count, duration};
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::grid::{Axis, Cells, Grid, Survey, survey};
use crate::scenario::model::{Environment, Output};
use crate::scenario::{Diagnostic, Files, Override, Problem, Reader, Scenario, Sweep};

/// In one output.
const MOST_ROWS: usize = 100_000_000;

/// Of one core, for a run or for each of its shards.
const MOST_SECONDS: f64 = 8.0 * 3600.0;

/// Points of the grid that stand for it in sketches, costs and notes.
const MOST_SAMPLES: usize = 64;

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
        let (mut used, mut outputs) = (BTreeSet::new(), Vec::new());
        let mut reached = BTreeSet::new();
        for index in 0..scenario.names("outputs").count() {
            let mut seen = Seen::default();
            let mut found = survey(&scenario, |reader, number| seen.read(&scenario, reader, index, number));
            used.extend(found.trace.parameters.iter().copied());
            reached.extend(found.trace.definitions.iter().copied().filter(|_| seen.first.is_some()));
            problems.append(&mut found.problems);
            outputs.push(seen.into_plan(&scenario, index, found, &mut problems));
        }
        // What no sound output has checked at its frequencies is checked on its own.
        for section in ["terminations", "lines", "environments"] {
            for index in (0..scenario.names(section).count()).filter(|&index| !reached.contains(&(section, index))) {
                let mut found = survey(&scenario, |reader, _| check_alone(&scenario, reader, section, index));
                used.extend(found.trace.parameters);
                problems.append(&mut found.problems);
            }
        }
        check_file_names(&scenario, &mut problems);
        let sound: Vec<&OutputPlan> = outputs.iter().flatten().collect();
        sound.iter().for_each(|output| problems.extend(output.check_presentation(&scenario, &sound)));
        check_work(&sound, shards, &mut problems);
        if problems.iter().any(Problem::is_error) {
            return Err(scenario.files.diagnose(problems));
        }
        let unused = scenario.parameters().iter().enumerate().filter(|(index, _)| !used.contains(index));
        problems.extend(unused.map(|(_, parameter)| {
            Problem::warning(
                parameter.span,
                format!("nothing uses the parameter {}", quoted(&parameter.name)),
                format!("write `${}` where it belongs, or remove it", parameter.name),
            )
        }));
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { name, scenario, outputs: outputs.into_iter().flatten().collect(), warnings: problems })
    }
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

/// What an output has shown at the points read so far.
#[derive(Default)]
struct Seen {
    first: Option<(Output, Outline, Vec<Column>, Option<Axis>)>,
    moving: bool,
    swept_limit: bool,
    failed: bool,
}

impl Seen {
    fn read(&mut self, scenario: &Scenario, reader: &mut Reader, index: usize, number: usize) {
        if number == 0 {
            *self = Self::default();
        }
        let checked = reader.output(index).and_then(|output| self.check(scenario, output, reader));
        self.failed |= checked.is_none() || reader.problems.iter().any(Problem::is_error);
    }

    fn check(&mut self, scenario: &Scenario, output: Output, reader: &mut Reader) -> Option<()> {
        let (job, is_whole) = (job(&output), !reader.problems.iter().any(Problem::is_error));
        let outline = reader.accept(job.outline())?;
        let columns = outline.columns(job.common()).map_err(|problems| reader.problems.extend(problems)).ok();
        let frequency = match (&self.first, &outline.frequencies) {
            (Some((_, first, _, axis)), _) if first.frequencies == outline.frequencies => axis.clone(),
            (_, Frequencies::None) => None,
            (_, Frequencies::Own(own)) => {
                Some(Axis::new("frequency", Dimension::Frequency, Cells::Numbers(own.clone())))
            }
            (_, Frequencies::Scenario) if scenario.frequency_node.is_none() => {
                return reader.accept(Err(Problem::error(
                    job.common().places.whole,
                    "this output needs a `frequency`, and the scenario has none",
                    "add one at the top, like `frequency: {from: 200 MHz, to: 1 GHz, step: 1 MHz}`",
                )));
            }
            (_, Frequencies::Scenario) => {
                Some(Axis::of("frequency", scenario.frequency.as_ref()?, Dimension::Frequency))
            }
        };
        if is_whole && job.observer().is_none_or(|observer| !observer.line.wires().is_empty()) {
            verify(job, frequency.as_ref().map_or((0.0, 0.0), |axis| axis.members[0].span()), &mut reader.problems);
        }
        let columns = columns?;
        let Some((first_output, first, first_columns, _)) = &mut self.first else {
            reader.accept(limit::check(job.common(), &columns, frequency.as_ref()))?;
            self.first = Some((output, outline, columns, frequency));
            return Some(());
        };
        let (common, first_common) = (job.common(), super::job::job(first_output).common());
        if !limit::same(common, first_common) {
            self.swept_limit = true;
            reader.accept(limit::check(common, &columns, frequency.as_ref()))?;
        }
        self.moving |= first.inner.first() != outline.inner.first();
        let can_move = |(a, b): (&Axis, &Axis)| {
            a == b
                || (a.len == b.len
                    && matches!((&a.members[..], &b.members[..]), ([a], [b]) if a.is_numeric() && b.is_numeric() && a.dimension == b.dimension))
        };
        let same_axes = first.inner.len() == outline.inner.len()
            && first.inner.iter().zip(&outline.inner).take(1).all(can_move)
            && first.inner.iter().skip(1).eq(outline.inner.iter().skip(1));
        let same_columns = first_columns.len() == columns.len()
            && first_columns
                .iter()
                .zip(&columns)
                .all(|(a, b)| (&a.name, &a.unit, &a.role) == (&b.name, &b.unit, &b.role));
        for (first, column) in first_columns
            .iter_mut()
            .zip(&columns)
            .filter(|(first, column)| first.caption.split(" or ").all(|known| known != column.caption))
        {
            first.caption += &format!(" or {}", column.caption);
        }
        let changed = match () {
            _ if !same_columns => "columns or their units",
            _ if !same_axes || first.frequencies != outline.frequencies || (self.moving && outline.is_sphere) => {
                "number of rows"
            }
            _ if common.looks() != first_common.looks() => "title, chart or measured curves",
            _ => return Some(()),
        };
        let hint = "one table has one shape: give each case an output of its own, use `unit: normalized`, or give a range of positions by `points`";
        reader.accept(Err(Problem::error(
            common.places.whole,
            format!("a swept parameter changes this output's {changed}"),
            hint,
        )))
    }

    fn into_plan(
        self,
        scenario: &Scenario,
        index: usize,
        found: Survey,
        problems: &mut Vec<Problem>,
    ) -> Option<OutputPlan> {
        let (name, span) = scenario.names("outputs").nth(index)?;
        let (_, outline, mut columns, frequency) = self.first.filter(|_| !self.failed)?;
        let swept = found
            .trace
            .parameters
            .iter()
            .filter_map(|&index| Some((index, scenario.parameters()[index].sweep.as_ref()?)));
        let (parameters, mut axes): (Vec<usize>, Vec<Axis>) = swept
            .filter(|(_, sweep)| !matches!(sweep, Sweep::Single(_)))
            .map(|(index, sweep)| (index, Axis::of(&scenario.parameters()[index].name, sweep, Dimension::Number)))
            .unzip();
        let cell_rows = outline.inner.last().filter(|_| outline.last_axis_at_once).map_or(1, |axis| axis.len);
        let (has_frequency, mut inner) = (frequency.is_some(), outline.inner);
        if self.moving {
            columns.insert(0, Column::coordinate(&inner[0].members.remove(0)));
        }
        axes.extend(frequency.into_iter().chain(inner));
        let grid = Grid { axes };
        if grid.rows() > MOST_ROWS {
            let factors: Vec<String> =
                grid.axes.iter().map(|axis| format!("{} of `{}`", count(axis.len as u64), axis.name)).collect();
            let rows = crate::data::notation::short(grid.axes.iter().map(|axis| axis.len as f64).product(), 3);
            let cause = format!(
                "this output would have {rows} rows ({}); the limit is {}",
                factors.join(" × "),
                count(MOST_ROWS as u64)
            );
            problems.push(Problem::error(
                span,
                cause,
                "take fewer points, or tie parameters together in a list of mappings",
            ));
            return None;
        }
        let headings: Vec<&str> =
            grid.members().map(|member| &*member.name).chain(columns.iter().map(|column| &*column.name)).collect();
        for parameter in parameters.iter().map(|&index| &scenario.parameters()[index]) {
            if headings.iter().filter(|heading| **heading == parameter.name).count() > 1 {
                problems.push(Problem::error(
                    parameter.span,
                    format!("the table of {} would have two columns called {}", quoted(name), quoted(&parameter.name)),
                    "rename the parameter",
                ));
            }
        }
        let samples = spread(found.points.len(), MOST_SAMPLES).map(|number| found.points[number].clone()).collect();
        let mut plan = OutputPlan {
            name: name.into(),
            fingerprint: scenario.fingerprint(&found.trace, outline.frequencies == Frequencies::Scenario),
            place: span.into(),
            moving: self.moving,
            swept_limit: self.swept_limit,
            is_sphere: outline.is_sphere,
            cost: Cost::default(),
            grid,
            columns,
            index,
            parameters,
            has_frequency,
            cell_rows,
            samples,
        };
        plan.cost = plan.average_cost(scenario);
        Some(plan)
    }
}

/// Reports what is impossible or doubtful at the ends of the band. Everything that limits a frequency is monotonic.
fn verify(job: &dyn Job, (low, high): (f64, f64), problems: &mut Vec<Problem>) {
    let before = problems.len();
    for frequency in [low, high] {
        problems.extend(job.observer().and_then(|observer| observer.verify(frequency).err()));
        problems.extend(job.environments().iter().filter_map(|environment| environment.field(frequency).err()));
        problems.extend(job.verify(frequency).err());
    }
    if problems.len() == before {
        job.observer().iter().for_each(|observer| observer.line.doubts(low, high, problems));
        job.environments().into_iter().for_each(|environment| Environment::doubts(environment, low, problems));
        problems.extend(job.doubts(high));
    }
}
