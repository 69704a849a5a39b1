//! A load from a table of impedances over frequency.

use std::sync::Arc;

use super::super::Problem;
use super::super::syntax::{At, Reader, Text, keys};
use super::table_file::{FREQUENCY, TableOptions, Wanted, load_table};
use crate::data::unit::Dimension;
use crate::numerics::complex::Complex;
use crate::physics::SampledLoad;

keys! {
    /// Impedances over frequency.
    pub struct ImpedanceTable [options: TableOptions] {
        /// A file with columns of frequency, resistance and reactance, relative to this file.
        table: At<Text>,
    }
}

impl ImpedanceTable {
    pub fn load(&self, reader: &mut Reader) -> Option<Arc<SampledLoad>> {
        let part = |what, headings| Wanted { what, dimensions: &[Dimension::Resistance], headings };
        load_table(reader, &self.table, &self.options, |columns| {
            let frequencies = columns.take(FREQUENCY, 2)?;
            if let (&[polar, ..], None) =
                (&columns.headed(part("", &["phase", "angle", "arg", "mag", "abs", "|z|"]))[..], columns.listed())
                && columns.headed(part("", &["reactance", "imag", "x", "im"])).is_empty()
            {
                return Err(columns.refuse_cell(
                    polar,
                    0,
                    "the table gives magnitude and phase, not resistance and reactance",
                    "export R and X, or a Touchstone file",
                ));
            }
            let resistances = columns.take(part("resistance", &["resistance", "real", "re(", "r", "re"]), 1)?;
            let reactances = columns.take(part("reactance", &["reactance", "imag", "im(", "x", "im"]), 0)?;
            let order = columns.rising(&frequencies, 1)?;
            let impedances =
                order.iter().map(|&row| Complex::new(resistances.values[row], reactances.values[row])).collect();
            let load = SampledLoad::from_impedances(frequencies.in_order(&order), impedances);
            load.map(Arc::new)
                .map_err(|error| Problem::error(self.table.place, error.to_string(), "check the table's numbers"))
        })
    }
}
