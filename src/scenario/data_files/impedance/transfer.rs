//! A shield's transfer impedance from a table: magnitudes alone, with a phase, or as real and imaginary parts.

use std::sync::Arc;

use super::term::ImpedanceTerm;
use super::{take_both, take_phases};
use crate::data::table::meaning::{ColumnSubject, Part, Summary};
use crate::data::unit::Dimension;
use crate::numerics::complex::{Complex, abs, arg};
use crate::scenario::data_files::columns::{
    ColumnPicker, ColumnValues, FREQUENCY, NAME_COLUMNS, TableOptions, WantedColumn, load_table, row_order,
};
use crate::scenario::data_files::profile_table::Curve;
use crate::scenario::diagnostic::Problem;
use crate::scenario::syntax::{At, Reader, Text};

const MAGNITUDE: WantedColumn = WantedColumn {
    accepted: &[ColumnSubject::Quantity(Dimension::Resistance)],
    // A data sheet may give only the value that it guarantees, as `Zt max`.
    qualifiers: &[Summary::Maximum, Summary::Mean],
    ..WantedColumn::new("transfer impedance", &[Dimension::ResistancePerLength])
};
const REAL_PART: WantedColumn = WantedColumn { what: "real part of the transfer impedance", ..MAGNITUDE };
const IMAGINARY_PART: WantedColumn = WantedColumn { what: "imaginary part of the transfer impedance", ..MAGNITUDE };

/// A transfer impedance over frequency.
pub struct TransferCurves {
    /// In Ω/m.
    pub magnitudes: Curve,
    /// At the same frequencies, in degrees, with whole turns added so that neighbours are at most half a turn apart.
    pub phases: Option<Vec<f64>>,
}

/// In the order of the file.
struct PolarColumns {
    magnitudes: ColumnValues,
    phases: Option<Vec<f64>>,
}

/// The transfer impedance in the table that the scenario calls `written`.
pub fn load_transfer_table(
    reader: &mut Reader,
    written: &At<Text>,
    options: &TableOptions,
) -> Option<Arc<TransferCurves>> {
    load_table(reader, written, options, MAGNITUDE.what, |columns| {
        columns.example_units = "MHz, mohm/m";
        let frequencies = columns.take_axis(FREQUENCY)?;
        let PolarColumns { magnitudes, phases } = take_impedances(columns)?;
        columns.require(&magnitudes, |magnitude| magnitude > 0.0, "the transfer impedance must be above 0")?;
        let order = row_order::rising_with_steps(columns, &frequencies, &magnitudes)?;
        let magnitudes = Curve {
            frequencies: frequencies.in_order(&order),
            values: magnitudes.in_order(&order),
            dimension: Dimension::ResistancePerLength,
        };
        let phases = phases.map(|phases| unwrapped(order.iter().map(|&row| phases[row]).collect()));
        Ok(Arc::new(TransferCurves { magnitudes, phases }))
    })
}

fn unwrapped(mut phases: Vec<f64>) -> Vec<f64> {
    for row in 1..phases.len() {
        phases[row] -= 360.0 * ((phases[row] - phases[row - 1]) / 360.0).round();
    }
    phases
}

fn take_impedances(columns: &mut ColumnPicker) -> Result<PolarColumns, Problem> {
    let listed = columns.listed()?;
    let candidates = if listed.is_empty() { columns.free() } else { listed.clone() };
    let headed_as = |part: Part| -> Vec<usize> {
        candidates.iter().copied().filter(|&index| columns.column(index).meaning.part == Some(part)).collect()
    };
    if let (&[real], &[imaginary]) = (&headed_as(Part::Real)[..], &headed_as(Part::Imaginary)[..]) {
        return take_parts(columns, real, imaginary);
    }
    let magnitudes = columns.take(MAGNITUDE)?;
    if let Some(phasors) = columns.column(magnitudes.index).phasors() {
        let phases = phasors.iter().map(|&phasor| arg(phasor).to_degrees()).collect();
        return Ok(PolarColumns { magnitudes, phases: Some(phases) });
    }
    let phase_column = if listed.is_empty() {
        check_no_inductance(columns)?;
        find_phase(columns)?
    } else {
        columns.next_listed()?
    };
    let phases = phase_column.map(|index| take_phases(columns, index)).transpose()?.map(|column| column.values);
    Ok(PolarColumns { magnitudes, phases })
}

fn take_parts(columns: &mut ColumnPicker, real: usize, imaginary: usize) -> Result<PolarColumns, Problem> {
    let [real_parts, imaginary_parts] =
        take_both(columns, [(real, REAL_PART), (imaginary, IMAGINARY_PART)], take_part)?;
    let mut magnitudes = Vec::new();
    let mut phases = Vec::new();
    for (&re, &im) in real_parts.values.iter().zip(&imaginary_parts.values) {
        magnitudes.push(abs(Complex::new(re, im)));
        phases.push(arg(Complex::new(re, im)).to_degrees());
    }
    Ok(PolarColumns { magnitudes: ColumnValues { values: magnitudes, ..real_parts }, phases: Some(phases) })
}

fn take_part(columns: &mut ColumnPicker, index: usize, wanted: WantedColumn) -> Result<ColumnValues, Problem> {
    if columns.stated_unit(index, wanted)?.is_some_and(|unit| unit.level) {
        let cause = format!("the {} cannot be in dB, which has no sign", wanted.what);
        return Err(columns.file.refuse_column(index, cause, "give it in mohm/m, or give magnitude and phase"));
    }
    columns.take_at(index, wanted)
}

/// Beside a column of inductances, the one in Ω/m may be only the R of R + jωL.
fn check_no_inductance(columns: &ColumnPicker) -> Result<(), Problem> {
    let is_inductance = |&index: &usize| columns.column(index).dimension() == Some(Dimension::InductancePerLength);
    let Some(index) = columns.free().into_iter().find(is_inductance) else { return Ok(()) };
    let cause = "the table has an inductance, so it is not clear that its other column is the whole transfer impedance";
    Err(columns.file.refuse_column(index, cause, &format!("give real and imaginary parts, or {NAME_COLUMNS}")))
}

fn find_phase(columns: &ColumnPicker) -> Result<Option<usize>, Problem> {
    let mut found = columns.free();
    found.retain(|&index| {
        let column = columns.column(index);
        column.meaning.part == Some(Part::Phase) || ImpedanceTerm::of(column) == ImpedanceTerm::Phase
    });
    if found.len() > 1 {
        return Err(columns.refuse_unclear(&found, ImpedanceTerm::Phase.wanted()));
    }
    Ok(found.first().copied())
}
