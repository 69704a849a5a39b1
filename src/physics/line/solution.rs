//! A line between its terminations at one frequency, and the pattern of each probe on it.
//!
//! The probe at z splits the line into the stretches 1 and 2, of lengths z and y = l − z. Each sends a wave a backwards
//! and a wave b forwards, see [`super::stretch`]. With the ends' reflection factors Γ₁ and Γ₂, the waves F and B arrive
//! at the probe, and their further round trips sum to 1/Δ, where Δ = 1 − Γ₁Γ₂e^(−2γl):
//!
//! ```text
//! F = b₁ + Γ₁e^(−γz) a₁        U·Δ    = (1 + Γ₂e^(−2γy)) F + (1 + Γ₁e^(−2γz)) B
//! B = a₂ + Γ₂e^(−γy) b₂        I·Zc·Δ = (1 − Γ₂e^(−2γy)) F − (1 − Γ₁e^(−2γz)) B
//! ```
//!
//! On a lossless line these are the BLT equations \[4.18\], without their 0/0 and their loss of digits near the ends.

use std::sync::Arc;

use super::pattern::{LinePattern, LineSide, LosslessEnd};
use super::stretch::{LineStretch, WaveWeights};
use super::uniform::{Line, LineConstants, Model};
use crate::numerics::complex::{Complex, abs, exp, exp_m1};
use crate::numerics::one_minus_sinc;
use crate::physics::error::{Culprit, Error};
use crate::physics::loads::termination::{End, Termination};
use crate::physics::materials::wavenumber;
use crate::physics::receiving::currents::Currents;
use crate::physics::receiving::receiver::{Place, Quantity, Receiver, check_position, sky_share};
use crate::physics::receiving::wave::foot_of;

/// Below this |Δ| a line of more than one radian is on a resonance.
const RESONANT: f64 = 1e-12;

/// A line between its terminations at one frequency.
pub(crate) struct LineSolution {
    pub(super) line: Line,
    k: f64,
    /// 0 in the classical model.
    kh: f64,
    pub(super) gamma: Complex,
    pub(super) zc: Complex,
    pub(super) near: End,
    pub(super) far: End,
    /// e^(−γl) − 1.
    delay_minus_one: Complex,
    /// Δ, which is exactly 0 on a resonance.
    pub(super) delta: Complex,
}

impl Line {
    /// The line between its terminations at `frequency`, by line theory.
    pub(crate) fn solve(&self, frequency: f64, model: Model, ends: [&Termination; 2]) -> Result<LineSolution, Error> {
        self.check_frequency(frequency)?;
        let constants = self.constants(frequency);
        let near = ends[0].end(frequency, constants.zc, Culprit::NearLoad)?;
        let far = ends[1].end(frequency, constants.zc, Culprit::FarLoad)?;
        Ok(self.between(frequency, model, constants, [near, far]))
    }

    /// The rms value of a `quantity` in a chamber of 1 V/m, at each of the `frequencies`.
    pub(crate) fn chamber_rms(
        &self,
        frequencies: &[f64],
        model: Model,
        ends: [&Termination; 2],
        (quantity, place): (Quantity, Place),
    ) -> Result<Vec<f64>, Error> {
        let has_fixed_ends = self.is_lossless_in_air() && ends.into_iter().all(Termination::is_same_at_all_frequencies);
        let mut fixed_ends = None;
        let mut values = Vec::with_capacity(frequencies.len());
        for &frequency in frequencies {
            let solution = match fixed_ends {
                Some(ends) => {
                    self.check_frequency(frequency)?;
                    self.between(frequency, model, self.constants(frequency), ends)
                }
                None => self.solve(frequency, model, ends)?,
            };
            fixed_ends = has_fixed_ends.then_some([solution.near, solution.far]);
            values.push(match solution.chamber_rms_in_closed_form(quantity, place) {
                Some(rms) => rms,
                None => solution.receiver(quantity, place)?.chamber_rms(),
            });
        }
        Ok(values)
    }

    #[inline(always)]
    fn between(&self, frequency: f64, model: Model, constants: LineConstants, [near, far]: [End; 2]) -> LineSolution {
        let k = wavenumber(frequency);
        let LineConstants { gamma, zc } = constants;
        // Δ = (1 − Γ₁Γ₂) − Γ₁Γ₂(e^(−2γl) − 1). In this form it keeps its digits on a very short line between like ends.
        let delay_minus_one = exp_m1(-gamma * self.length);
        let delta_without_length = (near.voltage * far.current + near.current * far.voltage) / 2.0;
        let mut delta =
            delta_without_length - near.reflection * far.reflection * delay_minus_one * (delay_minus_one + 2.0);
        if delta.norm_sqr() < RESONANT * RESONANT && gamma.im * self.length > 1.0 {
            delta = Complex::ZERO;
        }
        let kh = if model == Model::FiniteHeight { k * self.height } else { 0.0 };
        LineSolution { line: *self, k, kh, gamma, zc, near, far, delay_minus_one, delta }
    }
}

