//! A network's matrix over frequency, and its S parameters.

use super::header::{MatrixLayout, NetworkParameter, TouchstoneVersion};
use super::waves::{Renormalization, WaveDefinition, identity, renormalized_column};
use crate::data::Fault;
use crate::data::notation::hertz;
use crate::numerics::complex::{Complex, abs, sqrt};
use crate::numerics::linear;

/// Instruments that write decibels fill in −99 dB or less for what they have not measured.
const LARGEST_FILLER: f64 = 1.2e-5;

/// A network's matrix at rising frequencies.
pub struct Network {
    pub frequencies: Vec<f64>,
    /// Each port's reference resistance.
    pub references: Vec<f64>,
    /// What is doubtful about the file as a whole.
    pub warnings: Vec<Fault>,
    /// Frequency by frequency, the matrix as the file lists it.
    pub(super) entries: Vec<Complex>,
    pub(super) parameter: NetworkParameter,
    pub(super) layout: MatrixLayout,
    pub(super) version: TouchstoneVersion,
    /// What the entries are against, where that is not the `references`.
    pub(super) port_impedances: Option<PortImpedances>,
}

pub(super) struct PortImpedances {
    /// Frequency by frequency, one for each port.
    pub values: Vec<Complex>,
    pub definition: WaveDefinition,
}

/// The load that one port presents.
pub struct PortLoad {
    /// At each frequency, the reflection factor against the `reference` resistance.
    pub reflections: Vec<Complex>,
    pub reference: f64,
}

impl Network {
    pub fn ports(&self) -> usize {
        self.references.len()
    }

    /// At each frequency, S against the `references` for the wave out of the port `to` over that into the port `from`.
    /// Ports are counted from 0.
    pub fn scattering(&self, to: usize, from: usize) -> Result<Vec<Complex>, Fault> {
        self.at_each_frequency(|record| Some(self.column(record, from)?[to]))
    }

    /// The load at one `port`, while every other port ends in the impedance that the file gives for it.
    pub fn load(&self, port: usize) -> Result<PortLoad, Fault> {
        let Some(impedances) = &self.port_impedances else {
            return Ok(PortLoad { reflections: self.scattering(port, port)?, reference: self.references[port] });
        };
        // Against a resistance near the port's impedance, the reflection stays as easy to interpolate as the file's.
        let reference = abs(self.port_impedance(impedances, self.frequencies.len() / 2, port));
        let reflections = self.at_each_frequency(|record| {
            let change = Renormalization { resistance: reference, ..self.renormalization(impedances, record, port) };
            Some(change.reflection(self.stated_column(record, port)?[port]))
        })?;
        Ok(PortLoad { reflections, reference })
    }

    /// Whether an entry seems to stand in for one that was not measured, as S12 and S22 do in the files of an analyser
    /// that drives one port only.
    pub fn is_placeholder(&self, to: usize, from: usize) -> bool {
        let ports = 0..self.ports();
        if self.ports() == 1 || self.parameter != NetworkParameter::Scattering {
            return false;
        }
        // Zeros in decibels read as 1, and no passive network sends the whole wave out of every port.
        if ports.clone().all(|row| self.constant_entry(row, from) == Some(Complex::ONE)) {
            return true;
        }
        // An ideal line or attenuator truly reflects nothing, but something passes from each of its ports.
        let is_driven = |column: usize| ports.clone().any(|row| !self.is_blank(row, column));
        let is_ideal = || ports.clone().all(|port| self.is_blank(port, port) && is_driven(port));
        self.is_blank(to, from) && !(to == from && is_ideal())
    }

    fn is_blank(&self, row: usize, column: usize) -> bool {
        // At a single frequency, a small value cannot be told from a measured one.
        let largest = if self.frequencies.len() > 1 { LARGEST_FILLER } else { 0.0 };
        self.constant_entry(row, column).is_some_and(|entry| abs(entry) <= largest)
    }

