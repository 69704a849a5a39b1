//! A load from a table of impedances over frequency, in any of the forms that an impedance analyser exports.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::super::Problem;
use super::super::syntax::{At, Reader, Text, keys};
use super::columns::{Columns, NAME_COLUMNS, load_table};
use super::row_order;
use super::table_file::TableOptions;
use super::wanted::{FREQUENCY, Wanted};
use crate::data::table::Column;
use crate::data::table::meaning::{Part, Subject, has_any, words};
use crate::data::unit::Dimension;
use crate::numerics::complex::{self, Complex, J};
use crate::physics::SampledLoad;

keys! {
    /// Impedances over frequency.
    pub struct ImpedanceTable [options: TableOptions] {
        /// A file with columns of frequency, resistance and reactance, relative to this file.
        /// Headings may name another pair instead, such as |Z| and phase, Rp and Xp, or G and B.
        table: At<Text>,
    }
}

impl ImpedanceTable {
    pub fn load(&self, reader: &mut Reader) -> Option<Arc<SampledLoad>> {
        load_table(reader, &self.table, &self.options, "load", |columns| {
            let frequencies = columns.take_axis(FREQUENCY)?;
            let impedances = take_impedances(columns, &frequencies.values)?;
            if let Some(row) = impedances.iter().position(|impedance| !impedance.is_finite()) {
                let cause = "this row's impedance is infinite";
                return Err(columns.file.refuse_cell(frequencies.index, row, cause, "remove the row"));
            }
            let order = row_order::rising(columns, &frequencies)?;
            let impedances = order.iter().map(|&row| impedances[row]).collect();
            let load = SampledLoad::from_impedances(frequencies.in_order(&order), impedances);
            load.map(Arc::new)
                .map_err(|error| Problem::error(self.table.place, error.to_string(), "check the table's numbers"))
        })
    }
}

/// What a column says of an impedance.
#[derive(Clone, Copy, PartialEq)]
enum Term {
    Resistance,
    Reactance,
    ParallelResistance,
    ParallelReactance,
    Conductance,
    Susceptance,
    Impedance,
    Admittance,
    Phase,
    SeriesInductance,
    SeriesCapacitance,
    ParallelInductance,
    ParallelCapacitance,
    /// The heading does not say.
    Open,
    /// Such as "a limit".
    Other(&'static str),
}

/// Two columns that fix an impedance, and that impedance from their values and the angular frequency.
struct Form {
    terms: [Term; 2],
    impedance: fn(f64, f64, f64) -> Complex,
}

/// By the definitions Z = R + jX = |Z|·e^(jφ) and 1/Z = G + jB. A table with several forms is read by the first.
const FORMS: [Form; 11] = {
    use Term::*;
    [
        Form { terms: [Resistance, Reactance], impedance: |r, x, _| Complex::new(r, x) },
        Form { terms: [Impedance, Phase], impedance: |z, phase, _| z * complex::cis(phase.to_radians()) },
        Form { terms: [Conductance, Susceptance], impedance: |g, b, _| Complex::new(g, b).inv() },
        Form { terms: [ParallelResistance, ParallelReactance], impedance: |r, x, _| in_parallel(r, x) },
        Form { terms: [Admittance, Phase], impedance: |y, phase, _| complex::cis(-phase.to_radians()) / y },
        Form { terms: [Resistance, SeriesInductance], impedance: |r, l, omega| Complex::new(r, omega * l) },
        Form { terms: [Resistance, SeriesCapacitance], impedance: |r, c, omega| Complex::new(r, -1.0 / (omega * c)) },
        Form { terms: [ParallelResistance, ParallelInductance], impedance: |r, l, omega| in_parallel(r, omega * l) },
        Form {
            terms: [ParallelResistance, ParallelCapacitance],
            impedance: |r, c, omega| r / Complex::new(1.0, omega * r * c),
        },
        Form {
            terms: [Conductance, ParallelInductance],
            impedance: |g, l, omega| Complex::new(g, -1.0 / (omega * l)).inv(),
        },
        Form { terms: [Conductance, ParallelCapacitance], impedance: |g, c, omega| Complex::new(g, omega * c).inv() },
    ]
};

fn in_parallel(resistance: f64, reactance: f64) -> Complex {
    if resistance == 0.0 || reactance == 0.0 {
        return Complex::ZERO;
    }
    J * resistance * reactance / Complex::new(resistance, reactance)
}

impl Term {
    fn of(column: &Column) -> Self {
        let meaning = column.meaning;
        let is_of_impedance = |dimension| {
            use Dimension::*;
            matches!(dimension, Resistance | Conductance | Inductance | Capacitance | Angle | Number)
        };
        match meaning.subject {
            // Only `angle` names the stirrer and a phase alike.
            Some(Subject::Stirrer) if meaning.part == Some(Part::Phase) => {}
            Some(Subject::Quantity(dimension)) if is_of_impedance(dimension) => {}
            Some(subject) => return Self::Other(subject.described()),
            None => {}
        }
        if let Some(summary) = meaning.summary {
            return Self::Other(summary.described());
        }
        if column.name.starts_with(['-', '−']) {
            return Self::Other("a value with its sign reversed");
        }
        match column.dimension() {
            Some(Dimension::Angle) => Self::Phase,
            Some(dimension) if !is_of_impedance(dimension) => Self::Other(dimension.described()),
            _ => Self::named(column),
        }
    }

