//! One value of an axis, as a scenario names it.

use super::chart::find_axis;
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::grid::{Cells, Grid, Member};
use crate::scenario::model::Text;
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
