//! A line's mean square and supremum over all waves: in closed form where one holds, otherwise along cosθ alone.
//! All are normalised by the receiver's gain.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::super::receiver::{best_alpha, best_polarisation};
use super::super::wave::PlaneWave;
use super::pattern::LinePattern;
use crate::numerics::complex::{Complex, abs, arg, cis};
use crate::numerics::lanes::{self, Block, LANES};
use crate::numerics::quadrature::{panels, panels_for};
use crate::numerics::search::{Between, Point, even_places, hidden_peak, highest_lobe, sharpest_bend};
use crate::numerics::{one_minus_sinc, square};

impl LinePattern {
    /// (1 + |Γ|²)(1 − sin(2kl)/(2kl)) with the other end's Γ \[5.28, 5.40\].
    pub(super) fn closed_mean_square(&self) -> Option<f64> {
        let end = self.lossless_end.filter(|_| self.kh == 0.0)?;
        Some((1.0 + end.reflection.norm_sqr()) * one_minus_sinc(2.0 * self.kl))
    }

    /// The average over α and φ leaves ½∫ (w₁|S|² + w₂|D|²) du, with w₁ = w₂ = ¼ in the classical model.
    pub(super) fn integrated_mean_square(&self) -> f64 {
        let nodes: Vec<(f64, f64)> = panels(-1.0, 1.0, panels_for(2.0 * self.kl + 8.0 * self.kh)).collect();
        let cosines: Vec<Block> = nodes.chunks(LANES).map(|nodes| std::array::from_fn(|lane| nodes[lane].0)).collect();
        let lobes = self.lobes_at(&cosines);

        let count = if self.kh == 0.0 { 1 } else { (self.kh / 2.0 + 3.0 * libm::cbrt(self.kh)) as usize + 3 };
        let phis: Vec<Complex> = (0..count).map(|index| cis(FRAC_PI_2 * (index as f64 + 0.5) / count as f64)).collect();
        let ring = |(index, &(u, weight)): (usize, &(f64, f64))| {
            let [sum, difference] = lobes[index / LANES].each_ref().map(|lobe| lobe.lane(index % LANES).norm_sqr());
            let taper = |phi: &Complex| self.taper((1.0 - u * u).sqrt() * phi.re);
            let at_phi = |phi: &Complex| square(taper(phi)) * (square(phi.re) * sum + square(phi.im) * difference);
            weight * phis.iter().map(at_phi).sum::<f64>()
        };
        nodes.iter().enumerate().map(ring).sum::<f64>() / (4 * count) as f64
    }

    fn taper(&self, vertical_share: f64) -> f64 {
        if self.kh == 0.0 { 1.0 } else { lanes::sinc(self.kh * vertical_share) }
    }

    /// \[4.26\] to \[4.36\] for a real Γ at the other end, with χ taken in \[0, 2π), which the printed formula omits.
    pub(super) fn closed_supremum(&self) -> Option<(f64, PlaneWave)> {
        let end = self.lossless_end.filter(|end| self.kh == 0.0 && end.reflection.im == 0.0)?;
        let reflection = end.reflection.re.abs();
        if reflection > 1.0 {
            return None;
        }
        let (largest, theta) = if self.kl <= FRAC_PI_2 {
            (4.0 * square(libm::sin(self.kl)), 0.0)
        } else {
            let sum = 1.0 + reflection * cis(2.0 * self.kl);
            let chi = (arg(sum) + PI) % TAU;
            (square(abs(sum) + 1.0 + reflection), libm::acos((chi / self.kl - 1.0).min(1.0)).to_degrees())
        };
        let phi = if end.reflection.re > 0.0 { 0.0 } else { 90.0 };
        Some((largest, PlaneWave::new(if end.far { 180.0 - theta } else { theta }, phi, -phi)))
    }

