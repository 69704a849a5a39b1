//! What a line's ends are connected to.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::sampled_load::{OutsideSamples, SampledLoad};
use crate::numerics::complex::{Complex, J, abs};
use crate::physics::device::Device;
use crate::physics::error::{Culprit, Error};
use crate::physics::receiving::receiver::Quantity;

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
    /// A scenario's nonlinear element or bias. In frequency it counts with its small-signal impedance.
    #[doc(hidden)]
    Device(Box<Device>),
}

impl Termination {
    /// A short circuit.
    pub const SHORT: Self = Self::Impedance(Complex::ZERO);

    /// The load that reflects nothing.
    pub const MATCHED: Self = Self::Relative(1.0);

    /// The resistances that stand for an open and a short where exact ones could leave a circuit without a solution.
    pub(crate) const NEARLY_OPEN: f64 = 1e15;
    pub(crate) const NEARLY_SHORT: f64 = 1e-9;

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

    /// This network with each of its [`Self::parts`] replaced, in their order.
    pub(crate) fn with_parts(&self, replace: &mut impl FnMut(&Self) -> Self) -> Self {
        match self {
            Self::Series(parts) => Self::Series(parts.iter().map(|part| part.with_parts(replace)).collect()),
            Self::Parallel(parts) => Self::Parallel(parts.iter().map(|part| part.with_parts(replace)).collect()),
            single => replace(single),
        }
    }

    /// Whether any of its nonlinear elements and biases is of a kind.
    pub(crate) fn has_device(&self, is_of_kind: fn(&Device) -> bool) -> bool {
        match self {
            Self::Series(parts) | Self::Parallel(parts) => parts.iter().any(|part| part.has_device(is_of_kind)),
            Self::Device(device) => is_of_kind(device),
            _ => false,
        }
    }

    pub(crate) fn is_nonlinear(&self) -> bool {
        self.has_device(|device| !device.is_bias())
    }

    /// What a linear load is at DC, on a line of impedance `zc`. Measured data counts with its lowest frequency.
    /// `blocking` gives what stands for a capacitance.
    pub(crate) fn at_dc(&self, zc: f64, blocking: impl Fn(f64) -> Self) -> Self {
        self.with_parts(&mut |part| {
            let resistance = match part {
                Self::Open => return Self::Open,
                Self::Capacitor(capacitance) => return blocking(*capacitance),
                Self::Sampled(load) => part.finite_impedance(load.range().0).map_or(Self::NEARLY_OPEN, |it| it.re),
                Self::Relative(multiple) => multiple * zc,
                Self::Impedance(impedance) => impedance.re,
                _ => 0.0,
            };
            Self::resistor(resistance.max(Self::NEARLY_SHORT))
        })
    }

    pub(crate) fn needs_line_impedance(&self) -> bool {
        self.parts().iter().any(|part| matches!(part, Self::Relative(_)))
    }

    /// On a line whose Zc is so too.
    pub(crate) fn is_same_at_all_frequencies(&self) -> bool {
        matches!(self, Self::Open | Self::Impedance(_) | Self::Relative(_))
    }

    /// Whether no current flows through it at any frequency.
    pub(crate) fn is_open(&self) -> bool {
        match self {
            Self::Series(parts) => parts.iter().any(Self::is_open),
            Self::Parallel(parts) => parts.iter().all(Self::is_open),
            _ => matches!(self, Self::Open | Self::Capacitor(0.0)),
        }
    }

    /// Whether it has no impedance at any frequency.
    pub(crate) fn is_short(&self) -> bool {
        match self {
            Self::Series(parts) => parts.iter().all(Self::is_short),
            Self::Parallel(parts) => parts.iter().any(Self::is_short),
            Self::Device(device) => device.is_bias(),
            _ => *self == Self::SHORT || *self == Self::Inductor(0.0),
        }
    }

    /// `None` for an open, outside measured data, and for a load that refers to a line's Zc.
    pub(crate) fn finite_impedance(&self, frequency: f64) -> Option<Complex> {
        self.impedance(frequency, Complex::ZERO).ok().flatten().filter(|_| !self.needs_line_impedance())
    }

    /// Re Z of a load that does not refer to a line's Zc, and 0 for an open. `None` if it is negative.
    pub(crate) fn resistance(&self, frequency: f64) -> Option<f64> {
        let impedance = self.finite_impedance(frequency).unwrap_or_default();
        (impedance.re >= -1e-12 * abs(impedance)).then_some(impedance.re.max(0.0))
    }

