//! The mean of B magnitudes, whose density is a B-fold convolution \[3.24\].
//!
//! On an interval that holds all but 1e-17 of the law, the density is a Fourier series whose coefficients are the
//! B-th power of one magnitude's characteristic function.

use std::f64::consts::TAU;

use super::Law;
use super::gaussian::Gaussian;
use crate::numerics::complex::{Complex, abs, arg, cis};
use crate::numerics::lanes::turn;
use crate::numerics::quadrature::{panels, panels_for};
use crate::numerics::search::rising_root;

pub struct MeanOfDraws {
    mean: f64,
    /// The start of the interval.
    low: f64,
    width: f64,
    /// cₖ = ⟨e^(2πjk·s)⟩ for k = 1, 2, …, where s runs from 0 to 1 over the interval.
    harmonics: Vec<Complex>,
}

impl MeanOfDraws {
    pub fn new(single: Gaussian, draws: u32) -> Self {
        let mean = single.mean();
        let draws = f64::from(draws);
        let low = (mean - largest_deviation(single, draws)).max(0.0);
        let width = mean + largest_deviation(single, draws) - low;

        let mut characteristic = CharacteristicFunction::new(single);
        let mut harmonics = Vec::new();
        loop {
            let k = harmonics.len() as f64 + 1.0;
            // The power (1 + excess)ᴮ is taken by its size and its angle, which keeps its digits for a large B.
            let excess = characteristic.less_one(TAU * k / (width * draws));
            let log_of_square = libm::log1p((2.0 * excess.re + excess.norm_sqr()).max(-1.0));
            let size = libm::exp(draws / 2.0 * log_of_square);
            let angle = draws * arg(excess + 1.0) + TAU * k * (mean - low) / width;
            harmonics.push(cis(angle) * size);
            let has_converged = harmonics.iter().rev().take(2).all(|&last| abs(last) < 1e-13 * k);
            if has_converged {
                return Self { mean, low, width, harmonics };
            }
        }
    }
}

/// By Gaussian concentration, a mean of magnitudes strays by t with a probability below exp(−components·draws·t²).
/// This is the t at which that is e⁻⁴⁰.
fn largest_deviation(single: Gaussian, draws: f64) -> f64 {
    (40.0 / (f64::from(single.components) * draws)).sqrt()
}

/// ⟨e^(jt(X − ⟨X⟩))⟩ of one magnitude X, by Gauss–Legendre quadrature that grows finer as t rises.
struct CharacteristicFunction {
    law: Gaussian,
    mean: f64,
    /// The magnitude above which the density is negligible.
    highest: f64,
    panel_count: usize,
    nodes: Vec<CentredNode>,
}

struct CentredNode {
    /// X − ⟨X⟩.
    offset: f64,
    probability: f64,
}

impl CharacteristicFunction {
    fn new(law: Gaussian) -> Self {
        let mean = law.mean();
        Self { law, mean, highest: mean + largest_deviation(law, 1.0), panel_count: 0, nodes: Vec::new() }
    }

    /// The function at `t`, less 1.
    fn less_one(&mut self, t: f64) -> Complex {
        if panels_for(t * self.highest) + 2 > self.panel_count {
            // The new nodes serve up to twice this t.
            self.panel_count = panels_for(2.0 * t * self.highest) + 2;
            self.nodes.clear();
            for (x, weight) in panels(0.0, self.highest, self.panel_count) {
                self.nodes.push(CentredNode { offset: x - self.mean, probability: weight * self.law.pdf(x) });
            }
        }
        let mut sum = Complex::ZERO;
        for node in &self.nodes {
            // e^(jy) − 1 = 2 sin(y/2)·j·e^(jy/2).
            let half = turn(t * node.offset / 2.0);
            sum += Complex::new(-half.im, half.re) * (2.0 * half.im * node.probability);
        }
        sum
    }
}

/// cₖ·e^(−2πjk·s).
fn harmonic_at(harmonic: Complex, k: f64, s: f64) -> Complex {
    harmonic * Complex::from(turn(-TAU * k * s))
}

impl Law for MeanOfDraws {
    /// The series of the density, integrated term by term.
    fn cdf(&self, x: f64) -> f64 {
        let s = ((x - self.low) / self.width).clamp(0.0, 1.0);
        let mut sum = 0.0;
        for (index, &harmonic) in self.harmonics.iter().enumerate() {
            let k = (index + 1) as f64;
            sum += 2.0 * (harmonic.im - harmonic_at(harmonic, k, s).im) / (TAU * k);
        }
        (s + sum).clamp(0.0, 1.0)
    }

    /// (1 + 2 Σₖ Re cₖe^(−2πjk·s))/width.
    fn pdf(&self, x: f64) -> f64 {
        let s = (x - self.low) / self.width;
        if s <= 0.0 || s >= 1.0 {
            return 0.0;
        }
        let mut sum = 0.0;
        for (index, &harmonic) in self.harmonics.iter().enumerate() {
            sum += harmonic_at(harmonic, (index + 1) as f64, s).re;
        }
        (1.0 + 2.0 * sum).max(0.0) / self.width
    }

    fn quantile(&self, share: f64) -> f64 {
        rising_root(self.low, self.low + self.width, |x| self.cdf(x) - share)
    }

    fn mean(&self) -> f64 {
        self.mean
    }
}
