//! A straight, uniform line: its cross-section, its per-unit-length constants and its first resonance.

use std::f64::consts::{PI, TAU};

use super::risers::Risers;
use crate::numerics::complex::{Complex, J, abs, arg, cis, sqrt};
use crate::numerics::search::rising_root;
use crate::physics::error::{Culprit, Error};
use crate::physics::loads::termination::Termination;
use crate::physics::materials::{CoatedMetal, SPEED_OF_LIGHT, WAVE_IMPEDANCE, wavenumber, wire_impedance};
use crate::physics::receiving::receiver::Quantity;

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
    /// Given if the velocity factor and the loss tangent follow from it.
    pub(crate) coat: Option<CoatedMetal>,
    /// None in plain line theory. Otherwise the `length` includes them.
    risers: Option<Risers>,
}

/// What carries a line's return current.
#[derive(Clone, Copy, PartialEq)]
enum ReturnPath {
    Ground,
    SecondWire,
}

/// A line's secondary constants at one frequency.
pub(super) struct LineConstants {
    /// The propagation constant γ = α + jβ, in 1/m.
    pub gamma: Complex,
    /// The characteristic impedance, in Ω.
    pub zc: Complex,
}

impl Line {
    /// A wire with its axis at `height` over the ground: Zc = (η/2π)·arcosh(h/r) \[5.50\].
    pub fn over_ground(length: f64, height: f64, conductor: Conductor) -> Result<Self, Error> {
        Error::unless_positive(height, Culprit::Height)?;
        Self::new(ReturnPath::Ground, length, height, conductor)
    }

    /// Two wires with their axes `spacing` = 2h apart: Zc = (η/π)·arcosh(h/r) \[5.49\].
    pub fn two_wire(length: f64, spacing: f64, conductor: Conductor) -> Result<Self, Error> {
        Error::unless_positive(spacing, Culprit::Spacing)?;
        Self::new(ReturnPath::SecondWire, length, spacing / 2.0, conductor)
    }