    /// The impedance on a line of impedance `zc`; `None` if no current can flow.
    pub(in crate::physics) fn impedance(&self, frequency: f64, zc: Complex) -> Result<Option<Complex>, OutsideSamples> {
        let impedances_of =
            |parts: &[Self]| -> Result<Vec<_>, _> { parts.iter().map(|part| part.impedance(frequency, zc)).collect() };
        Ok(match self {
            Self::Open => None,
            Self::Impedance(impedance) => Some(*impedance),
            Self::Relative(multiple) => Some(zc * multiple),
            Self::Capacitor(capacitance) => impedance_of_admittance(J * (TAU * frequency * capacitance)),
            Self::Inductor(inductance) => Some(J * (TAU * frequency * inductance)),
            Self::Series(parts) => in_series(&impedances_of(parts)?),
            Self::Parallel(parts) => in_parallel(&impedances_of(parts)?),
            Self::Sampled(load) => load.impedance(frequency)?,
            Self::Device(device) => Some(device.impedance(frequency)),
        })
    }

    /// ln|D|, if the impedance on a line of impedance `zc` is written N/D with polynomials in the frequency.
    ///
    /// Next to each sharp resonance of a load lies a pole of its impedance, and from afar the two cancel in the determinant
    /// of any equations that hold Z. Multiplying by D removes the pole.
    pub(crate) fn log_denominator(&self, frequency: f64, zc: Complex) -> f64 {
        let log_size = |load: &Self| Some(libm::log(abs(load.impedance(frequency, zc).ok()??)));
        let log_numerator = |load: &Self| Some(log_size(load)? + load.log_denominator(frequency, zc));
        match (self, log_size(self)) {
            (Self::Series(parts), Some(_)) => parts.iter().map(|part| part.log_denominator(frequency, zc)).sum(),
            (Self::Parallel(parts), Some(own)) if own.is_finite() => {
                parts.iter().filter_map(log_numerator).sum::<f64>() - own
            }
            _ => 0.0,
        }
    }

    /// ln|N + Zc·D| with the polynomials of [`Self::log_denominator`]. This is the denominator of the reflection factor.
    pub(crate) fn log_of_sum(&self, frequency: f64, zc: Complex) -> f64 {
        let Ok(Some(impedance)) = self.impedance(frequency, zc) else { return 0.0 };
        libm::log(abs(impedance + zc)) + self.log_denominator(frequency, zc)
    }

    /// The termination at one frequency on a line of impedance `zc`. An error blames `side`.
    pub(crate) fn end(&self, frequency: f64, zc: Complex, side: Culprit) -> Result<End, Error> {
        let impedance = self.impedance(frequency, zc).map_err(|OutsideSamples { lowest, highest }| {
            let load = side.noun();
            Error::new(side, format!("the {load} is known from {lowest} Hz to {highest} Hz, not at {frequency} Hz"))
        })?;
        let end = match impedance {
            None => End { voltage: 2.0.into(), current: Complex::ZERO, reflection: Complex::ONE, real_power: 0.0 },
            Some(z) => End {
                voltage: 2.0 * z / (z + zc),
                current: 2.0 * zc / (z + zc),
                reflection: if z == Complex::ZERO { -Complex::ONE } else { (z - zc) / (z + zc) },
                real_power: 4.0 * z.re / (z + zc).norm_sqr(),
            },
        };
        Error::unless(end.reflection.is_finite(), side, "the load has no finite reflection factor")?;
        Ok(end)
    }
}

/// 1/Y; `None` for an open circuit.
fn impedance_of_admittance(admittance: Complex) -> Option<Complex> {
    if admittance == Complex::ZERO { None } else { Some(admittance.inv()) }
}

/// The sum of `impedances`. One open part opens the whole chain.
fn in_series(impedances: &[Option<Complex>]) -> Option<Complex> {
    let mut total = Complex::ZERO;
    for &impedance in impedances {
        total += impedance?;
    }
    Some(total)
}

/// The inverse of the summed admittances. Open parts add nothing, and one short shorts them all.
fn in_parallel(impedances: &[Option<Complex>]) -> Option<Complex> {
    let mut admittance = Complex::ZERO;
    for &impedance in impedances.iter().flatten() {
        if impedance == Complex::ZERO {
            return Some(Complex::ZERO);
        }
        admittance += impedance.inv();
    }
    impedance_of_admittance(admittance)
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
    /// The load's real power, Re Z·|I|².
    real_power: f64,
}

impl End {
    /// A load that reflects nothing. Its power depends on Zc, and is left out.
    pub const MATCHED: Self =
        Self { reflection: Complex::ZERO, voltage: Complex::ONE, current: Complex::ONE, real_power: 0.0 };

    /// The load's `quantity` for an arriving wave of 1 V.
    pub fn observed(&self, quantity: Quantity, zc: Complex, side: Culprit) -> Result<Complex, Error> {
        match quantity {
            Quantity::Voltage => Ok(self.voltage),
            Quantity::Current => Ok(self.current / zc),
            Quantity::RootPower => {
                let is_active =
                    "the load is active (its resistance is negative), so it gives power instead of taking it";
                Error::unless(self.real_power * abs(zc) > -1e-12, side, is_active)?;
                Ok(self.real_power.max(0.0).sqrt().into())
            }
        }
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
}
