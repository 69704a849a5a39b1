//! Straight, uniform lines: their cross-section and their constants per metre.

mod averages;
mod pattern;
mod resonance;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod worst_case_tests;

use std::f64::consts::{PI, TAU};

use super::{Error, Place, Quantity, Receiver, SPEED_OF_LIGHT, Termination, WAVE_IMPEDANCE, full_wave, wavenumber};
use crate::numerics::complex::{Complex, J, abs, bessel_i0_over_i1, sqrt};
use crate::physics::Culprit;
pub(crate) use pattern::LineSolution;

/// Beyond this many wavelengths a phase has too few digits left.
const MOST_WAVELENGTHS: f64 = 1e5;

/// The size of a line's wires.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Conductor {
    /// The radius in m.
    Radius(f64),
    /// The radius that gives the bare line in air this impedance, in Ω.
    Impedance(f64),
}

/// How the coupling is computed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// Line theory with the field taken as uniform across the line, as in the dissertation's closed forms.
    #[default]
    Classical,
    /// Line theory with the wave's phase across the line kept: a factor sin(kₓh)/(kₓh).
    FiniteHeight,
    /// The method of moments on the line with its risers or end pieces.
    FullWave,
}

/// Two parallel wires, or one wire over a perfect ground.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    pub(crate) over_ground: bool,
    pub(crate) length: f64,
    /// h: the height, or half the spacing.
    pub(crate) height: f64,
    pub(crate) radius: f64,
    /// Zc of the bare, perfect conductors in air.
    air_impedance: f64,
    pub(crate) conductivity: Option<f64>,
    pub(crate) velocity_factor: f64,
    pub(crate) loss_tangent: f64,
}

impl Line {
    /// A wire with its axis at `height` over the ground: Zc = (η/2π)·arcosh(h/r) \[5.50\].
    pub fn over_ground(length: f64, height: f64, conductor: Conductor) -> Result<Self, Error> {
        Error::unless_positive(height, Culprit::Height)?;
        Self::new(true, length, height, conductor)
    }

    /// Two wires with their axes `spacing` = 2h apart: Zc = (η/π)·arcosh(h/r) \[5.49\].
    pub fn two_wire(length: f64, spacing: f64, conductor: Conductor) -> Result<Self, Error> {
        Error::unless_positive(spacing, Culprit::Spacing)?;
        Self::new(false, length, spacing / 2.0, conductor)
    }

    fn new(over_ground: bool, length: f64, height: f64, conductor: Conductor) -> Result<Self, Error> {
        Error::unless_positive(length, Culprit::Length)?;
        let scale = WAVE_IMPEDANCE / if over_ground { TAU } else { PI };
        let (radius, air_impedance) = match conductor {
            Conductor::Radius(radius) => {
                Error::unless_positive(radius, Culprit::Radius)?;
                let contact = if over_ground { "the wire touches the ground" } else { "the wires touch each other" };
                Error::unless(radius < height, Culprit::Radius, contact)?;
                (radius, scale * libm::acosh(height / radius))
            }
            Conductor::Impedance(impedance) => {
                Error::unless_positive(impedance, Culprit::Impedance)?;
                (height / libm::cosh((impedance / scale).min(100.0)), impedance)
            }
        };
        let (conductivity, velocity_factor, loss_tangent) = (None, 1.0, 0.0);
        Ok(Self { over_ground, length, height, radius, air_impedance, conductivity, velocity_factor, loss_tangent })
    }

    /// The line with wires of a `conductivity` in S/m. The ground stays perfect.
    pub fn with_conductivity(self, conductivity: f64) -> Result<Self, Error> {
        Error::unless_positive(conductivity, Culprit::Conductivity)?;
        Ok(Self { conductivity: Some(conductivity), ..self })
    }

    /// The line whose waves travel at `velocity_factor`·c in a dielectric of `loss_tangent`.
    pub fn with_dielectric(self, velocity_factor: f64, loss_tangent: f64) -> Result<Self, Error> {
        let possible = velocity_factor > 0.0 && velocity_factor <= 1.0;
        Error::unless(possible, Culprit::VelocityFactor, "the velocity factor must be above 0 and at most 1")?;
        let passive = loss_tangent >= 0.0 && loss_tangent.is_finite();
        Error::unless(passive, Culprit::LossTangent, "the loss tangent must be finite and not negative")?;
        Ok(Self { velocity_factor, loss_tangent, ..self })
    }