    fn new(return_path: ReturnPath, length: f64, height: f64, conductor: Conductor) -> Result<Self, Error> {
        Error::unless_positive(length, Culprit::Length)?;
        let over_ground = return_path == ReturnPath::Ground;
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
                // The cap keeps the radius above 0 for an absurdly high impedance.
                (height / libm::cosh((impedance / scale).min(100.0)), impedance)
            }
        };
        Ok(Self {
            over_ground,
            length,
            height,
            radius,
            air_impedance,
            conductivity: None,
            velocity_factor: 1.0,
            loss_tangent: 0.0,
            coat: None,
            risers: None,
        })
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
        check_loss_tangent(loss_tangent)?;
        Ok(Self { velocity_factor, loss_tangent, coat: None, ..self })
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
        check_loss_tangent(loss_tangent)?;
        // The coat takes this share of the bare line's 1/C′, and divides it by its complex permittivity.
        let coat_share = libm::log1p(thickness / self.radius) / libm::acosh(self.height / self.radius);
        let coat_permittivity = permittivity * Complex::new(1.0, -loss_tangent);
        let effective_permittivity = (1.0 - coat_share + coat_share / coat_permittivity).inv();
        let velocity_factor = effective_permittivity.re.max(1.0).sqrt().recip();
        // Subtracting from 0 gives a lossless coat the loss tangent +0 rather than −0.
        let line =
            self.with_dielectric(velocity_factor, 0.0 - effective_permittivity.im / effective_permittivity.re)?;
        let coat =
            CoatedMetal { radius: self.radius, outer_radius: self.radius + thickness, permittivity: coat_permittivity };
        Ok(Self { coat: Some(coat), ..line })
    }

    /// This line, longer `by` so many metres.
    pub(crate) fn lengthened(&self, by: f64) -> Self {
        Self { length: self.length + by, ..*self }
    }

    /// This line with a riser at each end. Its positions count from the near riser's foot.
    pub(crate) fn with_risers(&self, risers: Risers) -> Self {
        let line = Self { risers: Some(risers), ..*self };
        line.lengthened(2.0 * line.riser_length())
    }

    /// How much of its length stands for each riser. A dielectric is taken to slow the wave there too.
    pub(crate) fn riser_length(&self) -> f64 {
        self.risers.map_or(0.0, |risers| risers.length_over_height * self.height)
    }

    /// The characteristic impedance Zc in Ω at `frequency`.
    pub fn impedance(&self, frequency: f64) -> Complex {
        self.constants(frequency).zc
    }

    /// Zc as it would be without any loss.
    pub(crate) fn lossless_impedance(&self) -> f64 {
        self.air_impedance * self.velocity_factor
    }

    pub(crate) fn is_lossless_in_air(&self) -> bool {
        self.conductivity.is_none() && self.loss_tangent == 0.0 && self.velocity_factor == 1.0 && self.risers.is_none()
    }

    /// γ = √(Z′Y′) and Zc = √(Z′/Y′), with Z′ = jωL′ + the wires' own impedance and Y′ = ωC′(j + tanδ).
    pub(super) fn constants(&self, frequency: f64) -> LineConstants {
        let k = wavenumber(frequency);
        if self.is_lossless_in_air() {
            return LineConstants { gamma: J * k, zc: self.air_impedance.into() };
        }
        let wire_count = if self.over_ground { 1.0 } else { 2.0 };
        let mut internal_impedance = match self.conductivity {
            Some(conductivity) => wire_count * wire_impedance(frequency, self.radius, conductivity),
            None => Complex::ZERO,
        };
        if let Some(risers) = self.risers {
            internal_impedance += wire_count * risers.radiation_resistance(frequency, self.height, self.length);
        }
        // These are the roots of Z′ and Y′ over their values in air.
        let series = sqrt(1.0 - J * internal_impedance / (k * self.air_impedance));
        let shunt = sqrt(Complex::new(1.0, -self.loss_tangent)) / self.velocity_factor;
        LineConstants { gamma: J * k * series * shunt, zc: self.air_impedance * series / shunt }
    }

    /// Refuses a frequency at which the line cannot be solved.
    pub(in crate::physics) fn check_frequency(&self, frequency: f64) -> Result<(), Error> {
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

    /// The phase of Γ₁Γ₂e^(−2jβl); `None` if an end reflects next to nothing.
    fn round_trip_phase(&self, frequency: f64, ends: &[Termination; 2]) -> Option<f64> {
        const LEAST_REFLECTION: f64 = 1e-6;
        let LineConstants { gamma, zc } = self.constants(frequency);
        let near = ends[0].end(frequency, zc, Culprit::NearLoad).ok()?;
        let far = ends[1].end(frequency, zc, Culprit::FarLoad).ok()?;
        let round_trip = near.reflection * far.reflection * cis(-2.0 * gamma.im * self.length);
        (abs(round_trip) > LEAST_REFLECTION).then(|| arg(round_trip))
    }

    /// The lowest resonance; `None` if an end reflects nothing.
    pub(crate) fn first_resonance(&self, ends: &[Termination; 2]) -> Option<f64> {
        let phase_at = |frequency: f64| self.round_trip_phase(frequency, ends);
        let half_wave = SPEED_OF_LIGHT * self.velocity_factor / (2.0 * self.length);
        let mut previous: Option<RoundTrip> = None;
        // Reactive loads can bring it far below that of half a wave, so the search starts ten octaves lower.
        for step in -80..=12 {
            let frequency = half_wave * libm::exp2(f64::from(step) / 8.0);
            let upper = phase_at(frequency).map(|phase| RoundTrip { frequency, phase });
            if let Some((lower, upper)) = previous.zip(upper)
                && lower.resonates_before(upper)
            {
                return Some(rising_root(lower.frequency, frequency, |between| -phase_at(between).unwrap_or(0.0)));
            }
            previous = upper;
        }
        None
    }
}

fn check_loss_tangent(loss_tangent: f64) -> Result<(), Error> {
    let passive = loss_tangent >= 0.0 && loss_tangent.is_finite();
    Error::unless(passive, Culprit::LossTangent, "the loss tangent must be finite and not negative")
}

/// The phase of a round trip at one frequency.
#[derive(Clone, Copy)]
struct RoundTrip {
    frequency: f64,
    phase: f64,
}

impl RoundTrip {
    /// Whether the phase falls through 0 from here to the `next` frequency.
    fn resonates_before(self, next: Self) -> bool {
        // A larger fall is the phase wrapping around.
        const LARGEST_FALL: f64 = 3.0;
        self.phase > 0.0 && next.phase <= 0.0 && self.phase - next.phase < LARGEST_FALL
    }
}
