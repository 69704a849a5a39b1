//! The square of a line's pattern, averaged over all directions and polarisations.

use std::f64::consts::FRAC_PI_2;

use super::pattern::LinePattern;
use crate::numerics::complex::{Complex, cis};
use crate::numerics::lanes::{Block, LANES};
use crate::numerics::quadrature::{panels, panels_for};
use crate::numerics::{one_minus_sinc, square};

/// (1 + |Γ|²)(1 − sin(2kl)/(2kl)) with the other end's Γ \[5.28, 5.40\]. It holds at an end of a classical, lossless
/// line.
pub fn in_closed_form(pattern: &LinePattern) -> Option<f64> {
    let end = pattern.lossless_end?;
    if !pattern.is_classical() {
        return None;
    }
    Some((1.0 + end.other_reflection.norm_sqr()) * one_minus_sinc(2.0 * pattern.kl))
}

/// The average over α leaves ¼∫ ⟨taper²·(cos²φ·|S|² + sin²φ·|D|²)⟩ du, where ⟨ ⟩ is the mean over φ.
///
/// The rule is Gauss–Legendre in u = cosθ, and the midpoint rule over a quadrant of φ. Without a taper, one φ is exact.
pub fn by_quadrature(pattern: &LinePattern) -> f64 {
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
