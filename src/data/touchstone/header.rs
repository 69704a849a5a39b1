//! What a Touchstone file says about its data: the option line, and the keywords of version 2.

use super::number;
use crate::data::Fault;
use crate::data::quantity::LARGEST;
use crate::data::text::quoted;
use crate::data::unit::{Dimension, Unit};
use crate::numerics::complex::{Complex, cis};

/// The standard's reference resistance where a file names none.
const DEFAULT_REFERENCE: f64 = 50.0;

#[derive(Clone, Copy, PartialEq)]
pub enum NetworkParameter {
    Scattering,
    Admittance,
    Impedance,
}

#[derive(Clone, Copy, PartialEq)]
pub enum NumberFormat {
    RealImaginary,
    MagnitudeAngle,
    DecibelAngle,
}

impl NumberFormat {
    /// The entry that a pair of numbers stands for.
    pub fn entry(self, first: f64, second: f64) -> Complex {
        match self {
            Self::RealImaginary => Complex::new(first, second),
            Self::MagnitudeAngle => first * cis(second.to_radians()),
            Self::DecibelAngle => libm::exp10(first / 20.0) * cis(second.to_radians()),
        }
    }
}

/// Which entries of the matrix a record lists, row by row unless `Columns`.
#[derive(Clone, Copy, PartialEq)]
pub enum MatrixLayout {
    Rows,
    Columns,
    Lower,
    Upper,
}

impl MatrixLayout {
    /// How many entries a record has.
    pub fn entries(self, ports: usize) -> usize {
        match self {
            Self::Rows | Self::Columns => ports * ports,
            Self::Lower | Self::Upper => ports * (ports + 1) / 2,
        }
    }