    fn named(column: &Column) -> Self {
        let words = words(&column.name);
        let has = |list: &str| has_any(&words, list);
        let is_in = |dimension| column.dimension() == Some(dimension);
        let is_parallel = has("p par parallel shunt rp xp lp cp");
        let is_series = has("s ser series serial ls cs");
        let is_admittance = !is_in(Dimension::Resistance)
            && (is_in(Dimension::Conductance) || has("y admittan* g b conductance susceptance"));
        // Impedance spectroscopy writes Z' and Z'' for the two parts.
        let is_imaginary =
            column.meaning.part == Some(Part::Imaginary) || column.name.ends_with("''") || column.name.ends_with('″');
        let is_real = !is_imaginary && (column.meaning.part == Some(Part::Real) || column.name.ends_with(['\'', '′']));
        if column.meaning.part == Some(Part::Phase) || has("theta θ phi φ deg") {
            Self::Phase
        } else if is_in(Dimension::Inductance) || (!is_in(Dimension::Resistance) && has("l ls lp inductance")) {
            Self::element(is_series, is_parallel, Self::SeriesInductance, Self::ParallelInductance)
        } else if is_in(Dimension::Capacitance) || (!is_in(Dimension::Resistance) && has("c cs cp capacitance")) {
            Self::element(is_series, is_parallel, Self::SeriesCapacitance, Self::ParallelCapacitance)
        } else if is_admittance && (is_real || has("g conductance")) {
            Self::Conductance
        } else if is_admittance && (is_imaginary || has("b susceptance")) {
            Self::Susceptance
        } else if is_admittance {
            Self::Admittance
        } else if is_real || has("r rs rp esr resistance widerstand wirkwiderstand") {
            if is_parallel { Self::ParallelResistance } else { Self::Resistance }
        } else if is_imaginary || has("x xs xp jx reactance reaktanz blindwiderstand") {
            if is_parallel { Self::ParallelReactance } else { Self::Reactance }
        } else if has("z zin zmag zabs impedan* scheinwiderstand")
            || (column.meaning.part.is_some() && is_in(Dimension::Resistance))
        {
            Self::Impedance
        } else if column.meaning.part.is_some() {
            Self::Other("a magnitude of something that it does not name")
        } else if has("d df tan") {
            Self::Other("a dissipation factor")
        } else {
            Self::Open
        }
    }

    fn element(is_series: bool, is_parallel: bool, in_series: Self, in_parallel: Self) -> Self {
        match (is_series, is_parallel) {
            (true, false) => in_series,
            (false, true) => in_parallel,
            _ => Self::Other("an inductance or capacitance that may be in series (Ls, Cs) or in parallel (Lp, Cp)"),
        }
    }

    fn wanted(self) -> Wanted<'static> {
        use Dimension as D;
        match self {
            Self::Resistance => Wanted::new("resistance", &[D::Resistance]),
            Self::Reactance => Wanted::new("reactance", &[D::Resistance]),
            Self::ParallelResistance => Wanted::new("parallel resistance", &[D::Resistance]),
            Self::ParallelReactance => Wanted::new("parallel reactance", &[D::Resistance]),
            Self::Conductance => Wanted::new("conductance", &[D::Conductance]),
            Self::Susceptance => Wanted::new("susceptance", &[D::Conductance]),
            Self::Impedance => Wanted::new("magnitude of the impedance", &[D::Resistance]),
            Self::Admittance => Wanted::new("magnitude of the admittance", &[D::Conductance]),
            Self::Phase => Wanted::new("phase", &[D::Angle]),
            Self::SeriesInductance => Wanted::new("series inductance", &[D::Inductance]),
            Self::SeriesCapacitance => Wanted::new("series capacitance", &[D::Capacitance]),
            Self::ParallelInductance => Wanted::new("parallel inductance", &[D::Inductance]),
            Self::ParallelCapacitance => Wanted::new("parallel capacitance", &[D::Capacitance]),
            Self::Open | Self::Other(_) => Wanted::new("impedance", &[D::Resistance]),
        }
    }
}

/// A column that may give a part of the impedance.
#[derive(Clone, Copy)]
struct Candidate {
    index: usize,
    term: Term,
}

