//! Elementary real functions that libm lacks.

/// sin(x)/x.
pub fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { libm::sin(x) / x }
}

/// 1 − sin(x)/x, by its Taylor series where the difference would lose digits.
pub fn one_minus_sinc(x: f64) -> f64 {
    if x.abs() > 1.0 {
        return 1.0 - sinc(x);
    }
    // Horner's rule for x²/3! − x⁴/5! + ….
    let mut sum = 0.0;
    for n in (1..=10).rev() {
        sum = x * x * f64::from(2 * n * (2 * n + 1)).recip() * (1.0 - sum);
    }
    sum
}

/// x².
pub fn square(x: f64) -> f64 {
    x * x
}

/// Σ aᵢbᵢ. Four partial sums let the processor work on several terms at once.
#[inline]
pub fn inner_product(a: &[f64], b: &[f64]) -> f64 {
    let (a_fours, a_rest) = a.as_chunks::<4>();
    let (b_fours, b_rest) = b.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for (a, b) in a_fours.iter().zip(b_fours) {
        for lane in 0..4 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + rest
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::assert_close;

    #[test]
    fn one_minus_sinc_keeps_its_digits_near_zero() {
        assert_close(one_minus_sinc(1e-8), 1e-16 / 6.0, 1e-15);
        assert_close(one_minus_sinc(0.999), 1.0 - sinc(0.999), 1e-14);
    }
}