impl LineSolution {
    /// The `quantity` at `place`.
    pub(crate) fn receiver(&self, quantity: Quantity, place: Place) -> Result<Receiver, Error> {
        let (magnitude, pattern) = self.probe(quantity, place)?;
        Ok(Receiver {
            gain: magnitude * self.line.height,
            over_ground: self.line.over_ground,
            pattern: Arc::new(pattern),
        })
    }

    /// The currents that the probe of a `quantity` at `place` drives, for a field that changes by so many
    /// `radians_per_metre`. Each stretch is a loop through the ground, or through the other wire.
    pub(crate) fn currents(&self, quantity: Quantity, place: Place, radians_per_metre: f64) -> Result<Currents, Error> {
        // The classical model takes the field as uniform across the line. So it is for a line that is far lower.
        let lowered = if self.kh == 0.0 { 1e-3 } else { 1.0 };
        let height = lowered * self.line.height;
        let (magnitude, pattern) = self.probe(quantity, place)?;
        let mut currents = Currents::new(magnitude / lowered, self.line.over_ground);
        let mut from = 0.0;
        for stretch in std::iter::once(&pattern.first).chain(&pattern.later) {
            let to = from + stretch.kd / self.k;
            for side in [1.0, -1.0].into_iter().take(if self.line.over_ground { 1 } else { 2 }) {
                let [start, end] = [from, to].map(|z| [side * height, 0.0, z]);
                let current = |share: f64| side * stretch.current(share);
                currents.add_piece([foot_of(start), start], radians_per_metre, |_| current(0.0));
                currents.add_piece([start, end], radians_per_metre + abs(self.gamma), current);
                currents.add_piece([end, foot_of(end)], radians_per_metre, |_| current(1.0));
            }
            from = to;
        }
        Ok(currents)
    }

    /// The magnitude that is kept out of the probe's pattern, and that pattern.
    #[inline(always)]
    fn probe(&self, quantity: Quantity, place: Place) -> Result<(f64, LinePattern), Error> {
        let position = match place {
            Place::Near => return self.at_end(LineSide::Near, quantity, 1.0),
            Place::Far => return self.at_end(LineSide::Far, quantity, 1.0),
            Place::Along(position) => position,
        };
        let only_in_loads = "power is that in a load, at `near` or `far`";
        Error::unless(quantity != Quantity::RootPower, Culprit::Position, only_in_loads)?;
        check_position(position, self.line.length)?;
        if position <= 0.0 {
            // The current into the near load flows against that along the line.
            let sign = if quantity == Quantity::Current { -1.0 } else { 1.0 };
            self.at_end(LineSide::Near, quantity, sign)
        } else if position >= self.line.length * (1.0 - 1e-14) {
            self.at_end(LineSide::Far, quantity, 1.0)
        } else {
            Ok(self.between_ends(position, quantity))
        }
    }

    /// What the receiver at an end of a classical, lossless line would give \[5.28, 5.40\], without making its pattern.
    /// `None` in any other case, on a resonance, and where the receiver would be refused.
    #[inline(always)]
    fn chamber_rms_in_closed_form(&self, quantity: Quantity, place: Place) -> Option<f64> {
        let (own, other) = match place {
            Place::Near => (self.near, self.far),
            Place::Far => (self.far, self.near),
            Place::Along(_) => return None,
        };
        if !self.line.is_lossless_in_air() || self.kh > 0.0 || self.delta == Complex::ZERO {
            return None;
        }
        let observed = own.observed(quantity, self.zc, Culprit::NearLoad).ok()?;
        let twice_kl = 2.0 * self.k * self.line.length;
        let delay = self.delay_minus_one + 1.0;
        let length_factor = if twice_kl > 1.0 { 1.0 + (delay * delay).im / twice_kl } else { one_minus_sinc(twice_kl) };
        let mean_square = (1.0 + other.reflection.norm_sqr()) * length_factor * sky_share(self.line.over_ground);
        Some(self.line.height * (observed.norm_sqr() / self.delta.norm_sqr() * mean_square).sqrt())
    }

