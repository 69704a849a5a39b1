//! A load from a table of impedances over frequency, in any of the forms that an impedance analyser exports.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::term::ImpedanceTerm;
use super::{take_both, take_phases};
use crate::data::table::meaning::ColumnSubject;
use crate::numerics::complex::{self, Complex, J};
use crate::physics::SampledLoad;
use crate::scenario::data_files::columns::{
    ColumnPicker, ColumnValues, FREQUENCY, MOST_NAMED, NAME_COLUMNS, TableOptions, load_table, row_order,
};
use crate::scenario::diagnostic::Problem;
use crate::scenario::syntax::{At, Reader, Text};

/// The load whose impedances are in the table that the scenario calls `written`.
pub fn load_impedance_table(
    reader: &mut Reader,
    written: &At<Text>,
    options: &TableOptions,
) -> Option<Arc<SampledLoad>> {
    load_table(reader, written, options, "load", |columns| read_load(columns).map(Arc::new))
}

fn read_load(columns: &mut ColumnPicker) -> Result<SampledLoad, Problem> {
    columns.example_units = "MHz, ohm";
    let frequencies = columns.take_axis(FREQUENCY)?;
    let impedances = take_impedances(columns, &frequencies.values)?;
    if let Some(row) = impedances.iter().position(|impedance| !impedance.is_finite()) {
        let cause = "this row's impedance is infinite";
        return Err(columns.file.refuse_cell(frequencies.index, row, cause, "remove the row"));
    }
    let order = row_order::rising(columns, &frequencies)?;
    let impedances = order.iter().map(|&row| impedances[row]).collect();
    SampledLoad::from_impedances(frequencies.in_order(&order), impedances)
        .map_err(|error| Problem::error(columns.file.named_at, error.to_string(), "check the table's numbers"))
}

/// Two columns that fix an impedance, and that impedance from their values and the angular frequency.
struct ImpedanceForm {
    terms: [ImpedanceTerm; 2],
    impedance: fn(f64, f64, f64) -> Complex,
}

/// By the definitions Z = R + jX = |Z|·e^(jφ) and 1/Z = G + jB. A table with several forms is read by the first.
const FORMS: [ImpedanceForm; 11] = {
    use ImpedanceTerm::*;
    [
        ImpedanceForm { terms: [Resistance, Reactance], impedance: |r, x, _| Complex::new(r, x) },
        ImpedanceForm { terms: [Impedance, Phase], impedance: |z, phase, _| z * complex::cis(phase.to_radians()) },
        ImpedanceForm { terms: [Conductance, Susceptance], impedance: |g, b, _| Complex::new(g, b).inv() },
        ImpedanceForm { terms: [ParallelResistance, ParallelReactance], impedance: |r, x, _| in_parallel(r, x) },
        ImpedanceForm { terms: [Admittance, Phase], impedance: |y, phase, _| complex::cis(-phase.to_radians()) / y },
        ImpedanceForm { terms: [Resistance, SeriesInductance], impedance: |r, l, omega| Complex::new(r, omega * l) },
        ImpedanceForm {
            terms: [Resistance, SeriesCapacitance],
            impedance: |r, c, omega| Complex::new(r, -1.0 / (omega * c)),
        },
        ImpedanceForm {
            terms: [ParallelResistance, ParallelInductance],
            impedance: |r, l, omega| in_parallel(r, omega * l),
        },
        ImpedanceForm {
            terms: [ParallelResistance, ParallelCapacitance],
            impedance: |r, c, omega| r / Complex::new(1.0, omega * r * c),
        },
        ImpedanceForm {
            terms: [Conductance, ParallelInductance],
            impedance: |g, l, omega| Complex::new(g, -1.0 / (omega * l)).inv(),
        },
        ImpedanceForm {
            terms: [Conductance, ParallelCapacitance],
            impedance: |g, c, omega| Complex::new(g, omega * c).inv(),
        },
    ]
};

fn in_parallel(resistance: f64, reactance: f64) -> Complex {
    if resistance == 0.0 || reactance == 0.0 {
        return Complex::ZERO;
    }
    J * resistance * reactance / Complex::new(resistance, reactance)
}

/// A column that may give a part of the impedance.
#[derive(Clone, Copy)]
struct TermColumn {
    index: usize,
    term: ImpedanceTerm,
}

/// The impedance in each row.
fn take_impedances(columns: &mut ColumnPicker, frequencies: &[f64]) -> Result<Vec<Complex>, Problem> {
    let listed = columns.listed()?;
    let mut indices = listed.clone();
    // A list of columns may stop short of the reactance.
    if listed.len() < 2 && listed.iter().all(|&index| columns.column(index).phasors().is_none()) {
        indices.extend(columns.free().into_iter().filter(|index| !listed.contains(index)));
    }
    if let [only] = indices[..]
        && let Some(phasors) = columns.column(only).phasors()
    {
        return take_complex_cells(columns, only, phasors);
    }
    let mut candidates = Vec::new();
    for index in indices {
        candidates.push(TermColumn { index, term: ImpedanceTerm::of(columns.column(index)) });
    }
    fill_in_by_position(&mut candidates);
    let (form, [first, second]) = find_form(columns, &candidates)?;

    let [first, second] = take_both(columns, [(first, form.terms[0]), (second, form.terms[1])], take_term)?;
    let mut impedances = Vec::with_capacity(frequencies.len());
    for (row, frequency) in frequencies.iter().enumerate() {
        impedances.push((form.impedance)(first.values[row], second.values[row], TAU * frequency));
    }
    Ok(impedances)
}