    /// Where a record has the entry in this row and column.
    pub fn index(self, ports: usize, row: usize, column: usize) -> usize {
        let low = row.min(column);
        let high = row.max(column);
        match self {
            Self::Rows => row * ports + column,
            Self::Columns => column * ports + row,
            Self::Lower => high * (high + 1) / 2 + low,
            Self::Upper => low * (2 * ports - low - 1) / 2 + high,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum TouchstoneVersion {
    #[default]
    One,
    Two,
}

/// The option line, such as `# MHz S RI R 50`, without its reference resistances.
pub struct OptionLine {
    /// `None` stands for the standard's GHz.
    pub unit: Option<Unit>,
    pub parameter: NetworkParameter,
    pub notation: NumberFormat,
}

impl OptionLine {
    /// The frequency in Hz that a record's first number stands for.
    pub fn frequency(&self, number: f64) -> f64 {
        self.unit.as_ref().map_or(number * 1e9, |unit| unit.value_of(number))
    }
}

#[derive(Default)]
pub struct TouchstoneHeader {
    pub options: Option<OptionLine>,
    pub version: TouchstoneVersion,
    pub ports: Option<usize>,
    pub announced_frequencies: Option<usize>,
    /// As many reference resistances as the file lists.
    pub references: Vec<f64>,
    triangle: Option<MatrixLayout>,
    two_port_order: Option<MatrixLayout>,
}

impl TouchstoneHeader {
    /// Version 1 has the number of ports in an extension like `s2p`.
    pub fn from_extension(extension: &str) -> Self {
        let digits = extension.strip_suffix(['p', 'P']).and_then(|rest| rest.get(1..));
        let ports = digits.and_then(|digits| digits.parse().ok());
        Self { ports, ..Self::default() }
    }

    /// Reads what follows the `#`. The words may stand in any order.
    pub fn read_option_line(&mut self, text: &str, line: &str) -> Result<(), Fault> {
        let mut units = Vec::new();
        let mut parameters = Vec::new();
        let mut notations = Vec::new();
        let mut after_r = false;
        for word in line.split_whitespace() {
            let lower = word.to_lowercase();
            match lower.as_str() {
                "s" => parameters.push(NetworkParameter::Scattering),
                "y" => parameters.push(NetworkParameter::Admittance),
                "z" => parameters.push(NetworkParameter::Impedance),
                "g" | "h" => return Err(Fault::new("G and H parameters are not read", "export S, Y or Z parameters")),
                "ri" => notations.push(NumberFormat::RealImaginary),
                "ma" => notations.push(NumberFormat::MagnitudeAngle),
                "db" => notations.push(NumberFormat::DecibelAngle),
                "r" => after_r = true,
                "sec" | "second" | "seconds" | "ms" | "us" | "µs" | "μs" | "ns" | "ps" => {
                    return Err(other_sweep("time", word));
                }
                _ => match Unit::parse(&lower) {
                    Ok(unit) if unit.dimension == Dimension::Frequency => units.push(unit),
                    Ok(unit) if unit.dimension == Dimension::Power => return Err(other_sweep("power", word)),
                    Ok(unit) if unit.dimension == Dimension::Angle => return Err(other_sweep("phase", word)),
                    _ if after_r => self.references.push(number(text, word)?),
                    _ => {
                        let cause = format!("{} does not belong in the option line", quoted(word));
                        return Err(Fault::new(cause, "it reads like `# MHz S RI R 50`; a comment starts with `!`"));
                    }
                },
            }
        }
        // A network analyser writes `# s S RI` for a sweep over seconds.
        if units.is_empty() && parameters.len() > 1 && parameters.contains(&NetworkParameter::Scattering) {
            return Err(other_sweep("time", "s"));
        }
        self.options = Some(OptionLine {
            unit: only_one(units, "frequency units")?,
            parameter: only_one(parameters, "kinds of parameter")?.unwrap_or(NetworkParameter::Scattering),
            notation: only_one(notations, "number formats")?.unwrap_or(NumberFormat::MagnitudeAngle),
        });
        Ok(())
    }

    /// Reads a `keyword`, in lower case, that describes the data.
    pub fn read_keyword(&mut self, text: &str, keyword: &str, value: &str) -> Result<(), Fault> {
        let wrong = |hint: &str| Fault::new(format!("{} is no value for [{keyword}]", quoted(value)), hint);
        let count = || value.parse::<usize>().map_err(|_| wrong("give a whole number"));
        match (keyword, value.to_ascii_lowercase().as_str()) {
            ("version", _) if value.starts_with('2') => self.version = TouchstoneVersion::Two,
            ("version", _) => return Err(wrong("versions 1 and 2 are read")),
            ("number of ports", _) => self.ports = Some(count()?),
            ("number of frequencies", _) => self.announced_frequencies = Some(count()?),
            ("number of noise frequencies", _) => {}
            ("two-port data order", "12_21") => self.two_port_order = Some(MatrixLayout::Rows),
            ("two-port data order", "21_12") => self.two_port_order = Some(MatrixLayout::Columns),
            ("two-port data order", _) => return Err(wrong("it is 12_21 or 21_12")),
            ("matrix format", "full") => self.triangle = None,
            ("matrix format", "lower") => self.triangle = Some(MatrixLayout::Lower),
            ("matrix format", "upper") => self.triangle = Some(MatrixLayout::Upper),
            ("matrix format", _) => return Err(wrong("it is Full, Lower or Upper")),
            ("reference", _) => {
                self.references.clear();
                self.read_references(text, value)?;
            }
            ("mixed-mode order", _) => {
                return Err(Fault::new("mixed-mode data is not read", "export single-ended parameters"));
            }
            _ => {
                let cause = format!("{} is not a Touchstone keyword", quoted(keyword));
                return Err(Fault::new(cause, "a comment starts with `!`"));
            }
        }
        Ok(())
    }

    /// Reads one line of the list after `[Reference]`.
    pub fn read_references(&mut self, text: &str, line: &str) -> Result<(), Fault> {
        for word in line.split_whitespace() {
            self.references.push(number(text, word)?);
        }
        Ok(())
    }

    pub fn lacks_references(&self) -> bool {
        self.references.len() < self.ports.unwrap_or(0)
    }

    pub fn reference_of_each_port(&self, ports: usize) -> Result<Vec<f64>, Fault> {
        let references = match self.references[..] {
            [] => vec![DEFAULT_REFERENCE; ports],
            [common] => vec![common; ports],
            _ => self.references.clone(),
        };
        if references.len() != ports || references.iter().any(|&reference| reference < 1.0 / LARGEST) {
            let cause = "the reference resistances are not one positive number, or one for each port";
            return Err(Fault::new(cause, "write them like `R 50`"));
        }
        Ok(references)
    }

    pub fn layout(&self, ports: usize) -> MatrixLayout {
        let full = if ports == 2 { self.two_port_order.unwrap_or(MatrixLayout::Columns) } else { MatrixLayout::Rows };
        self.triangle.unwrap_or(full)
    }
}

fn other_sweep(quantity: &str, unit: &str) -> Fault {
    let cause = format!("the file holds a sweep over {quantity}, in {}, and not over frequency", quoted(unit));
    Fault::new(cause, "export a frequency sweep, whose option line reads like `# MHz S RI R 50`")
}

fn only_one<T: PartialEq>(mut named: Vec<T>, what: &str) -> Result<Option<T>, Fault> {
    named.dedup();
    if named.len() > 1 {
        return Err(Fault::new(format!("the option line names two {what}"), "it reads like `# MHz S RI R 50`"));
    }
    Ok(named.pop())
}
