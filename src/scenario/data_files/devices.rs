//! Nonlinear devices from files: a diode from a SPICE library, and a measured curve of current over voltage.

use std::sync::Arc;

use super::columns::{ColumnPicker, TableOptions, WantedColumn, load_table};
use super::opener::{error_in, load_once};
use crate::data::spice::{CardFault, DiodeCard, read_diode};
use crate::data::table::meaning::{ColumnSubject, Summary};
use crate::data::unit::Dimension;
use crate::data::{quoted, text};
use crate::numerics::sort_rows;
use crate::physics::device::CurrentCurve;
use crate::scenario::syntax::{At, Reader, Text};
use crate::scenario::{Problem, Severity, choices};

/// A diode from a SPICE library. The `model` may be left out if the file has only one.
pub fn load_diode(reader: &mut Reader, written: &At<Text>, model: Option<&At<Text>>) -> Option<DiodeCard> {
    let name = model.map(|model| model.0.as_str());
    load_once(reader, written, &format!("diode {name:?}"), |opener| {
        let source = opener.open(text::read, &written.0)?;
        let in_file = |fault| error_in(&source, written.place, fault);
        match read_diode(&source.text, name) {
            Ok(mut card) => {
                let warnings = card.warnings.drain(..).map(in_file);
                opener.warnings.extend(warnings.map(|problem| Problem { severity: Severity::Warning, ..problem }));
                Ok(card)
            }
            Err(CardFault::InFile(fault)) => Err(in_file(fault)),
            Err(CardFault::NotFound(names)) => Err(not_found(written, model, &names)),
        }
    })
}

fn not_found(written: &At<Text>, model: Option<&At<Text>>, names: &[String]) -> Problem {
    let file = quoted(&written.0);
    let hint = |given: &str| match names {
        [] => "it needs a card like `.model NAME D(IS=2n RS=0.5)`; an encrypted library cannot be read".into(),
        _ => choices(given, names.iter().map(String::as_str)),
    };
    match model {
        Some(model) => Problem::error(model.place, format!("{file} has no model {}", quoted(&model.0)), hint(&model.0)),
        None if names.is_empty() => Problem::error(written.place, format!("{file} has no diode"), hint("")),
        None => Problem::error(written.place, format!("{file} has several diodes, so `model` must name one"), hint("")),
    }
}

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
    load_table(reader, written, options, "curve", |columns| read_curve(columns).map(Arc::new))
}

fn read_curve(columns: &mut ColumnPicker) -> Result<CurrentCurve, Problem> {
    columns.example_units = "V, mA";
    let voltages = columns.take_axis(VOLTAGE)?;
    let currents = columns.take(CURRENT)?;
    let point = |row: usize| (voltages.values[row], currents.values[row]);
    let mut order: Vec<usize> = (0..voltages.values.len()).collect();
    sort_rows(&mut order, &|a, b| point(a).partial_cmp(&point(b)).expect("a table's numbers are finite"));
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