    /// The entry in this row and column, if it is the same at every frequency.
    fn constant_entry(&self, row: usize, column: usize) -> Option<Complex> {
        let first = self.entry(0, row, column);
        (1..self.frequencies.len()).all(|record| self.entry(record, row, column) == first).then_some(first)
    }

    fn at_each_frequency(&self, value: impl Fn(usize) -> Option<Complex>) -> Result<Vec<Complex>, Fault> {
        let mut values = Vec::with_capacity(self.frequencies.len());
        for (record, &frequency) in self.frequencies.iter().enumerate() {
            let Some(value) = value(record).filter(|value| value.is_finite()) else {
                let cause = format!("at {} the matrix has no S parameters against a resistance", hertz(frequency));
                return Err(Fault::new(cause, "export S parameters against 50 ohm instead"));
            };
            values.push(value);
        }
        Ok(values)
    }

    fn entry(&self, record: usize, row: usize, column: usize) -> Complex {
        self.entries[record * self.layout.entries(self.ports()) + self.layout.index(self.ports(), row, column)]
    }

    fn port_impedance(&self, impedances: &PortImpedances, record: usize, port: usize) -> Complex {
        impedances.values[record * self.ports() + port]
    }

    fn renormalization(&self, impedances: &PortImpedances, record: usize, port: usize) -> Renormalization {
        let is_converted = self.parameter != NetworkParameter::Scattering;
        Renormalization {
            definition: if is_converted { WaveDefinition::Traveling } else { impedances.definition },
            impedance: self.port_impedance(impedances, record, port),
            resistance: self.references[port],
        }
    }

    /// One column of the S matrix against the `references`; `None` if there is none.
    fn column(&self, record: usize, from: usize) -> Option<Vec<Complex>> {
        let Some(impedances) = &self.port_impedances else { return self.stated_column(record, from) };
        let mut ports = Vec::new();
        let mut columns = Vec::new();
        for port in 0..self.ports() {
            ports.push(self.renormalization(impedances, record, port));
            columns.push(self.stated_column(record, port)?);
        }
        renormalized_column(&ports, &columns, from)
    }

    /// One column of the S matrix against the impedances that the file states.
    ///
    /// With z and y normalised, the definition S = (z − 1)(z + 1)⁻¹ gives S = 1 − 2(z + 1)⁻¹ = 2(y + 1)⁻¹ − 1.
    fn stated_column(&self, record: usize, from: usize) -> Option<Vec<Complex>> {
        let ports = 0..self.ports();
        let sign = match self.parameter {
            NetworkParameter::Scattering => return Some(ports.map(|row| self.entry(record, row, from)).collect()),
            NetworkParameter::Impedance => -1.0,
            NetworkParameter::Admittance => 1.0,
        };
        let mut equations = Vec::new();
        for row in ports.clone() {
            let mut equation = Vec::new();
            for column in ports.clone() {
                equation.push(self.normalised_entry(record, row, column) + identity(row, column));
            }
            // The right-hand side makes the solution one column of the inverse.
            equation.push(identity(row, from).into());
            equations.push(equation);
        }
        let inverse = linear::solve(equations)?;
        Some(ports.map(|row| (2.0 * inverse[row] - identity(row, from)) * sign).collect())
    }

    /// An entry of Z over, or of Y times, the geometric mean of its two ports' impedances.
    fn normalised_entry(&self, record: usize, row: usize, column: usize) -> Complex {
        let entry = self.entry(record, row, column);
        // Version 1 lists them normalised.
        if self.version == TouchstoneVersion::One {
            return entry;
        }
        let is_impedance = self.parameter == NetworkParameter::Impedance;
        if let Some(impedances) = &self.port_impedances {
            let root = |port| sqrt(self.port_impedance(impedances, record, port));
            let mean = root(row) * root(column);
            return if is_impedance { entry / mean } else { entry * mean };
        }
        let mean = (self.references[row] * self.references[column]).sqrt();
        entry * if is_impedance { 1.0 / mean } else { mean }
    }
}
