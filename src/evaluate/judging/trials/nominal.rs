//! The nominal curve in the band of the trials, which a chart shows instead of a tangle of curves.

use std::sync::atomic::AtomicBool;

use super::spread::{spread_table, statistic_column};
use crate::evaluate::computing::evaluate_combination;
use crate::evaluate::control::RunError;
use crate::evaluate::planning::OutputPlan;
use crate::evaluate::table::{ColourGroup, Role, Table};
use crate::grid::Axis;
use crate::scenario::model::RequestedValue;

/// The median comes first. It stands in where there is no nominal value.
const STATISTICS: [&str; 5] = ["p50", "p5", "p95", "min", "max"];

/// A table like `charted`, with its columns at their nominal values and followed by their bands. Its trial axis is
/// kept, with one value, so that axes and columns keep their indices.
pub fn nominal_in_band(
    output: &OutputPlan,
    charted: &Table,
    trial_axis: usize,
    stop: &AtomicBool,
) -> Result<Table, RunError> {
    let statistics = STATISTICS.map(RequestedValue::named);
    let spread = spread_table(charted, trial_axis, &statistics)?;
    let curves: Vec<usize> = charted.columns_in(&Role::Curve).collect();
    let nominal = nominal_values(output, charted.grid.axes[trial_axis].len, stop)?;

    let mut columns = charted.columns.clone();
    for &curve in &curves {
        let of = &charted.columns[curve];
        columns.extend(statistics[1..].iter().map(|statistic| statistic_column(of, statistic)));
        let has_nominal = nominal.is_some() && curve < output.columns.len();
        columns[curve].name = format!("{}, {}", of.name, if has_nominal { "nominal" } else { "median" });
        columns[curve].colour_group = ColourGroup::Named(of.name.clone());
        columns[curve].percentile = None;
    }
    let mut values = Vec::new();
    spread.scan(|row, _, of_curves| {
        let start = values.len();
        values.resize(start + charted.columns.len(), 0.0);
        for (&curve, of_curve) in curves.iter().zip(of_curves.chunks(STATISTICS.len())) {
            values[start + curve] = of_curve[0];
            values.extend_from_slice(&of_curve[1..]);
        }
        if let Some(nominal) = &nominal {
            let width = output.columns.len();
            values[start..start + width].copy_from_slice(&nominal[row * width..][..width]);
        }
    })?;
    let mut grid = charted.grid.clone();
    grid.axes[trial_axis] = Axis { name: "trials".into(), ..grid.axes[trial_axis].picked(&[0]) };
    Ok(Table::in_memory(charted.name.clone(), grid, columns, values))
}

/// The rows with every random parameter at its nominal value; `None` if those values cannot be computed together.
fn nominal_values(output: &OutputPlan, trials: usize, stop: &AtomicBool) -> Result<Option<Vec<f64>>, RunError> {
    let mut values = Vec::new();
    for number in (0..output.combinations.count()).step_by(trials) {
        let Ok(combination) = output.nominal_combination(number) else { return Ok(None) };
        match evaluate_combination(output, combination, stop) {
            Ok(rows) => values.extend(rows),
            Err(RunError::Input(_)) => return Ok(None),
            Err(other) => return Err(other),
        }
    }
    Ok(Some(values))
}
