//! Mathematics without electromagnetics. Everything here gives the same bits on every processor and thread count.

pub mod chebyshev;
pub mod complex;
pub mod correlation;
pub mod lanes;
pub mod laws;
pub mod linear;
pub mod memo;
pub mod quadrature;
pub mod sample;
pub mod search;
pub mod vector;

/// sin(x)/x.
pub fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { libm::sin(x) / x }
}

/// 1 − sin(x)/x, by its series where the difference would lose digits.
pub fn one_minus_sinc(x: f64) -> f64 {
    if x.abs() > 1.0 {
        return 1.0 - sinc(x);
    }
    (1..=10).rev().fold(0.0, |rest, n| x * x / f64::from(2 * n * (2 * n + 1)) * (1.0 - rest))
}

/// x².
pub fn square(x: f64) -> f64 {
    x * x
}

/// Where `x` lies among ascending `knots`: the knot before it and the share of the way to the next.
/// `None` outside them, with room for the rounding of a number written with twelve digits.
pub fn bracket(knots: &[f64], x: f64) -> Option<(usize, f64)> {
    let (first, last) = (*knots.first()?, *knots.last()?);
    if x < first - 1e-11 * first.abs() || x > last + 1e-11 * last.abs() {
        return None;
    }
    let before = knots.partition_point(|&knot| knot <= x).saturating_sub(1);
    let share = knots.get(before + 1).map_or(0.0, |next| (x - knots[before]) / (next - knots[before]));
    Some((before, if share > 0.0 { share } else { 0.0 }))
}

#[cfg(test)]
#[track_caller]
pub fn assert_close(got: f64, wanted: f64, relative: f64) {
    assert!(got == wanted || (got - wanted).abs() <= relative * wanted.abs(), "got {got:e}, wanted {wanted:e}");
}

/// The same cases on every run, and no files left behind.
#[cfg(test)]
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(2012);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_minus_sinc_keeps_its_digits_near_zero() {
        assert_close(one_minus_sinc(1e-8), 1e-16 / 6.0, 1e-15);
        assert_close(one_minus_sinc(0.999), 1.0 - sinc(0.999), 1e-14);
    }

    #[test]
    fn bracket_holds_both_ends_and_nothing_beyond() {
        let knots = [1.0, 2.0, 4.0];
        assert_eq!(bracket(&knots, 1.0), Some((0, 0.0)));
        assert_eq!(bracket(&knots, 3.0), Some((1, 0.5)));
        assert_eq!(bracket(&knots, 4.0), Some((2, 0.0)));
        assert_eq!(bracket(&knots, 4.001), None);
    }
}
