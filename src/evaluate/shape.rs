//! The shape of the table that an output has for one combination, which all its combinations must share.

use super::Column;
use super::job::{Frequencies, Outline, job};
use crate::data::unit::Dimension;
use crate::grid::{Axis, Cells};
use crate::scenario::model::Output;
use crate::scenario::{Problem, Reader, Scenario};

pub(super) struct Shape {
    pub output: Output,
    pub outline: Outline,
    /// `None` if the output's `values` or `unit` have errors.
    pub columns: Option<Vec<Column>>,
    keys_of_whole_table: Vec<Option<String>>,
}

impl Shape {
    /// Reads the output with this index. What is wrong with it goes to the reader.
    pub fn read(reader: &mut Reader, index: usize) -> Option<Self> {
        let output = reader.output(index)?;
        let outline = reader.accept(job(&output).outline())?;
        let columns = outline.columns(job(&output).common()).map_err(|problems| reader.problems.extend(problems)).ok();
        Some(Self { output, outline, columns, keys_of_whole_table: reader.keys_of_whole_table(index)? })
    }

    /// The output's axis of frequencies, if it has one. `of_scenario` is `None` where that could not be read.
    pub fn frequency_axis(&self, of_scenario: Option<&Axis>) -> Option<Axis> {
        match &self.outline.frequencies {
            Frequencies::None => None,
            Frequencies::Own(own) => Some(Axis::new("frequency", Dimension::Frequency, Cells::Numbers(own.clone()))),
            Frequencies::Scenario => of_scenario.cloned(),
        }
    }

    /// Refuses an output that needs the scenario's frequencies if it has none.
    pub fn check_frequency(&self, scenario: &Scenario) -> Result<(), Problem> {
        if self.outline.frequencies == Frequencies::Scenario && scenario.frequency_node.is_none() {
            return Err(Problem::error(
                job(&self.output).common().places.whole,
                "this output needs a `frequency`, and the scenario has none",
                "add one at the top, like `frequency: {from: 200 MHz, to: 1 GHz, step: 1 MHz}`",
            ));
        }
        Ok(())
    }

    /// Whether the first of the output's own axes has other values than in `first`, as positions on a swept length do.
    pub fn has_moved_from(&self, first: &Self) -> bool {
        self.outline.inner.first() != first.outline.inner.first()
    }

    /// Refuses a shape that does not fit into one table with the `first`.
    pub fn check_fits(&self, first: &Self) -> Result<(), Problem> {
        let changed = if !self.has_columns_of(first) {
            "columns or their units"
        } else if !self.has_rows_of(first) {
            "number of rows"
        } else if self.keys_of_whole_table != first.keys_of_whole_table {
            "title, chart or envelope"
        } else {
            return Ok(());
        };
        Err(Problem::error(
            job(&self.output).common().places.whole,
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
        let own = &self.outline;
        if own.frequencies != first.outline.frequencies || own.last_axis_at_once != first.outline.last_axis_at_once {
            return false;
        }
        match (own.inner.split_first(), first.outline.inner.split_first()) {
            (None, None) => true,
            (Some((axis, rest)), Some((first_axis, first_rest))) => {
                rest == first_rest && (axis == first_axis || (!own.is_sphere && can_move(axis, first_axis)))
            }
            _ => false,
        }
    }
}

/// Whether two axes differ only in their numbers, so that a column can say where each row lies.
fn can_move(a: &Axis, b: &Axis) -> bool {
    let ([of_a], [of_b]) = (&a.members[..], &b.members[..]) else { return false };
    a.len == b.len && of_a.is_numeric() && of_b.is_numeric() && of_a.dimension == of_b.dimension
}