    /// `sign` times the `quantity` in a load. The whole line is one stretch, of which one wave arrives directly and the
    /// other after its reflection at the other end.
    fn at_end(&self, side: LineSide, quantity: Quantity, sign: f64) -> Result<(f64, LinePattern), Error> {
        let (own, other, culprit) = match side {
            LineSide::Near => (self.near, self.far, Culprit::NearLoad),
            LineSide::Far => (self.far, self.near, Culprit::FarLoad),
        };
        let observed = sign * own.observed(quantity, self.zc, culprit)?;
        let is_zero_over_zero = observed == Complex::ZERO && self.delta == Complex::ZERO;
        let factor = if is_zero_over_zero && own == other && quantity != Quantity::RootPower {
            // Between like ends (1 ± Γ)/(1 − Γ²) tends to ½ [4.32, 5.32].
            let unit = if quantity == Quantity::Current { sign / self.zc } else { Complex::ONE };
            PolarFactor::of_ratio(unit, 2.0.into())
        } else {
            PolarFactor::of_ratio(observed, self.delta)
        };

        // On a very lossy line, adding 1 to e^(−γl) − 1 would leave no digits.
        let delay = if self.gamma.re > 0.0 { exp(-self.gamma * self.line.length) } else { self.delay_minus_one + 1.0 };
        let direct = factor.phase;
        let reflected = factor.phase * other.reflection * delay;
        let weights = match side {
            LineSide::Near => WaveWeights { backward: direct, forward: reflected },
            LineSide::Far => WaveWeights { backward: reflected, forward: direct },
        };
        let mut pattern = self.pattern(&[(self.line.length, weights)]);
        if self.gamma == Complex::new(0.0, self.k) && pattern.later.is_empty() {
            pattern.lossless_end = Some(LosslessEnd { side, other_reflection: other.reflection });
        }
        Ok((factor.magnitude, pattern))
    }

    /// U or I at `z`, by the equations at the top of this file.
    fn between_ends(&self, z: f64, quantity: Quantity) -> (f64, LinePattern) {
        let y = self.line.length - z;
        let is_current = quantity == Quantity::Current;
        let unit = if is_current { self.zc.inv() } else { Complex::ONE };
        let factor = PolarFactor::of_ratio(unit, self.delta);
        let sign_of_backward = if is_current { -1.0 } else { 1.0 };
        let weight_of_f = factor.phase * self.with_reflection(self.far, y, quantity);
        let weight_of_b = factor.phase * self.with_reflection(self.near, z, quantity) * sign_of_backward;

        let first =
            WaveWeights { backward: weight_of_f * self.near.reflection * exp(-self.gamma * z), forward: weight_of_f };
        let second =
            WaveWeights { backward: weight_of_b, forward: weight_of_b * self.far.reflection * exp(-self.gamma * y) };
        (factor.magnitude, self.pattern(&[(z, first), (y, second)]))
    }

    /// The pattern of these `parts` of the line, each with its length and its weights, from the near end on.
    #[inline(always)]
    fn pattern(&self, parts: &[(f64, WaveWeights)]) -> LinePattern {
        let stretch = |&(length, weights): &(f64, WaveWeights)| LineStretch::new(length, self.k, self.gamma, weights);
        let (first, later) = if self.line.riser_length() > 0.0 {
            let mut stretches = self.stretches_with_risers(parts);
            (stretches.remove(0), stretches)
        } else {
            (stretch(&parts[0]), parts[1..].iter().map(stretch).collect())
        };
        LinePattern { first, later, kl: self.k * self.line.length, kh: self.kh, lossless_end: None }
    }

    /// Cuts a riser off the first and off the last of the `parts`. The wave in the air makes no headway along a riser.
    fn stretches_with_risers(&self, parts: &[(f64, WaveWeights)]) -> Vec<LineStretch> {
        let riser = self.line.riser_length();
        let mut stretches = Vec::new();
        for (index, &(length, weights)) in parts.iter().enumerate() {
            let level_from = if index == 0 { riser } else { 0.0 };
            let level_to = if index + 1 == parts.len() { length - riser } else { length };
            for (from, to, k) in [(0.0, level_from, 0.0), (level_from, level_to, self.k), (level_to, length, 0.0)] {
                let backward = weights.backward * exp(-self.gamma * from);
                let forward = weights.forward * exp(-self.gamma * (length - to));
                if to > from {
                    stretches.push(LineStretch::new(to - from, k, self.gamma, WaveWeights { backward, forward }));
                }
            }
        }
        stretches
    }

