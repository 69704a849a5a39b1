//! One output's grid and columns, and how it is read and what it costs at a row.

use std::ops::Range;

use super::job::{Cost, job};
use super::{ChartPlan, Column, Role, Table, envelope, overlays};
use crate::data::quoted;
use crate::grid::{Axis, Cells, Combinations, Grid, Member, evenly_spaced};
use crate::scenario::model::Output;
use crate::scenario::{Problem, Scenario, TextPlace};

pub struct OutputPlan {
    pub name: String,
    pub grid: Grid,
    pub columns: Vec<Column>,
    /// The same for two outputs only if their values are.
    pub fingerprint: String,
    pub(super) index: usize,
    pub(super) place: TextPlace,
    /// Their axes are the grid's first.
    pub(super) combinations: Combinations,
    pub(super) has_frequency: bool,
    /// Rows in a cell.
    pub(super) cell_rows: usize,
    /// The first inner axis differs between combinations, so a column says where each row lies.
    pub(super) moving: bool,
    /// Columns of one name and unit differ between combinations, as those of a voltage and of its square in dBµV do.
    pub(super) columns_vary: bool,
    /// Whether any combination has a limit, an error estimate or findings of its own.
    pub(super) needs_review: bool,
    /// The lowest frequency from which a line's model does not hold.
    pub(super) doubtful_above: Option<f64>,
    /// What the table holds, in the wordings of its combinations.
    pub(super) subjects: Vec<String>,
    pub(super) is_sphere: bool,
    pub(super) cost: Cost,
    /// The combinations from which the cost is estimated and the set-up is sketched.
    pub(super) samples: Vec<usize>,
}

/// An output with its parameters at one combination of their values.
pub(super) struct Combination {
    pub number: usize,
    pub output: Output,
    /// Where its rows lie on the first inner axis, if that differs between combinations.
    pub moving: Option<Member>,
    /// Its own columns, if those differ between combinations.
    columns: Option<Vec<Column>>,
}

impl OutputPlan {
    pub(super) fn combination(&self, scenario: &Scenario, number: usize) -> Result<Combination, Vec<Problem>> {
        let point = self.combinations.point(number);
        let mut reader = scenario.reader(&point);
        let output = reader.output(self.index);
        reader.problems.retain(Problem::is_error);
        let output = output.filter(|_| reader.problems.is_empty()).ok_or(reader.problems)?;
        let mut combination = Combination { number, output, moving: None, columns: None };
        if self.moving || self.columns_vary {
            let job = job(&combination.output);
            let mut outline = job.outline().map_err(|problem| vec![problem])?;
            let mut columns = outline.columns(job.common())?;
            if self.moving {
                combination.moving = outline.inner.swap_remove(0).members.pop();
                columns.insert(0, self.columns[0].clone());
            }
            combination.columns = Some(columns);
        }
        Ok(combination)
    }

    pub(super) fn columns_of<'a>(&'a self, combination: &'a Combination) -> &'a [Column] {
        combination.columns.as_ref().unwrap_or(&self.columns)
    }

    pub(super) fn rows_of(&self, combination: &Combination) -> Range<usize> {
        combination.number * self.combination_rows()..(combination.number + 1) * self.combination_rows()
    }

    /// The part of the whole `table` that a run of this combination alone would give.
    pub(super) fn table_of(&self, combination: &Combination, table: &Table) -> std::io::Result<Table> {
        let grid = Grid { axes: self.grid.axes[self.parameter_axes()..].to_vec() };
        let values = table.read(self.rows_of(combination))?.into_owned();
        Ok(Table::in_memory(self.name.clone(), grid, self.columns_of(combination).to_vec(), values))
    }

    /// The output for each of its sample of combinations.
    pub(super) fn sampled(&self, scenario: &Scenario) -> impl Iterator<Item = Output> {
        self.samples.iter().filter_map(|&number| Some(self.combination(scenario, number).ok()?.output))
    }

    /// How many of the grid's first axes are those of parameters.
    pub(super) fn parameter_axes(&self) -> usize {
        self.combinations.parameters.len()
    }

    pub(super) fn frequency_axis(&self) -> Option<&Axis> {
        self.has_frequency.then(|| &self.grid.axes[self.parameter_axes()])
    }

    /// Up to `most` frequencies from across the band; 0 for an output that needs none.
    pub(super) fn frequencies(&self, most: usize) -> Vec<f64> {
        self.frequency_axis().map_or(vec![0.0], |axis| {
            evenly_spaced(axis.len, most).map(|index| axis.members[0].number(index)).collect()
        })
    }

    /// Rows for one combination of the parameters.
    pub(super) fn combination_rows(&self) -> usize {
        self.grid.axes[self.parameter_axes()..].iter().map(|axis| axis.len).product()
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
        match ChartPlan::new(self, common.chart.as_ref()) {
            Ok(drawing) => drop(overlays::measured_curves(self, scenario, &drawing, &mut problems)),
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
        value: Option<&crate::scenario::At<crate::scenario::model::RequestedValue>>,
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
