//! What a line's ends are connected to.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::{Error, Quantity};
use crate::numerics::bracket;
use crate::numerics::complex::{Complex, J, abs};

/// A load with two terminals.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Termination {
    /// No connection.
    Open,
    /// An impedance in Ω that is the same at every frequency.
    Impedance(Complex),
    /// A multiple of the line's own, possibly complex, impedance Zc.
    Relative(f64),
    /// A capacitance in F.
    Capacitor(f64),
    /// An inductance in H.
    Inductor(f64),
    /// Loads in series.
    Series(Vec<Termination>),
    /// Loads in parallel.
    Parallel(Vec<Termination>),
    /// A load known at certain frequencies.
    Sampled(Arc<SampledLoad>),
}

impl Termination {
    /// A short circuit.
    pub const SHORT: Self = Self::Impedance(Complex::ZERO);

    /// The load that reflects nothing.
    pub const MATCHED: Self = Self::Relative(1.0);

    /// A resistance in Ω.
    pub fn resistor(resistance: f64) -> Self {
        Self::Impedance(resistance.into())
    }

    /// Every load in this one that is not itself a network.
    pub(crate) fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Series(parts) | Self::Parallel(parts) => parts.iter().flat_map(Self::parts).collect(),
            single => vec![single],
        }
    }

    pub(crate) fn needs_line_impedance(&self) -> bool {
        self.parts().iter().any(|part| matches!(part, Self::Relative(_)))
    }

    /// The impedance on a line of impedance `zc`; `None` if no current can flow.
    fn impedance(&self, frequency: f64, zc: Complex) -> Result<Option<Complex>, &SampledLoad> {
        let inverse = |value: Complex| (value != Complex::ZERO).then(|| value.inv());
        let each = |parts| Self::impedances(parts, frequency, zc);
        Ok(match self {
            Self::Open => None,
            Self::Impedance(impedance) => Some(*impedance),
            Self::Relative(multiple) => Some(zc * multiple),
            Self::Capacitor(capacitance) => inverse(J * (TAU * frequency * capacitance)),
            Self::Inductor(inductance) => Some(J * (TAU * frequency * inductance)),
            Self::Series(parts) => each(parts)?.into_iter().sum(),
            Self::Parallel(parts) => {
                let admittance: Option<Complex> = each(parts)?.into_iter().flatten().map(inverse).sum();
                admittance.map_or(Some(Complex::ZERO), inverse)
            }
            Self::Sampled(load) => load.impedance(frequency).ok_or(&**load)?,
        })
    }

    fn impedances(parts: &[Self], frequency: f64, zc: Complex) -> Result<Vec<Option<Complex>>, &SampledLoad> {
        parts.iter().map(|part| part.impedance(frequency, zc)).collect()
    }

    /// The termination at one frequency on a line of impedance `zc`.
    pub(crate) fn end(&self, frequency: f64, zc: Complex, side: &'static str) -> Result<End, Error> {
        let impedance = self.impedance(frequency, zc).map_err(|load| {
            let (low, high) = load.range();
            Error::new(side, format!("the {side} load is known from {low} Hz to {high} Hz, not at {frequency} Hz"))
        })?;
        let end = match impedance {
            None => End { voltage: 2.0.into(), current: Complex::ZERO, reflection: Complex::ONE, absorbs: 0.0 },
            Some(z) => End {
                voltage: 2.0 * z / (z + zc),
                current: 2.0 * zc / (z + zc),
                reflection: if z == Complex::ZERO { -Complex::ONE } else { (z - zc) / (z + zc) },
                absorbs: 4.0 * z.re / (z + zc).norm_sqr(),
            },
        };
        Error::unless(end.reflection.is_finite(), side, "the load has no finite reflection factor")?;
        Ok(end)
    }
}

/// A termination as an arriving voltage wave of 1 V sees it. Each part is computed from Z itself, to keep its digits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct End {
    /// Γ = (Z − Zc)/(Z + Zc).
    pub reflection: Complex,
    /// 1 + Γ, the load's voltage.
    pub voltage: Complex,
    /// 1 − Γ, Zc times the load's current.
    pub current: Complex,
    /// The load's real power.
    absorbs: f64,
}

impl End {
    /// The load's `quantity` for an arriving wave of 1 V.
    pub fn observed(&self, quantity: Quantity, zc: Complex, side: &'static str) -> Result<Complex, Error> {
        match quantity {
            Quantity::Voltage => Ok(self.voltage),
            Quantity::Current => Ok(self.current / zc),
            Quantity::RootPower => {
                let gives = "the load is active (its resistance is negative), so it gives power instead of taking it";
                Error::unless(self.absorbs * abs(zc) > -1e-12, side, gives)?;
                Ok(self.absorbs.max(0.0).sqrt().into())
            }
        }
    }
}

