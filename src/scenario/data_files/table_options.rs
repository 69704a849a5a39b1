//! The keys that may stand beside the name of any table's file, and say how to read it.

use crate::data::table::Decimal;
use crate::data::unit::Unit;
use crate::scenario::diagnostic::Problem;
use crate::scenario::syntax::{At, Reader, Text, keys, keywords};

keywords! {
    pub enum DecimalMark {
        /// `1,500` is 1500.
        Point = "point",
        /// `1,500` is 1.5.
        Comma = "comma",
    }
}

keys! {
    pub struct TableOptions {
        /// The columns to take, by heading or by number from 1, in the order in which they are needed.
        columns: Option<Vec<At<Text>>>,
        /// The units of those columns. They replace what the headings say.
        units: Option<Vec<At<Unit>>>,
        /// The decimal mark, for a table whose numbers leave it open.
        decimal: Option<DecimalMark>,
        /// The sheet of a workbook, by name or by number from 1. It may be left out if only one holds a table.
        sheet: Option<At<Text>>,
    }
}

impl TableOptions {
    /// Refuses these keys where there is no file for them.
    pub fn check_unused(&self, reader: &mut Reader) -> Option<()> {
        for key in ["columns", "units", "decimal", "sheet"] {
            if let Some(place) = self.places.find(key) {
                let cause = format!("`{key}` applies only to a table in a file");
                return reader.accept(Err(Problem::error(place, cause, "remove it")));
            }
        }
        Some(())
    }

    pub(super) fn decimal_mark(&self) -> Option<Decimal> {
        self.decimal.map(|mark| match mark {
            DecimalMark::Point => Decimal::Point,
            DecimalMark::Comma => Decimal::Comma,
        })
    }

    /// A text that differs whenever the options do.
    pub(super) fn cache_key(&self) -> String {
        let columns: Vec<_> = self.columns.iter().flatten().map(|column| &column.0).collect();
        let units: Vec<_> = self.units.iter().flatten().map(|unit| &unit.symbol).collect();
        let sheet = self.sheet.as_ref().map(|sheet| &sheet.0);
        format!("{columns:?}{units:?}{:?}{sheet:?}", self.decimal)
    }
}