/// The impedances in a column of complex numbers. Its unit applies to their magnitudes.
fn take_complex_cells(columns: &mut ColumnPicker, index: usize, phasors: &[Complex]) -> Result<Vec<Complex>, Problem> {
    let magnitudes = columns.take_at(index, ImpedanceTerm::Unnamed.wanted())?.values;
    let mut impedances = Vec::with_capacity(phasors.len());
    for (magnitude, &phasor) in magnitudes.iter().zip(phasors) {
        impedances.push(magnitude * complex::cis(complex::arg(phasor)));
    }
    Ok(impedances)
}

fn take_term(columns: &mut ColumnPicker, index: usize, term: ImpedanceTerm) -> Result<ColumnValues, Problem> {
    if term == ImpedanceTerm::Phase {
        return take_phases(columns, index);
    }
    let column = columns.take_at(index, term.wanted())?;
    if matches!(term, ImpedanceTerm::Impedance | ImpedanceTerm::Admittance) {
        columns.require(&column, |magnitude| magnitude >= 0.0, "a magnitude cannot be negative")?;
    }
    Ok(column)
}

/// Of just two columns, one whose heading says nothing is the resistance or the reactance, whichever is missing.
fn fill_in_by_position(candidates: &mut [TermColumn]) {
    let [first, second] = candidates else { return };
    match (first.term, second.term) {
        (ImpedanceTerm::Unnamed | ImpedanceTerm::Resistance, ImpedanceTerm::Unnamed)
        | (ImpedanceTerm::Unnamed, ImpedanceTerm::Reactance) => {
            first.term = ImpedanceTerm::Resistance;
            second.term = ImpedanceTerm::Reactance;
        }
        (ImpedanceTerm::Reactance, ImpedanceTerm::Unnamed) | (ImpedanceTerm::Unnamed, ImpedanceTerm::Resistance) => {
            first.term = ImpedanceTerm::Reactance;
            second.term = ImpedanceTerm::Resistance;
        }
        _ => {}
    }
}

/// The first form that the columns hold, and its two columns.
fn find_form(
    columns: &ColumnPicker,
    candidates: &[TermColumn],
) -> Result<(&'static ImpedanceForm, [usize; 2]), Problem> {
    let columns_of = |term: ImpedanceTerm| -> Vec<usize> {
        candidates.iter().filter(|candidate| candidate.term == term).map(|candidate| candidate.index).collect()
    };
    let Some(form) = FORMS.iter().find(|form| form.terms.iter().all(|&term| !columns_of(term).is_empty())) else {
        return Err(refuse_terms(columns, candidates));
    };
    let first_columns = columns_of(form.terms[0]);
    let mut second_columns = columns_of(form.terms[1]);
    // An analyser gives either element as the whole reactance, but a circuit's description gives both.
    // So a table that has both an inductance and a capacitance is unclear.
    match form.terms[1] {
        ImpedanceTerm::SeriesInductance => second_columns.extend(columns_of(ImpedanceTerm::SeriesCapacitance)),
        ImpedanceTerm::ParallelInductance => second_columns.extend(columns_of(ImpedanceTerm::ParallelCapacitance)),
        _ => {}
    }
    let [first] = first_columns[..] else { return Err(columns.refuse_unclear(&first_columns, form.terms[0].wanted())) };
    let [second] = second_columns[..] else {
        return Err(columns.refuse_unclear(&second_columns, ImpedanceTerm::Reactance.wanted()));
    };
    Ok((form, [first, second]))
}

/// Says what each column seems to be, since no two of them fix an impedance.
fn refuse_terms(columns: &ColumnPicker, candidates: &[TermColumn]) -> Problem {
    let mut reasons = Vec::new();
    for &TermColumn { index, term } in candidates.iter().take(MOST_NAMED) {
        let heading = columns.file.described(index);
        reasons.push(match term {
            ImpedanceTerm::Unnamed => format!("{heading} could be anything"),
            ImpedanceTerm::Other(other) => format!("{heading} is {other}"),
            _ => format!("{heading} is the {}", term.wanted().what),
        });
    }
    let Some(first) = candidates.first() else { return columns.refuse_missing(ImpedanceTerm::Resistance.wanted()) };
    let is_scattering =
        |candidate: &TermColumn| candidate.term == ImpedanceTerm::Other(ColumnSubject::Scattering.described());
    let hint = if candidates.iter().any(is_scattering) {
        "a table does not give their reference resistance: export a Touchstone file, or R and X".into()
    } else if candidates.iter().any(|candidate| candidate.term == ImpedanceTerm::Unnamed) {
        format!("head the columns `R` and `X`, or {NAME_COLUMNS}")
    } else {
        "export R and X, |Z| and phase, Rp and Xp, G and B, Rs with Ls or Cs, or Rp with Lp or Cp".to_owned()
    };
    let cause = format!("the table does not give resistance and reactance: {}", reasons.join(", "));
    columns.file.refuse_column(first.index, cause, &hint)
}
