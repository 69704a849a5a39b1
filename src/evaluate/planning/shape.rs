//! The shape of the table that an output has for one combination, which all its combinations must share.

use std::sync::Arc;

use crate::cable::SolverCache;
use crate::data::unit::Dimension;
use crate::evaluate::outputs::columns;
use crate::evaluate::outputs::{Evaluator, Job, OutputLayout, prepare};
use crate::evaluate::table::Column;
use crate::grid::{Axis, Cells};
use crate::scenario::model::Output;
use crate::scenario::{Problem, Reader};

pub struct TableShape {
    pub keys: Output,
    pub job: Box<dyn Job>,
    pub layout: OutputLayout,
    pub frequencies: Frequencies,
    /// `None` if the output's `values` or `unit` have errors.
    pub columns: Option<Vec<Column>>,
    keys_of_whole_table: Vec<Option<String>>,
}

/// Where an output's frequencies come from.
#[derive(PartialEq)]
pub enum Frequencies {
    Scenario,
    Own(Arc<[f64]>),
    NotNeeded,
}

impl TableShape {
    /// Reads the output with this index. What is wrong with it goes to the reader.
    pub fn read(reader: &mut Reader, index: usize, cache: &SolverCache) -> Option<Self> {
        let keys = reader.output(index)?;
        let job = reader.accept(prepare(&keys, cache))?;
        let layout = job.layout();
        let frequencies = match job.evaluator() {
            Evaluator::PerFrequency(job) => job.own_frequencies().map_or(Frequencies::Scenario, Frequencies::Own),
            Evaluator::WithoutFrequency(_) => Frequencies::NotNeeded,
        };
        let columns = columns(&layout, keys.common()).map_err(|problems| reader.problems.extend(problems)).ok();
        Some(Self { keys, job, layout, frequencies, columns, keys_of_whole_table: reader.keys_of_whole_table(index)? })
    }

    /// The output's axis of frequencies, if it has one. `of_scenario` is `None` where that is missing or has errors.
    pub fn frequency_axis(&self, of_scenario: Option<&Axis>) -> Option<Axis> {
        match &self.frequencies {
            Frequencies::NotNeeded => None,
            Frequencies::Own(own) => Some(Axis::new("frequency", Dimension::Frequency, Cells::Numbers(own.clone()))),
            Frequencies::Scenario => of_scenario.cloned(),
        }
    }

    /// The inner axis that has other values than in `first`, as positions along a swept length do.
    pub fn moved_axis(&self, first: &Self) -> Option<usize> {
        self.layout.inner_axes.iter().zip(&first.layout.inner_axes).position(|(own, theirs)| own != theirs)
    }

    /// Refuses a shape that does not fit into one table with the `first`.
    pub fn check_fits(&self, first: &Self) -> Result<(), Problem> {
        let changed = if !self.has_columns_of(first) {
            "columns or their units"
        } else if !self.has_rows_of(first) {
            "number of rows"
        } else if self.keys_of_whole_table != first.keys_of_whole_table {
            "title, chart, yield or derived tables"
        } else {
            return Ok(());
        };
        Err(Problem::error(
            self.keys.common().places.whole,
            format!("a swept parameter changes this output's {changed}"),
            "one table has one shape: give each case an output of its own, use `unit: normalized`, or give a range of positions by `points`",
        ))
    }

    fn has_columns_of(&self, first: &Self) -> bool {
        let (Some(own), Some(theirs)) = (&self.columns, &first.columns) else { return true };
        let are_alike = |(a, b): (&Column, &Column)| a.name == b.name && a.unit == b.unit && a.role == b.role;
        own.len() == theirs.len() && own.iter().zip(theirs).all(are_alike)
    }

    fn has_rows_of(&self, first: &Self) -> bool {
        let own = &self.layout.inner_axes;
        let theirs = &first.layout.inner_axes;
        if self.frequencies != first.frequencies || self.layout.cells != first.layout.cells || own.len() != theirs.len()
        {
            return false;
        }
        let Some(moved) = self.moved_axis(first) else { return true };
        !self.layout.is_sphere() && can_move(&own[moved], &theirs[moved]) && own[moved + 1..] == theirs[moved + 1..]
    }
}

/// Whether two axes differ only in their numbers, so that a column can say where each row lies.
fn can_move(a: &Axis, b: &Axis) -> bool {
    let ([of_a], [of_b]) = (&a.members[..], &b.members[..]) else { return false };
    a.len == b.len && of_a.is_numeric() && of_b.is_numeric() && of_a.dimension == of_b.dimension
}
