//! A line's pattern among many waves: its square averaged over all directions and polarisations, and the Chebyshev series
//! with which a simulated chamber sums its waves once for all frequencies.

use std::f64::consts::FRAC_PI_2;

use super::pattern::LinePattern;
use crate::numerics::complex::{Complex, cis};
use crate::numerics::lanes::{Block, LANES};
use crate::numerics::quadrature::{panels, panels_for};
use crate::numerics::{chebyshev, one_minus_sinc, square};
use crate::physics::receiving::pattern::AxialSeries;

/// (1 + |Γ|²)(1 − sin(2kl)/(2kl)) with the other end's Γ \[5.28, 5.40\]. It holds at an end of a classical, lossless
/// line.
pub fn mean_square_in_closed_form(pattern: &LinePattern) -> Option<f64> {
    let end = pattern.lossless_end?;
    if !pattern.is_classical() {
        return None;
    }
    Some((1.0 + end.other_reflection.norm_sqr()) * one_minus_sinc(2.0 * pattern.kl))
}

/// The average over α leaves ¼∫ ⟨taper²·(cos²φ·|S|² + sin²φ·|D|²)⟩ du, where ⟨ ⟩ is the mean over φ.
///
/// The rule is Gauss–Legendre in u = cosθ, and the midpoint rule over a quadrant of φ. Without a taper, one φ is exact.
pub fn mean_square_by_quadrature(pattern: &LinePattern) -> f64 {
    let panel_count = panels_for(2.0 * pattern.kl + 8.0 * pattern.kh);
    let (cosines, weights): (Vec<f64>, Vec<f64>) = panels(-1.0, 1.0, panel_count).unzip();
    // A panel has a whole number of blocks, so nothing is left over.
    let blocks: &[Block] = cosines.as_chunks().0;
    let lobes = pattern.lobes_at(blocks);

    let kh = pattern.kh;
    let count = if pattern.is_classical() { 1 } else { (kh / 2.0 + 3.0 * libm::cbrt(kh)) as usize + 3 };
    let phis: Vec<Complex> = (0..count).map(|index| cis(FRAC_PI_2 * (index as f64 + 0.5) / count as f64)).collect();

    let mut total = 0.0;
    for (index, (u, weight)) in cosines.iter().zip(weights).enumerate() {
        let [s, d] = &lobes[index / LANES];
        let s_squared = s.lane(index % LANES).norm_sqr();
        let d_squared = d.lane(index % LANES).norm_sqr();
        let sin_theta = (1.0 - u * u).sqrt();
        let mut ring = 0.0;
        for phi in &phis {
            let taper = pattern.taper(sin_theta * phi.re);
            ring += square(taper) * (square(phi.re) * s_squared + square(phi.im) * d_squared);
        }
        total += weight * ring;
    }
    total / (4 * count) as f64
}

/// The taper's series is not used beyond this kh, which is far outside the range of line theory.
const LARGEST_KH: f64 = 4.0;

/// The series of the lobes and of the taper; `None` if their product has more than `most_terms`.
pub fn axial_series_of(pattern: &LinePattern, most_terms: usize) -> Option<AxialSeries> {
    if pattern.kh > LARGEST_KH {
        return None;
    }
    let taper = taper_series(pattern.kh);
    let lobe_terms = chebyshev::terms_for(pattern.kl);
    if lobe_terms * taper.len() > most_terms {
        return None;
    }
    let nodes = chebyshev::nodes(lobe_terms);
    Some(AxialSeries { lobes: chebyshev::coefficients(&pattern.lobes_at(&nodes)), taper })
}

/// The coefficients of T₀, T₂, T₄, … in sin(kh·x)/(kh·x).
///
/// They follow from its Taylor series Σₙ (−1)ⁿ(kh·x)²ⁿ/(2n + 1)! with x²ⁿ = 2·4⁻ⁿ Σⱼ C(2n, n − j) T₂ⱼ(x), in which the
/// term of T₀ is halved. The coefficient of T₂ⱼ thus is a sum over n from j on.
fn taper_series(kh: f64) -> Vec<f64> {
    let half_kh_squared = kh * kh / 4.0;
    let mut series = Vec::new();
    let mut first_term = 1.0f64;
    while first_term.abs() > 1e-13 {
        let j = series.len() as f64;
        // Horner's rule gives the sum over its first term, from the ratio of each term to the one before.
        let mut sum = 1.0;
        for step in (1..20).rev() {
            let n = j + f64::from(step);
            let ratio = -half_kh_squared * (2.0 * n - 1.0) / ((2.0 * n + 1.0) * (n - j) * (n + j));
            sum = 1.0 + sum * ratio;
        }
        let weight = if series.is_empty() { 1.0 } else { 2.0 };
        series.push(first_term * sum * weight);
        first_term *= -half_kh_squared / ((2.0 * j + 2.0) * (2.0 * j + 3.0));
    }
    series
}
