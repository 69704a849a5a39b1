//! A measured curve of current over voltage.

use std::sync::Arc;

use super::column_picker::{ColumnPicker, load_table};
use super::table_options::TableOptions;
use super::wanted_column::WantedColumn;
use crate::data::table::meaning::{ColumnSubject, Summary};
use crate::data::unit::Dimension;
use crate::physics::device::CurrentCurve;
use crate::scenario::diagnostic::Problem;
use crate::scenario::syntax::{At, Reader, Text};

/// A data sheet heads its columns as the peak pulse current and the largest clamping voltage.
const VOLTAGE: WantedColumn = WantedColumn {
    subjects: &[ColumnSubject::Quantity(Dimension::Voltage)],
    qualifiers: &[Summary::Mean, Summary::Maximum],
    ..WantedColumn::new("voltage", &[Dimension::Voltage])
};
const CURRENT: WantedColumn = WantedColumn {
    subjects: &[ColumnSubject::Quantity(Dimension::Current)],
    qualifiers: &[Summary::Mean, Summary::Maximum],
    ..WantedColumn::new("current", &[Dimension::Current])
};

pub fn load_current_curve(
    reader: &mut Reader,
    written: &At<Text>,
    options: &TableOptions,
) -> Option<Arc<CurrentCurve>> {
    load_table(reader, written, options, "curve", |columns| read(columns).map(Arc::new))
}

fn read(columns: &mut ColumnPicker) -> Result<CurrentCurve, Problem> {
    columns.example_units = "V, mA";
    let voltages = columns.take_axis(VOLTAGE)?;
    let currents = columns.take(CURRENT)?;
    let point = |row: usize| (voltages.values[row], currents.values[row]);
    let mut order: Vec<usize> = (0..voltages.values.len()).collect();
    order.sort_by(|&a, &b| point(a).partial_cmp(&point(b)).expect("a table's numbers are finite"));
    order.dedup_by_key(|row| point(*row));
    for pair in order.windows(2) {
        let [(last_voltage, last_current), (voltage, current)] = [point(pair[0]), point(pair[1])];
        if current < last_current {
            let hint = "the curve must rise: smooth its noise, and leave out the rows of a snapback";
            let cause = "the curve falls here: this current is below that at a lower voltage";
            return Err(columns.file.refuse_cell(currents.index, pair[1], cause, hint));
        }
        if voltage == last_voltage {
            let hint = "the curve must rise: give each row a higher voltage than the last";
            return Err(columns.file.refuse_cell(voltages.index, pair[1], "this voltage has two currents", hint));
        }
    }
    let [lowest, highest] = [order[0], order[order.len() - 1]];
    let (lowest_voltage, lowest_current) = point(lowest);
    if point(highest).0 <= 0.0 {
        let hint = "the curve must pass 0 V: add rows above it, or give all rows positive to have them mirrored";
        return Err(columns.file.refuse_cell(voltages.index, highest, "the curve has no voltage above 0", hint));
    }
    if (lowest_voltage > 0.0 && lowest_current < 0.0) || (lowest_voltage == 0.0 && lowest_current != 0.0) {
        let cause = "a curve without negative voltages is mirrored, so it must rise from 0 A at 0 V";
        return Err(columns.file.refuse_cell(
            currents.index,
            lowest,
            cause,
            "remove this row, or set its current to 0",
        ));
    }
    Ok(CurrentCurve::new(voltages.in_order(&order), currents.in_order(&order)))
}
