//! The waveform of a transient, to be drawn beside its response.

use std::io;

use super::results::{Content, OutputResult};
use crate::data::unit::Dimension;
use crate::evaluate::planning::{Abscissa, ChartPlan, OutputPlan};
use crate::evaluate::table::{Aid, Column, Role, Scale, Table, aid_in};

/// `None` unless the chart of the `result` is over time. Only the parameters that change the waveform are kept.
pub fn waveform_of(output: &OutputPlan, result: &OutputResult) -> io::Result<Option<Box<OutputResult>>> {
    let table = &result.table;
    let Some(column) = aid_in(&table.columns, Aid::Waveform) else { return Ok(None) };
    let time_axis = table.grid.axes.len() - 1;
    if result.chart.x.is_none_or(|x| x.axis != time_axis) {
        return Ok(None);
    }
    let mut kept = Vec::new();
    for key in ["waveform", "time"] {
        kept.extend(output.combinations.axes_of(&output.scenario.parameters_of_key(output.index, key)));
    }
    kept.push(time_axis);
    kept.sort_unstable();
    kept.dedup();

    // Where a parameter changes the times, the first column holds them.
    let has_own_times = table.grid.axes[time_axis].members.is_empty();
    let mut values = Vec::new();
    table.scan(|_, indices, row| {
        if indices.iter().enumerate().all(|(axis, &index)| index == 0 || kept.contains(&axis)) {
            values.extend(has_own_times.then_some(row[0]).into_iter().chain([row[column]]));
        }
    })?;
    let mut columns = Vec::from_iter(has_own_times.then(|| table.columns[0].clone()));
    columns.push(Column::new("waveform", "Waveform over its level", Dimension::Number, Scale::Linear, Role::Curve));
    let table = Table::in_memory(table.name.clone(), table.grid.restricted(&kept), columns, values);
    let x = Some(Abscissa { axis: kept.len() - 1, member: 0 });
    let chart = ChartPlan { x, x_scale: result.chart.x_scale, ..ChartPlan::default() };
    Ok(Some(OutputResult::new(result.title.clone(), Content::Waveform, table, chart).into()))
}
