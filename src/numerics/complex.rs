//! Complex functions built on libm. Those of `num_complex` call the platform's mathematics library, whose last bit
//! differs from one system to the next.

pub use num_complex::Complex64 as Complex;

/// The imaginary unit.
pub const J: Complex = Complex::I;

/// e^(jx).
pub fn cis(x: f64) -> Complex {
    let (sin, cos) = libm::sincos(x);
    Complex::new(cos, sin)
}

/// |z|.
pub fn abs(z: Complex) -> f64 {
    z.norm_sqr().sqrt()
}

/// 1/z by R. L. Smith's method (Communications of the ACM 5, 1962), which never forms |z|².
/// It is correctly rounded for a real z. The nearly real equations of low frequencies need that, since their terms cancel.
pub fn reciprocal(z: Complex) -> Complex {
    if z.re.abs() >= z.im.abs() {
        let ratio = z.im / z.re;
        Complex::new(1.0, -ratio) / (z.re + z.im * ratio)
    } else {
        let ratio = z.re / z.im;
        Complex::new(ratio, -1.0) / (z.im + z.re * ratio)
    }
}

/// The angle of z in (−π, π].
pub fn arg(z: Complex) -> f64 {
    // Adding 0 turns −0 into +0, which keeps the angle −π away.
    libm::atan2(z.im + 0.0, z.re + 0.0)
}

/// e^z.
pub fn exp(z: Complex) -> Complex {
    cis(z.im) * libm::exp(z.re)
}

/// e^z − 1, accurate near 0.
pub fn exp_m1(z: Complex) -> Complex {
    // By the half-angle formulas, e^(jy) − 1 = −2 sin²(y/2) + 2j sin(y/2) cos(y/2).
    let (sin, cos) = libm::sincos(z.im / 2.0);
    let turn_m1 = Complex::new(-2.0 * sin * sin, 2.0 * sin * cos);
    if z.re == 0.0 { turn_m1 } else { turn_m1 + (turn_m1 + 1.0) * libm::expm1(z.re) }
}

/// The square root with a real part that is not negative.
pub fn sqrt(z: Complex) -> Complex {
    let larger = ((abs(z) + z.re.abs()) / 2.0).sqrt();
    if larger == 0.0 {
        Complex::ZERO
    } else if z.re >= 0.0 {
        Complex::new(larger, z.im / (2.0 * larger))
    } else {
        Complex::new(z.im.abs() / (2.0 * larger), larger.copysign(z.im))
    }
}

/// I₀(z)/I₁(z), the ratio of modified Bessel functions, for |arg z| ≤ 45°.
pub fn bessel_i0_over_i1(z: Complex) -> Complex {
    if abs(z) < 40.0 { bessel_ratio_by_continued_fraction(z) } else { hankel_series(0.0, z) / hankel_series(1.0, z) }
}

/// Gauss's continued fraction Iₙ₋₁/Iₙ = 2n/z + Iₙ₊₁/Iₙ, started where its tail is too small to matter.
fn bessel_ratio_by_continued_fraction(z: Complex) -> Complex {
    let depth = abs(z) as u32 + 30;
    let mut ratio = 2.0 * f64::from(depth) / z;
    for n in (1..depth).rev() {
        ratio = 2.0 * f64::from(n) / z + ratio.inv();
    }
    ratio
}

/// Hankel's expansion of Iᵥ(z)·√(2πz)·e^(−z) for a large z, with ν = `order`. At −z it is that of Kᵥ(z)·√(2z/π)·e^z.
pub fn hankel_series(order: f64, z: Complex) -> Complex {
    let mut sum = Complex::ONE;
    for n in (1..=16).rev() {
        let odd = f64::from(2 * n - 1);
        sum = 1.0 + sum * (odd * odd - 4.0 * order * order) / (8.0 * f64::from(n) * z);
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bessel_ratio_agrees_with_the_integral_representation() {
        for size in [0.5, 5.0, 39.0, 41.0, 300.0] {
            let z = cis(std::f64::consts::FRAC_PI_4) * size;
            let scaled = |order: f64| -> Complex {
                let angles = (0..2000).map(|i| (f64::from(i) + 0.5) * std::f64::consts::PI / 2000.0);
                angles.map(|t| exp(z * (libm::cos(t) - 1.0)) * libm::cos(order * t)).sum()
            };
            assert!(abs(bessel_i0_over_i1(z) * scaled(1.0) / scaled(0.0) - 1.0) < 1e-13, "at {size}");
        }
    }

    #[test]
    fn square_root_squares_back_in_every_quadrant() {
        for z in [Complex::new(3.0, 4.0), Complex::new(-3.0, 1e-9), Complex::new(-3.0, -4.0), Complex::new(0.0, -2.0)] {
            assert!(abs(sqrt(z) * sqrt(z) - z) < 1e-14 && sqrt(z).re >= 0.0);
        }
    }
}
