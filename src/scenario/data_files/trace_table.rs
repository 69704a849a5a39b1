//! A waveform from an oscilloscope's export.

use std::sync::Arc;

use super::column_picker::{ColumnPicker, load_table};
use super::repeated_times;
use super::table_options::TableOptions;
use super::wanted_column::WantedColumn;
use crate::data::table::meaning::ColumnSubject;
use crate::data::unit::Dimension::{Current, ElectricField, MagneticField, Number, Percent, Time, Voltage};
use crate::physics::transient::Trace;
use crate::scenario::diagnostic::Problem;
use crate::scenario::syntax::{At, Reader, Text};

const TIME: WantedColumn =
    WantedColumn { subjects: &[ColumnSubject::Quantity(Time)], ..WantedColumn::new("time", &[Time]) };

/// It is scaled to a peak of 1, so its unit does not matter.
const SIGNAL: WantedColumn =
    WantedColumn::new("waveform", &[Number, Voltage, Current, ElectricField, MagneticField, Percent]);

pub fn load_trace(reader: &mut Reader, written: &At<Text>, options: &TableOptions) -> Option<Arc<Trace>> {
    load_table(reader, written, options, "waveform", |columns| read(columns).map(Arc::new))
}

fn read(columns: &mut ColumnPicker) -> Result<Trace, Problem> {
    columns.example_units = "ns, V";
    let times = columns.take_axis(TIME)?;
    let signal = columns.choose(SIGNAL)?;
    if columns.stated_unit(signal, SIGNAL)?.is_some_and(|unit| unit.level) {
        let cause = "a waveform cannot be in dB, which has no sign";
        return Err(columns.file.refuse_column(signal, cause, "export the trace in volts"));
    }
    let values = columns.take_at(signal, SIGNAL)?;
    let rows: Vec<usize> = (0..values.values.len()).collect();
    if let Some(&row) = rows[1..].iter().find(|&&row| times.values[row] < times.values[row - 1]) {
        let hint = "export one trace, with its times in rising order";
        return Err(columns.file.refuse_cell(times.index, row, "this time is not later than the one before", hint));
    }
    let (times, values): (Vec<f64>, Vec<f64>) =
        repeated_times::spread(columns, &times, &values, &rows)?.into_iter().unzip();
    if values.len() < 2 || values.iter().all(|&value| value == 0.0) {
        let cause = "a waveform needs at least two rows, and a value that is not 0";
        return Err(columns.file.refuse_column(signal, cause, "check that this is the column of the trace"));
    }
    Ok(Trace::new(times, values))
}
