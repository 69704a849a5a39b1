//! The mean of B magnitudes, whose density is a B-fold convolution.
//!
//! On an interval that holds all but 1e-17 of the law, the density is a Fourier series whose coefficients are the
//! B-th power of one magnitude's characteristic function.

use std::f64::consts::TAU;

use super::{Gaussian, Law};
use crate::numerics::complex::{Complex, abs, arg, cis};
use crate::numerics::lanes::turn;
use crate::numerics::quadrature::{panels, panels_for};
use crate::numerics::search::rising_root;

pub struct MeanOfDraws {
    mean: f64,
    low: f64,
    width: f64,
    /// ⟨e^(2πjk·s)⟩ for k = 1, 2, …, where s runs from 0 to 1 over the interval.
    harmonics: Vec<Complex>,
}

impl MeanOfDraws {
    pub fn new(single: Gaussian, draws: u32) -> Self {
        let (mean, draws, components) = (single.mean(), f64::from(draws), f64::from(single.components));
        // A mean of magnitudes of Gaussians strays by t with a probability below exp(−components·draws·t²).
        let reach = |draws: f64| (40.0 / (components * draws)).sqrt();
        let low = (mean - reach(draws)).max(0.0);
        let width = mean + reach(draws) - low;
        let top = mean + reach(1.0);

        let (mut harmonics, mut density) = (Vec::new(), Vec::new());
        let mut resolved = 0;
        loop {
            let k = harmonics.len() as f64 + 1.0;
            let rate = TAU * k / (width * draws);
            if panels_for(rate * top) + 2 > resolved {
                resolved = panels_for(2.0 * rate * top) + 2;
                density = panels(0.0, top, resolved).map(|(x, weight)| (x - mean, weight * single.pdf(x))).collect();
            }
            // The characteristic function less 1, so that its power keeps its digits for a large B.
            let change = |&(offset, mass): &(f64, f64)| {
                let half = turn(rate * offset / 2.0);
                Complex::new(-half.im, half.re) * (2.0 * half.im * mass)
            };
            let excess: Complex = density.iter().map(change).sum();
            let size = libm::exp(draws / 2.0 * libm::log1p((2.0 * excess.re + excess.norm_sqr()).max(-1.0)));
            harmonics.push(cis(draws * arg(excess + 1.0) + TAU * k * (mean - low) / width) * size);
            if harmonics.iter().rev().take(2).all(|&last| abs(last) < 1e-13 * k) {
                return Self { mean, low, width, harmonics };
            }
        }
    }

    /// Each harmonic's order and its value at the share `s` of the interval.
    fn terms(&self, s: f64) -> impl Iterator<Item = (f64, Complex, Complex)> {
        let orders = (1..).map(f64::from);
        orders
            .zip(&self.harmonics)
            .map(move |(k, &harmonic)| (k, harmonic, harmonic * Complex::from(turn(-TAU * k * s))))
    }
}

impl Law for MeanOfDraws {
    fn cdf(&self, x: f64) -> f64 {
        let s = ((x - self.low) / self.width).clamp(0.0, 1.0);
        let waves: f64 = self.terms(s).map(|(k, at_start, here)| 2.0 * (at_start.im - here.im) / (TAU * k)).sum();
        (s + waves).clamp(0.0, 1.0)
    }

    fn pdf(&self, x: f64) -> f64 {
        let s = (x - self.low) / self.width;
        if s <= 0.0 || s >= 1.0 {
            return 0.0;
        }
        (1.0 + 2.0 * self.terms(s).map(|(_, _, here)| here.re).sum::<f64>()).max(0.0) / self.width
    }

    fn quantile(&self, share: f64) -> f64 {
        rising_root(self.low, self.low + self.width, |x| self.cdf(x) - share)
    }

    fn mean(&self) -> f64 {
        self.mean
    }
}
