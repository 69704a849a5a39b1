//! A table of one positive quantity over frequency, such as a field strength or a threshold.

use super::columns::{ColumnPicker, FREQUENCY, WantedColumn, row_order};
use crate::data::table::meaning::{ColumnSubject, Summary};
use crate::data::unit::Dimension::{
    self, Current, CurrentSquared, ElectricField, Number, Power, Voltage, VoltageSquared,
};
use crate::scenario::diagnostic::Problem;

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

/// The rows by rising frequency. A frequency that occurs twice makes a step.
pub struct ProfileTable {
    pub frequencies: Vec<f64>,
    pub values: Vec<f64>,
    pub dimension: Dimension,
}

impl ProfileTable {
    pub fn read(columns: &mut ColumnPicker, wanted: WantedColumn) -> Result<Self, Problem> {
        columns.example_units = example_units(wanted);
        let frequencies = columns.take_axis(FREQUENCY)?;
        let values = columns.take(wanted)?;
        columns.require(&values, |value| value > 0.0, &format!("the {} must be above 0", wanted.what))?;
        let order = row_order::rising_with_steps(columns, &frequencies, &values)?;
        Ok(Self {
            frequencies: frequencies.in_order(&order),
            values: values.in_order(&order),
            dimension: values.dimension,
        })
    }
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