/// The impedance in each row.
fn take_impedances(columns: &mut Columns, frequencies: &[f64]) -> Result<Vec<Complex>, Problem> {
    let all = &columns.file.table.columns;
    let listed = columns.listed()?;
    // A list of columns may stop short of the reactance.
    let mut indices = listed.clone();
    if listed.len() < 2 && listed.iter().all(|&index| all[index].phasors().is_none()) {
        indices.extend(columns.free().into_iter().filter(|index| !listed.contains(index)));
    }
    if let [only] = indices[..]
        && let Some(phasors) = all[only].phasors()
    {
        let magnitudes = columns.take_at(only, Term::Open.wanted())?.values;
        return Ok(magnitudes
            .iter()
            .zip(phasors)
            .map(|(size, &phasor)| size * complex::cis(complex::arg(phasor)))
            .collect());
    }
    let term = |index: usize| {
        if all[index].phasors().is_some() { Term::Other("a complex number") } else { Term::of(&all[index]) }
    };
    let mut candidates: Vec<Candidate> = indices.iter().map(|&index| Candidate { index, term: term(index) }).collect();
    fill_in_by_position(&mut candidates);
    let (form, pair) = find_form(columns, &candidates)?;

    // `columns` and `units` go together, in their own order.
    let sides = if listed.first() == Some(&pair[1]) { [1, 0] } else { [0, 1] };
    let mut values = [Vec::new(), Vec::new()];
    for side in sides {
        let wanted = form.terms[side].wanted();
        if form.terms[side] == Term::Phase && columns.stated_unit(pair[side], wanted)?.is_none() {
            let cause = "the phase has no unit: it could be in degrees or in radians";
            return Err(columns.file.refuse_column(pair[side], cause, "set it like `units: [MHz, ohm, deg]`"));
        }
        let series = columns.take_at(pair[side], wanted)?;
        if matches!(form.terms[side], Term::Impedance | Term::Admittance) {
            columns.require(&series, |magnitude| magnitude >= 0.0, "a magnitude cannot be negative")?;
        }
        values[side] = series.values;
    }
    let impedance = |row: usize| (form.impedance)(values[0][row], values[1][row], TAU * frequencies[row]);
    Ok((0..frequencies.len()).map(impedance).collect())
}

/// Of just two columns, one whose heading says nothing is the resistance or the reactance, whichever is missing.
fn fill_in_by_position(candidates: &mut [Candidate]) {
    let [first, second] = candidates else { return };
    (first.term, second.term) = match (first.term, second.term) {
        (Term::Open | Term::Resistance, Term::Open) | (Term::Open, Term::Reactance) => {
            (Term::Resistance, Term::Reactance)
        }
        (Term::Reactance, Term::Open) | (Term::Open, Term::Resistance) => (Term::Reactance, Term::Resistance),
        named => named,
    };
}

/// The first form that the columns hold, and its two columns.
fn find_form(columns: &Columns, candidates: &[Candidate]) -> Result<(&'static Form, [usize; 2]), Problem> {
    let with = |term: Term| -> Vec<usize> {
        candidates.iter().filter(|candidate| candidate.term == term).map(|candidate| candidate.index).collect()
    };
    let Some(form) = FORMS.iter().find(|form| form.terms.iter().all(|&term| !with(term).is_empty())) else {
        return Err(refuse_terms(columns, candidates));
    };
    // An analyser gives either element as the whole reactance, but a circuit's description gives both.
    let rivals = match form.terms[1] {
        Term::SeriesInductance => with(Term::SeriesCapacitance),
        Term::ParallelInductance => with(Term::ParallelCapacitance),
        _ => Vec::new(),
    };
    match (&with(form.terms[0])[..], &[with(form.terms[1]), rivals].concat()[..]) {
        (&[first], &[second]) => Ok((form, [first, second])),
        (&[_], several) => Err(columns.refuse_unclear(several, Term::Reactance.wanted())),
        (several, _) => Err(columns.refuse_unclear(several, form.terms[0].wanted())),
    }
}

fn refuse_terms(columns: &Columns, candidates: &[Candidate]) -> Problem {
    let mut reasons = Vec::new();
    for &Candidate { index, term } in candidates.iter().take(6) {
        let heading = columns.file.described(index);
        reasons.push(match term {
            Term::Open => format!("{heading} could be anything"),
            Term::Other(other) => format!("{heading} is {other}"),
            _ => format!("{heading} is the {}", term.wanted().what),
        });
    }
    let Some(first) = candidates.first() else { return columns.refuse_missing(Term::Resistance.wanted()) };
    let is_scattering = |candidate: &Candidate| candidate.term == Term::Other(Subject::Scattering.described());
    let hint = if candidates.iter().any(is_scattering) {
        "a table does not give their reference resistance: export a Touchstone file, or R and X".into()
    } else if candidates.iter().any(|candidate| candidate.term == Term::Open) {
        format!("head the columns `R` and `X`, or {NAME_COLUMNS}")
    } else {
        "export R and X, |Z| and phase, Rp and Xp, G and B, Rs with Ls or Cs, or Rp with Lp or Cp".to_owned()
    };
    let cause = format!("the table does not give resistance and reactance: {}", reasons.join(", "));
    columns.file.refuse_column(first.index, cause, &hint)
}
