//! A line's pattern as Chebyshev series, with which a simulated chamber sums its waves once for all frequencies.

use super::pattern::LinePattern;
use crate::numerics::chebyshev;
use crate::physics::pattern::AxialSeries;

/// The taper's series is not used beyond this kh, which is far outside the range of line theory.
const LARGEST_KH: f64 = 4.0;

/// The series of the lobes and of the taper; `None` if their product has more than `most_terms`.
pub fn expand(pattern: &LinePattern, most_terms: usize) -> Option<AxialSeries> {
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
