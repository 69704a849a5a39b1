//! A table of one positive quantity over frequency, such as a field strength or a threshold.

use std::sync::Arc;

use super::columns::{FREQUENCY, TableOptions, WantedColumn, load_table, row_order};
use crate::data::table::meaning::{ColumnSubject, Summary};
use crate::data::unit::Dimension::{
    self, Current, CurrentSquared, ElectricField, Number, Power, Voltage, VoltageSquared,
};
use crate::scenario::syntax::{At, Reader, Text};

pub const FIELD_STRENGTH: WantedColumn = WantedColumn {
    subjects: &[ColumnSubject::Quantity(ElectricField)],
    summaries: &[Summary::Total, Summary::Rms],
    qualifiers: &[Summary::Mean],
    ..WantedColumn::new("field strength", &[ElectricField])
};

pub const INPUT_POWER: WantedColumn = WantedColumn {
    subjects: &[ColumnSubject::InputPower, ColumnSubject::Quantity(Power)],
    qualifiers: &[Summary::Mean],
    ..WantedColumn::new("power", &[Power])
};

pub const QUALITY_FACTOR: WantedColumn = WantedColumn {
    subjects: &[ColumnSubject::QualityFactor],
    qualifiers: &[Summary::Mean, Summary::Total],
    ..WantedColumn::new("quality factor", &[Number])
};

pub const THRESHOLD: WantedColumn = WantedColumn {
    subjects: &[ColumnSubject::Limit],
    qualifiers: &[Summary::Maximum],
    ..WantedColumn::new("threshold", &[Number, Voltage, Current, Power, VoltageSquared, CurrentSquared])
};

pub const SOURCE_VOLTAGE: WantedColumn = WantedColumn {
    subjects: &[ColumnSubject::Quantity(Voltage)],
    summaries: &[Summary::Rms],
    ..WantedColumn::new("voltage", &[Voltage])
};

pub const CLAMP_CURRENT: WantedColumn = WantedColumn {
    subjects: &[ColumnSubject::Quantity(Current)],
    summaries: &[Summary::Rms],
    ..WantedColumn::new("current", &[Current])
};

/// Values at rising frequencies. A frequency given twice makes a step.
#[derive(Debug, PartialEq)]
pub struct Curve {
    pub frequencies: Vec<f64>,
    pub values: Vec<f64>,
    pub dimension: Dimension,
}

/// The `wanted` quantity from the table that the scenario calls `written`.
pub fn load_curve(
    reader: &mut Reader,
    written: &At<Text>,
    options: &TableOptions,
    wanted: WantedColumn,
) -> Option<Arc<Curve>> {
    load_table(reader, written, options, wanted.what, |columns| {
        columns.example_units = example_units(wanted);
        let frequencies = columns.take_axis(FREQUENCY)?;
        let values = columns.take(wanted)?;
        columns.require(&values, |value| value > 0.0, &format!("the {} must be above 0", wanted.what))?;
        let order = row_order::rising_with_steps(columns, &frequencies, &values)?;
        let dimension = values.dimension;
        Ok(Arc::new(Curve { frequencies: frequencies.in_order(&order), values: values.in_order(&order), dimension }))
    })
}

fn example_units(wanted: WantedColumn) -> &'static str {
    match wanted.dimensions {
        [ElectricField] => "MHz, V/m",
        [Power] => "MHz, dBm",
        [Current] => "MHz, mA",
        [Number] => "MHz",
        _ => "MHz, dBuV",
    }
}