/// A load known at certain frequencies: interpolated linearly between them, never extrapolated.
#[derive(Clone, Debug, PartialEq)]
pub struct SampledLoad {
    frequencies: Vec<f64>,
    values: Vec<Complex>,
    /// What the values are reflection factors against; `None` if they are impedances.
    reference: Option<f64>,
}

impl SampledLoad {
    /// Impedances in Ω at rising frequencies.
    pub fn from_impedances(frequencies: Vec<f64>, impedances: Vec<Complex>) -> Result<Self, Error> {
        let paired = !frequencies.is_empty() && frequencies.len() == impedances.len();
        Error::unless(paired, "load", "a sampled load needs one value for each of at least one frequency")?;
        Error::unless(frequencies.is_sorted_by(|a, b| a < b), "load", "the frequencies of a sampled load must rise")?;
        let finite = impedances.iter().all(|z| z.is_finite()) && frequencies.iter().all(|f| f.is_finite());
        Error::unless(finite, "load", "the numbers of a sampled load must be finite")?;
        Ok(Self { frequencies, values: impedances, reference: None })
    }

    /// Reflection factors against a `reference` resistance at rising frequencies.
    pub fn from_reflections(frequencies: Vec<f64>, reflections: Vec<Complex>, reference: f64) -> Result<Self, Error> {
        Error::unless_positive(reference, "reference resistance")?;
        Ok(Self { reference: Some(reference), ..Self::from_impedances(frequencies, reflections)? })
    }

    /// The lowest and the highest frequency.
    pub(crate) fn range(&self) -> (f64, f64) {
        (self.frequencies[0], self.frequencies[self.frequencies.len() - 1])
    }

    /// Up to `most` of the frequencies from `low` to `high`, evenly spread among them.
    pub(crate) fn frequencies_within(&self, low: f64, high: f64, most: usize) -> impl Iterator<Item = f64> {
        let first = self.frequencies.partition_point(|&frequency| frequency < low);
        let end = self.frequencies.partition_point(|&frequency| frequency <= high);
        self.frequencies[first..end].iter().copied().step_by((end - first).div_ceil(most).max(1))
    }

    fn impedance(&self, frequency: f64) -> Option<Option<Complex>> {
        let (before, share) = bracket(&self.frequencies, frequency)?;
        let start = self.values[before];
        let value = self.values.get(before + 1).map_or(start, |next| start + (next - start) * share);
        Some(match self.reference {
            None => Some(value),
            Some(reference) => (value != Complex::ONE).then(|| reference * (1.0 + value) / (1.0 - value)),
        })
    }

    /// The frequencies and reflection factors (of impedances, against 50 Ω) of the samples used from `low` to `high`.
    pub(crate) fn reflections(&self, low: f64, high: f64) -> impl Iterator<Item = (f64, Complex)> {
        let first = self.frequencies.partition_point(|&f| f <= low).saturating_sub(1);
        let count = self.frequencies.partition_point(|&f| f < high) + 1;
        let reflection = |&value: &Complex| self.reference.map_or((value - 50.0) / (value + 50.0), |_| value);
        self.frequencies.iter().copied().zip(self.values.iter().map(reflection)).take(count).skip(first)
    }
}

#[cfg(test)]
mod tests {
    use super::Termination::*;
    use super::*;

    fn impedance(load: &Termination) -> Option<Complex> {
        load.impedance(1e6 / TAU, Complex::new(300.0, -5.0)).unwrap()
    }

    #[test]
    fn opens_and_shorts_combine_without_dividing_by_zero() {
        assert_eq!(impedance(&Series(vec![Open, Open, Termination::resistor(5.0)])), None);
        assert_eq!(impedance(&Parallel(vec![Open, Open])), None);
        assert_eq!(impedance(&Parallel(vec![Termination::SHORT, Termination::SHORT, Open])), Some(Complex::ZERO));
        assert_eq!(impedance(&Capacitor(0.0)), None);
    }

    #[test]
    fn networks_nest() {
        let network = Series(vec![Inductor(1e-3), Parallel(vec![Termination::resistor(1e3), Capacitor(1e-9)])]);
        assert!(abs(impedance(&network).unwrap() - Complex::new(500.0, 500.0)) < 1e-10);
    }

    #[test]
    fn reflections_are_interpolated_and_not_extrapolated() {
        let load = SampledLoad::from_reflections(vec![1.0, 3.0], vec![0.0.into(), 1.0.into()], 75.0).unwrap();
        assert_eq!([2.0, 3.0, 3.1].map(|f| load.impedance(f)), [Some(Some(225.0.into())), Some(None), None]);
    }
}