    /// ln|det| of the line's equations, whose zeros are the resonances of the line and of its loads.
    pub(crate) fn log_determinant(&self, frequency: f64, ends: [&Termination; 2]) -> f64 {
        libm::log(abs(self.delta)) + ends.iter().map(|end| end.log_of_sum(frequency, self.zc)).sum::<f64>()
    }

    /// A wave together with its reflection from an `end` at the `distance` d: 1 + Γe^(−2γd) for a voltage, and
    /// 1 − Γe^(−2γd) for a current. Starting from 1 ± Γ keeps the digits next to a short or an open end.
    pub(super) fn with_reflection(&self, end: End, distance: f64, quantity: Quantity) -> Complex {
        let change = end.reflection * exp_m1(-2.0 * self.gamma * distance);
        if quantity == Quantity::Current { end.current - change } else { end.voltage + change }
    }
}

/// A complex factor whose magnitude, which may be 0 or infinite, goes into a receiver's gain and whose phase goes into
/// its pattern.
struct PolarFactor {
    magnitude: f64,
    /// A phasor of length 1.
    phase: Complex,
}

impl PolarFactor {
    /// `numerator`/`denominator`, where 0/0 is 0.
    fn of_ratio(numerator: Complex, denominator: Complex) -> Self {
        if numerator == Complex::ZERO {
            return Self { magnitude: 0.0, phase: Complex::ONE };
        }
        if denominator == Complex::ZERO {
            return Self { magnitude: f64::INFINITY, phase: Complex::ONE };
        }
        let ratio = numerator / denominator;
        Self { magnitude: abs(ratio), phase: ratio / abs(ratio) }
    }
}

/// What an emf in series with a line drives along it.
///
/// With the emf at z₁, the probe at z₂ > z₁ and Δ = 1 − Γ₁Γ₂e^(−2γl), half of the emf runs each way:
///
/// ```text
/// U, I·Zc = ½ (1 − Γ₁e^(−2γz₁)) · e^(−γ(z₂ − z₁)) · (1 ± Γ₂e^(−2γ(l − z₂))) / Δ
/// ```
///
/// For a probe before the emf, the ends change roles and the voltage its sign.
impl LineSolution {
    /// The `quantity` at `place` for 1 V at `source`. At an end the emf drives into the line, and elsewhere towards the far end.
    pub(crate) fn transfer(&self, source: Place, quantity: Quantity, place: Place) -> Result<Complex, Error> {
        if quantity == Quantity::RootPower {
            let current = self.transfer(source, Quantity::Current, place)?;
            let root_resistance = self.root_resistance(place)?;
            // A load without resistance takes no power, even where a resonance makes its current infinite.
            return Ok(if root_resistance == 0.0 { Complex::ZERO } else { current * root_resistance });
        }
        let length = self.line.length;
        let [from, to] = [source, place].map(|place| match place {
            Place::Near => 0.0,
            Place::Far => length,
            Place::Along(position) => position.min(length),
        });
        // An emf at an end belongs to its load, so a probe there lies on the line's side of it.
        let is_beyond = source == Place::Near || (source != Place::Far && (to > from || place == Place::Far));
        let waves = if is_beyond {
            self.with_reflection(self.near, from, Quantity::Current)
                * self.with_reflection(self.far, length - to, quantity)
        } else {
            self.with_reflection(self.far, length - from, Quantity::Current)
                * self.with_reflection(self.near, to, quantity)
        };
        let is_reversed = if quantity == Quantity::Voltage { !is_beyond } else { place == Place::Near };
        let sign = if is_reversed != (source == Place::Far) { -1.0 } else { 1.0 };
        let unit = if quantity == Quantity::Current { self.zc.inv() } else { Complex::ONE };
        if self.delta == Complex::ZERO {
            return Ok(if waves == Complex::ZERO { Complex::ZERO } else { f64::INFINITY.into() });
        }
        Ok(0.5 * sign * unit * waves * exp(-self.gamma * (to - from).abs()) / self.delta)
    }

    fn root_resistance(&self, place: Place) -> Result<f64, Error> {
        let (end, side) =
            if place == Place::Near { (self.near, Culprit::NearLoad) } else { (self.far, Culprit::FarLoad) };
        let current = abs(end.observed(Quantity::Current, self.zc, side)?);
        Ok(if current == 0.0 { 0.0 } else { end.observed(Quantity::RootPower, self.zc, side)?.re / current })
    }
}
