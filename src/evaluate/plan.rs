//! Checks a scenario through and through, and finds the shape and the cost of each output, without evaluating any.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::sync::Arc;

use super::job::{Cost, Frequencies, Job, Outline, job};
use super::{Column, Drawing, Role, envelope, limit, measured};
use crate::data::notation::{count, duration};
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::grid::{Axis, Cells, Grid, Survey, survey};
use crate::scenario::model::{Environment, Output};
use crate::scenario::{Diagnostic, Files, Override, Place, Problem, Reader, Scenario, Sweep};

/// In one output.
const MOST_ROWS: usize = 100_000_000;

/// Of one core, for a run or for each of its shards.
const MOST_SECONDS: f64 = 100.0 * 3600.0;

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

pub struct OutputPlan {
    pub name: String,
    pub grid: Grid,
    pub columns: Vec<Column>,
    /// The same for two outputs only if their values are.
    pub fingerprint: String,
    pub(super) index: usize,
    pub(super) place: Place,
    /// The parameter of each of the grid's first axes.
    pub(super) parameters: Vec<usize>,
    pub(super) has_frequency: bool,
    /// Rows in a cell.
    pub(super) cell_rows: usize,
    /// The first inner axis differs between combinations, so a column says where each row lies.
    pub(super) moving: bool,
    /// The limit differs between combinations.
    pub(super) swept_limit: bool,
    pub(super) is_sphere: bool,
    pub(super) cost: Cost,
    pub(super) samples: Vec<Vec<usize>>,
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
        let Some((first_output, first, first_columns, _)) = &self.first else {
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

/// Up to `most` indices below `len`, evenly spaced, with the first and the last.
pub(super) fn spread(len: usize, most: usize) -> impl Iterator<Item = usize> {
    let taken = len.min(most);
    (0..taken).map(move |step| step * (len - 1) / (taken.max(2) - 1))
}

impl OutputPlan {
    /// The output with its parameters at `point`.
    pub(super) fn read(&self, scenario: &Scenario, point: &[usize]) -> Result<Output, Vec<Problem>> {
        let mut reader = scenario.reader(point);
        let output = reader.output(self.index);
        reader.problems.retain(Problem::is_error);
        output.filter(|_| reader.problems.is_empty()).ok_or(reader.problems)
    }

    /// The output at each of the points that stand for its grid. They have all been checked.
    pub(super) fn sampled(&self, scenario: &Scenario) -> impl Iterator<Item = Output> {
        self.samples.iter().filter_map(|point| self.read(scenario, point).ok())
    }

    /// The index of every parameter of the scenario in a row.
    pub(super) fn point(&self, scenario: &Scenario, row: usize) -> Vec<usize> {
        let mut point = vec![0; scenario.parameters().len()];
        self.parameters.iter().enumerate().for_each(|(axis, &parameter)| point[parameter] = self.grid.index(row, axis));
        point
    }

    pub(super) fn frequency_axis(&self) -> Option<&Axis> {
        self.has_frequency.then(|| &self.grid.axes[self.parameters.len()])
    }

    /// Up to `most` frequencies from across the band; 0 for an output that needs none.
    pub(super) fn frequencies(&self, most: usize) -> Vec<f64> {
        self.frequency_axis()
            .map_or(vec![0.0], |axis| spread(axis.len, most).map(|index| axis.members[0].number(index)).collect())
    }

    /// Rows for one combination of the parameters.
    pub(super) fn combination_rows(&self) -> usize {
        self.grid.axes[self.parameters.len()..].iter().map(|axis| axis.len).product()
    }

    pub fn cells(&self) -> usize {
        self.grid.rows() / self.cell_rows
    }

    /// Values in a cell.
    pub fn cell_values(&self) -> usize {
        self.cell_rows * self.columns.len()
    }

    fn average_cost(&self, scenario: &Scenario) -> Cost {
        let (mut total, mut terms, frequencies) = (Cost::default(), 0.0, self.frequencies(9));
        for output in self.sampled(scenario) {
            for cost in frequencies.iter().map(|&frequency| job(&output).cost(frequency)) {
                let (each, shared) = (total.each + cost.each, total.shared + cost.shared);
                total = Cost {
                    each,
                    shared,
                    together: total.together.max(cost.together),
                    samples: total.samples.max(cost.samples),
                };
                terms += 1.0;
            }
        }
        let reading = 4000.0 * self.cell_rows as f64 / self.combination_rows() as f64;
        Cost {
            each: total.each / terms + reading + 60.0 * self.cell_values() as f64,
            shared: total.shared / terms,
            ..total
        }
    }

    /// An estimate of the time on one core.
    pub fn seconds(&self) -> f64 {
        1e-9 * (self.cost.each * self.cells() as f64
            + self.cost.shared * self.cells().div_ceil(self.chunk_cells()) as f64)
    }

    /// An estimate of the bytes that its files take.
    pub fn bytes(&self) -> f64 {
        let width = |member: &crate::grid::Member| match &member.cells {
            Cells::Words(words) => words[0].len() + 1,
            Cells::Range(range) => crate::data::notation::number(range.value(range.len / 3)).len() + 1,
            Cells::Numbers(numbers) => crate::data::notation::number(numbers[numbers.len() / 3]).len() + 1,
        };
        let written = self.columns.iter().filter(|column| column.role != Role::Internal).count();
        self.grid.rows() as f64 * (self.grid.members().map(width).sum::<usize>() + 15 * written) as f64 + 1e5
    }

    /// What is wrong with the keys that refer to the finished grid, or to other outputs.
    fn check_presentation(&self, scenario: &Scenario, all: &[&OutputPlan]) -> Vec<Problem> {
        let Some(output) = self.sampled(scenario).next() else { return Vec::new() };
        let (common, mut problems) = (job(&output).common(), Vec::new());
        match Drawing::new(self, common.chart.as_ref()) {
            Ok(drawing) => common
                .measured
                .iter()
                .flat_map(|all| &all.0)
                .for_each(|curve| measured::check(curve, self, &drawing, &mut problems)),
            Err(problem) => problems.push(problem),
        }
        problems.extend(
            common.chart.iter().filter_map(|chart| super::drawing::check_companions(self, chart, scenario, all).err()),
        );
        problems.extend(common.envelope.iter().filter_map(|keys| envelope::axes(keys, self).err()));
        problems
    }

    /// The column of one of the output's values.
    pub(super) fn column_of(
        columns: &[Column],
        value: Option<&crate::scenario::At<crate::scenario::model::Value>>,
    ) -> Result<usize, Problem> {
        let mut curves = columns.iter().enumerate().filter(|(_, column)| column.role == Role::Curve);
        let Some(value) = value else { return Ok(curves.next().map_or(0, |(index, _)| index)) };
        let names = curves.clone().map(|(_, column)| column.name.as_str());
        let unlisted = || {
            Problem::error(
                value.place,
                format!("{} is not among this output's `values`", quoted(&value.name)),
                crate::scenario::choices(&value.name, names),
            )
        };
        curves.find(|(_, column)| column.name == value.name).map(|(index, _)| index).ok_or_else(unlisted)
    }
}