    /// The line whose wires have a coat of `thickness` t, relative `permittivity` ε and `loss_tangent`.
    ///
    /// The coat is in series with the air: C′ ∝ 1/(arcosh(h/r) − (1 − 1/ε)·ln(1 + t/r)), which holds for r + t ≪ h.
    pub fn with_insulation(self, thickness: f64, permittivity: f64, loss_tangent: f64) -> Result<Self, Error> {
        Error::unless_positive(thickness, Culprit::Thickness)?;
        let possible = permittivity >= 1.0 && permittivity.is_finite();
        Error::unless(possible, Culprit::Permittivity, "the relative permittivity must be at least 1")?;
        let fits = self.radius + thickness <= self.height * (1.0 + 1e-12);
        Error::unless(fits, Culprit::Thickness, "the insulation is thicker than the room around the wire")?;
        self.with_dielectric(1.0, loss_tangent)?;
        let coated = libm::log1p(thickness / self.radius) / libm::acosh(self.height / self.radius);
        let effective = (1.0 - coated + coated / (permittivity * Complex::new(1.0, -loss_tangent))).inv();
        self.with_dielectric(effective.re.max(1.0).sqrt().recip(), 0.0 - effective.im / effective.re)
    }

    pub(crate) fn lengthened(&self, by: f64) -> Self {
        Self { length: self.length + by, ..*self }
    }

    /// The characteristic impedance Zc in Ω at `frequency`.
    pub fn impedance(&self, frequency: f64) -> Complex {
        self.constants(frequency).1
    }

    /// γ = √(Z′Y′) and Zc = √(Z′/Y′), with Z′ = jωL′ + the wires' own impedance and Y′ = ωC′(j + tanδ).
    fn constants(&self, frequency: f64) -> (Complex, Complex) {
        let k = wavenumber(frequency);
        let wires = if self.over_ground { 1.0 } else { 2.0 };
        let own =
            self.conductivity.map_or(Complex::ZERO, |sigma| wires * wire_impedance(frequency, self.radius, sigma));
        // The roots of Z′ and Y′ over their values in air are exactly 1 on a bare, perfect line.
        let series = sqrt(1.0 - J * own / (k * self.air_impedance));
        let shunt = sqrt(Complex::new(1.0, -self.loss_tangent)) / self.velocity_factor;
        (J * k * series * shunt, self.air_impedance * series / shunt)
    }

    /// The `quantity` at `place` for the terminations `ends` = \[near, far\], at `frequency`.
    pub fn receiver(
        &self,
        frequency: f64,
        model: Model,
        ends: &[Termination; 2],
        quantity: Quantity,
        place: Place,
    ) -> Result<Receiver, Error> {
        if model == Model::FullWave {
            self.check_frequency(frequency)?;
            return full_wave::Harness::of_line(self, ends)?.receiver(frequency, 0, quantity, place);
        }
        self.solve(frequency, model, ends)?.receiver(quantity, place)
    }

    /// The line between its terminations at `frequency`, by line theory.
    pub(crate) fn solve(&self, frequency: f64, model: Model, ends: &[Termination; 2]) -> Result<LineSolution, Error> {
        self.check_frequency(frequency)?;
        LineSolution::new(self, frequency, model, ends)
    }

    fn check_frequency(&self, frequency: f64) -> Result<(), Error> {
        Error::unless_positive(frequency, Culprit::Frequency)?;
        let wavelengths = self.length.max(self.height) * frequency / (SPEED_OF_LIGHT * self.velocity_factor);
        if wavelengths > MOST_WAVELENGTHS {
            let message = format!("the line measures {wavelengths:.3e} wavelengths; the limit is {MOST_WAVELENGTHS}");
            return Err(Error::new(Culprit::Length, message));
        }
        Ok(())
    }

    /// Eh, Eh/|Zc| or Eh/√|Zc| for E = 1 V/m: what the dissertation normalises a `quantity` by.
    pub(crate) fn normalizing_response(&self, frequency: f64, quantity: Quantity) -> f64 {
        match quantity {
            Quantity::Voltage => self.height,
            Quantity::Current => self.height / abs(self.impedance(frequency)),
            Quantity::RootPower => self.height / abs(self.impedance(frequency)).sqrt(),
        }
    }
}

pub(super) fn check_position(position: f64, length: f64) -> Result<(), Error> {
    if (0.0..=length * (1.0 + 1e-11)).contains(&position) {
        return Ok(());
    }
    let rounded = |metres: f64| (metres * 1e9).round() / 1e9;
    Err(Error::new(
        Culprit::Position,
        format!("{} m is not on the wire, which is {} m long", rounded(position), rounded(length)),
    ))
}

/// A round wire's own impedance in Ω/m, from DC through the skin effect: q/(2πrσ)·I₀(qr)/I₁(qr) with q = √(jωμ₀σ).
pub(super) fn wire_impedance(frequency: f64, radius: f64, conductivity: f64) -> Complex {
    let q = sqrt(J * (wavenumber(frequency) * WAVE_IMPEDANCE * conductivity));
    q / (TAU * radius * conductivity) * bessel_i0_over_i1(q * radius)
}
