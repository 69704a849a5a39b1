//! Which term of an impedance a column holds, by its heading and its unit.

use crate::data::table::DataColumn;
use crate::data::table::meaning::{ColumnSubject, Part, has_any, words};
use crate::data::unit::Dimension;
use crate::scenario::data_files::columns::WantedColumn;

/// The words of a heading that put an element in parallel, or in series.
const PARALLEL_WORDS: &str = "p par parallel shunt rp xp lp cp";
const SERIES_WORDS: &str = "s ser series serial ls cs";

/// What a column says of an impedance.
#[derive(Clone, Copy, PartialEq)]
pub enum ImpedanceTerm {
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
    Unnamed,
    /// The column is something else, such as "a limit".
    Other(&'static str),
}

impl ImpedanceTerm {
    pub fn of(column: &DataColumn) -> Self {
        let meaning = column.meaning;
        if column.phasors().is_some() {
            return Self::Other("a complex number");
        }
        match meaning.subject {
            // Only `angle` names the stirrer and a phase alike.
            Some(ColumnSubject::Stirrer) if meaning.part == Some(Part::Phase) => {}
            Some(ColumnSubject::Quantity(dimension)) if suits_impedance(dimension) => {}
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
            Some(dimension) if !suits_impedance(dimension) => Self::Other(dimension.described()),
            _ => Self::named(column),
        }
    }

    /// The term that the name of a column gives, together with its unit.
    fn named(column: &DataColumn) -> Self {
        let words = words(&column.name);
        let has = |list: &str| has_any(&words, list);
        let dimension = column.dimension();
        // A column in ohms is a resistance or a reactance, even if it is named after a coil or a capacitor.
        let is_in_ohms = dimension == Some(Dimension::Resistance);
        let is = |kind: Dimension, names: &str| dimension == Some(kind) || (!is_in_ohms && has(names));
        if column.meaning.part == Some(Part::Phase) || has("theta θ phi φ deg") {
            Self::Phase
        } else if is(Dimension::Inductance, "l ls lp inductance") {
            Self::of_element(&words, Self::SeriesInductance, Self::ParallelInductance)
        } else if is(Dimension::Capacitance, "c cs cp capacitance") {
            Self::of_element(&words, Self::SeriesCapacitance, Self::ParallelCapacitance)
        } else if is(Dimension::Conductance, "y admittan* g b conductance susceptance") {
            Self::of_admittance(&words, named_part(column))
        } else {
            Self::of_impedance(column, &words)
        }
    }

    fn of_element(words: &[String], in_series: Self, in_parallel: Self) -> Self {
        match (has_any(words, SERIES_WORDS), has_any(words, PARALLEL_WORDS)) {
            (true, false) => in_series,
            (false, true) => in_parallel,
            _ => Self::Other("an inductance or capacitance that may be in series (Ls, Cs) or in parallel (Lp, Cp)"),
        }
    }

    fn of_admittance(words: &[String], part: Option<Part>) -> Self {
        if part == Some(Part::Real) || has_any(words, "g conductance") {
            Self::Conductance
        } else if part == Some(Part::Imaginary) || has_any(words, "b susceptance") {
            Self::Susceptance
        } else {
            Self::Admittance
        }
    }

    fn of_impedance(column: &DataColumn, words: &[String]) -> Self {
        let has = |list: &str| has_any(words, list);
        let part = named_part(column);
        let is_in_ohms = column.dimension() == Some(Dimension::Resistance);
        if part == Some(Part::Real) || has("r rs rp esr resistance widerstand wirkwiderstand") {
            if has(PARALLEL_WORDS) { Self::ParallelResistance } else { Self::Resistance }
        } else if part == Some(Part::Imaginary) || has("x xs xp jx reactance reaktanz blindwiderstand") {
            if has(PARALLEL_WORDS) { Self::ParallelReactance } else { Self::Reactance }
        } else if has("z zin zmag zabs impedan* scheinwiderstand") || (part == Some(Part::Magnitude) && is_in_ohms) {
            Self::Impedance
        } else if part == Some(Part::Magnitude) {
            Self::Other("a magnitude of something that it does not name")
        } else if has("d df tan") {
            Self::Other("a dissipation factor")
        } else {
            Self::Unnamed
        }
    }

    pub fn wanted(self) -> WantedColumn<'static> {
        match self {
            Self::Resistance => WantedColumn::new("resistance", &[Dimension::Resistance]),
            Self::Reactance => WantedColumn::new("reactance", &[Dimension::Resistance]),
            Self::ParallelResistance => WantedColumn::new("parallel resistance", &[Dimension::Resistance]),
            Self::ParallelReactance => WantedColumn::new("parallel reactance", &[Dimension::Resistance]),
            Self::Conductance => WantedColumn::new("conductance", &[Dimension::Conductance]),
            Self::Susceptance => WantedColumn::new("susceptance", &[Dimension::Conductance]),
            Self::Impedance => WantedColumn::new("magnitude of the impedance", &[Dimension::Resistance]),
            Self::Admittance => WantedColumn::new("magnitude of the admittance", &[Dimension::Conductance]),
            Self::Phase => WantedColumn::new("phase", &[Dimension::Angle]),
            Self::SeriesInductance => WantedColumn::new("series inductance", &[Dimension::Inductance]),
            Self::SeriesCapacitance => WantedColumn::new("series capacitance", &[Dimension::Capacitance]),
            Self::ParallelInductance => WantedColumn::new("parallel inductance", &[Dimension::Inductance]),
            Self::ParallelCapacitance => WantedColumn::new("parallel capacitance", &[Dimension::Capacitance]),
            Self::Unnamed | Self::Other(_) => WantedColumn::new("impedance", &[Dimension::Resistance]),
        }
    }
}

/// Whether a term of an impedance can have this dimension.
fn suits_impedance(dimension: Dimension) -> bool {
    use Dimension::*;
    matches!(dimension, Resistance | Conductance | Inductance | Capacitance | Angle | Number)
}

/// The part of a complex number that a heading names. Impedance spectroscopy writes Z' and Z'' for the two parts.
fn named_part(column: &DataColumn) -> Option<Part> {
    let part = column.meaning.part;
    if part == Some(Part::Imaginary) || column.name.ends_with("''") || column.name.ends_with('″') {
        Some(Part::Imaginary)
    } else if column.name.ends_with(['\'', '′']) {
        Some(Part::Real)
    } else {
        part
    }
}
