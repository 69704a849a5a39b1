//! A line's mean square and supremum over all waves: in closed form where one holds, otherwise along cosθ alone.
//! All are normalised by the receiver's gain.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::super::receiver::{best_alpha, best_polarisation};
use super::super::wave::PlaneWave;
use super::pattern::LinePattern;
use crate::numerics::complex::{Complex, abs, arg, cis};
use crate::numerics::lanes::{self, Block, LANES};
use crate::numerics::quadrature::{panels, panels_for};
use crate::numerics::search::global_maximum;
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
        let lobes = |theta: f64| self.lobes(lanes::turn(theta).re).map(Complex::from);
        let (theta, largest) = global_maximum(0.0, PI, intervals, |theta| lobes(theta)[1].norm_sqr());
        let across = (largest, PlaneWave::new(theta.to_degrees(), 90.0, -90.0));

        let polarised = |[sum, difference]: [Complex; 2], cos_phi: f64| {
            [sum * cos_phi, difference * (1.0 - cos_phi * cos_phi).sqrt()]
        };
        let best_cos_phi = |theta: f64| {
            let (lobes, sin_theta) = (lobes(theta), lanes::turn(theta).im.abs());
            if self.kh == 0.0 {
                return (1.0, lobes[0].norm_sqr());
            }
            let squared =
                |cos_phi| square(self.taper(sin_theta * cos_phi)) * best_polarisation(polarised(lobes, cos_phi));
            global_maximum(0.0, (FRAC_PI_2 / (self.kh * sin_theta)).min(1.0), 8, squared)
        };
        let (theta, largest) = global_maximum(0.0, PI, intervals, |theta| best_cos_phi(theta).1);
        if largest <= across.0 * (1.0 + 1e-13) {
            return across;
        }
        let cos_phi = best_cos_phi(theta).0;
        (largest, PlaneWave::from_radians(theta, libm::acos(cos_phi), best_alpha(polarised(lobes(theta), cos_phi))))
    }
}
