//! The axes of the tables that derive from an output's own: those over which an `envelope` takes its extremes, and the
//! value that a `difference` is taken against.

use super::chart::find_axis;
use super::output_plan::OutputPlan;
use crate::data::notation::count;
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::evaluate::table::{Role, Scale};
use crate::grid::{Cells, Grid, Member};
use crate::scenario::model::{Difference, Envelope, Text};
use crate::scenario::{At, Node, Problem, choices};

/// A hint lists no more of an axis's values than this.
const MOST_LISTED: usize = 31;

#[derive(Clone, Copy)]
pub struct AxisValue {
    pub axis: usize,
    pub index: usize,
}

impl AxisValue {
    /// A list of mappings has the value by any of its members, such as its `label`.
    pub fn find(grid: &Grid, name: &str, value: &At<Node>) -> Result<Self, Problem> {
        let found = find_axis(grid, &At { value: Text(name.to_owned()), place: value.place }, &[])?;
        let axis = &grid.axes[found.axis];
        let label = axis.members.iter().find(|member| member.name == format!("{name}.label"));
        let members: Vec<&Member> = label.into_iter().chain(axis.members.get(found.member)).collect();
        let index = members.iter().find_map(|member| (0..axis.len).find(|&index| is_value(member, index, value)));
        index.map(|index| Self { axis: found.axis, index }).ok_or_else(|| {
            let text = value.on_one_line();
            let listed: Vec<String> = members
                .iter()
                .take(1)
                .flat_map(|it| (0..axis.len.min(MOST_LISTED)).map(|index| it.describe(index)))
                .collect();
            let cause = format!("{} does not take this value", quoted(name));
            Problem::error(value.place, cause, choices(&text, listed.iter().map(String::as_str)))
        })
    }
}

fn is_value(member: &Member, index: usize, value: &Node) -> bool {
    match (&member.cells, value.quantity()) {
        (Cells::Words(words), _) => words[index] == value.on_one_line(),
        (_, wanted) => {
            let Some(wanted) = wanted else { return false };
            let lacks_unit = wanted.dimension == Dimension::Number || member.dimension == Dimension::Number;
            let is_comparable = lacks_unit || wanted.dimension == member.dimension;
            is_comparable && (member.number(index) - wanted.value).abs() <= 1e-9 * wanted.value.abs()
        }
    }
}

/// An envelope and a difference are gathered in memory.
const MOST_VALUES: usize = 16_000_000;

pub struct EnvelopeAxes {
    pub over: Vec<usize>,
    /// The other axes, which the envelope's table keeps.
    pub kept: Vec<usize>,
}

impl EnvelopeAxes {
    pub fn new(keys: &Envelope, output: &OutputPlan) -> Result<Self, Problem> {
        let grid = &output.grid;
        let mut named = Vec::new();
        for name in &keys.over.0 {
            named.push(find_axis(grid, name, &[])?.axis);
        }
        let (over, kept): (Vec<usize>, Vec<usize>) = (0..grid.axes.len()).partition(|axis| named.contains(axis));
        if output.columns.iter().any(|column| column.role == Role::Coordinate) {
            let cause = "an envelope needs axes whose values are the same in every row";
            return Err(Problem::error(keys.places.whole, cause, "give positions as percentages of the line"));
        }
        let columns_of_extreme = 1 + grid.restricted(&over).members().count();
        let values = grid.restricted(&kept).rows() * 2 * output.columns.len() * columns_of_extreme;
        if values > MOST_VALUES {
            let cause = format!(
                "the envelope would have {} values; the limit is {}",
                count(values as u64),
                count(MOST_VALUES as u64)
            );
            return Err(Problem::error(keys.places.whole, cause, "take it over more parameters"));
        }
        Ok(Self { over, kept })
    }
}

pub struct DifferencePlan {
    pub against: AxisValue,
    /// The columns that have a ratio in dB.
    pub columns: Vec<usize>,
}

impl DifferencePlan {
    pub fn new(keys: &Difference, output: &OutputPlan) -> Result<Self, Problem> {
        let refuse = |cause: String, hint: &str| Err(Problem::error(keys.places.whole, cause, hint));
        let [(name, value)] = &keys.against.0[..] else {
            let cause = "`against` needs one parameter and one of its values".into();
            return refuse(cause, "write it like `{cable: unshielded}`");
        };
        let against = AxisValue::find(&output.grid, name, value)?;
        if output.grid.axes[against.axis].len < 2 {
            let cause = format!("{} has only one value, so there is nothing to compare", quoted(name));
            return refuse(cause, "list a second one");
        }
        if output.columns.iter().any(|column| column.role == Role::Coordinate) {
            let cause = "a difference needs axes whose values are the same in every row";
            return refuse(cause.into(), "give positions as percentages of the line");
        }
        if output.columns_vary {
            let cause = "a difference needs one `quantity` in all its curves".into();
            return refuse(cause, "give each quantity an output of its own");
        }
        let has_ratio =
            |&index: &usize| output.columns[index].role == Role::Curve && output.columns[index].scale != Scale::Linear;
        let columns: Vec<usize> = (0..output.columns.len()).filter(has_ratio).collect();
        if columns.is_empty() {
            let cause = "none of the `values` has a ratio in dB".into();
            return refuse(cause, "angles, probabilities and counts have none");
        }
        if output.grid.rows() * output.columns.len() > MOST_VALUES {
            let cause = format!("a difference is taken of up to {} values", count(MOST_VALUES as u64));
            return refuse(cause, "take fewer points");
        }
        Ok(Self { against, columns })
    }
}
