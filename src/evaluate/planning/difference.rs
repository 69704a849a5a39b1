//! The curves of a `difference`, and the one that they are taken against.

use super::axis_value::AxisValue;
use super::output_plan::OutputPlan;
use crate::data::notation::count;
use crate::data::quoted;
use crate::evaluate::table::{Role, Scale};
use crate::scenario::Problem;
use crate::scenario::model::Difference;

/// A difference is gathered in memory.
const MOST_VALUES: usize = 16_000_000;

pub struct DifferencePlan {
    pub against: AxisValue,
    /// The columns that have a ratio in dB.
    pub columns: Vec<usize>,
}

impl DifferencePlan {
    pub fn new(keys: &Difference, output: &OutputPlan) -> Result<Self, Problem> {
        let refuse = |cause: String, hint: &str| Err(Problem::error(keys.places.whole, cause, hint));
        let [(name, value)] = &keys.against.0[..] else {
            return refuse(
                "`against` needs one parameter and one of its values".into(),
                "write it like `{cable: unshielded}`",
            );
        };
        let against = AxisValue::find(&output.grid, name, value)?;
        if output.grid.axes[against.axis].len < 2 {
            return refuse(
                format!("{} has only one value, so there is nothing to compare", quoted(name)),
                "list a second one",
            );
        }
        if output.columns.iter().any(|column| column.role == Role::Coordinate) {
            let cause = "a difference needs axes whose values are the same in every row";
            return refuse(cause.into(), "give positions as percentages of the line");
        }
        if output.columns_vary {
            return refuse(
                "a difference needs one `quantity` in all its curves".into(),
                "give each quantity an output of its own",
            );
        }
        let has_ratio =
            |&index: &usize| output.columns[index].role == Role::Curve && output.columns[index].scale != Scale::Linear;
        let columns: Vec<usize> = (0..output.columns.len()).filter(has_ratio).collect();
        if columns.is_empty() {
            return refuse(
                "none of the `values` has a ratio in dB".into(),
                "angles, probabilities and counts have none",
            );
        }
        if output.grid.rows() * output.columns.len() > MOST_VALUES {
            return refuse(
                format!("a difference is taken of up to {} values", count(MOST_VALUES as u64)),
                "take fewer points",
            );
        }
        Ok(Self { against, columns })
    }
}