    /// The square is convex in cos²φ, so in the classical model it is largest where it is |S|² or |D|².
    /// A finite height leaves |D|² as it is and can move the other maximum to any φ within the taper's first lobe.
    pub(super) fn searched_supremum(&self) -> (f64, PlaneWave) {
        let intervals = (4.0 * (self.kl + 2.0 * self.kh)) as usize + 24;
        let cones: Vec<Cone> = even_places(0.0, PI, intervals).map(|theta| Cone::new(self, theta)).collect();
        let sampled = |square: &dyn Fn(&Cone) -> f64| -> Vec<Point> {
            cones.iter().map(|cone| Point { place: cone.theta, value: square(cone) }).collect()
        };

        let from_side = |theta: f64| Cone::new(self, theta).difference.norm_sqr();
        let samples = sampled(&|cone| cone.difference.norm_sqr());
        let shown = highest_lobe(&samples, from_side);
        let side = hidden_peak(&samples, Between::Smooth, shown.value, from_side).unwrap_or(shown);

        let from_elsewhere = |theta: f64| Cone::new(self, theta).best_cos_phi().value;
        let mut samples = sampled(&|cone| cone.best_cos_phi().value);
        let shown = highest_lobe(&samples, from_elsewhere);

        // With a finite height those samples are the largest over φ, so a lobe of D can hide a higher one of S in them.
        // Only where |S|² exceeds |D|² is there more to find, and capping at |S|² keeps the search away from the rest.
        let sums = sampled(&|cone| cone.sum.norm_sqr());
        for (sample, sum) in samples.iter_mut().zip(&sums) {
            sample.value = sample.value.min(sum.value);
        }
        let capped = |theta: f64| {
            let cone = Cone::new(self, theta);
            cone.best_cos_phi().value.min(cone.sum.norm_sqr())
        };
        let between = if self.kh == 0.0 { Between::Smooth } else { Between::Envelope { bend: sharpest_bend(&sums) } };
        let other = hidden_peak(&samples, between, shown.value.max(side.value), capped).unwrap_or(shown);

        if other.value <= side.value * (1.0 + 1e-13) {
            return (side.value, PlaneWave::new(side.place.to_degrees(), 90.0, -90.0));
        }
        let cone = Cone::new(self, other.place);
        let cos_phi = cone.best_cos_phi().place;
        (other.value, PlaneWave::from_radians(cone.theta, libm::acos(cos_phi), best_alpha(cone.responses(cos_phi))))
    }
}

/// The waves that make one angle θ with the line.
struct Cone<'a> {
    pattern: &'a LinePattern,
    theta: f64,
    sin_theta: f64,
    /// S(cosθ).
    sum: Complex,
    /// D(cosθ).
    difference: Complex,
}

impl<'a> Cone<'a> {
    fn new(pattern: &'a LinePattern, theta: f64) -> Self {
        let turn = lanes::turn(theta);
        let [sum, difference] = pattern.lobes(turn.re).map(Complex::from);
        Self { pattern, theta, sin_theta: turn.im.abs(), sum, difference }
    }

    /// The responses at α = 0 and α = 90°, without the taper.
    fn responses(&self, cos_phi: f64) -> [Complex; 2] {
        [self.sum * cos_phi, self.difference * (1.0 - cos_phi * cos_phi).sqrt()]
    }

    /// The cosφ with the largest square. In the classical model only φ = 0 is tried, since φ = 90° has its own search.
    fn best_cos_phi(&self) -> Point {
        if self.pattern.kh == 0.0 {
            return Point { place: 1.0, value: self.sum.norm_sqr() };
        }
        let squared = |cos_phi: f64| {
            square(self.pattern.taper(self.sin_theta * cos_phi)) * best_polarisation(self.responses(cos_phi))
        };
        let point = |place: f64| Point { place, value: squared(place) };
        // No φ gives more than the larger of |S|² and |D|².
        if self.sum.norm_sqr() <= self.difference.norm_sqr() {
            return point(0.0);
        }
        let largest_cos_phi = (FRAC_PI_2 / (self.pattern.kh * self.sin_theta)).min(1.0);
        let samples: Vec<Point> = even_places(0.0, largest_cos_phi, 8).map(point).collect();
        highest_lobe(&samples, squared)
    }
}
