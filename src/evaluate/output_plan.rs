//! One output's grid and columns, and how it is read and what it costs at a row.

use super::job::{Cost, job};
use super::{Column, Drawing, Role, envelope, measured};
use crate::data::quoted;
use crate::grid::{Axis, Cells, Grid};
use crate::scenario::model::Output;
use crate::scenario::{Place, Problem, Scenario};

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

    pub(super) fn average_cost(&self, scenario: &Scenario) -> Cost {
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
        // Costs count the inner loops; the benchmark jobs take this much more as a whole.
        const OVERHEAD: f64 = 1.7;
        let chunks = self.cells().div_ceil(self.chunk_cells());
        OVERHEAD * 1e-9 * (self.cost.each * self.cells() as f64 + self.cost.shared * chunks as f64)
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
    pub(super) fn check_presentation(&self, scenario: &Scenario, all: &[&OutputPlan]) -> Vec<Problem> {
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
